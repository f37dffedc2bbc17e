"""A predictor that finds only some labels, so that every kind of analysis can be narrowed to them."""

from dataclasses import dataclass

from pychunk.corpus import Corpus
from pychunk.learners.predictor import Predictor, Reason, checked_selection
from pychunk.learners.task import Prediction
from pychunk.pipeline.selection import Selection
from pychunk.storage.state import State
from pychunk.text.scanning import Scanned


def selecting(predictor: Predictor, labels: list[str] | None) -> Predictor:
    if not labels:
        return predictor
    return _Selecting(predictor.model, predictor.task, {}, predictor, checked_selection(predictor, labels))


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

    def as_trained(self, corpus: Corpus) -> Corpus:
        return self.inner.as_trained(corpus)

    def scan(self, texts: tuple[str, ...], markup: str) -> Scanned:
        return self.inner.scan(texts, markup)

    def stages(self) -> list[Predictor]:
        return self.inner.stages()

    def as_last_stage_sees(self, corpus: Corpus) -> Corpus:
        return self.inner.as_last_stage_sees(corpus)
