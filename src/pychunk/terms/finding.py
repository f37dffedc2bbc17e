"""A term is the content of a noun phrase: a run of adjectives, participles and nouns that ends in a noun."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pychunk._core import SPACED, Strings, concatenate, gather
from pychunk.corpus import Column, Corpus, Ids, Spans
from pychunk.corpus.corpus import ranges
from pychunk.corpus.schemes import NOUN_LABELS

#: What a token can be in a term, each allowing more than the one before.
_NOTHING, _INNER, _MODIFIER, _LABEL, _NOUN = range(5)
_ROLE_OF_TAG = {
    **dict.fromkeys(["NN", "NNS", "NNP", "NNPS", "NOUN", "PROPN"], _NOUN),
    **dict.fromkeys(["JJ", "VBN", "VBG", "AFX", "FW", "ADJ", "VERB", "X"], _MODIFIER),
    **dict.fromkeys(["CD", "NUM", "HYPH"], _INNER),
}
# English determiners, pronouns and words of time that treebanks tag as adjectives and nouns; titles; and the
# fittings of a letter.
_CLOSED_CLASS = re.compile(
    r"(?:some|any|every|no)(?:thing|one|body)|none|ones?|others?|many|much|more|most|few|several|such|same|own"
    r"|next|last|today|tonight|tomorrow|yesterday|thanks|re|fwd?|[ap]\.?m\.?|https?"
    r"|various|certain|enough|else|lots?|etc|et|al|(?:mrs?|ms|dr)\.?|i|u|im|(?:https?://|www\.).*"
)
_LETTER = re.compile(r"[^\W\d_]")


class Occurrences(NamedTuple):
    """The terms in a batch of texts, in order."""

    corpus: Corpus
    spans: Spans
    rows: Ids  # the text that each is in
    texts: int

    def forms(self) -> Strings:
        return spelled(self.corpus, self.spans.starts, self.spans.ends)


def find_terms(corpus: Corpus, chunks: Spans, first_tokens: Ids, are_noun_phrases: bool) -> Occurrences:
    """Other kinds of chunks, and those with no POS tags to go by, are terms as they stand."""
    if are_noun_phrases:
        chunks = chunks.where(chunks.has_label(NOUN_LABELS))
    if are_noun_phrases and "pos" in corpus.columns:
        chunks = _contents(corpus, chunks)
    rows = np.searchsorted(first_tokens, chunks.starts, "right").astype(np.int32) - 1
    return Occurrences(corpus, chunks, rows, len(first_tokens) - 1)


def spelled(corpus: Corpus, starts: Ids, ends: Ids, keeps_first_space: bool = False) -> Strings:
    """Those runs of tokens, with one space wherever the text had any."""
    words, (tokens, offsets) = corpus.column("word"), ranges(starts, ends)
    flags = corpus.raw.flags if corpus.raw else None
    is_spaced = (
        np.ones(len(tokens), np.int32) if flags is None else (flags[tokens] & SPACED != 0).astype(np.int32)
    )
    if not keeps_first_space:
        is_spaced[offsets[:-1]] = 0
    spaces = Strings(("", " ")).take(is_spaced)
    return concatenate(spaces, Strings(words.vocabulary).take(words.ids[tokens])).joined(offsets, "")


def _contents(corpus: Corpus, phrases: Spans) -> Spans:
    tokens, firsts = ranges(phrases.starts, phrases.ends)
    roles = _roles(corpus.column("pos"), tokens, _role_of_tag)
    useful = np.flatnonzero(roles)
    roles[useful] = np.minimum(roles[useful], _roles(corpus.column("word"), tokens[useful], _highest_role))
    begins_run = roles == _NOTHING
    begins_run[firsts[:-1]] = True
    runs = np.cumsum(begins_run)
    nouns, openers = np.flatnonzero(roles >= _LABEL), np.flatnonzero(roles >= _MODIFIER)
    lasts = nouns[np.diff(runs[nouns], append=-1) != 0]
    lasts = lasts[np.isin(runs[lasts], runs[roles == _NOUN], kind="table")]
    starts = tokens[openers[np.searchsorted(runs[openers], runs[lasts])]].astype(np.int32)
    return Spans(starts, tokens[lasts].astype(np.int32) + 1, Column(np.zeros(len(starts), np.int32), ("NP",)))


def _roles(column: Column, tokens: np.ndarray, role_of: Callable[[str], int]) -> Ids:
    own = Column(column.ids[tokens], column.vocabulary).compacted()
    return gather(np.fromiter(map(role_of, own.vocabulary), np.int32), own.ids)


def _role_of_tag(tag: str) -> int:
    return _ROLE_OF_TAG.get(tag, _NOTHING)


@lru_cache(maxsize=1 << 17)
def _highest_role(word: str) -> int:
    if not _LETTER.search(word):
        return _INNER if word[:1].isdigit() or word == "-" else _NOTHING
    if word.isascii() and len(word.rstrip(".")) == 1 and word not in "iIu":
        return _LABEL  # the D of vitamin D, which is no term alone
    return _NOTHING if _CLOSED_CLASS.fullmatch(word.lower()) or word in ("-LRB-", "-RRB-") else _NOUN
