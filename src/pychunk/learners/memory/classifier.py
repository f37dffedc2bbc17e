"""One instance base, and a cascade of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pychunk import _core
from pychunk.corpus import Column, Ids, Mask, numbered
from pychunk.corpus.corpus import Corpus, sentence_around
from pychunk.learners.memory.config import Config, Context
from pychunk.support import report
from pychunk.templates.language import Template, Test, as_tuples, columns_used

ALGORITHMS = ("ib1", "igtree")
WEIGHTINGS = ("gain-ratio", "information-gain", "none")

_WEIGHT_UNIT = 2.0**-32


class Method(NamedTuple):
    algorithm: str = "ib1"
    weighting: str = "gain-ratio"
    extra_features: Template = ()


class Neighbour(NamedTuple):
    """A stored example. Tokens with equal features are one example, with a vote each."""

    distance: float
    votes: dict[str, int]
    words: list[str]  # the sentence of its first occurrence
    token: int  # its place there


class Classifier:
    def __init__(
        self, corpus: Corpus, features: Template, classes: Column, method: Method, threads: int
    ) -> None:
        self._corpus, self._classes, self._is_tree = corpus, classes, method.algorithm == "igtree"
        self._numbering = {
            name: numbered(corpus.column(name).vocabulary) for name in columns_used([features])
        }
        weights = [1.0] * len(features)
        if method.weighting != "none":
            information = self._table(corpus, features).information(classes.sized(), threads)
            is_ratio = method.weighting == "gain-ratio"
            weights = [gain / split if is_ratio and split else gain for gain, split in information]
        units = {test: round(weight / _WEIGHT_UNIT) for test, weight in zip(features, weights, strict=True)}
        self.weights = {test: units[test] * _WEIGHT_UNIT for test in features}
        self._features = tuple(sorted(features, key=lambda test: -units[test]))
        table = self._table(corpus, self._features)
        self._native = _core.InstanceBase(table, classes.sized(), [units[test] for test in self._features])

    def vote(self, corpus: Corpus, k: int, threads: int, own: Ids | None = None) -> tuple[Column, Mask]:
        """The classes, and which votes were tied.

        With their ``own`` classes, stored tokens do not find themselves.
        """
        table = self._table(corpus, self._features)
        classes, was_tied = self._native.classify(table, None if self._is_tree else k, own, threads)
        return Column(classes, self._classes.vocabulary), was_tied.view(np.bool_)

    def neighbours(self, sentence: Corpus, token: int, k: int, limit: int) -> list[Neighbour]:
        found = self._native.neighbours(self._table(sentence, self._features), token, k)
        ids, vocabulary = self._corpus.column("word")
        neighbours = []
        for distance, stored, votes in sorted(found, key=lambda neighbour: neighbour[:2])[:limit]:
            start, end = sentence_around(self._corpus.offsets, stored)
            words = [vocabulary[word] for word in ids[start:end]]
            named = {self._classes.vocabulary[number]: count for number, count in sorted(votes.items())}
            neighbours.append(Neighbour(distance * _WEIGHT_UNIT, named, words, stored - start))
        return neighbours

    def _table(self, corpus: Corpus, features: Template) -> _core.FeatureTable:
        columns = [
            # A value never stored gets the one number beyond those that were.
            (corpus.look_up(name, numbers, len(numbers)), len(numbers) + (corpus is not self._corpus))
            for name, numbers in self._numbering.items()
        ]
        return _core.FeatureTable(corpus.offsets, columns, as_tuples(features, list(self._numbering)))


def context_features(corpus: Corpus, context: Context, method: Method) -> Template:
    columns = [name for name in ("word", "pos") if name in corpus.columns]
    window = [Test(name, offset, offset) for name in columns for offset in context.offsets()]
    return tuple(dict.fromkeys([*window, *method.extra_features]))


def last_stage(
    corpus: Corpus,
    first_tags: Sequence[Column],
    classes: Column,
    config: Config,
    method: Method,
    threads: int,
) -> Classifier:
    """It sees the first stages' tags around a token but not at it, where they would drown out all else."""
    tags = [
        Test(f"stage {n}", at, at) for n in range(len(first_tags)) for at in config.tags.offsets() if at != 0
    ]
    features = context_features(corpus, config.context, method) + tuple(tags)
    return Classifier(with_first_tags(corpus, first_tags), features, classes, method, threads)


def with_first_tags(corpus: Corpus, first_tags: Sequence[Column]) -> Corpus:
    for number, tags in enumerate(first_tags):
        corpus = corpus.with_column(f"stage {number}", tags)
    return corpus


class Cascade:
    """The first stages, if there are any, and the last."""

    def __init__(
        self,
        corpus: Corpus,
        classes: Column,
        config: Config,
        method: Method,
        threads: int,
        known: Sequence[Column] = (),
    ) -> None:
        """``known`` holds first-stage tags already found for the first sentences of the corpus."""
        self._config = config
        self._first_stages = [
            Classifier(corpus, context_features(corpus, context, method), classes, method, threads)
            for context in config.first_stages
        ]
        done = len(known[0].ids) if known else 0
        rest = corpus[int(np.searchsorted(corpus.offsets, done)) :] if done else corpus
        #: For the training tokens, each classified as if it were not stored.
        self.first_tags = []
        for number, (stage, context) in enumerate(zip(self._first_stages, config.first_stages, strict=True)):
            report("classifying the training data", number, len(config.first_stages))
            tags = stage.vote(rest, context.k, threads, classes.ids[done:])[0]
            self.first_tags.append(Column.join([known[number], tags]) if known else tags)
        self.last = last_stage(corpus, self.first_tags, classes, config, method, threads)

    def tag(self, corpus: Corpus, threads: int) -> Column:
        return self.last.vote(self._with_first_tags(corpus, threads), self._config.context.k, threads)[0]

    def neighbours(self, sentence: Corpus, token: int, limit: int) -> list[Neighbour]:
        return self.last.neighbours(self._with_first_tags(sentence, 1), token, self._config.context.k, limit)

    def _with_first_tags(self, corpus: Corpus, threads: int) -> Corpus:
        stages = zip(self._first_stages, self._config.first_stages, strict=True)
        return with_first_tags(
            corpus, [stage.vote(corpus, context.k, threads)[0] for stage, context in stages]
        )
