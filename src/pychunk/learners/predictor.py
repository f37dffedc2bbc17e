"""The interface between a trained model and everything above it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, ClassVar, NamedTuple

from pychunk.corpus import Corpus, Spans
from pychunk.corpus.columns import source_of
from pychunk.corpus.schemes import NOUN_LABELS
from pychunk.learners.finishing import predict_visible
from pychunk.learners.selection import Selection
from pychunk.learners.task import CHUNK, Prediction, Task
from pychunk.storage.model_file import ModelFile
from pychunk.storage.state import State
from pychunk.support import PychunkError, check_range, note
from pychunk.support.cores import usable_cores
from pychunk.text.chunked import ChunkedTexts
from pychunk.text.preparation import Preparation
from pychunk.text.word_lists import Frequencies, PhraseList, WordClasses, WordLists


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
    # What it can do, beyond predicting and explaining.
    has_rules: ClassVar[bool] = False
    corrects_a_guess: ClassVar[bool] = False  # it has a baseline, and rules whose effects can be traced
    gives_confidence: ClassVar[bool] = False

    task: Task
    options: dict[str, Any]  # those that it was trained with, as plain data
    lists: WordLists = field(default=WordLists(), kw_only=True)
    sources: tuple[str, ...] = field(default=(), kw_only=True)  # of its data, with credits and terms
    #: A pipeline applies it. Its stages carry it too, so that a pipeline made of them is the same.
    preparation: Preparation = field(default=Preparation(), kw_only=True)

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

    def known_words(self) -> Collection[str] | None:
        """A tagger's training words, or None if it has not kept them."""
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

    def chunk_texts(
        self, texts: tuple[str, ...], markup: str, selection: Selection, run: RunOptions
    ) -> ChunkedTexts:
        """The one way from raw texts to their result. An override may be faster, but finds the same."""
        scanned = self.preparation.scan(texts, markup, run.threads)
        prediction = predict_visible(
            partial(self.predict, run=run), scanned.folded_corpus(), scanned.flags, selection
        )
        tagged = prediction.tagged(self.task.target)
        tags = {name: tagged.column(name) for name in tagged.columns[1:]}
        return ChunkedTexts(scanned, tags, prediction.spans or Spans.of([]), prediction.confidences)

    @property
    def has_noun_phrases(self) -> bool:
        return not self.known_labels.isdisjoint(NOUN_LABELS)

    @property
    def frequencies(self) -> Frequencies | None:
        return next((stage.lists.frequencies for stage in self.stages() if stage.lists.frequencies), None)

    @property
    def takes_words(self) -> bool:
        """Whether words are all that it needs."""
        first = self.stages()[0]
        own = first.columns_used() - set(first.lists.columns)
        return all(source_of(name, first.task.columns) == "word" for name in own)

    @property
    def pos_tags(self) -> set[str]:
        return {tag for stage in self.stages() for tag in stage.task.pos_tags}

    @cached_property
    def known_labels(self) -> frozenset[str]:
        return frozenset(self.labels())


def whole_state(predictor: Predictor) -> State:
    """With the parts that any learner may have."""
    shared = {name: part.data for name, part in predictor.lists._asdict().items() if part}
    state = predictor.state()
    return state._replace(shared={**state.shared, **shared}, sources=predictor.sources)


def lists_in(file: ModelFile) -> WordLists:
    return WordLists(
        file.shared("classes", WordClasses),
        file.shared("phrases", PhraseList),
        file.shared("possible", WordClasses),
        file.shared("frequencies", Frequencies),
    )


def checked_selection(
    predictor: Predictor, labels: Collection[str] | None, join_possessives: bool = False
) -> Selection:
    """A label that the model lacks would silently select nothing."""
    if predictor.task.target != CHUNK and (labels is not None or join_possessives):
        raise PychunkError("this model is a tagger and finds no chunks to select or join; ask for its tags")
    if labels is None:
        return Selection(None, join_possessives)
    wanted, known = frozenset([labels] if isinstance(labels, str) else labels), predictor.known_labels
    if unknown := wanted - known:
        message = (
            f"the model has no label {min(map(repr, unknown))}; its labels are {', '.join(sorted(known))}"
        )
        if unknown == wanted:
            raise PychunkError(message)
        note(message)
    return Selection(wanted, join_possessives)
