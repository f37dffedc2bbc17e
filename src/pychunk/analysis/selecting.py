"""A predictor that finds only some labels, so that every kind of analysis can be narrowed to them."""

from dataclasses import dataclass

from pychunk.corpus import Corpus
from pychunk.learners.finishing import finished
from pychunk.learners.predictor import Predictor, Reason, RunOptions, checked_selection
from pychunk.learners.selection import Selection
from pychunk.learners.task import Prediction
from pychunk.storage.state import State


def selecting(predictor: Predictor, labels: list[str] | None) -> Predictor:
    if not labels:
        return predictor
    return _Selecting(
        predictor.task, {}, predictor, checked_selection(predictor, labels), preparation=predictor.preparation
    )


@dataclass(frozen=True, eq=False)
class _Selecting(Predictor):
    inner: Predictor
    selection: Selection

    def predict(self, corpus: Corpus, run: RunOptions = RunOptions()) -> Prediction:
        return finished(self.inner.predict(corpus, run), self.selection)

    def explain(self, sentence: Corpus) -> list[Reason]:
        return self.inner.explain(sentence)

    def columns_used(self) -> set[str]:
        return self.inner.columns_used()

    def labels(self) -> set[str]:
        return self.inner.labels()

    def state(self) -> State:
        return self.inner.state()

    def baseline(self, corpus: Corpus) -> Prediction | None:
        return (found := self.inner.baseline(corpus)) and finished(found, self.selection)

    def stages(self) -> list[Predictor]:
        return self.inner.stages()

    def as_last_stage_sees(self, corpus: Corpus) -> Corpus:
        return self.inner.as_last_stage_sees(corpus)
