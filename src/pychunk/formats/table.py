"""Spreadsheets saved as CSV or TSV."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from pychunk.columns import Column
from pychunk.corpus import Corpus
from pychunk.display import excerpt
from pychunk.formats.conll import annotated
from pychunk.formats.options import ReadOptions
from pychunk.formats.roles import DOCUMENT, SENTENCE, guess_roles, holds_tags, is_header, roles_from_header
from pychunk.formats.source import Source

_DELIMITERS = ("\t", ",", ";", "|", " ")
_MAX_TITLE_LINES = 10
_SAMPLE_ROWS = 1000
_QUOTED = re.compile(r'"((?:[^"]|"")+)"')


class Layout(NamedTuple):
    delimiter: str
    header: list[str] | None
    skipped: int  # lines before the first row of tokens


def sniff(head: Sequence[str], insist: bool = False) -> Layout | None:
    """None if the lines are not a table. Plain tab-separated columns are left to the CoNLL reader."""
    for number, line in enumerate(head[:_MAX_TITLE_LINES], 1):
        for delimiter in _DELIMITERS:
            header = _split(line, delimiter)
            if is_header(header) and (
                delimiter != " " or _heads_columns(header, head[:number], head[number:])
            ):
                return Layout(delimiter, header, number)
    skipped = int(head[0].lower().startswith("sep="))
    lines = [line for line in head[skipped:200] if line.strip(" \t,;") and not line.startswith("#")]
    is_quoted = any(line.startswith('""""\t') for line in lines) or all(line[0] == '"' for line in lines[:5])
    for delimiter in _DELIMITERS[:-1]:
        # Between spaces, a comma is a word in a file of columns.
        rows = [
            _split(line, delimiter) if f" {delimiter} " not in line or insist else [line] for line in lines
        ]
        usual = [row for row in rows if len(row) == len(rows[0]) > 1]
        if 2 * len(usual) <= len(rows):
            continue
        has_tags = any(holds_tags(list(column)) for column in list(zip(*usual, strict=True))[1:])
        if insist or (has_tags and (delimiter != "\t" or (is_quoted and len(rows) > 1))):
            return Layout(delimiter, None, skipped)
    return None


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    layout = sniff(source.head, insist=True)
    if layout is None:
        raise source.error(1, "found neither a header with a word column nor delimited fields; check --from")
    names = list(options.columns or _column_names(source, layout))
    keys = [names.index(name) for name in (DOCUMENT, SENTENCE) if name in names] if SENTENCE in names else []
    batch = _Batch(names, source.name)
    header = [cell.lower() for cell in layout.header or ()]
    sentence = [""] * len(keys)
    for number, row in _rows(source, layout):
        is_header_again = layout.header is not None and is_header(row)
        if is_header_again and [cell.lower() for cell in row] != header:
            raise source.error(number, "this header differs from the first one; give the files separately")
        if is_header_again or not any(row) or row[0] == "-DOCSTART-":
            if is_header_again or not keys:
                batch.end_sentence()
            continue
        row = _checked(row, names, source, number)
        # An id may stand on every row of its sentence, or on the first alone.
        if (ids := [row[key] or old for key, old in zip(keys, sentence, strict=True)]) != sentence:
            batch.end_sentence()
            sentence = ids
        if batch.offsets[-1] == len(batch.rows) >= options.batch_tokens:
            yield batch.corpus()
            batch = _Batch(names, source.name)
        batch.rows.append(row)
        batch.lines.append(number)
    if batch.rows:
        yield batch.corpus()


class _Batch:
    def __init__(self, names: list[str], origin: str) -> None:
        self._names, self._origin = names, origin
        self.rows: list[list[str]] = []
        self.lines: list[int] = []
        self.offsets = [0]

    def end_sentence(self) -> None:
        if len(self.rows) > self.offsets[-1]:
            self.offsets.append(len(self.rows))

    def corpus(self) -> Corpus:
        self.end_sentence()
        columns = {
            name: Column.of([row[index] or "_" for row in self.rows])
            for index, name in enumerate(self._names)
            if name not in (SENTENCE, DOCUMENT)
        }
        first_rows = np.unique(columns.get("chunk", columns["word"]).ids, return_index=True)[1]
        return annotated(
            columns, np.array(self.offsets, np.int32), self._origin, np.array(self.lines)[first_rows]
        )


def _heads_columns(header: list[str], above: Sequence[str], below: Sequence[str]) -> bool:
    """Tells `word pos chunk` above three columns from a sentence that happens to hold such words."""
    rows = [line.split() for line in below[:20] if line.strip()]
    is_first = not any(line.strip() for line in above[:-1])
    return is_first and bool(rows) and all(len(row) == len(header) for row in rows)


def _column_names(source: Source, layout: Layout) -> list[str]:
    split_lines = (_split(line, layout.delimiter) for line in source.head[layout.skipped :])
    rows = list(islice(filter(any, split_lines), _SAMPLE_ROWS))
    if layout.header is None:
        rows = [row for row in rows if not row[0].startswith("#")] or rows
        return guess_roles(
            [_trimmed(row) for row in rows if len(_trimmed(row)) == len(_trimmed(rows[0]))], source.name
        )
    return roles_from_header(
        layout.header, [row for row in rows if len(row) >= len(layout.header)], source.name
    )


def _checked(row: list[str], names: list[str], source: Source, number: int) -> list[str]:
    if any(row[len(names) :]) or any(name != "_" for name in names[len(row) :]):
        raise source.error(
            number,
            f"expected {len(names)} fields ({', '.join(names)}) but found {len(row)} in "
            f"{excerpt(' | '.join(row))}; "
            "mend the row, and quote any value that holds the separator",
        )
    row = (row + [""] * len(names))[: len(names)]
    for name, cell in zip(names, row, strict=True):
        if not cell and name in ("word", "pos", "chunk"):
            raise source.error(number, f"the {name} cell is empty; fill it in or delete the row")
    return row


def _rows(source: Source, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    title = set(source.head[: layout.skipped - 1]) if layout.header else set()
    for number, line in islice(source.lines(), layout.skipped, None):
        is_comment = line.startswith("#") and layout.delimiter not in line
        if not is_comment and not (line in title and line.strip(" \t,;|")):
            yield number, _split(line, layout.delimiter)


def _split(line: str, delimiter: str) -> list[str]:
    """A token never holds a line break, so a stray quotation mark cannot swallow the rows after it."""
    if delimiter == " ":
        return re.findall(r"[^ \t]+", line) or [""]
    cells: Iterable[str] = line.split(delimiter)
    if '"' in line:
        try:
            if delimiter != "\t":
                reader = csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True)
                return [cell.strip(" ") for cell in next(reader)]
        except csv.Error:
            pass
        cells = [
            match[1].replace('""', '"') if (match := _QUOTED.fullmatch(cell)) else cell for cell in cells
        ]
    return [cell.strip(" ") for cell in cells]


def _trimmed(row: list[str]) -> list[str]:
    """Without the empty cells that spreadsheets leave at the end."""
    return row[: max(index for index, cell in enumerate(row) if cell) + 1]
