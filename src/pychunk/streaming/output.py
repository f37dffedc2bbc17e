"""Writing what a model finds, batch after batch, in any format of the chunk command."""

from collections.abc import Mapping, Sequence
from itertools import count, repeat
from typing import Any

from pychunk.formats.output import jsonl_output
from pychunk.formats.output.chunk_tables import (
    ABSENT,
    PhraseCounts,
    Table,
    csv_lines,
    escape_formula,
    without_clashes,
)
from pychunk.formats.output.writing import WRITABLE, Writer
from pychunk.streaming.batch import Batch
from pychunk.support import PychunkError, note
from pychunk.support.errors import check_choice
from pychunk.text.chunked import COLUMNS

TABLES = ("csv", "counts")
OUTPUTS = (*WRITABLE, *TABLES)

Fields = Mapping[str, Sequence[Any]]


class Output:
    def __init__(self, format: str, coloured: bool = False, names_files: bool = False) -> None:
        """With ``names_files``, each row of a table says which file it came from."""
        check_choice("output format", format, OUTPUTS)
        self.format, self._names_files = format, names_files
        self._writer = Writer("jsonl" if format in TABLES else format, coloured)
        self._counts = PhraseCounts()
        self._fields: list[str] | None = None

    def write(self, batch: Batch) -> bytes:
        # CoNLL keeps its sentences. Any other format gives a text one line, however many it has.
        corpus, spans = batch.corpus if self.format == "conll" else batch.by_row(), batch.spans
        if self.format in TABLES:
            if spans is None:
                raise PychunkError("this model is a tagger and finds no chunks; ask for its tags instead")
            found = corpus.chunk_objects(spans, batch.confidences)
            table = {
                name: [getattr(chunk, name) for chunks in found for chunk in chunks] for name in COLUMNS[1:]
            }
            rows = {"row": [row for row, chunks in enumerate(found, batch.first_row) for _ in chunks]}
            return self.table(
                rows | table, batch.confidences is not None, batch.fields, batch.first_row, corpus.origin
            )
        if self.format == "jsonl" and batch.texts:
            fields = {**batch.fields, batch.text_field: batch.texts.texts}
            names = ["row", *without_clashes(("row", "words", "pos", "chunks", *corpus.columns[1:]), fields)]
            extras = [
                {name: value for name, value in zip(names, row, strict=True) if value is not ABSENT}
                for row in zip(count(batch.first_row), *fields.values())
            ]
            chunks = spans and corpus.chunk_objects(spans, batch.confidences)
            return jsonl_output.write(corpus, chunks, extras).encode(errors="replace")
        if batch.fields:
            note(
                f"{self.format} has no place for the other columns; give --to csv or --to jsonl to keep them"
            )
        return self._writer.render(
            corpus, spans, batch.scheme, gold=corpus.gold, confidences=batch.confidences
        )

    def table(self, table: Table, has_confidence: bool, fields: Fields, first_row: int, origin: str) -> bytes:
        if self.format == "counts":
            self._counts.add(table)
            return b""
        own = [name for name in table if has_confidence or name != "confidence"] + [
            "file"
        ] * self._names_files
        header = []
        if self._fields is None:
            self._fields = list(fields)
            header = [[*own, *map(escape_formula, without_clashes(own, fields))]]
        for name in fields.keys() - self._fields:
            note(f"{origin}: the field {name!r} came after the header and is left out; --to jsonl keeps it")
        others = [map(escape_formula, fields.get(name, repeat(None))) for name in self._fields]
        rows = table["row"][-1] + 1 - first_row if table["row"] else 0
        first = [escape_formula(origin)] * self._names_files
        cells = [(*first, *row) for _, *row in zip(range(rows), *others, strict=False)]
        columns = [
            map(escape_formula, table[name]) if name in ("label", "text") else table[name]
            for name in own
            if name != "file"
        ]
        return csv_lines(
            header + [chunk + cells[chunk[0] - first_row] for chunk in zip(*columns, strict=True)]
        )

    def finish(self) -> bytes:
        if self.format == "csv" and self._fields is None:
            return self.table(dict.fromkeys(COLUMNS, ()), False, {}, 0, "")
        return self._counts.lines()
