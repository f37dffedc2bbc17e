"""Scoring a model on annotated text."""

from dataclasses import replace

from pychunk.corpus import Corpus
from pychunk.corpus.overlap import note_landmarks
from pychunk.corpus.scores import Scores
from pychunk.derive.kinds import as_flags
from pychunk.learners.estimator import predictor_of, run_options
from pychunk.learners.model import Data, Model, annotated
from pychunk.learners.predictor import Predictor, RunOptions
from pychunk.learners.task import CHUNK
from pychunk.support import note


def evaluate(model: Model, corpus: Data) -> Scores:
    """Scores a trained model on annotated text. A chunk is right if both its edges and its label are.

    Args:
        model: A chunker, or a tagger, whose tags are scored one by one.
        corpus: Annotated text, in any form that `fit` takes.

    Returns:
        The fractions `precision`, `recall`, `f1` and `accuracy` (of the tags), and the counts `tokens`,
        `gold`, `found` and `correct`. `labels` has the same for each label. For a model of rules, `baseline`
        has the scores of its first guess, and `error_reduction(measure, label)` compares the two. `as_dict()`
        gives it all as plain data.

    Examples:
        >>> scores = pychunk.evaluate(model, test)
        >>> scores.f1 > scores.baseline.f1
        True
    """
    predictor, corpus = predictor_of(model), annotated(model, corpus)
    note_landmarks(corpus, predictor.task.fingerprint, predictor.task.landmarks)
    return scores_of(predictor, corpus, run_options(model))


def scores_of(predictor: Predictor, given: Corpus, run: RunOptions = RunOptions()) -> Scores:
    corpus, task = in_terms_of(predictor, given), predictor.task
    scores, baseline = task.score(corpus, predictor.predict(corpus, run)), predictor.baseline(corpus)
    missed = [label for label, row in scores.labels.items() if not row.found]
    if task.derivation and corpus.derivation not in ((), task.derivation):
        note(
            f"the chunks of {corpus.origin} were derived with {as_flags(corpus.derivation)}, "
            f"but the model learned those of {as_flags(task.derivation)}"
        )
    elif 4 * sum(scores.labels[label].gold for label in missed) > scores.gold > 100:
        note(
            f"the model finds no {', '.join(missed[:4])} chunks, which {corpus.origin} has many of; "
            "if it was trained with --chunks, give the same here"
        )
    surplus = [label for label, row in scores.labels.items() if not row.gold]
    # One or two chunks of a rare label are just mistakes.
    if task.target == CHUNK and 100 * sum(scores.labels[label].found for label in surplus) > scores.found:
        shared = ",".join(label for label, row in scores.labels.items() if row.gold and row.found)
        note(
            f"{corpus.origin} has no {', '.join(surplus)} chunks, "
            "so all those that the model finds count as "
            f"wrong{f'; to score the others alone, give --labels {shared}' if shared else ''}"
        )
    return replace(scores, baseline=baseline and task.score(corpus, baseline))


def in_terms_of(predictor: Predictor, corpus: Corpus) -> Corpus:
    """With the model's kind of tokens, and its spelling of labels that differ from its own only in case."""
    corpus = predictor.preparation.retokenised(corpus)
    if corpus.gold is None or predictor.task.target != CHUNK:
        return corpus
    known, labels = predictor.labels(), corpus.gold.labels
    by_case = {label.casefold(): label for label in sorted(known)}
    spellings = [
        label if label in known else by_case.get(label.casefold(), label) for label in labels.vocabulary
    ]
    changes = [f"{old} as {new}" for old, new in zip(labels.vocabulary, spellings, strict=True) if old != new]
    if not changes:
        return corpus
    note(f"{corpus.origin}: labels are matched whatever their case, so {', '.join(changes)}")
    return corpus.with_gold(corpus.gold._replace(labels=labels.respelled(spellings)), corpus.scheme)
