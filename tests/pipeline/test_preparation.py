"""Chunking, explaining and a rebuilt pipeline all prepare text in one way."""

import pytest
from support import ROOT, random_text

import pychunk
from pychunk import Pipeline
from pychunk.learners.estimator import predictor_of

TEXTS = ["@bob thanks for the cake 🎂 icing #yum", *(random_text(seed, 14) + " tea" for seed in range(120))]


def iobes(chunks, length):
    tags = ["O"] * length
    for start, end, label in chunks:
        marks = ["S"] if end - start == 1 else ["B", *["I"] * (end - start - 2), "E"]
        tags[start:end] = [f"{mark}-{label}" for mark in marks]
    return tags


def assert_reasons_are_for_its_chunks(explanation):
    tags = iobes(explanation.chunks, len(explanation.words))
    argued = {r.tokens[0]: r.text.partition(":")[0] for r in explanation.reasons if r.kind == "chunk"}
    assert [argued.get(token, "O") for token in range(len(tags))] == tags


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_explain_gives_the_reasons_for_what_chunk_finds(english, text):
    explanation, chunks = pychunk.explain(english, text), english.chunk(text)
    assert [(c.label, c.start_char, c.end_char, c.pos) for c in explanation.chunks] == [
        (c.label, c.start_char, c.end_char, c.pos) for c in chunks
    ]
    assert_reasons_are_for_its_chunks(explanation)
    of_tokens = pychunk.explain(english, explanation.words)
    assert of_tokens.chunks == english.predict([explanation.words])[0]
    assert_reasons_are_for_its_chunks(of_tokens)


@pytest.mark.parametrize(
    "name", ["en", *(ROOT / f"tests/models/pipeline-v{n}.model" for n in (1, 2, 3))], ids=range(4)
)
def test_a_pipeline_rebuilt_from_its_stages_is_the_same(name):
    model = pychunk.load(name)
    rebuilt = Pipeline(tagger=model.tagger, chunker=model.chunker)
    assert predictor_of(rebuilt).preparation == predictor_of(model).preparation
    assert list(rebuilt.chunk_many(TEXTS)) == list(model.chunk_many(TEXTS))
    tokens = [text.split() for text in TEXTS]
    assert rebuilt.predict(tokens) == model.predict(tokens)
