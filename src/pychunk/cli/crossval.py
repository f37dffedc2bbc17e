from typing import Any

import click

from pychunk.analysis.crossval import cross_validate
from pychunk.cli.learner_options import build_model, learner_options
from pychunk.cli.options import (
    files_argument,
    fold_options,
    inputs,
    json_option,
    on_cluster,
    reading,
    reading_options,
)
from pychunk.cli.terminal import progress_shown, show, show_json
from pychunk.display import table
from pychunk.formats.reading import read
from pychunk.scores import MEASURES


@click.command()
@files_argument
@fold_options
@json_option
@learner_options
@reading_options
def command(
    files: tuple[str, ...], folds: int, jobs: int | None, cluster: str | None, as_json: bool, **options: Any
) -> None:
    """Cross-validate a learner by sentence. It takes the options of train."""
    how_to_read = reading(options)
    model, corpus = build_model(options, how_to_read), read(inputs(files), **how_to_read)
    with progress_shown(), on_cluster(cluster):
        result = cross_validate(model, corpus, folds=folds, seed=options["seed"] or 0, jobs=jobs)
    if as_json:
        show_json(result.as_dict())
        return
    rows = [
        [str(n), *(getattr(scores, measure) for measure in MEASURES)]
        for n, scores in enumerate(result.folds, 1)
    ]
    rows += [["mean", *map(result.mean, MEASURES)], ["standard deviation", *map(result.spread, MEASURES)]]
    show(table(["fold", "precision", "recall", "F1", "tag accuracy"], rows))
