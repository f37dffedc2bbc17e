"""What a user may want done to chunks once they are found."""

from typing import NamedTuple

import numpy as np

from pychunk.learners.task import Prediction

JOINED_LABELS = ("NP", "N")
_MARKERS = [apostrophe + ending for apostrophe in "'’´`" for ending in ("s", "")]


class Selection(NamedTuple):
    labels: frozenset[str] | None = None
    join_possessives: bool = False

    def apply(self, prediction: Prediction) -> Prediction:
        if self.join_possessives:
            prediction = _join_possessives(prediction)
        if self.labels is None:
            return prediction
        spans, confidences = prediction.require_spans(), prediction.confidences
        keep = spans.has_label(self.labels)
        return Prediction(
            prediction.corpus, spans.where(keep), None, None if confidences is None else confidences[keep]
        )


def _join_possessives(prediction: Prediction) -> Prediction:
    """[Ann] ['s dog] becomes [Ann 's dog]."""
    corpus, spans, confidences = prediction.corpus, prediction.require_spans(), prediction.confidences
    if not len(spans.starts):
        return prediction
    joins = spans.pairs_of(JOINED_LABELS, corpus.offsets) & (spans.ends[:-1] == spans.starts[1:])
    joins &= corpus.column("lower").is_among(_MARKERS)[spans.starts[1:]]
    if confidences is not None:
        confidences = np.minimum.reduceat(confidences, np.flatnonzero(np.concatenate([[True], ~joins])))
    return Prediction(corpus, spans.joined(joins), None, confidences)
