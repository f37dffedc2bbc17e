"""Raw text as a corpus: sentences of tokens, each with its exact character offsets."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, starmap
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from pychunk import _core
from pychunk._core import Markup
from pychunk.corpus import Column, Corpus, Ids, RawText

T = TypeVar("T")

#: Markdown is turned into HTML first.
MARKUPS = {"text": Markup.EVIDENT, "markdown": Markup.HTML, "html": Markup.HTML, "none": Markup.NONE}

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


@dataclass(eq=False)
class Scanned:
    """The tokens of several texts, end to end."""

    texts: tuple[str, ...]
    words: _core.Strings
    folded_words: _core.Strings  # as models see them
    starts: Ids  # each token's place in its own text
    ends: Ids
    flags: NDArray[np.uint8]
    offsets: Ids  # each sentence's first token, and then the number of tokens
    first_sentences: Ids  # of each text, and then the number of sentences

    @cached_property
    def first_tokens(self) -> Ids:
        return self.offsets[self.first_sentences]

    @cached_property
    def text_starts(self) -> NDArray[np.int64]:
        return np.cumsum(np.fromiter(map(len, ("", *self.texts)), np.int64, len(self.texts) + 1))

    @cached_property
    def raw(self) -> RawText:
        """All the texts as one."""
        shifts = np.repeat(self.text_starts[:-1], np.diff(self.first_tokens))
        return RawText("".join(self.texts), self.starts + shifts, self.ends + shifts, 0, self.flags)

    @cached_property
    def corpus(self) -> Corpus:
        return Corpus({"word": Column(*self.words.interned())}, self.offsets, origin="the text", raw=self.raw)

    def folded_corpus(self) -> Corpus:
        if self.folded_words is self.words:
            return self.corpus
        return replace(self, words=self.folded_words).corpus


def scan(texts: tuple[str, ...], markup: str = "text", graphemes: bool = False) -> Scanned:
    """With ``graphemes``, those are the tokens, and only the layout of the lines ends a sentence."""
    return scan_with(lambda shown, kind: (_core.scan_texts(shown, kind, graphemes), None), texts, markup)[0]


def scan_with(
    kernel: Callable[[tuple[str, ...], Markup], tuple[Any, T]], texts: tuple[str, ...], markup: str
) -> tuple[Scanned, T]:
    """The kernel returns what scan_texts does, and whatever else it has found."""
    if markup != "markdown":
        tokens, more = kernel(texts, MARKUPS[markup])
        return Scanned(texts, *tokens), more
    from pychunk.text.markdown import Rendering

    renderings = list(map(Rendering, texts))
    tokens, more = kernel(tuple(rendering.html for rendering in renderings), MARKUPS[markup])
    scanned = Scanned(texts, *tokens)
    for rendering, own in zip(renderings, starmap(slice, pairwise(scanned.first_tokens)), strict=True):
        scanned.starts[own], scanned.ends[own] = rendering.in_source(scanned.starts[own], scanned.ends[own])
    return scanned, more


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
