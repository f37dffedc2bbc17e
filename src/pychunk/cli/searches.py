from itertools import accumulate
from typing import Any

import click

from pychunk.analysis.searches import compare_searches
from pychunk.cli.shared.experiments import Results, check_form, experiment_options, training_and_test
from pychunk.cli.shared.flags import GroupedCommand, note_ignored
from pychunk.cli.shared.learner_options import build_model, rule_options
from pychunk.cli.shared.options import check_output, files_argument, reading, reading_options
from pychunk.cli.shared.terminal import progress_shown, show_json
from pychunk.formats.output.plots import Axis, line_plot
from pychunk.learners.tbl.chunker import TBLChunker

_WORK = ["candidates", "positions", "disabled", "re-enabled"]
_HEADER = ["search", "seconds", "spread", "rules", "at equal work", "peak MB", "F1", *_WORK, "rule list"]


@click.command(cls=GroupedCommand)
@files_argument
@click.option(
    "--only", metavar="NAMES", help="The searches to run, such as indexed,incremental.  [default: all]"
)
@click.option(
    "--repeat", type=click.IntRange(1), default=1, metavar="N", help="Give the median of this many runs."
)
@click.option(
    "--seconds",
    type=click.FloatRange(0, min_open=True),
    default=30,
    show_default=True,
    help="The time limit for each run.",
)
@experiment_options
@rule_options
@reading_options
def command(
    files: tuple[str, ...],
    only: str | None,
    repeat: int,
    seconds: float,
    test: str | None,
    test_sections: str | None,
    to: str,
    output: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Run the searches for transformations on a corpus, and compare their time, work and results.

    "At equal work" is a search's time for the rules that it learned, over the time that incremental takes
    for as many.
    """
    check_form(to, as_json)
    check_output(output, files, test)
    how_to_read = reading(options)
    model = build_model(options, how_to_read)
    assert isinstance(model, TBLChunker)
    train, unseen = training_and_test(how_to_read.for_model(model), files, test, test_sections)
    names = [name.strip() for name in only.split(",")] if only else None
    if names and not any("disabling" in name for name in names):
        note_ignored("none of these searches disables rules", "disable_fraction", "disable_threshold")
    with progress_shown():
        rows = compare_searches(model, train, unseen, searches=names, repeat=repeat, seconds=seconds)
    if as_json:
        show_json(rows, output)
    else:
        results_of(rows, f"The searches on {train.origin}").write(to, output)


def results_of(rows: list[dict[str, Any]], title: str) -> Results:
    lines = {row["search"]: list(enumerate(accumulate(row["pass_seconds"]), 1)) for row in rows}
    plot = line_plot(lines, Axis("rules learned", is_logarithmic=True), Axis("seconds", is_logarithmic=True))
    return Results(title, [_HEADER, *map(_shown, rows)], list(map(_flat, rows)), plot)


def _shown(row: dict[str, Any]) -> list[str]:
    difference, ratio, peak = row["first_difference"], row["equal_work_ratio"], row["peak_bytes"]
    verdict = f"differs at rule {difference}" if difference else "exact"
    return [
        row["search"],
        f"{row['seconds']:.2f}",
        f"{row['spread']:.2f}",
        f"{row['rules']:,}",
        f"{ratio:,.1f}×" if ratio else "-",
        f"{peak / 2**20:,.0f}" if peak else "-",
        f"{100 * row['f1']:.2f}",
        *(f"{count:,}" for count in row["work"].values()),
        verdict if row["finished"] else f"{verdict}, out of time",
    ]


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    plain = {name: value for name, value in row.items() if name not in ("work", "pass_seconds")}
    return {**plain, **row["work"], "pass_seconds": " ".join(f"{time:.6f}" for time in row["pass_seconds"])}
