"""Writing what a model finds, batch after batch, in any format of the chunk command."""

from pychunk._core import Strings
from pychunk.formats.output import jsonl_output
from pychunk.formats.output.chunk_columns import ChunkColumns
from pychunk.formats.output.chunk_tables import PhraseCounts, RowTable, cells, without_clashes
from pychunk.formats.output.writing import WRITABLE, Writer
from pychunk.streaming.batch import Batch
from pychunk.support import PychunkError, note
from pychunk.support.errors import check_choice
from pychunk.text.chunked import COLUMNS

TABLES = ("csv", "counts")
OUTPUTS = (*WRITABLE, *TABLES)


class Output:
    def __init__(self, format: str, coloured: bool = False, names_files: bool = False) -> None:
        """With ``names_files``, each row of a table says which file it came from."""
        check_choice("output format", format, OUTPUTS)
        self.format, self.shows_words = format, format not in TABLES
        self._writer = Writer("jsonl" if format in TABLES else format, coloured)
        self._counts, self._table = PhraseCounts(), RowTable(names_files)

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
            {**own, "start_char": "", "end_char": "", **chunks.optional()},
            chunks.sentences,
            batch.corpus.origin,
            batch.first_row,
            batch.fields,
        )
