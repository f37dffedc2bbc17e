"""The tokens of a batch as terms need them: parted at slashes, and with the junk among them marked."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pychunk._core import SPACED, Strings, concatenate
from pychunk.corpus import Column, Corpus, Ids
from pychunk.corpus.corpus import ranges

_SLASHED_WORDS = re.compile(r"[A-Za-z][a-z-]{2,}(?:/[A-Za-z][a-z-]{2,})+")  # and so not TCP/IP or km/h
_HEADINGS = (
    "abstract|introduction|keywords|conclusions|conclusion|acknowledgments|acknowledgements|references"
)
#: A grant of rights runs over several sentences, so the search takes in this many more tokens of its text.
_GRANT, _GRANT_TOKENS = "granted", 100
#: Each pattern, after the tokens of which a sentence needs one to be searched.
_JUNK = [
    (
        {case(cue) for cue in cues.split() for case in (str.lower, str.title, str.upper)},
        re.compile(f"(?i){pattern}"),
    )
    for cues, pattern in [
        ("© copyright", r"(?:©|copyright\W{1,4}(?:c\W{1,4})?\d{4}).*"),
        ("c reserved", r"\(c\) ?\d{4}.*|all rights reserved"),
        (
            "permission published",
            r"^(?:published by |(?=.*permission).*\b(?:cop(?:y|ies)|reprinted|reproduced)\b).*",
        ),
        (_GRANT, rf"^.{{0,80}}\b{_GRANT}\b(?=.{{0,200}}\bcopies\b).{{0,400}}?\bpermission\b[^.]{{0,30}}"),
        (_HEADINGS.replace("|", " "), rf"^[\d. ]*(?:(?:{_HEADINGS})\W*$|(?-i:{_HEADINGS.upper()})\b)"),
        ("\\", r"\\(?:(?:cite|\w{0,4}ref|label|begin|end|url)\w*\{[^{}\n]{0,200}\}|[a-z]+)"),
        ("$", r"\$[^$\s][^$\n]{0,200}(?<!\s)\$(?!\d)"),
        (":", r":(?<!\w:)[\w+-]+:"),
        ("doi arxiv isbn issn", r"\b(?:doi|arxiv|isbn|issn): ?\S+"),
        (
            "comment comments answer opinion applicable deleted removed",
            r"^\W{0,3}(?:no (?:comments?|answer|opinion)|not applicable|deleted|removed)\W{0,3}$",
        ),
    ]
]
_JUNK_OF_CUE = {cue: number for number, (cues, _) in enumerate(_JUNK) for cue in cues}


@dataclass
class Tokens:
    words: Column
    is_spaced: Ids  # whether the text has space before it
    offsets: Ids  # of the sentences
    origins: NDArray[np.intp]  # the corpus's token that each is, or is a part of

    @staticmethod
    def of(corpus: Corpus) -> "Tokens":
        flags = corpus.raw.flags if corpus.raw else None
        is_spaced = np.ones(corpus.tokens, bool) if flags is None else flags & SPACED != 0
        return Tokens(
            corpus.column("word"), is_spaced.astype(np.int32), corpus.offsets, np.arange(corpus.tokens)
        )

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Tokens, (self.words, self.is_spaced, self.offsets, self.origins)

    @cached_property
    def vocabulary(self) -> Strings:
        return Strings(self.words.vocabulary)

    def spelled(self, starts: Ids, ends: Ids, keeps_first_space: bool = False) -> Strings:
        """Those runs of tokens, with one space wherever the text had any."""
        tokens, offsets = ranges(starts, ends)
        is_spaced = self.is_spaced[tokens]
        if not keeps_first_space:
            is_spaced[offsets[:-1]] = 0
        words = self.vocabulary.take(self.words.ids[tokens])
        return concatenate(Strings(("", " ")).take(is_spaced), words).joined(offsets, "")

    def lengths(self) -> NDArray[np.intp]:
        return np.fromiter(map(len, self.words.vocabulary), np.intp)[self.words.ids]

    def parted_at_slashes(self) -> "Tokens":
        vocabulary = self.words.vocabulary
        slashed = [at for at, word in enumerate(vocabulary) if "/" in word and _SLASHED_WORDS.fullmatch(word)]
        if not slashed:
            return self
        parts = [re.split("(/)", vocabulary[at]) for at in slashed]
        firsts, sizes = np.arange(len(vocabulary)), np.ones(len(vocabulary), np.intp)
        sizes[slashed] = list(map(len, parts))
        firsts[slashed] = len(vocabulary) + np.cumsum(sizes[slashed]) - sizes[slashed]
        ids, places = ranges(firsts[self.words.ids], (firsts + sizes)[self.words.ids])
        is_spaced = np.zeros(len(ids), np.int32)
        is_spaced[places[:-1]] = self.is_spaced
        words = Column.of([*vocabulary, *(part for own in parts for part in own)])
        origins = np.repeat(self.origins, np.diff(places))
        return Tokens(Column(words.ids[ids], words.vocabulary), is_spaced, places[self.offsets], origins)

    def is_junk(self, first_tokens: Ids) -> NDArray[np.bool_]:
        """Copyright lines, the headings of papers, TeX, emoji codes, identifiers, and non-answers."""
        kinds = self.words.look_up(_JUNK_OF_CUE, -1)
        cues, is_junk = np.flatnonzero(kinds >= 0), np.zeros(len(kinds), bool)
        for kind in set(kinds[cues].tolist()):
            sentences = np.unique(np.searchsorted(self.offsets, cues[kinds[cues] == kind], "right") - 1)
            starts, ends = self.offsets[sentences], self.offsets[sentences + 1]
            if kind == _JUNK_OF_CUE[_GRANT]:
                ends_of_texts = first_tokens[np.searchsorted(first_tokens, starts, "right")]
                ends = np.minimum(ends + _GRANT_TOKENS, ends_of_texts)
            for start, text in zip(
                starts.tolist(), self.spelled(starts, ends).between(0, len(starts)), strict=True
            ):
                at, place = start, 0
                for match in _JUNK[kind][1].finditer(text):
                    while place < match.end():
                        place += len(self.words.vocabulary[self.words.ids[at]]) + (
                            at > start and self.is_spaced[at]
                        )
                        is_junk[at] |= place > match.start()
                        at += 1
        return is_junk
