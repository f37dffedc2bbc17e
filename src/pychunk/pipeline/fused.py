"""A weighted tagger and chunker joined into one native call, from raw texts to chunks."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pychunk import _core
from pychunk.corpus import Ids
from pychunk.corpus.columns import affix_letters
from pychunk.corpus.schemes import roles_and_labels
from pychunk.learners.predictor import Predictor, thread_count
from pychunk.learners.task import known_spelling
from pychunk.pipeline.batches import MARGIN, Found
from pychunk.pipeline.selection import JOINED_LABELS, Selection
from pychunk.text.scanning import MARKUPS
from pychunk.text.word_lists import PHRASE

if TYPE_CHECKING:
    from pychunk.learners.weighted.predictor import WeightedPredictor

_WORD, _LOWER, _SHAPE, _CLASS, _PHRASE, _TAG = range(6)  # as in word_cache.hpp
_KEEPS, _JOINS = 1, 2  # as in text_chunker.hpp
_NO_IDS = np.zeros(0, np.int32)

Source = tuple[int, int, object, Ids]


class Fused:
    """It gives what its two stages would give one after the other, without coming back to Python between."""

    def __init__(
        self, tagger: "WeightedPredictor", chunker: "WeightedPredictor", sources: list[Source], respells: bool
    ) -> None:
        roles, labels = roles_and_labels(chunker.taggers[0].tags)
        natives = tagger.taggers[0].native, chunker.taggers[0].native
        self._native = _core.TextChunker(*natives, tuple(sources), roles, labels.ids, respells)
        self._labels = labels.vocabulary
        self._flags_of: dict[Selection, Ids] = {}

    @staticmethod
    def of(tagger: Predictor, chunker: Predictor, respells: bool) -> "Fused | None":
        """None for other learners, for a pair of schemes, and for columns that raw text does not have."""
        from pychunk.learners.weighted.predictor import WeightedPredictor

        if not (isinstance(tagger, WeightedPredictor) and isinstance(chunker, WeightedPredictor)):
            return None
        sources = [*_sources(tagger, None), *_sources(chunker, tagger)]
        if len(chunker.taggers) > 1 or not all(sources):
            return None
        return Fused(tagger, chunker, [source for source in sources if source], respells)

    def find(
        self, texts: tuple[str, ...], markup: str, selection: Selection, stages: list[Predictor]
    ) -> Found:
        if (flags := self._flags_of.get(selection)) is None:
            flags = self._flags_of[selection] = np.array(
                [_flags(label, selection) for label in self._labels], np.int32
            )
        chunker: WeightedPredictor = stages[-1]  # type: ignore[assignment]
        threads = min(thread_count(stage.model) for stage in stages)
        rows = self._native.chunk(texts, MARKUPS[markup], flags, chunker.gives_confidence, threads)
        return Found(
            texts,
            rows,
            self._labels,
            chunker.confidences(rows[:, MARGIN]) if chunker.gives_confidence else None,
        )


def _flags(label: str, selection: Selection) -> int:
    keeps = selection.labels is None or label in selection.labels
    return _KEEPS * keeps | _JOINS * (selection.join_possessives and label in JOINED_LABELS)


def _sources(stage: "WeightedPredictor", tagger: "WeightedPredictor | None") -> Iterator[Source | None]:
    classes, phrases = stage.lists
    for name, lexicon in stage.taggers[0].lexicons.items():
        if tagger and tagger.task.target == "pos" and name in ("pos", "coarse"):
            tags = [known_spelling(tag, stage.task.pos_tags) for tag in tagger.taggers[0].tags]
            yield _TAG, 0, None, lexicon.look_up(tuple(tag if name == "pos" else tag[:2] for tag in tags), 0)
        elif classes and name in classes.values:
            yield _CLASS, 0, classes.native, lexicon.look_up(tuple(classes.values[name]), 0)
        elif phrases and name == PHRASE:
            yield _PHRASE, 0, phrases.native, lexicon.look_up(tuple(phrases.marks), 0)
        elif name != "word" and name in stage.task.columns:
            yield None
        elif name in ("word", "shape"):
            yield _WORD if name == "word" else _SHAPE, 0, lexicon, _NO_IDS
        else:
            letters = affix_letters(name)
            yield (_LOWER, letters, lexicon, _NO_IDS) if letters or name == "lower" else None
