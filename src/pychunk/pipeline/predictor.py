"""A trained tagger and chunker, run one after the other."""

from dataclasses import dataclass
from functools import cached_property

from pychunk import _core
from pychunk.corpus import Corpus
from pychunk.corpus.written import as_written
from pychunk.learners.finishing import predict_visible
from pychunk.learners.predictor import Predictor, Reason, RunOptions, whole_state
from pychunk.learners.selection import Selection
from pychunk.learners.task import Prediction
from pychunk.pipeline.fused import Fused
from pychunk.pipeline.segmenter import Segmenter
from pychunk.storage.state import State
from pychunk.text.chunked import ChunkedTexts
from pychunk.text.penn import in_penn_spelling
from pychunk.text.scanning import Scanned

#: An option of the file: emoji and the apparatus of posts are hidden in tokenised text as in raw text.
HIDES_TOKENS = "finds_asides"
#: Another: POS tags in the input are used, and the tagger runs only where there are none.
KEEPS_TAGS = "keep_tags"


@dataclass(frozen=True, eq=False)
class PipelinePredictor(Predictor):
    learner = "pipeline"

    tagger: Predictor
    chunker: Predictor
    respells: bool
    segmenter: Segmenter | None = None  # without one, raw text is cut as English

    def predict(self, corpus: Corpus, run: RunOptions = RunOptions()) -> Prediction:
        def by_stages(visible: Corpus) -> Prediction:
            tagged, seen = self._tagged(visible, run)
            return self.chunker.predict(seen, run)._replace(corpus=tagged)

        if corpus.raw is not None or not self.options.get(HIDES_TOKENS):
            return by_stages(corpus)
        return predict_visible(
            by_stages, corpus, flags=_core.find_hidden(corpus.offsets, *corpus.column("word"))
        )

    def explain(self, sentence: Corpus) -> list[Reason]:
        seen = self._tagged(sentence)[1]
        return self.tagger.explain(seen) + self.chunker.explain(seen)

    def columns_used(self) -> set[str]:
        return (self.tagger.columns_used() | self.chunker.columns_used()) - {
            self.tagger.task.target,
            "coarse",
        }

    def labels(self) -> set[str]:
        return self.chunker.labels()

    def state(self) -> State:
        models = {"tagger": self.tagger, "chunker": self.chunker}
        models |= {"segmenter": self.segmenter.model} if self.segmenter else {}
        stages = {name: whole_state(model) for name, model in models.items()}
        shared = {"words": self.segmenter.words.data} if self.segmenter else {}
        options = {"penn_spelling": self.respells} | self.options
        version = 3 if KEEPS_TAGS in options else 2 if self.options else 1
        return State(self.learner, self.task, options, stages=stages, shared=shared, version=version)

    def baseline(self, corpus: Corpus) -> Prediction | None:
        return self.chunker.baseline(self._tagged(corpus)[1]) if self.chunker.learner == "tbl" else None

    def stages(self) -> list[Predictor]:
        return [*self.tagger.stages(), *self.chunker.stages()]

    def as_last_stage_sees(self, corpus: Corpus) -> Corpus:
        return self.chunker.as_last_stage_sees(self._tagged(corpus)[1])

    def as_trained(self, corpus: Corpus) -> Corpus:
        return as_written(corpus) if self.segmenter and corpus.written else corpus

    def scan(self, texts: tuple[str, ...], markup: str, run: RunOptions = RunOptions()) -> Scanned:
        return self.segmenter.scan(texts, markup, run) if self.segmenter else super().scan(texts, markup)

    def chunk_texts(
        self, texts: tuple[str, ...], markup: str, selection: Selection, run: RunOptions
    ) -> ChunkedTexts:
        return (self.fused.chunk if self.fused else super().chunk_texts)(texts, markup, selection, run)

    @cached_property
    def fused(self) -> Fused | None:
        return None if self.segmenter else Fused.of(self.tagger, self.chunker, self.respells)

    def _tagged(self, corpus: Corpus, run: RunOptions = RunOptions()) -> tuple[Corpus, Corpus]:
        """The corpus with predicted tags, and the same as the stages spell it."""
        seen, target = in_penn_spelling(corpus) if self.respells else corpus, self.tagger.task.target
        if self.options.get(KEEPS_TAGS) and target in corpus.columns:
            return corpus, seen
        tags = self.tagger.predict(seen, run.for_earlier_stage()).require_tags()
        return corpus.with_column(target, tags), seen.with_column(target, tags)
