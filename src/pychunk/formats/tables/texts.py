"""Texts in a table: finding its separator and its header, and reading its rows."""

from collections.abc import Collection, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from pychunk.formats.catalogue import Sign
from pychunk.formats.sources.source import Source
from pychunk.formats.tables import structure
from pychunk.formats.tables.cells import NO_SEPARATOR, Dialect, Row, dialect_of, split_rows
from pychunk.formats.tables.rows import BATCH_CELLS, BATCH_ROWS, Texts, batches, count_rows, joined, no_rows
from pychunk.formats.tables.structure import Shape
from pychunk.formats.tables.text_columns import (
    LEAST_SCORE,
    choose_column,
    is_sentence,
    matching_name,
    name_weight,
    no_such_column,
    text_score,
)
from pychunk.support import excerpt

_DELIMITERS = ("\t", ",", ";", "|")
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 500, 1 << 18
_MAX_TITLE_ROWS = 30


class Header(NamedTuple):
    dialect: Dialect
    line: int
    cells: list[str]  # all empty if the table has no headings, and then the line is that of its first row
    titles: int  # rows above it that are not empty
    rows: list[list[str]]  # the first below it

    @property
    def regular_rows(self) -> list[list[str]]:
        return [row for row in self.rows if len(row) >= len(self.cells) and not any(row[len(self.cells) :])]

    def columns(self, names: Sequence[str], skipped: int = 0) -> dict[str, Sequence[str]]:
        rows = self.rows[skipped:]
        return {name: [row[at] if at < len(row) else "" for row in rows] for at, name in enumerate(names)}


def sign(source: Source, known: Collection[str]) -> Sign:
    sample = [f"{line}\n" for line in source.head[:_SAMPLE_LINES]]
    if source.is_binary or (header := _by_structure(sample, _delimiters(source))) is None:
        return Sign.RULED_OUT
    rows, names = header.regular_rows, header.cells
    if len(names) < 2 or not any(names) or len(rows) < max(2, 0.9 * len(header.rows)):
        return Sign.POSSIBLE
    if max(text_score(name, cells) for name, cells in header.columns(_distinct(names)).items()) < LEAST_SCORE:
        return Sign.POSSIBLE
    # Prose has a space after each comma, and its tabs indent. Nor does a line of it name the next ones.
    is_spaced = any(row[at][:1] == " " for row in (names, rows[0]) for at in range(1, len(names)))
    shape, is_named = (
        Shape.of(rows, len(names)),
        any(name_weight(name) >= 2 and len(name) < 30 for name in names),
    )
    has_headings = all(names[1:]) and not any(map(is_sentence, names)) and header.titles < len(rows)
    return Sign.PROVEN if has_headings and not is_spaced and (shape.values or is_named) else Sign.POSSIBLE


