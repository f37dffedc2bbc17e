"""Any collection of texts as batches. One text is a batch of one."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from pychunk import _edge
from pychunk.support import PychunkError, excerpt

_BATCH_TEXTS, _BATCH_CHARACTERS = 1 << 13, 1 << 18


def batches(texts: Any) -> Iterator[tuple[str, ...]]:
    """Of bounded size, with "" for a missing text. The wrong kind of collection is refused at once."""
    is_table = isinstance(texts, Mapping) or len(getattr(texts, "shape", ())) > 1
    if isinstance(texts, str | bytes) or is_table or not isinstance(texts, Iterable):
        remedy = "give one of its columns" if is_table else "give one text to chunk, or put it in a list"
        raise PychunkError(f"expected a collection of texts, found a {type(texts).__name__}; {remedy}")
    return _batches(values_of(texts))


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


def values_of(texts: Any) -> Iterator[object]:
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
