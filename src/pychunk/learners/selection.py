"""What a user may want done to chunks once they are found."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pychunk._core import JOINS_POSSESSIVES, KEPT
from pychunk.corpus import Ids
from pychunk.corpus.schemes import NOUN_LABELS


class Selection(NamedTuple):
    labels: frozenset[str] | None = None
    join_possessives: bool = False


@lru_cache
def label_flags(selection: Selection, labels: tuple[str, ...]) -> Ids:
    """The selection as the kernels take it."""
    flags = np.zeros(len(labels), np.int32)
    for number, label in enumerate(labels):
        if selection.labels is None or label in selection.labels:
            flags[number] |= KEPT
        if selection.join_possessives and label in NOUN_LABELS:
            flags[number] |= JOINS_POSSESSIVES
    return flags
