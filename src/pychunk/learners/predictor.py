"""The interface between a trained model and everything above it."""

import os
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from pychunk.corpus import Corpus
from pychunk.corpus.columns import source_of
from pychunk.learners.task import Prediction, Task
from pychunk.storage.state import State
from pychunk.support import check_range

if TYPE_CHECKING:
    from pychunk.learners.model import Model


class Reason(NamedTuple):
    """One step in how a model arrived at its answer for a sentence."""

    tokens: tuple[int, ...]
    kind: str
    text: str


@dataclass(eq=False)
class Predictor(ABC):
    """What a learner has learned. It does not change, and any number of threads may use it at once."""

    model: "Model"  # for the options that may change after training, such as threads
    task: Task
    options: dict[str, Any]  # those that it was trained with, as plain data

    @abstractmethod
    def predict(self, corpus: Corpus) -> Prediction:
        """The chunks or tags of every sentence. Gold chunks are ignored, and a missing column is an error."""

    @abstractmethod
    def explain(self, sentence: Corpus) -> list[Reason]:
        """The steps behind the prediction for a corpus of one sentence, in the order in which they apply."""

    @abstractmethod
    def columns_used(self) -> set[str]:
        """The columns, given or derived, that this stage reads."""

    @abstractmethod
    def labels(self) -> set[str]:
        """The labels of the chunks that it can find."""

    @abstractmethod
    def state(self) -> State:
        """Everything that its learner needs to restore it. Equal training gives an equal state."""

    def baseline(self, corpus: Corpus) -> Prediction | None:
        """What it starts from before it corrects anything, or None if it does not work that way."""
        return None

    def stages(self) -> "list[Predictor]":
        """The learners inside it, in the order in which they run. The last one has the last word."""
        return [self]

    def as_last_stage_sees(self, corpus: Corpus) -> Corpus:
        """The corpus with the columns that earlier stages add."""
        return corpus


def takes_words(predictor: Predictor) -> bool:
    """Whether words are all that it needs."""
    first = predictor.stages()[0]
    return all(source_of(name, first.task.columns) == "word" for name in first.columns_used())


def known_pos_tags(predictor: Predictor) -> set[str]:
    return {tag for stage in predictor.stages() for tag in stage.task.pos_tags}


def thread_count(model: "Model") -> int:
    threads: int | None = getattr(model, "threads", None)
    if threads is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    check_range("threads", threads, 1, 1024)
    return threads
