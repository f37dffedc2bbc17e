"""Excel and OpenDocument workbooks, through python-calamine. A sheet is handed on as CSV."""

import csv
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from pychunk.support.errors import PychunkError, importing_extra, note

_SIGNS_IN_ZIP = (b"xl/workbook", b"xl/worksheets/", b"xl/_rels/", b"xl/theme/", b"opendocument.spreadsheet")
_LAST_CELL = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]{1,3})([0-9]{1,7})"')
_SAMPLE_ROWS, _BYTES_AT_ONCE, _MOST_EMPTY_CELLS = 1000, 1 << 20, 1 << 20


def is_workbook(opening: bytes) -> bool:
    if opening.startswith(b"PK\x03\x04"):
        return any(sign in opening for sign in _SIGNS_IN_ZIP) and b"word/document" not in opening
    return opening.startswith(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")


def sheet_as_csv(data: bytes, name: str, sheet: str | None) -> Iterator[bytes]:
    if not data.startswith(b"PK") and "WordDocument".encode("utf-16-le") in data:
        raise PychunkError(f"{name}: this is a document of Word 2003 or earlier; save it as .docx")
    stream = io.StringIO()
    writer = csv.writer(stream)
    rows = map(_trimmed, (_sparse_rows if _is_mostly_empty(data) else _dense_rows)(data, name, sheet))
    first = list(islice(rows, _SAMPLE_ROWS))
    width = max(map(len, first), default=0)
    for row in chain(first, rows):
        writer.writerow(row and row + [""] * (width - len(row)))
        if stream.tell() > _BYTES_AT_ONCE:
            yield stream.getvalue().encode(errors="replace")
            stream.truncate(stream.seek(0))
    yield stream.getvalue().encode(errors="replace")


def _dense_rows(data: bytes, name: str, sheet: str | None) -> Iterable[Sequence[Any]]:
    with importing_extra("excel"):
        import python_calamine as calamine
    try:
        book = calamine.load_workbook(io.BytesIO(data))
        is_shown = {about.name: str(about.visible).endswith(".Visible") for about in book.sheets_metadata}
        chosen = _chosen_sheet(is_shown, book.get_sheet_by_name, lambda own: bool(own.height), name, sheet)
        rows: list[list[Any]] = chosen.to_python()
    except calamine.PasswordError:
        raise PychunkError(f"{name}: the workbook has a password; save a copy without one") from None
    except calamine.CalamineError as error:
        raise _damaged(name, error) from None
    # A label that is merged down a column holds for each of its rows. A text would be counted again.
    top, left = chosen.start or (0, 0)
    for (first, column), (last, _) in chosen.merged_cell_ranges or ():
        if top <= first < top + len(rows) and left <= column < left + len(rows[0]):
            value = rows[first - top][column - left]
            for row in rows[first - top : last - top + 1] if str(value).count(" ") < 3 else ():
                row[column - left] = value
    return rows


def _sparse_rows(data: bytes, name: str, sheet: str | None) -> Iterator[Sequence[Any]]:
    """calamine holds every cell of a sheet's rectangle, which one stray cell can make huge."""
    with importing_extra("excel"):
        import openpyxl
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        is_shown = {own.title: own.sheet_state == "visible" for own in book.worksheets}
        chosen = _chosen_sheet(is_shown, book.__getitem__, lambda own: own.max_row != 1, name, sheet)
        chosen.reset_dimensions()
        yield from chosen.iter_rows(values_only=True)
    except (KeyError, TypeError, SyntaxError, zipfile.BadZipFile, zlib.error) as error:
        raise _damaged(name, error) from None


def _is_mostly_empty(data: bytes) -> bool:
    with (
        suppress(zipfile.BadZipFile, zlib.error, ValueError, RuntimeError),
        zipfile.ZipFile(io.BytesIO(data)) as book,
    ):
        for entry in book.infolist():
            if entry.filename.startswith("xl/worksheets/") and (
                last := _LAST_CELL.search(book.open(entry).read(4096))
            ):
                columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last[1])))
                if columns * int(last[2]) > max(_MOST_EMPTY_CELLS, entry.file_size):
                    return True
    return False


def _damaged(name: str, error: Exception) -> PychunkError:
    return PychunkError(f"{name}: this is no workbook, or a damaged one ({error}); save it again")


def _chosen_sheet(
    is_shown: dict[str, bool],
    opened: Callable[[str], Any],
    has_rows: Callable[[Any], bool],
    name: str,
    sheet: str | None,
) -> Any:
    """By default the first that is neither hidden nor empty."""
    names = list(is_shown)
    listed = ", ".join(map(repr, names))
    if sheet is not None:
        found = [own for own in names if own == sheet] or [
            n for n in names if n.casefold() == sheet.casefold()
        ]
        if not found:
            raise PychunkError(f"{name}: there is no sheet {sheet!r}; choose --sheet from {listed}")
        return opened(found[0])
    for own in sorted(names, key=lambda own: not is_shown[own]):
        if has_rows(chosen := opened(own)):
            if len(names) > 1:
                note(f"{name}: the sheet {own!r} is read; --sheet chooses from {listed}")
            return chosen
    raise PychunkError(f"{name}: every sheet is empty; give a workbook with rows")


def _trimmed(row: Sequence[Any]) -> list[object]:
    end = len(row)
    while end and row[end - 1] in ("", None):
        end -= 1
    return list(map(_as_shown, row[:end]))


def _as_shown(value: object) -> object:
    """A workbook keeps every number as a float."""
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e16 else value
