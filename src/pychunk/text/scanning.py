"""Raw text as a corpus: sentences of tokens, each with its exact character offsets."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pychunk import _core
from pychunk.corpus import Column, Corpus, Ids, RawText

#: How much markup to skip, numbered as in plain_text.hpp.
MARKUPS = {"text": 0, "markdown": 1, "html": 1, "none": 2}
HIDDEN, AFTER_OMISSION, OPENING, SPACED, WHOLE = 1, 2, 4, 8, 16  # as in tokens.hpp

_BLOCK_CHARACTERS = 1 << 20
#: Where a long text may be cut, from the place that changes nothing to the last resort. Starting with a
#: literal and looking behind lets the search skip ahead.
_CUTS = [
    re.compile(rf".*{place}", re.DOTALL)
    for place in (
        r"\n[ \r]*\n",
        r"\n(?=[A-Z])(?:(?<=[a-z]{4}[.!?]\n)|(?<=[a-z]{4}[.!?]\r\n))",
        r" (?<=[a-z]{4}[.!?] ) *(?=[A-Z])",
        r"\n",
        r"\s",
        ".",
    )
]


class Scanned(NamedTuple):
    """Several texts as one corpus, whose raw text is all of them end to end."""

    corpus: Corpus
    first_sentences: Ids  # of each text, and then the number of sentences
    text_starts: np.ndarray

    @property
    def raw(self) -> RawText:
        assert self.corpus.raw is not None
        return self.corpus.raw


def scan(texts: tuple[str, ...], markup: str = "text", graphemes: bool = False) -> Scanned:
    """With ``graphemes``, those are the tokens, and only the layout of the lines ends a sentence."""
    renderings = []
    if markup == "markdown":
        from pychunk.text.markdown import Rendering

        renderings = list(map(Rendering, texts))
    shown = tuple(rendering.html for rendering in renderings) or texts
    words, starts, ends, flags, offsets, first_sentences = _core.scan_texts(shown, MARKUPS[markup], graphemes)
    for rendering, (first, last) in zip(renderings, pairwise(offsets[first_sentences]), strict=False):
        starts[first:last], ends[first:last] = rendering.in_source(starts[first:last], ends[first:last])
    text_starts = np.cumsum(np.fromiter(map(len, ("", *texts)), np.int64, len(texts) + 1))
    shifts = np.repeat(text_starts[:-1], np.diff(offsets[first_sentences]))
    raw = RawText("".join(texts), starts + shifts, ends + shifts, 0, flags)
    return Scanned(
        Corpus({"word": Column(*words)}, offsets, origin="the text", raw=raw), first_sentences, text_starts
    )


def tokenize(text: str, markup: str = "text") -> Corpus:
    return scan((text,), markup).corpus


def blocks(pieces: Iterable[str]) -> Iterator[str]:
    """The same text in blocks of bounded size, cut between paragraphs wherever it has any."""
    pending = ""
    for piece in pieces:
        pending += piece
        while len(pending) > 2 * _BLOCK_CHARACTERS:
            end = next(found.end() for cut in _CUTS if (found := cut.match(pending, 0, _BLOCK_CHARACTERS)))
            yield pending[:end]
            pending = pending[end:]
    yield pending
