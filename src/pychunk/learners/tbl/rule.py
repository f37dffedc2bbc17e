"""A transformation, as data, as a line of a model file, and in plain English."""

import re
from typing import Any, NamedTuple

from pychunk.support import PychunkError, excerpt
from pychunk.support.spelling import spell, unspell
from pychunk.templates.language import TAG, Template, Test, parse_test

_COUNTS = re.compile(r"fixed ([0-9]{1,12}), broken ([0-9]{1,12})")
_NOUNS = {TAG: "tag", "pos": "POS tag", "lower": "lower-cased word", "coarse": "coarse POS tag"}


class Rule(NamedTuple):
    """``fixed`` and ``broken`` count tags in the training corpus; a rule written by hand has neither."""

    template: Template
    values: tuple[str | None, ...]  # None is the sentence boundary
    new_tag: str
    fixed: int | None = None
    broken: int | None = None

    @property
    def score(self) -> int | None:
        return None if self.fixed is None or self.broken is None else self.fixed - self.broken

    def conditions(self) -> list[tuple[Test, str | None]]:
        return list(zip(self.template, self.values, strict=True))

    def __str__(self) -> str:
        return " ".join(
            [*(f"{test}={spell(value)}" for test, value in self.conditions()), "->", spell(self.new_tag)]
        )

    def line(self) -> str:
        if self.score is None:
            return str(self)
        return f"{self!s:<64}  # score {self.score}: fixed {self.fixed}, broken {self.broken}"

    def as_dict(self) -> dict[str, Any]:
        return {"rule": str(self), "score": self.score, "fixed": self.fixed, "broken": self.broken}

    def english(self) -> str:
        clauses = {test: _clause(test, value) for test, value in self.conditions()}
        action = "Set the tag to"
        for test, value in self.conditions():
            if test == Test(TAG, 0, 0):
                action = f"Change {spell(value)} to"
                clauses.pop(test, None)
        # What lies beyond one boundary is the boundary too, so only the nearest says anything.
        edges = [test.first for test, value in self.conditions() if value is None and test.first == test.last]
        said = [
            clause
            for test, clause in clauses.items()
            if not (
                test.first == test.last
                and test.first in edges
                and any(0 < at / (test.first or 1) < 1 for at in edges)
            )
        ]
        condition = f" if {' and '.join(dict.fromkeys(said))}" if said else ""
        return f"{action} {spell(self.new_tag)}{condition}."


def parse_rule(fields: list[str], comment: str = "") -> Rule:
    new_tag = unspell(fields[-1]) if fields[-2:-1] == ["->"] else None
    conditions = [field.partition("=") for field in fields[:-2]]
    if new_tag is None or not all(value for _, _, value in conditions):
        raise PychunkError(
            f"{excerpt(' '.join(fields))} is not a rule; write one such as: tag[0]=I pos[0]=IN -> O"
        )
    counts = _COUNTS.search(comment)
    template = tuple(parse_test(test) for test, _, _ in conditions)
    values = tuple(unspell(value) for _, _, value in conditions)
    return Rule(template, values, new_tag, *(map(int, counts.groups()) if counts else ()))


def _clause(test: Test, value: str | None) -> str:
    noun = _NOUNS.get(test.column, test.column)
    side = "left" if test.first < 0 else "right"
    if test.first == test.last:
        distance = abs(test.first)
        if value is None:
            edge = "starts" if test.first < 0 else "ends"
            return f"the sentence {edge} " + ("here" if distance == 1 else f"within {distance} words")
        subject = {0: f"the {noun}", -1: f"the previous {noun}", 1: f"the next {noun}"}.get(
            test.first, f"the {noun} {distance} to the {side}"
        )
    elif test.last == -1 or test.first == 1:
        subject = (
            f"one of the {'previous' if test.last == -1 else 'next'} {test.last - test.first + 1} {noun}s"
        )
    else:
        subject = f"one of the {noun}s at offsets {test.first} to {test.last}"
    if value is None:
        return f"{subject} is beyond the sentence"
    return f"{subject} is {spell(value)}" if value[-1:].isalnum() else f"{subject} is {value!r}"
