"""The files in tests/pickles were made by release 0.1.0. Never make them again."""

import copy
import json
import pickle
import pickletools
import subprocess
import sys

import pytest
from support import MODELS, ROOT, spans

import pychunk
from pychunk.learners.model import model_bytes

OLD = ROOT / "tests" / "pickles"
EXPECTED = json.loads((OLD / "expected.json").read_text())


def old(name):
    return pickle.loads((OLD / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", EXPECTED["chunks"])
def test_released_pickles_predict_as_they_did(name):
    model = old(name)
    for again in (model, pickle.loads(pickle.dumps(model)), copy.deepcopy(model), copy.copy(model)):
        assert spans(again.predict(EXPECTED["sentences"])) == [
            list(map(tuple, row)) for row in EXPECTED["chunks"][name]
        ]
        assert repr(again) == repr(model)


def test_released_pickles_of_other_things(sample):
    data = old("data")
    assert list(data["corpus"]) == list(sample[:2])
    assert data["raw"][0] == [("Mia",), ("ran",), (".",)]
    assert [(chunk.text, chunk.end_char) for chunk in data["chunks"]] == [
        ("Mia", 3),
        ("fed", 7),
        ("the goat", 16),
    ]
    assert data["scores"].correct == 511
    assert isinstance(data["error"], pychunk.PychunkError)
    assert len(old("tbl-untrained").fit(sample).rules) == 7
    assert old("tbl").work["candidates_scored"] > 0


def test_a_released_pickle_opens_before_pychunk_is_imported():
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).chunk('the tea')[0].text)"
    data = (OLD / "pipeline.pickle").read_bytes()
    assert (
        subprocess.run([sys.executable, "-c", script], input=data, capture_output=True).stdout == b"the tea\n"
    )


@pytest.mark.parametrize("name", MODELS)
def test_a_new_pickle_holds_the_model_file_and_names_one_module(sample, name):
    model = MODELS[name]().fit(sample[:30])
    values = [value for _, value, _ in pickletools.genops(pickle.dumps(model))]
    assert model_bytes(model) in values
    assert {value for value in values if isinstance(value, str) and value.startswith("pychunk")} == {
        "pychunk._pickles"
    }


def test_options_for_running_survive(english):
    again = pickle.loads(pickle.dumps(copy.copy(english).set_params(chunker__confidence=True)))
    assert again.chunk("Mia ran.")[0].confidence > 0.5
    assert english.chunk("Mia ran.")[0].confidence is None
    assert len(pickle.dumps(english)) < 1.1 * len(model_bytes(english))
