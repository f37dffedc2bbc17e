from typing import Any

import click

from pychunk.analysis.tuning import Tuner
from pychunk.cli.options import (
    files_argument,
    fold_options,
    json_option,
    on_cluster,
    read_corpus,
    reading_options,
    scheme_option,
)
from pychunk.cli.terminal import progress_shown, show, show_json, tell
from pychunk.display import table


@click.command()
@files_argument
@click.option(
    "--strategy",
    type=click.Choice(["climb", "grid"]),
    default="climb",
    show_default=True,
    help="Hill climbing, or the paper's four grids.",
)
@scheme_option
@click.option("--seed", type=click.IntRange(0), default=0, help="For dealing folds.")
@fold_options
@json_option
@reading_options
def command(
    files: tuple[str, ...],
    strategy: str,
    scheme: str | None,
    seed: int,
    folds: int,
    jobs: int | None,
    cluster: str | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Choose the memory-based learner's contexts, cascade and k by cross-validation."""
    tuner, scheme = Tuner(read_corpus(files, reading), folds, seed, jobs), scheme or "iob1"
    with progress_shown(), on_cluster(cluster):
        trials = list(tuner.climb(scheme) if strategy == "climb" else tuner.grids(scheme))
    rows = [(trial.step, trial.f1, trial.spread, trial.config) for trial in trials]
    if as_json:
        show_json([dict(zip(("step", "f1", "spread", "config"), row, strict=True)) for row in rows])
    else:
        show(table(["step", "F1", "deviation", "configuration"], rows))
        tell(f"Train with: --learner memory --scheme '{scheme}' --config '{trials[-1].config}'")
