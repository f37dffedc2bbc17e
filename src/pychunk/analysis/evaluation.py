"""Scoring a model on annotated text."""

import copy
from collections.abc import Sequence
from dataclasses import replace

from pychunk.corpus import Corpus
from pychunk.errors import note
from pychunk.learners.model import Data, Model
from pychunk.learners.task import CHUNK
from pychunk.scores import Scores
from pychunk.text.selection import Selection


def evaluate(model: Model, corpus: Data) -> Scores:
    """Exact-match scores, overall and per label, beside those of the model's baseline if it has one."""
    annotated, task = in_labels_of(model, model._annotated(corpus, None)), model._task
    scores, baseline = task.score(annotated, model._predict(annotated)), model._predict_baseline(annotated)
    missed = [label for label, row in scores.labels.items() if not row.found]
    if 4 * sum(scores.labels[label].gold for label in missed) > scores.gold > 100:
        note(
            f"the model finds no {', '.join(missed[:4])} chunks, which {annotated.origin} has many of; "
            "if it was trained with --chunks, give the same here"
        )
    surplus = [label for label, row in scores.labels.items() if not row.gold]
    # One or two chunks of a rare label are just mistakes.
    if task.target == CHUNK and 100 * sum(scores.labels[label].found for label in surplus) > scores.found:
        shared = ",".join(label for label, row in scores.labels.items() if row.gold and row.found)
        note(
            f"{annotated.origin} has no {', '.join(surplus)} chunks, "
            "so all those that the model finds count as "
            f"wrong{f'; to score the others alone, give --labels {shared}' if shared else ''}"
        )
    return replace(scores, baseline=baseline and task.score(annotated, baseline))


def in_labels_of(model: Model, corpus: Corpus) -> Corpus:
    """With gold labels that differ from the model's only in case spelled as the model spells them."""
    if corpus.gold is None or model._task.target != CHUNK:
        return corpus
    known, labels = model._labels(), corpus.gold.labels
    by_case = {label.casefold(): label for label in sorted(known)}
    spellings = [
        label if label in known else by_case.get(label.casefold(), label) for label in labels.vocabulary
    ]
    changes = [f"{old} as {new}" for old, new in zip(labels.vocabulary, spellings, strict=True) if old != new]
    if not changes:
        return corpus
    note(f"{corpus.origin}: labels are matched whatever their case, so {', '.join(changes)}")
    return corpus.with_gold(corpus.gold._replace(labels=labels.respelled(spellings)), corpus.scheme)


def restricted(model: Model, labels: Sequence[str]) -> Model:
    """A copy of the model that finds only chunks with these labels."""
    selection, narrow = Selection(labels).checked(model), copy.copy(model)
    vars(narrow).update(
        _predict=lambda corpus: selection.apply(model._predict(corpus)),
        _predict_baseline=lambda corpus: (
            (found := model._predict_baseline(corpus)) and selection.apply(found)
        ),
    )
    return narrow
