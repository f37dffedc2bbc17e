"""Penn Treebank trees, which tree_reader.hpp reads."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import partial

from pychunk import _core
from pychunk.corpus import Column, Corpus, Span, Spans
from pychunk.derive.kinds import derivation
from pychunk.formats.catalogue import Sign
from pychunk.formats.corpora import evidence
from pychunk.formats.corpora.builder import annotated, blocks_for
from pychunk.formats.corpora.roles import check_width, pos_likeness
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import COMMENTS, Source
from pychunk.support import excerpt

_MAX_TREE_BYTES = 1 << 28
_COMPLAINTS = {
    "outside": "{} stands outside any tree; balance the brackets before it",
    "malformed": "expected (POS word) or (LABEL (...)) but found {}; mend the tree",
    "deep": f"brackets are nested more than {_core.MAX_DEPTH:,} deep; add the missing ')' before this line",
}
_OPENING = re.compile(r"\s*\(\s*(?:[^\s()]+\s*)?\(|\s*\([^\s()]+ [^\s()]+\)\s*$")
_LEAF = re.compile(r"\(([^\s()]+)\s+[^\s()]+\s*\)")
_NOT_A_TREE = ("*x*", "#", "<", "%%", ";;")  # the copyright banner, comments, markup
#: Speaker codes, and the marks of units and of disfluencies in spoken treebanks.
_NOT_WORDS = ("CODE", "SU", "-DFL-")


def sign(source: Source, known: Collection[str]) -> Sign:
    if is_unmistakable(source.head):
        return Sign.PROVEN
    text = _first_trees(source.head)
    if not (_OPENING.match(text) and (_LEAF.search(text) or (text.count("(") > 20 and ")" not in text))):
        return Sign.RULED_OUT
    tags = [tag for tag in _LEAF.findall(text) if tag not in _NOT_WORDS]
    are_many = len(tags) >= evidence.LONG_SAMPLE and pos_likeness(tags) > evidence.MOSTLY
    return evidence.proven_or_likely(are_many or evidence.are_known_tags(tags, known))


def is_unmistakable(head: Sequence[str]) -> bool:
    """Whether nearly all its words stand in brackets with their tags, so that nothing else need be tried."""
    text = _first_trees(head)[:1000]
    tags = _LEAF.findall(text) if _OPENING.match(text) else []
    return 4 * len(tags) > max(len(text.split()), 12) and pos_likeness(tags) > evidence.MOSTLY


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    source.has_derived_chunks = True
    names, keeps_chunks = _names(source, options)
    rest, lines_before, escapes = b"", 0, False
    for block in blocks_for(source, options):
        block = rest + block
        found, size, lines, escapes, (comments, skipped, empty) = _core.read_trees(
            block, escapes, derivation(options.chunks, options.possessive)
        )
        columns, offsets, starts, ends, labels, fault = found
        if fault:
            raise source.error(lines_before + fault[1], _COMPLAINTS[fault[0]].format(excerpt(fault[2])))
        source.count(COMMENTS, comments)
        source.count("speaker code(s) or unit mark(s) skipped", skipped)
        source.count("empty tree(s) skipped", empty)
        if offsets[-1]:
            named = {name: Column(*column.interned()) for name, column in zip(names, columns, strict=True)}
            corpus = annotated(
                named, offsets, source, options, partial(_line_of_tag, named, block, lines_before)
            )
            yield (
                corpus.with_gold(Spans(starts, ends, Column(*labels.interned()))) if keeps_chunks else corpus
            )
        rest, lines_before = block[size:], lines_before + lines
        if len(rest) > _MAX_TREE_BYTES:
            break
    if rest:
        raise source.error(lines_before + 1, "the tree that opens here never closes; add the missing ')'")


def chunks_of_phrases(
    words: Sequence[str], pos: Sequence[str], phrases: list[Span], options: ReadOptions
) -> list[Span]:
    """For a tree that is given as nested spans, in the order in which they close."""
    return _core.chunks_of_phrases(words, pos, phrases, derivation(options.chunks, options.possessive))


def _names(source: Source, options: ReadOptions) -> tuple[Sequence[str], bool]:
    """Those of the two columns, and whether the chunks are the derived ones."""
    names, keeps_chunks = options.columns or ("word", "pos"), True
    if names[2:] in (("chunk",), ("_",)):
        names, keeps_chunks = names[:2], names[2] == "chunk"
    check_width(names, ["word", "pos"], f"{source.name}:1")
    return names, keeps_chunks and "chunk" not in names


def _line_of_tag(named: dict[str, Column], block: bytes, lines_before: int, tag: int) -> int:
    place = block.find(f"({named['chunk'].vocabulary[tag]} ".encode())
    return lines_before + block.count(b"\n", 0, max(place, 0)) + 1


def _first_trees(head: Sequence[str]) -> str:
    return "\n".join(line for line in head[:200] if not line.startswith(_NOT_A_TREE))[:4000]
