"""Showing a model only the tokens that are not hidden, and finishing the chunks that it finds."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pychunk import _core
from pychunk.corpus import Column, Corpus, Spans
from pychunk.learners.selection import Selection, label_flags
from pychunk.learners.task import Prediction

HIDDEN_TAG = "SYM"


def predict_visible(
    predict: Callable[[Corpus], Prediction],
    corpus: Corpus,
    selection: Selection = Selection(),
    flags: NDArray[np.uint8] | None = None,
) -> Prediction:
    """``flags`` are those of the tokens; by default, those of the corpus's raw text."""
    if flags is None and corpus.raw is not None:
        flags = corpus.raw.flags
    if flags is None or not flags.any():
        return finished(predict(corpus), selection)
    shorter = without_hidden(corpus, flags)
    prediction = predict(shorter)

    def filled(column: Column) -> Column:
        ids = np.full(corpus.tokens, len(column.vocabulary), np.int32)
        ids[flags & _core.HIDDEN == 0] = column.ids
        return Column(ids, ()).respelled([*column.vocabulary, HIDDEN_TAG])

    for name in prediction.corpus.columns:
        if name not in shorter.columns or prediction.corpus.column(name) is not shorter.column(name):
            corpus = corpus.with_column(name, filled(prediction.corpus.column(name)))
    if prediction.spans is None:
        return Prediction(corpus, None, filled(prediction.require_tags()))
    return finished(prediction._replace(corpus=corpus), selection, flags)


def finished(
    prediction: Prediction, selection: Selection, flags: NDArray[np.uint8] | None = None
) -> Prediction:
    """By the rules in finishing.hpp. The prediction's spans count only the tokens that are not hidden."""
    if flags is None and selection == Selection():
        return prediction
    corpus, (starts, ends, labels), given = (
        prediction.corpus,
        prediction.require_spans(),
        prediction.confidences,
    )
    starts, ends, ids, confidences = _core.finish_chunks(
        corpus.offsets,
        corpus.column("word").strings(),
        np.zeros(corpus.tokens, np.uint8) if flags is None else flags,
        (starts, ends, labels.ids, np.zeros(len(starts)) if given is None else given),
        label_flags(selection, labels.vocabulary),
    )
    spans = Spans(starts, ends, labels._replace(ids=ids))
    return Prediction(corpus, spans, None, None if given is None else confidences)


def without_hidden(corpus: Corpus, flags: NDArray[np.uint8]) -> Corpus:
    seen, raw = np.flatnonzero(flags & _core.HIDDEN == 0), corpus.raw
    if raw is not None:
        raw = raw._replace(
            token_starts=raw.token_starts[seen], token_ends=raw.token_ends[seen], flags=flags[seen]
        )
    columns = {
        name: corpus.column(name)._replace(ids=corpus.column(name).ids[seen]) for name in corpus.columns
    }
    return Corpus(
        columns, np.searchsorted(seen, corpus.offsets).astype(np.int32), origin=corpus.origin, raw=raw
    )
