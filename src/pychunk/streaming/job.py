"""Chunking an input of any size and format, a batch at a time."""

import os
from collections.abc import Iterator
from typing import NamedTuple

from pychunk.corpus import Corpus
from pychunk.formats.detection import TEXT
from pychunk.formats.options import ReadOptions
from pychunk.formats.proof import format_of_unseen
from pychunk.formats.reading import read_batches
from pychunk.formats.source import Source, note_counts
from pychunk.formats.writing import Writer
from pychunk.learners.model import Model, predictor_of
from pychunk.learners.predictor import Predictor, known_pos_tags, takes_words, thread_count
from pychunk.learners.selection import Selection
from pychunk.text.sentences import tokenize_stream

_BATCH_TOKENS = 1 << 18
_READ_AHEAD_FROM_BYTES = 1 << 20


class ChunkingJob(NamedTuple):
    model: Model
    options: ReadOptions = ReadOptions()
    selection: Selection = Selection()
    scheme: str | None = None

    def render(self, path: str, writer: Writer) -> Iterator[bytes]:
        predictor = self.selection.of(predictor_of(self.model))
        task = predictor.task
        batches = read_unseen(Source(path, self.options.encoding), self.options, predictor)
        # Only for a large file: a thread that waits on a pipe could not be stopped.
        is_large = os.path.isfile(path) and os.path.getsize(path) >= _READ_AHEAD_FROM_BYTES
        if is_large and thread_count(predictor.stages()[-1].model) > 1:
            batches = _read_ahead(batches)
        for corpus in batches:
            prediction = predictor.predict(corpus)
            tagged, scheme = prediction.tagged(task.target), task.scheme.renamed(self.scheme)
            yield writer.render(
                tagged, prediction.spans, scheme, gold=corpus.gold, confidences=prediction.confidences
            )


def read_unseen(source: Source, options: ReadOptions, model: Predictor) -> Iterator[Corpus]:
    """Like read_batches, but raw text is welcome."""
    name = options.format or format_of_unseen(source, options, known_pos_tags(model), takes_words(model))
    if name != TEXT:
        yield from read_batches(
            source, options._replace(format=name, batch_tokens=_BATCH_TOKENS, needs_chunks=False)
        )
    else:
        if options.columns or options.tag_names:
            raise source.error(1, "raw text has no columns or tags; leave out --columns and --tag-names")
        pieces = enumerate(source.exact_pieces())
        texts = (piece.decode("utf-8" if number else "utf-8-sig") for number, piece in pieces)
        yield from (corpus for corpus in tokenize_stream(texts) if corpus.tokens)
    note_counts(source.name, source.counts)


def _read_ahead(batches: Iterator[Corpus]) -> Iterator[Corpus]:
    """Reads each batch on another thread while the one before it is chunked."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(lambda: next(batches, None))
        while (batch := coming.result()) is not None:
            coming = reader.submit(lambda: next(batches, None))
            yield batch
