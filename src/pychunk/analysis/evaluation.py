"""Scoring a model on annotated text."""

from dataclasses import replace

from pychunk.errors import note
from pychunk.learners.model import Data, Model
from pychunk.scores import Scores


def evaluate(model: Model, corpus: Data) -> Scores:
    """Exact-match scores, overall and per label, beside those of the model's baseline if it has one."""
    annotated, task = model._annotated(corpus, None), model._task
    scores, baseline = task.score(annotated, model._predict(annotated)), model._predict_baseline(annotated)
    missed = [label for label, row in scores.labels.items() if not row.found]
    if 4 * sum(scores.labels[label].gold for label in missed) > scores.gold > 100:
        note(
            f"the model finds no {', '.join(missed[:4])} chunks, which {annotated.origin} has many of; "
            "if it was trained with --chunks, give the same here"
        )
    return replace(scores, baseline=baseline and task.score(annotated, baseline))
