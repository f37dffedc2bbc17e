"""Where the headings and the data of a table are, by the shape of its rows."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from pychunk.formats.tables.cells import Row
from pychunk.formats.tables.text_columns import is_sentence, name_weight

Cells = Sequence[str]

_MOST_TITLE_ROWS, _MOST_FURTHER_HEADINGS = 30, 3
#: A number, a date or an identifier: it has a digit, and no word stands by itself but a unit or a zone.
_VALUE = re.compile(r"(?=.*\d)(?:\S*\d\S*|[^\W\d]{1,3}|\W)(?: (?:\S*\d\S*|[^\W\d]{1,3}|\W))*")
_NUMBER = re.compile(r"(?:[^\w\s]? ?\d.*|.*\d{3}.*)")
_NAME = re.compile(r"(?:[^\W\d][\w ()?/.,'-]*)?")


def is_value(cell: str) -> bool:
    return len(cell) <= 60 and _VALUE.fullmatch(cell.strip()) is not None


class Shape(NamedTuple):
    """What the rows of data have in common, beyond their width."""

    width: int
    values: list[int]  # the columns that hold numbers, dates or identifiers
    labels: dict[int, set[str]]  # those that hold one of a few short strings

    @staticmethod
    def of(rows: Sequence[Cells], width: int) -> "Shape":
        values, labels = [], {}
        for at, column in enumerate(zip(*(row[:width] for row in rows if len(row) >= width), strict=True)):
            if not (filled := list(filter(None, column))):
                continue
            if sum(map(is_value, filled)) >= 0.7 * len(filled):
                values.append(at)
            elif 2 * len(set(filled)) <= len(filled) and max(map(len, filled)) <= 30:
                labels[at] = set(filled)
        return Shape(width, values, labels)

    def is_broken_by(self, row: Cells) -> bool:
        if len(row) < self.width or any(row[self.width :]):
            return True
        return any(row[at] and not is_value(row[at]) for at in self.values)

    def is_shown_by(self, row: Cells) -> bool:
        """Whether something other than its width marks it as a row of data."""
        if self.is_broken_by(row):
            return False
        return any(row[at] for at in self.values) or any(row[at] in own for at, own in self.labels.items())


def usual_width(rows: Sequence[Row]) -> tuple[int, float]:
    """And the share of the rows that have it, from the first such row on. Titles come before that."""
    widths = [len(cells) for _, cells in rows]
    if not widths:
        return 0, 0.0
    # Later rows count for more, so that a small table outweighs the comments above it.
    votes = Counter[int]()
    for at, width in enumerate(widths):
        votes[width] += min(at + 1, _MOST_TITLE_ROWS) * min(width, 2)
    width = votes.most_common(1)[0][0]
    below = widths[min(widths.index(width), _MOST_TITLE_ROWS) :]
    return width, below.count(width) / len(below)


def first_of_table(rows: Sequence[Row], width: int) -> tuple[int, bool]:
    """Which of these rows, none of them empty, opens the table, and whether it holds headings."""
    last = [cells for _, cells in rows[len(rows) // 2 :]]
    used = max((len(cells) - [*map(bool, cells)][::-1].index(True) for cells in last), default=1)
    shape, used = Shape.of(last, min(width, used)), min(width, used)
    top = rows[:_MOST_TITLE_ROWS]
    for least in (0.7, 0.5):
        for at, (_, cells) in enumerate(top):
            # A data frame leaves its first heading empty.
            filled = sum(map(bool, cells[1:])) + 1
            if _is_row_of_data(cells, shape) and any(cells[column] for column in shape.values):
                if least == 0.5 or at == 0:
                    return at, False
                break
            if len(cells) >= used and filled >= least * used and not _is_title(top, at, width):
                return at, not _is_row_of_data(cells, shape)
    return 0, False


def further_headings(header: Cells, rows: Sequence[Cells]) -> int:
    """How many of the rows below the header are headings too."""
    data = rows[_MOST_FURTHER_HEADINGS:] or rows[-1:]
    columns = [at for at in Shape.of(data, len(header)).values if all(any(row[at : at + 1]) for row in data)]
    has_long_values = any(len(row[at].strip()) > 4 for row in data for at in columns)
    for count, row in enumerate(rows[: min(_MOST_FURTHER_HEADINGS, len(rows) - 1)]):
        cells = [row[at].strip() for at in columns if at < len(row)]
        are_all_names = all(_NAME.fullmatch(cell) and not is_sentence(cell) for cell in row)
        # A row of data may lack one of its numbers, or say N/A for all. It would not name each differently.
        is_wordy = len(set(filter(None, cells))) > 1 or (not any(cells) and are_all_names)
        are_names = len(cells) > 1 and is_wordy and all(_NAME.fullmatch(cell) for cell in cells)
        is_markup = len(row) > 1 and all(cell[:1] == "{" for cell in row)
        if not (is_markup or (are_names and (has_long_values or len(data) > 1))):
            return count
    return min(_MOST_FURTHER_HEADINGS, max(len(rows) - 1, 0))


def _is_number(cell: str) -> bool:
    """Unlike Q1, which may be a heading."""
    return is_value(cell) and _NUMBER.fullmatch(cell) is not None


def _is_row_of_data(cells: Cells, shape: Shape) -> bool:
    if len(cells) < shape.width:
        return False
    if any(name_weight(cell) >= 2 and len(cell.split()) < 3 for cell in cells):
        return False
    if values := [cells[at] for at in shape.values if cells[at]]:
        return all(map(_is_number, values)) and not _are_years(values)
    if any(cells[at] in own for at, own in shape.labels.items()):
        return True
    return any(map(is_sentence, cells)) and all(is_sentence(cell) or len(cell) < 12 for cell in cells)


def _are_years(cells: Cells) -> bool:
    return len(cells) > 1 and all(re.fullmatch(r"(19|20)\d\d", cell) for cell in cells)


def _is_title(rows: Sequence[Row], at: int, width: int) -> bool:
    """A comment, or a row that an empty one parts from the table."""
    (line, cells), below = rows[at], rows[at + 1 : at + 3]
    if not below:
        return False
    if re.match(r"#+\s|#.*:", cells[0]) and not any(map(_is_number, below[0][1])):
        return not any(map(is_sentence, below[0][1])) or below[0][1][0].startswith("#")
    is_apart = below[0][0] > line + 1 + "".join(cells).count("\n") and len(below) > 1
    next_is_close = len(below) > 1 and below[1][0] == below[0][0] + 1 + "".join(below[0][1]).count("\n")
    may_be_header = not any(map(_is_number, below[0][1])) and not any(map(is_sentence, below[0][1]))
    return is_apart and next_is_close and may_be_header and (width > 1 or len(below[0][1][0].split()) < 3)
