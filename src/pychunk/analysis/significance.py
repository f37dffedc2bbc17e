"""How much of a score is luck: the bootstrap over sentences."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pychunk.analysis.evaluation import in_terms_of
from pychunk.corpus import Corpus
from pychunk.corpus.scores import one_chunk_per_token
from pychunk.learners.estimator import predictor_of
from pychunk.learners.model import Data, Model, annotated
from pychunk.learners.predictor import Predictor, RunOptions
from pychunk.support import PychunkError, check_range

Floats = NDArray[np.float64]


class Comparison(NamedTuple):
    """``difference`` is the first model's F1 less the second's; ``interval`` holds it with 95% confidence."""

    f1: tuple[float, float]
    difference: float
    interval: tuple[float, float]
    p_value: float  # two-sided, for no difference


def f1_interval(
    model: Predictor, corpus: Corpus, *, samples: int = 1000, seed: int = 0
) -> tuple[float, float]:
    """With 95% confidence."""
    return _middle(_resampled_f1([counts_by_sentence(model, corpus)], samples, seed)[0])


def compare(first: Model, second: Model, corpus: Data, *, samples: int = 1000, seed: int = 0) -> Comparison:
    """Tests whether two models really differ in F1, by scoring both on the same resampled sentences.

    Args:
        first: A trained model.
        second: Another, which predicts the same thing.
        corpus: Annotated text, in any form that `fit` takes.
        samples: How many bootstrap samples to draw, at least 1. The default is 1000.
        seed: For drawing them. The default is 0.

    Returns:
        Both scores as `f1`, the first less the second as `difference`, a 95% `interval` for that, and the
        two-sided `p_value` of no difference.

    Examples:
        >>> pychunk.compare(model, pychunk.TBLChunker(max_rules=0).fit(train), test).difference > 0
        True
    """
    return paired_bootstrap(
        [predictor_of(first), predictor_of(second)], annotated(first, corpus), samples, seed
    )


def paired_bootstrap(pair: list[Predictor], corpus: Corpus, samples: int = 1000, seed: int = 0) -> Comparison:
    if pair[0].task.target != pair[1].task.target:
        raise PychunkError("the two models predict different things; compare two chunkers, or two taggers")
    counts = [counts_by_sentence(model, in_terms_of(model, corpus)) for model in pair]
    one, other = (float(f1_of_totals(table.sum(axis=1))) for table in counts)
    resampled = _resampled_f1(counts, samples, seed)
    differences = resampled[0] - resampled[1]
    as_extreme = np.count_nonzero(np.abs(differences - (one - other)) >= abs(one - other))
    return Comparison((one, other), one - other, _middle(differences), (int(as_extreme) + 1) / (samples + 1))


def counts_by_sentence(model: Predictor, corpus: Corpus, run: RunOptions = RunOptions()) -> Floats:
    """Per sentence: correct chunks, and gold plus found ones."""
    prediction = model.predict(corpus, run)
    if prediction.spans is None:
        gold, found = map(one_chunk_per_token, (corpus.column(model.task.target), prediction.require_tags()))
    else:
        gold, found = corpus.require_gold(), prediction.spans
    correct, golds, founds = (
        np.diff(np.searchsorted(spans.starts, corpus.offsets))
        for spans in (found.where(found.found_in(gold)), gold, found)
    )
    return np.array([correct, golds + founds], float)


def f1_of_totals(totals: Floats) -> Floats:
    f1: Floats = 2 * totals[0] / np.maximum(totals[1], 1)
    return f1


def _resampled_f1(counts: list[Floats], samples: int, seed: int) -> Floats:
    check_range("samples", samples, 1)
    generator, sentences = np.random.default_rng(seed), counts[0].shape[1]
    draws = (
        np.bincount(generator.integers(max(sentences, 1), size=sentences), minlength=sentences)
        for _ in range(samples)
    )
    return np.array([[f1_of_totals(table @ times) for table in counts] for times in draws]).T


def _middle(values: Floats) -> tuple[float, float]:
    low, high = np.percentile(values, [2.5, 97.5]).tolist()
    return low, high
