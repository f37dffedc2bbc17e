"""What a user may want done to chunks once they are found."""

from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pychunk._core import JOINS_POSSESSIVES, KEPT
from pychunk.corpus import Ids
from pychunk.learners.predictor import Predictor
from pychunk.learners.task import CHUNK
from pychunk.support import PychunkError, note

NOUN_LABELS = ("NP", "N")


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


def checked_selection(
    predictor: Predictor, labels: Collection[str] | None, join_possessives: bool = False
) -> Selection:
    """A label that the model lacks would silently select nothing."""
    if predictor.task.target != CHUNK and (labels is not None or join_possessives):
        raise PychunkError("this model is a tagger and finds no chunks to select or join; ask for its tags")
    if labels is None:
        return Selection(None, join_possessives)
    wanted, known = frozenset([labels] if isinstance(labels, str) else labels), predictor.known_labels
    if unknown := wanted - known:
        message = (
            f"the model has no label {min(map(repr, unknown))}; its labels are {', '.join(sorted(known))}"
        )
        if unknown == wanted:
            raise PychunkError(message)
        note(message)
    return Selection(wanted, join_possessives)
