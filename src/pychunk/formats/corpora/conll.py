"""CoNLL columns: a token per line, a blank line after each sentence."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from pychunk import _core
from pychunk.corpus import Column, Ids
from pychunk.corpus.corpus import Corpus, check_column_names
from pychunk.corpus.schemes import parse_tag
from pychunk.formats.catalogue import Sign
from pychunk.formats.corpora import evidence, roles
from pychunk.formats.corpora.builder import annotated
from pychunk.formats.output.conll_output import DECLARATION
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import COMMENTS, Source
from pychunk.support import PychunkError, excerpt, located

_BLANKS = re.compile(r"[ \t]+")
_TABS = re.compile(r" *\t[ \t]*")
_SETTING = re.compile(r"#\s*[\w.-]+(?: \w+)?\s*=(?:\s|$)|#\s+\w+=")
_BLANK_LINE = re.compile(rb"\n[ \t]*\n")
#: Label Studio writes this between a word and its tag, whose label may hold spaces. Tabs make that plain.
_LABEL_STUDIO = " -X- _ ", "\t-X-\t_\t"
_SAMPLE_LINES = 500
_BYTES_PER_TOKEN = 12
_MAX_SENTENCE_BYTES = 256 << 20


class Sample(NamedTuple):
    """How the first lines of a file split into fields."""

    rows: list[list[str]]  # those with the usual number of fields
    share: float  # of all lines
    tabs_separate: bool
    has_breaks: bool  # blank lines between tokens


def sample(head: Sequence[str]) -> Sample:
    return _sample(tuple(head[: 2 * _SAMPLE_LINES]))


@lru_cache(maxsize=1)  # recognising a file and reading it ask for the same
def _sample(head: tuple[str, ...]) -> Sample:
    if is_label_studio(head):
        head = tuple(line.replace(*_LABEL_STUDIO) for line in head)
    lines = list(islice(filter(None, (line.strip(" \t") for line in head)), _SAMPLE_LINES))
    lines = [line for line in lines if not line.startswith("-DOCSTART-")]
    lines = [line for line in lines if line[0] != "#"] or [line for line in lines if " = " not in line]
    if not lines:
        return Sample([], 0.0, False, False)
    # Tabs alone separate, unless every line has spaces between its fields as well.
    by_blanks = [split(line, False) for line in lines]
    by_tabs = [split(line, True) if "\t" in line else row for line, row in zip(lines, by_blanks, strict=True)]
    is_mixed = len(set(map(len, by_blanks))) == 1 and len(lines) > 1 and len(by_blanks[0]) > len(by_tabs[0])
    rows = by_blanks if is_mixed else by_tabs
    width = Counter(map(len, rows)).most_common(1)[0][0]
    usual = [row for row in rows if len(row) == width]
    has_breaks = "" in map(str.strip, "\n".join(head).strip().split("\n"))
    return Sample(usual, len(usual) / len(rows), not is_mixed, has_breaks)


def is_label_studio(head: Sequence[str]) -> bool:
    lines = [line for line in head[:50] if line.strip() and not line.startswith("-DOCSTART-")]
    return bool(lines) and all(_LABEL_STUDIO[0] in line for line in lines)


def split(line: str, tabs_separate: bool) -> list[str]:
    line = line.strip(" \t")
    return (_TABS if tabs_separate and "\t" in line else _BLANKS).split(line)


def declared_columns(head: Sequence[str]) -> list[str] | None:
    return head[0].removeprefix(DECLARATION).split() if head[0].startswith(DECLARATION) else None


def sign(source: Source, known: Collection[str]) -> Sign:
    if declared_columns(source.head):
        return Sign.PROVEN
    rows, share, _, has_breaks = sample(source.head)
    columns = roles.transposed(rows)
    if share < 0.5:
        return Sign.RULED_OUT
    if share >= evidence.MOSTLY and _are_proof(columns, source.head, has_breaks, known):
        return Sign.PROVEN
    is_tagged = any(roles.holds_tags(values) or roles.pos_likeness(values) > 0.9 for values in columns[1:])
    if (is_tagged or len(columns) == 1) if len(rows) > 1 else (is_tagged and len(columns) == 2):
        return Sign.LIKELY
    # Lines of equally many words may be an accident.
    return Sign.POSSIBLE if len(columns) <= 3 or roles.holds_tags(columns[-1]) else Sign.RULED_OUT


def _are_proof(
    columns: list[roles.Values], head: Sequence[str], has_breaks: bool, known: Collection[str]
) -> bool:
    if len(columns) > 1:
        are_labels = evidence.has_tabs(head) and evidence.are_plain_labels(columns[-1])
        return are_labels or evidence.are_tokens(columns, known)
    # A word a line: punctuation has lines of its own, and no word has any at its end.
    words = columns[0]
    is_tokenised = not any(len(word) > 1 and word[-1] in ",;!?。！？" and word[0].isalnum() for word in words)
    has_comments = any(re.match(r"#+\s(?![\w.]+ = )", line) for line in head)
    has_stops = any(word in (".", ",", "?", "!", "。") for word in words[1:])
    return (
        is_tokenised
        and not has_comments
        and (has_stops or (has_breaks and len(words) >= evidence.LONG_SAMPLE))
    )


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    found, declared = sample(source.head), declared_columns(source.head)
    if not (found.rows or declared):
        source.count(COMMENTS, sum(line.lstrip().startswith("#") for line in source.head))
        return
    analysis = roles.transposed(found.rows), found.has_breaks, bool(options.tag_names)
    if options.columns and found.share > 0.5:
        roles.check_width(options.columns, declared or roles.analyse(*analysis), f"{source.name}:1")
    names = list(
        options.columns or declared or roles.guess_roles(analysis[0], source.name, found.has_breaks, options)
    )
    with located(f"{source.name}:1"):
        check_column_names(names)
    tabs_separate = found.tabs_separate or declared is not None
    comments = _Comments(source.head, found._replace(tabs_separate=tabs_separate), names)
    tag_field = names.index("chunk") if "chunk" in names else 0
    first_line = 1
    for block in _blocks(source, options.batch_tokens * _BYTES_PER_TOKEN):
        if is_label_studio(source.head):
            block = block.decode().replace(*_LABEL_STUDIO).encode()
        skipped = comments.starts_in(block)
        source.count(COMMENTS, len(skipped) - (declared is not None and first_line == 1))
        fields, offsets, ragged, lines = _core.scan_columns(block, len(names), tabs_separate, skipped)
        if ragged:
            line = block.split(b"\n", lines + 1)[lines].decode()
            raise source.error(
                first_line + lines,
                f"expected {len(names)} fields ({', '.join(names)}) but found "
                f"{len(split(line, tabs_separate))} in {excerpt(line)}; mend the line",
            )
        columns = {
            name: Column(ids, tuple(values)) for name, (ids, values, _) in zip(names, fields, strict=True)
        }
        if roles.SENTENCE in names and not declared:
            for ids, _ in (columns.pop(name) for name in (roles.SENTENCE, roles.DOCUMENT) if name in names):
                offsets = np.union1d(offsets, np.flatnonzero(np.diff(ids)) + 1).astype(np.int32)
        if len(offsets) > 1:
            yield annotated(columns, offsets, source, options, (first_line + fields[tag_field][2]).item)
        first_line += lines


class _Comments:
    """Tells a comment from a token that starts with #, by what the file's other lines look like."""

    def __init__(self, head: Sequence[str], found: Sample, names: list[str]) -> None:
        self._names, self._tabs_separate = names, found.tabs_separate
        columns = roles.transposed(found.rows) if found.rows and len(found.rows[0]) == len(names) else []
        self._is_numbered = bool(columns) and names[0] != "word" and roles.are_whole_numbers(columns[0])
        self._has_tabs = len(names) > 1 and all(
            "\t" in line for line in head[:50] if line.strip()[:1] not in "#-"
        )
        self._has_tabs &= any("\t" in line for line in head[:50])
        self._tags = set(columns[names.index("chunk")]) if columns and "chunk" in names else set()
        self._has_plain_labels = not any(tag != "O" and parse_tag(tag) for tag in self._tags)

    def starts_in(self, block: bytes) -> Ids:
        starts, at = [], block.find(b"#")
        while at >= 0:
            start, end = block.rfind(b"\n", 0, at) + 1, block.find(b"\n", at)
            if not block[start:at].strip(b" \t") and self._is_comment(block[at:end].decode()):
                starts.append(start)
            at = block.find(b"#", end)
        return np.array(starts, np.int32)

    def _is_comment(self, line: str) -> bool:
        fields, names = split(line, self._tabs_separate), self._names
        if self._is_numbered or ("\t" not in line and (self._has_tabs or _SETTING.match(line))):
            return True
        if len(fields) != len(names):
            # A token that lacks a field deserves an error.
            return not (len(fields) < len(names) and fields[-1] in self._tags)
        if "chunk" in names:
            tag = fields[names.index("chunk")]
            is_label = self._has_plain_labels and fields[0] != "#"
            return not (tag in self._tags or (parse_tag(tag) and not tag[0].islower()) or is_label)
        # With no tag to go by, `# newdoc` is a comment and `# SYM` a token.
        return fields[0] == "#" and len(fields) > 1 and fields[1] != fields[1].upper()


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
