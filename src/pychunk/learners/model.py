"""What users call on every model, and what a learner must add to it."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, ClassVar, Self
from weakref import WeakKeyDictionary

import numpy as np

from pychunk._edge import Chunk
from pychunk._old_pickles import revive
from pychunk._pickles import files_named, restore_model
from pychunk.corpus.corpus import DEFAULT_COLUMNS, Corpus, Sentences, listed, token_width
from pychunk.learners.estimator import RUN_OPTIONS, predictor_of, run_options, untrained
from pychunk.learners.predictor import Predictor, lists_in, whole_state
from pychunk.learners.registry import CLASSES, model_class
from pychunk.learners.task import CHUNK
from pychunk.learners.text_model import TextModel
from pychunk.storage.model_file import ModelFile, dump
from pychunk.support import PychunkError
from pychunk.support.files import FilePath, atomic_output
from pychunk.text.word_lists import PhraseList, WordClasses

Data = Corpus | Sentences
Tags = Iterable[Sequence[str]]

# Dask pickles a model several times for each graph, and compressing its file is what takes the time.
_FILES: WeakKeyDictionary[Predictor, bytes] = WeakKeyDictionary()


class Model(TextModel, ABC):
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
        except BaseException as error:
            # An interrupted learner may have left something to use.
            if self._predictor is None or isinstance(error, ValueError):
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
        prediction = predictor_of(self).predict(as_corpus(self, X), run_options(self))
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
        corpus, spans, *_ = prediction = predictor.predict(as_corpus(self, X), run_options(self))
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
        corpus = predictor.preparation.retokenised(annotated(self, X, y))
        return predictor.task.score(corpus, predictor.predict(corpus, run_options(self))).f1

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

    def _stages(self) -> "list[Model]":
        """The learners among its options, and itself if it is one, in the order in which they run."""
        inner = [value for value in vars(self).values() if isinstance(value, Model)]
        return [*(stage for model in inner for stage in model._stages()), self]

    def __copy__(self) -> Self:
        """It shares what was learned, and has options of its own."""
        duplicate = object.__new__(type(self))
        for name, value in vars(self).items():
            vars(duplicate)[name] = copy.copy(value) if isinstance(value, Model) else value
        return duplicate

    def __reduce__(self) -> tuple[Any, ...]:
        attributes = {name: value for name, value in vars(self).items() if name != "_predictor"}
        if self._predictor is None:
            return restore_model, (self.learner, attributes, None, [], files_named(attributes))
        # Word lists and trained stages are in the file already, but not how those stages are to run.
        learned, running = set(self._predictor.stages()), []
        for name, value in list(attributes.items()):
            stages = value._stages() if isinstance(value, Model) else []
            is_saved = bool(stages) and all(stage._predictor in learned for stage in stages)
            if is_saved or isinstance(value, WordClasses | PhraseList):
                del attributes[name]
        if len(self._stages()) == len(learned):
            running = [{k: v for k, v in vars(s).items() if k in RUN_OPTIONS} for s in self._stages()]
        return restore_model, (self.learner, attributes, _file_of(self._predictor), running, {})

    @classmethod
    def _unpickled(cls, data: bytes | None, running: list[dict[str, Any]]) -> "Model":
        model = object.__new__(cls) if data is None else copy.copy(_opened(data))
        for stage, options in zip(model._stages() if data else [], running, strict=False):
            stage.set_params(**options)
        return model

    def __setstate__(self, state: dict[str, Any]) -> None:
        revive(self, state)


def restore(file: ModelFile) -> Model:
    if file.learner not in CLASSES:
        raise PychunkError(f"{file.origin}:1: unknown learner {file.learner!r}; upgrade to a newer pychunk")
    model: Model = model_class(file.learner)._restore(file)
    lists = lists_in(file)
    model._predictor = replace(predictor_of(model), lists=lists, sources=file.sources())
    if lists.classes or lists.phrases:  # so that it can be trained again without their files
        vars(model).update(word_classes=lists.classes, phrase_lists=lists.phrases)
    return model


def _file_of(predictor: Predictor) -> bytes:
    if predictor not in _FILES:
        _FILES[predictor] = dump(whole_state(predictor))
    return _FILES[predictor]


@lru_cache(maxsize=1)  # a cluster sends the same model with every task
def _opened(data: bytes) -> Model:
    return restore(ModelFile(data, "the pickle"))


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
    return data.with_column(target, tags)
