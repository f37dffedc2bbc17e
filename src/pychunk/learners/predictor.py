"""The interface between a trained model and everything above it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from pychunk.corpus import Corpus
from pychunk.corpus.columns import source_of
from pychunk.learners.task import Prediction, Task
from pychunk.storage.model_file import ModelFile
from pychunk.storage.state import State
from pychunk.support import check_range
from pychunk.support.cores import usable_cores
from pychunk.text.word_lists import PhraseList, WordClasses, WordLists


class RunOptions(NamedTuple):
    """What may differ from call to call."""

    threads: int | None = None
    confidence: bool = False

    def thread_count(self) -> int:
        if self.threads is None:
            return usable_cores()
        check_range("threads", self.threads, 1, 1024)
        return self.threads

    def for_earlier_stage(self) -> "RunOptions":
        return RunOptions(self.threads)


class Reason(NamedTuple):
    """One step in how a model arrived at its answer for a sentence."""

    tokens: tuple[int, ...]
    kind: str
    text: str


@dataclass(frozen=True, eq=False)
class Predictor(ABC):
    """What a learner has learned. It does not change, and any number of threads may use it at once."""

    learner: ClassVar[str]

    task: Task
    options: dict[str, Any]  # those that it was trained with, as plain data
    lists: WordLists = field(default=WordLists(), kw_only=True)
    sources: tuple[str, ...] = field(default=(), kw_only=True)  # of its data, with credits and terms

    @property
    def rules(self) -> Sequence[Any]:
        return ()

    @abstractmethod
    def predict(self, corpus: Corpus, run: RunOptions = RunOptions()) -> Prediction:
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

    def prepare(self, corpus: Corpus) -> Corpus:
        """The corpus as this stage should see it. Speaks up if it is not the kind that it was trained on."""
        return self.task.prepare(self.lists.added_to(corpus), self.columns_used())

    def as_trained(self, corpus: Corpus) -> Corpus:
        """Annotated text with the kind of tokens that it was trained on."""
        return corpus

    @cached_property
    def known_labels(self) -> frozenset[str]:
        return frozenset(self.labels())


def takes_words(predictor: Predictor) -> bool:
    """Whether words are all that it needs."""
    first = predictor.stages()[0]
    return all(
        source_of(name, first.task.columns) == "word"
        for name in first.columns_used() - set(first.lists.columns)
    )


def whole_state(predictor: Predictor) -> State:
    """With the parts that any learner may have."""
    shared = {name: part.data for name, part in predictor.lists._asdict().items() if part}
    state = predictor.state()
    return state._replace(shared={**state.shared, **shared}, sources=predictor.sources)


def lists_in(file: ModelFile) -> WordLists:
    return WordLists(file.shared("classes", WordClasses), file.shared("phrases", PhraseList))


def known_pos_tags(predictor: Predictor) -> set[str]:
    return {tag for stage in predictor.stages() for tag in stage.task.pos_tags}
