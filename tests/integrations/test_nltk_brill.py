"""NLTK's own trainer is the oracle."""

from random import Random

import pytest

import pychunk

nltk = pytest.importorskip("nltk")

from nltk.tag.brill import Pos, Word, brill24, fntbl37  # noqa: E402
from nltk.tbl import Feature, Template  # noqa: E402

from pychunk.integrations.nltk import BrillTaggerTrainer  # noqa: E402


class Length(Feature):
    @staticmethod
    def extract_property(tokens, index):
        return len(tokens[index][0])


class Tag(Feature):
    @staticmethod
    def extract_property(tokens, index):
        return tokens[index][1]


class IsNoun(Feature):
    @staticmethod
    def extract_property(tokens, index):
        return tokens[index][1] == "N"


def odd_templates():
    return [
        Template(Pos([-2, 2])),
        Template(Word([-2, -1, 1])),
        Template(Length([0]), Tag([-1, 1])),
        Template(Pos([1, 2]), Pos([1, 2])),
        Template(Word([-1, 2]), Length([1]), Pos([0])),
    ]


def generated(seed):
    random = Random(seed)
    words = ["a", "bb", "c", "ddd", "ee", "f"]
    return [
        [(random.choice(words), random.choice("NNVD")) for _ in range(random.randint(0, 7))]
        for _ in range(40)
    ]


def score_of(rule, current, gold):
    return sum(
        (right == rule.replacement_tag) - (right == rule.original_tag)
        for tagged, sentence in zip(current, gold, strict=True)
        for at, (_, right) in enumerate(sentence)
        if rule.applies(tagged, at)
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("templates", [brill24, fntbl37, odd_templates])
def test_every_rule_is_as_good_as_the_best_that_nltk_finds_there(templates, seed):
    gold, templates, min_acc = generated(seed), templates(), [None, 0.8, None][seed]
    initial = nltk.UnigramTagger(model={"a": "D", "bb": "N", "c": "V", "ddd": "N"})  # None for the others
    ours = BrillTaggerTrainer(initial, templates).train(gold, 8, min_acc=min_acc)
    assert len(ours.rules()) > 3
    for number, (rule, score) in enumerate(zip(ours.rules(), ours.train_stats("rulescores"), strict=True)):
        so_far = nltk.BrillTagger(initial, ours.rules()[:number])
        theirs = nltk.BrillTaggerTrainer(so_far, templates).train(gold, 1, min_acc=min_acc)
        assert theirs.train_stats("rulescores") == [score]
        assert score_of(rule, so_far.tag_sents(map(nltk.untag, gold)), gold) == score
    assert ours.accuracy(gold) == pytest.approx(ours.train_stats("finalacc"))


def test_rules_and_statistics_equal_nltks_on_real_text(conll2000, capsys):
    sentences = [[token[:2] for token in sentence] for sentence in conll2000[0][:900]]
    initial = nltk.UnigramTagger(sentences[:500], backoff=nltk.DefaultTagger("NN"))
    templates = brill24()
    ours = BrillTaggerTrainer(initial, templates, trace=3).train(sentences[500:], 3)
    assert str(ours.rules()[0]) in capsys.readouterr().out
    theirs = nltk.BrillTaggerTrainer(initial, templates, deterministic=True).train(sentences[500:], 3)
    assert type(ours) is nltk.BrillTagger
    assert ours.train_stats() == theirs.train_stats()
    assert ours.rules()[0] == theirs.rules()[0]
    ours.print_template_statistics(printunused=False)
    assert "3 rules" in capsys.readouterr().out


def test_a_feature_that_computes_from_tags_is_left_to_nltk():
    gold, initial, templates = generated(0), nltk.DefaultTagger("D"), [Template(IsNoun([-1]), Word([0]))]
    with pytest.warns(pychunk.PychunkNote, match="NLTK's own trainer"):
        ours = BrillTaggerTrainer(initial, templates).train(gold, 3, min_score=1)
    theirs = nltk.BrillTaggerTrainer(initial, templates, deterministic=True).train(gold, 3, min_score=1)
    assert ours.rules() == theirs.rules() != ()


def test_no_tokens_are_refused():
    with pytest.raises(pychunk.PychunkError, match="no tokens"):
        BrillTaggerTrainer(nltk.DefaultTagger("N"), brill24()).train([])
