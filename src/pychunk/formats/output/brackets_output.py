"""Sentences with their chunks in brackets: `[NP The cat] sat`."""

import re

import numpy as np

from pychunk import _core
from pychunk.corpus import Corpus, Ids, Spans
from pychunk.formats.output.html import colour_of
from pychunk.support.display import CONTROL

_SPECIAL = re.compile(r"[\\/\[\] ]|[\ufeff\t\n]|^=|" + CONTROL)
_COLOURS = [f"\x1b[{code}m" for code in (34, 31, 32, 35, 33, 36)]
PLAIN_LABEL = re.compile(r"[A-Z][A-Z0-9_.+-]*")


def write(corpus: Corpus, spans: Spans | None, with_pos: bool, coloured: bool) -> bytes:
    spans = spans or Spans.of([])
    openers, closers = [""], [" ", ""]  # each closer in the middle of a sentence, then at its end
    for label in spans.labels.vocabulary:
        on, off = (_COLOURS[colour_of(label)], "\x1b[0m") if coloured else ("", "")
        openers.append(f"{on}{_opener(label)}{off}")
        closers += [f"{on}]{off} ", f"{on}]{off}"]
    before, after = np.zeros((2, corpus.tokens), np.int32)
    before[spans.starts] = spans.labels.ids + 1
    after[spans.ends - 1] = 2 * (spans.labels.ids + 1)
    after[corpus.offsets[1:][np.diff(corpus.offsets) > 0] - 1] += 1

    def field(name: str, terminator: str) -> tuple[Ids, tuple[str, ...], str]:
        ids, values = corpus.column(name)
        spellings = tuple(value if value.isalnum() else _escape(value, with_pos) for value in values)
        return ids, spellings, terminator

    fields = [field("word", "/"), field("pos", "")] if with_pos else [field("word", "")]
    return _core.write_columns(
        corpus.offsets, [(before, tuple(openers), ""), *fields, (after, tuple(closers), "")]
    )


def _escape(value: str, slashes: bool = True) -> str:
    def escaped(match: re.Match[str]) -> str:
        if match[0] == "/" and not slashes:
            return "/"
        return "\\" + (match[0] if match[0].isprintable() else f"u{ord(match[0]):04x}")

    return _SPECIAL.sub(escaped, value)


def _opener(label: str) -> str:
    return f"[{label} " if PLAIN_LABEL.fullmatch(label) else f"[{_escape(label)}: "
