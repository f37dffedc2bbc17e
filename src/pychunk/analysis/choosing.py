"""Choosing a learner and its options by cross-validation."""

from typing import NamedTuple

import numpy as np

from pychunk.analysis.crossval import Folds
from pychunk.analysis.settings import Setting, first_settings, refinements
from pychunk.analysis.significance import counts_by_sentence, f1_of_totals
from pychunk.corpus import Corpus
from pychunk.learners.estimator import predictor_of
from pychunk.learners.folds import deal_in_runs, distinct_sentences
from pychunk.learners.model import Data, Model, annotated
from pychunk.learners.predictor import RunOptions
from pychunk.learners.task import CHUNK, Task
from pychunk.pipeline.loading import load
from pychunk.support import note

_FOLDS, _FIRST_FOLDS = 5, 2
_ENOUGH_HELD_OUT_TOKENS = 60_000
_LEAST_SENTENCES, _LEAST_CHUNKS = 40, 40
#: In standard errors of the difference in F1: how far behind is hopeless, and how far ahead is better.
_HOPELESS, _BETTER = 2.0, 1.0
_RUNS_ON_LITTLE_TEXT, _RUNS, _LITTLE_TEXT = 8, 3, 50_000


class Trial(NamedTuple):
    flags: str
    f1: float
    folds: int  # fewer than for the others, if it was dropped early


class Choice(NamedTuple):
    model: Model
    flags: str
    f1: float | None
    trials: list[Trial]
    curve: list[tuple[int, float]]


def choose_model(corpus: Data, *, threads: int | None = None) -> Choice:
    """Chooses the learner, scheme, features and stopping point by cross-validation, and trains on everything.

    It is what `pychunk train --auto` does. The same corpus always gives the same model, which takes raw text.

    Args:
        corpus: Annotated text, in any form that `fit` takes.
        threads: How many threads to use. They never change a result. The default is one per core.

    Returns:
        The `model`; the `flags` of `pychunk train` that repeat it; its held-out `f1`, or None if there is too
        little text to tell; the `trials`, each with its `flags`, `f1` and `folds`; and a `curve` of pairs of
        a number of sentences and the F1 that they give.

    Examples:
        >>> pychunk.choose_model(train).model.chunk("The old mill sells tea.")[0].text
        'The old mill'
    """
    whole = annotated(Setting("weighted").model(None, threads), corpus)
    Task.of(whole, CHUNK, whole.scheme)  # refuses what any learner would
    jobs, has_tags = RunOptions(threads).thread_count(), "pos" in whole.columns
    english, settings = None if has_tags else load("en"), first_settings(whole)
    best, f1, trials, curve = settings[0], None, [], []
    dealt = deal_in_runs(whole, _FOLDS)
    if _is_enough(whole, dealt):
        race = _Race(Folds(whole, dealt, jobs), english)
        best = race.winner(settings)
        for changes in refinements(best):
            best = race.winner([best, *(best.changed(**change) for change in changes)])
        f1, trials, curve = race.f1(best), race.trials(), race.curve(best)
    else:
        note(
            f"{whole.origin} is too small for an estimate, so the usual best setting is used; "
            f"annotate at least {_LEAST_SENTENCES} different sentences, with chunks throughout"
        )
    if best.takes("runs"):
        best = best.changed(runs=_RUNS_ON_LITTLE_TEXT if whole.tokens < _LITTLE_TEXT else _RUNS)
    if has_tags:
        best = best._replace(tagger="weighted")
    return Choice(best.model(english, threads).fit(whole), best.flags(), f1, trials, curve)


class _Race:
    """Scores settings on a few folds at a time, and remembers the counts of each held-out sentence."""

    def __init__(self, folds: Folds, english: Model | None) -> None:
        self._folds, self._english = folds, english
        held_out = np.cumsum([test.tokens for _, test in folds.pairs])
        self._used = int(
            np.clip(np.searchsorted(held_out, _ENOUGH_HELD_OUT_TOKENS) + 1, _FIRST_FOLDS, _FOLDS)
        )
        self._counts: dict[Setting, list[np.ndarray]] = {}

    def winner(self, settings: list[Setting]) -> Setting:
        """The first, unless another is better by more than chance would explain."""
        running = list(dict.fromkeys(settings))
        for folds in (min(_FIRST_FOLDS, self._used - 1), self._used):
            self._score(running, folds)
            leader = max(running, key=lambda setting: self.f1(setting, folds))
            running = [
                own for own in running if self._lead(leader, own, folds) < _HOPELESS or own == settings[0]
            ]
        return leader if self._lead(leader, settings[0], self._used) > _BETTER else settings[0]

    def f1(self, setting: Setting, folds: int | None = None) -> float:
        return _pooled_f1(self._counts[setting][:folds])

    def trials(self) -> list[Trial]:
        return [Trial(setting.flags(), self.f1(setting), len(own)) for setting, own in self._counts.items()]

    def curve(self, setting: Setting) -> list[tuple[int, float]]:
        sizes = [len(train) for train, _ in self._folds.pairs[: self._used]]
        points = []
        for share in (0.25, 0.5):
            tasks = [(fold, setting, self._english, share) for fold in range(self._used)]
            counts = self._folds.run("trying less text", _held_out_counts, tasks)
            points.append((round(share * np.mean(sizes)), _pooled_f1(counts)))
        return [*points, (round(np.mean(sizes)), self.f1(setting))]

    def _score(self, settings: list[Setting], folds: int) -> None:
        tasks = [
            (fold, setting, self._english, 1.0)
            for setting in settings
            for fold in range(len(self._counts.setdefault(setting, [])), folds)
        ]
        found = self._folds.run(f"trying {len(self._counts)} settings", _held_out_counts, tasks)
        for (_, setting, *_), counts in zip(tasks, found, strict=True):
            self._counts[setting].append(counts)

    def _lead(self, first: Setting, second: Setting, folds: int) -> float:
        """The difference in F1 over its standard error, by how far each sentence moves either score."""
        moves = []
        for setting in (first, second):
            correct, total = np.hstack(self._counts[setting][:folds])
            moves.append((2 * correct - self.f1(setting, folds) * total) / max(total.sum(), 1))
        error = float(np.sqrt(np.square(moves[0] - moves[1]).sum()))
        return (self.f1(first, folds) - self.f1(second, folds)) / max(error, 1e-9)


def _is_enough(corpus: Corpus, dealt: list[np.ndarray]) -> bool:
    """Every fold must leave chunks to learn from."""
    chunks = np.diff(np.searchsorted(corpus.require_gold().starts, corpus.offsets))
    has_sentences = distinct_sentences(corpus).max() + 1 >= _LEAST_SENTENCES
    return has_sentences and chunks.sum() >= _LEAST_CHUNKS and sum(chunks[fold].any() for fold in dealt) > 1


def _held_out_counts(
    train: Corpus, test: Corpus, setting: Setting, english: Model | None, share: float
) -> np.ndarray:
    part = train[: round(share * len(train))] if share < 1 else train
    model = setting.model(english, 1).fit(part if len(part.require_gold().starts) else train)
    return counts_by_sentence(predictor_of(model), test, RunOptions(1))


def _pooled_f1(counts: list[np.ndarray]) -> float:
    return float(f1_of_totals(np.hstack(counts).sum(axis=1)))
