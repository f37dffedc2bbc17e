"""Trained weights, and the native tagger built from them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pychunk import _core
from pychunk.corpus import Corpus
from pychunk.corpus.columns import Column, Ids, affix_letters
from pychunk.support.spelling import spell
from pychunk.templates.language import Template, as_tuples, columns_used

_MAX_WEIGHT, _MAX_SMALL_WEIGHT = np.iinfo(np.int16).max, np.iinfo(np.int8).max


class Weights(NamedTuple):
    """As in weights.hpp."""

    features_per_pattern: Ids
    values: Ids
    tags_per_feature: Ids
    tags: Ids
    weights: Ids
    transitions: Ids


class Cascade(NamedTuple):
    """As in weighted_tagger.hpp. By default decoding is exact."""

    margin: int = 0
    settles: bool = False

    def is_costly(self, pattern: Template) -> bool:
        """All but those that see one word, or the POS tags of three neighbours, and those with ranges."""
        if not self.margin or not pattern or any(test.first != test.last for test in pattern):
            return False
        offsets = [test.first for test in pattern]
        are_tags = [test.column in ("pos", "coarse") for test in pattern]
        if all(are_tags):
            return max(offsets) - min(offsets) > 2
        return any(are_tags) or len(set(offsets)) > 1

    def for_native(self, patterns: Sequence[Template]) -> tuple[list[bool], int, bool]:
        return list(map(self.is_costly, patterns)), self.margin * _core.WEIGHT_SCALE, self.settles


class WeightedTagger:
    def __init__(
        self,
        patterns: Sequence[Template],
        vocabularies: Mapping[str, tuple[str, ...] | bytes],  # bytes have a value on each line
        tags: tuple[str, ...],
        is_legal: NDArray[np.uint8],
        weights: Weights,
        cascade: Cascade = Cascade(),
    ) -> None:
        self.patterns, self.tags, self.weights = patterns, tags, weights
        self.is_legal, self.cascade = is_legal, cascade
        self.lexicons = {name: _core.Lexicon(values) for name, values in vocabularies.items()}
        sizes = np.array([len(values) + 1 for values in self.lexicons.values()], np.int32)
        tuples = [as_tuples(pattern, list(vocabularies)) for pattern in patterns]
        self.native = _core.WeightedTagger(
            tuples, sizes, list(weights), len(tags), is_legal.ravel(), cascade.for_native(patterns)
        )

    @cached_property  # since tagging needs no Python string for each value
    def vocabularies(self) -> dict[str, tuple[str, ...]]:
        return {name: own.values().between(0, len(own)) for name, own in self.lexicons.items()}

    @staticmethod
    def trimmed(
        corpus: Corpus,
        patterns: Sequence[Template],
        tags: tuple[str, ...],
        is_legal: NDArray[np.uint8],
        weights: Weights,
    ) -> "WeightedTagger":
        """From weights numbered like the training corpus. Keeps only the values that they mention."""
        names, values = columns_used(patterns), weights.values.copy()
        tables = _tables(patterns, weights._replace(values=values))
        vocabularies = {}
        for name in names:
            vocabulary = corpus.column(name).vocabulary
            uses = [
                table[:, at]
                for pattern, table in tables
                for at, test in enumerate(pattern)
                if test.column == name
            ]
            is_used = np.zeros(len(vocabulary) + 1, bool)
            is_used[np.concatenate([[0], *uses])] = True
            renumbered = np.cumsum(is_used, dtype=np.int32) - 1
            for use in uses:
                use[:] = renumbered[use]
            vocabularies[name] = tuple(vocabulary[number] for number in np.flatnonzero(is_used[1:]).tolist())
        return WeightedTagger(patterns, vocabularies, tags, is_legal, weights._replace(values=values))

    def penalised(self, tag: str, bias: float) -> "WeightedTagger":
        """With that much taken off the score of that tag at every token."""
        if tag not in self.tags or not bias:
            return self
        transitions = self.weights.transitions.reshape(self.is_legal.shape).copy()
        transitions[:, self.tags.index(tag)] -= round(bias * _core.WEIGHT_SCALE)
        weights = self.weights._replace(transitions=np.clip(transitions, -_MAX_WEIGHT, _MAX_WEIGHT).ravel())
        return WeightedTagger(self.patterns, self.vocabularies, self.tags, self.is_legal, weights)

    def in_cascade(self, cascade: Cascade) -> "WeightedTagger":
        """With weights of 8 bits, which few exceed."""
        weights = self.weights._replace(
            weights=np.clip(self.weights.weights, -_MAX_SMALL_WEIGHT, _MAX_SMALL_WEIGHT)
        )
        return WeightedTagger(self.patterns, self.vocabularies, self.tags, self.is_legal, weights, cascade)

    def tag(self, corpus: Corpus, with_margins: bool, threads: int) -> tuple[Column, Ids]:
        tags, margins, _ = self.native.tag(corpus.offsets, self._columns(corpus), with_margins, threads)
        return Column(tags, self.tags), margins

    def evidence(self, sentence: Corpus, tags: Column) -> list[list[tuple[float, str]]]:
        """For each token, its features and their weights for its tag, the heaviest first."""
        # As in Weights.values: ids are one higher, and 0 is the boundary.
        padded = {
            name: np.pad(ids + 1, _core.MAX_REACH)
            for name, ids in zip(self.lexicons, self._columns(sentence), strict=True)
        }
        first_weight = np.concatenate([[0], np.cumsum(self.weights.tags_per_feature)])
        evidence: list[list[tuple[float, str]]] = [[] for _ in tags.ids]
        first_feature, is_unsure = 0, self.native.tag(sentence.offsets, self._columns(sentence), True, 1)[2]
        for pattern, table in _tables(self.patterns, self.weights):
            for token, row in _matches(pattern, table, padded, sentence.tokens):
                if self.cascade.is_costly(pattern) and not is_unsure[token]:
                    continue
                own = slice(*first_weight[first_feature + row :][:2])
                weight = self.weights.weights[own][self.weights.tags[own] == tags.ids[token]].sum()
                evidence[token].append((float(weight) / _core.WEIGHT_SCALE, self._spell(pattern, table[row])))
            first_feature += len(table)
        return [sorted(found, reverse=True) for found in evidence]

    def _spell(self, pattern: Template, values: Ids) -> str:
        tests = zip(pattern, values.tolist(), strict=True)
        return (
            " ".join(f"{t}={spell(self.vocabularies[t.column][v - 1] if v else None)}" for t, v in tests)
            or "always"
        )

    def _columns(self, corpus: Corpus) -> list[Ids]:
        columns = []
        for name, lexicon in self.lexicons.items():
            # Cutting affixes in the look-up spares a Python string for each.
            letters = 0 if name in corpus.columns else affix_letters(name)
            ids, vocabulary = corpus.column("lower" if letters else name)
            columns.append(_core.gather(lexicon.look_up(vocabulary, letters), ids))
        return columns


def mean_of(runs: Sequence[Weights], patterns: Sequence[Template], prune: float) -> Weights:
    """The runs were on one corpus, and so number its values alike."""
    tags_at_most = len(runs[0].transitions)
    owners = [np.repeat(np.arange(len(run.tags_per_feature)), run.tags_per_feature) for run in runs]
    parts, firsts = [], np.zeros(len(runs), np.int64)
    for tables in zip(*([table for _, table in _tables(patterns, run)] for run in runs), strict=True):
        values, feature_of = _distinct_rows(np.concatenate(tables))
        keys, weights, start = [], [], 0
        for run, owner, first, table in zip(runs, owners, firsts, tables, strict=True):
            own = slice(*np.searchsorted(owner, [first, first + len(table)]))
            keys.append(feature_of[owner[own] - first + start] * tags_at_most + run.tags[own])
            weights.append(run.weights[own])
            start += len(table)
        firsts += list(map(len, tables))
        cells, cell_of = np.unique(np.concatenate(keys), return_inverse=True)
        means = np.bincount(cell_of, np.concatenate(weights)) / len(runs)
        is_kept = np.abs(means) >= max(prune * _core.WEIGHT_SCALE, 1)
        features, sizes = np.unique(cells[is_kept] // tags_at_most, return_counts=True)
        parts.append(
            ([len(features)], values[features].ravel(), sizes, cells[is_kept] % tags_at_most, means[is_kept])
        )
    arrays = [
        *map(np.concatenate, zip(*parts, strict=True)),
        np.mean([run.transitions for run in runs], axis=0),
    ]
    return Weights(*(np.rint(array).astype(np.int32) for array in arrays))


def _distinct_rows(table: Ids) -> tuple[Ids, NDArray[np.intp]]:
    """In order, and the place of each given row among them."""
    places = np.zeros(len(table), np.intp)
    for column in table.T:
        places = np.unique(places << 32 | column, return_inverse=True)[1]
    return table[np.unique(places, return_index=True)[1]], places


def _tables(patterns: Sequence[Template], weights: Weights) -> list[tuple[Template, Ids]]:
    """Each pattern with a view of its features' values: a row per feature, a column per test."""
    tables, start = [], 0
    for pattern, features in zip(patterns, weights.features_per_pattern.tolist(), strict=True):
        tables.append(
            (pattern, weights.values[start : start + features * len(pattern)].reshape(features, len(pattern)))
        )
        start += features * len(pattern)
    return tables


def _matches(pattern: Template, table: Ids, padded: dict[str, Ids], tokens: int) -> Iterator[tuple[int, int]]:
    """Each token with each row of the pattern's table that holds there."""
    is_possible = np.ones(len(table), bool)
    for at, test in enumerate(pattern):
        is_possible &= np.isin(table[:, at], padded[test.column])
    row_of = {tuple(table[row].tolist()): row for row in np.flatnonzero(is_possible).tolist()}
    for token in range(tokens):
        cell = token + _core.MAX_REACH
        seen = (set(padded[t.column][cell + t.first : cell + t.last + 1].tolist()) for t in pattern)
        yield from ((token, row_of[values]) for values in product(*seen) if values in row_of)
