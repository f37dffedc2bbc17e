"""Cutting lines into cells. The csv module does that; here it is told which way the file quotes."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from pychunk.formats.sources.source import MAX_LINE_BYTES

Row = tuple[int, list[str]]  # its first line, and its cells

#: The separator of a table with one column. Sources replace every NUL, so no cell holds one.
NO_SEPARATOR = "\0"

_ESCAPE = re.compile(r"\\(.?)", re.DOTALL)


class Dialect(NamedTuple):
    """The arguments of csv.reader."""

    delimiter: str
    quotechar: str | None = '"'
    escapechar: str | None = None
    skipinitialspace: bool = False

    def others(self) -> list["Dialect"]:
        """With a space after each separator; with backslashes, as Spark writes; and with no quoting."""
        plain = Dialect(self.delimiter)
        changes = plain, plain._replace(skipinitialspace=True), plain._replace(escapechar="\\")
        return [other for other in (*changes, plain._replace(quotechar=None)) if other != self]

    def reader(self, lines: Iterable[str]) -> Iterator[list[str]]:
        return csv.reader(
            lines,
            strict=True,
            quoting=csv.QUOTE_MINIMAL if self.quotechar else csv.QUOTE_NONE,
            **self._asdict(),
        )


def split_rows(
    lines: Iterable[str],
    dialect: Dialect,
    first_line: int = 1,
    fits: Callable[[list[str]], bool] = lambda _: True,
    swallows_rows: Callable[[list[str]], bool] = lambda _: False,
    on_stray_quote: Callable[[int], object] = lambda _: None,
) -> Iterator[Row]:
    """The lines must have their ends. A blank line is a row of no cells.

    A row that the dialect cannot read, or that does not fit, is read in the first other dialect that makes it
    fit. So a stray quotation mark is text, and swallows no rows. ``swallows_rows`` judges a row of several
    lines, and ``on_stray_quote`` is told the line of a quotation mark that opens a cell and is not closed.
    """
    if dialect.delimiter == " ":
        return enumerate((re.findall(r"[^ \t\r\n]+", line) for line in lines), first_line)
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
    return _split(_Lines(lines), dialect, first_line, fits, swallows_rows, on_stray_quote)


def dialect_of(sample: Sequence[str], delimiter: str) -> Dialect:
    """The usual one, unless another reads more of the lines as rows of one width."""
    usual, text = Dialect(delimiter), "".join(sample)
    rivals = [usual, usual._replace(skipinitialspace=True)] if f'{delimiter} "' in text else [usual]
    escaped = set(_ESCAPE.findall(text))
    if escaped and escaped <= set('\\"\r\n' + delimiter):
        rivals.append(usual._replace(escapechar="\\"))
    if re.search(f"(?:^|[{delimiter}])'", text, re.MULTILINE):
        rivals.append(usual._replace(quotechar="'"))
    if delimiter == "\t" and '"' in text:
        rivals.append(usual._replace(quotechar=None))
    return min(rivals, key=lambda dialect: _misfits(sample, dialect)) if len(rivals) > 1 else usual


def _misfits(sample: Sequence[str], dialect: Dialect) -> int:
    reader, widths, errors = dialect.reader(sample), list[int](), 0
    while True:
        try:
            widths += (len(row) for row in reader if row)
            return errors + len(widths) - widths.count(max(set(widths), key=widths.count, default=0))
        except csv.Error as error:
            errors += "end of data" not in str(error)  # where the sample is cut


class _Lines:
    """Remembers the lines of the row in hand, so that it can be read again."""

    def __init__(self, lines: Iterable[str]) -> None:
        self.taken: list[str] = []
        self._rest, self._put_back = iter(lines), deque[str]()

    def __iter__(self) -> Iterator[str]:
        while (line := self._put_back.popleft() if self._put_back else next(self._rest, None)) is not None:
            self.taken.append(line)
            yield line

    def read_again(self, dialect: Dialect) -> list[str] | None:
        self._put_back.extendleft(reversed(self.taken))
        self.taken.clear()
        try:
            return next(dialect.reader(self))
        except csv.Error:
            return None


def _split(
    lines: _Lines,
    dialect: Dialect,
    line: int,
    fits: Callable[[list[str]], bool],
    swallows_rows: Callable[[list[str]], bool],
    on_stray_quote: Callable[[int], object],
) -> Iterator[Row]:
    taken = lines.taken
    while True:
        try:
            for row in dialect.reader(lines):
                if not fits(row) or (len(taken) > 1 and swallows_rows(row)):
                    break
                yield line, row
                line += len(taken)
                taken.clear()
            else:
                return
        except csv.Error:
            pass
        row = _in_any_dialect(
            lines, dialect, lambda row: fits(row) and not (taken[1:] and swallows_rows(row))
        )
        if len(taken) == 1 and any(cell[:1] == '"' and cell.count('"') % 2 for cell in row):
            on_stray_quote(line)
        yield line, row
        line += len(taken)
        taken.clear()


def _in_any_dialect(lines: _Lines, dialect: Dialect, fits: Callable[[list[str]], bool]) -> list[str]:
    first, others = lines.taken[0], dialect.others()
    for other in others:
        is_possible = not other.escapechar or '\\"' in "".join(lines.taken) or '\\"' in first
        if is_possible and (row := lines.read_again(other)) is not None and fits(row):
            return row
    row = lines.read_again(dialect)
    return (lines.read_again(Dialect(dialect.delimiter, None)) or []) if row is None else row
