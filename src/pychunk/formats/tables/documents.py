"""Inputs that hold many raw texts: a text per line, or a column of them in a table."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

from pychunk.formats.corpora.headings import plain
from pychunk.formats.exports import jsonl, parquet, records
from pychunk.formats.sources.source import Source
from pychunk.formats.tables import annotated
from pychunk.support import excerpt, note

#: A text, and the other fields of its row.
Document = tuple[str, dict[str, Any]]

_DELIMITERS = ("\t", ",", ";")
_LONGEST_HEADING = 40


def lines_of(source: Source) -> Iterator[Document]:
    return ((line, {}) for _, line in source.lines(repairs=True))


def column_of(source: Source, column: str, format: str | None) -> Iterator[Document]:
    """The column's name is matched whatever its case, unless it is there as it was given."""
    rows = _rows(source, column, format)
    first = list(islice(rows, 100))
    if not first:
        note(f"{source.name}: there are no rows")
        return
    names = list(dict.fromkeys(key for _, row in first for key in row))
    key = next((name for name in names if name == column), None) or _named(column, names)
    if key is None:
        raise source.error(1, f"there is no column {column!r}; choose --text-column from {_listed(names)}")
    for line, row in chain(first, rows):
        text = row.pop(key, None)
        if not isinstance(text, str):
            if text is not None and text == text:
                raise source.error(
                    line, f"{key} holds {excerpt(str(text))}, not text; choose another --text-column"
                )
            source.count("row(s) with no text")
            text = ""
        yield text, row


def evident_text_column(source: Source, format: str) -> str | None:
    """The column of a table, or of records with no annotation, whose cells are sentences."""
    if format == "parquet":
        rows = [row for _, row in islice(parquet.rows_of(source), 20)]
    elif format in ("json", "jsonl"):
        rows = [records.as_object(jsonl.first_record(source.head)) or {}]
    else:
        layouts = (
            layout
            for layout in _layouts(source.head, _DELIMITERS)
            if layout.share > 0.9 and len(layout.rows) > 1
        )
        layout = next((layout for layout in layouts if _is_header(layout.header or [])), None)
        rows = [dict(zip(layout.header or (), row, strict=True)) for row in layout.rows] if layout else []
    if not rows or any(map(records.is_annotated, rows)):
        return None
    spaces = {
        key: sum(str(row.get(key)).count(" ") for row in rows)
        for key, value in rows[0].items()
        if isinstance(value, str)
    }
    named = [key for key in spaces if plain(key) in records.TEXT_FIELDS]
    return next(iter(named), None) or next(
        (key for key in spaces if spaces[key] == max(spaces.values()) >= 2 * len(rows)), None
    )


def _rows(source: Source, column: str, format: str | None) -> Iterator[tuple[int, dict[str, Any]]]:
    if source.is_parquet or format == "parquet":
        return parquet.rows_of(source)
    if format in ("json", "jsonl") or (format is None and jsonl.recognises(source.head)):
        return records.as_objects(jsonl.records_of(source, repairs=True), source)
    if format not in (None, "csv", "tsv"):
        raise source.error(1, f"{format} has no columns of text; leave out --text-column or --from")
    layouts = list(_layouts(source.head, ("\t",) if format == "tsv" else (*_DELIMITERS, "|"), column))
    if source.is_blank():
        raise source.error(1, f"the file is empty, so it has no column {column!r}")
    if not layouts:
        widest = max(
            _layouts(source.head, _DELIMITERS), key=lambda layout: len(layout.header or ()), default=None
        )
        names = widest.header if widest and widest.header else source.head[:1]
        raise source.error(1, f"there is no column {column!r}; choose --text-column from {_listed(names)}")
    return _table_rows(source, max(layouts, key=lambda layout: len(layout.header or ())))


def _table_rows(source: Source, layout: annotated.Layout) -> Iterator[tuple[int, dict[str, Any]]]:
    header: list[str] = []
    for name in layout.header or ():
        header.append(name if name and name not in header else f"{name or 'col'}{len(header) + 1}")
    for line, row in annotated.rows_of(source, layout, repairs=True):
        if len(header) == 1 and row and len(row) > 1:
            row = [layout.delimiter.join(row)]  # with no other column, a separator can only be text
        if any(row) or len(row) == len(header):
            short = [""] * (len(header) - len(row))
            yield line, dict(zip(header, annotated.fitted(row + short, header, source, line), strict=True))


def _layouts(
    head: Sequence[str], delimiters: Sequence[str], column: str | None = None
) -> Iterator[annotated.Layout]:
    """With ``column``, those whose header names it, which may then have titles above it."""
    filled = [
        number for number, line in enumerate(head[:10], 1) if line.strip() and not line.startswith("sep=")
    ]
    for number in filled if column else filled[:1]:
        headers = {delimiter: annotated.cells_of(head[number - 1], delimiter) for delimiter in delimiters}
        found = [delimiter for delimiter, header in headers.items() if not column or _named(column, header)]
        yield from (annotated.sampled(head, delimiter, headers[delimiter], number) for delimiter in found)
        if found:
            return


def _named(column: str, names: Sequence[str]) -> str | None:
    return next((name for name in names if name.casefold() == column.strip().casefold()), None)


def _is_header(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and all(
        len(cell) <= _LONGEST_HEADING and cell.count(" ") < 3 and cell[-1:] not in "!?."
        for cell in cells
        if cell
    )


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(excerpt, names[:20]))
