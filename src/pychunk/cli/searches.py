from typing import Any

import click

from pychunk.analysis.searches import compare_searches
from pychunk.cli.shared.learner_options import build_model, rule_options
from pychunk.cli.shared.options import (
    files_argument,
    json_option,
    reading,
    reading_options,
)
from pychunk.cli.shared.terminal import show, show_json, tell
from pychunk.learners.tbl.chunker import TBLChunker
from pychunk.support import table

_HEADER = [
    "search",
    "seconds",
    "rules",
    "F1",
    "candidates",
    "positions",
    "disabled",
    "re-enabled",
    "rule list",
]


@click.command()
@files_argument
@click.option("--test", metavar="FILE", help="The text to score on.  [default: the last tenth, held out]")
@click.option(
    "--seconds",
    type=click.FloatRange(0, min_open=True),
    default=30,
    show_default=True,
    help="The time limit for each search.",
)
@json_option
@rule_options
@reading_options
def command(files: tuple[str, ...], test: str | None, seconds: float, as_json: bool, **options: Any) -> None:
    """Run the searches for transformations on a corpus, and compare their time, work and results."""
    how_to_read = reading(options)
    model = build_model(options, how_to_read)
    how_to_read = how_to_read.for_model(model)
    train = how_to_read.corpus(files)
    assert isinstance(model, TBLChunker)
    cut = len(train) - len(train) // 10
    train, unseen = (train, how_to_read.another(test)) if test else (train[:cut], train[cut:])
    runs = []
    for run in compare_searches(model, train, unseen, seconds):
        tell(f"{run.search}: {run.rules} rules in {run.seconds:.2f} s")
        runs.append(run)
    if as_json:
        show_json([run._asdict() for run in runs])
        return
    rows = []
    for run in runs:
        verdict = f"leaves the exact list at rule {run.first_difference}" if run.first_difference else "exact"
        verdict += "" if run.finished else ", out of time"
        rows.append([run.search, f"{run.seconds:7.2f}", run.rules, run.f1, *run.work.values(), verdict])
    show(table(_HEADER, rows))
