"""What each transformation does on new text."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from pychunk.corpus import Corpus, numbered
from pychunk.learners.predictor import Predictor
from pychunk.learners.tbl.predictor import RulePredictor
from pychunk.support import PychunkError
from pychunk.templates.language import spell_template

_CURVE_POINTS = 60


class RuleEffect(NamedTuple):
    number: int
    rule: str
    training_score: int | None
    fixed: int
    broken: int


class TemplateUse(NamedTuple):
    template: str
    rules: int
    training_score: int
    fixed: int
    broken: int


class RuleEffects:
    def __init__(self, whole: Predictor, corpus: Corpus) -> None:
        model, self._corpus = whole.stages()[-1], whole.as_last_stage_sees(corpus)
        if not isinstance(model, RulePredictor):
            raise PychunkError(
                f"a {model.learner} model has no transformations to measure; leave out --rules"
            )
        self._model, self._traces = model, model.traces(self._corpus)

    def by_rule(self) -> list[RuleEffect]:
        fixed, broken = [], []
        for tagger, trace, gold in zip(
            self._model.taggers, self._traces, self._model.task.gold_tags(self._corpus), strict=True
        ):
            right = gold.look_up(numbered(trace.start.vocabulary), -1)[trace.tokens]
            fixed += np.bincount(trace.rules[trace.new_tags == right], minlength=len(tagger.rules)).tolist()
            broken += np.bincount(trace.rules[trace.old_tags == right], minlength=len(tagger.rules)).tolist()
        return [
            RuleEffect(n + 1, str(rule), rule.score, fixed[n], broken[n])
            for n, rule in enumerate(self._model.rules)
        ]

    def by_template(self) -> list[TemplateUse]:
        """The most useful first."""
        groups = defaultdict(list)
        for rule, effect in zip(self._model.rules, self.by_rule(), strict=True):
            groups[spell_template(rule.template)].append(
                (1, effect.training_score or 0, effect.fixed, effect.broken)
            )
        uses = [
            TemplateUse(template, *map(sum, zip(*rows, strict=True))) for template, rows in groups.items()
        ]
        return sorted(uses, key=lambda use: use.broken - use.fixed)

    def learning_curve(self) -> list[tuple[int, float]]:
        """F1 after the first n rules, for n spaced evenly on a logarithmic scale."""
        task, most = self._model.task, max(len(tagger.rules) for tagger in self._model.taggers)
        curve = []
        for count in sorted({round(n) - 1 for n in np.geomspace(1, most + 1, _CURVE_POINTS)}):
            halves = []
            for trace in self._traces:
                # Each token takes the last change that one of those rules made to it.
                tags = trace.start.ids.copy()
                changes = np.flatnonzero(trace.rules < count)[::-1]
                tokens, last = np.unique(trace.tokens[changes], return_index=True)
                tags[tokens] = trace.new_tags[changes[last]]
                halves.append(trace.start._replace(ids=tags))
            curve.append((count, task.score(self._corpus, task.prediction(self._corpus, halves)).f1))
        return curve
