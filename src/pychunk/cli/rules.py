from collections.abc import Sequence
from typing import Any

import click

from pychunk.cli.shared.options import json_option
from pychunk.cli.shared.terminal import show, show_json
from pychunk.learners.estimator import predictor_of
from pychunk.pipeline.loading import load
from pychunk.support import PychunkError, table


@click.command()
@click.argument("path", metavar="MODEL")
@click.option("--english", is_flag=True, help="Give a plain-English reading of each rule.")
@json_option
def command(path: str, english: bool, as_json: bool) -> None:
    """List the rules of a tbl or grammar model, in order."""
    stage = predictor_of(load(path)).stages()[-1]
    if not stage.has_rules:
        raise PychunkError(
            f"{path}: a {stage.learner} model has no rules; see pychunk explain for its reasons"
        )
    if as_json:
        show_json([rule.as_dict() | ({"english": rule.english()} if english else {}) for rule in stage.rules])
    else:
        show(rule_table(stage.rules, english))


def rule_table(rules: Sequence[Any], english: bool) -> str:
    counts = ("seen", "benefit") if rules and hasattr(rules[0], "benefit") else ("score", "fixed", "broken")
    rows: list[Sequence[object]] = []
    for number, rule in enumerate(rules, 1):
        rows.append([number, *(getattr(rule, name) for name in counts), str(rule)])
        if english:
            rows.append([None, *[None] * len(counts), rule.english()])
    return table(["", *counts, "rule"], rows)
