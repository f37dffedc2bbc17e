"""A baseline and its rules, behind the shared interface."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from pychunk.corpus import Column, Corpus
from pychunk.corpus.schemes import labels_of
from pychunk.learners.predictor import Predictor, Reason, RunOptions, whole_state
from pychunk.learners.task import Prediction, Task
from pychunk.learners.tbl.baseline import GuessColumn
from pychunk.learners.tbl.rule import Rule
from pychunk.learners.tbl.rule_file import dump_sections
from pychunk.learners.tbl.rule_tagger import RuleTagger, Trace
from pychunk.storage.state import State
from pychunk.support.spelling import spell


@dataclass(frozen=True, eq=False)
class RulePredictor(Predictor):
    learner = "tbl"
    has_rules = corrects_a_guess = True

    taggers: list[RuleTagger]  # one per half of the scheme
    stage: Predictor | None  # the model that the rules correct
    guess: GuessColumn | None = None  # or the column that they correct

    @property
    def rules(self) -> list[Rule]:
        return [rule for tagger in self.taggers for rule in tagger.rules]

    def predict(self, corpus: Corpus, run: RunOptions = RunOptions()) -> Prediction:
        corpus, seen, halves = self._inputs(corpus, run)
        threads = run.thread_count()
        return self.task.prediction(corpus, [tagger.tag(seen, given, threads) for tagger, given in halves])

    def explain(self, sentence: Corpus) -> list[Reason]:
        reasons = self.stage.explain(sentence) if self.stage else []
        first_number = 1
        for tagger, trace in zip(self.taggers, self.traces(sentence), strict=True):
            pairs = zip(sentence.column("word").values(), trace.start.values(), strict=True)
            reasons.append(Reason((), "baseline", " ".join(f"{spell(word)}/{tag}" for word, tag in pairs)))
            for index in np.unique(trace.rules).tolist():
                tokens = tuple(sorted(trace.tokens[trace.rules == index].tolist()))
                reasons.append(Reason(tokens, f"rule {first_number + index}", str(tagger.rules[index])))
            first_number += len(tagger.rules)
        return reasons

    def columns_used(self) -> set[str]:
        own = set().union(*(tagger.columns_used() for tagger in self.taggers))
        return own | {self.guess.name} if self.guess else own

    def labels(self) -> set[str]:
        own = labels_of(tag for tagger in self.taggers for tag in tagger.tags)
        return own.union(self.stage.labels() if self.stage else (), self.guess.labels if self.guess else ())

    def state(self) -> State:
        stages = {"baseline": whole_state(self.stage)} if self.stage else {}
        sections, version = dump_sections(self.task, self.taggers, self.guess), 4 if self.guess else 1
        return State(self.learner, self.task, self.options, sections, stages=stages, version=version)

    def baseline(self, corpus: Corpus) -> Prediction:
        corpus, seen, halves = self._inputs(corpus)
        return self.task.prediction(corpus, [tagger.start(seen, given) for tagger, given in halves])

    def known_words(self) -> Collection[str] | None:
        baseline = self.taggers[0].baseline
        return baseline.tables.get("word") if baseline else self.stage.known_words() if self.stage else None

    def stages(self) -> list[Predictor]:
        return [*(self.stage.stages() if self.stage else ()), self]

    def traces(self, corpus: Corpus) -> list[Trace]:
        _, seen, halves = self._inputs(corpus)
        return [tagger.trace(seen, given) for tagger, given in halves]

    def _inputs(
        self, corpus: Corpus, run: RunOptions = RunOptions()
    ) -> tuple[Corpus, Corpus, list[tuple[RuleTagger, Column | None]]]:
        """The corpus to hand back, the one that the rules see, and each tagger with the tags it is given."""
        given: list[Column | None] = [None] * len(self.taggers)
        if self.stage is not None:
            prediction = self.stage.predict(corpus, run.for_earlier_stage())
            corpus, given = prediction.corpus, list(tags_of(prediction, self.task))
        seen = self.prepare(corpus)
        if self.guess is not None:
            given = list(self.guess.tags(seen, self.task))
        return corpus, seen, list(zip(self.taggers, given, strict=True))


def tags_of(prediction: Prediction, task: Task) -> list[Column]:
    """Another model's prediction, in this task's scheme."""
    if prediction.spans is None:
        return [prediction.require_tags()]
    return [prediction.corpus.encode(prediction.spans, half) for half in task.scheme.halves()]
