"""Cross-validation by sentence, for any learner."""

import statistics
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import joblib
import numpy as np
from numpy.typing import NDArray

from pychunk.analysis.evaluation import evaluate
from pychunk.corpus import Corpus
from pychunk.corpus.scores import MEASURES, Scores
from pychunk.learners.folds import deal_folds, trainings, without_fold
from pychunk.learners.model import Data, Model, annotated
from pychunk.support import report
from pychunk.support.errors import keeping_notes, with_notes_shown

T = TypeVar("T")


class CrossValidation(NamedTuple):
    folds: list[Scores]

    def mean(self, measure: str = "f1") -> float:
        return statistics.fmean(getattr(scores, measure) for scores in self.folds)

    def spread(self, measure: str = "f1") -> float:
        """The sample standard deviation over the folds."""
        return statistics.stdev(float(getattr(scores, measure)) for scores in self.folds)

    def as_dict(self) -> dict[str, Any]:
        return {
            "mean": {measure: self.mean(measure) for measure in MEASURES},
            "spread": {measure: self.spread(measure) for measure in MEASURES},
            "folds": [scores.as_dict() for scores in self.folds],
        }


def cross_validate(
    model: Model, corpus: Data, *, folds: int = 5, seed: int | None = 0, jobs: int | None = None
) -> CrossValidation:
    """Trains and scores a copy of the model for each fold of sentences.

    Args:
        model: The model whose options to use. It is left as it is.
        corpus: Annotated text, in any form that `fit` takes.
        folds: How many folds, at least 2. The default is 5.
        seed: For dealing the sentences at random, or None for consecutive runs of them. The default is 0.
        jobs: How many folds run at once. The default is that of `joblib.parallel_config`, or one per core.

    Returns:
        The scores of each fold as `folds`, with `mean(measure)`, `spread(measure)` and `as_dict()`.

    Examples:
        >>> pychunk.cross_validate(pychunk.GrammarChunker(), train, folds=3).mean("precision") > 0.8
        True
    """
    whole = annotated(model, corpus)
    tasks = trainings(model, whole, deal_folds(whole, folds, seed))
    return CrossValidation(in_parallel("folds", _train_and_score, tasks, folds, jobs))


class Folds:
    """Pairs of training text and held-out text, on which rival settings are compared."""

    def __init__(self, corpus: Corpus, dealt: list[NDArray[np.intp]], jobs: int | None) -> None:
        self.pairs = [(without_fold(corpus, dealt, n), corpus.select(fold)) for n, fold in enumerate(dealt)]
        self._jobs = jobs

    def run(self, activity: str, function: Callable[..., T], tasks: Sequence[tuple[Any, ...]]) -> list[T]:
        """A task is the number of a fold, and the arguments that follow that fold's two texts."""
        arguments = [(*self.pairs[number], *more) for number, *more in tasks]
        return in_parallel(activity, function, arguments, len(tasks), self._jobs)


def in_parallel(
    activity: str, function: Callable[..., T], tasks: Iterable[Sequence[Any]], total: int, jobs: int | None
) -> list[T]:
    """On threads, since the kernels release the GIL, unless the caller has chosen another joblib backend."""
    results: list[T] = []
    report(activity, 0, total)
    backend, configured = joblib.parallel.get_active_backend()
    parallel = joblib.Parallel(
        n_jobs=jobs or configured or -1,
        prefer="threads",
        return_as="generator" if backend.supports_return_generator else "list",
    )
    for result in parallel(joblib.delayed(keeping_notes)(function, *task) for task in tasks):
        results.append(with_notes_shown(result))
        report(activity, len(results), total)
    return results


def _train_and_score(model: Model, train: Corpus, test: Corpus) -> Scores:
    return evaluate(model.fit(train), test)
