"""CoNLL columns: a token per line, a blank line after each sentence."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from pychunk import _core
from pychunk.columns import Column, Ids
from pychunk.corpus import Corpus, check_column_names, usual_order
from pychunk.display import excerpt
from pychunk.errors import PychunkError, located
from pychunk.formats.options import ReadOptions
from pychunk.formats.roles import guess_roles
from pychunk.formats.source import Source
from pychunk.gold import decode_gold

DECLARATION = "# columns = "

_BLANKS = re.compile(r"[ \t]+")
_TABS = re.compile(r" *\t[ \t]*")
_BLANK_LINE = re.compile(rb"\n[ \t]*\n")
_SAMPLE_LINES = 500
_BYTES_PER_TOKEN = 12
_MAX_SENTENCE_BYTES = 256 << 20
_ODD = (" ", "\t", "\n", "\r", "\0", "\ufeff", "-DOCSTART-")
_UNWRITABLE = re.compile(r"[\t\n\r\0]|^[ \ufeff]| $|^$|^-DOCSTART-$")


class Sample(NamedTuple):
    """How the first lines of a file split into fields."""

    rows: list[list[str]]  # those with the usual number of fields
    share: float  # of all lines
    tabs_separate: bool


def sample(head: Sequence[str]) -> Sample:
    lines = list(islice(filter(None, (line.strip(" \t") for line in head)), _SAMPLE_LINES))
    lines = [line for line in lines if not line.startswith("-DOCSTART-")]
    lines = [line for line in lines if line[0] != "#"] or [line for line in lines if " = " not in line]
    if not lines:
        return Sample([], 0.0, False)
    # Tabs alone separate, unless every line has spaces between its fields as well.
    by_tabs, by_blanks = ([split(line, tabs) for line in lines] for tabs in (True, False))
    is_mixed = len(set(map(len, by_blanks))) == 1 and len(lines) > 1 and len(by_blanks[0]) > len(by_tabs[0])
    rows = by_blanks if is_mixed else by_tabs
    width = Counter(map(len, rows)).most_common(1)[0][0]
    usual = [row for row in rows if len(row) == width]
    return Sample(usual, len(usual) / len(rows), not is_mixed)


def split(line: str, tabs_separate: bool) -> list[str]:
    line = line.strip(" \t")
    return (_TABS if tabs_separate and "\t" in line else _BLANKS).split(line)


def declared_columns(head: Sequence[str]) -> list[str] | None:
    return head[0].removeprefix(DECLARATION).split() if head[0].startswith(DECLARATION) else None


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    rows, _, tabs_separate = sample(source.head)
    declared = declared_columns(source.head)
    if not (rows or declared):
        return
    names = list(options.columns or declared or guess_roles(rows, source.name))
    with located(f"{source.name}:1"):
        check_column_names(names)
    tabs_separate |= declared is not None
    tag_field = names.index("chunk") if "chunk" in names else -1
    first_line = 1
    for block in _blocks(source, options.batch_tokens * _BYTES_PER_TOKEN):
        fields, offsets, ragged, lines = _core.scan_columns(block, len(names), tabs_separate, tag_field)
        if ragged:
            line = block.split(b"\n", lines + 1)[lines].decode()
            found = len(split(line, tabs_separate))
            raise source.error(
                first_line + lines,
                f"expected {len(names)} fields ({', '.join(names)}) but found {found} in {excerpt(line)}; "
                "mend the line, or name the columns with --columns",
            )
        columns = {
            name: Column(ids, tuple(values)) for name, (ids, values, _) in zip(names, fields, strict=True)
        }
        if len(offsets) > 1:
            yield annotated(columns, offsets, source.name, first_line + fields[tag_field][2])
        first_line += lines


def annotated(
    named: Mapping[str, Column], offsets: Ids, origin: str, line_of_tag: Sequence[int] | Ids
) -> Corpus:
    """A corpus whose gold chunks come from the column named chunk, if there is one."""
    order = sorted(named, key=usual_order)
    columns = {name: named[name] for name in order if name not in ("_", "chunk")}
    corpus = Corpus(columns, offsets, origin=origin)
    if "chunk" not in named:
        return corpus
    gold = decode_gold(
        named["chunk"], columns["word"], offsets, origin, lambda tag: f"{origin}:{line_of_tag[tag]}"
    )
    return corpus.with_decoded(gold)


def write(columns: Mapping[str, Column], offsets: Ids, declares: bool) -> bytes:
    """Fields are separated by spaces, or by tabs if any value holds a space."""
    separator = " "
    for column in columns.values():
        # One search over all the values settles the usual case. The slash keeps neighbours from spelling
        # anything odd together.
        joined = "/".join(column.vocabulary)
        if all(column.vocabulary) and not any(odd in joined for odd in _ODD):
            continue
        separator = "\t"
        for value in column.vocabulary:
            if _UNWRITABLE.search(value) or (len(columns) == 1 and " " in value):
                raise PychunkError(f"CoNLL columns cannot hold the value {value!r}; write --to jsonl instead")
    header = f"{DECLARATION}{' '.join(columns)}\n".encode() if declares else b""
    terminators = [separator] * (len(columns) - 1) + ["\n"]
    return header + _core.write_columns(
        offsets, [(*c, end) for c, end in zip(columns.values(), terminators, strict=True)]
    )


def _blocks(source: Source, size: int) -> Iterator[bytes]:
    """Whole sentences, about ``size`` bytes at a time."""
    pending: list[bytes] = []
    held = unbroken = 0
    for piece in source.pieces():
        cut = piece.rfind(b"\n\n") + 2
        if cut < 2:
            cut = max((match.end() for match in _BLANK_LINE.finditer(piece)), default=0)
        held += len(piece)
        unbroken = len(piece) - cut if cut else unbroken + len(piece)
        if unbroken > _MAX_SENTENCE_BYTES:
            raise PychunkError(
                f"{source.name}: a sentence is longer than {_MAX_SENTENCE_BYTES >> 20} MB; "
                "put a blank line after each sentence"
            )
        if cut and held >= size:
            yield b"".join([*pending, memoryview(piece)[:cut]])
            pending, held = [piece[cut:]], unbroken
        else:
            pending.append(piece)
    yield b"".join(pending)
