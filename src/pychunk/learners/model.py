"""What users call on every model, and what a learner must add to it."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from pychunk._edge import Chunk
from pychunk.corpus.corpus import DEFAULT_COLUMNS, Corpus, Sentences, listed, token_width
from pychunk.learners.estimator import Estimator
from pychunk.learners.predictor import Predictor, whole_state
from pychunk.learners.task import CHUNK
from pychunk.storage.model_file import ModelFile, dump
from pychunk.support import PychunkError
from pychunk.support.files import FilePath, atomic_output

Data = Corpus | Sentences
Tags = Iterable[Sequence[str]]
M = TypeVar("M", bound="Model")


class Model(Estimator, ABC):
    """A learner supplies its options as fields, and `_fit` and `_restore`, which each make a Predictor."""

    learner: ClassVar[str]

    def fit(self, X: Data, y: Tags | None = None) -> Self:
        """Learns from annotated text, and returns the model. Refused input leaves the model as it was.

        Args:
            X: A `Corpus`, or sentences of `(word, pos, chunk tag)` tuples, or sentences whose tags are in
                `y`.
            y: A list of tags for each sentence. By default the tags are those in `X`.

        Examples:
            >>> model = pychunk.TBLChunker().fit([[("tea", "NN", "B-NP"), ("cools", "VBZ", "O")]])
        """
        corpus, before = annotated(self, X, y), self._predictor
        self._predictor = None
        try:
            self._fit(corpus)
        except ValueError:
            self._predictor = before
            raise
        return self

    def predict(self, X: Data) -> list[list[Chunk]]:
        """Returns a list of chunks for each sentence.

        Args:
            X: A `Corpus`, or sentences whose tokens have the fields that the training corpus had.

        Examples:
            >>> model.predict([[("The", "DT"), ("cat", "NN"), ("sat", "VBD")]])
            [[Chunk(0, 2, 'NP', 'The cat')]]
        """
        prediction = predictor_of(self).predict(as_corpus(self, X))
        return prediction.corpus.chunk_objects(prediction.require_spans(), prediction.confidences)

    def tag(self, X: Data) -> list[list[str]]:
        """Returns a tag for each token: well-formed chunk tags in the model's scheme, or a tagger's own tags.

        Args:
            X: A `Corpus`, or sentences whose tokens have the fields that the training corpus had.

        Examples:
            >>> model.tag([[("The", "DT"), ("cat", "NN"), ("sat", "VBD")]])
            [['B-NP', 'I-NP', 'O']]
        """
        predictor = predictor_of(self)
        corpus, spans, *_ = prediction = predictor.predict(as_corpus(self, X))
        tags = prediction.require_tags() if spans is None else corpus.encode(spans, predictor.task.scheme)
        return corpus.by_sentence(tags.values())

    def score(self, X: Data, y: Tags | None = None) -> float:
        """Returns F1 as a fraction from 0 to 1. For a tagger that is its accuracy.

        Args:
            X: Annotated text, in any form that `fit` takes.
            y: A list of tags for each sentence. By default the tags are those in `X`.

        Examples:
            >>> model.score(test) > 0.9
            True
        """
        predictor = predictor_of(self)
        corpus = predictor.as_trained(annotated(self, X, y))
        return predictor.task.score(corpus, predictor.predict(corpus)).f1

    def save(self, path: FilePath) -> None:
        """Writes the trained model as one file, which `pychunk.load` opens.

        Args:
            path: Where to write. An existing file is replaced only once the new one is complete.

        Examples:
            >>> model.save("np.model")
        """
        data = model_bytes(self)
        with atomic_output(path) as stream:
            stream.write(data)

    @abstractmethod
    def _fit(self, corpus: Corpus) -> None:
        """Checks the options, learns, and sets `_predictor` as soon as there is something to use."""

    @classmethod
    @abstractmethod
    def _restore(cls, file: ModelFile) -> Self:
        """The trained model whose predictor's state is in the file. Damage raises a PychunkError."""

    def _for_folds(self, folds: int) -> Self:
        """An untrained copy, for training on all but one of that many folds."""
        return untrained(self)

    def _saved_options(self, *left_out: str) -> dict[str, Any]:
        """The options that shape what is learned, as plain data."""
        return {
            name: value.item() if isinstance(value, np.generic) else value
            for name, value in self.get_params(deep=False).items()
            if name not in ("threads", "word_classes", "phrase_lists", *left_out)
        }

    def __copy__(self) -> Self:
        """It shares what was learned, and has options of its own."""
        twin = object.__new__(type(self))
        copies = {id(stage): copy.copy(stage) for stage in vars(self).values() if isinstance(stage, Model)}
        vars(twin).update({name: copies.get(id(value), value) for name, value in vars(self).items()})
        if self._predictor is not None:
            twin._predictor = copy.copy(self._predictor)
            shared = copies | {id(vars(self)): vars(twin)}
            vars(twin._predictor).update({k: shared.get(id(v), v) for k, v in vars(self._predictor).items()})
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        from pychunk._pickles import reduce_model

        return reduce_model(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        from pychunk._old_pickles import revive

        revive(self, state)


def predictor_of(model: Model) -> Predictor:
    if model._predictor is None:
        raise PychunkError("the model has not been trained; call fit first, or open one with pychunk.load")
    return model._predictor


def is_trained(model: Model) -> bool:
    return model.__sklearn_is_fitted__()


def untrained(model: M) -> M:
    return model.__sklearn_clone__()


def model_bytes(model: Model) -> bytes:
    return dump(whole_state(predictor_of(model)))


def as_corpus(model: Model, data: Data) -> Corpus:
    """Tokens have the fields that the training corpus had. Gold tags after them are ignored."""
    if isinstance(data, Corpus):
        return data
    rows, columns = listed(data), predictor_of(model).task.columns
    width = token_width(rows) or len(columns)
    return Corpus.from_sentences(
        rows, columns=("word",) if width == 1 else (columns + ("_",) * width)[:width]
    )


def annotated(model: Model, data: Data, tags: Tags | None = None) -> Corpus:
    target: str = getattr(model, "target", CHUNK)
    if tags is None:
        if isinstance(data, Corpus):
            return data
        rows = listed(data)
        return Corpus.from_sentences(rows, columns=("word", target) if token_width(rows) == 2 else None)
    if not isinstance(data, Corpus):
        rows = listed(data)
        data = Corpus.from_sentences(rows, columns=(*DEFAULT_COLUMNS[:2], "_")[: token_width(rows) or 1])
    given = Corpus.from_sentences(tags, columns=["word"])
    if not np.array_equal(given.offsets, data.offsets):
        raise PychunkError("y must hold one list per sentence, with one tag per token")
    return (
        data.with_tags(given.column("word"))
        if target == CHUNK
        else data.with_column(target, given.column("word"))
    )
