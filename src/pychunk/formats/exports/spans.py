"""Spans as annotation tools write them, told by their shape and not by the name of their field."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from pychunk.corpus.schemes import BARE_LABEL
from pychunk.support import PychunkError, excerpt

_STARTS = ("start_char", "start_offset", "startOffset", "char_start", "start", "begin", "start_idx", "from")
_ENDS = ("end_char", "end_offset", "endOffset", "char_end", "end", "stop", "end_idx", "to")
_LABELS = ("label", "labels", "entity_group", "type", "entity", "tag", "entity_type", "category", "value")
_PLACE = re.compile(r"(?:^|_)(?:start|begin|offsets?|span|points|indices|range)(?:_|$)|^start|Offset")
_TAG_OF_PIECE = re.compile(r"([BIES])-(.+)")
_DEPTH = 5


class Count(Protocol):
    """Hears of what is left out, as Source.count does."""

    def __call__(self, what: str, times: int = 1) -> None: ...


class Mark(NamedTuple):
    start: int
    end: int
    label: str
    text: str | None = None  # what the tool says stands there
    target: str | None = None  # which of a task's texts it lies in


def is_span_like(value: object, depth: int = _DEPTH) -> bool:
    """Whether anything in it gives a place in a text, in a way that we can read or not."""
    if isinstance(value, str):
        return value[:2] in ("[[", "[{") and is_span_like(_parsed(value), depth - 1)
    if depth <= 0:
        return False
    if isinstance(value, dict):
        has_place = any(
            isinstance(key, str) and _PLACE.search(key) and _has_number(value[key]) for key in value
        )
        is_entry = depth < _DEPTH or any(isinstance(inner, list) for inner in value.values())
        return (has_place and is_entry) or any(is_span_like(inner, depth - 1) for inner in value.values())
    if not isinstance(value, list | tuple) or not value:
        return False
    if depth < _DEPTH and 2 <= len(value) <= 5 and sum(type(item) is int for item in value) in (2, 3):
        return True
    return any(is_span_like(item, depth - 1) for item in value if not isinstance(item, str | int))


def is_span(entry: Mapping[str, Any]) -> bool:
    return type(_field(entry, _STARTS)) is int and type(_field(entry, _ENDS)) is int


def marks_of(value: object, count: Count, in_tokens: bool = False) -> list[Mark]:
    return [_mark(entry, count, in_tokens) for entry in _entries(value, count)]


def joined_pieces(marks: list[Mark], text: str) -> list[Mark]:
    """Unless it aggregates, a Hugging Face pipeline gives each piece of a word a span, tagged B- or I-."""
    tags = [_TAG_OF_PIECE.fullmatch(mark.label) for mark in marks]
    if not all(tags):
        return marks
    joined: list[Mark] = []
    for mark, tag in zip(marks, filter(None, tags), strict=True):
        gap = text[joined[-1].end : mark.start] if joined and joined[-1].label == tag[2] else None
        if gap is not None and not gap.strip() and (tag[1] in "IE" or not gap):
            joined[-1] = joined[-1]._replace(end=mark.end, text=None)
        else:
            joined.append(mark._replace(label=tag[2]))
    return joined


def _entries(value: object, count: Count) -> Iterator[Any]:
    """An entry for each span, out of the lists and groups that tools keep them in."""
    value = _parsed(value) if isinstance(value, str) else value
    match value:
        case None:
            pass
        case dict() if isinstance(_field(value, _STARTS), list):  # a list for each field, as Arrow has it
            lists = {key: items for key, items in value.items() if isinstance(items, list)}
            yield from (dict(zip(lists, row, strict=False)) for row in zip(*lists.values(), strict=False))
        case dict():  # spaCy's span groups, Argilla's questions, or the places of each label
            for name, group in value.items():
                for entry in _entries(group, count) if is_span_like(group) else ():
                    yield [*entry, name] if isinstance(entry, list | tuple) and len(entry) == 2 else entry
        case [_, *_] if all(map(_is_response, value)):
            given = [
                entry for entry in value if not isinstance(entry, dict) or entry.get("status") != "discarded"
            ]
            count("further annotation(s) of the same task left out", len(given[1:]))
            for first in given[:1]:
                yield from _entries(first["value"] if isinstance(first, dict) else first, count)
        case list() | tuple():
            for entry in value:
                yield from _unpacked(entry, count)
        case _:
            raise PychunkError("the spans must be a list; mend this record")


def _is_response(entry: object) -> bool:
    """Argilla keeps a list of spans for each person."""
    if isinstance(entry, dict):
        return isinstance(entry.get("value"), list) and _field(entry, _STARTS) is None
    return isinstance(entry, list) and all(isinstance(inner, dict) for inner in entry)


def _unpacked(entry: Any, count: Count) -> Iterator[Any]:
    match entry:
        case {"answer": "reject" | "ignore"}:
            count("rejected span(s) left out")
        case {"from_name": _, "value": {"start": _, "labels": _} as span}:  # Label Studio
            yield span | {"target": entry.get("to_name")}
        case {"from_name": _, "value": {"start": _} as span} if len(lists := _label_lists(span)) == 1:
            yield span | {"labels": lists[0], "target": entry.get("to_name")}
        case {"from_name": _} | {"from_id": _}:
            count("annotation(s) that are no labelled spans left out")
        case {"points": [*points]} if all(isinstance(p, dict) and type(p.get("end")) is int for p in points):
            # Dataturks counts the last character in.
            yield from (point | {"end": point["end"] + 1, "label": entry.get("label")} for point in points)
        case _:
            yield entry


def _label_lists(span: Mapping[str, Any]) -> list[Any]:
    """Each of Label Studio's controls has its own name for the labels, and a taxonomy has paths of them."""
    paths = [["/".join(map(str, path)) for path in span["taxonomy"]]] if span.get("taxonomy") else []
    return paths + [value for key, value in span.items() if key.endswith("labels")]


