"""Rules that a user gives, as the lines of a model file."""

from collections.abc import Iterable, Iterator
from typing import Any

from pychunk.storage.text_file import Line
from pychunk.support import PychunkError, located
from pychunk.support.spelling import split_fields


def rule_lines(rules: Iterable[Any]) -> Iterator[Line]:
    for number, rule in enumerate(rules.splitlines() if isinstance(rules, str) else rules, 1):
        with located(f"rule {number}"):
            if not (isinstance(rule, str) or hasattr(rule, "line")):
                raise PychunkError(f"expected a rule or a line of text, found a {type(rule).__name__}")
            text = rule.strip() if isinstance(rule, str) else rule.line()
            line = Line(f"rule {number}", *split_fields(text))
        if line.fields:
            yield line
