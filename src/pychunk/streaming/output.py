"""Writing what a model finds, batch after batch, in any format of the chunk command."""

from collections.abc import Mapping, Sequence
from itertools import count, repeat
from typing import Any

import numpy as np

from pychunk.corpus import Corpus, Scheme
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
from pychunk.learners.task import Prediction
from pychunk.pipeline.batches import COLUMNS, END, START, TEXT, Found
from pychunk.support import note
from pychunk.support.errors import check_choice
from pychunk.text.scanning import Scanned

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

    def sentences(self, corpus: Corpus, prediction: Prediction, scheme: Scheme, first_row: int) -> bytes:
        """``corpus`` has the columns to show."""
        if self.format not in TABLES:
            return self._writer.render(
                corpus, prediction.spans, scheme, gold=corpus.gold, confidences=prediction.confidences
            )
        found = corpus.chunk_objects(prediction.require_spans(), prediction.confidences)
        table: dict[str, list[Any]] = {
            "row": [row for row, chunks in enumerate(found, first_row) for _ in chunks]
        }
        for name in COLUMNS[1:]:
            table[name] = [getattr(chunk, name) for chunks in found for chunk in chunks]
        return self.table(table, prediction.confidences is not None, {}, first_row, corpus.origin)

    def documents(
        self,
        texts: tuple[str, ...],
        fields: Fields,
        scanned: Scanned,
        tagged: Corpus,
        prediction: Prediction,
        scheme: Scheme,
        column: str | None,
        first_row: int,
    ) -> bytes:
        """A line for each text, however many sentences it has. CoNLL keeps its sentences."""
        if self.format != "jsonl" and fields:
            note(
                f"{self.format} has no place for the other columns; give --to csv or --to jsonl to keep them"
            )
        if self.format == "conll":
            return self.sentences(tagged, prediction, scheme, first_row)
        offsets = tagged.offsets[scanned.first_sentences]
        whole = Corpus({name: tagged.column(name) for name in tagged.columns}, offsets, raw=tagged.raw)
        if self.format != "jsonl":
            return self.sentences(whole, prediction, scheme, first_row)
        chunks = None
        if (spans := prediction.spans) is not None:
            found = Found.of(texts, scanned, prediction)
            found.rows[:, [START, END]] = np.stack(spans[:2], axis=1) - offsets[found.rows[:, [TEXT]]]
            chunks = found.chunks()
        fields = {**fields, column or "text": texts}
        names = ["row", *without_clashes(("row", "words", "pos", "chunks", *whole.columns[1:]), fields)]
        extras = [
            {name: value for name, value in zip(names, row, strict=True) if value is not ABSENT}
            for row in zip(count(first_row), *fields.values())
        ]
        return jsonl_output.write(whole, chunks, extras).encode(errors="replace")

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
