import pytest
from support import tokens

import pychunk
from pychunk import Corpus, GrammarChunker, TBLChunker
from pychunk.analysis.mistakes import find_mistakes
from pychunk.analysis.rule_effects import RuleEffects
from pychunk.analysis.significance import f1_interval
from pychunk.learners.estimator import predictor_of
from pychunk.learners.folds import deal_folds, without_fold


def test_each_kind_of_mistake(read_text):
    gold = read_text("[NP a/DT] b/VB [NP c/JJ d/NN] [VP e/VBZ] [NP f/NNS]", format="brackets")
    found = read_text("a/DT [NP b/VB] c/JJ [NP d/NN] [NP e/VBZ] [NP f/NNS]", format="brackets")
    mistakes = {
        m.kind: (m.total, m.by_pos[0].value, m.by_word[0].value) for m in find_mistakes(gold, found.gold)
    }
    assert mistakes == {
        "missed": (1, "DT", "a"),
        "spurious": (1, "VB", "b"),
        "wrong-edge": (1, "JJ", "c"),
        "wrong-label": (1, "VBZ", "e"),
    }
    assert find_mistakes(gold, found.gold)[0].by_pos[0][2:] == ("[NP a] b [NP c d]", "a [NP b] c [NP d]")


@pytest.mark.parametrize("scheme", ["iob2", "open-io"])
def test_on_the_training_corpus_a_rule_does_what_the_trainer_said(sample, scheme):
    model = TBLChunker(scheme=scheme).fit(sample)
    effects = RuleEffects(predictor_of(model), sample)
    assert [(e.fixed, e.broken) for e in effects.by_rule()] == [
        (rule.fixed, rule.broken) for rule in model.rules
    ]
    assert sum(use.rules for use in effects.by_template()) == len(model.rules)
    for rules, f1 in effects.learning_curve():
        assert f1 == TBLChunker(scheme=scheme, max_rules=rules).fit(sample).score(sample)


def test_an_explanation_lists_the_rules_that_fired_in_order(basenp_model):
    explanation = pychunk.explain(basenp_model, "The/DT man/NN who/WP left/VBD is/VBZ happy/JJ ./.")
    assert explanation.reasons[0].text == "The/I man/I who/I left/O is/O happy/I ./O"
    assert explanation.reasons[1:3] == [
        ((5,), "rule 1", str(basenp_model.rules[0])),
        ((2,), "rule 6", str(basenp_model.rules[5])),
    ]


def test_the_bootstrap(basenp, basenp_model):
    test = basenp[1]
    low, high = f1_interval(predictor_of(basenp_model), test)
    assert low < basenp_model.score(test) < high
    assert 0.008 < high - low < 0.02
    better = pychunk.compare(basenp_model, GrammarChunker().fit(basenp[0]), test)
    assert better.interval[0] > 0
    assert better.p_value < 0.01
    assert pychunk.compare(basenp_model, basenp_model, test)[1:] == (0.0, (0.0, 0.0), 1.0)


def test_cross_validation_is_seeded_and_the_same_in_parallel(sample):
    one, two, other = (
        pychunk.cross_validate(TBLChunker(), sample, **o) for o in ({"jobs": 1}, {"jobs": 2}, {"seed": 1})
    )
    assert one == two != other
    assert sum(scores.tokens for scores in one.folds) == sample.tokens
    assert 0 < one.spread() < 0.1


def test_the_grammar_extracts_from_three_folds_and_prunes_on_one():
    corpus = Corpus.from_sentences([[(f"w{n}", "NN", "B-NP")] for n in range(50)])
    folds = deal_folds(corpus, 5, 0)
    for tested in range(5):
        extraction, pruning = GrammarChunker()._for_folds(5)._split(without_fold(corpus, folds, tested))
        assert (len(extraction), list(pruning)) == (30, list(corpus.select(folds[tested - 1])))


def test_a_notebook_picture_keeps_text_as_text(sample):
    picture = pychunk.explain(TBLChunker().fit(sample), tokens("<script>/NN [bold]/NN"))._repr_html_()
    assert "<script>" not in picture
    assert "&lt;script&gt; [bold]</span>" in picture
