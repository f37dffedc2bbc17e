"""All the chunks of a corpus, as arrays."""

from collections.abc import Collection, Iterable, Sequence
from operator import index
from typing import NamedTuple

import numpy as np

from pychunk.corpus.columns import Column, Ids, Mask, numbered
from pychunk.support import PychunkError

Span = tuple[int, int, str]


class Spans(NamedTuple):
    """Token ranges [start, end) into the whole corpus: in order, disjoint, each inside one sentence."""

    starts: Ids
    ends: Ids
    labels: Column

    @staticmethod
    def of(spans: Sequence[Span]) -> "Spans":
        starts, ends, labels = zip(*spans, strict=True) if spans else ((), (), ())
        return Spans(np.array(starts, np.int32), np.array(ends, np.int32), Column.of(list(labels)))

    def where(self, keep: Mask) -> "Spans":
        return Spans(
            self.starts[keep], self.ends[keep], Column(self.labels.ids[keep], self.labels.vocabulary)
        )

    def joined(self, joins: Mask) -> "Spans":
        """With chunk i and chunk i + 1 made one wherever ``joins[i]``."""
        if not joins.any():
            return self
        return self.where(np.concatenate([[True], ~joins]))._replace(
            ends=self.ends[np.concatenate([~joins, [True]])]
        )

    def pairs_of(self, labels: Collection[str], offsets: Ids) -> Mask:
        """Whether chunk i and chunk i + 1 are in one sentence, and both have one of these labels."""
        fits, sentences = self.has_label(labels), np.searchsorted(offsets, self.starts, "right")
        pairs: Mask = fits[:-1] & fits[1:] & (sentences[:-1] == sentences[1:])
        return pairs

    def has_label(self, labels: Collection[str]) -> Mask:
        return self.labels.is_among(labels)

    def found_in(self, other: "Spans", *, labelled: bool = True) -> Mask:
        """Which of these chunks ``other`` holds too."""
        if not len(other.starts):
            return np.zeros(len(self.starts), bool)
        nearest = np.minimum(np.searchsorted(other.starts, self.starts), len(other.starts) - 1)
        found: Mask = (other.starts[nearest] == self.starts) & (other.ends[nearest] == self.ends)
        if labelled:
            found &= other.labels.ids[nearest] == self.labels.look_up(numbered(other.labels.vocabulary), -1)
        return found


def checked_spans(chunks: Iterable[Sequence[object]], length: int) -> list[Span]:
    """One sentence's chunks as a user gave them, in order. Refuses any that do not fit."""
    try:
        spans = sorted((index(start), index(end), label) for start, end, label in chunks)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise PychunkError("a chunk must be (start, end, label), with whole numbers for its edges") from None
    checked: list[Span] = []
    for start, end, label in spans:
        if not isinstance(label, str) or not label:
            raise PychunkError(f"the label {label!r} is not a name; use one such as 'NP'")
        if not (checked[-1][1] if checked else 0) <= start < end <= length:
            raise PychunkError(
                f"the chunk ({start}, {end}) is empty, overlaps another or leaves its {length} tokens; "
                "count tokens from 0, with the end exclusive"
            )
        checked.append((start, end, label))
    return checked
