"""Writing what a model finds, batch after batch, in any format of the chunk command."""

import numpy as np

from pychunk._core import Strings
from pychunk.formats.output import jsonl_output
from pychunk.formats.output.chunk_columns import ChunkColumns
from pychunk.formats.output.chunk_tables import PhraseCounts, cells, csv_lines, header_line, without_clashes
from pychunk.formats.output.writing import WRITABLE, Writer
from pychunk.streaming.batch import Batch
from pychunk.support import PychunkError, note
from pychunk.support.errors import check_choice
from pychunk.text.chunked import COLUMNS

TABLES = ("csv", "counts")
OUTPUTS = (*WRITABLE, *TABLES)


class Table:
    """A CSV file in which our own columns are followed by the other fields of the input's rows."""

    def __init__(self, names_files: bool) -> None:
        self._names_files = names_files
        self._fields: list[str] | None = None

    def rows(self, own: dict[str, Strings | str], rows: np.ndarray, batch: Batch) -> bytes:
        """``own`` holds cells, and ``rows`` says which row of the batch each line is about."""
        origin, header = batch.corpus.origin, b""
        own = {"row": Strings.of_numbers(rows.astype(np.int64) + batch.first_row), **own}
        if self._names_files:
            own["file"] = cells([origin])
        if self._fields is None:
            self._fields = list(batch.fields)
            header = header_line([*own, *without_clashes(own, batch.fields)])
        for name in batch.fields.keys() - self._fields:
            note(f"{origin}: the field {name!r} came after the header and is left out; --to jsonl keeps it")
        others = (
            cells(batch.fields[name]).take(rows) if name in batch.fields else "" for name in self._fields
        )
        return header + csv_lines([*own.values(), *others])

    def finish(self, names: tuple[str, ...]) -> bytes:
        """A table has a header even if nothing was read."""
        return header_line([*names, "file"] if self._names_files else names) if self._fields is None else b""


class Output:
    def __init__(self, format: str, coloured: bool = False, names_files: bool = False) -> None:
        """With ``names_files``, each row of a table says which file it came from."""
        check_choice("output format", format, OUTPUTS)
        self.format = format
        self._writer = Writer("jsonl" if format in TABLES else format, coloured)
        self._counts, self._table = PhraseCounts(), Table(names_files)

    def write(self, batch: Batch) -> bytes:
        # CoNLL keeps its sentences. Any other format gives a text one line, however many it has.
        corpus, spans = batch.corpus if self.format == "conll" else batch.by_row(), batch.spans
        if self.format in TABLES:
            if spans is None:
                raise PychunkError("this model is a tagger and finds no chunks; ask for its tags instead")
            return self._tabulate(ChunkColumns(corpus, spans, batch.confidences), batch)
        if self.format == "jsonl" and batch.texts:
            fields = {**batch.fields, batch.text_field: batch.texts.texts}
            names = without_clashes(("row", "words", "pos", "chunks", *corpus.columns[1:]), fields)
            rows = {"row": range(batch.first_row, batch.first_row + len(corpus))}
            return jsonl_output.write(
                corpus, spans, batch.confidences, {**rows, **dict(zip(names, fields.values(), strict=True))}
            )
        if batch.fields:
            note(
                f"{self.format} has no place for the other columns; give --to csv or --to jsonl to keep them"
            )
        return self._writer.render(
            corpus, spans, batch.scheme, gold=corpus.gold, confidences=batch.confidences
        )

    def finish(self) -> bytes:
        return self._table.finish(COLUMNS[:-1]) if self.format == "csv" else self._counts.lines()

    def _tabulate(self, chunks: ChunkColumns, batch: Batch) -> bytes:
        if self.format == "counts":
            self._counts.add(chunks)
            return b""
        ids, labels = chunks.spans.labels
        own: dict[str, Strings | str] = {
            "label": cells(labels).take(ids),
            "text": chunks.texts().as_cells(","),
        }
        return self._table.rows(
            {**own, "start_char": "", "end_char": "", **chunks.optional()}, chunks.sentences, batch
        )
