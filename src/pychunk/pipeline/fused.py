"""A weighted tagger and chunker joined into one native call, from raw texts to chunks."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from pychunk import _core, _edge
from pychunk._core import Source
from pychunk._edge import Chunk
from pychunk.corpus import Column, Ids, Spans
from pychunk.corpus.columns import affix_letters
from pychunk.corpus.schemes import roles_and_labels
from pychunk.learners.finishing import HIDDEN_TAG
from pychunk.learners.predictor import Predictor, RunOptions
from pychunk.learners.selection import Selection, label_flags
from pychunk.learners.task import known_spelling
from pychunk.learners.weighted.predictor import WeightedPredictor
from pychunk.text.chunked import ChunkedTexts
from pychunk.text.preparation import Preparation
from pychunk.text.scanning import MARKUPS, Scanned, scan_with
from pychunk.text.word_lists import PHRASE

_SHORT_TEXT = 2000  # characters; no second thread would be started, so the cores need not be counted
_NO_IDS = np.zeros(0, np.int32)

ColumnSource = tuple[Source, int, object, Ids]


class Fused:
    """It gives what its two stages would give one after the other, without coming back to Python between."""

    def __init__(
        self,
        tagger: WeightedPredictor,
        chunker: WeightedPredictor,
        sources: list[ColumnSource],
        penn_spelling: bool,
    ) -> None:
        roles, labels = roles_and_labels(chunker.taggers[0].tags)
        self._target, self._tags = tagger.task.target, tagger.taggers[0].tags
        if HIDDEN_TAG not in self._tags:
            self._tags += (HIDDEN_TAG,)
        natives, hidden = (tagger.taggers[0].native, chunker.taggers[0].native), self._tags.index(HIDDEN_TAG)
        self._native = _core.TextChunker(*natives, tuple(sources), roles, labels.ids, hidden, penn_spelling)
        self._chunker, self.labels = chunker, labels.vocabulary

    @staticmethod
    def of(tagger: Predictor, chunker: Predictor, preparation: Preparation) -> "Fused | None":
        """None for other learners, a pair of schemes, a segmenter, and columns that raw text lacks."""
        if not (isinstance(tagger, WeightedPredictor) and isinstance(chunker, WeightedPredictor)):
            return None
        sources = [*_sources(tagger, None), *_sources(chunker, tagger)]
        if len(chunker.taggers) > 1 or preparation.segmenter or not all(sources):
            return None
        return Fused(tagger, chunker, [source for source in sources if source], preparation.penn_spelling)

    def chunk(
        self, texts: tuple[str, ...], markup: str, selection: Selection, run: RunOptions
    ) -> ChunkedTexts:
        threads = (
            1 if len(texts) == 1 and len(texts[0]) < _SHORT_TEXT and not run.threads else run.thread_count()
        )
        kernel = partial(self._native.chunk, label_flags(selection, self.labels), run.confidence, threads)
        if markup != "markdown" and not run.confidence:
            return _NativeResult(self, texts, kernel(texts, MARKUPS[markup]))
        tokens, found = scan_with(lambda shown, kind: kernel(shown, kind).arrays(), texts, markup)
        return self.result(tokens, *found, run.confidence)

    def result(self, tokens: Scanned, tags: Ids, chunks: Any, has_margins: bool = False) -> ChunkedTexts:
        starts, ends, labels, margins = chunks
        return ChunkedTexts(
            tokens,
            {self._target: Column(tags, self._tags)},
            Spans(starts, ends, Column(labels, self.labels)),
            self._chunker.confidences(margins) if has_margins else None,
        )


class _NativeResult(ChunkedTexts):
    """Its arrays are made on first use, since they cost more than the chunks of a short text do."""

    def __init__(self, model: Fused, texts: tuple[str, ...], found: _core.Found) -> None:
        self._model, self._texts, self._found = model, texts, found

    def chunks(self) -> list[list[Chunk]]:
        if "tokens" in self.__dict__:
            return super().chunks()
        return _edge.chunks_of_texts(self, self._found.records(), self._texts, self._model.labels, None)

    def __getattr__(self, name: str) -> Any:
        if name not in self.__dataclass_fields__:
            raise AttributeError(name)
        tokens, found = self._found.arrays()
        vars(self).update(vars(self._model.result(Scanned(self._texts, *tokens), *found)))
        return vars(self)[name]


def _sources(stage: WeightedPredictor, tagger: WeightedPredictor | None) -> Iterator[ColumnSource | None]:
    by_word, phrases = stage.lists.by_word(), stage.lists.phrases
    for name, lexicon in stage.taggers[0].lexicons.items():
        if tagger and tagger.task.target == "pos" and name in ("pos", "coarse"):
            tags = [known_spelling(tag, stage.task.pos_tags) for tag in tagger.taggers[0].tags]
            values = tuple(tag if name == "pos" else tag[:2] for tag in tags)
            yield Source.TAG, 0, None, lexicon.look_up(values, 0)
        elif name in by_word:
            yield Source.CLASS, 0, by_word[name][0].native, lexicon.look_up(tuple(by_word[name][1]), 0)
        elif phrases and name == PHRASE:
            yield Source.PHRASE, 0, phrases.native, lexicon.look_up(tuple(phrases.marks), 0)
        elif name != "word" and name in stage.task.columns:
            yield None
        elif name in ("word", "shape"):
            yield Source.WORD if name == "word" else Source.SHAPE, 0, lexicon, _NO_IDS
        else:
            letters = affix_letters(name)
            yield (Source.LOWER, letters, lexicon, _NO_IDS) if letters or name == "lower" else None