def read(source: Source, columns: Sequence[str]) -> Iterator[Texts]:
    names, keys, rows = read_table(source, columns)
    places, is_empty = [names.index(key) for key in keys], True
    most_rows = min(BATCH_ROWS, BATCH_CELLS // len(names) + 1)
    for batch in batches(rows, lambda row: len(row[places[0]]), most_rows):
        fields, is_empty = dict(zip(names, zip(*batch, strict=True), strict=True)), False
        own = [fields.pop(key) for key in keys]
        if not columns:
            count_rows(source, keys, len(batch))
        yield Texts(
            tuple(map(joined, zip(*own, strict=True))) if own[1:] else own[0], {**fields}, " + ".join(keys)
        )
    if is_empty:
        yield no_rows(source, [name for name in names if name not in keys])


def read_table(source: Source, columns: Sequence[str]) -> tuple[list[str], list[str], Iterator[list[str]]]:
    """The names of the columns, no two alike; those of the texts; and rows with a cell for every name."""
    if source.is_blank():
        raise source.error(
            1, "the file is empty" + (f", so it has no column {columns[0]!r}" if columns else "")
        )
    lines, sample, size = source.exact_lines(repairs=True), list[str](), 0
    for line in lines:
        sample.append(line)
        size += len(line)
        if len(sample) >= _SAMPLE_LINES or (size > _SAMPLE_CHARACTERS and len(sample) > _MAX_TITLE_ROWS):
            break
    header = _header(sample, _delimiters(source), columns[0]) if columns else None
    if (header := header or _by_structure(sample, _delimiters(source))) is None:
        raise source.error(1, "the table has only empty rows")
    further = structure.further_headings(header.cells, header.rows) if any(header.cells) else 0
    cells = _with_lower_headings(
        header.cells, header.rows[:further], header.rows[further:], source.is_workbook
    )
    names = _distinct(cells)
    keys = [matching_name(column, names) or "" for column in columns]
    if not all(keys):
        raise no_such_column(source, columns[keys.index("")], names)
    if not keys:
        keys = names if len(names) == 1 else [choose_column(source, header.columns(names, further))]
    source.count("title line(s) skipped", header.titles)
    source.count("further row(s) of headings skipped", further)
    rest = islice(chain(sample, lines), header.line - 1, None)
    rows = _fitted(rest, header, Shape.of(header.rows[further:], len(names)), further, source)
    return names, list(dict.fromkeys(keys)), rows


def _delimiters(source: Source) -> Sequence[str]:
    return (",",) if source.is_workbook else _DELIMITERS


def _filled_rows(sample: Sequence[str], dialect: Dialect) -> list[Row]:
    rows = split_rows(sample, dialect)
    return [(line, row) for line, row in rows if any(row) and not (line == 1 and row[0].startswith("sep="))]


def _by_structure(sample: Sequence[str], delimiters: Sequence[str]) -> Header | None:
    """Under the separator that gives the most even rows. One that fails to part the headings is only text."""
    found = []
    for delimiter in delimiters:
        if any(delimiter in line for line in sample):
            dialect = dialect_of(sample, delimiter)
            rows = _filled_rows(sample, dialect)
            width, share = structure.usual_width(rows)
            if width > 1 and share > 0.5:
                header = _opening(rows, width, dialect)
                # The commas of sentences have a space after them.
                is_spaced = all(row[1][:1] == " " for row in header.rows if row[1:] and row[1])
                is_prose = is_spaced and (header.titles or not any(header.cells))
                is_prose = is_prose and not Shape.of(header.rows, width).values
                if len(header.cells) > 1 and not is_prose:
                    found.append((any(header.cells), round(share, 1), not is_spaced, width, header))
    if found:
        return max(found, key=lambda own: own[:4])[4]
    dialect = dialect_of(sample, NO_SEPARATOR)
    rows = _filled_rows(sample, dialect)
    return _opening(rows, 1, dialect) if rows else None


def _opening(rows: list[Row], width: int, dialect: Dialect) -> Header:
    at, has_headings = structure.first_of_table(rows, width)
    below = [cells for _, cells in rows[at + 1 if has_headings else at :]]
    return Header(dialect, rows[at][0], rows[at][1] if has_headings else [""] * width, at, below)


def _with_lower_headings(
    cells: list[str], lower: list[list[str]], rows: list[list[str]], drops_empty: bool
) -> list[str]:
    """A heading that is merged over several columns names only the first."""
    cells = [cell or (lower[0][at] if lower and at < len(lower[0]) else "") for at, cell in enumerate(cells)]
    used = max(at + 1 for row in (["-"], cells, *rows) for at, cell in enumerate(row) if cell)
    return cells[:used] if drops_empty or len(cells) > used + 1 else cells


def _header(sample: Sequence[str], delimiters: Sequence[str], column: str) -> Header | None:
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


def _header_with(sample: Sequence[str], delimiter: str, column: str) -> Header | None:
    dialect = dialect_of(sample, delimiter)
    if any(line.startswith(f"'{column}'") or f"{delimiter}'{column}'" in line for line in sample[:1]):
        dialect = Dialect(delimiter, "'")
    rows = _filled_rows(sample, dialect)
    widest_above = 0
    for titles, (line, cells) in enumerate(rows[:_MAX_TITLE_ROWS]):
        filled, below = sum(map(bool, cells)), [row for _, row in rows[titles + 1 :]]
        # Under rows of its own width, a row that happens to hold the name is data.
        is_header = widest_above < filled or (below and titles <= 3 and widest_above <= max(filled, 2))
        if is_header and matching_name(column, _distinct(cells)) is not None:
            return Header(dialect, line, cells, titles, below)
        widest_above = max(widest_above, filled)
    return None


def _distinct(cells: Sequence[str]) -> list[str]:
    """An empty or repeated name gets the number of its column."""
    names: dict[str, None] = {}
    given = set(cells)
    for number, cell in enumerate(cells, 1):
        name = cell
        while not name or name in names or (name != cell and name in given):
            name = f"{name or 'col'}{number}"
        names[name] = None
    return list(names)


def _fitted(
    lines: Iterator[str], header: Header, shape: Shape, further: int, source: Source
) -> Iterator[list[str]]:
    """The rows of data. A stray quotation mark is text, as long as the rows after it stay even."""
    width, delimiter, strays = shape.width, header.dialect.delimiter, list[int]()

    def swallows_rows(row: list[str]) -> bool:
        inner = [line.split(delimiter) for line in delimiter.join(row).splitlines() if line]
        is_each_a_row = len(inner) > 1 and all(map(shape.is_shown_by, inner))
        return is_each_a_row and len(header.rows) > 1 and (delimiter == "\t" or len(inner) > 2)

    def fits(row: list[str]) -> bool:
        return len(row) == len(header.cells) or not row or (len(row) > width and not any(row[width:]))

    rows = split_rows(lines, header.dialect, header.line, fits, swallows_rows, strays.append)
    if any(header.cells):
        next(rows)
        list(islice((row for _, row in rows if any(row)), further))
    for line, row in rows:
        if strays and strays[0] < line and any(row):
            if width > 1 and shape.is_broken_by(row):
                raise source.error(
                    strays[0], "a quotation mark opens here and never closes; close it or remove it"
                )
            source.count("stray quotation mark(s) read as text")
            del strays[0]
        if len(row) == width:
            if row == header.cells and width > 1:
                source.count("row(s) that repeat the header kept as data")
            yield row
            continue
        if beyond := sum(map(bool, map(str.strip, row[width:]))):
            if not source.is_workbook:
                raise source.error(
                    line,
                    f"expected {width} fields ({', '.join(header.cells[:20])}) but found {len(row)} in "
                    f"{excerpt(' | '.join(row))}; mend the row, and quote any value that holds the separator",
                )
            source.count("cell(s) beyond the table's columns skipped", beyond)
        if any(map(str.strip, row[:width])):
            yield row[:width] + [""] * (width - len(row))
        else:
            source.count("empty row(s) skipped")
