from typing import Any

import click

from pychunk.analysis.crossval import cross_validate
from pychunk.cli.shared import options as shared
from pychunk.cli.shared.learner_options import LearnerCommand, build_model, learner_options
from pychunk.cli.shared.terminal import progress_shown, show, show_json
from pychunk.corpus.scores import MEASURES
from pychunk.support import table


@click.command(cls=LearnerCommand)
@shared.files_argument
@shared.fold_options
@shared.json_option
@learner_options
@shared.reading_options
def command(
    files: tuple[str, ...], folds: int, jobs: int | None, cluster: str | None, as_json: bool, **options: Any
) -> None:
    """Cross-validate a learner by sentence. It takes the options of train."""
    how_to_read = shared.reading(options)
    model = build_model(options, how_to_read)
    corpus = how_to_read.for_model(model).corpus(files)
    with progress_shown(), shared.on_cluster(cluster):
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
