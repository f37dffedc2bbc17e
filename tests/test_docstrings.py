"""Every public docstring is enough alone: it names each option with its default, and its example runs."""

import doctest
import inspect
import re

import pytest
from support import SAMPLE

import pychunk
from pychunk.learners.registry import CLASSES, model_class


def public_objects():
    for name in pychunk.__all__:
        found = getattr(pychunk, name)
        yield name, found
        members = {"Corpus": ["from_sentences", "chunks", "columns", "tokens", "with_column"]}.get(name, [])
        for member in [m for m in dir(found) if m[0] != "_"] if hasattr(found, "fit") else members:
            if inspect.isfunction(attribute := getattr(found, member)) or isinstance(attribute, property):
                yield f"{name}.{member}", attribute


PUBLIC = dict(public_objects())


def entries(found):
    pairs = re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", inspect.getdoc(found), re.MULTILINE)
    return {name: " ".join(text.split()) for name, text in pairs}


@pytest.mark.parametrize(
    "name", [name for name, found in PUBLIC.items() if inspect.isfunction(found) or hasattr(found, "fit")]
)
def test_each_option_is_described_with_its_default(name):
    parameters = {
        key: value for key, value in inspect.signature(PUBLIC[name]).parameters.items() if key != "self"
    }
    described = entries(PUBLIC[name])
    assert list(described) == list(parameters)
    for key, parameter in parameters.items():
        if parameter.default is not parameter.empty:
            assert "default" in described[key], key
            assert parameter.default is None or str(parameter.default).removesuffix(".0") in described[key], (
                key
            )


@pytest.mark.parametrize("name", PUBLIC)
def test_each_example_runs(name, sample, english, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "train.txt").write_text("".join(SAMPLE.read_text().splitlines(keepends=True)[:190]))
    train, test = sample[:190], sample[190:]
    names = {
        "pychunk": pychunk,
        "train": train,
        "test": test,
        "en": english,
        "model": pychunk.TBLChunker().fit(train),
    }
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), names, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed


@pytest.mark.parametrize("learner", sorted(set(CLASSES) - {"pipeline"}))
def test_the_help_of_train_is_that_of_the_docstrings(run, learner):
    shown = re.sub(r"\W", "", run("train", "--help", "--learner", learner).stdout)
    for option, text in entries(model_class(learner)).items():
        if option != "confidence":
            assert re.sub(r"\W", "", text.rsplit(". ", 1)[-1]) in shown, option
