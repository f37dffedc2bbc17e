"""How often each term of a collection occurs, and in how many of its texts."""

import numpy as np
from numpy.typing import NDArray

from pychunk.terms.collection import Collection, TextTerms, pairs, unpaired
from pychunk.terms.variants import Terms

_UNIT = 1024


class TermCounts:
    """Its arrays go by term number. `repeats` sums the logarithms of the counts in each text."""

    def __init__(self, collection: Collection, terms: Terms) -> None:
        self.collection, self.terms = collection, terms
        self.texts, self._form_counts = 0, np.zeros(len(terms.of_form), np.int64)
        self.texts_with, repeats = np.zeros((2, len(terms)), np.int64)
        for part in collection.whole_texts(terms):
            _, numbers, counts = self.in_each_text(part)
            np.add.at(self._form_counts, part.forms, part.counts)
            np.add.at(self.texts_with, numbers, 1)
            # In whole numbers, so that the order of the texts cannot change a sum.
            np.add.at(repeats, numbers, (_UNIT * np.log(counts)).astype(np.int64))
            self.texts += part.texts
        self.counts = np.bincount(terms.of_form + 1, self._form_counts, len(terms) + 1)[1:].astype(int)
        self.repeats = repeats / _UNIT

    def __len__(self) -> int:
        return int(np.count_nonzero(self.counts))

    def forms(self, terms: NDArray[np.intp]) -> list[list[str]]:
        """Of each of those terms, commonest first."""
        return self.terms.forms(self._form_counts, terms)

    def in_each_text(
        self, part: TextTerms
    ) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]:
        """The row, the number and the count of each distinct term in each text."""
        distinct, places = np.unique(pairs(part.rows, self.terms.of_form[part.forms]), return_inverse=True)
        return *unpaired(distinct), np.bincount(places, part.counts).astype(float)
