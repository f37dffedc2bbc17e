"""What every output format is written from."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus import Corpus, Scheme, Spans
from pychunk.text.scanning import Scanned


class Batch(NamedTuple):
    """Rows of an input with their chunks. A row is a sentence, or a text of any number of them."""

    corpus: Corpus  # with the columns to show
    spans: Spans | None
    confidences: NDArray[np.float64] | None
    scheme: Scheme
    first_row: int
    texts: Scanned | None = None  # if the rows are texts
    fields: Mapping[str, Sequence[Any]] = {}  # the other fields of those rows
    text_field: str = "text"

    def by_row(self) -> Corpus:
        """With each row as one sentence, and with offsets that count from the start of its own text."""
        if self.texts is None:
            return self.corpus
        columns = {name: self.corpus.column(name) for name in self.corpus.columns}
        raw = self.texts.raw._replace(offset=-self.texts.text_starts[:-1])
        return Corpus(columns, self.texts.first_tokens, origin=self.corpus.origin, raw=raw)
