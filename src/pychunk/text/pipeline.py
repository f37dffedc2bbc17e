"""A tagger and a chunker as one model, which needs only words and so can take raw text."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import ClassVar, Self

from pychunk._edge import Chunk
from pychunk.corpus import Corpus
from pychunk.errors import PychunkError
from pychunk.learners import stage_file
from pychunk.learners.folds import predict_as_unseen
from pychunk.learners.model import Loader, Model, Reason
from pychunk.learners.task import CHUNK, Prediction
from pychunk.learners.text_file import dump_text, parse_text
from pychunk.text.penn import has_penn_spelling, in_penn_spelling
from pychunk.text.selection import Selection
from pychunk.text.sentences import tokenize_stream

_TAGGER, _CHUNKER = "tagger.model", "chunker.model"


@dataclass(kw_only=True, eq=False)
class Pipeline(Model):
    """With two trained stages it is ready for use. ``fit`` trains the chunker, and an untrained tagger.

    POS tags in the input are ignored: the chunker always sees those of the tagger.
    """

    learner: ClassVar[str] = "pipeline"

    tagger: Model
    chunker: Model
    penn_spelling: bool | None = None

    def __post_init__(self) -> None:
        if self.tagger.__sklearn_is_fitted__() and self.chunker.__sklearn_is_fitted__():
            tagger, respells = self._tagger_and_spelling(False)
            self._adopt(tagger, self.chunker, respells)

    def chunk(
        self, text: str, *, labels: Collection[str] | None = None, join_possessives: bool = False
    ) -> list[Chunk]:
        """The chunks of raw text.

        ``start_char`` and ``end_char`` index the text; ``start`` and ``end``, the sentence.
        """
        if not isinstance(text, str):
            raise PychunkError("chunk takes a string; give sentences that are already tokenised to predict")
        selection, chunks = Selection(labels, join_possessives).checked(self), []
        for corpus in tokenize_stream([text]):
            prediction = selection.apply(self._predict(corpus))
            for sentence in corpus.chunk_objects(prediction.require_spans(), prediction.confidences):
                chunks += sentence
        return chunks

    def _tagger_and_spelling(self, respells: bool) -> tuple[Model, bool]:
        """Another pipeline lends both of its own."""
        tagger = self.tagger
        if isinstance(tagger, Pipeline):
            tagger._require_trained()
            respells, tagger = tagger._respells, tagger._tagger
        return tagger, respells if self.penn_spelling is None else bool(self.penn_spelling)

    def _adopt(self, tagger: Model, chunker: Model, respells: bool) -> None:
        if tagger._task.target == CHUNK or chunker._task.target != CHUNK:
            raise PychunkError("a pipeline needs a tagger, trained with --target pos, and a chunker")
        self._tagger, self._chunker, self._respells = tagger, chunker, respells
        self._fitted_task = chunker._task._replace(pos_tags=())

    def _check_options(self) -> None:
        """Each stage checks its own."""

    def _fit(self, corpus: Corpus) -> None:
        tagger, respells = self._tagger_and_spelling(has_penn_spelling(corpus))
        corpus = in_penn_spelling(corpus) if respells else corpus
        if not tagger.__sklearn_is_fitted__():
            tagger = tagger._untrained().fit(corpus)
        # The chunker learns from the kind of tags that it will be given, mistakes included.
        tags = predict_as_unseen(tagger, corpus).require_tags()
        chunker = self.chunker._untrained()
        try:
            chunker.fit(corpus.with_column(tagger._task.target, tags.compacted()))
        finally:
            if chunker.__sklearn_is_fitted__():
                self._adopt(tagger, chunker, respells)

    def _tagged(self, corpus: Corpus) -> tuple[Corpus, Corpus]:
        """The corpus with predicted tags, and the same as the stages spell it."""
        self._require_trained()
        seen = in_penn_spelling(corpus) if self._respells else corpus
        tags, target = self._tagger._predict(seen).require_tags(), self._tagger._task.target
        return corpus.with_column(target, tags), seen.with_column(target, tags)

    def _labels(self) -> set[str]:
        return self._chunker._labels()

    def _columns_used(self) -> set[str]:
        used = self._tagger._columns_used() | self._chunker._columns_used()
        return used - {self._tagger._task.target, "coarse"}

    def _predict(self, corpus: Corpus) -> Prediction:
        tagged, seen = self._tagged(corpus)
        return self._chunker._predict(seen)._replace(corpus=tagged)

    def _predict_baseline(self, corpus: Corpus) -> Prediction | None:
        if self._chunker.learner != "tbl":
            return None
        return self._chunker._predict_baseline(self._tagged(corpus)[1])

    def _stages(self) -> list[Model]:
        return [*self._tagger._stages(), *self._chunker._stages(), self]

    def _last_stage(self) -> Model:
        return self._chunker._last_stage()

    def _explain(self, sentence: Corpus) -> list[Reason]:
        seen = self._tagged(sentence)[1]
        return self._tagger._explain(seen) + self._chunker._explain(seen)

    def _dump(self) -> bytes:
        main = dump_text(self.learner, self._task, {"penn_spelling": self._respells}, {})
        return stage_file.dump_stages(
            {stage_file.MAIN: main, _TAGGER: self._tagger._dump(), _CHUNKER: self._chunker._dump()}
        )

    @classmethod
    def _parse(cls, data: bytes, origin: str, load: Loader) -> Self:
        options = parse_text(*stage_file.read_stage(data, origin, stage_file.MAIN), ["penn_spelling"]).options
        tagger, chunker = (load(*stage_file.read_stage(data, origin, name)) for name in (_TAGGER, _CHUNKER))
        return cls(tagger=tagger, chunker=chunker, **options)


def as_last_stage_sees(model: Model, corpus: Corpus) -> Corpus:
    while isinstance(model, Pipeline):
        corpus = model._tagged(corpus)[1]
        model = model._chunker
    return corpus
