"""Inputs that hold many raw texts: a text per line, or a column of them in a table or in records."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

from pychunk.formats.corpora.headings import plain
from pychunk.formats.exports import fields, jsonl, parquet
from pychunk.formats.output.jsonl_output import ABSENT
from pychunk.formats.sources.source import Source
from pychunk.formats.tables.texts import first_rows, matching_name, no_such_column, read_table
from pychunk.support import excerpt, note

T = TypeVar("T")

_BATCH_TEXTS, _BATCH_CHARACTERS = 1 << 13, 1 << 18
_SAMPLE_RECORDS = 1000


class Documents(NamedTuple):
    """A batch of texts, and the other fields of their rows."""

    texts: tuple[str, ...]
    fields: dict[str, Sequence[Any]]  # a value for each text, or ABSENT


def lines_of(source: Source) -> Iterator[Documents]:
    lines = (line for _, line in source.lines(repairs=True))
    return (Documents(tuple(batch), {}) for batch in _batches(lines, str))


def column_of(source: Source, column: str, format: str | None) -> Iterator[Documents]:
    """A table with no rows gives one batch, which has the names of its fields."""
    if source.is_parquet or format == "parquet":
        return _in_records(source, column, parquet.rows_of(source), parquet.names_of(source))
    is_json = format is None and not source.is_workbook and jsonl.recognises(source.head)
    if is_json or format in ("json", "jsonl"):
        return _in_records(source, column, jsonl.rows_of(source, column), [])
    if format not in (None, "csv", "tsv"):
        raise source.error(1, f"{format} has no columns of text; leave out --text-column or --from")
    return _in_table(source, column, format)


def evident_text_column(source: Source, format: str) -> str | None:
    """The column of a table, or of records with no annotation, whose cells are sentences."""
    rows: Sequence[dict[str, Any]]
    if format == "parquet":
        rows = [row for _, row in islice(parquet.rows_of(source, names_tags=True), 20)]
    elif format in ("json", "jsonl"):
        rows = jsonl.first_objects(source.head)
    else:
        rows = first_rows(source)
    if not rows or fields.are_annotated(rows):
        return None
    spaces: dict[str, int] = {}
    for key, value in (field for row in rows for field in row.items()):
        if isinstance(value, str):
            spaces[key] = spaces.get(key, 0) + value.count(" ")
    named = [key for name in fields.TEXT_FIELDS for key in spaces if plain(key) == name]
    least = 0 if source.is_workbook else 2 * len(rows)
    return next(iter(named or (key for key in spaces if spaces[key] == max(spaces.values()) >= least)), None)


def _in_table(source: Source, column: str, format: str | None) -> Iterator[Documents]:
    names, rows = read_table(source, column, format)
    key, is_empty = str(matching_name(column, names)), True
    for batch in _batches(rows, itemgetter(names.index(key))):
        columns, is_empty = dict(zip(names, zip(*batch, strict=True), strict=True)), False
        yield Documents(columns.pop(key), {**columns})
    if is_empty:
        yield _no_rows(source, [name for name in names if name != key])


def _in_records(
    source: Source, column: str, rows: Iterator[tuple[int, dict[str, Any]]], declared: list[str]
) -> Iterator[Documents]:
    first = list(islice(rows, _SAMPLE_RECORDS))
    names = declared or list(dict.fromkeys(name for _, row in first for name in row))
    key = matching_name(column, names)
    if key is None and names:
        raise no_such_column(source, column, names)
    if not first:
        yield _no_rows(source, [name for name in names if name != key])
        return
    values = [(line, row[key]) for line, row in first if key in row and not _is_missing(row[key])]
    if values and not any(isinstance(value, str | bytes) for _, value in values):
        line, value = values[0]
        raise source.error(line, f"{key} holds {excerpt(str(value))}, not text; choose another --text-column")
    pairs = ((_as_text(row.pop(str(key), None), source), row) for part in (first, rows) for _, row in part)
    for batch in _batches(pairs, itemgetter(0)):
        texts, others = zip(*batch, strict=True)
        present = dict.fromkeys(name for row in others for name in row)
        yield Documents(texts, {name: [row.get(name, ABSENT) for row in others] for name in present})


def _as_text(value: object, source: Source) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    is_missing = _is_missing(value)
    source.count("row(s) with no text" if is_missing else "value(s) that are no string read as they print")
    return "" if is_missing else str(value)


def _is_missing(value: object) -> bool:
    return value is None or value != value


def _no_rows(source: Source, names: list[str]) -> Documents:
    note(f"{source.name}: there are no rows")
    return Documents((), dict.fromkeys(names, ()))


def _batches(rows: Iterable[T], text_of: Callable[[T], str]) -> Iterator[list[T]]:
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += len(text_of(row))
        if size >= _BATCH_CHARACTERS or len(batch) == _BATCH_TEXTS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
