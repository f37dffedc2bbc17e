"""A JSON object per sentence: words, pos, any further columns, and chunks."""

import json
import math
from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pychunk._core import Strings, concatenate
from pychunk.corpus import Column, Corpus, Spans
from pychunk.formats.output.chunk_columns import ChunkColumns

Fields = Mapping[str, Sequence[Any]]


class _Absent(Enum):
    FIELD = 0


#: The value of a field that a record lacks. It is still itself after pickling.
ABSENT: Any = _Absent.FIELD

_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=str)
# Some readers of lines also break at these three.
_LINE_BREAKS = {ord(letter): f"\\u{ord(letter):04x}" for letter in "\x85\u2028\u2029"}


def write(
    corpus: Corpus,
    spans: Spans | None,
    confidences: NDArray[np.float64] | None = None,
    fields: Fields | None = None,
) -> bytes:
    """``fields`` has further values for each sentence, which come first."""
    if not len(corpus):
        return b""
    lists: dict[str, Strings | None] = {"words": None, "pos": None}
    for name in corpus.columns:
        lists["words" if name == "word" else name] = _quoted(corpus.column(name)).joined(corpus.offsets, ", ")
    lists["chunks"] = spans and _chunks(ChunkColumns(corpus, spans, confidences))
    parts: list[Strings | str] = ["{", *members(fields or {})]
    for name, items in lists.items():
        parts += [f"{_key(name)}null", ", "] if items is None else [f"{_key(name)}[", items, "]", ", "]
    return concatenate(*parts[:-1], "}\n").encoded()


def members(fields: Fields) -> list[Strings]:
    """For each field, its name and value in every record that has it, with a comma after."""
    columns = []
    for name, values in fields.items():
        key, kinds = _key(name), set(map(type, values))
        if kinds == {str}:
            columns.append(concatenate(key, Strings(tuple(values)).as_json(), ", "))
        else:
            spell = str if kinds == {int} else _on_one_line
            columns.append(Strings(tuple("" if v is ABSENT else f"{key}{spell(v)}, " for v in values)))
    return columns


def _chunks(chunks: ChunkColumns) -> Strings:
    columns = chunks.token_places() | {
        "label": _quoted(chunks.spans.labels),
        "text": chunks.texts().as_json(),
    }
    parts: list[Strings | str] = []
    for name, values in (columns | chunks.optional()).items():
        parts += [(", " if parts else "{") + _key(name), values]
    return concatenate(*parts, "}").joined(chunks.offsets, ", ")


def _quoted(column: Column) -> Strings:
    return Strings(column.vocabulary).as_json().take(column.ids)


def _key(name: str) -> str:
    return f"{_on_one_line(str(name))}: "


def _on_one_line(value: object) -> str:
    text = json_text(value)
    return text if text.isascii() else text.translate(_LINE_BREAKS)


def json_text(value: object) -> str:
    """JSON has no NaN and no infinity, so those become null."""
    try:
        return _ENCODER.encode(value)
    except ValueError:
        return _ENCODER.encode(_finite(value))


def _finite(value: object) -> object:
    if isinstance(value, dict):
        return {key: _finite(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
