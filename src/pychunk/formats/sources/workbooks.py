"""Excel and OpenDocument workbooks, through python-calamine. A sheet is handed on as CSV."""

import csv
import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

from pychunk.support.errors import PychunkError, importing_extra, note

_SIGNS_IN_ZIP = (b"xl/workbook", b"xl/worksheets/", b"xl/_rels/", b"xl/theme/", b"opendocument.spreadsheet")
_ROWS_AT_ONCE = 4096


def is_workbook(opening: bytes) -> bool:
    if opening.startswith(b"PK\x03\x04"):
        return any(sign in opening for sign in _SIGNS_IN_ZIP)
    return opening.startswith(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")


def sheet_as_csv(data: bytes, name: str, sheet: str | None) -> Iterator[bytes]:
    with importing_extra("excel"):
        import python_calamine as calamine
    try:
        rows = iter(_chosen_sheet(calamine.load_workbook(io.BytesIO(data)), name, sheet).to_python())
    except calamine.PasswordError:
        raise PychunkError(f"{name}: the workbook has a password; save a copy without one") from None
    except calamine.CalamineError as error:
        raise PychunkError(
            f"{name}: this is no workbook, or a damaged one ({error}); save it again"
        ) from None
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        stream = io.StringIO()
        csv.writer(stream).writerows(map(_as_shown, row) for row in batch)
        yield stream.getvalue().encode(errors="replace")


def _chosen_sheet(book: Any, name: str, sheet: str | None) -> Any:
    """By default the first that is neither hidden nor empty."""
    names: list[str] = book.sheet_names
    listed = ", ".join(map(repr, names))
    if sheet is not None:
        found = [own for own in names if own == sheet] or [
            n for n in names if n.casefold() == sheet.casefold()
        ]
        if not found:
            raise PychunkError(f"{name}: there is no sheet {sheet!r}; choose --sheet from {listed}")
        return book.get_sheet_by_name(found[0])
    for about in sorted(book.sheets_metadata, key=lambda about: not str(about.visible).endswith(".Visible")):
        if (chosen := book.get_sheet_by_name(about.name)).height:
            if len(names) > 1:
                note(f"{name}: the sheet {about.name!r} is read; --sheet chooses from {listed}")
            return chosen
    raise PychunkError(f"{name}: every sheet is empty; give a workbook with rows")


def _as_shown(value: object) -> object:
    """A workbook keeps every number as a float."""
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e16 else value
