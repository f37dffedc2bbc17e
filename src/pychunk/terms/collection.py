"""The candidates of a collection, which wait on disk until all the evidence for merging them is in."""

import pickle
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple
from weakref import finalize

import numpy as np
from numpy.typing import NDArray

from pychunk._core import Strings, Vocabulary
from pychunk.corpus import Ids
from pychunk.terms.finding import Candidates, definitions
from pychunk.terms.variants import Terms

_BYTES_IN_MEMORY = 1 << 23


class Tally:
    """Numbers strings as they come, and counts them."""

    def __init__(self, values: Iterable[str] = (), counts: int | NDArray[np.int64] = 1) -> None:
        self._vocabulary, self._counts = Vocabulary(), np.zeros(0, np.int64)
        self.add(Strings(tuple(values)), counts)

    def __reduce__(self) -> tuple[type, tuple[list[str], NDArray[np.int64]]]:
        return Tally, (self.values(), self.counts())

    def add(self, values: Strings, times: int | NDArray[np.integer] = 1) -> Ids:
        numbers = self._vocabulary.number(values)
        if len(self._counts) < len(self._vocabulary):
            self._counts = np.pad(self._counts, (0, len(self._vocabulary)))
        np.add.at(self._counts, numbers, times)
        return numbers

    def merge(self, other: "Tally") -> Ids:
        return self.add(Strings(tuple(other.values())), other.counts())

    def values(self) -> list[str]:
        return self._vocabulary.values_from(0)

    def counts(self) -> NDArray[np.int64]:
        return self._counts[: len(self._vocabulary)]


class Part(NamedTuple):
    """A batch, with the row and the form of each candidate."""

    texts: int
    rows: Ids
    forms: Ids
    continues: bool  # it is more of the one text of the part before
    extra: Any  # whatever the caller wants back with it


class TextTerms(NamedTuple):
    """A batch of whole texts, with an entry for each distinct form of a term in each."""

    texts: int
    rows: NDArray[np.int64]
    forms: NDArray[np.int64]
    counts: NDArray[np.int64]
    firsts: NDArray[np.int64]  # how many terms come before it in its text
    extra: Any


class Collection:
    """Its memory grows with the distinct forms and words, and not with the texts."""

    def __init__(self, batches: Iterable[Candidates] = ()) -> None:
        self.forms, self.words, self.definitions = Tally(), Tally(), Counter[tuple[str, str]]()
        self._waiting = SpooledTemporaryFile(_BYTES_IN_MEMORY)  # noqa: SIM115
        finalize(self, self._waiting.close)
        for found in batches:
            self.add(found)

    def __getstate__(self) -> tuple[Any, ...]:
        return self.forms, self.words, self.definitions, list(self.parts())

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        Collection.__init__(self)
        self.forms, self.words, self.definitions, parts = state
        for part in parts:
            self._keep(part)

    def add(self, found: Candidates, continues: bool = False, extra: Any = None) -> None:
        self.words.add(found.tokens.vocabulary, found.tokens.words.counts())
        self.definitions.update(definitions(found.tokens))
        self._keep(Part(found.texts, found.rows, self.forms.add(found.forms()), continues, extra))

    def merge(self, other: "Collection") -> None:
        """Adds other texts after these."""
        self.words.merge(other.words)
        self.definitions.update(other.definitions)
        numbers = self.forms.merge(other.forms)
        for part in other.parts():
            self._keep(part._replace(forms=numbers[part.forms]))

    def terms(self) -> Terms:
        return Terms(self.forms.values(), self.forms.counts(), self.definitions)

    def parts(self) -> Iterator[Part]:
        place, end = 0, self._waiting.seek(0, 2)
        while place < end:
            self._waiting.seek(place)
            part, place = pickle.load(self._waiting), self._waiting.tell()
            yield part

    def whole_texts(self, terms: Terms) -> Iterator[TextTerms]:
        begun = None
        for part, following in pairwise(chain(self.parts(), [None])):
            assert part is not None
            is_kept = terms.are_kept(part.forms)
            rows, forms = part.rows[is_kept], part.forms[is_kept]
            entries = [rows, forms, np.ones_like(rows), np.arange(len(rows)) - np.searchsorted(rows, rows)]
            if begun is not None:
                entries[3] += begun.counts.sum()
                entries = list(map(np.concatenate, zip(begun[1:5], entries, strict=True)))
            distinct, firsts, places = np.unique(pairs(*entries[:2]), True, True)
            counts = np.bincount(places, entries[2]).astype(np.int64)
            extra = part.extra if begun is None else begun.extra
            begun = TextTerms(part.texts, *unpaired(distinct), counts, entries[3][firsts], extra)
            if following is None or not following.continues:
                yield begun
                begun = None

    def _keep(self, part: Part) -> None:
        self._waiting.seek(0, 2)
        pickle.dump(part, self._waiting, pickle.HIGHEST_PROTOCOL)


def pairs(high: NDArray[Any], low: NDArray[Any]) -> NDArray[np.int64]:
    """One integer for each, which sorts by the first."""
    joined: NDArray[np.int64] = high.astype(np.int64) << 32 | low
    return joined


def unpaired(joined: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    return joined >> 32, joined & 0xFFFFFFFF
