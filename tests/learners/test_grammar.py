from random import Random

import numpy as np
import pytest
from oracles import grammar as oracle
from support import bracketed, first_sentence, random_corpus, spans, tokens

import pychunk
from pychunk import Corpus, GrammarChunker
from pychunk.learners.estimator import predictor_of
from pychunk.learners.grammar.pruning import passes_review
from pychunk.learners.grammar.repairs import REPAIRS
from pychunk.learners.grammar.rule import Bracketer, GrammarRule, extract_rules
from pychunk.learners.model import model_bytes


def rules_of(*sequences):
    return [GrammarRule("NP", tuple(sequence.split())) for sequence in sequences]


def test_the_boca_raton_example():
    sentence = tokens("Boca/NNP Raton/NNP ,/, Hot/NNP Springs/NNP ,/, and/CC Palm/NNP Beach/NNP")
    corpus = Corpus.from_sentences([sentence], chunks=[[(0, 2, "NP"), (3, 5, "NP"), (7, 9, "NP")]])
    scores = Bracketer(rules_of("NNP NNP , NNP", "NNP", "NNP NNP")).scores_on(corpus)
    assert scores.benefits().tolist() == [-1, 0, 1]
    scores.drop(np.array([0], np.int32))
    assert scores.benefits().tolist() == [0, 0, 3]


@pytest.mark.parametrize("seed", range(25))
def test_bracketing_and_scores_against_the_slow_version(seed):
    random = Random(seed)
    rules, pruning = (
        extract_rules(random_corpus(random, 20, pos="DJN")),
        random_corpus(random, 40, longest=14),
    )
    sentences = [
        ([token[1] for token in row], gold)
        for row, gold in zip(pruning, spans(pruning.chunks()), strict=True)
    ]
    plain = [(rule.label, rule.pos) for rule in rules]
    found = spans(pruning.chunk_objects(Bracketer(rules).bracket(pruning)[0]))
    assert found == [[(a, b, rule[0]) for a, b, rule in oracle.bracket(plain, pos)] for pos, _ in sentences]

    scores, kept = Bracketer(rules).scores_on(pruning), list(range(len(rules)))
    while len(kept) > 3:
        assert scores.benefits()[kept].tolist() == oracle.benefits([plain[n] for n in kept], sentences)
        dropped = random.sample(kept, 3)
        scores.drop(np.array(dropped, np.int32))
        kept = [number for number in kept if number not in dropped]


@pytest.mark.parametrize(
    ("repair", "before", "after"),
    [
        ("merge", "[household/NN products/NNS] [business/NN]", "[household products business]"),
        ("merge", "increased/VBD [15/CD %/NN] [last/JJ Friday/NNP]", "increased [15 %] [last Friday]"),
        ("merge", "[Ann/NNP] ['s/POS dog/NN]", "[Ann] ['s dog]"),
        ("dates", "[June/NNP 5/CD] ,/, [1995/CD]", "[June 5 , 1995]"),
        ("dates", "[June/NNP] ,/, [1995/CD]", "[June , 1995]"),
        ("dates", "[room/NN 5/CD] ,/, [1995/CD]", "[room 5] , [1995]"),
        ("quantifiers", "some/DT of/IN [the/DT companies/NNS]", "[some] of [the companies]"),
        ("quantifiers", "[very/RB few/JJ] of/IN [them/PRP]", "[very few] of [them]"),
    ],
)
def test_repairs(read_text, repair, before, after):
    corpus = read_text(before, format="brackets")
    assert first_sentence(corpus.with_gold(REPAIRS[repair](corpus, corpus.gold))) == after


def test_no_repair_reaches_across_sentences(read_text):
    corpus = read_text("[tea/NN]\n[milk/NN] some/DT of/IN\n[June/NNP] ,/,\n[1995/CD]\n", format="brackets")
    for repair in REPAIRS.values():
        assert repair(corpus, corpus.gold).ends.tolist() == corpus.gold.ends.tolist()


def test_the_reviewers_classes():
    dropped = ["NN IN NN", "NN . NN", "WDT NN", "VBG NNS", "NN RB", "PRP NN", ", NN", "`` NN", "DT JJ"]
    assert not any(map(passes_review, rules_of(*dropped)))
    assert all(map(passes_review, rules_of("PRP", "PRP$ JJ NN", "DT `` JJ '' NN", "JJ , JJ NNS")))


@pytest.mark.parametrize(
    ("options", "rules", "precision", "recall"),
    [
        ({"pruning": "none", "pruning_share": 0.25}, 1998, 30.5, 48.7),
        ({"pruning": "threshold"}, 363, 83.5, 87.0),
        ({"pruning": "incremental"}, 1538, 87.4, 88.8),
    ],
)
def test_figures_of_an_independent_program(basenp, options, rules, precision, recall):
    model = GrammarChunker(repairs="none", **options).fit(basenp[0])
    scores = pychunk.evaluate(model, basenp[1])
    assert (len(model.rules), 100 * scores.precision, 100 * scores.recall) == pytest.approx(
        (rules, precision, recall), abs=0.1
    )


def test_repairs_raise_precision_where_they_fit(basenp, real):
    plain, default = (
        pychunk.evaluate(GrammarChunker(repairs=r).fit(basenp[0]), basenp[1]) for r in ("none", "auto")
    )
    assert default.precision > plain.precision
    assert default.f1 >= 0.88
    assert not {"dates", "quantifiers"}.intersection(
        predictor_of(GrammarChunker().fit(real("conll2002/esp.testb.gz"))).repairs
    )


def test_a_given_pruning_corpus_and_dropping_singletons(sample):
    model = GrammarChunker(pruning="threshold", pruning_corpus=sample[:50], drop_singletons=True).fit(sample)
    assert min(rule.seen for rule in model.rules) > 1
    assert min(rule.benefit for rule in model.rules) >= 1
    assert model.rules[0].seen == extract_rules(sample)[0].seen


def test_editing_the_file(sample, tmp_path):
    path, sentence = tmp_path / "model", tokens("the/DT cat/NN has/VBZ gone/VBN")
    text = model_bytes(GrammarChunker(repairs="none").fit(sample)).decode()
    path.write_text(
        "".join(line for line in text.splitlines(True) if "NP -> DT NN  " not in line) + "VP -> VBZ VBN\n"
    )
    found = bracketed(
        [word for word, _ in sentence], pychunk.load(path).predict([sentence])[0], labelled=True
    )
    assert found.endswith("[NP cat] [VP has gone]")
