"""The one result for raw text. Chunk objects, tables, terms and every output format are views of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pychunk import _edge
from pychunk._edge import Chunk
from pychunk.corpus import Column, Corpus, Ids, Spans
from pychunk.text.scanning import Scanned

COLUMNS = ("row", "label", "text", "start_char", "end_char", "confidence")
#: As they were written, as the model sees them, or not at all, which spares numbering them.
Words = Literal["written", "folded"] | None


@dataclass(eq=False)
class ChunkedTexts:
    tokens: Scanned
    tags: Mapping[str, Column]  # the columns that were predicted, such as pos
    spans: Spans  # a tagger finds none
    confidences: NDArray[np.float64] | None

    def corpus(self, words: Words = "written") -> Corpus:
        if words is None:
            return Corpus({}, self.tokens.offsets, raw=self.tokens.raw)
        corpus = self.tokens.folded_corpus() if words == "folded" else self.tokens.corpus
        for name, column in self.tags.items():
            corpus = corpus.with_column(name, column)
        return corpus

    def chunks(self) -> list[list[Chunk]]:
        """A list for each text."""
        tokens, (starts, ends, labels) = self.tokens, self.spans
        sentences = np.searchsorted(tokens.offsets, starts, "right") - 1
        rows, *characters = self.places(self.spans)
        places = rows, sentences - tokens.first_sentences[rows], tokens.offsets[sentences], starts, ends
        records = np.stack([*places, *characters, labels.ids], axis=1).astype(np.int32).tobytes()
        confidences = None if self.confidences is None else self.confidences.tolist()
        return _edge.chunks_of_texts(self, records, tokens.texts, labels.vocabulary, confidences)

    def places(self, spans: Spans) -> tuple[NDArray[np.intp], Ids, Ids]:
        """For each span: the number of its text, and the characters at which it starts and ends there."""
        rows = np.searchsorted(self.tokens.first_tokens, spans.starts, "right") - 1
        return rows, self.tokens.starts[spans.starts], self.tokens.ends[spans.ends - 1]

    def table(self, first_row: int) -> dict[str, list[Any]]:
        rows, starts, ends = self.places(self.spans)
        confidences = [None] * len(rows) if self.confidences is None else self.confidences.tolist()
        texts = _edge.substrings(self.tokens.texts, rows, starts, ends)
        columns = (
            (rows + first_row).tolist(),
            self.spans.labels.values(),
            texts,
            starts.tolist(),
            ends.tolist(),
        )
        return dict(zip(COLUMNS, (*columns, confidences), strict=True))

    def values_between(self, name: str, start: int, end: int) -> tuple[str, ...] | None:
        if name == "word":
            return self.tokens.words.between(start, end)
        return self.tags[name].between(start, end) if name in self.tags else None
