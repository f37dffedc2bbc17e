"""Cutting the lines of a spreadsheet into cells, where quotation marks may be quoting or may be text."""

import re
from collections import deque
from collections.abc import Collection, Iterable, Iterator
from functools import cache

Row = tuple[int, list[str]]  # its first line, and its cells

_MAX_LINES_IN_ROW = 100_000
_UNCLOSED = re.compile(r'"(?:[^"]++|"")*+\Z')


def split_rows(
    lines: Iterable[tuple[int, str]], delimiter: str, token_cells: Collection[int] = ()
) -> Iterator[Row]:
    """A quoted cell may hold line breaks, unless it is one of the ``token_cells``.

    That way a token that is a stray quotation mark cannot swallow the rows after it.
    """
    remaining, put_back = iter(lines), deque[tuple[int, str]]()

    def take() -> tuple[int, str] | None:
        return put_back.popleft() if put_back else next(remaining, None)

    width = 0
    while first := take():
        cells, opened = _split(first[1], delimiter)
        if opened is not None and opened not in token_cells and (cells[opened] != '"' or len(cells) < width):
            taken, quotes = [first], first[1].count('"')
            while quotes % 2 and len(taken) < _MAX_LINES_IN_ROW and (following := take()):
                taken.append(following)
                quotes += following[1].count('"')
            joined, _ = _split("\n".join(line for _, line in taken), delimiter)
            if len(joined) > opened and "\n" in joined[opened] and len(joined) >= width and not quotes % 2:
                cells = joined
            else:
                put_back.extendleft(reversed(taken[1:]))
        width = width or (len(cells) if len(cells) > 1 else 0)
        yield first[0], cells


def _split(line: str, delimiter: str) -> tuple[list[str], int | None]:
    """The cells, and the first that opens a quotation which the line does not close."""
    if delimiter == " ":
        return re.findall(r"[^ \t]+", line) or [""], None
    if '"' not in line:
        return [cell.strip(" ") for cell in line.split(delimiter)], None
    cells, opened = [], None
    for match in _cell_pattern(delimiter).finditer(line + delimiter):
        if match[1] is not None:
            cells.append(match[1].replace('""', '"'))
            continue
        if opened is None and _UNCLOSED.match(line, match.start(2)):
            opened = len(cells)
        cells.append(match[2].rstrip(" "))
    return cells, opened


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    # Programs that write tabs seldom quote, so there `"` and `""` alone are words.
    content = r'(?!\t)(?:[^"]++|"")++' if delimiter == "\t" else r'(?:[^"]++|"")*+'
    return re.compile(rf' *+(?:"({content})" *|([^{delimiter}]*))[{delimiter}]')
