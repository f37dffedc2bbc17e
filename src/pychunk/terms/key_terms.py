"""The terms that best say what one text of a collection is about. docs/terms.md states the score."""

from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from pychunk.corpus import Ids
from pychunk.corpus.corpus import ranges
from pychunk.terms.finding import Occurrences
from pychunk.terms.variants import TermIndex, padded_to, preference, stem

_POSITION_DAMPING = 8


class TextTerms(NamedTuple):
    """A batch of whole texts, with an entry for each distinct form in each."""

    texts: int
    rows: np.ndarray
    forms: np.ndarray
    counts: np.ndarray
    firsts: np.ndarray  # how many terms come before it in its text


class KeyTerms:
    """Sees all the texts first, since a score depends on how many of them hold a term."""

    def __init__(self) -> None:
        self.index = TermIndex()
        self._texts = 0
        self._word_numbers: dict[str, int] = {}
        self._words, self._word_offsets = np.zeros(0, np.int32), np.zeros(1, np.int64)  # of the terms
        self._terms_split = 0
        self._texts_with_term, self._texts_with_word = np.zeros((2, 0), np.int64)

    def add(self, found: Occurrences) -> TextTerms:
        return self.add_numbered(self.index.add(found.forms()), found.rows, found.texts)

    def add_numbered(self, forms: Ids, rows: Ids, texts: int) -> TextTerms:
        """For occurrences that are in the index already."""
        self._split_new_terms()
        _, firsts, counts = np.unique(_pairs(rows, forms), return_index=True, return_counts=True)
        part = TextTerms(
            texts, rows[firsts], forms[firsts], counts, firsts - np.searchsorted(rows, rows[firsts])
        )
        terms = self.index.term_of_form[part.forms]
        words, entries = self._words_of(terms)
        self._texts_with_term = padded_to(self._texts_with_term, len(self.index))
        self._texts_with_word = padded_to(self._texts_with_word, len(self._word_numbers))
        np.add.at(self._texts_with_term, np.unique(_pairs(part.rows, terms)).astype(np.int32), 1)
        np.add.at(self._texts_with_word, np.unique(_pairs(part.rows[entries], words)).astype(np.int32), 1)
        self._texts += texts
        return part

    def ranked(self, part: TextTerms, top: int | None) -> list[list[tuple[str, float]]]:
        """Each term is shown in the form that its own text has most often."""
        pairs, term_of_entry = np.unique(
            _pairs(part.rows, self.index.term_of_form[part.forms]), return_inverse=True
        )
        rows, terms = pairs >> 32, pairs.astype(np.int32)
        counts, firsts = np.bincount(term_of_entry, part.counts), np.full(len(pairs), np.inf)
        np.minimum.at(firsts, term_of_entry, part.firsts)
        scores = self._scores(rows, terms, counts, firsts)
        order = np.lexsort((firsts, -scores, rows))
        order = order[np.arange(len(order)) - np.searchsorted(rows, rows[order]) < (top or len(order))]

        shown: dict[int, tuple[int, tuple[bool, str], str]] = {}
        entries = np.flatnonzero(np.isin(term_of_entry, order))
        for term, count, number in zip(
            *(a[entries].tolist() for a in (term_of_entry, part.counts, part.forms)), strict=True
        ):
            rival = -count, preference(self.index.forms[number]), self.index.forms[number]
            shown[term] = min(shown.get(term, rival), rival)
        found = list(zip((shown[term][2] for term in order.tolist()), scores[order].tolist(), strict=True))
        return [
            found[a:b] for a, b in pairwise(np.searchsorted(rows[order], np.arange(part.texts + 1)).tolist())
        ]

    def _scores(self, rows: np.ndarray, terms: Ids, counts: np.ndarray, firsts: np.ndarray) -> np.ndarray:
        words, owners = self._words_of(terms)
        word_in_text = np.unique(_pairs(rows[owners], words), return_inverse=True)[1]
        word_counts = np.bincount(word_in_text, counts[owners])[word_in_text]
        of_words = np.bincount(owners, np.sqrt(word_counts) * self._rarity(self._texts_with_word[words]))
        of_term = counts * self._rarity(self._texts_with_term[terms])
        bonus = np.where(np.bincount(owners) > 1, 2, 1)
        scores: np.ndarray = np.sqrt(of_term * of_words) * bonus / np.log(_POSITION_DAMPING + firsts)
        return scores

    def _rarity(self, texts_with: np.ndarray) -> np.ndarray:
        rarity: np.ndarray = np.log((self._texts + 1) / texts_with)
        return rarity

    def _words_of(self, terms: Ids) -> tuple[Ids, np.ndarray]:
        """The words of all those terms, and for each the place of its term among them."""
        places, offsets = ranges(self._word_offsets[terms], self._word_offsets[terms + 1])
        return self._words[places], np.repeat(np.arange(len(terms)), np.diff(offsets))

    def _split_new_terms(self) -> None:
        known, numbers = self._terms_split, self._word_numbers
        newest = islice(reversed(self.index.term_of_key), len(self.index) - known)
        split = [key.split() or [key] for key in newest][::-1]
        words = [numbers.setdefault(stem(word)[0], len(numbers)) for key in split for word in key]
        start, self._terms_split = self._word_offsets[known], len(self.index)
        self._words = padded_to(self._words, start + len(words))
        self._words[start : start + len(words)] = words
        self._word_offsets = padded_to(self._word_offsets, len(self.index) + 1)
        self._word_offsets[known + 1 : len(self.index) + 1] = start + np.cumsum(list(map(len, split)))


def _pairs(rows: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """One integer for each, which sorts by row, and whose low half is the number."""
    pairs: np.ndarray = rows.astype(np.int64) << 32 | numbers
    return pairs
