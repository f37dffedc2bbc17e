"""A trained tagger and chunker, run one after the other."""

from dataclasses import dataclass
from functools import cached_property

from pychunk.corpus import Corpus
from pychunk.learners.fused import Fused
from pychunk.learners.model import Model, predictor_of
from pychunk.learners.predictor import Predictor, Reason
from pychunk.learners.selection import Selection
from pychunk.learners.task import Prediction
from pychunk.learners.texts import Found
from pychunk.storage.state import State
from pychunk.text.penn import in_penn_spelling


@dataclass(eq=False)
class PipelinePredictor(Predictor):
    tagger: Model
    chunker: Model
    respells: bool

    def predict(self, corpus: Corpus) -> Prediction:
        tagged, seen = self._tagged(corpus)
        return predictor_of(self.chunker).predict(seen)._replace(corpus=tagged)

    def explain(self, sentence: Corpus) -> list[Reason]:
        seen = self._tagged(sentence)[1]
        return predictor_of(self.tagger).explain(seen) + predictor_of(self.chunker).explain(seen)

    def columns_used(self) -> set[str]:
        tagger, chunker = predictor_of(self.tagger), predictor_of(self.chunker)
        return (tagger.columns_used() | chunker.columns_used()) - {tagger.task.target, "coarse"}

    def labels(self) -> set[str]:
        return predictor_of(self.chunker).labels()

    def state(self) -> State:
        stages = {"tagger": predictor_of(self.tagger).state(), "chunker": predictor_of(self.chunker).state()}
        return State(self.model.learner, self.task, {"penn_spelling": self.respells}, stages=stages)

    def baseline(self, corpus: Corpus) -> Prediction | None:
        return (
            predictor_of(self.chunker).baseline(self._tagged(corpus)[1])
            if self.chunker.learner == "tbl"
            else None
        )

    def stages(self) -> list[Predictor]:
        return [*predictor_of(self.tagger).stages(), *predictor_of(self.chunker).stages()]

    def as_last_stage_sees(self, corpus: Corpus) -> Corpus:
        return predictor_of(self.chunker).as_last_stage_sees(self._tagged(corpus)[1])

    def find(self, texts: tuple[str, ...], markup: str, selection: Selection) -> Found:
        if self._fused is None:
            return super().find(texts, markup, selection)
        return self._fused.find(texts, markup, selection, self.stages())

    @cached_property
    def _fused(self) -> Fused | None:
        return Fused.of(predictor_of(self.tagger), predictor_of(self.chunker), self.respells)

    def _tagged(self, corpus: Corpus) -> tuple[Corpus, Corpus]:
        """The corpus with predicted tags, and the same as the stages spell it."""
        tagger, seen = predictor_of(self.tagger), in_penn_spelling(corpus) if self.respells else corpus
        tags = tagger.predict(seen).require_tags()
        return corpus.with_column(tagger.task.target, tags), seen.with_column(tagger.task.target, tags)
