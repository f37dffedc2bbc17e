"""Which tag may follow which."""

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus.schemes import CLOSES, INSIDE, OPENS, OUTSIDE, TRANSPARENT, Scheme, Tag, parse_tag

_MARKS_EVERY_START = {"iob2", "iobes", "bilou", "partition"}
_MARKS_EVERY_END = {"ioe2", "iobes", "bilou"}


def legal_transitions(tags: tuple[str, ...], scheme: Scheme | None) -> NDArray[np.uint8]:
    """A table from tag to tag, with a last row and column for the sentence's edge. No scheme bars nothing."""
    is_legal = np.ones((len(tags) + 1, len(tags) + 1), bool)
    if scheme is not None:
        edge = Tag("O", "", OUTSIDE)
        parsed = [*(parse_tag(tag) or edge for tag in tags), edge]
        roles, labels = np.array([tag.role for tag in parsed]), np.array([tag.label for tag in parsed])
        before, after = roles[:, None], roles[None, :]
        shares_label = (labels[:, None] == labels[None, :]) & (before & after & INSIDE != 0)
        continues = shares_label & (before & CLOSES == 0) & (after & OPENS == 0)
        if scheme.name in _MARKS_EVERY_START:
            is_legal &= continues | (after & (INSIDE | OPENS) != INSIDE) | (before == TRANSPARENT)
        if scheme.name in _MARKS_EVERY_END:
            is_legal &= continues | (before & (INSIDE | CLOSES) != INSIDE)
        if scheme.name == "iob1":
            is_legal &= shares_label | (after & OPENS == 0)
        if scheme.name == "ioe1":
            is_legal &= shares_label | (before & CLOSES == 0)
    return is_legal.astype(np.uint8)
