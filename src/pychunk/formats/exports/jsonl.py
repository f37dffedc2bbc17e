"""JSON: a record per line or an array of them, and the Python lists of spaCy's examples."""

import json
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from pychunk.corpus import Corpus
from pychunk.formats.catalogue import Sign
from pychunk.formats.corpora import evidence
from pychunk.formats.exports import records
from pychunk.formats.exports.fields import Record, are_annotated, as_object, has_tokens, text_of
from pychunk.formats.exports.list_cells import python_literal
from pychunk.formats.exports.spans import is_span
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import COMMENTS, Source

_OPENING = re.compile(
    r"""\s*(?:\w+\s*=\s*(?=\[))?(?:\[\s*)?
    (?:\{\s*["'][^"'\n]+["']\s*:                               # an object
      |[\[(]\s*(?:"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')\s*,\s*\{)  # a text and its annotations
    """,
    re.VERBOSE,
)
_LIST_OF_WORDS = re.compile(r'"(?:tokens|words)"\s*:\s*\[\s*"')
_ASSIGNMENT = re.compile(r"\A\s*\w+\s*=")
_BETWEEN_RECORDS = re.compile(r"[\s,]*")
_HALF_A_PAIR = re.compile(r"\\u[dD]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_SAMPLE_RECORDS = 100
_COMMENTS = ("#", "//")


def sign(source: Source, known: Collection[str]) -> Sign:
    if not recognises(source.head):
        return Sign.RULED_OUT
    if found := first_objects(source.head):
        return evidence.proven_or_likely(are_annotated(found))
    return evidence.proven_or_likely(is_cut_off(source.head) and _LIST_OF_WORDS.search("".join(source.head)))


def recognises(head: Sequence[str]) -> bool:
    opening = _without_comments(head[:50])
    return _OPENING.match(opening) is not None or opening.strip() == "[]"


def first_objects(head: Sequence[str]) -> list[Record]:
    """As many as the sample holds whole."""
    found: list[Record | None] = []
    with suppress(ValueError):
        for value in values_in_head(head):
            found += map(as_object, _unwrapped(value)[:_SAMPLE_RECORDS])
    return [record for record in found if record is not None]


def values_in_head(head: Sequence[str]) -> Iterator[Any]:
    """Raises a ValueError where the sample is cut."""
    return (
        value for _, value, _ in islice(_in_document(_without_comments(head), _ANNOTATION), _SAMPLE_RECORDS)
    )


def is_cut_off(head: Sequence[str]) -> bool:
    """Whether the first record may be too long for the sample."""
    return sum(map(len, head)) > 50_000


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    values = values_of(source, repairs=not options.needs_chunks)
    return records.read(source, ((line, own) for line, value in values for own in _unwrapped(value)), options)


def values_of(source: Source, repairs: bool, is_exact: bool = False) -> Iterator[tuple[int, Any]]:
    """Each with the line on which it starts. A value per line is streamed, and anything else read whole."""
    first = _without_comments(source.head).lstrip().partition("\n")[0].rstrip()
    is_line_each = first[-1:] == "}" or first[-2:] == "}]" or (first[:1] == "{" and is_cut_off([first]))

    def lines() -> Iterator[tuple[int, str]]:
        for number, line in source.lines(repairs):
            source.count(COMMENTS, line.startswith(_COMMENTS))
            yield number, "" if line.startswith(_COMMENTS) else line

    for number, text in lines() if is_line_each else [(1, "\n".join(line for _, line in lines()))]:
        try:
            for offset, record, repaired in _in_document(text, _EXACT if is_exact else _ANNOTATION):
                source.count("half surrogate pair(s) replaced by U+FFFD", repaired)
                yield number + offset, record
        except ValueError as error:
            line, reason = number + getattr(error, "lineno", 1) - 1, getattr(error, "msg", error)
            raise source.error(line, f"this is not valid JSON ({reason}); mend it") from None


def _without_comments(lines: Sequence[str]) -> str:
    return "\n".join(line for line in lines if not line.startswith(_COMMENTS))


def _in_document(text: str, decoder: json.JSONDecoder) -> Iterator[tuple[int, Any, int]]:
    """The records, each with the number of line ends before it and of characters replaced in it."""
    at = _skip(text, 0)
    # The records of an array are decoded one by one, so that each knows its line.
    is_array = text.startswith("[", at) and text.startswith(("{", "[", "]"), _skip(text, at + 1))
    at = counted = _skip(text, at + is_array)
    line, is_first = text.count("\n", 0, at), True
    while at < len(text):
        if is_array and text[at] == "]":
            at = _skip(text, at + 1)
            is_array = text.startswith("[", at)  # of arrays joined with cat
            at = _skip(text, at + is_array)
            continue
        line, counted = line + text.count("\n", counted, at), at
        try:
            record, at = decoder.raw_decode(text, at)
        except (ValueError, RecursionError) as error:
            record, at, is_array = (
                python_literal(_ASSIGNMENT.sub("", text).strip()) if is_first else None,
                len(text),
                False,
            )
            if record is None:
                raise (
                    ValueError("it is nested too deeply") if isinstance(error, RecursionError) else error
                ) from None
        repaired = 0
        if _HALF_A_PAIR.search(text, counted, at):
            spelled = json.dumps(record, ensure_ascii=False, default=str, skipkeys=True)
            spelled, repaired = _SURROGATE.subn("\ufffd", spelled)
            record = decoder.decode(spelled) if repaired else record
        yield line, record, repaired
        at, is_first = _skip(text, at), False
    if is_array:
        raise json.JSONDecodeError("the array is never closed", text, len(text))


def _skip(text: str, at: int) -> int:
    match = _BETWEEN_RECORDS.match(text, at)
    return match.end() if match else at


def _unwrapped(value: Any) -> list[Any]:
    """The records inside a list, inside an object that only wraps one, or in an object of whole columns."""
    record = as_object(value)
    if record is None:
        return list(value) if isinstance(value, list | tuple) else [value]
    if text_of(record) is not None or has_tokens(record):
        return [value]
    lists = {key: items for key, items in record.items() if isinstance(items, list) and items}
    for items in lists.values():
        inner = as_object(items[0]) or {}
        if not is_span(inner) and (text_of(inner) or has_tokens(inner)):
            return [item for item in items if item is not None]
    if len(lists) == len(record) and len(set(map(len, lists.values()))) == 1:
        rows = [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
        return rows if has_tokens(rows[0]) else [value]
    return [value]


def _whole_if_possible(text: str) -> float:
    """Data frames write 2 as 2.0."""
    number = float(text)
    return int(number) if number.is_integer() else number


_ANNOTATION = json.JSONDecoder(parse_float=_whole_if_possible, strict=False)
_EXACT = json.JSONDecoder(strict=False)
