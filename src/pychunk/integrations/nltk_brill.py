"""NLTK's Brill trainer, on our engine."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain, count
from typing import Any

import numpy as np

from pychunk._core import MAX_REACH
from pychunk.corpus import Column, Corpus
from pychunk.learners.tbl.rule import Rule
from pychunk.learners.tbl.training import SearchOptions, Trainer
from pychunk.support.cores import usable_cores
from pychunk.support.display import printable
from pychunk.support.errors import PychunkError, importing_extra, note
from pychunk.templates.language import MAX_PLACEMENTS, TAG, Template, Test

with importing_extra("nltk"):
    import nltk

Tagged = Sequence[Sequence[tuple[Any, Any]]]


class BrillTaggerTrainer:
    """Takes the place of NLTK's class of this name, and returns NLTK's own `BrillTagger`.

    Args:
        initial_tagger: Any NLTK tagger, whose tags the rules correct.
        templates: NLTK's `Template` objects, such as those of `brill24()`, with any features.
        trace: 1 prints a summary, 2 also each rule, and 3 its counts. The default is 0.
        deterministic: It has no effect, because ties are always broken in one order. The default is None.
        ruleformat: How traced rules are printed: str, repr or verbose. The default is `"str"`.
    """

    def __init__(
        self,
        initial_tagger: Any,
        templates: Iterable[Any],
        trace: int = 0,
        deterministic: bool | None = None,
        ruleformat: str = "str",
    ) -> None:
        self._initial_tagger, self._templates = initial_tagger, list(templates)
        self._trace, self._ruleformat = trace, ruleformat

    def train(
        self, train_sents: Tagged, max_rules: int = 200, min_score: float = 2, min_acc: float | None = None
    ) -> Any:
        """Returns a `BrillTagger` with its rules and training statistics. Ctrl-C keeps the rules so far."""
        gold = list(train_sents)
        if not any(gold):
            raise PychunkError("there are no tokens to train on; give sentences of (word, tag) pairs")
        guessed = [list(self._initial_tagger.tag([word for word, _ in sentence])) for sentence in gold]
        try:
            encoding = _Encoding(guessed, gold)
            templates = [encoding.translated(template) for template in self._templates]
        except _Inexpressible as reason:
            note(f"{reason}, so NLTK's own trainer is used, which is much slower")
            own = nltk.BrillTaggerTrainer(
                self._initial_tagger, self._templates, self._trace, True, self._ruleformat
            )
            return own.train(gold, max_rules, min_score, min_acc)

        tokens, errors = len(encoding.start), int(np.count_nonzero(encoding.start != encoding.gold.ids))
        if self._trace:
            print(f"Learning from {tokens} tokens with {errors} errors, by {len(templates)} templates")
        if self._trace > 2:
            print("Score Fixed Broken Other | Rule")
        options = SearchOptions("incremental", max(math.ceil(min_score), 1), min_acc or 0.0, 0.0, 0.0)
        rules, scores = self._learn(encoding, templates, options, max_rules) if templates else ([], [])
        statistics = {
            "min_acc": min_acc,
            "min_score": min_score,
            "tokencount": tokens,
            "sequencecount": len(gold),
            "templatecount": len(templates),
            "rulescores": scores,
            "initialerrors": errors,
            "initialacc": 1 - errors / tokens,
            "finalerrors": errors - sum(scores),
            "finalacc": 1 - (errors - sum(scores)) / tokens,
        }
        return nltk.BrillTagger(self._initial_tagger, rules, statistics)

    def _learn(
        self, encoding: "_Encoding", templates: list[list[Test]], options: SearchOptions, max_rules: float
    ) -> tuple[list[Any], list[int]]:
        trainer = Trainer(
            encoding.corpus(),
            list(map(_with_own_tag, templates)),
            encoding.start,
            encoding.gold,
            options,
            usable_cores(),
            may_test_boundary=False,
        )
        changed: list[int] = []
        try:
            if self._trace > 2:
                _learn_counting_changes(trainer, max_rules, changed)
            else:
                trainer.learn(None if max_rules == math.inf else max(math.ceil(max_rules), 0))
        except KeyboardInterrupt:
            note(f"training was interrupted, and keeps the {len(trainer.rules())} rules learned so far")
        learned = trainer.rules()
        rules = [
            encoding.as_nltk_rule(rule, self._templates[number], templates[number])
            for rule, number in zip(learned, trainer.template_numbers(), strict=True)
        ]
        for at, rule in enumerate(rules if self._trace > 1 else []):
            counts = _counts(learned[at], changed[at]) if at < len(changed) else ""
            print(counts + printable(rule.format(self._ruleformat)))
        return rules, [rule.score or 0 for rule in learned]


class _Inexpressible(Exception):
    """The engine has no way to say what a template does."""


class _Encoding:
    """NLTK's tags and feature values may be any objects, None among them. Here each is a numeral."""

    def __init__(self, guessed: Tagged, gold: Tagged) -> None:
        if list(map(len, guessed)) != list(map(len, gold)):
            raise PychunkError("the initial tagger must return one (word, tag) pair for each word")
        self._guessed = guessed
        self._offsets = np.cumsum([0, *map(len, gold)], dtype=np.int32)
        self._values: dict[str, list[Hashable]] = {}
        self._columns: dict[str, Column] = {}
        self._names: dict[object, str] = {nltk.tag.brill.Pos.extract_property: TAG}
        both = self._numbered(TAG, [tag for _, tag in chain(*guessed, *gold)])
        self.start, right = np.split(both.ids, 2)
        self.gold = Column(right, both.vocabulary)

    def corpus(self) -> Corpus:
        return Corpus(self._columns, self._offsets)

    def translated(self, template: Any) -> list[Test]:
        """A test for each of its features."""
        if type(template).applicable_rules is not nltk.tbl.Template.applicable_rules:
            raise _Inexpressible(f"{type(template).__name__} makes rules in a way of its own")
        features, tests = vars(template)["_features"], []
        if math.prod(len(feature.positions) for feature in features) > MAX_PLACEMENTS:
            raise _Inexpressible(f"the positions of {template} combine in more than {MAX_PLACEMENTS} ways")
        for feature in features:
            if not 0 <= max(map(abs, feature.positions), default=-1) <= MAX_REACH:
                raise _Inexpressible(f"{feature} does not look within {MAX_REACH} tokens")
            first, last = min(feature.positions), max(feature.positions)
            gaps = sum(1 << at - first for at in range(first, last) if at not in feature.positions)
            tests.append(Test(self._column_of(feature), first, last, gaps))
        return tests

    def as_nltk_rule(self, rule: Rule, template: Any, tests: list[Test]) -> Any:
        found = [(test, self._values[test.column][int(str(value))]) for test, value in rule.conditions()]
        conditions = []
        for feature, test in zip(vars(template)["_features"], tests, strict=True):
            at = [own for own, _ in found].index(test)
            conditions.append((feature, found[at][1] if test.first == test.last else found.pop(at)[1]))
        return nltk.tbl.Rule(
            template.id, found[0][1], self._values[TAG][int(rule.new_tag)], tuple(conditions)
        )

    def _column_of(self, feature: Any) -> str:
        extract = feature.extract_property
        key = extract if not hasattr(extract, "__self__") else id(feature)
        if key not in self._names:
            self._names[key] = self._new_column(feature)
        return self._names[key]

    def _new_column(self, feature: Any) -> str:
        """A feature is code, so whether it reads the tags is found by running it on other tags."""
        if feature.extract_property is nltk.tag.brill.Word.extract_property:
            values = [word for word, _ in chain(*self._guessed)]
        else:
            tags = self._values[TAG]
            next_tag = dict(zip(tags, [*tags[1:], tags[0]], strict=True))
            retagged = [[(word, next_tag[tag]) for word, tag in sentence] for sentence in self._guessed]
            values, others = _extracted(feature, self._guessed), _extracted(feature, retagged)
            if values + others == [tag for _, tag in chain(*self._guessed, *retagged)]:
                return TAG
            if values != others:
                raise _Inexpressible(f"{feature} computes its value from the tags, which rules change")
        name = f"feature{len(self._columns)}"
        self._columns[name] = self._numbered(name, values)
        return name

    def _numbered(self, name: str, values: list[Any]) -> Column:
        number_of: defaultdict[Hashable, int] = defaultdict(count().__next__)
        try:
            ids = np.fromiter(map(number_of.__getitem__, values), np.int32, len(values))
        except TypeError:
            raise _Inexpressible("a tag or a feature has a value that cannot be hashed") from None
        self._values[name] = list(number_of)
        return Column(ids, tuple(map(str, range(len(number_of)))))


def _extracted(feature: Any, sentences: Tagged) -> list[Any]:
    extract = feature.extract_property
    return [extract(sentence, at) for sentence in sentences for at in range(len(sentence))]


def _with_own_tag(tests: list[Test]) -> Template:
    """Every rule of NLTK's tests the tag that it replaces. A range that is repeated can hold two values."""
    kept = [Test(TAG, 0, 0)]
    for test in tests:
        if test.first != test.last or test not in kept:
            kept.append(test)
    return tuple(sorted(kept, key=lambda test: test.column != TAG))


def _learn_counting_changes(trainer: Trainer, max_rules: float, changed: list[int]) -> None:
    while len(changed) < max_rules:
        before = trainer.tags().ids
        trainer.learn(len(changed) + 1)
        if len(trainer.template_numbers()) == len(changed):
            return
        changed.append(int(np.count_nonzero(before != trainer.tags().ids)))


def _counts(rule: Rule, changed: int) -> str:
    other = changed - (rule.fixed or 0) - (rule.broken or 0)
    return f"{rule.score:5} {rule.fixed:5} {rule.broken:6} {other:5} | "
