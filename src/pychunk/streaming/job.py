"""Chunking an input of any size and format, a batch at a time."""

import os
from collections.abc import Generator, Iterator
from typing import NamedTuple

from pychunk.corpus import Corpus
from pychunk.formats.names import RAW_FORMATS, is_plainly_prose
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.paths import partition_fields, parts_of_table
from pychunk.formats.sources.source import Source, note_counts
from pychunk.learners.model import Model, predictor_of
from pychunk.learners.predictor import Predictor, known_pos_tags, takes_words, thread_count
from pychunk.learners.task import Prediction
from pychunk.pipeline.hidden_tokens import around_asides
from pychunk.pipeline.selection import Selection
from pychunk.streaming.output import TABLES, Output
from pychunk.support import note, report
from pychunk.text.scanning import MARKUPS, blocks

_BATCH_TOKENS = 1 << 18
_READ_AHEAD_FROM_BYTES = 1 << 20


class ChunkingJob(NamedTuple):
    model: Model
    options: ReadOptions = ReadOptions()
    selection: Selection = Selection()
    scheme: str | None = None
    text_column: str | None = None

    def render(self, path: str, output: Output) -> Iterator[bytes]:
        """The path may be a folder that holds the parts of one table."""
        rows = 0
        for part in parts_of_table(path) or [path]:
            source = Source(part, self.options.encoding, sheet=self.options.sheet)
            if part == path or not source.is_blank():
                rows = yield from self._rendered(source, output, rows, partition_fields(part, path))

    def _rendered(
        self, source: Source, output: Output, rows: int, constants: dict[str, str]
    ) -> Generator[bytes, None, int]:
        """Returns the number of the next row."""
        predictor = predictor_of(self.model)
        name, column = self._format_and_column(source, predictor)
        is_raw = column is not None or name in RAW_FORMATS
        if is_raw and (self.options.columns or self.options.tag_names):
            raise source.error(1, "raw text has no columns or tags; leave out --columns and --tag-names")
        if column is not None or name == "lines":
            rows = yield from self._documents(source, name, column, output, rows, constants)
        else:
            scheme = predictor.task.scheme.renamed(self.scheme)
            corpora = self._prose(source, str(name)) if is_raw else self._annotated(source, str(name))
            for corpus in _read_ahead(corpora) if self._may_read_ahead(source) else corpora:
                prediction = self._predict(corpus)
                yield output.sentences(prediction.tagged(predictor.task.target), prediction, scheme, rows)
                report("sentences", rows := rows + len(corpus))
        note_counts(source.name, source.counts)
        return rows

    def _format_and_column(self, source: Source, predictor: Predictor) -> tuple[str | None, str | None]:
        name = self.options.format
        if self.text_column is not None or name in RAW_FORMATS:
            return name, self.text_column
        if name is None and not (self.options.columns or source.is_workbook) and is_plainly_prose(source):
            return "text", None
        # The readers take longer to import than a sentence takes to chunk.
        from pychunk.formats.prose_or_data import format_of_unseen
        from pychunk.formats.tables.documents import evident_text_column

        asked, name = (
            name,
            name or format_of_unseen(source, self.options, known_pos_tags(predictor), takes_words(predictor)),
        )
        may_be_table = name in ("text", "jsonl", "json", "parquet") or (
            (asked in ("csv", "tsv") or source.is_workbook) and not self.options.columns
        )
        if not may_be_table or not (column := evident_text_column(source, name)):
            return name, None
        if name == "text" and not source.is_workbook:
            note(f"{source.name} is read as prose; if it is a table, give --text-column {column!r}")
            return name, None
        note(f"{source.name}: the texts are taken from {column!r}; give --text-column to choose another")
        return name, column

    def _predict(self, corpus: Corpus) -> Prediction:
        return self.selection.apply(around_asides(predictor_of(self.model).predict, corpus))

    def _prose(self, source: Source, markup: str) -> Iterator[Corpus]:
        pieces = source.exact_texts()
        offset = tokens = 0
        # A page is read whole, because a script or a block of code can be as long as it likes.
        for block in blocks(pieces) if markup == "text" else ["".join(pieces)]:
            scanned = predictor_of(self.model).scan((block,), markup)
            scanned.corpus.raw, scanned.corpus.origin = scanned.raw._replace(offset=offset), source.name
            offset, tokens = offset + len(block), tokens + scanned.corpus.tokens
            if scanned.corpus.tokens:
                yield scanned.corpus
        if not tokens and any(letter.isalnum() for line in source.head for letter in line):
            raise source.error(1, "there is nothing here but markup; give --from tokens to take it for words")

    def _annotated(self, source: Source, name: str) -> Iterator[Corpus]:
        from pychunk.formats.reading import read_batches

        return read_batches(
            source, self.options._replace(format=name, batch_tokens=_BATCH_TOKENS, needs_chunks=False)
        )

    def _may_read_ahead(self, source: Source) -> bool:
        """Only in a large file: a thread that waits on a pipe could not be stopped."""
        is_large = os.path.isfile(source.name) and os.path.getsize(source.name) >= _READ_AHEAD_FROM_BYTES
        return is_large and thread_count(predictor_of(self.model).stages()[-1].model) > 1

    def _documents(
        self,
        source: Source,
        name: str | None,
        column: str | None,
        output: Output,
        rows: int,
        constants: dict[str, str],
    ) -> Generator[bytes, None, int]:
        from pychunk.formats.tables.documents import column_of, lines_of

        predictor, markup = predictor_of(self.model), name if name in MARKUPS else "text"
        scheme = predictor.task.scheme.renamed(self.scheme)
        documents = (
            lines_of(source)
            if column is None
            else column_of(source, column, None if name in MARKUPS else name)
        )
        for texts, fields in documents:
            fields |= {key: [value] * len(texts) for key, value in constants.items() if key not in fields}
            if output.format in TABLES:
                found = predictor.find(texts, markup, self.selection)
                yield output.table(
                    found.table(rows), found.confidences is not None, fields, rows, source.name
                )
            else:
                scanned = predictor.scan(texts, markup)
                prediction = self._predict(scanned.corpus)
                tagged = prediction.tagged(predictor.task.target)
                yield output.documents(texts, fields, scanned, tagged, prediction, scheme, column, rows)
            report("texts", rows := rows + len(texts))
        return rows


def _read_ahead(found: Iterator[Corpus]) -> Iterator[Corpus]:
    """Reads each batch on another thread while the one before it is chunked."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(lambda: next(found, None))
        while (batch := coming.result()) is not None:
            coming = reader.submit(lambda: next(found, None))
            yield batch
