import re
from typing import Any

import click

from pychunk.analysis.curves import learning_curve
from pychunk.cli.shared.experiments import Results, check_form, experiment_options, training_and_test
from pychunk.cli.shared.learner_options import LearnerCommand, build_model, learner_options
from pychunk.cli.shared.options import check_output, files_argument, reading, reading_options
from pychunk.cli.shared.terminal import progress_shown, show_json
from pychunk.formats.output.plots import Axis, line_plot

_MEASURES = {"precision": "precision", "recall": "recall", "f1": "F1"}
_BAR = 30


def _sizes(_: click.Context, __: click.Parameter, given: str | None) -> list[int | None] | None:
    if given is None:
        return None
    sizes: list[int | None] = []
    for size in given.lower().split(","):
        if not (match := re.fullmatch(r"all|([1-9][0-9]*)([km]?)", size.strip())):
            raise click.BadParameter("give numbers of tokens, or all, as in 50000,100K,all")
        sizes.append(int(match[1]) * {"": 1, "k": 10**3, "m": 10**6}[match[2]] if match[1] else None)
    return sizes


@click.command(cls=LearnerCommand)
@files_argument
@click.option(
    "--sizes",
    metavar="TOKENS",
    callback=_sizes,
    help="Such as 50000,100K,all.  [default: five sizes, each twice the one before]",
)
@experiment_options
@learner_options
@reading_options
def command(
    files: tuple[str, ...],
    sizes: list[int | None] | None,
    test: str | None,
    test_sections: str | None,
    to: str,
    output: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Score a learner at several sizes of training text. It takes the options of train."""
    check_form(to, as_json)
    check_output(output, files, test)
    how_to_read = reading(options)
    model = build_model(options, how_to_read)
    train, unseen = training_and_test(how_to_read.for_model(model), files, test, test_sections)
    with progress_shown():
        curve = learning_curve(model, train, unseen, sizes=sizes)
    if as_json:
        show_json(curve, output)
        return
    rows = [dict(zip(curve, row, strict=True)) for row in zip(*curve.values(), strict=True)]
    shown = [["tokens", *_MEASURES.values(), "seconds"]] + [
        [f"{row['tokens']:,}", *(f"{100 * row[name]:.2f}" for name in _MEASURES), f"{row['seconds']:.2f}"]
        for row in rows
    ]
    if to == "table":
        bars = ["errors", *("█" * round(_BAR * (1 - f1) / (1 - min(curve["f1"]) or 1)) for f1 in curve["f1"])]
        shown = [[*row, bar] for row, bar in zip(shown, bars, strict=True)]
    lines = {
        title: sorted((row["tokens"], 100 * row[name]) for row in rows) for name, title in _MEASURES.items()
    }
    plot = line_plot(lines, Axis("training tokens", is_logarithmic=True), Axis("percent"))
    Results(f"The learning curve on {train.origin}", shown, rows, plot).write(to, output)
