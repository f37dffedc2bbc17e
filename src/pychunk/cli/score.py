from typing import Any

import click

from pychunk.analysis.conlleval import as_latex, as_text, score_file
from pychunk.cli.shared.flags import note_ignored
from pychunk.cli.shared.options import encoding_option, inputs, json_option, scheme_option
from pychunk.cli.shared.terminal import show, show_json


@click.command()
@click.argument("file", required=False)
@click.option("-l", "latex", is_flag=True, help="Print a LaTeX table.")
@click.option("-r", "raw", is_flag=True, help="Tags have no B- or I- prefix; each token is a chunk.")
@click.option("-d", "delimiter", metavar="DELIMITER", help="A regular expression.  [default: spaces or tabs]")
@click.option(
    "-o", "outside", metavar="TAG", default="O", help="With -r, the tag that is outside every chunk."
)
@click.option(
    "--strict", is_flag=True, help="Count no chunk whose tags are ill-formed in the gold tags' scheme."
)
@scheme_option
@encoding_option
@json_option
def command(file: str | None, latex: bool, as_json: bool, **options: Any) -> None:
    """Score the last column against the one before it, with the flags and the output of conlleval."""
    if options["raw"]:
        note_ignored("-r reads no chunk tags", "strict", "scheme")
    else:
        note_ignored("it needs -r", "outside")
    if not options["strict"] and not options["raw"] and "open" not in (options["scheme"] or "open"):
        note_ignored("only --strict holds tags to a scheme", "scheme")
    if as_json:
        note_ignored("--json is another form of the output", "latex")
    scores = score_file(inputs([file] if file else [])[0], **options)
    if as_json:
        show_json(scores.as_dict())
    else:
        show(as_latex(scores) if latex else as_text(scores))
