"""Asides, such as emoji, bullets and a post's leading mentions, are hidden from models and join no chunk."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus import Column, Corpus, Ids, Spans
from pychunk.corpus.corpus import ranges
from pychunk.learners.task import Prediction
from pychunk.text.scanning import AFTER_OMISSION, HIDDEN

_HIDDEN_TAG = "SYM"


def around_asides(
    predict: Callable[[Corpus], Prediction], corpus: Corpus, flags: NDArray[np.uint8] | None = None
) -> Prediction:
    """``flags`` are those of the tokens; by default, those of the corpus's raw text."""
    flags = corpus.raw.flags if flags is None and corpus.raw else flags
    if flags is None or not (flags & (HIDDEN | AFTER_OMISSION)).any():
        return predict(corpus)
    seen = np.flatnonzero(flags & HIDDEN == 0).astype(np.int32)
    shorter = without_asides(corpus, flags)
    prediction = predict(shorter)

    def filled(column: Column) -> Column:
        ids = np.full(corpus.tokens, len(column.vocabulary), np.int32)
        ids[seen] = column.ids
        return Column(ids, ()).respelled([*column.vocabulary, _HIDDEN_TAG])

    for name in prediction.corpus.columns:
        if name not in shorter.columns or prediction.corpus.column(name) is not shorter.column(name):
            corpus = corpus.with_column(name, filled(prediction.corpus.column(name)))
    if prediction.spans is None:
        return Prediction(corpus, None, filled(prediction.require_tags()))
    spans, origins = _cut(prediction.spans, seen, flags)
    return Prediction(
        corpus, spans, None, None if prediction.confidences is None else prediction.confidences[origins]
    )


def without_asides(corpus: Corpus, flags: NDArray[np.uint8]) -> Corpus:
    seen, raw = np.flatnonzero(flags & HIDDEN == 0), corpus.raw
    if raw is not None:
        kept = flags[seen] & ~np.uint8(AFTER_OMISSION)
        raw = raw._replace(token_starts=raw.token_starts[seen], token_ends=raw.token_ends[seen], flags=kept)
    columns = {
        name: corpus.column(name)._replace(ids=corpus.column(name).ids[seen]) for name in corpus.columns
    }
    return Corpus(
        columns, np.searchsorted(seen, corpus.offsets).astype(np.int32), origin=corpus.origin, raw=raw
    )


def _cut(spans: Spans, seen: Ids, flags: NDArray[np.uint8]) -> tuple[Spans, NDArray[np.intp]]:
    """A chunk that reaches across an aside becomes two. Also gives the chunk that each part came from."""
    inside, firsts = ranges(spans.starts, spans.ends)
    tokens = seen[inside]
    starts_part = (np.diff(tokens, prepend=-2) > 1) | (flags[tokens] & AFTER_OMISSION != 0)
    starts_part[firsts[:-1]] = True
    parts = np.flatnonzero(starts_part)
    origins = np.searchsorted(firsts, parts, "right") - 1
    ends = tokens[np.append(parts, len(tokens))[1:] - 1] + 1
    return Spans(tokens[parts], ends, spans.labels._replace(ids=spans.labels.ids[origins])), origins
