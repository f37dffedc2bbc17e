"""Ranking the terms of a collection, or of each group of its texts. docs/terms.md states the scores."""

from collections import Counter
from collections.abc import Callable, Collection as Container, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pychunk.support import PychunkError
from pychunk.terms.collection import Collection, pairs, unpaired
from pychunk.terms.counting import TermCounts
from pychunk.terms.groups import Groups
from pychunk.terms.keyness import HIGHEST_KEYNESS, Keyness, WordCounts, note_other_language
from pychunk.text.word_lists import Frequencies

Table = dict[str, list[Any]]

_CHANCE_PHRASE = 0.8  # words that meet only once may not belong together


class Steering(NamedTuple):
    general: Frequencies | None = None  # the model's
    reference: Collection | None = None
    stop_words: Container[str] = ()
    synonyms: Mapping[str, str] = {}


class Ranking(TermCounts):
    def __init__(self, collection: Collection, steering: Steering) -> None:
        super().__init__(collection, collection.terms().steered(steering.stop_words, steering.synonyms))
        words = WordCounts(collection.words)
        reference = WordCounts(steering.reference.words) if steering.reference else steering.general
        self._keyness = Keyness(words, reference)
        if steering.reference and not len(steering.reference.words.counts()):
            raise PychunkError("the reference has no words; give texts to compare with")
        if steering.general:
            note_other_language(words, steering.general)

    def table(self, top: int | None = None) -> Table:
        """Its column `number` is for finding a term's contexts."""
        spread = np.sqrt(self.texts_with / max(self.texts, 1))  # so that one long rant counts for little
        terms, frequency = np.flatnonzero(self.counts), np.log1p(self.texts_with + spread * self.repeats)
        if top and 10 * top < len(terms):
            # Most are too rare to pass the commonest, however key their words are.
            commonest = terms[np.argsort(frequency[terms])[-10 * top :]]
            least = self._scored(commonest, frequency, top)["score"][-1]
            terms = terms[frequency[terms] * HIGHEST_KEYNESS * 1.001 >= least]
        return self._scored(terms, frequency, top)

    def _scored(self, terms: NDArray[np.intp], frequency: NDArray[np.float64], top: int | None) -> Table:
        forms = self.forms(terms)
        names = self.terms.names(terms, forms)
        scores = frequency[terms] * self._keyness.of(names)
        scores[(self.counts[terms] == 1) & np.array([" " in name for name in names], bool)] *= _CHANCE_PHRASE
        columns = {"count": self.counts[terms], "texts": self.texts_with[terms], "score": scores}
        return _ranked(names, columns, forms, terms, top)

    def table_by_group(
        self, groups: Groups, values_of: Callable[[Any], list[Any]], top: int | None = None
    ) -> Table:
        """For each group, the terms that set it apart. ``values_of`` gives a part's values from its extra."""
        counts, texts = Counter[int](), Counter[int]()
        for part in self.collection.whole_texts(self.terms):
            rows, terms, times = self.in_each_text(part)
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
            scores = weighted_log_odds(all_texts[own], self.texts_with[all_terms[own]], all_texts.sum())
            own, scores = own[scores > 0], scores[scores > 0]
            terms, inside = all_terms[own], all_texts[own]
            rest = (self.texts_with[terms] - inside) / max(self.texts - size, 1)
            columns = {"count": all_counts[own], "texts": inside, "score": scores}
            columns |= {"share": inside / size, "share_in_rest": rest}
            forms = self.forms(terms)
            ranked = _ranked(self.terms.names(terms, forms), columns, forms, terms, top)
            for column, values in (ranked | {"group": [name] * len(ranked["term"])}).items():
                table[column] += values
        return table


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
