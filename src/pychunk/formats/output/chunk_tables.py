"""Chunks as the rows of a spreadsheet, and the counts of their phrases."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pychunk.formats.output.jsonl_output import json_text

Table = Mapping[str, Sequence[Any]]

#: The value of a field that a record lacks.
ABSENT: Any = object()

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_NUMBER = re.compile(r"[-+]?[0-9]+(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]+)?")


def escape_formula(value: object) -> str:
    """A cell that a spreadsheet shows as it is: one that would run as a formula gets an apostrophe first."""
    if value is None or value is ABSENT:
        return ""
    if not isinstance(value, str):
        value = json_text(value) if isinstance(value, list | dict) else str(value)
    return f"'{value}" if _FORMULA.match(value) and not _NUMBER.fullmatch(value) else value


def csv_lines(rows: Iterable[Sequence[object]], delimiter: str = ",") -> bytes:
    stream = io.StringIO()
    # The writer quotes a cell only for the line breaks that its own terminator has.
    csv.writer(stream, delimiter=delimiter, lineterminator="\0\r\n\0").writerows(rows)
    return stream.getvalue().replace("\0\r\n\0", "\n").encode(errors="replace")


def without_clashes(own: Iterable[str], others: Iterable[str]) -> list[str]:
    """The names of a user's fields, changed where ours would hide them."""
    taken, names = set(own), list(others)
    for index, name in enumerate(names):
        while names[index] in taken or (names[index] != name and names.count(names[index]) > 1):
            names[index] = f"input_{names[index]}"
    return names


class PhraseCounts:
    def __init__(self) -> None:
        self._counts: Counter[tuple[str, str]] = Counter()

    def add(self, table: Table) -> None:
        phrases = map(" ".join, map(str.split, map(str.casefold, table["text"])))
        self._counts.update(zip(table["label"], phrases, strict=True))

    def lines(self) -> bytes:
        """The commonest first, with tabs between count, label and phrase."""
        ranked = sorted(self._counts.items(), key=lambda entry: (-entry[1], entry[0][1], entry[0][0]))
        return csv_lines(
            ((count, escape_formula(label), escape_formula(phrase)) for (label, phrase), count in ranked),
            "\t",
        )
