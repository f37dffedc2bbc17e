from typing import Any

import click

from pychunk.analysis.tuning import Tuner
from pychunk.cli.shared import options as shared
from pychunk.cli.shared.flags import GroupedCommand
from pychunk.cli.shared.terminal import progress_shown, show, show_json, tell
from pychunk.support import table


@click.command(cls=GroupedCommand)
@shared.files_argument
@click.option(
    "--strategy",
    type=click.Choice(["climb", "grid"]),
    default="climb",
    show_default=True,
    help="Hill climbing, or the paper's four grids.",
)
@shared.scheme_option
@click.option("--seed", type=click.IntRange(0), default=0, help="For dealing folds.")
@shared.fold_options
@shared.json_option
@shared.reading_options
def command(files: tuple[str, ...], strategy: str, scheme: str | None, as_json: bool, **options: Any) -> None:
    """Choose the memory-based learner's contexts, cascade and k by cross-validation."""
    tuner = Tuner(shared.reading(options).corpus(files), options["folds"], options["seed"], options["jobs"])
    scheme = scheme or "iob1"
    with progress_shown(), shared.on_cluster(options["cluster"]):
        trials = list(tuner.climb(scheme) if strategy == "climb" else tuner.grids(scheme))
    rows = [(trial.step, trial.f1, trial.spread, trial.config) for trial in trials]
    if as_json:
        show_json([dict(zip(("step", "f1", "spread", "config"), row, strict=True)) for row in rows])
    else:
        show(table(["step", "F1", "deviation", "configuration"], rows))
        tell(f"Train with: --learner memory --scheme '{scheme}' --config '{trials[-1].config}'")
