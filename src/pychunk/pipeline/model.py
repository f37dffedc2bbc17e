"""A tagger and a chunker as one model, which needs only words and so can take raw text."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from pychunk.corpus import Corpus
from pychunk.corpus.schemes import NOUN_LABELS
from pychunk.corpus.written import as_written
from pychunk.learners.estimator import as_model, is_trained, predictor_of, run_options, untrained
from pychunk.learners.folds import predict_as_unseen
from pychunk.learners.model import Model, restore
from pychunk.learners.predictor import Predictor, RunOptions
from pychunk.learners.task import CHUNK, Task
from pychunk.pipeline.loading import restore_both
from pychunk.pipeline.predictor import FILE_OPTIONS, PipelinePredictor
from pychunk.pipeline.segmenter import Segmenter
from pychunk.storage.model_file import ModelFile
from pychunk.text.penn import has_penn_spelling
from pychunk.text.preparation import Preparation
from pychunk.text.word_lists import PhraseList


@dataclass(kw_only=True, eq=False)
class Pipeline(Model):
    """A POS tagger and a chunker as one model, which needs only words and so can take raw text.

    With two trained stages it is ready for use, and those of a loaded pipeline bring its way of preparing
    text. `fit` trains the chunker, and the tagger too if that is untrained. Unless `keep_tags` is set,
    POS tags in the input are ignored in favour of the tagger's.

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
        if is_trained(self.tagger) and is_trained(self.chunker):
            own = predictor_of(self.chunker).preparation
            if own.segmenter or not self.raw_text:
                self._join(
                    self.tagger, self.chunker, replace(own, keeps_tags=own.keeps_tags or self.keep_tags)
                )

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
            self._join(self.tagger, self.chunker, (self._predictor or predictor_of(self.chunker)).preparation)
        return self

    def _join(self, tagger: Model, chunker: Model, preparation: Preparation) -> None:
        self._predictor = PipelinePredictor.of(
            _tagger_of(tagger), predictor_of(chunker), self._spelling(preparation)
        )

    def _spelling(self, preparation: Preparation) -> Preparation:
        """The option decides, or else the pipeline that the tagger comes from, if there is one."""
        if self.penn_spelling is not None:
            return replace(preparation, penn_spelling=bool(self.penn_spelling))
        lent = predictor_of(self.tagger).preparation if is_trained(self.tagger) else Preparation()
        is_lent = isinstance(self.tagger, Pipeline) or lent != Preparation()
        return replace(preparation, penn_spelling=lent.penn_spelling) if is_lent else preparation

    def _to_train(self, stage: Model) -> Model:
        own = untrained(stage)
        return own.set_params(threads=self.threads) if self.threads and hasattr(own, "threads") else own

    def _stages(self) -> list[Model]:
        return [*_lent(self.tagger)._stages(), *self.chunker._stages()]

    def _run_options(self) -> RunOptions:
        threads = self.threads
        if threads is None:
            first, last = getattr(self.tagger, "threads", None), getattr(self.chunker, "threads", None)
            threads = min(first, last) if first and last else first or last
        return RunOptions(threads, bool(self.confidence or getattr(self.chunker, "confidence", False)))

    def _fit(self, corpus: Corpus) -> None:
        segmenter = None
        if self.raw_text:
            corpus = as_written(corpus)
            Task.of(corpus, CHUNK, corpus.scheme)  # refuses what the chunker would, before any work is done
            segmenter = Segmenter.learn(corpus, run_options(self).threads)
        preparation = self._spelling(
            Preparation(has_penn_spelling(corpus), False, bool(self.keep_tags), segmenter)
        )
        corpus = preparation.spelled(corpus)
        tagger = self.tagger
        if not is_trained(tagger) and not isinstance(tagger, Pipeline):
            tagger = self._to_train(tagger).fit(corpus)
        tagger, chunker = as_model(_tagger_of(tagger), _lent(tagger)), self._to_train(self.chunker)
        is_borrowing = "pos" not in corpus.columns and not corpus.require_gold().has_label(NOUN_LABELS).any()
        target = predictor_of(tagger).task.target
        if not (self.keep_tags and target in corpus.columns):
            # The chunker learns from the kind of tags that it will be given, mistakes included.
            corpus = corpus.with_column(target, predict_as_unseen(tagger, corpus).require_tags().compacted())
            corpus.has_borrowed_tags = is_borrowing
        try:
            chunker.fit(corpus)
        finally:
            if is_trained(chunker):
                self._join(tagger, chunker, preparation)

    @classmethod
    def _restore(cls, file: ModelFile) -> Self:
        options, words = file.parse(FILE_OPTIONS), file.shared("words", PhraseList)
        preparation = Preparation(
            **{name: bool(options.get(key)) for key, name in FILE_OPTIONS.items()},
            segmenter=Segmenter(predictor_of(restore(file.stage("segmenter"))), words) if words else None,
        )
        tagger, chunker = (
            as_model(replace(predictor_of(stage), preparation=preparation), stage)
            for stage in restore_both(file.stage("tagger"), file.stage("chunker"))
        )
        spelling, keeps = options.get("penn_spelling"), preparation.keeps_tags
        return cls(
            tagger=tagger, chunker=chunker, penn_spelling=spelling, raw_text=bool(words), keep_tags=keeps
        )


def _lent(tagger: Model) -> Model:
    return _lent(tagger.tagger) if isinstance(tagger, Pipeline) else tagger


def _tagger_of(model: Model) -> Predictor:
    predictor = predictor_of(model)
    return predictor.tagger if isinstance(predictor, PipelinePredictor) else predictor
