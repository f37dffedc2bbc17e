"""The chunks of a corpus as columns of strings, from which files are written without an object for each."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pychunk._core import Strings
from pychunk.corpus import Corpus, Spans
from pychunk.corpus.corpus import ranges


class ChunkColumns:
    def __init__(self, corpus: Corpus, spans: Spans, confidences: NDArray[np.float64] | None) -> None:
        self.corpus, self.spans, self._confidences = corpus, spans, confidences
        #: Each sentence's first chunk, and then the number of chunks.
        self.offsets = np.searchsorted(spans.starts, corpus.offsets).astype(np.int32)

    @cached_property
    def sentences(self) -> NDArray[np.int32]:
        return np.repeat(np.arange(len(self.corpus), dtype=np.int32), np.diff(self.offsets))

    def texts(self) -> Strings:
        (starts, ends, _), raw = self.spans, self.corpus.raw
        if raw is not None:
            return Strings.of_slices(raw.text, raw.token_starts[starts], raw.token_ends[ends - 1])
        words, (tokens, offsets) = self.corpus.column("word"), ranges(starts, ends)
        return Strings(words.vocabulary).take(words.ids[tokens]).joined(offsets, " ")

    def token_places(self) -> dict[str, Strings]:
        firsts = self.corpus.offsets[self.sentences]
        return {
            "start": Strings.of_numbers(self.spans.starts - firsts),
            "end": Strings.of_numbers(self.spans.ends - firsts),
        }

    def optional(self) -> dict[str, Strings]:
        """Those of start_char, end_char and confidence that are known."""
        columns = {}
        if (raw := self.corpus.raw) is not None:
            shifts = np.broadcast_to(raw.offset, len(self.corpus))[self.sentences]
            columns["start_char"] = Strings.of_numbers(raw.token_starts[self.spans.starts] + shifts)
            columns["end_char"] = Strings.of_numbers(raw.token_ends[self.spans.ends - 1] + shifts)
        if self._confidences is not None:
            distinct, ids = np.unique(self._confidences, return_inverse=True)
            columns["confidence"] = Strings(tuple(map(repr, distinct.tolist()))).take(ids.astype(np.int32))
        return columns
