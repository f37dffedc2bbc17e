from typing import Any

import click

from pychunk.cli.shared.flags import GroupedCommand, note_ignored
from pychunk.cli.shared.options import (
    files_argument,
    output_option,
    reading,
    reading_options,
    scheme_option,
)
from pychunk.cli.shared.terminal import emit
from pychunk.formats.output.writing import WRITABLE, render_corpus
from pychunk.support.files import check_writable


@click.command(cls=GroupedCommand)
@files_argument
@click.option("--to", type=click.Choice(WRITABLE), default="conll", show_default=True)
@output_option
@scheme_option
@reading_options
def command(files: tuple[str, ...], to: str, output: str | None, scheme: str | None, **options: Any) -> None:
    """Rewrite a corpus in another format or scheme, or derive chunks from trees."""
    if to != "conll":
        note_ignored("only --to conll writes tags", "scheme")
    if output not in (None, "-"):
        check_writable(str(output))
    emit([render_corpus(reading(options).corpus(files), to, scheme)], output)