def _mark(entry: Any, count: Count, in_tokens: bool) -> Mark:
    match _fields(entry, count, in_tokens) if isinstance(entry, dict) else entry:
        case [int(start), int(end), str() | int() as label, *rest] if label != "":
            quoted, target = (item if isinstance(item, str) else None for item in (*rest, None, None)[:2])
            # After a label, spaCy's tuples have the name of an entry in a knowledge base.
            is_quoted = isinstance(entry, dict) or (quoted is not None and len(quoted) == end - start)
            return Mark(start, end, str(label), quoted if is_quoted else None, target)
        case [str(label), int(start), int(end), *_] if label:  # Argilla's tuples
            return Mark(start, end, label)
    raise PychunkError(
        f"the span {excerpt(str(entry))} needs a start, an end and a label, "
        "with whole numbers for its edges; mend it"
    )


def _fields(entry: Mapping[str, Any], count: Count, in_tokens: bool) -> tuple[Any, ...]:
    start, end = (
        _field(entry, ("start", *_STARTS) if in_tokens else _STARTS),
        _field(entry, ("end", *_ENDS) if in_tokens else _ENDS),
    )
    label = _field(entry, _LABELS)
    if label is None and type(start) is int:
        spare = [
            key
            for key, value in entry.items()
            if isinstance(value, str) and key not in ("text", "word", "id")
        ]
        if spare:
            raise PychunkError(f"a span has no label; if {spare[0]!r} holds it, rename that to 'label'")
        count(f"span(s) with no label read as {BARE_LABEL}")
        label = BARE_LABEL
    if isinstance(label, list):
        count("further label(s) of the same span left out", len(label[1:]))
        label = label[0] if label else None
    return start, end, label, entry.get("text"), entry.get("target")


def _field(entry: Mapping[str, Any], names: Sequence[str]) -> Any:
    return next((entry[name] for name in names if entry.get(name) is not None), None)


def _has_number(value: object) -> bool:
    items = value if isinstance(value, list | tuple) else [value]
    return any(type(item) is int or (isinstance(item, str) and item.isdecimal()) for item in items)


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text if text[:2] not in ("[[", "[{") else None
