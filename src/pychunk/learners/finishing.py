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
    flags: NDArray[np.uint8] | None,
    selection: Selection = Selection(),
) -> Prediction:
    if flags is None or not flags.any():
        return finished(predict(corpus), selection)
    shorter = only_tokens(corpus, np.flatnonzero(flags & _core.HIDDEN == 0))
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
    corpus, given = prediction.corpus, prediction.confidences
    starts, ends, labels = prediction.require_spans()
    starts, ends, ids, confidences = _core.finish_chunks(
        corpus.offsets,
        corpus.column("word").strings(),
        np.zeros(corpus.tokens, np.uint8) if flags is None else flags,
        (starts, ends, labels.ids, np.zeros(len(starts)) if given is None else given),
        label_flags(selection, labels.vocabulary),
    )
    spans = Spans(starts, ends, labels._replace(ids=ids))
    return Prediction(corpus, spans, None, None if given is None else confidences)


def only_tokens(corpus: Corpus, kept: NDArray[np.intp]) -> Corpus:
    if (raw := corpus.raw) is not None:
        flags = None if raw.flags is None else raw.flags[kept]
        raw = raw._replace(token_starts=raw.token_starts[kept], token_ends=raw.token_ends[kept], flags=flags)
    columns = {
        name: corpus.column(name)._replace(ids=corpus.column(name).ids[kept]) for name in corpus.columns
    }
    return Corpus(
        columns, np.searchsorted(kept, corpus.offsets).astype(np.int32), origin=corpus.origin, raw=raw
    )
