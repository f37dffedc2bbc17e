import click

from pychunk.analysis.explanation import explain
from pychunk.cli.shared.options import model_option
from pychunk.cli.shared.terminal import emit, wants_colour
from pychunk.pipeline.loading import load


@click.command()
@click.argument("words", metavar="SENTENCE", nargs=-1, required=True)
@model_option
def command(words: tuple[str, ...], model: str) -> None:
    """Show why a model chunks a sentence as it does. Give raw text, or word/POS pairs."""
    text = explain(load(model), " ".join(words)).as_text(wants_colour())
    emit([f"{text}\n".encode(errors="backslashreplace")], None, is_safe=True)
