"""Finding chunks in a batch of raw texts. One text is a batch of one."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pychunk import _edge
from pychunk._edge import Chunk
from pychunk.corpus import Ids
from pychunk.learners.task import Prediction
from pychunk.support import PychunkError, excerpt
from pychunk.text.scanning import Scanned

#: The fields of a TextChunk, in text_chunker.hpp.
TEXT, START, END, START_CHAR, END_CHAR, LABEL, MARGIN = range(7)
COLUMNS = ("row", "label", "text", "start_char", "end_char", "confidence")

_BATCH_TEXTS, _BATCH_CHARACTERS = 1 << 13, 1 << 18


class Found(NamedTuple):
    texts: tuple[str, ...]
    rows: Ids  # one for each chunk, in order
    labels: tuple[str, ...]
    confidences: NDArray[np.float64] | None

    @staticmethod
    def of(texts: tuple[str, ...], scanned: Scanned, prediction: Prediction) -> "Found":
        starts, ends, labels = prediction.require_spans()
        offsets, raw = scanned.corpus.offsets, scanned.raw
        sentences = np.searchsorted(offsets, starts, "right") - 1
        numbers = np.searchsorted(scanned.first_sentences, sentences, "right") - 1
        rows = np.zeros((len(starts), MARGIN + 1), np.int32)
        rows[:, TEXT], rows[:, LABEL] = numbers, labels.ids
        rows[:, START], rows[:, END] = starts - offsets[sentences], ends - offsets[sentences]
        rows[:, START_CHAR] = raw.token_starts[starts] - scanned.text_starts[numbers]
        rows[:, END_CHAR] = raw.token_ends[ends - 1] - scanned.text_starts[numbers]
        return Found(texts, rows, labels.vocabulary, prediction.confidences)

    def chunks(self) -> list[list[Chunk]]:
        return _edge.chunks_of_texts(*self)

    def table(self, first_row: int) -> dict[str, list[Any]]:
        rows = self.rows
        return {
            "row": (rows[:, TEXT].astype(np.int64) + first_row).tolist(),
            "label": np.array(self.labels, object)[rows[:, LABEL]].tolist(),
            "text": _edge.texts_of_chunks(self.texts, rows),
            "start_char": rows[:, START_CHAR].tolist(),
            "end_char": rows[:, END_CHAR].tolist(),
            "confidence": [None] * len(rows) if self.confidences is None else self.confidences.tolist(),
        }


def batches(texts: Any) -> Iterator[tuple[str, ...]]:
    """Of bounded size, with "" for a missing text. The wrong kind of collection is refused at once."""
    is_table = isinstance(texts, Mapping) or len(getattr(texts, "shape", ())) > 1
    if isinstance(texts, str | bytes) or is_table or not isinstance(texts, Iterable):
        remedy = "give one of its columns" if is_table else "give one text to chunk, or several in a list"
        raise PychunkError(f"expected a collection of texts, found a {type(texts).__name__}; {remedy}")
    return _batches(_values(texts))


def _batches(remaining: Iterator[object]) -> Iterator[tuple[str, ...]]:
    rows = 0
    while True:
        batch, refused = _edge.take_texts(remaining, _BATCH_TEXTS, _BATCH_CHARACTERS)
        rows += len(batch)
        if batch:
            yield batch
        if refused:
            raise PychunkError(
                f"row {rows} holds the {type(refused[0]).__name__} {excerpt(str(refused[0]))}, not text; "
                "make it a string, or None"
            )
        if not batch:
            return


def _values(texts: Any) -> Iterator[object]:
    """Data frames hand over a slice far more quickly than a value at a time."""
    package = type(texts).__module__.partition(".")[0]
    method = {"pandas": "tolist", "numpy": "tolist", "polars": "to_list", "pyarrow": "to_pylist"}.get(
        package, ""
    )
    if not hasattr(texts, method):
        return chain(texts)
    by_place = getattr(texts, "iloc", texts)
    starts = range(0, len(texts), _BATCH_TEXTS)
    return chain.from_iterable(getattr(by_place[start : start + _BATCH_TEXTS], method)() for start in starts)
