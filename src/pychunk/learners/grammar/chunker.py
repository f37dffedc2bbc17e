"""The treebank grammar, with its options."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

from pychunk.corpus import Corpus
from pychunk.learners.estimator import as_model, predictor_of
from pychunk.learners.grammar.predictor import GrammarPredictor
from pychunk.learners.grammar.pruning import PRUNINGS, passes_review, prune_by_threshold, prune_incrementally
from pychunk.learners.grammar.repairs import REPAIRS, helpful_repairs
from pychunk.learners.grammar.rule import Bracketer, GrammarRule, extract_rules, parse_rule
from pychunk.learners.model import Model, annotated
from pychunk.learners.rule_lines import rule_lines
from pychunk.learners.task import CHUNK, Task
from pychunk.storage.model_file import ModelFile
from pychunk.storage.text_file import Line
from pychunk.support.errors import PychunkError, check_choice, check_range, located

_DEFAULT_SHARE = 0.25


@dataclass(kw_only=True, eq=False)
class GrammarChunker(Model):
    """Brackets the longest POS sequence that was a chunk in training, after pruning the harmful ones.

    This is the treebank grammar of Cardie and Pierce (1998). It looks at POS tags alone.

    Args:
        pruning: How to drop harmful rules: incremental, threshold or none. The default is `"incremental"`.
        pruning_corpus: The annotated text on which rules are judged. By default it is a share of the training
            data.
        pruning_share: The share of the training data, from 0 to 0.99, on which rules are judged if there is
            no pruning corpus. The default is 0.25.
        threshold: Threshold pruning drops the rules whose benefit is below this. The default is 1.
        step: Incremental pruning drops this many rules a round, at least 1. The default is 10.
        review: Drop the classes of rules that the paper's reviewer dropped. The default is False.
        drop_singletons: Drop the rules that were seen only once. The default is False.
        repairs: Local repairs after bracketing: auto, all, none, or some of `merge,dates,quantifiers`. The
            default is `"auto"`, which keeps those that help on the pruning corpus.
        scheme: The tags to learn: iob1, iob2, ioe1, ioe2, iobes, bilou, io, open-close, open-io, io-close or
            partition. The default is the corpus's own.

    Examples:
        >>> pychunk.GrammarChunker(step=5).fit(train).score(test) > 0.8
        True
    """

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

    @property
    def rules(self) -> list[GrammarRule]:
        """The rules, the most frequent first. Each has `label`, `pos`, `seen`, `benefit` and `english()`.

        Examples:
            >>> print(pychunk.GrammarChunker().fit(train).rules[0])
            NP -> DT NN
        """
        return list(self._predictor.rules) if self._predictor else []

    def with_rules(self, rules: Iterable[GrammarRule | str]) -> Self:
        """Returns a new model with this one's repairs and these rules. This one stays as it is.

        Args:
            rules: Items of `rules`, or lines of a model file.

        Examples:
            >>> len(pychunk.GrammarChunker().fit(train).with_rules(["NP -> DT NN"]).rules)
            1
        """
        old = predictor_of(self)
        assert isinstance(old, GrammarPredictor)
        return as_model(_with_lines(old, rule_lines(rules)), self)

    def _fit(self, corpus: Corpus) -> None:
        check_choice("pruning", self.pruning, PRUNINGS)
        check_range("threshold", self.threshold, -(2**31))
        check_range("step", self.step, 1)
        chosen = self.repairs.split(",") if isinstance(self.repairs, str) else list(self.repairs)
        for name in chosen:
            check_choice("repair", name, ["auto", "all", "none", *REPAIRS])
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
        if "auto" in chosen:
            repairs = helpful_repairs(held_out, bracketer.bracket(held_out)[0])
        else:
            repairs = [name for name in REPAIRS if name in chosen or "all" in chosen]
        self._predictor = GrammarPredictor(task, self._saved_options("pruning_corpus"), bracketer, repairs)

    def _split(self, corpus: Corpus) -> tuple[Corpus, Corpus]:
        """The text to extract rules from, and the text to judge them on."""
        if self.pruning_corpus is not None:
            return corpus, annotated(self, self.pruning_corpus)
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

    @classmethod
    def _restore(cls, file: ModelFile) -> Self:
        options = file.parse(cls().get_params())
        model, task, sections = cls(**options), Task(*file.header), file.sections(["repairs", "rules"])
        if task.target != CHUNK:
            raise PychunkError(f"{file.origin}: a grammar finds chunks; set its target back to {CHUNK}")
        repairs = []
        for line in sections["repairs"]:
            with located(line.place):
                check_choice("repair", " ".join(line.fields), REPAIRS)
            repairs += line.fields
        model._predictor = _with_lines(
            GrammarPredictor(task, options, Bracketer([]), repairs), sections["rules"]
        )
        return model


def _with_lines(predictor: GrammarPredictor, lines: Iterable[Line]) -> GrammarPredictor:
    rules, task = [], predictor.task
    for line in lines:
        with located(line.place):
            rules.append(parse_rule(line.fields, line.comment))
    # A line added by hand may bring a label that bare tags cannot spell.
    scheme = task.scheme._replace(bare=task.scheme.bare and all(rule.label == "NP" for rule in rules))
    return replace(predictor, task=task._replace(scheme=scheme), bracketer=Bracketer(rules))
