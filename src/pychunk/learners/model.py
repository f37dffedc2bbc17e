"""The interface that all learners share."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from pychunk._edge import Chunk
from pychunk.columns import Column, source_of
from pychunk.corpus import DEFAULT_COLUMNS, Corpus, Sentences, listed, token_width
from pychunk.errors import PychunkError, check_range
from pychunk.files import FilePath, atomic_output
from pychunk.learners.task import CHUNK, Prediction, Task

Data = Corpus | Sentences
Tags = Iterable[Sequence[str]]
#: Opens the file of an inner stage, given its bytes and its name.
Loader = Callable[[bytes, str], "Model"]


class Reason(NamedTuple):
    """One step in how a model arrived at its answer for a sentence."""

    tokens: tuple[int, ...]
    kind: str
    text: str


class Model(ABC):
    """Learners are dataclasses of keyword-only options, stored unchanged as scikit-learn expects."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    learner: ClassVar[str]
    _fitted_task: Task | None = None

    def fit(self, X: Data, y: Tags | None = None) -> Self:
        """Learns from a corpus, from (word, pos, chunk tag) tuples, or from sentences and tags ``y``."""
        self._check_options()
        corpus, before = self._annotated(X, y), dict(vars(self))
        self._fitted_task = None
        try:
            self._fit(corpus)
        except ValueError:
            vars(self).update(before)  # refused input must not cost a model what it had learned
            raise
        return self

    def predict(self, X: Data) -> list[list[Chunk]]:
        """A list of chunks per sentence."""
        prediction = self._predict(self._corpus(X))
        return prediction.corpus.chunk_objects(prediction.require_spans(), prediction.confidences)

    def tag(self, X: Data) -> list[list[str]]:
        """A tag per token: well-formed chunk tags in the model's scheme, or a tagger's own tags."""
        prediction = self._predict(self._corpus(X))
        corpus, spans = prediction.corpus, prediction.spans
        tags = prediction.require_tags() if spans is None else corpus.encode(spans, self._task.scheme)
        return corpus.by_sentence(tags.values())

    def score(self, X: Data, y: Tags | None = None) -> float:
        """F1, which for a tagger is its accuracy."""
        corpus = self._annotated(X, y)
        return self._task.score(corpus, self._predict(corpus)).f1

    def save(self, path: FilePath) -> None:
        """Writes one file, atomically."""
        data = self._dump()
        with atomic_output(path) as stream:
            stream.write(data)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        params = {field.name: getattr(self, field.name) for field in fields(self)}
        for name, stage in list(params.items()):
            if deep and isinstance(stage, Model):
                params |= {f"{name}__{key}": value for key, value in stage.get_params().items()}
        return params

    def set_params(self, **params: Any) -> Self:
        for key in sorted(params):
            if key not in self.get_params():
                raise PychunkError(f"unknown option {key!r}; choose from {', '.join(self.get_params())}")
            name, _, inner = key.partition("__")
            if inner:
                getattr(self, name).set_params(**{inner: params[key]})
            else:
                setattr(self, name, params[key])
        return self

    def __sklearn_clone__(self) -> Self:
        return self._untrained()

    def __sklearn_is_fitted__(self) -> bool:
        return self._fitted_task is not None

    def __sklearn_tags__(self) -> Any:
        from sklearn import utils

        return utils.Tags(estimator_type=None, target_tags=utils.TargetTags(required=False))

    @abstractmethod
    def _check_options(self) -> None: ...

    @abstractmethod
    def _fit(self, corpus: Corpus) -> None:
        """Must set ``_fitted_task`` as soon as the model can be used."""

    @abstractmethod
    def _predict(self, corpus: Corpus) -> Prediction: ...

    @abstractmethod
    def _columns_used(self) -> set[str]:
        """The columns, given or derived, that predicting reads."""

    @abstractmethod
    def _explain(self, sentence: Corpus) -> list[Reason]: ...

    @abstractmethod
    def _dump(self) -> bytes: ...

    @classmethod
    @abstractmethod
    def _parse(cls, data: bytes, origin: str, load: Loader) -> Self: ...

    def _predict_baseline(self, corpus: Corpus) -> Prediction | None:
        """What the model starts from before it corrects anything, if it works that way."""
        return None

    @abstractmethod
    def _labels(self) -> set[str]:
        """The labels of the chunks that it can find."""

    def _pos_tags(self) -> set[str]:
        return {tag for stage in self._stages() for tag in stage._task.pos_tags}

    def _takes_words(self) -> bool:
        """Whether words are all that it needs."""
        first = self._stages()[0]
        return all(source_of(name, first._task.columns) == "word" for name in first._columns_used())

    def _stages(self) -> "list[Model]":
        """The trained models inside this one, and then itself."""
        return [self]

    def _last_stage(self) -> "Model":
        """The learner that has the last word."""
        return self

    def _untrained(self) -> Self:
        """A copy with the same options. A trained stage is an option like any other, and stays trained."""
        options = self.get_params(deep=False)
        for name, stage in options.items():
            if isinstance(stage, Model) and not stage.__sklearn_is_fitted__():
                options[name] = stage._untrained()
        return type(self)(**options)

    def _for_folds(self, folds: int) -> Self:
        """An untrained copy, for training on all but one of that many folds."""
        return self._untrained()

    @property
    def _task(self) -> Task:
        return self._require_trained()

    def _require_trained(self) -> Task:
        if self._fitted_task is None:
            raise PychunkError(
                "the model has not been trained; call fit first, or open one with pychunk.load"
            )
        return self._fitted_task

    def _prepare(self, corpus: Corpus) -> Corpus:
        return self._task.prepare(corpus, self._columns_used())

    def _saved_options(self, *left_out: str) -> dict[str, Any]:
        """The options that shape what is learned, as plain data."""
        return {
            name: value.item() if isinstance(value, np.generic) else value
            for name, value in self.get_params(deep=False).items()
            if name not in ("threads", *left_out)
        }

    def _thread_count(self) -> int:
        threads: int | None = getattr(self, "threads", None)
        if threads is None:
            return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        check_range("threads", threads, 1, 1024)
        return threads

    def _corpus(self, data: Data) -> Corpus:
        """Tokens have the fields that the training corpus had. Gold tags after them are ignored."""
        if isinstance(data, Corpus):
            return data
        rows, columns = listed(data), self._task.columns
        width = token_width(rows) or len(columns)
        names = ("word",) if width == 1 else (columns + ("_",) * width)[:width]
        return Corpus.from_sentences(rows, columns=names)

    def _annotated(self, data: Data, tags: Tags | None) -> Corpus:
        target: str = getattr(self, "target", CHUNK)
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
        column: Column = given.column("word")
        return data.with_tags(column) if target == CHUNK else data.with_column(target, column)
