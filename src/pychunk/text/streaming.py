"""Chunking an input of any size and format, a batch at a time."""

import os
from collections.abc import Iterator
from typing import IO, NamedTuple

from pychunk.corpus import Corpus
from pychunk.formats.options import ReadOptions
from pychunk.formats.reading import TEXT, detect_format, read_batches
from pychunk.formats.source import Source
from pychunk.formats.writing import Writer
from pychunk.learners.model import Model
from pychunk.text.selection import Selection
from pychunk.text.sentences import tokenize_stream

_BATCH_TOKENS = 1 << 18
_READ_AHEAD_FROM_BYTES = 1 << 20


class ChunkingJob(NamedTuple):
    model: Model
    options: ReadOptions = ReadOptions()
    selection: Selection = Selection()
    scheme: str | None = None

    def render(self, path: str, writer: Writer) -> Iterator[bytes]:
        task = self.model._task
        batches = read_unseen(path, self.options)
        # Only for a large file: a thread that waits on a pipe could not be stopped.
        is_large = os.path.isfile(path) and os.path.getsize(path) >= _READ_AHEAD_FROM_BYTES
        if is_large and self.model._last_stage()._thread_count() > 1:
            batches = _read_ahead(batches)
        for corpus in batches:
            prediction = self.selection.apply(self.model._predict(corpus))
            tagged, scheme = prediction.tagged(task.target), task.scheme.renamed(self.scheme)
            yield writer.render(
                tagged, prediction.spans, scheme, gold=corpus.gold, confidences=prediction.confidences
            )


def read_unseen(path: str, options: ReadOptions, stream: IO[bytes] | None = None) -> Iterator[Corpus]:
    """Like read_batches, but raw text is welcome."""
    source = Source(path, options.encoding, stream)
    name = options.format or detect_format(source.head, options, expects_text=True)
    if name != TEXT:
        return read_batches(source, options._replace(format=name, batch_tokens=_BATCH_TOKENS))
    pieces = (
        piece.decode("utf-8" if number else "utf-8-sig") for number, piece in enumerate(source.exact_pieces())
    )
    return (corpus for corpus in tokenize_stream(pieces) if corpus.tokens)


def _read_ahead(batches: Iterator[Corpus]) -> Iterator[Corpus]:
    """Reads each batch on another thread while the one before it is chunked."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(lambda: next(batches, None))
        while (batch := coming.result()) is not None:
            coming = reader.submit(lambda: next(batches, None))
            yield batch
