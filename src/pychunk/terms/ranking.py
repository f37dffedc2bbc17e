"""Ranking the terms of a collection, or of each group of its texts. docs/terms.md states the scores."""

from collections import Counter
from collections.abc import Callable, Collection as Container, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pychunk.support import PychunkError
from pychunk.terms.collection import Collection, TextTerms, pairs, unpaired
from pychunk.terms.groups import Groups
from pychunk.terms.keyness import HIGHEST_KEYNESS, Keyness, WordCounts, note_other_language
from pychunk.text.word_lists import Frequencies

Table = dict[str, list[Any]]

_UNIT = 1024
_CHANCE_PHRASE = 0.8  # words that meet only once may not belong together


class Steering(NamedTuple):
    general: Frequencies | None = None  # the model's
    reference: Collection | None = None
    stop_words: Container[str] = ()
    synonyms: Mapping[str, str] = {}


class Ranking:
    def __init__(self, collection: Collection, steering: Steering) -> None:
        self.collection, words = collection, WordCounts(collection.words)
        self.terms = collection.terms().steered(steering.stop_words, steering.synonyms)
        reference = WordCounts(steering.reference.words) if steering.reference else steering.general
        self._keyness = Keyness(words, reference)
        if steering.reference and not len(steering.reference.words.counts()):
            raise PychunkError("the reference has no words; give texts to compare with")
        if steering.general:
            note_other_language(words, steering.general)
        self.texts, self._form_counts = 0, np.zeros(len(self.terms.of_form), np.int64)
        self._texts_with, self._repeats = np.zeros((2, len(self.terms)), np.int64)
        for part in collection.whole_texts(self.terms):
            _, terms, counts = self._in_each_text(part)
            np.add.at(self._form_counts, part.forms, part.counts)
            np.add.at(self._texts_with, terms, 1)
            # In whole numbers, so that the order of the texts cannot change a sum.
            np.add.at(self._repeats, terms, (_UNIT * np.log(counts)).astype(np.int64))
            self.texts += part.texts
        self._counts = np.bincount(self.terms.of_form + 1, self._form_counts, len(self.terms) + 1)[1:].astype(
            int
        )

    def __len__(self) -> int:
        return int(np.count_nonzero(self._counts))

    def table(self, top: int | None = None) -> Table:
        """Its column `number` is for finding a term's contexts."""
        spread = np.sqrt(self._texts_with / max(self.texts, 1))  # so that one long rant counts for little
        terms, frequency = (
            np.flatnonzero(self._counts),
            np.log1p(self._texts_with + spread * self._repeats / _UNIT),
        )
        if top and 10 * top < len(
            terms
        ):  # most are too rare to pass the commonest, however key their words are
            least = self._scored(terms[np.argsort(frequency[terms])[-10 * top :]], frequency, top)["score"][
                -1
            ]
            terms = terms[frequency[terms] * HIGHEST_KEYNESS * 1.001 >= least]
        return self._scored(terms, frequency, top)

    def _scored(self, terms: NDArray[np.intp], frequency: NDArray[np.float64], top: int | None) -> Table:
        forms = self.terms.forms(self._form_counts, terms)
        names = self.terms.names(terms, forms)
        scores = frequency[terms] * self._keyness.of(names)
        scores[(self._counts[terms] == 1) & np.array([" " in name for name in names], bool)] *= _CHANCE_PHRASE
        columns = {"count": self._counts[terms], "texts": self._texts_with[terms], "score": scores}
        return _ranked(names, columns, forms, terms, top)

    def table_by_group(
        self, groups: Groups, values_of: Callable[[Any], list[Any]], top: int | None = None
    ) -> Table:
        """For each group, the terms that set it apart. ``values_of`` gives a part's values from its extra."""
        counts, texts = Counter[int](), Counter[int]()
        for part in self.collection.whole_texts(self.terms):
            rows, terms, times = self._in_each_text(part)
            keys, places = np.unique(
                pairs(groups.numbers(values_of(part.extra))[rows], terms), return_inverse=True
            )
            counts.update(
                dict(zip(keys.tolist(), np.bincount(places, times).astype(int).tolist(), strict=True))
            )
            texts.update(dict(zip(keys.tolist(), np.bincount(places).tolist(), strict=True)))
        numbers, all_terms = unpaired(np.array(list(texts), np.int64))
        all_counts, all_texts = (np.array(list(own.values()), np.int64) for own in (counts, texts))
        table: Table = {
            name: [] for name in ("group", "term", "count", "texts", "score", "share", "share_in_rest")
        }
        table |= {"forms": [], "number": []}
        for number, (name, size) in enumerate(groups.largest_first):
            own = np.flatnonzero(numbers == number)
            scores = weighted_log_odds(all_texts[own], self._texts_with[all_terms[own]], all_texts.sum())
            own, scores = own[scores > 0], scores[scores > 0]
            terms, inside = all_terms[own], all_texts[own]
            rest = (self._texts_with[terms] - inside) / max(self.texts - size, 1)
            columns = {"count": all_counts[own], "texts": inside, "score": scores}
            columns |= {"share": inside / size, "share_in_rest": rest}
            forms = self.terms.forms(self._form_counts, terms)
            ranked = _ranked(self.terms.names(terms, forms), columns, forms, terms, top)
            for column, values in (ranked | {"group": [name] * len(ranked["term"])}).items():
                table[column] += values
        return table

    def _in_each_text(
        self, part: TextTerms
    ) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]:
        """The row, the number and the count of each distinct term in each text."""
        distinct, places = np.unique(pairs(part.rows, self.terms.of_form[part.forms]), return_inverse=True)
        return *unpaired(distinct), np.bincount(places, part.counts).astype(float)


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
    columns: dict[str, Any],
    forms: list[list[str]],
    terms: NDArray[np.intp],
    top: int | None,
) -> Table:
    """A tie goes by the alphabet, so that the order of the texts does not matter."""
    scores = columns["score"]
    least = np.partition(scores, -top)[-top] if top and top < len(scores) else -np.inf
    order = np.array(sorted(np.flatnonzero(scores >= least).tolist(), key=names.__getitem__), np.intp)
    order = order[np.argsort(-scores[order], kind="stable")][:top]
    rows = order.tolist()
    table: Table = {"term": [names[row] for row in rows]}
    table |= {name: values[order].tolist() for name, values in columns.items()}
    return table | {"forms": [forms[row] for row in rows], "number": terms[order].tolist()}
