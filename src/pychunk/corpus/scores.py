"""Exact-match precision, recall and F1."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pychunk.corpus.chunks import Spans
from pychunk.corpus.columns import Column, numbered

MEASURES = ("precision", "recall", "f1", "accuracy")


@dataclass(frozen=True)
class LabelScores:
    """Counts of chunks: in the gold standard, found by the model, and both."""

    gold: int
    found: int
    correct: int

    @property
    def precision(self) -> float:
        return self.correct / self.found if self.found else 0.0

    @property
    def recall(self) -> float:
        return self.correct / self.gold if self.gold else 0.0

    @property
    def f1(self) -> float:
        return 2 * self.correct / (self.gold + self.found) if self.correct else 0.0

    def as_dict(self) -> dict[str, Any]:
        return {
            name: getattr(self, name) for name in ("precision", "recall", "f1", "gold", "found", "correct")
        }


@dataclass(frozen=True)
class Scores(LabelScores):
    """All measures are fractions."""

    tokens: int
    accuracy: float  # of the tags
    labels: Mapping[str, LabelScores] = field(repr=False)
    baseline: "Scores | None" = field(default=None, repr=False)

    def error_reduction(self, measure: str = "f1", label: str | None = None) -> float | None:
        """The share of the baseline's error that is gone; None without a baseline that made errors."""
        if self.baseline is None:
            return None
        before = self.baseline if label is None else self.baseline.labels.get(label, LabelScores(0, 0, 0))
        after = self if label is None else self.labels[label]
        error: float = 1 - getattr(before, measure)
        return 1 - (1 - getattr(after, measure)) / error if error else None

    def as_dict(self) -> dict[str, Any]:
        labels = {label: scores.as_dict() for label, scores in self.labels.items()}
        result = super().as_dict() | {"tokens": self.tokens, "accuracy": self.accuracy, "labels": labels}
        if self.baseline is not None:
            result["baseline"] = self.baseline.as_dict()
            result["error_reduction"] = {measure: self.error_reduction(measure) for measure in MEASURES}
            for label, entry in labels.items():
                entry["error_reduction"] = {name: self.error_reduction(name, label) for name in MEASURES[:3]}
        return result


def score_spans(gold: Spans, found: Spans, gold_tags: Column, found_tags: Column) -> Scores:
    correct = found.where(found.found_in(gold))
    counts = [
        dict(zip(s.labels.vocabulary, s.labels.counts().tolist(), strict=True))
        for s in (gold, found, correct)
    ]
    names = sorted({name for by_label in counts for name, count in by_label.items() if count})
    labels = {name: LabelScores(*(by_label.get(name, 0) for by_label in counts)) for name in names}
    tokens = len(gold_tags.ids)
    right = int(np.count_nonzero(found_tags.look_up(numbered(gold_tags.vocabulary), -1) == gold_tags.ids))
    totals = len(gold.starts), len(found.starts), len(correct.starts)
    return Scores(*totals, tokens, right / tokens if tokens else 0.0, labels)


def one_chunk_per_token(tags: Column) -> Spans:
    """How plain labels, such as POS tags, are scored."""
    starts = np.arange(len(tags.ids), dtype=np.int32)
    return Spans(starts, starts + 1, tags)
