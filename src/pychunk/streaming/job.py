"""Chunking an input of any size and format, a batch at a time."""

import os
import warnings
from collections.abc import Iterator
from contextlib import nullcontext
from contextvars import copy_context
from functools import partial
from typing import NamedTuple, TypeVar

from pychunk.corpus import Scheme
from pychunk.formats.catalogue import RAW_FORMATS, is_plainly_prose
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.paths import partition_fields, parts_of_table
from pychunk.formats.sources.source import Source, note_counts
from pychunk.learners.estimator import predictor_of
from pychunk.learners.finishing import finished
from pychunk.learners.model import Model
from pychunk.learners.predictor import Predictor, RunOptions
from pychunk.learners.selection import Selection
from pychunk.learners.task import CHUNK
from pychunk.streaming.batch import Batch
from pychunk.streaming.output import Output
from pychunk.support import note, report
from pychunk.text.scanning import MARKUPS, blocks

T = TypeVar("T")

_BATCH_TOKENS = 1 << 18
_READ_AHEAD_FROM_BYTES = 1 << 20


class ChunkingJob(NamedTuple):
    model: Model
    run: RunOptions = RunOptions()
    options: ReadOptions = ReadOptions()
    selection: Selection = Selection()
    scheme: str | None = None
    text_column: str | None = None
    #: Words are given as the model sees them, and a file that looks like a table of texts is read as one.
    is_for_terms: bool = False

    def render(self, path: str, output: Output) -> Iterator[bytes]:
        return map(output.write, self.batches(path))

    def batches(self, path: str) -> Iterator[Batch]:
        """The path may be a folder that holds the parts of one table."""
        rows = 0
        for part in parts_of_table(path) or [path]:
            source = Source(part, self.options.encoding, sheet=self.options.sheet)
            if part != path and source.is_blank():
                continue
            for batch in self._batches(source, partition_fields(part, path)):
                batch.corpus.origin = source.name
                yield batch._replace(first_row=rows)
                rows += len(batch.texts.texts) if batch.texts else len(batch.corpus)
                report("texts" if batch.texts else "sentences", rows)
            note_counts(source.name, source.counts)

    def _batches(self, source: Source, constants: dict[str, str]) -> Iterator[Batch]:
        name, column = self._format_and_column(source, predictor_of(self.model))
        is_raw = column is not None or name in RAW_FORMATS
        if is_raw and (self.options.columns or self.options.tag_names):
            raise source.error(1, "raw text has no columns or tags; leave out --columns and --tag-names")
        if is_raw and (self.options.chunks or self.options.possessive != "next"):
            note("--chunks and --possessive are ignored for raw text, which has no gold chunks to derive")
        if column is not None or name == "lines":
            return self._ahead(source, self._documents(source, name, column, constants))
        return (
            self._ahead(source, self._prose(source, str(name)))
            if is_raw
            else self._annotated(source, str(name))
        )

    def _format_and_column(self, source: Source, predictor: Predictor) -> tuple[str | None, str | None]:
        name = self.options.format
        if self.text_column is not None or name in RAW_FORMATS:
            return name, self.text_column
        if name is None and not (self.options.columns or source.is_workbook) and is_plainly_prose(source):
            return "text", None
        # The readers take longer to import than a sentence takes to chunk.
        from pychunk.formats.corpora.evidence import format_of_unseen
        from pychunk.formats.tables.rows import evident_text_column

        asked = name
        # Its note that a table is read as prose would be untrue.
        is_table = self.is_for_terms and name is None and evident_text_column(source, "text")
        with warnings.catch_warnings(action="ignore") if is_table else nullcontext():
            name = name or format_of_unseen(source, self.options, predictor.pos_tags, predictor.takes_words)
        may_be_table = name in ("text", "jsonl", "json", "parquet") or (
            (asked in ("csv", "tsv") or source.is_workbook) and not self.options.columns
        )
        if not may_be_table or not (column := evident_text_column(source, name)):
            return name, None
        if name == "text" and not (source.is_workbook or self.is_for_terms):
            note(f"{source.name} is read as prose; if it is a table, give --text-column {column!r}")
            return name, None
        note(f"{source.name}: the texts are taken from {column!r}; give --text-column to choose another")
        return None if name == "text" else name, column

    def _scheme(self) -> Scheme:
        return predictor_of(self.model).task.scheme.renamed(self.scheme)

    def _chunked(self, texts: tuple[str, ...], markup: str) -> Batch:
        predictor = predictor_of(self.model)
        found = predictor.chunk_texts(texts, markup, self.selection, self.run)
        spans = found.spans if predictor.task.target == CHUNK else None
        return Batch(
            found.corpus(self.is_for_terms), spans, found.confidences, self._scheme(), 0, found.tokens
        )

    def _prose(self, source: Source, markup: str) -> Iterator[Batch]:
        pieces = source.exact_texts()
        offset = tokens = 0
        # A page is read whole, because a script or a block of code can be as long as it likes.
        for block in blocks(pieces) if markup == "text" else ["".join(pieces)]:
            batch = self._chunked((block,), markup)
            batch.corpus.raw = batch.corpus.raw and batch.corpus.raw._replace(offset=offset)
            offset, tokens = offset + len(block), tokens + batch.corpus.tokens
            if batch.corpus.tokens:
                yield batch._replace(texts=None)
        if not tokens and any(letter.isalnum() for line in source.head for letter in line):
            raise source.error(1, "there is nothing here but markup; give --from tokens to take it for words")

    def _annotated(self, source: Source, name: str) -> Iterator[Batch]:
        from pychunk.formats.reading import read_batches

        predictor = predictor_of(self.model)
        corpora = read_batches(
            source, self.options._replace(format=name, batch_tokens=_BATCH_TOKENS, needs_chunks=False)
        )
        for corpus in self._ahead(source, corpora):
            found = finished(predictor.predict(corpus, self.run), self.selection)
            yield Batch(
                found.tagged(predictor.task.target), found.spans, found.confidences, self._scheme(), 0
            )

    def _ahead(self, source: Source, items: Iterator[T]) -> Iterator[T]:
        """Only in a large file: a thread that waits on a pipe could not be stopped."""
        is_large = os.path.isfile(source.name) and os.path.getsize(source.name) >= _READ_AHEAD_FROM_BYTES
        return _read_ahead(items) if is_large and self.run.thread_count() > 1 else items

    def _documents(
        self, source: Source, name: str | None, column: str | None, constants: dict[str, str]
    ) -> Iterator[Batch]:
        from pychunk.formats.tables.rows import column_of, lines_of

        markup, format = (name, None) if name in MARKUPS else ("text", name)
        documents = lines_of(source) if column is None else column_of(source, column, format)
        for texts, fields in self._ahead(source, documents):
            fields |= {key: [value] * len(texts) for key, value in constants.items() if key not in fields}
            yield self._chunked(texts, str(markup))._replace(fields=fields, text_field=column or "text")


def _read_ahead(found: Iterator[T]) -> Iterator[T]:
    """Makes each item on another thread while the one before it is used."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as reader:
        advance = partial(copy_context().run, lambda: next(found, None))  # so that its notes go where ours do
        coming = reader.submit(advance)
        while (batch := coming.result()) is not None:
            coming = reader.submit(advance)
            yield batch
