import click

from pychunk.cli.shared.terminal import show
from pychunk.learners.estimator import predictor_of
from pychunk.learners.task import CHUNK
from pychunk.pipeline.loading import load
from pychunk.support import table


@click.command()
@click.argument("path", metavar="MODEL")
def command(path: str) -> None:
    """Show what a model finds, and the sources, credits and terms that it carries."""
    predictor = predictor_of(load(path))
    stages, task = predictor.stages(), predictor.task
    rows = [
        ("learner", " then ".join(stage.learner for stage in stages)),
        ("finds", ", ".join(sorted(predictor.labels())) if task.target == CHUNK else task.target),
    ]
    sources = dict.fromkeys(line for stage in stages for line in stage.sources)
    show("\n\n".join([table(None, rows), *(sources or ["The model states no sources."])]))
