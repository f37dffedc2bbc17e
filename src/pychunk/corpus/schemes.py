"""Tag schemes: ways to write chunks as one tag per token, and to read them back."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pychunk import _core
from pychunk.corpus.chunks import Spans
from pychunk.corpus.columns import Column, Ids, Mask, numbered
from pychunk.support.errors import PychunkError, check_choice

NOUN_LABELS = ("NP", "N")
BARE_LABEL = "NP"
OUTSIDE, INSIDE, OPENS, CLOSES, TRANSPARENT = 0, 1, 2, 4, 8  # as in spans.hpp

#: The mark of a token that is: outside, a middle, a first, a last, and a whole chunk.
MARKS = {
    "iob1": ("O", "I", "B", "I", "B"),  # B only where a chunk follows another with its label
    "iob2": ("O", "I", "B", "I", "B"),
    "ioe1": ("O", "I", "I", "E", "E"),  # E only where a chunk precedes another with its label
    "ioe2": ("O", "I", "I", "E", "E"),
    "iobes": ("O", "I", "B", "E", "S"),
    "bilou": ("O", "I", "B", "L", "U"),
    "io": ("O", "I", "I", "I", "I"),
    "open": (".", ".", "[", ".", "["),
    "close": (".", ".", ".", "]", "]"),
    "open-close": (".", ".", "[", "]", "[]"),
    "open-io": ("O", "I", "[I", "I", "[I"),
    "io-close": ("O", "I", "I", "I]", "I]"),
    "partition": ("P", "", "B", "", "B"),  # joined to the label with no hyphen: BN, N, BV, V
}
#: A learner predicts each half of these separately (Tjong Kim Sang and Veenstra, section 2.1).
PAIRS = {"open-close": ("open", "close"), "open-io": ("open", "io"), "io-close": ("io", "close")}
_ALIASES = {
    "bio": "iob2",
    "bioes": "iobes",
    "biluo": "bilou",
    "brackets": "open-close",
    "[": "open",
    "]": "close",
    "[+]": "open-close",
    "[+io": "open-io",
    "io+]": "io-close",
}
_ROLE_OF_MARK = {
    **dict.fromkeys(["I", "M"], INSIDE),
    **dict.fromkeys(["B", "[", "[I"], INSIDE | OPENS),
    **dict.fromkeys(["E", "L", "]", "I]"], INSIDE | CLOSES),
    **dict.fromkeys(["S", "U", "[]"], INSIDE | OPENS | CLOSES),
}
_PREFIXED = re.compile(r"(\[I|I\]|\[\]|[BIMELSU\[\]])(?:[-_](.+))?", re.IGNORECASE | re.DOTALL)


class Tag(NamedTuple):
    mark: str
    label: str  # empty if the tag is bare
    role: int


@lru_cache(maxsize=4096)
def parse_tag(tag: str) -> Tag | None:
    """None if it belongs to no scheme."""
    if tag in ("O", "o", "."):
        return Tag(tag.upper(), "", OUTSIDE)
    if prefixed := _PREFIXED.fullmatch(tag):
        return Tag(prefixed[1].upper(), prefixed[2] or "", _ROLE_OF_MARK[prefixed[1].upper()])
    if tag in ("BN", "BV", "N", "V"):
        return Tag(tag[:-1], tag[-1], INSIDE | (OPENS if tag[0] == "B" else 0))
    return Tag("P", "", TRANSPARENT) if tag == "P" else None


def labels_of(tags: Iterable[str]) -> set[str]:
    return {tag.label or BARE_LABEL for tag in map(parse_tag, tags) if tag and tag.role & INSIDE}


def is_punctuation(word: str) -> bool:
    return _core.is_punctuation(word.encode(errors="surrogatepass"))


def scheme_name(name: object) -> str:
    spelled = _ALIASES.get(name.lower(), name.lower()) if isinstance(name, str) else name
    check_choice("scheme", spelled, MARKS)
    return str(spelled)


class Scheme(NamedTuple):
    name: str = "iob2"
    bare: bool = False  # tags carry no label, and every chunk is an NP

    def renamed(self, name: str | None) -> "Scheme":
        return self if name is None else Scheme(scheme_name(name), self.bare)

    def halves(self) -> list["Scheme"]:
        return [Scheme(name, self.bare) for name in PAIRS.get(self.name, [self.name])]

    def fitting(self, spans: Spans) -> "Scheme":
        """This scheme, or labelled IOB2 if it has no tags for some label of these chunks."""
        labels = {"N", "V"} if self.name == "partition" else {BARE_LABEL} if self.bare else None
        if labels is None or labels >= set(spans.labels.vocabulary) or spans.has_label(labels).all():
            return self
        return Scheme()

    def tag(self, mark: str, label: str) -> str:
        if self.name == "partition":
            return mark + label
        return mark if self.bare or mark == "." else f"{mark}-{label}"

    def has_tag(self, tag: str) -> bool:
        parsed, marks = parse_tag(tag), MARKS[self.name]
        if parsed is None or parsed.mark not in marks:
            return False
        return tag == marks[0] or (tag == self.tag(parsed.mark, parsed.label) and parsed.role & INSIDE != 0)

    def encode(self, spans: Spans, words: Column, offsets: Ids) -> Column:
        """One tag per token. The vocabulary may hold tags that are not used."""
        labels = spans.labels.vocabulary
        if self.name == "partition" and self.fitting(spans) != self:
            raise PychunkError("the partition scheme holds only N and V chunks; add --chunks partition")
        outside, *marks = MARKS[self.name]
        spellings = Column.of([outside] + [self.tag(mark, label) for label in labels for mark in marks])

        starts, ends, label_ids = spans.starts, spans.ends, spans.labels.ids
        tags = _core.encode_spans(
            offsets, starts, ends, label_ids, spellings.ids, self.name in ("iob1", "ioe1")
        )
        if self.name == "partition":
            is_punctuation_mark = np.array(list(map(is_punctuation, words.vocabulary)), bool)[words.ids]
            is_punctuation_mark[starts] = is_punctuation_mark[ends - 1] = False
            tags[is_punctuation_mark] = 0
        return Column(tags, spellings.vocabulary)

    def decode(self, tags: Column, offsets: Ids) -> Spans:
        """Valid chunks from any sequence of tags."""
        roles, labels = roles_and_labels(tags.vocabulary)
        if self.name == "open-close":
            return _pair_brackets(roles.take(tags.ids), labels.ids.take(tags.ids), labels.vocabulary, offsets)
        starts, ends, label_ids = _core.decode_tags(offsets, tags.ids, roles, labels.ids)
        return Spans(starts, ends, Column(label_ids, labels.vocabulary))

    def combine(self, halves: Sequence[Column]) -> Column:
        """The tags of this scheme, from the tags predicted for each of its halves."""
        if len(halves) == 1:
            return halves[0]
        first, second = halves
        width = len(second.vocabulary)
        pairs, ids = np.unique(first.ids.astype(np.int64) * width + second.ids, return_inverse=True)
        spellings = [
            self._join(first.vocabulary[pair // width], second.vocabulary[pair % width]) for pair in pairs
        ]
        return Column(ids.astype(np.int32), tuple(spellings)).respelled(spellings)

    def _join(self, *halves: str) -> str:
        marked = [tag for tag in map(parse_tag, halves) if tag and tag.role != OUTSIDE]
        # Beside IO tags, a bracket counts only on a token that is inside a chunk.
        inside = marked if self.name == "open-close" else [tag for tag in marked if tag.mark == "I"]
        if not inside:
            return MARKS[self.name][0]
        return self.tag("".join(tag.mark for tag in marked), inside[0].label)


def detect_scheme(tags: Column, offsets: Ids) -> Scheme:
    """The scheme that explains the tags best. Every tag must be one that parse_tag knows."""
    parsed = [tag for tag in map(parse_tag, tags.vocabulary) if tag]
    marks = {tag.mark for tag in parsed}
    bare = not any(tag.label for tag in parsed) and any(tag.role & INSIDE for tag in parsed)
    if {"BN", "BV", "N", "V", "P"}.intersection(tags.vocabulary):
        return Scheme("partition")
    for name, telling in _TELLING_MARKS:
        if marks & telling:
            return Scheme(name, bare)
    if {"B", "E"} <= marks:
        return Scheme("iobes", bare)
    # Where a chunk meets an outside tag or the sentence's edge, only the second variant of a scheme marks it.
    family, edge, step = ("ioe", CLOSES, -1) if "E" in marks else ("iob", OPENS, 1)
    roles = _core.gather(roles_and_labels(tags.vocabulary)[0], tags.ids)[::step]
    after_gap = np.concatenate([[True], roles == OUTSIDE])
    after_gap[offsets if step == 1 else len(roles) - offsets] = True
    at_edge = after_gap[:-1] & (roles != OUTSIDE)
    is_second = 2 * np.count_nonzero(at_edge & (roles & edge != 0)) >= np.count_nonzero(at_edge)
    return Scheme(family + ("2" if is_second else "1"), bare)


_TELLING_MARKS = [
    ("open-close", {"[", "]", "[]", "."}),
    ("open-io", {"[I"}),
    ("io-close", {"I]"}),
    ("bilou", {"L", "U"}),
    ("iobes", {"S", "M"}),
]


def ill_formed(tags: Column, proper: Column) -> Mask:
    """Where the tags differ from the proper ones for the chunks decoded from them, spelling aside."""
    written, expected = (
        _core.gather(roles_and_labels(column.vocabulary)[0], column.ids) for column in (tags, proper)
    )
    wrong: Mask = written != expected
    return wrong


@lru_cache(maxsize=64)
def roles_and_labels(vocabulary: tuple[str, ...]) -> tuple[Ids, Column]:
    """The role and the label of each entry. The arrays are shared, and must not be changed."""
    parsed = [parse_tag(tag) or Tag("O", "", OUTSIDE) for tag in vocabulary]
    names = [tag.label or BARE_LABEL if tag.role & INSIDE else "" for tag in parsed]
    labels = tuple(sorted(set(names) - {""})) or (BARE_LABEL,)
    ids = numbered(labels)
    label_ids = np.array([ids.get(name, 0) for name in names], np.int32)
    return np.array([tag.role for tag in parsed], np.int32), Column(label_ids, labels)


def _pair_brackets(roles: Ids, label_ids: Ids, labels: tuple[str, ...], offsets: Ids) -> Spans:
    """A chunk runs from an opening to a closing bracket of its label, with no other bracket between."""
    brackets = np.flatnonzero(roles).astype(np.int32)
    kinds, sentence = roles[brackets] & (OPENS | CLOSES), np.searchsorted(offsets, brackets, "right")
    is_paired = np.zeros(len(brackets), bool)
    is_paired[:-1] = (kinds[:-1] == OPENS) & (kinds[1:] == CLOSES)
    is_paired[:-1] &= (np.diff(sentence) == 0) & (np.diff(label_ids[brackets]) == 0)
    opening = np.flatnonzero(is_paired | (kinds == OPENS | CLOSES))
    starts = brackets[opening]
    return Spans(starts, brackets[opening + is_paired[opening]] + 1, Column(label_ids[starts], labels))
