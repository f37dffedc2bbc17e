"""The interface between a trained model and everything above it."""

import os
from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import InitVar, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from pychunk.corpus import Corpus
from pychunk.corpus.columns import source_of
from pychunk.learners.task import CHUNK, Prediction, Task
from pychunk.pipeline.batches import Found
from pychunk.pipeline.hidden_tokens import around_asides
from pychunk.pipeline.selection import Selection
from pychunk.storage.model_file import ModelFile
from pychunk.storage.state import State
from pychunk.support import PychunkError, check_range, note
from pychunk.text.scanning import Scanned, scan
from pychunk.text.word_lists import PhraseList, WordClasses, WordLists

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

    owner: InitVar["Model"]
    task: Task
    options: dict[str, Any]  # those that it was trained with, as plain data
    lists: WordLists = field(default=WordLists(), kw_only=True)
    sources: tuple[str, ...] = field(default=(), kw_only=True)  # of its data, with credits and terms

    def __post_init__(self, owner: "Model") -> None:
        # Holding the owner would make a cycle, and a dropped model would wait for the garbage collector.
        self._learner, self._owners_options = type(owner), vars(owner)

    @property
    def model(self) -> "Model":
        """A twin of its owner that shares the very same options, of which some may change after training."""
        twin = object.__new__(self._learner)
        twin.__dict__, twin._predictor = self._owners_options, self
        return twin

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

    def prepare(self, corpus: Corpus) -> Corpus:
        """The corpus as this stage should see it. Speaks up if it is not the kind that it was trained on."""
        return self.task.prepare(self.lists.added_to(corpus), self.columns_used())

    def as_trained(self, corpus: Corpus) -> Corpus:
        """Annotated text with the kind of tokens that it was trained on."""
        return corpus

    def scan(self, texts: tuple[str, ...], markup: str) -> Scanned:
        """Raw texts as the sentences of tokens that it expects."""
        return scan(texts, markup)

    def find(self, texts: tuple[str, ...], markup: str, selection: Selection) -> Found:
        """The chunks of raw texts. An override may be faster, but must find the same."""
        scanned = self.scan(texts, markup)
        return Found.of(texts, scanned, selection.apply(around_asides(self.predict, scanned.corpus)))

    @cached_property
    def _known_labels(self) -> frozenset[str]:
        return frozenset(self.labels())


def checked_selection(
    predictor: Predictor, labels: Collection[str] | None, join_possessives: bool = False
) -> Selection:
    """A label that the model lacks would silently select nothing."""
    if predictor.task.target != CHUNK and (labels is not None or join_possessives):
        raise PychunkError("this model is a tagger and finds no chunks to select or join; ask for its tags")
    if labels is None:
        return Selection(None, join_possessives)
    wanted, known = frozenset([labels] if isinstance(labels, str) else labels), predictor._known_labels
    if unknown := wanted - known:
        message = (
            f"the model has no label {min(map(repr, unknown))}; its labels are {', '.join(sorted(known))}"
        )
        if unknown == wanted:
            raise PychunkError(message)
        note(message)
    return Selection(wanted, join_possessives)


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


def thread_count(model: "Model") -> int:
    threads: int | None = getattr(model, "threads", None)
    if threads is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    check_range("threads", threads, 1, 1024)
    return threads
