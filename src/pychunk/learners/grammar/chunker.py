"""The treebank grammar, behind the shared interface."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from pychunk.corpus import Corpus
from pychunk.errors import PychunkError, check_choice, check_range, located
from pychunk.learners.grammar.pruning import PRUNINGS, passes_review, prune_by_threshold, prune_incrementally
from pychunk.learners.grammar.repairs import REPAIRS, helpful_repairs, repair
from pychunk.learners.grammar.rule import Bracketer, GrammarRule, extract_rules, parse_rule
from pychunk.learners.model import Loader, Model, Reason
from pychunk.learners.task import CHUNK, Prediction, Task
from pychunk.learners.text_file import check_sections, dump_text, parse_text

_DEFAULT_SHARE = 0.25


@dataclass(kw_only=True, eq=False)
class GrammarChunker(Model):
    """Brackets the longest POS sequence that was a chunk in training, after pruning the harmful ones."""

    learner: ClassVar[str] = "grammar"

    pruning: str = "incremental"
    pruning_corpus: Corpus | None = None
    pruning_share: float | None = None
    threshold: int = 1
    step: int = 10
    review: bool = False
    drop_singletons: bool = False
    repairs: str | Sequence[str] = "auto"
    scheme: str | None = None

    def __post_init__(self) -> None:
        self._bracketer = Bracketer([])
        self._repairs: list[str] = []

    @property
    def rules(self) -> list[GrammarRule]:
        return list(self._bracketer.rules)

    def _check_options(self) -> None:
        check_choice("pruning", self.pruning, PRUNINGS)
        check_range("threshold", self.threshold, -(2**31))
        check_range("step", self.step, 1)
        for name in self._repair_names():
            check_choice("repair", name, ["auto", "all", "none", *REPAIRS])

    def _fit(self, corpus: Corpus) -> None:
        task = Task.of(corpus, CHUNK, corpus.scheme.renamed(self.scheme))
        training, held_out = self._split(corpus)
        rules = [
            rule
            for rule in extract_rules(training)
            if not (self.drop_singletons and rule.seen == 1) and not (self.review and not passes_review(rule))
        ]
        if self.pruning != "none":
            scores = Bracketer(rules).scores_on(held_out)
            if self.pruning == "threshold":
                kept = prune_by_threshold(scores, self.threshold)
            else:
                kept = prune_incrementally(scores, self.step)
            rules = [rules[number] for number in kept.tolist()]
        bracketer = Bracketer(rules)
        benefits = bracketer.scores_on(held_out).benefits().tolist()
        bracketer.rules = tuple(
            rule._replace(benefit=benefit) for rule, benefit in zip(rules, benefits, strict=True)
        )
        chosen = self._repair_names()
        if "auto" in chosen:
            self._repairs = helpful_repairs(held_out, bracketer.bracket(held_out)[0])
        else:
            self._repairs = [name for name in REPAIRS if name in chosen or "all" in chosen]
        self._bracketer, self._options = bracketer, self._saved_options("pruning_corpus")
        self._fitted_task = task

    def _repair_names(self) -> list[str]:
        return self.repairs.split(",") if isinstance(self.repairs, str) else list(self.repairs)

    def _split(self, corpus: Corpus) -> tuple[Corpus, Corpus]:
        """The text to extract rules from, and the text to judge them on."""
        if self.pruning_corpus is not None:
            return corpus, self._annotated(self.pruning_corpus, None)
        share = self.pruning_share
        if share is None:
            share = 0.0 if self.pruning == "none" else _DEFAULT_SHARE
        check_range("pruning_share", share, 0.0, 0.99)
        cut = len(corpus) - int(len(corpus) * share)
        return (corpus, corpus) if cut == len(corpus) else (corpus[:cut], corpus[cut:])

    def _for_folds(self, folds: int) -> Self:
        # As in the paper, one of the folds that are not tested is the pruning corpus.
        model = super()._for_folds(folds)
        if self.pruning_share is None and folds > 2:
            model.pruning_share = 1 / (folds - 1)
        return model

    def _labels(self) -> set[str]:
        return {rule.label for rule in self.rules}

    def _columns_used(self) -> set[str]:
        return {"pos"}

    def _predict(self, corpus: Corpus) -> Prediction:
        seen = self._prepare(corpus)
        return Prediction(corpus, repair(seen, self._bracketer.bracket(seen)[0], self._repairs))

    def _explain(self, sentence: Corpus) -> list[Reason]:
        sentence = self._prepare(sentence)
        spans, rules = self._bracketer.bracket(sentence)
        reasons = [
            Reason(tuple(range(start, end)), f"rule {rule + 1}", str(self._bracketer.rules[rule]))
            for start, end, rule in zip(spans.starts, spans.ends, rules.tolist(), strict=True)
        ]
        for name in self._repairs:
            before, spans = spans, repair(sentence, spans, [name])
            for chunk in np.flatnonzero(~spans.found_in(before)):
                reasons.append(Reason(tuple(range(spans.starts[chunk], spans.ends[chunk])), "repair", name))
        return reasons

    def _dump(self) -> bytes:
        sections = {
            "repairs": [f"# Applied after bracketing. Any of: {', '.join(REPAIRS)}.", *self._repairs],
            "rules": [
                "# The longest match wins. Add or delete lines freely.",
                *(rule.line() for rule in self.rules),
            ],
        }
        return dump_text(self.learner, self._task, self._options, sections)

    @classmethod
    def _parse(cls, data: bytes, origin: str, load: Loader) -> Self:
        parsed = parse_text(data, origin, cls().get_params())
        check_sections(parsed, origin, ["repairs", "rules"])
        if parsed.task.target != CHUNK:
            raise PychunkError(f"{origin}: a grammar finds chunks; set its target back to {CHUNK}")
        model, rules = cls(**parsed.options), []
        for line in parsed.sections["repairs"]:
            with located(line.place):
                check_choice("repair", " ".join(line.fields), REPAIRS)
            model._repairs += line.fields
        for line in parsed.sections["rules"]:
            with located(line.place):
                rules.append(parse_rule(line.fields, line.comment))
        model._bracketer, model._options = Bracketer(rules), parsed.options
        # A line added by hand may bring a label that bare tags cannot spell.
        is_bare = parsed.task.scheme.bare and all(rule.label == "NP" for rule in rules)
        model._fitted_task = parsed.task._replace(scheme=parsed.task.scheme._replace(bare=is_bare))
        return model
