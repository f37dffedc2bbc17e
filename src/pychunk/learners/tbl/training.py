"""Drives the native trainer, and spells out the rules that it finds."""

from collections.abc import Sequence
from operator import getitem
from typing import NamedTuple

from pychunk import _core
from pychunk.corpus import Column, Corpus, Ids
from pychunk.learners.tbl.rule import Rule
from pychunk.support import report
from pychunk.templates.language import TAG, Template, columns_used, static_part, tag_part

SEARCHES = ("naive", "early-stop", "indexed", "disabling", "net-disabling", "incremental")
LEARNING_RULES = "learning rules"
WORK = ("candidates_scored", "positions_visited", "rules_disabled", "rules_reenabled")


class SearchOptions(NamedTuple):
    search: str
    min_score: int
    min_accuracy: float
    disable_fraction: float
    disable_threshold: float


class Trainer:
    def __init__(
        self,
        corpus: Corpus,
        templates: Sequence[Template],
        start: Ids,
        gold: Column,
        options: SearchOptions,
        threads: int,
        may_test_boundary: bool = True,
    ) -> None:
        """``start`` holds the baseline's tags, numbered like ``gold``."""
        names = columns_used(templates)
        columns = {name: corpus.column(name) for name in names}
        static_numbers = {
            part: number for number, part in enumerate(dict.fromkeys(map(static_part, templates)))
        }
        tag_numbers = {part: number for number, part in enumerate(dict.fromkeys(map(tag_part, templates)))}
        self._templates = templates
        self._vocabularies = {name: column.vocabulary for name, column in columns.items()} | {
            TAG: gold.vocabulary
        }
        self._learned: list[tuple[int, list[int], list[int], int, int, int]] = []
        self._native = _core.Trainer(
            corpus.offsets,
            [column.sized() for column in columns.values()],
            start,
            *gold.sized(),
            [[(names.index(test.column), *test[1:]) for test in part] for part in static_numbers],
            [[(0, *test[1:]) for test in part] for part in tag_numbers],
            [
                (static_numbers[static_part(template)], tag_numbers[tag_part(template)])
                for template in templates
            ],
            options.search,
            options.min_score,
            options.min_accuracy,
            options.disable_fraction,
            options.disable_threshold,
            may_test_boundary,
            threads,
        )

    def learn(self, max_rules: int | None) -> None:
        """Reports its progress after each rule, and now and then during a long pass."""

        def show_progress() -> None:
            report(LEARNING_RULES, len(self._learned), max_rules)

        while len(self._learned) != max_rules and (learned := self._native.learn_rule(show_progress)):
            self._learned.append(learned)
            show_progress()

    def rules(self) -> list[Rule]:
        """Those learned so far, even if learning was interrupted."""
        # The boundary is -1, and so is spelled by a None at the end.
        spellings = {name: (*vocabulary, None) for name, vocabulary in self._vocabularies.items()}
        per_test = [[spellings[test.column] for test in template] for template in self._templates]
        return [
            Rule(
                self._templates[number],
                tuple(map(getitem, per_test[number], tag_values + static_values)),
                self._vocabularies[TAG][new_tag],
                fixed,
                broken,
            )
            for number, static_values, tag_values, new_tag, fixed, broken in self._learned
        ]

    def template_numbers(self) -> list[int]:
        """The place of each rule's template among those that were given."""
        return [learned[0] for learned in self._learned]

    def tags(self) -> Column:
        return Column(self._native.tags(), self._vocabularies[TAG])

    def work(self) -> dict[str, int]:
        return dict(zip(WORK, self._native.work(), strict=True))
