"""Chunking an input of any size and format, a batch at a time."""

import os
from collections.abc import Iterator
from contextvars import copy_context
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from pychunk.corpus import Scheme
from pychunk.formats.catalogue import CORPUS, TABLE, Kind
from pychunk.formats.detection import decide
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.paths import partition_fields, parts_of_table
from pychunk.formats.sources.source import Source, note_counts
from pychunk.learners.estimator import predictor_of
from pychunk.learners.finishing import finished
from pychunk.learners.model import Model
from pychunk.learners.predictor import RunOptions
from pychunk.learners.selection import Selection
from pychunk.learners.task import CHUNK
from pychunk.streaming.batch import Batch
from pychunk.streaming.output import Output
from pychunk.support import note, report
from pychunk.text.chunked import Words
from pychunk.text.scanning import MARKUPS, blocks

if TYPE_CHECKING:
    from pychunk.formats.tables.rows import Texts

T = TypeVar("T")

_BATCH_TOKENS = 1 << 18
_READ_AHEAD_FROM_BYTES = 1 << 20


class ChunkingJob(NamedTuple):
    model: Model
    run: RunOptions = RunOptions()
    options: ReadOptions = ReadOptions()
    selection: Selection = Selection()
    scheme: str | None = None
    text_columns: tuple[str, ...] = ()
    words: Words = "written"

    def render(self, path: str, output: Output) -> Iterator[bytes]:
        job = self if output.shows_words else self._replace(words=None)
        return map(output.write, job.batches(path))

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

    def _batches(self, source: Source, constants: dict[str, str | None]) -> Iterator[Batch]:
        predictor, options, markup = predictor_of(self.model), self.options, "text"
        if self.text_columns and options.format in MARKUPS:  # that of the cells
            options, markup = options._replace(format=None), str(options.format)
        kinds = [TABLE] if self.text_columns else list(Kind)
        format = decide(source, options, kinds, predictor.pos_tags, predictor.takes_words)
        if format.kind not in kinds:
            raise source.error(1, f"{format.name} has no columns of text; leave out --text-column or --from")
        if format.kind == CORPUS:
            return self._annotated(source, format.name)
        if options.columns or options.tag_names:
            raise source.error(1, "raw text has no columns or tags; leave out --columns and --tag-names")
        if options.chunks or options.possessive != "next":
            note("--chunks and --possessive are ignored for raw text, which has no gold chunks to derive")
        read = format.function("reader")
        if format.kind == TABLE:
            return self._ahead(source, self._rows(source, read(source, self.text_columns), markup, constants))
        return self._ahead(source, self._prose(source, read(source), format.markup))

    def _scheme(self) -> Scheme:
        return predictor_of(self.model).task.scheme.renamed(self.scheme)

    def _chunked(self, texts: tuple[str, ...], markup: str) -> Batch:
        predictor = predictor_of(self.model)
        found = predictor.chunk_texts(texts, markup, self.selection, self.run)
        spans = found.spans if predictor.task.target == CHUNK else None
        return Batch(found.corpus(self.words), spans, found.confidences, self._scheme(), 0, found.tokens)

    def _prose(self, source: Source, pieces: Iterator[str], markup: str) -> Iterator[Batch]:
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

    def _rows(
        self, source: Source, table: "Iterator[Texts]", markup: str, constants: dict[str, str | None]
    ) -> Iterator[Batch]:
        for texts, fields, name in self._ahead(source, table):
            fields |= {key: [value] * len(texts) for key, value in constants.items() if key not in fields}
            yield self._chunked(texts, markup)._replace(fields=fields, text_field=name)


def _read_ahead(found: Iterator[T]) -> Iterator[T]:
    """Makes each item on another thread while the one before it is used."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as reader:
        advance = partial(copy_context().run, lambda: next(found, None))  # so that its notes go where ours do
        coming = reader.submit(advance)
        while (batch := coming.result()) is not None:
            coming = reader.submit(advance)
            yield batch
