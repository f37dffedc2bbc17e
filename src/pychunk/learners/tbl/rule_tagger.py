"""A baseline and a list of rules, applied natively."""

from collections.abc import Sequence
from typing import NamedTuple

from pychunk import _core, _edge
from pychunk.corpus import Column, Corpus, Ids, numbered
from pychunk.learners.tbl.baseline import KNOWN, Baseline, known_column
from pychunk.learners.tbl.rule import Rule
from pychunk.templates.language import TAG, columns_used


class Trace(NamedTuple):
    """Every change of a tag. The changes of any one token are in the order of the rules."""

    start: Column
    rules: Ids
    tokens: Ids
    old_tags: Ids
    new_tags: Ids


class _Compiled(NamedTuple):
    native: _core.RuleList
    planes: dict[str, dict[str, int]]  # column -> value -> bit plane


class RuleTagger:
    """Without a baseline of its own, it corrects the tags that it is given."""

    def __init__(self, baseline: Baseline | None, rules: Sequence[Rule]) -> None:
        self.baseline = baseline
        self.rules = tuple(rules)
        self._rule_columns = columns_used(rule.template for rule in rules)
        mentioned = {
            value for rule in rules for test, value in rule.conditions() if test.column == TAG and value
        }
        self.tags = mentioned | {rule.new_tag for rule in rules} | (baseline.tags() if baseline else set())
        self._uses_known = KNOWN in self._rule_columns and baseline is not None and "word" in baseline.tables
        self._compiled: dict[tuple[str, ...], _Compiled] = {}  # by tag set, which an earlier stage may add to

    def columns_used(self) -> set[str]:
        columns = {*self._rule_columns, *(self.baseline.tables if self.baseline else ())}
        return columns - {KNOWN} if self._uses_known else columns

    def start(self, corpus: Corpus, given: Column | None) -> Column:
        if self.baseline is not None:
            tags = tuple(sorted(self.tags))
            return Column(self.baseline.guess(corpus, tags), tags)
        assert given is not None
        tags = tuple(sorted(self.tags.union(given.vocabulary)))
        return Column(given.look_up(numbered(tags), 0), tags)

    def tag(self, corpus: Corpus, given: Column | None, threads: int) -> Column:
        start = self.start(corpus, given)
        return Column(self._apply(corpus, start, False, threads)[0], start.vocabulary)

    def trace(self, corpus: Corpus, given: Column | None) -> Trace:
        start = self.start(corpus, given)
        _, rules, tokens, old_tags = self._apply(corpus, start, True, 1)
        new_tags = _edge.look_up([rule.new_tag for rule in self.rules], numbered(start.vocabulary), 0)
        return Trace(start, rules, tokens, old_tags, new_tags[rules])

    def _apply(self, corpus: Corpus, start: Column, traces: bool, threads: int) -> tuple[Ids, Ids, Ids, Ids]:
        if self._uses_known and self.baseline:
            corpus = corpus.with_column(KNOWN, known_column(self.baseline.known(corpus)))
        if start.vocabulary not in self._compiled:
            self._compiled[start.vocabulary] = self._compile(start.vocabulary)
        native, planes = self._compiled[start.vocabulary]
        columns = []
        for name in self._rule_columns:
            ids, vocabulary = corpus.column(name)
            columns.append((ids, _edge.look_up(vocabulary, planes[name], _core.UNUSED_PLANE)))
        return native.apply(corpus.offsets, columns, start.ids, traces, threads)

    def _compile(self, tags: tuple[str, ...]) -> _Compiled:
        planes = {name: dict[str, int]() for name in self._rule_columns}
        planes[TAG] = numbered(tags, _core.FIRST_TAG_PLANE)
        count = _core.FIRST_TAG_PLANE + len(tags)
        rules = []
        for rule in self.rules:
            tests = []
            for test, value in rule.conditions():
                plane = (
                    _core.BOUNDARY_PLANE if value is None else planes[test.column].setdefault(value, count)
                )
                count += plane == count
                tests.append((plane, test.first, test.last))
            rules.append((tests, planes[TAG][rule.new_tag] - _core.FIRST_TAG_PLANE))
        return _Compiled(_core.RuleList(rules, len(tags), count), planes)
