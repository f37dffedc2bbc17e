import gzip
from collections import Counter
from random import Random

import numpy as np
import pytest
from oracles import memory as oracle
from support import random_corpus, without_sanitizers

from pychunk import Corpus, MemoryChunker, PychunkError
from pychunk.analysis.tuning import Tuner
from pychunk.learners.estimator import predictor_of
from pychunk.learners.memory.classifier import Classifier, Method, context_features
from pychunk.learners.memory.config import NAMED_CONFIGS, Context, parse_configs
from pychunk.learners.model import model_bytes
from pychunk.templates.language import parse_test


def feature_rows(corpus, features):
    def value(row, at, test):
        return row[at + test.first][test.column == "pos"] if 0 <= at + test.first < len(row) else None

    return [[value(row, at, test) for test in features] for row in corpus for at in range(len(row))]


@pytest.mark.parametrize("seed", range(18))
def test_against_brute_force(seed):
    random = Random(seed)
    words = [f"w{n}" for n in range([4, 30, 900][seed % 3])]  # 900 words must share fingerprints
    train, test = random_corpus(random, 90, words), random_corpus(random, 12, [*words, "new"], "DJNVX")
    method = Method(
        "igtree" if seed % 6 == 5 else "ib1", ["gain-ratio", "information-gain", "none"][seed // 6]
    )
    context = Context(random.randint(0, 3), random.randint(0, 3), random.randint(1, 4))
    features, classes = (
        context_features(train, context, method),
        train.encode(train.gold, train.scheme).sorted(),
    )
    classifier = Classifier(train, features, classes, method, 1)
    examples = list(zip(feature_rows(train, features), classes.values(), strict=True))
    weights, frequency = list(classifier.weights.values()), Counter(classes.values())
    for number, weight in enumerate(weights):
        gain, split = oracle.gain_and_split(examples, number)
        assert weight == pytest.approx(
            {"gain-ratio": gain / split, "information-gain": gain, "none": 1}[method.weighting], abs=1e-8
        )

    slow = oracle.tree if method.algorithm == "igtree" else oracle.nearest
    expected = [
        slow(examples, weights, query, context.k, frequency) for query in feature_rows(test, features)
    ]
    left_out = [
        slow(examples[:n] + examples[n + 1 :], weights, examples[n][0], context.k, frequency)
        for n in range(80)
    ]
    for threads in (1, 2, 7):
        assert classifier.vote(test, context.k, threads)[0].values() == expected
        assert classifier.vote(train, context.k, threads, classes.ids)[0].values()[:80] == left_out


@without_sanitizers
def test_the_same_as_timbl(basenp, shared):
    classifier = predictor_of(MemoryChunker().fit(basenp[0])).cascades[0].last
    for feature, ratio in {"word[0]": 0.089048, "pos[0]": 0.191792, "pos[-1]": 0.074319}.items():
        assert round(classifier.weights[parse_test(feature)], 6) == ratio
    tags, was_tied = classifier.vote(basenp[1], 3, 2)
    theirs = gzip.decompress((shared / "expected/timbl-3-3-k3.tags.gz").read_bytes()).decode().split()
    assert was_tied.sum() == 183
    assert np.array_equal(np.array(tags.values())[~was_tied], np.array(theirs)[~was_tied])
    assert round(100 * MemoryChunker(algorithm="igtree").fit(basenp[0]).score(basenp[1]), 2) == 89.22


@without_sanitizers
def test_the_best_cascade(basenp):
    assert MemoryChunker(config="table5-iob1").fit(basenp[0]).score(basenp[1]) >= 0.922


@pytest.mark.parametrize("name", NAMED_CONFIGS)
def test_named_configurations(sample, name):
    model = MemoryChunker(config=name).fit(sample[:190])
    assert " + ".join(map(str, predictor_of(model).configs)) == NAMED_CONFIGS[name][1]
    assert model.score(sample[190:]) > 0.8


def test_the_cascade_sees_neighbouring_tags_but_not_the_focus_tag(sample):
    cascade = predictor_of(MemoryChunker(config="1/1(1) tags 2/1 from 0/0(1) 3/3(1)").fit(sample)).cascades[0]
    assert [test.first for test in cascade.last.weights if test.column.startswith("stage")] == [-2, -1, 1] * 2
    # With k = 1 and that much context, a token that found itself would never be wrong.
    assert (
        cascade.first_tags[1].values() != sample.encode(sample.gold, sample.scheme.renamed("iob1")).values()
    )


def test_adding_examples(sample):
    assert model_bytes(MemoryChunker().fit(sample[:100]).partial_fit(sample[100:])) == model_bytes(
        MemoryChunker().fit(sample)
    )
    cascade = MemoryChunker(config="table5-iob1").fit(sample[:100])
    before = predictor_of(cascade).cascades[0].first_tags[3].values()
    odd = Corpus.from_sentences([[("zig", "XX", "B-VP"), ("zag", "XX", "I-VP")]] * 200)
    assert cascade.partial_fit(odd).predict(odd)[0] == [(0, 2, "VP")]
    assert predictor_of(cascade).cascades[0].first_tags[3].values()[: len(before)] == before


def test_nearest_examples(sample):
    nearest, *others = MemoryChunker().fit(sample).neighbours(sample[0], 2)
    assert nearest == (0.0, {"I-NP": 1}, [token[0] for token in sample[0]], 2)
    assert 0 < others[0].distance <= others[-1].distance


def test_templates_add_features(sample):
    model = MemoryChunker(left=0, right=0, templates=["suffix2[0]", "shape[-1..0]"]).fit(sample)
    assert list(map(str, predictor_of(model).cascades[0].last.weights)) == [
        "word[0]",
        "pos[0]",
        "suffix2[0]",
        "shape[-1]",
        "shape[0]",
    ]


@pytest.mark.parametrize("text", ["3", "3/3(0)", "99/1", "1/1 + 1/1", "1/1 from 1/1"])
def test_bad_configurations(text):
    with pytest.raises(PychunkError, match="write one like"):
        parse_configs(text, 1)


@without_sanitizers
def test_tuning_reports_what_cross_validation_gives(sample):
    from pychunk import cross_validate

    tuner = Tuner(sample[:90], 3, 0, 1)
    for scheme, trials in (("iob2", list(tuner.climb("iob2"))), ("open-io", list(tuner.grids("open-io")))):
        assert [trial.f1 for trial in trials] == sorted(trial.f1 for trial in trials)
        again = cross_validate(MemoryChunker(config=trials[-1].config, scheme=scheme), sample[:90], folds=3)
        assert again.mean() == pytest.approx(trials[-1].f1)
