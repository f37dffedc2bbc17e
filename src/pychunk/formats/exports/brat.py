"""brat's standoff annotations: a .ann file of offsets into the .txt file beside it."""

import re
from collections.abc import Collection, Iterator

from pychunk.corpus import Corpus
from pychunk.formats.catalogue import Sign
from pychunk.formats.corpora.builder import gather, renamed
from pychunk.formats.exports.offsets import sentences_of_text
from pychunk.formats.exports.spans import Mark
from pychunk.formats.exports.units import Units, can_fit
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.paths import companion_text
from pychunk.formats.sources.source import Source
from pychunk.support import excerpt, located

_TEXT_BOUND = re.compile(r"T\S*\s+(\S+) ([0-9]{1,9} [0-9]{1,9}(?:;[0-9]{1,9} [0-9]{1,9})*)(?:[\t ](.*))?")
_OTHER = re.compile(r"[REAMN#*][0-9]*\t")


def sign(source: Source, known: Collection[str]) -> Sign:
    if companion_text(source.name):
        return Sign.PROVEN
    lines = [line for line in source.head[:20] if line.strip()]
    is_bound = [bool(_TEXT_BOUND.fullmatch(line)) and "\t" in line for line in lines]
    fits = all(bound or _OTHER.match(line) for bound, line in zip(is_bound, lines, strict=True))
    return Sign.LIKELY if any(is_bound) and fits else Sign.RULED_OUT


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    if (path := companion_text(source.name)) is None:
        raise source.error(
            1, "these are brat annotations, but their text is missing; put NAME.txt beside NAME.ann"
        )
    text = b"".join(Source(path, options.encoding).exact_pieces()).decode()
    lines, marks = list(source.lines()), list[Mark]()
    # brat counts a byte-order mark as a character, and most other programs do not.
    quoted = (_TEXT_BOUND.fullmatch(line) for _, line in lines)
    if not any(match[3] and text.startswith(match[3], int(match[2].split()[0])) for match in quoted if match):
        text = text.removeprefix("\ufeff")
    may_go_on = False
    for number, line in lines:
        if match := _TEXT_BOUND.fullmatch(line):
            marks += _marks(match, text, source)
            may_go_on = marks[-1].text is None and ";" not in match[2]
        elif _OTHER.match(line):
            source.count("relation(s), event(s) or note(s) left out")
            may_go_on = line[0] == "#"
        elif line.strip() and (not may_go_on or re.match(r"T\d+\t", line)):
            raise source.error(number, f"{excerpt(line)} is not a brat annotation; mend or delete the line")
        else:
            source.count("further line(s) of a note or a quoted span left out", bool(line.strip()))
    with located(source.name):
        sentences = list(sentences_of_text(text, Units().in_characters(text, marks)[1], source, 1))
    return gather(source, renamed(sentences, source, options), options)


def _marks(match: re.Match[str], text: str, source: Source) -> list[Mark]:
    """brat cuts a span wherever it wraps a line. Parts with only spaces between them are one span."""
    label, quoted = match[1], match[3]
    parts = sorted((int(start), int(end)) for start, end in map(str.split, match[2].split(";")))
    whole = Mark(parts[0][0], parts[-1][1], label, quoted)
    if len(parts) == 1:
        covered = text[whole.start : whole.end]
        is_first_line = "\n" in covered and covered.partition("\n")[0].strip() == (quoted or "").strip()
        return [whole._replace(text=None) if is_first_line else whole]
    if quoted and can_fit(text, [whole]):
        return [whole]
    marks: list[Mark] = []
    for start, end in parts:
        if marks and not text[marks[-1].end : start].strip():
            start = marks.pop().start
        marks.append(Mark(start, end, label))
    source.count("discontinuous span(s) read as separate chunks", len(marks) > 1)
    return marks
