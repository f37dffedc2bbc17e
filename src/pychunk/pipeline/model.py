"""A tagger and a chunker as one model, which needs only words and so can take raw text."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

from pychunk.corpus import Corpus
from pychunk.corpus.schemes import NOUN_LABELS
from pychunk.corpus.written import as_written
from pychunk.learners.folds import predict_as_unseen
from pychunk.learners.model import (
    Model,
    as_model,
    for_borrowed_tags,
    is_trained,
    predictor_of,
    restore,
    run_options,
    stages_of,
    untrained,
)
from pychunk.learners.predictor import RunOptions
from pychunk.learners.task import CHUNK, Task
from pychunk.pipeline.loading import restore_both
from pychunk.pipeline.predictor import HIDES_TOKENS, KEEPS_TAGS, PipelinePredictor
from pychunk.pipeline.segmenter import Segmenter
from pychunk.storage.model_file import ModelFile
from pychunk.support import PychunkError
from pychunk.text.penn import has_penn_spelling, in_penn_spelling
from pychunk.text.word_lists import PhraseList


@dataclass(kw_only=True, eq=False)
class Pipeline(Model):
    """A POS tagger and a chunker as one model, which needs only words and so can take raw text.

    With two trained stages it is ready for use. `fit` trains the chunker, and the tagger too if that is
    untrained. Unless `keep_tags` is set, POS tags in the input are ignored in favour of the tagger's.

    Args:
        tagger: A model with `target="pos"`, trained or not. Another pipeline lends its tagger, so
            `pychunk.load("en")` gives the English one.
        chunker: A model of any learner, trained or not.
        penn_spelling: Whether quotation marks, brackets and dashes are respelled for the stages as in the
            Penn Treebank. By default they are if the training corpus is spelled so, or as a lender has it.
        raw_text: Whether `fit` also learns where tokens and sentences end, from the spacing of a CoNLL-U
            corpus, so that the model takes raw text in that language. The default is False, and raw text is
            then cut as English.
        keep_tags: Whether POS tags in the input are used, in training too, so that the tagger runs only on
            text that has none. The default is False.
        threads: How many threads to use, from 1 to 1024. They never change a result. The default is the
            fewest that a stage asks for, or else one per core.
        confidence: Give each chunk of a weighted chunker a confidence from 0.5 to 1. The default is False.

    Examples:
        >>> pipeline = pychunk.Pipeline(tagger=pychunk.load("en"), chunker=pychunk.TBLChunker()).fit(train)
        >>> pipeline.chunk("The old mill sells tea.")
        [Chunk(0, 3, 'NP', 'The old mill'), Chunk(4, 5, 'NP', 'tea')]
    """

    learner: ClassVar[str] = "pipeline"

    tagger: Model
    chunker: Model
    penn_spelling: bool | None = None
    raw_text: bool = False
    keep_tags: bool = False
    threads: int | None = None
    confidence: bool = False

    def __post_init__(self) -> None:
        if is_trained(self.tagger) and is_trained(self.chunker) and not self.raw_text:
            tagger, respells = self._tagger_and_spelling(False)
            self._predictor = _joined(tagger, self.chunker, respells, None, self._file_options())

    def set_params(self, **params: Any) -> Self:
        """Changes options, and returns the model.

        `threads` and `confidence` apply at once, and so does a new `tagger`, `chunker` or `penn_spelling` if
        both stages are trained. Other options apply at the next `fit`.

        Args:
            params: New values, under the names that `get_params` gives.

        Examples:
            >>> pychunk.load("en").set_params(threads=1).threads
            1
        """
        super().set_params(**params)
        is_ready = is_trained(self.tagger) and is_trained(self.chunker)
        if is_ready and params.keys() & {"tagger", "chunker", "penn_spelling"}:
            old = self._predictor if isinstance(self._predictor, PipelinePredictor) else None
            tagger, respells = self._tagger_and_spelling(old is not None and old.respells)
            self._predictor = _joined(
                tagger, self.chunker, respells, old.segmenter if old else None, old.options if old else {}
            )
        return self

    def _tagger_and_spelling(self, respells: bool) -> tuple[Model, bool]:
        """Another pipeline lends both of its own."""
        tagger = self.tagger
        if isinstance(tagger, Pipeline) and isinstance(lender := predictor_of(tagger), PipelinePredictor):
            respells, tagger = lender.respells, as_model(lender.tagger, _lent(tagger))
        return tagger, respells if self.penn_spelling is None else bool(self.penn_spelling)

    def _file_options(self) -> dict[str, Any]:
        return {KEEPS_TAGS: True} if self.keep_tags else {}

    def _to_train(self, stage: Model) -> Model:
        own = untrained(stage)
        return own.set_params(threads=self.threads) if self.threads and hasattr(own, "threads") else own

    def _stages(self) -> list[Model]:
        return [*stages_of(_lent(self.tagger)), *stages_of(self.chunker)]

    def _run_options(self) -> RunOptions:
        first, last = run_options(self.tagger), run_options(self.chunker)
        fewest = min(filter(None, (first.threads, last.threads)), default=None)
        return RunOptions(
            fewest if self.threads is None else self.threads, self.confidence or last.confidence
        )

    def _fit(self, corpus: Corpus) -> None:
        segmenter = None
        if self.raw_text:
            corpus = as_written(corpus)
            Task.of(corpus, CHUNK, corpus.scheme)  # refuses what the chunker would, before any work is done
            segmenter = Segmenter.learn(corpus, run_options(self).threads)
        tagger, respells = self._tagger_and_spelling(has_penn_spelling(corpus))
        corpus = in_penn_spelling(corpus) if respells else corpus
        tagger = tagger if is_trained(tagger) else self._to_train(tagger).fit(corpus)
        chunker = self._to_train(self.chunker)
        if "pos" not in corpus.columns and not corpus.require_gold().has_label(NOUN_LABELS).any():
            chunker = for_borrowed_tags(chunker)
        target = predictor_of(tagger).task.target
        if not (self.keep_tags and target in corpus.columns):
            # The chunker learns from the kind of tags that it will be given, mistakes included.
            corpus = corpus.with_column(target, predict_as_unseen(tagger, corpus).require_tags().compacted())
        try:
            chunker.fit(corpus)
        finally:
            if is_trained(chunker):
                self._predictor = _joined(tagger, chunker, respells, segmenter, self._file_options())

    @classmethod
    def _restore(cls, file: ModelFile) -> Self:
        options = file.parse(["penn_spelling", HIDES_TOKENS, KEEPS_TAGS])
        tagger, chunker = restore_both(file.stage("tagger"), file.stage("chunker"))
        model = cls(tagger=tagger, chunker=chunker, penn_spelling=options.pop("penn_spelling", None))
        model.keep_tags, segmenter = bool(options.get(KEEPS_TAGS)), None
        if words := file.shared("words", PhraseList):
            model.raw_text, segmenter = True, Segmenter(predictor_of(restore(file.stage("segmenter"))), words)
        model._predictor = _joined(tagger, chunker, bool(model.penn_spelling), segmenter, options)
        return model


def _lent(tagger: Model) -> Model:
    return _lent(tagger.tagger) if isinstance(tagger, Pipeline) else tagger


def _joined(
    tagger: Model,
    chunker: Model,
    respells: bool,
    segmenter: Segmenter | None = None,
    options: dict[str, Any] | None = None,
) -> PipelinePredictor:
    first, last = predictor_of(tagger), predictor_of(chunker)
    if first.task.target == CHUNK or last.task.target != CHUNK:
        raise PychunkError("a pipeline needs a tagger, trained with --target pos, and a chunker")
    return PipelinePredictor(last.task._replace(pos_tags=()), options or {}, first, last, respells, segmenter)
