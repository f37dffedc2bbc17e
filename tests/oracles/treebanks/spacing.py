"""How a CoNLL-U sentence was written: its `# text` line, its multiword tokens, and SpaceAfter=No."""

import re
from collections.abc import Sequence

from pychunk.formats.sources.source import Source

_TEXT = re.compile(r"#\s*text\s*=\s*(.*)")
_GLUED = "SpaceAfter=No"


class Spacing:
    def __init__(self, source: Source, fields: Sequence[str]) -> None:
        self._source, self._fields = source, fields
        self._form = fields.index("FORM")
        self._is_given = any(_GLUED in line or _TEXT.match(line) for line in source.head)
        self._text = ""
        self._ranges: dict[int, tuple[int, list[str]]] = {}  # by first word: the number of words, and the row

    def read_comment(self, line: str) -> None:
        if match := _TEXT.match(line):
            self._text = match[1].strip()

    def read_range(self, word: str, row: list[str]) -> None:
        first, is_range, last = word.partition("-")
        if is_range and len(row) == len(self._fields) and len(word) < 12:
            self._ranges[int(first) - 1] = max(int(last) - int(first) + 1, 1), row

    def written(self, rows: list[list[str]]) -> list[str]:
        """As in Corpus.written, for the sentence that has just ended; empty if the file gives no spacing."""
        text, ranges, self._text, self._ranges = self._text, self._ranges, "", {}
        forms: list[str] = []
        while self._is_given and len(forms) < len(rows):
            size, row = ranges.get(len(forms), (1, rows[len(forms)]))
            forms += [row[self._form] + " " * (_GLUED not in row[-1])] + [""] * (
                min(size, len(rows) - len(forms)) - 1
            )
        if not text or "".join(forms).rstrip() == text:
            return forms
        if (spaced := _spaced_as(text, forms)) is None:
            self._source.count("'# text' line(s) that do not match their tokens ignored")
        return spaced or forms


def _spaced_as(text: str, forms: list[str]) -> list[str] | None:
    spaced, at = [], 0
    for form in forms:
        word = form.removesuffix(" ")
        if not text.startswith(word, at):
            return None
        at = end = at + len(word)
        while word and text[at : at + 1].isspace():
            at += 1
        spaced.append(form if end == len(text) else word + " " * (at > end))
    return spaced
