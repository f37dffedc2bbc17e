"""The kinds of chunks that follow from baseNPs, from what every source of annotation can supply."""

from itertools import pairwise
from typing import NamedTuple

from pychunk.corpus import Span
from pychunk.corpus.schemes import is_punctuation
from pychunk.support import PychunkError

POSSESSIVE = "POS"
CONJUNCTIONS = {"CC", "CCONJ"}

Range = tuple[int, int]

_NOUNS = {"NN", "NNS", "NNP", "NNPS", "PRP", "NOUN", "PROPN", "PRON"}
_WH_WORDS = {"WDT", "WP", "WP$", "WRB"}


class Phrases(NamedTuple):
    """One sentence."""

    words: list[str]
    pos: list[str]  # with POSSESSIVE for a possessive marker, whatever the source calls it
    base_nps: list[Range]  # in order; a possessive marker opens its chunk
    linkers: set[int]  # prepositions and conjunctions


def derive_chunks(phrases: Phrases, kind: str | None, possessive: str) -> list[Span]:
    if kind == "phrases":
        raise PychunkError(
            "all the phrase types can be derived only from Penn-style trees; give --chunks basenp"
        )
    if kind == "simple-np":
        return [(start, end, "NP") for start, end in _simple_nps(phrases)]
    nps = _marker_with_owner(phrases) if possessive == "owner" else phrases.base_nps
    return _partition(phrases, nps) if kind == "partition" else [(start, end, "NP") for start, end in nps]


def _marker_with_owner(phrases: Phrases) -> list[Range]:
    """[the mill] ['s wheel] becomes [the mill 's] [wheel]."""
    nps: list[Range] = []
    for start, end in phrases.base_nps:
        if phrases.pos[start] == POSSESSIVE and nps and nps[-1][1] == start:
            start += 1
            nps[-1] = nps[-1][0], start
        if start < end:
            nps.append((start, end))
    return nps


def _trimmed(phrases: Phrases, start: int, end: int) -> Range:
    """Without punctuation at either edge. The apostrophe of a plural possessive is not punctuation."""

    def is_trimmed(token: int) -> bool:
        return is_punctuation(phrases.words[token]) and phrases.pos[token] != POSSESSIVE

    while start < end and is_trimmed(start):
        start += 1
    while start < end and is_trimmed(end - 1):
        end -= 1
    return start, end


def _partition(phrases: Phrases, nps: list[Range]) -> list[Span]:
    """Ramshaw and Marcus, section 2.2."""
    chunks: list[Span] = []

    def add_v_chunks(start: int, end: int) -> None:
        # As in their [V has involved simply buying] [V and then holding].
        cuts = [start, *(at for at in range(start + 1, end) if phrases.pos[at] in CONJUNCTIONS), end]
        ranges = (_trimmed(phrases, first, last) for first, last in pairwise(cuts))
        chunks.extend((first, last, "V") for first, last in ranges if first < last)

    done = 0
    for np_start, np_end in nps:
        start = np_start
        while start > done and (start - 1 in phrases.linkers or is_punctuation(phrases.words[start - 1])):
            start -= 1
        first, last = _trimmed(phrases, start, np_end)
        if first < last:
            add_v_chunks(done, first)
            chunks.append((first, last, "N"))
            done = last
    add_v_chunks(done, len(phrases.words))
    return chunks


def _simple_nps(phrases: Phrases) -> list[Range]:
    """Our reading of Cardie and Pierce's Empire NPs; docs/formats.md gives it in words."""
    pos, nps = phrases.pos, []
    for np_start, np_end in phrases.base_nps:
        if pos[np_start] in _WH_WORDS:
            continue
        cuts = [np_start - 1]
        for at in range(np_start, np_end):
            joins = pos[at] in CONJUNCTIONS or phrases.words[at] == ","
            in_date = phrases.words[at] == "," and at + 1 < np_end and pos[at + 1] == "CD"
            after_noun = at > np_start and (pos[at - 1] in _NOUNS or cuts[-1] == at - 1)
            if pos[at] == POSSESSIVE or (joins and after_noun and not in_date and phrases.words[at] != "&"):
                cuts.append(at)
        for before, after in pairwise([*cuts, np_end]):
            start, end = _trimmed(phrases, before + 1, after)
            if end - start > 1 and pos[start] == "VBG":
                start += 1
            if start < end:
                nps.append((start, end))
    return nps
