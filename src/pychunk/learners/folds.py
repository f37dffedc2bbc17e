"""Splitting a corpus into folds of sentences."""

import random
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus import Column, Corpus, Ids
from pychunk.learners.estimator import predictor_of, run_options, untrained
from pychunk.learners.model import Model
from pychunk.learners.task import Prediction
from pychunk.support import PychunkError, check_range, report

_HELD_OUT_FOLDS = 4


def deal_folds(corpus: Corpus, folds: int, seed: int | None) -> list[NDArray[np.intp]]:
    """The sentence numbers of each fold: shuffled by ``seed``, or in consecutive runs without one."""
    check_range("folds", folds, 2)
    if len(corpus) < folds:
        raise PychunkError(
            f"{corpus.origin} has {len(corpus)} sentence(s), too few for {folds} folds; use fewer"
        )
    order = np.arange(len(corpus))
    if seed is not None:
        # random() is the one stream that Python promises never to change.
        generator = random.Random(seed)
        order = np.argsort([generator.random() for _ in order])
    return [np.sort(fold) for fold in np.array_split(order, folds)]


def distinct_sentences(corpus: Corpus) -> Ids:
    """Numbers them in order, with one number for those that differ only in case."""
    return corpus.column("lower").strings().joined(corpus.offsets, " ").interned()[0]


def deal_in_runs(corpus: Corpus, folds: int) -> list[NDArray[np.intp]]:
    """Consecutive sentences, so that a document stays together. A repeated one goes with its first copy."""
    distinct = distinct_sentences(corpus).astype(np.int64)
    fold_of = distinct * folds // (distinct.max(initial=0) + 1)
    return [np.flatnonzero(fold_of == fold) for fold in range(folds)]


def without_fold(corpus: Corpus, folds: list[NDArray[np.intp]], held_out: int) -> Corpus:
    """The other folds, starting after the one held out, so that each takes its turn at the end."""
    return corpus.select(np.concatenate(folds[held_out + 1 :] + folds[:held_out]))


def trainings(
    model: Model, corpus: Corpus, folds: list[NDArray[np.intp]]
) -> Iterator[tuple[Model, Corpus, Corpus]]:
    """For each fold: an untrained model, the text to train it on, and the fold."""
    for number, fold in enumerate(folds):
        yield model._for_folds(len(folds)), without_fold(corpus, folds, number), corpus.select(fold)


def predict_as_unseen(model: Model, corpus: Corpus, count: int | None = None) -> Prediction:
    """What a trained model would predict for text like this, had it not been trained on this very text.

    Each of ``count`` runs of sentences is predicted by a copy trained on the others. By default that is done
    only if the model was trained on exactly this corpus.
    """
    if count is None:
        has_seen = (
            predictor_of(model).task.fingerprint == corpus.fingerprint()
            and len(corpus) >= 10 * _HELD_OUT_FOLDS
        )
        count = _HELD_OUT_FOLDS if has_seen else 0
    if count == 0:
        return predictor_of(model).predict(corpus, run_options(model))
    folds = deal_folds(corpus, count, None)
    parts = []
    for number, fold in enumerate(folds):
        report("retraining on folds", number, count)
        copy = untrained(model).fit(without_fold(corpus, folds, number))
        parts.append(predictor_of(copy).predict(corpus.select(fold), run_options(copy)))
    if parts[0].spans is None:
        return Prediction(corpus, None, Column.join([part.require_tags() for part in parts]))
    joined = Corpus.join([part.corpus.with_gold(part.spans) for part in parts])
    return Prediction(joined.with_gold(corpus.gold, corpus.scheme), joined.gold)
