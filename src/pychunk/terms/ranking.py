"""The terms of a collection, in memory that grows with the distinct terms and not with the texts."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from pychunk._core import Strings
from pychunk.corpus import Ids
from pychunk.terms.finding import Occurrences, spelled
from pychunk.terms.variants import TermIndex, padded_to

Table = dict[str, list[Any]]
Context = tuple[str, str, str, str]  # where it is, the words before, the term, and the words after

_CONTEXTS_PER_TERM, _CONTEXT_TOKENS = 20, 14
_TERM_BITS = 32


class TermCounts:
    def __init__(self) -> None:
        self.index = TermIndex()
        self.texts = 0
        self.groups: dict[str, int] = {}
        #: By `group << 32 | term`, where the group is 0 if there are none.
        self.contexts: dict[int, list[Context]] = {}
        self._counts_in_group, self._texts_in_group = Counter[int](), Counter[int]()
        self._texts_with = np.zeros(0, np.int64)
        self._last_text_with = np.zeros(0, np.int64)  # counted from 1

    def add(
        self, found: Occurrences, groups: Sequence[str] | None = None, continues: bool = False
    ) -> np.ndarray:
        """With ``continues``, the batch is more of the last text. Returns each occurrence's key."""
        forms = self.index.add(found.forms())
        keys = terms = self.index.term_of_form[forms].astype(np.int64)
        self._texts_with = padded_to(self._texts_with, len(self.index))
        self._last_text_with = padded_to(self._last_text_with, len(self.index))
        texts = found.rows.astype(np.int64) + (self.texts if continues else self.texts + 1)
        firsts = np.unique(texts << _TERM_BITS | terms, return_index=True)[1]
        firsts = firsts[self._last_text_with[terms[firsts]] != texts[firsts]]
        np.add.at(self._texts_with, terms[firsts], 1)
        np.maximum.at(self._last_text_with, terms, texts)
        self.texts += 0 if continues else found.texts
        if groups is not None:
            numbers = np.array([self.groups.setdefault(name, len(self.groups)) for name in groups], np.int64)
            keys = numbers[found.rows] << _TERM_BITS | terms
            self._counts_in_group.update(keys.tolist())
            self._texts_in_group.update(keys[firsts].tolist())
        return keys

    def add_contexts(self, found: Occurrences, keys: np.ndarray, places: Sequence[str]) -> None:
        """Keeps the first few of each term. ``places`` names each text of the batch."""
        corpus, (starts, ends, _) = found.corpus, found.spans
        sentences = np.searchsorted(corpus.offsets, starts, "right")
        first = np.maximum(starts - _CONTEXT_TOKENS, corpus.offsets[sentences - 1])
        last = np.minimum(ends + _CONTEXT_TOKENS, corpus.offsets[sentences])
        parts = [
            spelled(corpus, a, b, True).between(0, len(keys))
            for a, b in ((first, starts), (starts, ends), (ends, last))
        ]
        for key, row, before, term, after in zip(keys.tolist(), found.rows.tolist(), *parts, strict=True):
            if len(kept := self.contexts.setdefault(key, [])) < _CONTEXTS_PER_TERM:
                kept.append((places[row], before, term, after))

    def merge(self, other: "TermCounts") -> None:
        """Adds the counts of other texts."""
        forms = self.index.add(Strings(tuple(other.index.forms)), other.index.form_counts)
        terms: Ids = np.zeros(len(other.index), np.int32)
        terms[other.index.term_of_form] = self.index.term_of_form[forms]
        self._texts_with = padded_to(self._texts_with, len(self.index))
        self._texts_with[terms] += other._texts_with[: len(terms)]
        self.texts += other.texts
        groups = [self.groups.setdefault(name, len(self.groups)) for name in other.groups] or [0]

        def own(key: int) -> int:
            group, term = divmod(key, 1 << _TERM_BITS)
            return groups[group] << _TERM_BITS | int(terms[term])

        self._counts_in_group.update({own(key): count for key, count in other._counts_in_group.items()})
        self._texts_in_group.update({own(key): count for key, count in other._texts_in_group.items()})
        for key, contexts in other.contexts.items():
            self.contexts[own(key)] = [*self.contexts.get(own(key), []), *contexts][:_CONTEXTS_PER_TERM]

    def table(self, top: int | None = None, with_keys: bool = False) -> Table:
        counts, texts = self.index.counts(), self._texts_with[: len(self.index)]
        has_several_words = np.array([" " in key for key in self.index.term_of_key], bool)
        scores = np.sqrt(counts * texts) * np.where(has_several_words, 2, 1)
        return _ranked(self.index.names(), np.arange(len(counts)), counts, texts, scores, top, with_keys)

    def table_by_group(self, top: int | None = None, with_keys: bool = False) -> dict[str, Table]:
        """For each group, the terms that set it apart from the others."""
        keys = np.array(list(self._texts_in_group), np.int64)
        texts = np.array(list(self._texts_in_group.values()), np.int64)
        counts = np.array([self._counts_in_group[key] for key in self._texts_in_group], np.int64)
        names, tables, (groups, terms) = self.index.names(), {}, np.divmod(keys, 1 << _TERM_BITS)
        for name in sorted(self.groups, key=_in_natural_order):
            own = np.flatnonzero(groups == self.groups[name])
            scores = weighted_log_odds(texts[own], self._texts_with[terms[own]], texts.sum())
            own, scores = own[scores > 0], scores[scores > 0]
            tables[name] = _ranked(names, keys[own], counts[own], texts[own], scores, top, with_keys)
        return tables


def weighted_log_odds(inside: np.ndarray, everywhere: np.ndarray, total: int) -> np.ndarray:
    """The z-scores of Monroe, Colaresi and Quinn (2008), with the whole collection as the prior.

    ``inside`` has the counts of all the terms of one group, and ``everywhere`` theirs in the collection.
    """
    outside, size = everywhere - inside, inside.sum()
    with np.errstate(divide="ignore", invalid="ignore"):  # a collection of one term has no odds
        own = np.log(inside + everywhere) - np.log(size + total - inside - everywhere)
        others = np.log(outside + everywhere) - np.log(2 * total - size - outside - everywhere)
        scores: np.ndarray = (own - others) / np.sqrt(1 / (inside + everywhere) + 1 / (outside + everywhere))
    return np.nan_to_num(scores) if size < total else np.zeros(len(inside))


def _ranked(
    names: list[str],
    keys: np.ndarray,
    counts: np.ndarray,
    texts: np.ndarray,
    scores: np.ndarray,
    top: int | None,
    with_keys: bool,
) -> Table:
    """A tie goes by the alphabet, so that the order of the texts does not matter."""
    least = np.partition(scores, -top)[-top] if top and top < len(scores) else -np.inf
    rows = np.flatnonzero(scores >= least)
    terms = [names[term] for term in (keys[rows] % (1 << _TERM_BITS)).tolist()]
    order = np.array(sorted(range(len(terms)), key=terms.__getitem__), np.intp)
    order = order[np.argsort(-scores[rows[order]], kind="stable")][:top]
    columns = {"count": counts, "texts": texts, "score": scores} | ({"key": keys} if with_keys else {})
    table: Table = {"term": [terms[place] for place in order.tolist()]}
    return table | {name: values[rows[order]].tolist() for name, values in columns.items()}


def _in_natural_order(name: str) -> tuple[float, str]:
    return (float(name) if name.removeprefix("-").replace(".", "", 1).isdecimal() else np.inf), name
