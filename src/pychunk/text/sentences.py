"""Raw text as a corpus: sentences of tokens, each with its exact character offsets."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from pychunk import _edge
from pychunk.corpus import Column, Mask
from pychunk.corpus.corpus import Corpus, RawText, ranges
from pychunk.text.english import CONNECTIVES, SENTENCE_OPENERS, TITLES
from pychunk.text.tokens import split_piece

_TITLES = frozenset(f"{title}." for title in TITLES)
_CLOSERS = frozenset(['"', "'", "”", "’", "»", ")", "]", "''"])
_BLOCK_CHARACTERS = 1 << 20
#: Text with no punctuation at all is cut here, so that memory stays bounded.
_MAX_SENTENCE_TOKENS = 1000
#: A line shorter than this was ended on purpose, not wrapped.
_SHORT_LINE = 50


def tokenize(text: str, *, offset: int = 0, column: int = 0) -> Corpus:
    """The text starts ``offset`` characters into the input, and ``column`` characters into its line."""
    piece_ids, pieces, piece_starts, line_ends_before = _edge.split_at_gaps(text)

    # Each distinct piece is cut once, and its tokens are then copied to wherever it stands.
    cuts = list(map(split_piece, pieces))
    spellings = Column.of(list(chain.from_iterable(cuts)))
    first_of_piece = np.concatenate([[0], np.cumsum(np.fromiter(map(len, cuts), np.int64, len(cuts)))])
    tokens, first_token = ranges(first_of_piece[piece_ids], first_of_piece[piece_ids + 1])
    words = Column(spellings.ids[tokens], spellings.vocabulary)

    lengths = np.fromiter(map(len, words.vocabulary), np.int64, len(words.vocabulary))[words.ids]
    packed_starts = np.cumsum(lengths) - lengths  # as if the text had no gaps
    starts = packed_starts + np.repeat(piece_starts - packed_starts[first_token[:-1]], np.diff(first_token))
    line_ends = np.zeros(len(tokens), np.int32)  # before each token
    line_ends[first_token[:-1]] = line_ends_before
    offsets = _sentence_offsets(words, starts, starts + lengths, line_ends, column)
    return Corpus(
        {"word": words}, offsets, origin="the text", raw=RawText(text, starts, starts + lengths, offset)
    )


def tokenize_stream(texts: Iterable[str]) -> Iterator[Corpus]:
    """The same sentences as from the texts joined, a batch at a time."""
    pending, offset, column = "", 0, 0
    for text in texts:
        for start in range(0, len(text), _BLOCK_CHARACTERS):
            pending += text[start : start + _BLOCK_CHARACTERS]
            if len(pending) < _BLOCK_CHARACTERS:
                continue
            corpus = tokenize(pending, offset=offset, column=column)
            assert corpus.raw is not None
            # The last sentence may be unfinished, and its first word decides where the one before it ends.
            whole = max(len(corpus) - 2, 0)
            while whole and _is_glued(corpus.raw, int(corpus.offsets[whole])):
                whole -= 1
            if whole == 0 and len(pending) > 4 * _BLOCK_CHARACTERS:
                whole = len(corpus)
            elif whole == 0:
                continue
            done = (
                int(corpus.raw.token_starts[corpus.offsets[whole]]) if whole < len(corpus) else len(pending)
            )
            yield _first_sentences(corpus, whole)
            line_start = max(pending.rfind("\n", 0, done), pending.rfind("\r", 0, done)) + 1
            column = column + done if line_start == 0 else done - line_start
            pending, offset = pending[done:], offset + done
    yield tokenize(pending, offset=offset, column=column)


def _is_glued(raw: RawText, token: int) -> bool:
    return bool(raw.token_starts[token] == raw.token_ends[token - 1])


def _first_sentences(corpus: Corpus, count: int) -> Corpus:
    words = corpus.column("word")
    column = words._replace(ids=words.ids[: corpus.offsets[count]])
    return Corpus({"word": column}, corpus.offsets[: count + 1], origin=corpus.origin, raw=corpus.raw)


def _sentence_offsets(
    words: Column,
    starts: NDArray[np.int64],
    ends: NDArray[np.int64],
    line_ends: NDArray[np.int32],
    column: int,
) -> NDArray[np.int32]:
    if not len(words.ids):
        return np.zeros(1, np.int32)

    def where(holds: Callable[[str], bool], among: Sequence[str] = words.vocabulary) -> Mask:
        return np.fromiter(map(holds, among), bool, len(among))[words.ids]

    initials = [word[0] for word in words.vocabulary]

    # Each array below speaks of the place between token i and token i + 1.
    is_spaced = starts[1:] > ends[:-1]
    is_closer = where(_CLOSERS.__contains__) & np.concatenate([[False], ~is_spaced])
    last_word = np.maximum.accumulate(np.where(is_closer, 0, np.arange(len(is_closer))))[:-1]
    is_capital = where(str.isupper, initials)[1:]
    is_lower = where(str.islower, initials)[1:]
    is_opener = where(SENTENCE_OPENERS.__contains__)[1:]
    is_title = where(_TITLES.__contains__)[last_word]

    is_dot = where(".".__eq__)
    in_ellipsis = is_dot[1:] | (np.concatenate([[False], is_dot[:-1]])[:-1] & is_lower)
    stops = is_dot[last_word] & ~(is_lower & is_closer[:-1]) & ~in_ellipsis
    exclaims = where("!?".__contains__, initials)[last_word] & ~(is_lower & is_closer[:-1])
    may_stop = where(lambda word: word[-1] in ".…" and len(word) != 2)[last_word] & ~is_title & is_opener
    breaks = is_spaced & (stops | exclaims | may_stop) | (line_ends[1:] > 1)

    lines = np.flatnonzero(line_ends[1:])
    lengths = ends[lines] - np.concatenate([[-column], starts[lines + 1]])[:-1]
    is_finished = ~where(CONNECTIVES.__contains__)[lines] & ~is_title[lines]
    breaks[lines] |= is_finished & (is_opener[lines] | (is_capital[lines] & (lengths < _SHORT_LINE)))

    edges = np.concatenate([[0], np.flatnonzero(breaks) + 1, [len(words.ids)]])
    forced = [
        np.arange(edges[at], edges[at + 1], _MAX_SENTENCE_TOKENS)[1:]
        for at in np.flatnonzero(np.diff(edges) > _MAX_SENTENCE_TOKENS)
    ]
    return np.sort(np.concatenate([edges, *forced])).astype(np.int32)
