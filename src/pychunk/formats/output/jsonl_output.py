"""A JSON object per sentence: words, pos, any further columns, and chunks."""

import json
import math
from collections.abc import Sequence
from typing import Any

from pychunk._edge import Chunk
from pychunk.corpus import Corpus

_OPTIONAL = ("start_char", "end_char", "confidence")
_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=str)


def write(corpus: Corpus, chunks: list[list[Chunk]] | None, extras: Sequence[dict[str, Any]] = ()) -> str:
    """``extras`` has further fields for each sentence, which come first."""
    columns = {
        "words" if name == "word" else name: corpus.by_sentence(corpus.column(name).values())
        for name in corpus.columns
    }
    lines = []
    for number in range(len(corpus)):
        record: dict[str, Any] = {"words": None, "pos": None} | {
            name: rows[number] for name, rows in columns.items()
        }
        record["chunks"] = None if chunks is None else [_record(chunk) for chunk in chunks[number]]
        lines.append(json_text(extras[number] | record if extras else record) + "\n")
    # Some readers of lines also break at these three.
    return "".join(lines).replace("\x85", "\\u0085").replace("\u2028", "\\u2028").replace("\u2029", "\\u2029")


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


def _record(chunk: Chunk) -> dict[str, Any]:
    record = {"start": chunk.start, "end": chunk.end, "label": chunk.label, "text": chunk.text}
    if chunk.start_char is None and chunk.confidence is None:
        return record
    return record | {name: value for name in _OPTIONAL if (value := getattr(chunk, name)) is not None}
