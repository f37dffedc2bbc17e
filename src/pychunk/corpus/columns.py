"""A column of tokens as integers, and the columns that can be derived from the words."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pychunk import _edge
from pychunk._core import Strings, counts, gather, shapes

Ids = NDArray[np.int32]
Mask = NDArray[np.bool_]

DERIVED_NAMES = "lower, shape, coarse, prefix1..9, suffix1..9"
_AFFIX = re.compile(r"(prefix|suffix)([1-9])")


class Column(NamedTuple):
    """Token i is ``vocabulary[ids[i]]``."""

    ids: Ids
    vocabulary: tuple[str, ...]

    @staticmethod
    def of(values: list[str]) -> "Column":
        return Column(*_edge.intern(values))

    @staticmethod
    def join(columns: Sequence["Column"]) -> "Column":
        merged = Column.of([value for column in columns for value in column.vocabulary])
        starts = np.cumsum([0] + [len(column.vocabulary) for column in columns])
        parts = [
            gather(merged.ids[start:], column.ids) for start, column in zip(starts, columns, strict=False)
        ]
        return Column(np.concatenate(parts), merged.vocabulary)

    def values(self) -> list[str]:
        values: list[str] = np.array(self.vocabulary, dtype=object).take(self.ids).tolist()
        return values

    def between(self, start: int, end: int) -> tuple[str, ...]:
        return tuple(self.vocabulary[number] for number in self.ids[start:end].tolist())

    def strings(self) -> Strings:
        return Strings(self.vocabulary).take(self.ids)

    def counts(self) -> NDArray[np.intp]:
        return counts(*self.sized())

    def sized(self) -> tuple[Ids, int]:
        """The form that kernels take."""
        return self.ids, len(self.vocabulary)

    def respelled(self, spellings: list[str]) -> "Column":
        """With one new spelling per vocabulary entry. Entries that now agree are merged."""
        new = Column.of(spellings)
        merges = len(new.vocabulary) < len(spellings)
        return Column(gather(new.ids, self.ids) if merges else self.ids, new.vocabulary)

    def look_up(self, ids: Mapping[str, int], default: int) -> Ids:
        """Each token's number in someone else's numbering."""
        return gather(_edge.look_up(self.vocabulary, ids, default), self.ids)

    def is_among(self, values: Iterable[str]) -> Mask:
        return self.look_up(dict.fromkeys(values, 1), 0).astype(bool)

    def sorted(self) -> "Column":
        """With the vocabulary in alphabetical order, and nothing unused in it."""
        used = sorted({self.vocabulary[index] for index in np.flatnonzero(self.counts()).tolist()})
        return (
            self if tuple(used) == self.vocabulary else Column(self.look_up(numbered(used), 0), tuple(used))
        )

    def take(self, tokens: NDArray[np.integer]) -> "Column":
        """Those tokens, as if they had been read alone."""
        return Column(self.ids.take(tokens), self.vocabulary).compacted()

    def compacted(self) -> "Column":
        """With the vocabulary in order of first appearance, and nothing unused in it."""
        ids = self.ids
        first_seen = np.full(len(self.vocabulary), len(ids))
        np.minimum.at(first_seen, ids, np.arange(len(ids)))
        order = np.argsort(first_seen)[: np.count_nonzero(first_seen < len(ids))]
        renumbered = np.zeros(len(self.vocabulary), np.int32)
        renumbered[order] = np.arange(len(order))
        return Column(gather(renumbered, ids), tuple(self.vocabulary[index] for index in order.tolist()))


def numbered(values: Iterable[str], start: int = 0) -> dict[str, int]:
    return dict(zip(values, count(start)))


def affix_letters(name: str) -> int:
    """3 for prefix3, -3 for suffix3, and 0 for any other column."""
    affix = _AFFIX.fullmatch(name)
    return 0 if affix is None else int(affix[2]) if affix[1] == "prefix" else -int(affix[2])


def derivation(name: str) -> tuple[str, Callable[[tuple[str, ...]], list[str]]] | None:
    """The column that ``name`` is derived from, and the function that respells its vocabulary."""
    if name == "lower":
        return "word", _edge.lowered
    if name == "shape":
        return "word", shapes
    if name == "coarse":
        return "pos", lambda tags: [tag[:2] for tag in tags]
    if letters := affix_letters(name):
        cut = slice(letters) if letters > 0 else slice(letters, None)
        return "lower", lambda words: list(map(itemgetter(cut), words))
    return None


def source_of(name: str, given: Iterable[str]) -> str:
    """The column of the file that ``name`` comes from, or would have to."""
    while name not in given and (derived := derivation(name)):
        name = derived[0]
    return name
