"""What a user may want done to chunks once they are found."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from pychunk.errors import PychunkError, note
from pychunk.learners.model import Model
from pychunk.learners.task import CHUNK, Prediction

_MARKERS = ("'s", "’s", "'", "’")


class Selection(NamedTuple):
    labels: Collection[str] | None = None
    join_possessives: bool = False

    def checked(self, model: Model) -> "Selection":
        """A label that the model lacks would silently select nothing."""
        if self.labels is None:
            return self
        if model._task.target != CHUNK:
            raise PychunkError("this model is a tagger and finds no chunks; leave out --labels")
        wanted = [self.labels] if isinstance(self.labels, str) else list(self.labels)
        if unknown := [label for label in wanted if label not in model._labels()]:
            message = (
                f"the model has no label {unknown[0]!r}; its labels are {', '.join(sorted(model._labels()))}"
            )
            if len(unknown) == len(wanted):
                raise PychunkError(message)
            note(message)
        return self._replace(labels=wanted)

    def apply(self, prediction: Prediction) -> Prediction:
        if self.join_possessives:
            prediction = _join_possessives(prediction)
        if self.labels is None:
            return prediction
        spans, confidences = prediction.require_spans(), prediction.confidences
        keep = spans.has_label([self.labels] if isinstance(self.labels, str) else self.labels)
        return Prediction(
            prediction.corpus, spans.where(keep), None, None if confidences is None else confidences[keep]
        )


def _join_possessives(prediction: Prediction) -> Prediction:
    """[Ann] ['s dog] becomes [Ann 's dog]."""
    corpus, spans, confidences = prediction.corpus, prediction.require_spans(), prediction.confidences
    if not len(spans.starts):
        return prediction
    joins = spans.pairs_of(["NP", "N"], corpus.offsets) & (spans.ends[:-1] == spans.starts[1:])
    joins &= corpus.column("lower").is_among(_MARKERS)[spans.starts[1:]]
    if confidences is not None:
        confidences = np.minimum.reduceat(confidences, np.flatnonzero(np.concatenate([[True], ~joins])))
    return Prediction(corpus, spans.joined(joins), None, confidences)
