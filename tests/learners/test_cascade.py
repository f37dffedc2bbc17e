from random import Random

import pytest
from oracles.weighted import best_total, cascade_scores, weight_table
from support import random_corpus

import pychunk
from pychunk import Pipeline, PychunkError, WeightedChunker
from pychunk.learners.estimator import predictor_of

TEMPLATES = ["word[0]", "word[1]", "word[-1] word[0]", "word[0] word[1]", "word[-2..-1]"]
OF_TAGS = ["pos[0]", "pos[-1] pos[0] pos[1]", "pos[-2] pos[1]", "word[0] pos[1]"]


def assert_as_the_slow_cascade(predictor, corpus):
    """Paths may tie, so the one that was found must only be as good as the best."""
    tagger, seen = predictor.taggers[0], predictor.prepare(corpus)
    table, unsure = weight_table(tagger), 0
    paths = seen.by_sentence(tagger.tag(seen, False, 2)[0].ids.tolist())
    for number, path in enumerate(paths):
        sentence = seen[number : number + 1]
        scores = cascade_scores(
            tagger, table, {name: sentence.column(name).values() for name in tagger.vocabularies}
        )
        chosen = [{tag: own[tag]} for tag, own in zip(path, scores, strict=True)]
        assert best_total(tagger, chosen) == best_total(tagger, scores)
        evidence = tagger.evidence(sentence, tagger.tag(sentence, False, 1)[0])
        sums = [2 * sum(weight for weight, _ in own) for own in evidence]
        assert sums == [own[tag] for tag, own in zip(path, scores, strict=True)]
        unsure += sum(len(own) > 1 for own in scores)
    assert 0 < unsure < corpus.tokens or not tagger.cascade.settles


@pytest.mark.parametrize("margin", [2, 8])
@pytest.mark.parametrize(("seed", "labels"), [(0, 1), (1, 4), (2, 13), (2, 20)])
@pytest.mark.parametrize("target", ["chunk", "pos"])
def test_the_cascade_on_generated_sentences(target, seed, labels, margin):
    random, words = Random(seed), [f"w{n}" for n in range(30)]
    train = random_corpus(random, 400, words, labels=[f"L{n}" for n in range(labels)])
    templates = TEMPLATES + (OF_TAGS if target == "chunk" else [])
    model = WeightedChunker(target=target, templates=templates, passes=3, prune=0.0, cascade=margin).fit(
        train
    )
    assert_as_the_slow_cascade(predictor_of(model), random_corpus(random, 40, [*words, "new"]))


@pytest.mark.parametrize("stage", ["tagger", "chunker"])
def test_the_cascade_of_the_english_model_on_real_sentences(english, conll2000, stage):
    predictor = predictor_of(getattr(english, stage))
    assert predictor.taggers[0].cascade.margin
    assert_as_the_slow_cascade(predictor, conll2000[1][:60])


def test_a_cascade_is_saved_and_confidence_does_not_change_its_chunks(sample, tmp_path):
    stages = {"tagger": WeightedChunker(target="pos", cascade=15), "chunker": WeightedChunker(cascade=15)}
    model = Pipeline(**stages).fit(sample)
    model.save(tmp_path / "model")
    loaded, texts = (
        pychunk.load(tmp_path / "model"),
        [" ".join(token[0] for token in row[::-1]) for row in sample],
    )
    assert (loaded.tagger.cascade, loaded.chunker.cascade) == (15, 15)
    loaded.confidence = True
    found = list(loaded.chunk_many(texts))
    assert found == list(model.chunk_many(texts))
    assert min(chunk.confidence for chunks in found for chunk in chunks) >= 0.5


def test_a_margin_out_of_range_is_refused(sample):
    with pytest.raises(PychunkError, match="cascade"):
        WeightedChunker(cascade=-1).fit(sample)
