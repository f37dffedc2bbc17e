import pytest
from support import MODELS

import pychunk
from pychunk import PychunkError, TBLChunker
from pychunk.learners.model import model_bytes


def test_the_first_rules_are_the_model_that_stops_there(sample, tmp_path):
    model = TBLChunker().fit(sample)
    before = model_bytes(model)
    model.with_rules(model.rules[:10]).save(tmp_path / "model")
    assert (tmp_path / "model").read_bytes() == model_bytes(TBLChunker(max_rules=10).fit(sample))
    assert pychunk.load(tmp_path / "model").rules == model.rules[:10]
    assert model_bytes(model) == before


@pytest.mark.parametrize("name", ["tbl", "tbl-pair", "tbl-stacked", "grammar"])
def test_rules_may_be_given_as_lines(sample, name):
    model = MODELS[name]().fit(sample[:100])
    assert model.with_rules(map(str, model.rules)).tag(sample) == model.tag(sample)
    assert model.with_rules([]).tag(sample) != model.tag(sample)


def test_the_order_of_the_rules_is_the_given_one(sample):
    lines = ["word[0]=tea -> O", "# a comment", "word[0]=tea -> B-NP"]
    model = TBLChunker().fit(sample)
    assert [model.with_rules(own).tag([[("tea", "NN")]]) for own in (lines, lines[::-1])] == [
        [["B-NP"]],
        [["O"]],
    ]


@pytest.mark.parametrize("rule", ["nonsense", "lemma[0]=a -> O", "word[0]=a -> X", 7])
def test_a_bad_rule_is_refused_by_its_number(sample, rule):
    with pytest.raises(PychunkError, match=r"^rule 2: "):
        TBLChunker().fit(sample).with_rules(["word[0]=a -> O", rule])
