"""A trained tagger and chunker, run one after the other."""

from dataclasses import dataclass
from functools import cached_property

from pychunk.corpus import Corpus
from pychunk.learners.finishing import predict_visible
from pychunk.learners.predictor import Predictor, Reason, RunOptions, whole_state
from pychunk.learners.selection import Selection
from pychunk.learners.task import CHUNK, Prediction
from pychunk.pipeline.fused import Fused
from pychunk.pipeline.segmenter import Segmenter
from pychunk.storage.state import State
from pychunk.support import PychunkError
from pychunk.text.chunked import ChunkedTexts
from pychunk.text.preparation import Preparation

#: The options of a pipeline's file, and the field of its preparation that each one holds.
FILE_OPTIONS = {"penn_spelling": "penn_spelling", "finds_asides": "hides_tokens", "keep_tags": "keeps_tags"}


@dataclass(frozen=True, eq=False)
class PipelinePredictor(Predictor):
    learner = "pipeline"

    tagger: Predictor
    chunker: Predictor

    @staticmethod
    def of(tagger: Predictor, chunker: Predictor, preparation: Preparation) -> "PipelinePredictor":
        if tagger.task.target == CHUNK or chunker.task.target != CHUNK:
            raise PychunkError("a pipeline needs a tagger, trained with --target pos, and a chunker")
        return PipelinePredictor(
            chunker.task._replace(pos_tags=()), {}, tagger, chunker, preparation=preparation
        )

    def predict(self, corpus: Corpus, run: RunOptions = RunOptions()) -> Prediction:
        def by_stages(visible: Corpus) -> Prediction:
            tagged, seen = self._tagged(visible, run)
            return self.chunker.predict(seen, run)._replace(corpus=tagged)

        # Whoever cut raw text has hidden its tokens already.
        flags = self.preparation.token_flags(corpus) if corpus.raw is None else None
        return by_stages(corpus) if flags is None else predict_visible(by_stages, corpus, flags)

    def explain(self, sentence: Corpus) -> list[Reason]:
        seen = self._tagged(sentence)[1]
        is_given = self.preparation.keeps_tags and self.tagger.task.target in sentence.columns
        return ([] if is_given else self.tagger.explain(seen)) + self.chunker.explain(seen)

    def columns_used(self) -> set[str]:
        used = self.tagger.columns_used() | self.chunker.columns_used()
        return used - {self.tagger.task.target, "coarse"}

    def labels(self) -> set[str]:
        return self.chunker.labels()

    def state(self) -> State:
        stages, shared = {"tagger": whole_state(self.tagger), "chunker": whole_state(self.chunker)}, {}
        if isinstance(segmenter := self.preparation.segmenter, Segmenter):
            stages["segmenter"], shared["words"] = whole_state(segmenter.model), segmenter.words.data
        options = {"penn_spelling": False}
        options |= {key: True for key, name in FILE_OPTIONS.items() if getattr(self.preparation, name)}
        version = 3 if self.preparation.keeps_tags else 2 if self.preparation.hides_tokens else 1
        return State(self.learner, self.task, options, stages=stages, shared=shared, version=version)

    def baseline(self, corpus: Corpus) -> Prediction | None:
        return self.chunker.baseline(self._tagged(corpus)[1]) if self.chunker.corrects_a_guess else None

    def stages(self) -> list[Predictor]:
        return [*self.tagger.stages(), *self.chunker.stages()]

    def as_last_stage_sees(self, corpus: Corpus) -> Corpus:
        return self.chunker.as_last_stage_sees(self._tagged(corpus)[1])

    def chunk_texts(
        self, texts: tuple[str, ...], markup: str, selection: Selection, run: RunOptions
    ) -> ChunkedTexts:
        return (self.fused.chunk if self.fused else super().chunk_texts)(texts, markup, selection, run)

    @cached_property
    def fused(self) -> Fused | None:
        return Fused.of(self.tagger, self.chunker, self.preparation)

    def _tagged(self, corpus: Corpus, run: RunOptions = RunOptions()) -> tuple[Corpus, Corpus]:
        """The corpus with predicted tags, and the same as the stages spell it."""
        seen, target = self.preparation.spelled(corpus), self.tagger.task.target
        if self.preparation.keeps_tags and target in corpus.columns:
            return corpus, seen
        tags = self.tagger.predict(seen, run.for_earlier_stage()).require_tags()
        return corpus.with_column(target, tags), seen.with_column(target, tags)
