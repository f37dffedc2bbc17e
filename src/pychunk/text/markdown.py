"""The prose of Markdown, as a CommonMark parser finds it.

It is written out as HTML, which the scanner reads, because Markdown may hold HTML of its own.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyromark
from numpy.typing import NDArray

_GITHUB = (
    pyromark.Options.ENABLE_TABLES
    | pyromark.Options.ENABLE_STRIKETHROUGH
    | pyromark.Options.ENABLE_FOOTNOTES
    | pyromark.Options.ENABLE_TASKLISTS
    | pyromark.Options.ENABLE_GFM  # alerts
)
#: Settings for a site generator, in YAML or TOML. A rule with prose below it has no key on its next line.
FRONT_MATTER = re.compile(r"(---|\+\+\+) *\r?\n(?:#.*\n)*[\w-]+ *[:=](?s:.*?)\n(?:\1|\.\.\.) *\r?(?:\n|$)")
_BREAK, _OMISSION = "<p>", "<code></code>"
#: What stands for an event or an element. Any other ends a sentence.
_STAND_INS = dict.fromkeys(["Emphasis", "Strong", "Strikethrough", "Link"], "") | {
    "Code": _OMISSION,
    **dict.fromkeys(["SoftBreak", "Image", "FootnoteReference", "TaskListMarker"], " "),
}
_SPECIAL = re.compile("([<&])")
_SURROGATE = re.compile("[\ud800-\udfff]")
_RAW_TEXT_TAG = re.compile(
    r"<(iframe|noembed|noframes|plaintext|script|style|textarea|title|xmp)\b", re.IGNORECASE
)

Piece = tuple[str, int, int]  # some HTML, and the bytes of the source that it stands for
Offsets = NDArray[np.integer]


class Rendering:
    def __init__(self, text: str) -> None:
        source = re.sub("\r(?!\n)", "\n", _SURROGATE.sub("\ufffd", text))
        if found := FRONT_MATTER.match(source):
            source = "\n" * found.end() + source[found.end() :]
        pieces, starts, ends = zip(("", 0, 0), *_pieces(source), strict=True)
        self.html = "".join(pieces)
        self._lengths = np.fromiter(map(len, pieces), np.int64, len(pieces))
        self._places = np.cumsum(self._lengths) - self._lengths
        self._starts, self._ends = np.array(starts), np.array(ends)
        if not source.isascii():
            first_bytes = np.flatnonzero(np.frombuffer(source.encode(), np.uint8) & 0xC0 != 0x80)
            self._starts, self._ends = np.searchsorted(first_bytes, [starts, ends])

    def in_source(self, starts: Offsets, ends: Offsets) -> tuple[Offsets, Offsets]:
        """Ranges of the HTML as ranges of the Markdown. A piece that was respelled counts as a whole."""
        first, last = (np.searchsorted(self._places, edges, "right") - 1 for edges in (starts, ends - 1))
        is_copy, shifts = self._ends - self._starts == self._lengths, self._starts - self._places
        return (
            np.where(is_copy[first], starts + shifts[first], self._starts[first]),
            np.where(is_copy[last], ends + shifts[last], self._ends[last]),
        )


def _pieces(source: str) -> Iterator[Piece]:
    events: Any = pyromark.events_with_range(source, options=_GITHUB)
    is_in_code = False
    for event, place in events:
        kind, content = next(iter(event.items())) if type(event) is dict else (event, "")
        start, end = place["start"], place["end"]
        if kind == "Text":
            if is_in_code:
                continue
            if "<" in content or "&" in content:
                yield from _escaped(content, start, end)
            else:
                yield content, start, end
        elif kind in ("Html", "InlineHtml"):
            # A <script> that prose merely speaks of must not swallow the rest.
            is_mention = kind == "InlineHtml" and _RAW_TEXT_TAG.match(content)
            yield (" " if is_mention else content), start, end
        else:
            name = (
                (next(iter(content)) if type(content) is dict else content)
                if kind in ("Start", "End")
                else kind
            )
            is_in_code = name == "CodeBlock" and kind == "Start"
            if stand_in := _STAND_INS.get(name, _BREAK):
                yield stand_in, start, start


def _escaped(text: str, start: int, end: int) -> Iterator[Piece]:
    is_copy = len(text.encode()) == end - start
    for part in filter(None, _SPECIAL.split(text)):
        size = len(part.encode()) if is_copy else end - start
        yield {"<": "&lt;", "&": "&amp;"}.get(part, part), start, start + size
        start += size if is_copy else 0
