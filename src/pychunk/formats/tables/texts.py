"""A column of texts in a table: finding its separator and its header, and reading its rows."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from pychunk.formats.sources.source import Source
from pychunk.formats.tables.cells import NO_SEPARATOR, Dialect, Row, dialect_of, split_rows
from pychunk.support import PychunkError, excerpt

_DELIMITERS = ("\t", ",", ";", "|")
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 500, 1 << 18
_MAX_TITLE_ROWS = 10
_LONGEST_HEADING = 40


class Header(NamedTuple):
    dialect: Dialect
    line: int
    cells: list[str]
    titles: int  # rows above it that are not empty
    rows: list[list[str]]  # the first below it

    @property
    def regular_rows(self) -> list[list[str]]:
        return [row for row in self.rows if len(row) == len(self.cells)]


def read_table(source: Source, column: str, format: str | None) -> tuple[list[str], Iterator[list[str]]]:
    """The names of the columns, no two alike, and the rows, each with a cell for every name."""
    if source.is_blank():
        raise source.error(1, f"the file is empty, so it has no column {column!r}")
    lines, sample, size = source.exact_lines(repairs=True), list[str](), 0
    for line in lines:
        sample.append(line)
        size += len(line)
        if len(sample) >= _SAMPLE_LINES or (size > _SAMPLE_CHARACTERS and len(sample) > 2 * _MAX_TITLE_ROWS):
            break
    delimiters = (",",) if source.is_workbook else ("\t",) if format == "tsv" else _DELIMITERS
    if (header := _header(sample, delimiters, column)) is None:
        first = _header(sample, delimiters, None)
        raise no_such_column(source, column, first.cells if first else [])
    source.count("title line(s) skipped", header.titles)
    width = len(header.cells)
    rows = split_rows(
        islice(chain(sample, lines), header.line - 1, None),
        header.dialect,
        header.line,
        lambda row: len(row) == width or not row,
    )
    cells = next(rows)[1]
    return _distinct(cells), _fitted(rows, cells, source)


def first_rows(source: Source) -> list[dict[str, str]]:
    """Those of the source's head, if it is evidently a table with a header."""
    delimiters = (",",) if source.is_workbook else _DELIMITERS[:-1]
    header = _header([f"{line}\n" for line in source.head[:_SAMPLE_LINES]], delimiters, None)
    if header is None:
        return []
    rows = header.regular_rows
    is_evident = len(rows) > max(1, 0.9 * len(header.rows)) and _are_headings(header.cells)
    return [dict(zip(header.cells, row, strict=True)) for row in rows if is_evident or source.is_workbook]


def matching_name(column: str, names: Sequence[str]) -> str | None:
    """Letter case and outer spaces do not matter, unless the name is there as it was given."""
    wanted = column.strip().casefold()
    return column if column in names else next((n for n in names if n.strip().casefold() == wanted), None)


def no_such_column(source: Source, column: str, names: Sequence[str]) -> PychunkError:
    listed = ", ".join(map(excerpt, names[:20]))
    return source.error(1, f"there is no column {column!r}; choose --text-column from {listed}")


def _header(sample: Sequence[str], delimiters: Sequence[str], column: str | None) -> Header | None:
    """The highest row that names the column, under the separator that gives the most regular table."""
    found = [header for delimiter in delimiters if (header := _header_with(sample, delimiter, column))]
    best = min(
        found,
        key=lambda h: (h.line, len(h.cells) == 1, 2 * len(h.regular_rows) < len(h.rows), -len(h.cells)),
        default=None,
    )
    if best is None or len(best.cells) > 1:
        return best
    # With no other column, a separator can only be text.
    is_quoted_otherwise = sample[best.line - 1].startswith("'") and best.dialect.quotechar == "'"
    alone = Dialect(NO_SEPARATOR, "'") if is_quoted_otherwise else dialect_of(sample, NO_SEPARATOR)
    return best._replace(dialect=alone)


def _header_with(sample: Sequence[str], delimiter: str, column: str | None) -> Header | None:
    dialect = dialect_of(sample, delimiter)
    if column and any(
        line.startswith(f"'{column}'") or f"{delimiter}'{column}'" in line for line in sample[:1]
    ):
        dialect = Dialect(delimiter, "'")
    rows = [
        (line, row)
        for line, row in split_rows(sample, dialect)
        if any(row) and not (line == 1 and row[0].startswith("sep="))
    ]
    widest_above = 0
    for titles, (line, cells) in enumerate(rows[: _MAX_TITLE_ROWS if column else 1]):
        filled, below = sum(map(bool, cells)), [row for _, row in rows[titles + 1 :]]
        # Under rows of its own width, a row that happens to hold the name is data.
        is_header = widest_above < filled or (below and titles <= 3 and widest_above <= max(filled, 2))
        if is_header and (column is None or matching_name(column, _distinct(cells)) is not None):
            return Header(dialect, line, cells, titles, below)
        widest_above = max(widest_above, filled)
    return None


def _distinct(cells: Sequence[str]) -> list[str]:
    """An empty or repeated name gets the number of its column."""
    names: dict[str, None] = {}
    for number, cell in enumerate(cells, 1):
        name = cell
        while not name or name in names or (name != cell and name in cells):
            name = f"{name or 'col'}{number}"
        names[name] = None
    return list(names)


def _fitted(rows: Iterator[Row], header: list[str], source: Source) -> Iterator[list[str]]:
    width = len(header)
    for line, row in rows:
        if len(row) == width:
            if row == header and width > 1:
                source.count("row(s) that repeat the header kept as data")
            yield row
        elif any(map(str.strip, row[width:])):
            raise source.error(
                line,
                f"expected {width} fields ({', '.join(header)}) but found {len(row)} in "
                f"{excerpt(' | '.join(row))}; mend the row, and quote any value that holds the separator",
            )
        elif any(map(str.strip, row)):
            yield (row + [""] * width)[:width]


def _are_headings(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and all(
        len(cell) <= _LONGEST_HEADING and cell.count(" ") < 3 and cell[-1:] not in "!?."
        for cell in cells
        if cell
    )
