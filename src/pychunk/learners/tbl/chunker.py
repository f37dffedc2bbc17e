"""The transformation-based learner, with its options."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from pychunk.corpus import Column, Corpus, Ids, numbered
from pychunk.learners.borrowing import word_lists
from pychunk.learners.estimator import as_model, is_trained, predictor_of, run_options, untrained
from pychunk.learners.folds import predict_as_unseen
from pychunk.learners.model import Model, restore
from pychunk.learners.predictor import lists_in
from pychunk.learners.rule_lines import rule_lines
from pychunk.learners.task import CHUNK, Task
from pychunk.learners.tbl.baseline import KNOWN, Baseline, GuessColumn, known_column, pos_tags_tell_little
from pychunk.learners.tbl.predictor import RulePredictor, tags_of
from pychunk.learners.tbl.rule import Rule
from pychunk.learners.tbl.rule_file import parse_sections, with_lines
from pychunk.learners.tbl.rule_tagger import RuleTagger
from pychunk.learners.tbl.training import SEARCHES, WORK, SearchOptions, Trainer
from pychunk.storage.model_file import ModelFile
from pychunk.support import FilePath
from pychunk.support.errors import PychunkError, check_choice, check_range, note
from pychunk.templates import language
from pychunk.templates.induction import INDUCED, induce_templates
from pychunk.text.word_lists import PhraseList, WordClasses

_SEARCH_OPTIONS = ("search", "disable_fraction", "disable_threshold")


@dataclass(kw_only=True, eq=False)
class TBLChunker(Model):
    """Learns an ordered list of rules, each of which corrects the tags left by those before it.

    This is transformation-based learning (Ramshaw and Marcus 1995). If Ctrl-C interrupts `fit`, the model
    keeps the rules learned so far, and can be used or saved.

    Args:
        templates: What rules may look at: the name of a built-in set, the path of a file, or a list of lines.
            A line may name a built-in set. The default is `"rm95"`, `"brill"` for a tagger or if there are no
            POS tags, and `"brill-pos"` if the POS tags say little about the chunks.
        max_rules: Stop after this many rules, 0 or more, or None for no limit. The default is 500, and no
            limit for chunks whose templates are `"brill"` or `"brill-pos"` by default.
        min_score: Stop when no rule scores this, which is at least 1. The default is 2.
        min_accuracy: The least `fixed / (fixed + broken)` of a rule, from 0 to 1. The default is 0.
        search: How each pass finds its rule: naive, early-stop, indexed, disabling, net-disabling or
            incremental. All but the two that disable learn the same rules. The default is `"incremental"`.
        disable_fraction: The share of changed tags that is credited to a disabled rule, 0 or more. The
            default is 0.01.
        disable_threshold: Disable rules below this share of the best score, from 0 to 1. The default is 0.75.
        baseline: The first guess, which the rules correct: the usual tag of each `"pos"` or `"word"`, another
            column of the corpus that holds guessed tags, or another model. The default is `"pos"`, and
            `"word"` if there are no POS tags or they say little about the chunks.
        baseline_folds: Retrain a baseline model on this many folds, so that it is judged on text that it has
            not seen, or 0 for never. By default that is done if it was trained on this very corpus.
        word_classes: `"en"` or a saved model, to borrow its word classes, or a file of them: Brown cluster
            paths, spaCy's `*_lexeme_cluster.json.gz`, or a word and its class on each line. They become the
            column `class`, and paths also `class4`, `class7` and `class10`. The built-in templates use them,
            and the model keeps them. By default there are none.
        phrase_lists: For each label, a file with a phrase on each line. The longest matches are marked in the
            column `phrase`, which the built-in templates use. By default there are none.
        scheme: The tags to learn: iob1, iob2, ioe1, ioe2, iobes, bilou, io, open-close, open-io, io-close or
            partition. The default is the corpus's own.
        target: What to predict: `"chunk"`, which is the default, or a column such as `"pos"` for a tagger.
        threads: How many threads to use, from 1 to 1024. They never change a result. The default is one per
            core.

    Examples:
        >>> model = pychunk.TBLChunker(max_rules=20).fit(train)
        >>> model.score(test) > 0.9
        True
    """

    learner: ClassVar[str] = "tbl"

    templates: language.TemplateSource | None = None
    max_rules: int | None = 500
    min_score: int = 2
    min_accuracy: float = 0.0
    search: str = "incremental"
    disable_fraction: float = 0.01
    disable_threshold: float = 0.75
    baseline: str | Model | None = None
    baseline_folds: int | None = None
    word_classes: FilePath | WordClasses | None = None
    phrase_lists: Mapping[str, FilePath] | PhraseList | None = None
    scheme: str | None = None
    target: str = CHUNK
    threads: int | None = None

    @property
    def rules(self) -> list[Rule]:
        """The rules, in the order in which they apply.

        Each has `score`, `fixed` and `broken`, its text as `str(rule)`, and a plain reading as `english()`.

        Examples:
            >>> print(model.rules[0])
            tag[-2]=<edge> tag[-1]=<edge> pos[-1]=<edge> -> B-NP
        """
        return list(self._predictor.rules) if self._predictor else []

    @property
    def work(self) -> dict[str, int]:
        """What the search did during the last `fit`, as counts.

        Examples:
            >>> list(model.work)
            ['candidates_scored', 'positions_visited', 'rules_disabled', 'rules_reenabled']
        """
        return dict.fromkeys(WORK, 0) | dict(vars(self).get("_work", {}))

    def with_rules(self, rules: Iterable[Rule | str]) -> Self:
        """Returns a new model with this one's baseline and these rules. This one stays as it is.

        Args:
            rules: In the order in which they apply, as items of `rules` or as lines of a model file.

        Examples:
            >>> len(model.with_rules([*model.rules[:3], "tag[0]=O word[0]=tea -> B-NP"]).rules)
            4
        """
        old = predictor_of(self)
        assert isinstance(old, RulePredictor)
        task = old.task._replace(columns=old.task.columns + old.lists.columns)
        new = replace(old, taggers=with_lines(old.taggers, rule_lines(rules), task))
        count = len(new.rules)
        if len(old.taggers) > 1 or count >= len(old.rules) or new.rules != old.rules[:count]:
            return as_model(new, self)
        # Training with that limit gives this very model.
        return as_model(replace(new, options=old.options | {"max_rules": count}), self).set_params(
            max_rules=count
        )

    def _check_options(self) -> None:
        check_choice("search", self.search, SEARCHES)
        check_range("max_rules", self.max_rules or 0, 0)
        check_range("min_score", self.min_score, 1)
        check_range("min_accuracy", self.min_accuracy, 0.0, 1.0)
        check_range("disable_fraction", self.disable_fraction, 0.0)
        check_range("disable_threshold", self.disable_threshold, 0.0, 1.0)

    def _fit(self, corpus: Corpus) -> None:
        self._check_options()
        task = Task.of(corpus, self.target, corpus.scheme.renamed(self.scheme))
        golds = task.gold_tags(corpus)
        source, baseline, max_rules = self._settings_for(corpus, task, golds[0])
        lookups = _looked_up(baseline, task)
        lists = word_lists(self.word_classes, self.phrase_lists)
        columns = (*task.columns, KNOWN) if "word" in lookups else task.columns
        templates = language.load_templates(source, columns, lists.columns, task.target)
        used = language.columns_used(templates)

        stage, guess = None, None
        tables: list[Baseline | None] = [None] * len(golds)
        if isinstance(baseline, Model):
            model = baseline if is_trained(baseline) else untrained(baseline).fit(corpus)
            stage, (task, starts) = predictor_of(model), self._starts_from(model, corpus, task)
            golds, used = task.gold_tags(corpus), [*used, *stage.columns_used()]
        elif lookups:
            learned = [Baseline.learn(corpus, lookups, gold) for gold in golds]
            corpus, starts = _looked_up_starts(corpus, learned, golds, "word" in lookups and KNOWN in used)
            tables, used = list(learned), [*used, *lookups]
        else:
            guess = GuessColumn.of(baseline, corpus, task)
            starts, used = guess.tags(corpus, task), [*used, baseline]
        language.note_unused(task.columns, used)

        saved = self._saved_options(*_SEARCH_OPTIONS, *(["baseline"] if stage else []))
        saved["max_rules"] = max_rules if max_rules is None else int(max_rules)
        corpus = lists.added_to(corpus)
        if language.names_set(source, INDUCED):
            templates += induce_templates(corpus, starts[0], golds[0], lists.columns)
        if not language.is_built_in(source):
            saved["templates"] = [language.spell_template(template) for template in templates]
        self._work = Counter[str]()
        options = SearchOptions(*(getattr(self, name) for name in SearchOptions._fields))
        taggers, threads = [RuleTagger(table, []) for table in tables], run_options(self).thread_count()
        for half, (start, gold) in enumerate(zip(starts, golds, strict=True)):
            trainer = Trainer(corpus, templates, *_same_numbering(start, gold), options, threads)
            try:
                trainer.learn(max_rules)
            finally:
                taggers[half] = RuleTagger(tables[half], trainer.rules())
                self._predictor = RulePredictor(task, saved, list(taggers), stage, guess, lists=lists)
                self._work.update(trainer.work())
            del trainer

    def _settings_for(
        self, corpus: Corpus, task: Task, gold: Column
    ) -> tuple[language.TemplateSource, str | Model, int | None]:
        """The templates, the baseline and the most rules, with the defaults that suit this corpus."""
        has_pos = "pos" in task.columns
        baseline = self.baseline or ("pos" if has_pos else "word")
        if self.templates is not None:
            return self.templates, baseline, self.max_rules
        if self.target != CHUNK:
            return "brill", baseline, self.max_rules
        if corpus.has_borrowed_tags:
            return (
                "brill-pos",
                self.baseline or "word",
                None if self._is_default("max_rules") else self.max_rules,
            )
        if has_pos and not (self.baseline in (None, "word") and pos_tags_tell_little(corpus, gold)):
            return "rm95", baseline, self.max_rules
        source = "brill-pos" if has_pos else "brill"
        reason = "the POS tags say little about these chunks" if has_pos else "there are no POS tags"
        until = ", and are learned until they stop helping" if self._is_default("max_rules") else ""
        note(f"{reason}, so the rules look at spelling (the {source} templates){until}")
        return source, self.baseline or "word", None if until else self.max_rules

    def _starts_from(self, stage: Model, corpus: Corpus, task: Task) -> tuple[Task, list[Column]]:
        """The tags that the baseline model would give to text like this, had it not been trained on it."""
        theirs = predictor_of(stage).task
        if theirs.target != task.target:
            raise PychunkError(f"the baseline predicts {theirs.target}; train with that --target")
        task = task._replace(
            scheme=task.scheme._replace(bare=task.scheme.bare and theirs.scheme.bare),
            pos_tags=tuple(sorted({*task.pos_tags, *theirs.pos_tags})),
        )
        starts = tags_of(predict_as_unseen(stage, corpus, self.baseline_folds), task)
        start, gold = _same_numbering(starts[0], task.gold_tags(corpus)[0])
        if not self.baseline_folds and corpus.tokens > 2000 and np.mean(start == gold.ids) > 0.995:
            note(
                "the baseline makes almost no mistakes here; if it has seen this text, add --baseline-folds 4"
            )
        return task, starts

    @classmethod
    def _restore(cls, file: ModelFile) -> Self:
        stage = restore(file.stage("baseline")) if file.has_stage("baseline") else None
        options = file.parse(cls().get_params())
        model, task = cls(**options), Task(*file.header)
        if stage is not None and predictor_of(stage).task.target != task.target:
            raise PychunkError(f"{file.origin}: the rules and their baseline have different targets; retrain")
        model.target, model.baseline = task.target, stage or model.baseline
        taggers, guess = parse_sections(file, task._replace(columns=task.columns + lists_in(file).columns))
        model._predictor = RulePredictor(
            task, options, taggers, predictor_of(stage) if stage else None, guess
        )
        return model


def _looked_up(baseline: str | Model, task: Task) -> list[str]:
    """The columns that the baseline has tables for, the one with the last word last."""
    if baseline == "word":
        return (
            ["pos", "word"]
            if "pos" in task.columns
            else ["word"]
            if task.target == CHUNK
            else ["shape", "word"]
        )
    if baseline == "pos":
        if "pos" not in task.columns:
            raise PychunkError("the POS baseline needs POS tags, which the corpus lacks; use --baseline word")
        return ["pos"]
    if not isinstance(baseline, Model) and baseline not in task.columns:
        raise PychunkError(
            f"unknown baseline {baseline!r}; give pos, word, a saved model, or a column of guesses, "
            f"which --columns can name (the corpus has {', '.join(task.columns)})"
        )
    return []


def _looked_up_starts(
    corpus: Corpus, baselines: list[Baseline], golds: list[Column], tests_known: bool
) -> tuple[Corpus, list[Column]]:
    unseen = None
    if tests_known:
        # Words seen once stand in for the unknown words to come, so that rules are learned for them.
        words = corpus.column("word")
        unseen = (words.counts() == 1).take(words.ids)
        corpus = corpus.with_column(KNOWN, known_column(~unseen))
    return corpus, [
        Column(baseline.guess(corpus, gold.vocabulary, unseen), gold.vocabulary)
        for baseline, gold in zip(baselines, golds, strict=True)
    ]


def _same_numbering(start: Column, gold: Column) -> tuple[Ids, Column]:
    if start.vocabulary == gold.vocabulary:
        return start.ids, gold
    tags = tuple(sorted({*start.vocabulary, *gold.vocabulary}))
    return start.look_up(numbered(tags), 0), Column(gold.look_up(numbered(tags), 0), tags)
