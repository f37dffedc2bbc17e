"""The terms that best say what one text of a collection is about. docs/terms.md states the score."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus import Column
from pychunk.corpus.corpus import ranges
from pychunk.terms.collection import Collection, TextTerms, pairs, unpaired
from pychunk.terms.keyness import WordCounts, note_other_language
from pychunk.terms.ranking import Steering
from pychunk.terms.variants import commonest_first

Ranked = list[list[tuple[str, float]]]

_POSITION_DAMPING = 8


class KeyTerms:
    """Sees all the texts first, since a score depends on how many of them hold a term."""

    def __init__(self, collection: Collection, steering: Steering) -> None:
        self._collection = collection
        self._terms = terms = collection.terms().steered(steering.stop_words, steering.synonyms)
        if steering.general:
            note_other_language(WordCounts(collection.words), steering.general)
        # A term's words are those of its form with the most, so that an acronym has those that it stands for.
        longest = [""] * (len(terms) + 1)
        for term, form in zip(terms.of_form.tolist(), terms.written.values(), strict=True):
            if not (own := longest[term]) or (form.count(" "), form) > (own.count(" "), own):
                longest[term] = form
        split = [form.lower().split() for form in longest]
        self._words = Column.of([word.removesuffix("s") for words in split for word in words])
        self._word_offsets = np.cumsum([0, *map(len, split)])
        self._texts, self._texts_with_term = 0, np.zeros(len(terms), np.int64)
        self._texts_with_word = np.zeros(len(self._words.vocabulary), np.int64)
        for part in collection.whole_texts(terms):
            rows, numbers = unpaired(np.unique(pairs(part.rows, terms.of_form[part.forms])))
            words, owners = self._words_of(numbers)
            np.add.at(self._texts_with_term, numbers, 1)
            np.add.at(self._texts_with_word, unpaired(np.unique(pairs(rows[owners], words)))[1], 1)
            self._texts += part.texts

    def ranked(self, top: int | None) -> Iterator[tuple[Any, Ranked]]:
        """For each part of the collection, its extra and the key terms of its texts."""
        return ((part.extra, self._ranked(part, top)) for part in self._collection.whole_texts(self._terms))

    def _ranked(self, part: TextTerms, top: int | None) -> Ranked:
        """Each term is shown in the form that its own text has most often, but in words before an acronym."""
        distinct, term_of_entry = np.unique(
            pairs(part.rows, self._terms.of_form[part.forms]), return_inverse=True
        )
        rows, terms = unpaired(distinct)
        counts, firsts = np.bincount(term_of_entry, part.counts), np.full(len(distinct), np.inf)
        np.minimum.at(firsts, term_of_entry, part.firsts)
        scores = self._scores(rows, terms, counts, firsts)
        order = np.lexsort((firsts, -scores, rows))
        order = order[np.arange(len(order)) - np.searchsorted(rows, rows[order]) < (top or len(order))]

        entries, written = np.argsort(term_of_entry), self._terms.written
        texts, totals = written.ids[part.forms[entries]].tolist(), part.counts[entries].tolist()
        starts, ends = (
            np.searchsorted(term_of_entry[entries], order, side).tolist() for side in ("left", "right")
        )
        forms = [
            commonest_first([written.vocabulary[text] for text in texts[a:b]], totals[a:b])
            for a, b in zip(starts, ends, strict=True)
        ]
        for own in forms:
            own.sort(key=lambda form: " " not in form and form[:2].isupper())
        found = list(zip(self._terms.names(terms[order], forms), scores[order].tolist(), strict=True))
        return [
            found[a:b] for a, b in pairwise(np.searchsorted(rows[order], np.arange(part.texts + 1)).tolist())
        ]

    def _scores(
        self, rows: np.ndarray, terms: np.ndarray, counts: np.ndarray, firsts: np.ndarray
    ) -> np.ndarray:
        words, owners = self._words_of(terms)
        word_in_text = np.unique(pairs(rows[owners], words), return_inverse=True)[1]
        word_counts = np.bincount(word_in_text, counts[owners])[word_in_text]
        of_words = np.bincount(owners, np.sqrt(word_counts) * self._rarity(self._texts_with_word[words]))
        of_term = counts * self._rarity(self._texts_with_term[terms])
        bonus = np.where(np.isin(np.bincount(owners), (2, 3)), 2, 1)
        scores: np.ndarray = np.sqrt(of_term * of_words) * bonus / np.log(_POSITION_DAMPING + firsts)
        return scores

    def _rarity(self, texts_with: np.ndarray) -> np.ndarray:
        rarity: np.ndarray = np.log((self._texts + 1) / texts_with)
        return rarity

    def _words_of(self, terms: NDArray[np.int64]) -> tuple[np.ndarray, np.ndarray]:
        """The words of all those terms, and for each the place of its term among them."""
        places, offsets = ranges(self._word_offsets[terms], self._word_offsets[terms + 1])
        return self._words.ids[places], np.repeat(np.arange(len(terms)), np.diff(offsets))
