"""A trained tagger and chunker, run one after the other."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from pychunk import _core
from pychunk.corpus import Corpus
from pychunk.corpus.written import as_written
from pychunk.learners.model import Model, predictor_of
from pychunk.learners.predictor import Predictor, Reason, thread_count, whole_state
from pychunk.learners.task import Prediction
from pychunk.pipeline.batches import Found
from pychunk.pipeline.fused import Fused
from pychunk.pipeline.hidden_tokens import around_asides
from pychunk.pipeline.selection import Selection
from pychunk.storage.state import State
from pychunk.text.penn import in_penn_spelling
from pychunk.text.scanning import Scanned

if TYPE_CHECKING:
    from pychunk.pipeline.segmenter import Segmenter

#: An option of the file: emoji and the mentions, tags and links of posts are set aside in tokens as in raw
#: text.
HIDES_TOKENS = "finds_asides"


@dataclass(eq=False)
class PipelinePredictor(Predictor):
    tagger: Model
    chunker: Model
    respells: bool
    segmenter: "Segmenter | None" = None  # without one, raw text is cut as English

    def predict(self, corpus: Corpus) -> Prediction:
        if corpus.raw is None and self.options.get(HIDES_TOKENS):
            return around_asides(
                self._predict, corpus, _core.find_hidden(corpus.offsets, *corpus.column("word"))
            )
        return self._predict(corpus)

    def _predict(self, corpus: Corpus) -> Prediction:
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
        models = {"tagger": self.tagger, "chunker": self.chunker}
        models |= {"segmenter": self.segmenter.model} if self.segmenter else {}
        stages = {name: whole_state(predictor_of(model)) for name, model in models.items()}
        shared = {"words": self.segmenter.words.data} if self.segmenter else {}
        options = {"penn_spelling": self.respells} | self.options
        return State(
            self.model.learner,
            self.task,
            options,
            stages=stages,
            shared=shared,
            version=2 if self.options else 1,
        )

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

    def as_trained(self, corpus: Corpus) -> Corpus:
        return as_written(corpus) if self.segmenter and corpus.written else corpus

    def scan(self, texts: tuple[str, ...], markup: str) -> Scanned:
        if self.segmenter is None:
            return super().scan(texts, markup)
        return self.segmenter.scan(texts, markup, min(thread_count(stage.model) for stage in self.stages()))

    def find(self, texts: tuple[str, ...], markup: str, selection: Selection) -> Found:
        if self._fused is None or markup == "markdown":
            return super().find(texts, markup, selection)
        return self._fused.find(texts, markup, selection, self.stages())

    @cached_property
    def _fused(self) -> Fused | None:
        return (
            None
            if self.segmenter
            else Fused.of(predictor_of(self.tagger), predictor_of(self.chunker), self.respells)
        )

    def _tagged(self, corpus: Corpus) -> tuple[Corpus, Corpus]:
        """The corpus with predicted tags, and the same as the stages spell it."""
        tagger, seen = predictor_of(self.tagger), in_penn_spelling(corpus) if self.respells else corpus
        tags = tagger.predict(seen).require_tags()
        return corpus.with_column(tagger.task.target, tags), seen.with_column(tagger.task.target, tags)
