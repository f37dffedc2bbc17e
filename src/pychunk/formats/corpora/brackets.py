"""Bracketed text, `[NP The/DT cat/NN] sat/VBD`, and plain lines of words or of word/POS."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain

from pychunk.corpus import Corpus, Span
from pychunk.corpus.schemes import BARE_LABEL
from pychunk.formats.catalogue import Sign
from pychunk.formats.corpora import evidence
from pychunk.formats.corpora.builder import Sentence, gather, renamed
from pychunk.formats.corpora.roles import holds_tags, transposed
from pychunk.formats.output.brackets_output import PLAIN_LABEL
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import COMMENTS, Source
from pychunk.support.display import excerpt

_ITEM = re.compile(r"(?:\\.|[^ \t])+")
_PIECE = re.compile(r"\\u[0-9a-f]{4}|\\[\\/\[\]*:= ]|.", re.DOTALL)
_TAGGED = re.compile(r".+/[^/a-z]+[^/]{0,2}|.+/[a-z$*+-]{1,7}")
_PENN_CHUNK = re.compile(r"\[ [^\[]* \]")
_COMMENT = re.compile(r"# [^/]*$")
_PENN_RULE = re.compile(r"={10,}|\*x\*.*")


def tagged_items(head: Sequence[str]) -> list[str]:
    """Those that would have to be word/POS."""
    return [item for item in _items(head) if "/" in item or item[0] not in "[]"]


def is_tagged(head: Sequence[str]) -> bool:
    items = tagged_items(head)
    tagged = sum(_TAGGED.fullmatch(item.rstrip("]")) is not None for item in items)
    return tagged > 0.75 * len(items)


def has_brackets(head: Sequence[str]) -> bool:
    return any(item[0] == "[" and item[:2] != "[/" for item in _items(head))


def is_bracketed(head: Sequence[str]) -> bool:
    """Without POS tags to go by, only labelled brackets tell this format from prose."""
    labels = [item[1:] for item in _items(head) if item[0] == "["]
    return bool(labels) and all(PLAIN_LABEL.fullmatch(label) or label.endswith(":") for label in labels)


def is_surely_tagged(head: Sequence[str], known: Collection[str]) -> bool:
    pairs = [item.rstrip("]").rpartition("/") for item in tagged_items(head)]
    has_words = all(word for word, _, _ in pairs[: evidence.LONG_SAMPLE])
    return has_words and evidence.are_tokens(transposed(pairs)[::2], known)


def sign(source: Source, known: Collection[str]) -> Sign:
    if not has_brackets(source.head):
        return Sign.RULED_OUT
    return tagged_sign(source, known) or (Sign.POSSIBLE if is_bracketed(source.head) else Sign.RULED_OUT)


def tagged_sign(source: Source, known: Collection[str]) -> Sign:
    head = source.head
    return evidence.proven_or_likely(is_surely_tagged(head, known)) if is_tagged(head) else Sign.RULED_OUT


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    tagged = options.format == "tagged" or is_tagged(source.head)
    labelled = tagged or is_bracketed(source.head)
    has_chunks = options.format == "brackets"
    sentences = (
        _sentence(items, source, tagged, labelled, has_chunks) for items in _sentence_items(source, tagged)
    )
    tags = [item.rpartition("/")[2] for item in tagged_items(source.head)]
    if not (has_chunks or options.columns) and tags and holds_tags(tags):
        options = options._replace(columns=("word", "chunk"))
    return gather(source, renamed(sentences, source, options), options)


def read_tokens(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    """A sentence per line, already cut into words."""
    lines = ((number, re.findall(r"[^ \t]+", line)) for number, line in source.lines())
    sentences = (Sentence(number, {"word": words}, None) for number, words in lines if words)
    return gather(source, renamed(sentences, source, options), options)


def _unescape(pieces: Iterable[str]) -> str:
    return "".join(chr(int(piece[2:], 16)) if len(piece) == 6 else piece[-1] for piece in pieces)


def _items(head: Sequence[str]) -> list[str]:
    lines = [line[:2000] for line in head[:200] if not _PENN_RULE.fullmatch(line.strip())]
    lines = [line for line in lines if not _COMMENT.match(line)]
    return [item for line in lines for item in _ITEM.findall(line)]


def _sentence_items(source: Source, tagged: bool) -> Iterator[list[tuple[int, str]]]:
    # The Treebank's own files give each chunk a line, and end a sentence with a blank line.
    chunk_lines = [line.strip() for line in source.head if re.search(r"(?:^|\s)\[(?!/)", line)]
    spans_lines = bool(chunk_lines) and all(map(_PENN_CHUNK.fullmatch, chunk_lines))
    items: list[tuple[int, str]] = []
    for number, line in chain(source.lines(), [(0, "")]):
        is_comment = line.startswith("*x*") or (tagged and _COMMENT.match(line))
        source.count(COMMENTS, bool(is_comment))
        found = [] if is_comment or _PENN_RULE.fullmatch(line.strip()) else _ITEM.findall(line)
        items += [(number, item) for item in found]
        if items and not (spans_lines and found):
            yield items
            items = []


def _sentence(
    items: list[tuple[int, str]], source: Source, tagged: bool, labelled: bool, has_chunks: bool
) -> Sentence:
    words: list[str] = []
    pos: list[str] = []
    chunks: list[Span] = []
    opened: tuple[int, str] | None = None
    for line, item in items:
        pieces = _PIECE.findall(item)
        if has_chunks and pieces[0] == "[" and pieces[1:2] != ["/"]:
            if opened:
                raise source.error(line, f"{excerpt(item)} opens a chunk inside another; chunks cannot nest")
            del pieces[0]
            is_label = bool(pieces) and labelled and "/" not in pieces and pieces[-1] != "]"
            opened = len(words), _unescape(pieces).removesuffix(":") if is_label else BARE_LABEL
            pieces = [] if is_label else pieces
        closes = has_chunks and pieces[-1:] == ["]"] and pieces[-2:-1] != ["/"]
        if pieces := pieces[:-1] if closes else pieces:
            slash = len(pieces) - 1 - pieces[::-1].index("/") if tagged and "/" in pieces else len(pieces)
            if tagged and not 0 < slash < len(pieces) - 1:
                raise source.error(line, f"expected word/POS but found {excerpt(item)}; add its POS tag")
            words.append(_unescape(pieces[:slash]))
            pos.append(_unescape(pieces[slash + 1 :]))
        if closes:
            if not opened or opened[0] == len(words) or not opened[1]:
                raise source.error(
                    line, f"{excerpt(item)} closes a chunk that is empty or never opened; mend it"
                )
            chunks.append((opened[0], len(words), opened[1]))
            opened = None
    if opened:
        raise source.error(
            items[-1][0], "a chunk is still open at the end of the sentence; add the missing ']'"
        )
    return Sentence(
        items[0][0], {"word": words} | ({"pos": pos} if tagged else {}), chunks if has_chunks else None
    )
