"""Chunks as the rows of a spreadsheet, and the counts of their phrases."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from pychunk._core import Strings, Vocabulary, concatenate
from pychunk.corpus import Ids
from pychunk.formats.output.chunk_columns import ChunkColumns
from pychunk.formats.output.jsonl_output import ABSENT, Fields, json_text
from pychunk.support import note


def cells(values: Sequence[object], delimiter: str = ",") -> Strings:
    """Quoted where they need it. One that a spreadsheet would run as a formula gets an apostrophe first."""
    are_text = set(map(type, values)) == {str}
    return Strings(tuple(values if are_text else map(cell_text, values))).as_cells(delimiter)  # type: ignore[arg-type]


def csv_lines(columns: Sequence[Strings | str], delimiter: str = ",") -> bytes:
    """From cells. A column that is a string has that in every row."""
    parts = [part for column in columns for part in (column, delimiter)]
    return concatenate(*parts[:-1], "\n").encoded()


def header_line(names: Iterable[str]) -> bytes:
    return csv_lines([cells([name]) for name in names])


def cell_text(value: object) -> str:
    if value is None or value is ABSENT:
        return ""
    return json_text(value) if isinstance(value, list | dict) else str(value)


def without_clashes(own: Iterable[str], others: Iterable[str]) -> list[str]:
    """The names of a user's fields, changed where ours would hide them."""
    taken, names = set(own), list(others)
    for index, name in enumerate(names):
        while names[index] in taken or (names[index] != name and names.count(names[index]) > 1):
            names[index] = f"input_{names[index]}"
    return names


class RowTable:
    """A CSV file in which our own columns are followed by the other fields of the input's rows."""

    def __init__(self, names_files: bool) -> None:
        self._names_files = names_files
        self._fields: list[str] | None = None

    def rows(
        self, own: dict[str, Strings | str], rows: Ids, origin: str, first_row: int, fields: Fields
    ) -> bytes:
        """``own`` holds cells, and ``rows`` says which row of the batch each line is about."""
        header = b""
        own = {"row": Strings.of_numbers(rows.astype(np.int64) + first_row), **own}
        if self._names_files:
            own["file"] = cells([origin])
        if self._fields is None:
            self._fields = list(fields)
            header = header_line([*own, *without_clashes(own, fields)])
        for name in fields.keys() - self._fields:
            note(f"{origin}: the field {name!r} came after the header and is left out; --to jsonl keeps it")
        others = (cells(fields[name]).take(rows) if name in fields else "" for name in self._fields)
        return header + csv_lines([*own.values(), *others])

    def finish(self, names: tuple[str, ...]) -> bytes:
        """A table has a header even if nothing was read."""
        return header_line([*names, "file"] if self._names_files else names) if self._fields is None else b""


class PhraseCounts:
    def __init__(self) -> None:
        self._phrases = Vocabulary()  # each after the number of its label and a space
        self._labels: dict[str, int] = {}
        self._counts = np.zeros(0, np.intp)

    def add(self, chunks: ChunkColumns) -> None:
        ids, labels = chunks.spans.labels
        numbers = Strings(tuple(f"{self._labels.setdefault(label, len(self._labels))} " for label in labels))
        found = self._phrases.number(concatenate(numbers.take(ids), chunks.texts()))
        if len(self._counts) < len(self._phrases):
            self._counts = np.pad(self._counts, (0, len(self._phrases)))
        np.add.at(self._counts, found, 1)

    def lines(self) -> bytes:
        """The commonest first, with tabs between count, label and phrase."""
        labels, totals = list(self._labels), Counter[tuple[str, str]]()
        for key, count in zip(self._phrases.values_from(0), self._counts.tolist(), strict=False):
            label, *words = key.casefold().split()
            totals[" ".join(words), labels[int(label)]] += count
        ranked = sorted(sorted(totals), key=totals.__getitem__, reverse=True)
        columns = [totals[key] for key in ranked], [key[1] for key in ranked], [key[0] for key in ranked]
        return csv_lines([cells(column, "\t") for column in columns], "\t")
