"""The groups that the values of a column make: one for each value, or for dates one for each month."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable
from datetime import date
from typing import Any

import numpy as np

from pychunk.corpus import Ids
from pychunk.support import PychunkError, note

MAX_GROUPS = 1000

_DATE = re.compile(r"(\d{4}|\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d?)(?:,?[T ]\d.*)?")


class Groups:
    def __init__(self, values: Iterable[Any], column: str) -> None:
        sizes = Counter[Hashable]()
        for value in values:
            sizes[_day_or_value(value)] += 1
            if len(sizes) > 100 * MAX_GROUPS:  # more than the days of any collection
                break
        name_of = _months([value for value in sizes if value not in (None, "")], column)
        named = Counter[Hashable]()
        for value, size in sizes.items():
            named[name_of.get(value, value)] += size
        if len(named) > MAX_GROUPS:
            raise PychunkError(f"{column} has over {MAX_GROUPS:,} values; group by a column with a few")
        self.largest_first = sorted(named.items(), key=lambda own: (-own[1], *_in_natural_order(str(own[0]))))
        numbers = {name: number for number, (name, _) in enumerate(self.largest_first)}
        self._number_of = {value: numbers[name_of.get(value, value)] for value in sizes}

    def numbers(self, values: list[Any]) -> Ids:
        """Places in `largest_first`."""
        return np.array([self._number_of[_day_or_value(value)] for value in values], np.int32)


def _day_or_value(value: Any) -> Hashable:
    if value is None or type(value).__name__ in ("NAType", "NaTType") or not np.all(value == value):
        return None
    text = str(value) if isinstance(value, date | np.datetime64) else value
    if isinstance(text, str) and (match := _DATE.fullmatch(text)):
        return text[: match.end(4)]
    return value if isinstance(value, Hashable) else str(value)


def _months(values: list[Any], column: str) -> dict[Hashable, str]:
    """Nothing unless every value is a date, with a year of four digits first or last."""
    matches = [_DATE.fullmatch(value) if isinstance(value, str) else None for value in values]
    parts = [(int(match[1]), int(match[3]), int(match[4])) for match in matches if match]
    fitting = [
        (year, month)
        for year, month, day in ((0, 1, 2), (2, 1, 0), (2, 0, 1))
        if all(own[year] > 999 and 1 <= own[month] <= 12 and 1 <= own[day] <= 31 for own in parts)
    ]
    if not parts or len(parts) < len(values) or not fitting:
        return {}
    # Where the day and the month could be either way round, dates lie close together in the right one.
    year, month = min(fitting, key=lambda way: len({(own[way[0]], own[way[1]]) for own in parts}))
    if len(fitting) > 1:
        note(f"the dates in {column} are taken to have the {'day' if month else 'month'} first")
    return {value: f"{own[year]}-{own[month]:02}" for value, own in zip(values, parts, strict=True)}


def _in_natural_order(name: str) -> tuple[float, str]:
    return (float(name) if name.removeprefix("-").replace(".", "", 1).isdecimal() else np.inf), name
