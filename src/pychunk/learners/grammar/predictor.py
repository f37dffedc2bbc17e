"""A grammar and its repairs, behind the shared interface."""

from dataclasses import dataclass

import numpy as np

from pychunk.corpus import Corpus
from pychunk.learners.grammar.repairs import REPAIRS, repair
from pychunk.learners.grammar.rule import Bracketer, GrammarRule
from pychunk.learners.predictor import Predictor, Reason, RunOptions
from pychunk.learners.task import Prediction
from pychunk.storage.state import State


@dataclass(frozen=True, eq=False)
class GrammarPredictor(Predictor):
    learner = "grammar"
    has_rules = True

    bracketer: Bracketer
    repairs: list[str]

    @property
    def rules(self) -> tuple[GrammarRule, ...]:
        return self.bracketer.rules

    def predict(self, corpus: Corpus, run: RunOptions = RunOptions()) -> Prediction:
        seen = self.prepare(corpus)
        return Prediction(corpus, repair(seen, self.bracketer.bracket(seen)[0], self.repairs))

    def explain(self, sentence: Corpus) -> list[Reason]:
        sentence = self.prepare(sentence)
        spans, rules = self.bracketer.bracket(sentence)
        reasons = [
            Reason(tuple(range(start, end)), f"rule {rule + 1}", str(self.bracketer.rules[rule]))
            for start, end, rule in zip(spans.starts, spans.ends, rules.tolist(), strict=True)
        ]
        for name in self.repairs:
            before, spans = spans, repair(sentence, spans, [name])
            for chunk in np.flatnonzero(~spans.found_in(before)):
                reasons.append(Reason(tuple(range(spans.starts[chunk], spans.ends[chunk])), "repair", name))
        return reasons

    def columns_used(self) -> set[str]:
        return {"pos"}

    def labels(self) -> set[str]:
        return {rule.label for rule in self.bracketer.rules}

    def state(self) -> State:
        repairs = [f"# Applied after bracketing. Any of: {', '.join(REPAIRS)}.", *self.repairs]
        rules = ["# The longest match wins. Add or delete lines freely."]
        rules += [rule.line() for rule in self.bracketer.rules]
        return State(self.learner, self.task, self.options, {"repairs": repairs, "rules": rules})
