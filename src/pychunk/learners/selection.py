"""What a user may want done to chunks once they are found."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pychunk.corpus import Corpus
from pychunk.learners.predictor import Predictor, Reason
from pychunk.learners.task import CHUNK, Prediction
from pychunk.storage.state import State
from pychunk.support import PychunkError, note

_MARKERS = ("'s", "’s", "'", "’")


class Selection(NamedTuple):
    labels: Collection[str] | None = None
    join_possessives: bool = False

    def of(self, predictor: Predictor) -> Predictor:
        """The predictor with this done to its chunks. A label that it lacks would silently select nothing."""
        if self == Selection():
            return predictor
        if predictor.task.target != CHUNK:
            raise PychunkError(
                "this model is a tagger and finds no chunks to select or join; ask for its tags"
            )
        wanted = [self.labels] if isinstance(self.labels, str) else self.labels
        known = predictor.labels()
        if unknown := [label for label in wanted or () if label not in known]:
            message = f"the model has no label {unknown[0]!r}; its labels are {', '.join(sorted(known))}"
            if len(unknown) == len(wanted or ()):
                raise PychunkError(message)
            note(message)
        return _Selecting(predictor.model, predictor.task, {}, predictor, self._replace(labels=wanted))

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


@dataclass(eq=False)
class _Selecting(Predictor):
    inner: Predictor
    selection: Selection

    def predict(self, corpus: Corpus) -> Prediction:
        return self.selection.apply(self.inner.predict(corpus))

    def explain(self, sentence: Corpus) -> list[Reason]:
        return self.inner.explain(sentence)

    def columns_used(self) -> set[str]:
        return self.inner.columns_used()

    def labels(self) -> set[str]:
        return self.inner.labels()

    def state(self) -> State:
        return self.inner.state()

    def baseline(self, corpus: Corpus) -> Prediction | None:
        return (found := self.inner.baseline(corpus)) and self.selection.apply(found)

    def stages(self) -> list[Predictor]:
        return self.inner.stages()

    def as_last_stage_sees(self, corpus: Corpus) -> Corpus:
        return self.inner.as_last_stage_sees(corpus)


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
