"""How a model wants its text prepared. Predicting, chunking and explaining all take that from here."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pychunk import _core
from pychunk.corpus import Corpus
from pychunk.corpus.written import as_written
from pychunk.text.penn import in_penn_spelling
from pychunk.text.scanning import Scanned, scan


class Cutter(Protocol):
    def scan(self, texts: tuple[str, ...], markup: str, threads: int | None) -> Scanned: ...


@dataclass(frozen=True)
class Preparation:
    penn_spelling: bool = False  # of quotation marks, brackets and dashes
    hides_tokens: bool = False  # emoji and the like are hidden in tokenised text, as they are in any raw text
    keeps_tags: bool = False  # POS tags in the input are used, and a tagger runs only where there are none
    segmenter: Cutter | None = None  # without one, raw text is cut as English

    def scan(self, texts: tuple[str, ...], markup: str, threads: int | None = None) -> Scanned:
        return self.segmenter.scan(texts, markup, threads) if self.segmenter else scan(texts, markup)

    def token_flags(self, corpus: Corpus) -> NDArray[np.uint8] | None:
        """As in tokens.hpp, or None if the model is to see every token."""
        if corpus.raw is not None:
            return corpus.raw.flags
        return _core.find_hidden(corpus.offsets, *corpus.column("word")) if self.hides_tokens else None

    def spelled(self, corpus: Corpus) -> Corpus:
        return in_penn_spelling(corpus) if self.penn_spelling else corpus

    def retokenised(self, corpus: Corpus) -> Corpus:
        """Annotated text with the kind of tokens that the model was trained on."""
        return as_written(corpus) if self.segmenter and corpus.written else corpus
