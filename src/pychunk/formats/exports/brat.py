"""brat's standoff annotations: a .ann file of offsets into the .txt file beside it."""

import re
from collections.abc import Iterator, Sequence

from pychunk.corpus import Corpus
from pychunk.formats.corpora.builder import gather, renamed
from pychunk.formats.exports.offsets import Mark, sentences_of_text
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.paths import text_beside
from pychunk.formats.sources.source import Source
from pychunk.support import excerpt, located

_TEXT_BOUND = re.compile(r"T\S*\s+(\S+) ([0-9]{1,9} [0-9]{1,9}(?:;[0-9]{1,9} [0-9]{1,9})*)(?:[\t ](.*))?")
_OTHER = re.compile(r"[REAMN#*][0-9]*\t")


def recognises(head: Sequence[str]) -> bool:
    lines = [line for line in head[:20] if line.strip()]
    is_bound = [bool(_TEXT_BOUND.fullmatch(line)) and "\t" in line for line in lines]
    return any(is_bound) and all(
        bound or _OTHER.match(line) for bound, line in zip(is_bound, lines, strict=True)
    )


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    if (path := text_beside(source.name)) is None:
        raise source.error(
            1, "these are brat annotations, but their text is missing; put NAME.txt beside NAME.ann"
        )
    text = b"".join(Source(path, options.encoding).exact_pieces()).decode()
    marks = []
    for number, line in source.lines():
        if match := _TEXT_BOUND.fullmatch(line):
            parts = [tuple(map(int, part.split())) for part in match[2].split(";")]
            source.count("discontinuous span(s) read as separate chunks", len(parts) > 1)
            marks += [
                Mark(start, end, match[1], match[3] if len(parts) == 1 else None) for start, end in parts
            ]
        elif _OTHER.match(line):
            source.count("relation(s), event(s) or note(s) left out")
        elif line.strip():
            raise source.error(number, f"{excerpt(line)} is not a brat annotation; mend or delete the line")
    # brat counts a byte-order mark as a character, and most other programs do not.
    if not any(mark.text and text[mark.start : mark.end] == mark.text for mark in marks):
        text = text.removeprefix("\ufeff")
    with located(source.name):
        sentences = list(sentences_of_text(text, marks, source, 1))
    return gather(source, renamed(sentences, source, options), options)
