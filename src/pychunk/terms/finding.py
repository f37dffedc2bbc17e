"""Finding candidates for terms: the runs of adjectives and nouns in noun phrases, and links between two."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pychunk._core import Strings, concatenate
from pychunk.corpus import Column, Corpus, Ids, Spans
from pychunk.corpus.schemes import NOUN_LABELS
from pychunk.terms.token_kinds import Letters, among, token_kinds
from pychunk.terms.tokens import Tokens

#: What a candidate's tags say of it. A link, such as `ease of use`, comes between its two parts.
SINGULAR, PLURAL, NAME, LINK, LINKED_NAME = EVIDENCE = "01234"

# In the letters of token_kinds.py. A name such as Macy's keeps its ending.
_RUN = re.compile(
    r"([npNmutfxaL](?: [npNmutfxaLD-]){0,11}(?<=[npNmutfxLD])(?:[ |]'(?<=N.')(?![ |][npNmutfxaLqsdc]))?)"
)
_ACRONYM = re.compile(r"(?=.*[A-Z].*[A-Z])[A-Za-z][\w&-]{1,9}")
_LONGEST_DEFINITION = 8


class Candidates(NamedTuple):
    """Those of a batch of texts, in order."""

    tokens: Tokens
    starts: Ids
    ends: Ids
    evidence: Ids  # places in EVIDENCE
    rows: Ids  # the text that each is in
    texts: int

    def forms(self) -> Strings:
        """Each as its evidence and then its words."""
        evidence = Strings(tuple(EVIDENCE)).take(self.evidence)
        return concatenate(evidence, self.tokens.spelled(self.starts, self.ends))


def find_candidates(corpus: Corpus, chunks: Spans, first_tokens: Ids, are_noun_phrases: bool) -> Candidates:
    """Other kinds of chunks, and those with no POS tags to go by, are candidates as they stand."""
    tokens = Tokens.of(corpus)
    if are_noun_phrases:
        chunks = chunks.where(chunks.has_label(NOUN_LABELS))
    starts, ends, evidence = chunks.starts, chunks.ends, np.full(len(chunks.starts), int(PLURAL), np.int32)
    if are_noun_phrases and "pos" in corpus.columns:
        tokens = tokens.parted_at_slashes()
        places = np.searchsorted(tokens.origins, np.arange(corpus.tokens + 1)).astype(np.int32)
        tags = Column(corpus.column("pos").ids[tokens.origins], corpus.column("pos").vocabulary)
        phrases = Spans(places[starts], places[ends], chunks.labels)
        starts, ends, evidence = _in_phrases(tokens, tags, phrases, places[first_tokens])
    rows = np.searchsorted(first_tokens, tokens.origins[starts], "right").astype(np.int32) - 1
    return Candidates(tokens, starts, ends, evidence, rows, len(first_tokens) - 1)


def _in_phrases(tokens: Tokens, tags: Column, phrases: Spans, first_tokens: Ids) -> NDArray[np.int32]:
    text = token_kinds(tokens.words, tags, tokens.offsets, phrases, tokens.is_junk(first_tokens))
    gaps, kinds = np.frombuffer(f"{text}\n.\n.".encode(), np.uint8).reshape(-1, 2).T
    edges = np.cumsum(np.fromiter(map(len, _RUN.split(text)), np.int32))[:-1] // 2
    starts, ends = edges[::2], edges[1::2]
    is_term = (ends - starts > 1) | ~among(kinds[starts], "Lx")
    starts, ends = starts[is_term], ends[is_term]

    # In a headline, which has no common noun, adjective or verb, a capital says nothing.
    is_prose = among(kinds[:-2], "npa") | tags.is_among(tag for tag in tags.vocabulary if tag[:1] == "V")
    sentences = np.cumsum(gaps[:-2] == ord("\n"))
    is_name = among(kinds[ends - 1], "NmD'") & (np.bincount(sentences, is_prose) > 0)[sentences[starts]]
    is_singular = tags.is_among(("NN", "NNP"))[ends - 1]
    evidence = np.where(is_name, int(NAME), np.where(is_singular, int(SINGULAR), int(PLURAL)))
    links, are_names = _links(gaps, kinds, starts, ends)
    linked = starts[links], ends[links + 1], np.where(are_names, int(LINKED_NAME), int(LINK))
    return np.insert(np.array([starts, ends, evidence], np.int32), links + 1, linked, axis=1)


def _links(
    gaps: Letters, kinds: Letters, starts: Ids, ends: Ids
) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """The runs that `of`, `&` or `'s` joins to the next, and whether both are names, as `of the` needs."""
    after, following = ends[:-1], starts[1:]
    are_names = among(kinds[after - 1], "N") & among(kinds[ends[1:] - 1], "N")
    is_joined = (following == after + 1) & among(kinds[after], "o&'")
    is_joined |= (
        (following == after + 2) & among(kinds[after], "o") & among(kinds[after + 1], "T") & are_names
    )
    links = np.flatnonzero(is_joined & (gaps[after] != ord("\n")) & (gaps[following] != ord("\n")))
    # Two long names are more often a person and a place, and a name owns more than is part of it.
    is_short = ends - starts == 1
    are_names &= is_short[1:] | among(kinds[after], "&") | is_short[:-1] & among(kinds[after], "o")
    return links, are_names[links]


def definitions(tokens: Tokens) -> Iterator[tuple[str, str]]:
    """Each acronym in or before brackets, with the words beside it that it stands for."""
    words = tokens.words
    brackets = np.flatnonzero(words.is_among(("(", "-LRB-"))[1:-1]) + 1
    beside = Column(
        words.ids[np.stack([brackets - 1, brackets + 1], axis=1).ravel()], words.vocabulary
    ).compacted()
    is_acronym = beside.is_among(filter(_ACRONYM.fullmatch, beside.vocabulary))
    for at in brackets[is_acronym[::2] | is_acronym[1::2]].tolist():
        before = words.between(max(0, at - _LONGEST_DEFINITION), at)
        after = words.between(at + 1, at + 2 + _LONGEST_DEFINITION)
        inside = after[: next((n for n, word in enumerate(after) if word in (")", "-RRB-", ",", ";")), 0)]
        if len(inside) == 1 and _ACRONYM.fullmatch(inside[0]):
            short = inside[0]
            longs = [
                before[at:]
                for at in reversed(range(len(before)))
                if before[at][:1].lower() == short[0].lower()
            ]
        elif inside and before and _ACRONYM.fullmatch(before[-1]):
            short, longs = before[-1], [inside]
        else:
            continue
        if long := next((own for own in map(" ".join, longs) if _stands_for(short, own)), None):
            yield short, long


def _stands_for(short: str, long: str) -> bool:
    """The acronym has the first letter of every word but the small ones, and its others in order too."""
    letters = re.sub(r"\W", "", short.removesuffix("s").lower())
    words = re.findall(r"[^\W_]+", long.lower())
    if not words or words[0][0] != letters[0] or len(long) < 2 * len(letters):
        return False
    in_short, in_long = iter(letters), iter(long.lower())
    return all(word[0] in in_short for word in words if len(word) > 3) and all(c in in_long for c in letters)
