"""The transformation-based learner, behind the shared interface."""

import copy
from collections import Counter
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from pychunk.columns import Column, Ids, numbered
from pychunk.corpus import Corpus
from pychunk.errors import PychunkError, check_choice, check_range, note
from pychunk.learners import stage_file
from pychunk.learners.folds import predict_as_unseen
from pychunk.learners.model import Loader, Model, Reason
from pychunk.learners.task import CHUNK, Prediction, Task
from pychunk.learners.tbl.baseline import KNOWN, Baseline, known_column
from pychunk.learners.tbl.rule import Rule
from pychunk.learners.tbl.rule_file import dump_sections, parse_sections
from pychunk.learners.tbl.rule_tagger import RuleTagger, Trace
from pychunk.learners.tbl.training import SEARCHES, WORK, SearchOptions, Trainer
from pychunk.learners.text_file import dump_text, parse_text
from pychunk.schemes import labels_of
from pychunk.spelling import spell
from pychunk.templates import (
    Template,
    TemplateSource,
    columns_used,
    is_built_in,
    load_templates,
    spell_template,
)

_BASELINE_STAGE = "baseline.model"
_SEARCH_OPTIONS = ("search", "disable_fraction", "disable_threshold")


@dataclass(kw_only=True, eq=False)
class TBLChunker(Model):
    """Learns an ordered list of rules, each of which corrects the tags left by those before it.

    After Ctrl-C interrupts ``fit``, the model holds the rules learned so far and can be used or saved.
    """

    learner: ClassVar[str] = "tbl"

    templates: TemplateSource | None = None
    max_rules: int | None = 500
    min_score: int = 2
    min_accuracy: float = 0.0
    search: str = "incremental"
    disable_fraction: float = 0.01
    disable_threshold: float = 0.75
    baseline: str | Model | None = None
    baseline_folds: int | None = None
    scheme: str | None = None
    target: str = CHUNK
    threads: int | None = None

    def __post_init__(self) -> None:
        self._taggers: list[RuleTagger] = []  # one per half of the scheme
        self._stage: Model | None = None
        self._work = Counter(dict.fromkeys(WORK, 0))

    @property
    def rules(self) -> list[Rule]:
        """In the order in which they apply."""
        return [rule for tagger in self._taggers for rule in tagger.rules]

    @property
    def work(self) -> dict[str, int]:
        """What the search did during the last ``fit``."""
        return dict(self._work)

    def _check_options(self) -> None:
        check_choice("search", self.search, SEARCHES)
        check_range("max_rules", self.max_rules or 0, 0)
        check_range("min_score", self.min_score, 1)
        check_range("min_accuracy", self.min_accuracy, 0.0, 1.0)
        check_range("disable_fraction", self.disable_fraction, 0.0)
        check_range("disable_threshold", self.disable_threshold, 0.0, 1.0)
        if not isinstance(self.baseline, Model) and self.baseline not in (None, "pos", "word"):
            raise PychunkError(
                f"unknown baseline {self.baseline!r}; give 'pos', 'word', or a model from pychunk.load"
            )

    def _fit(self, corpus: Corpus) -> None:
        self.__post_init__()
        task = Task.of(corpus, self.target, corpus.scheme.renamed(self.scheme))
        lookups = self._baseline_columns(task)
        source = self.templates if self.templates is not None else "rm95" if self.target == CHUNK else "brill"
        templates = load_templates(source, task.columns + (KNOWN,) * ("word" in lookups))
        golds = task.gold_tags(corpus)

        if isinstance(self.baseline, Model):
            task, starts = self._fit_stage(self.baseline, corpus, task)
            golds = task.gold_tags(corpus)
            self._taggers = [RuleTagger(None, []) for _ in golds]
        else:
            baselines = [Baseline.learn(corpus, lookups, gold) for gold in golds]
            self._taggers = [RuleTagger(baseline, []) for baseline in baselines]
            unseen = None
            if "word" in lookups and KNOWN in columns_used(templates):
                # Words seen once stand in for the unknown words to come, so that rules are learned for them.
                words = corpus.column("word")
                unseen = (words.counts() == 1).take(words.ids)
                corpus = corpus.with_column(KNOWN, known_column(~unseen))
            starts = [
                Column(baseline.guess(corpus, gold.vocabulary, unseen), gold.vocabulary)
                for baseline, gold in zip(baselines, golds, strict=True)
            ]

        self._options = self._saved_options(*_SEARCH_OPTIONS, *["baseline"] * (self._stage is not None))
        if not is_built_in(source):
            self._options["templates"] = [spell_template(template) for template in templates]
        self._fitted_task = task
        for half, (start, gold) in enumerate(zip(starts, golds, strict=True)):
            self._learn_rules(half, corpus, templates, *_same_numbering(start, gold))

    def _baseline_columns(self, task: Task) -> list[str]:
        """The columns that the baseline looks up, the one with the last word last."""
        if isinstance(self.baseline, Model):
            return []
        if "pos" in task.columns:
            return ["pos", "word"] if self.baseline == "word" else ["pos"]
        if self.baseline == "pos":
            raise PychunkError("the POS baseline needs POS tags, which the corpus lacks; use --baseline word")
        return ["word"] if task.target == CHUNK else ["shape", "word"]

    def _fit_stage(self, stage: Model, corpus: Corpus, task: Task) -> tuple[Task, list[Column]]:
        """The tags that the baseline model would give to text like this, had it not been trained on it."""
        if not stage.__sklearn_is_fitted__():
            stage = stage._untrained().fit(corpus)
        if stage._task.target != task.target:
            raise PychunkError(f"the baseline predicts {stage._task.target}; train with that --target")
        self._stage = copy.copy(stage)
        task = task._replace(
            scheme=task.scheme._replace(bare=task.scheme.bare and stage._task.scheme.bare),
            pos_tags=tuple(sorted({*task.pos_tags, *stage._task.pos_tags})),
        )
        starts = _tags_of(predict_as_unseen(stage, corpus, self.baseline_folds), task)
        start, gold = _same_numbering(starts[0], task.gold_tags(corpus)[0])
        if not self.baseline_folds and corpus.tokens > 2000 and np.mean(start == gold.ids) > 0.995:
            note(
                "the baseline makes almost no mistakes here; if it has seen this text, add --baseline-folds 4"
            )
        return task, starts

    def _learn_rules(
        self, half: int, corpus: Corpus, templates: list[Template], start: Ids, gold: Column
    ) -> None:
        options = SearchOptions(*(getattr(self, name) for name in SearchOptions._fields))
        trainer = Trainer(corpus, templates, start, gold, options, self._thread_count())
        try:
            trainer.learn(self.max_rules)
        finally:
            self._taggers[half] = RuleTagger(self._taggers[half].baseline, trainer.rules())
            self._work.update(trainer.work())

    def _labels(self) -> set[str]:
        own = labels_of(tag for tagger in self._taggers for tag in tagger.tags)
        return own | (self._stage._labels() if self._stage else set())

    def _columns_used(self) -> set[str]:
        return set().union(*(tagger.columns_used() for tagger in self._taggers))

    def _stages(self) -> list[Model]:
        return [*(self._stage._stages() if self._stage else ()), self]

    def _inputs(self, corpus: Corpus) -> tuple[Corpus, Corpus, list[tuple[RuleTagger, Column | None]]]:
        """The corpus to hand back, the one that the rules see, and each tagger with the tags it is given."""
        given: list[Column | None] = [None] * len(self._taggers)
        if self._stage is not None:
            prediction = self._stage._predict(corpus)
            corpus, given = prediction.corpus, list(_tags_of(prediction, self._task))
        return corpus, self._prepare(corpus), list(zip(self._taggers, given, strict=True))

    def _predict(self, corpus: Corpus) -> Prediction:
        corpus, seen, halves = self._inputs(corpus)
        threads = self._thread_count()
        return self._task.prediction(corpus, [tagger.tag(seen, given, threads) for tagger, given in halves])

    def _predict_baseline(self, corpus: Corpus) -> Prediction:
        corpus, seen, halves = self._inputs(corpus)
        return self._task.prediction(corpus, [tagger.start(seen, given) for tagger, given in halves])

    def _traces(self, corpus: Corpus) -> list[Trace]:
        _, seen, halves = self._inputs(corpus)
        return [tagger.trace(seen, given) for tagger, given in halves]

    def _explain(self, sentence: Corpus) -> list[Reason]:
        reasons = self._stage._explain(sentence) if self._stage else []
        first_number = 1
        for tagger, trace in zip(self._taggers, self._traces(sentence), strict=True):
            pairs = zip(sentence.column("word").values(), trace.start.values(), strict=True)
            reasons.append(Reason((), "baseline", " ".join(f"{spell(word)}/{tag}" for word, tag in pairs)))
            for index in np.unique(trace.rules).tolist():
                tokens = tuple(sorted(trace.tokens[trace.rules == index].tolist()))
                reasons.append(Reason(tokens, f"rule {first_number + index}", str(tagger.rules[index])))
            first_number += len(tagger.rules)
        return reasons

    def _dump(self) -> bytes:
        text = dump_text(self.learner, self._task, self._options, dump_sections(self._task, self._taggers))
        if self._stage is None:
            return text
        return stage_file.dump_stages({stage_file.MAIN: text, _BASELINE_STAGE: self._stage._dump()})

    @classmethod
    def _parse(cls, data: bytes, origin: str, load: Loader) -> Self:
        stage = None
        if data.startswith(stage_file.ZIP_MAGIC):
            stage = load(*stage_file.read_stage(data, origin, _BASELINE_STAGE))
            data, origin = stage_file.read_stage(data, origin, stage_file.MAIN)
        parsed = parse_text(data, origin, cls().get_params())
        if stage is not None and stage._task.target != parsed.task.target:
            raise PychunkError(f"{origin}: the rules and their baseline have different targets; retrain")
        model = cls(**parsed.options)
        model.target, model.baseline = parsed.task.target, stage or model.baseline
        model._taggers = parse_sections(parsed, origin, has_baseline=stage is None)
        model._stage, model._options, model._fitted_task = stage, parsed.options, parsed.task
        return model


def _tags_of(prediction: Prediction, task: Task) -> list[Column]:
    """Another model's prediction, in this task's scheme."""
    if prediction.spans is None:
        return [prediction.require_tags()]
    return [prediction.corpus.encode(prediction.spans, half) for half in task.scheme.halves()]


def _same_numbering(start: Column, gold: Column) -> tuple[Ids, Column]:
    if start.vocabulary == gold.vocabulary:
        return start.ids, gold
    tags = tuple(sorted({*start.vocabulary, *gold.vocabulary}))
    return start.look_up(numbered(tags), 0), Column(gold.look_up(numbered(tags), 0), tags)
