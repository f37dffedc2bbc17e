"""Options that several commands share."""

import os
import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any, NamedTuple, TypeVar

import click

from pychunk.cli.shared.flags import Flag, is_given
from pychunk.cli.shared.terminal import tell
from pychunk.corpus import Corpus
from pychunk.derive.kinds import KINDS, POSSESSIVES, options_of
from pychunk.formats.catalogue import NAMES
from pychunk.formats.reading import read_files, read_options
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.paths import list_files, parts_of_table
from pychunk.formats.sources.source import STDIN
from pychunk.learners.model import Model
from pychunk.support.files import check_not_input, check_writable

Command = TypeVar("Command", bound=Callable[..., Any])
Options = dict[str, Any]

READING = ("format", "encoding", "columns", "chunks", "possessive", "tag_names", "sheet")


def together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


files_argument = click.argument("files", metavar="[FILE]...", nargs=-1)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, with fractions for percentages."
)
scheme_option = click.option(
    "--scheme",
    metavar="S",
    help="iob1, iob2, ioe1, ioe2, iobes, bilou, io, open-close, open-io, io-close or partition.",
)
model_option = click.option(
    "-m", "--model", metavar="MODEL", default="en", help="A model file.  [default: the bundled English model]"
)
labels_option = click.option(
    "--labels",
    metavar="NAMES",
    callback=lambda _, __, names: names and [name.strip() for name in names.split(",")],
    help="Keep only these labels, such as NP,VP.",
)
output_option = click.option("-o", "--output", metavar="OUT", help="Write here, not to standard output.")
text_column_option = click.option(
    "--text-column",
    "text_columns",
    metavar="NAME",
    multiple=True,
    help="Take the texts from this column of a table or of records. Repeat it to join several.",
)
threads_option = click.option(
    "--threads", type=click.IntRange(1), metavar="N", help="[default: one per core]"
)
encoding_option = click.option("--encoding", help="The input's encoding, if it is not recognised.")
cluster_option = click.option(
    "--cluster", metavar="ADDRESS", help="Run on a Dask scheduler, or on a 'local' cluster."
)
_reading_flag = partial(click.option, cls=Flag, group="Reading the input")
_file_options = together(
    _reading_flag(
        "--from",
        "format",
        type=click.Choice(NAMES),
        metavar="FORMAT",
        help=f"The input's format, if it is not recognised: {', '.join(NAMES)}.",
    ),
    _reading_flag("--encoding", metavar="NAME", help="The input's encoding, if it is not recognised."),
    _reading_flag("--sheet", metavar="NAME", help="The sheet of a workbook.  [default: the first]"),
    _reading_flag("--columns", metavar="NAMES", help="What each column holds, such as word,pos,chunk,_."),
    _reading_flag(
        "--sections", metavar="RANGE", help="Only these sections of a Penn Treebank, such as 2-21."
    ),
)


def _gold_options(hidden: bool) -> Any:
    flag = partial(_reading_flag, hidden=hidden)
    return together(
        flag("--tag-names", metavar="NAMES", help="The names of numbered tags, such as O,B-PER,I-PER."),
        flag(
            "--chunks",
            type=click.Choice(KINDS),
            metavar="KIND",
            help=f"The gold chunks to derive from trees or other chunks: {', '.join(KINDS)}.",
        ),
        flag(
            "--possessive",
            type=click.Choice(POSSESSIVES),
            default="next",
            help="Whether a derived 's opens the next chunk or stays with its owner.",
        ),
    )


reading_options = together(_file_options, _gold_options(hidden=False))
#: For a command that has no use for gold chunks, and only accepts their flags.
text_reading_options = together(_file_options, _gold_options(hidden=True))
fold_options = together(
    click.option("--folds", type=click.IntRange(2), default=5, show_default=True, help="How many folds."),
    click.option("--jobs", type=click.IntRange(1), help="Folds to run at once.  [default: one per core]"),
    cluster_option,
)


def inputs(files: Sequence[str]) -> list[str]:
    if not files and sys.stdin.isatty():
        tell("Reading standard input; end it with Ctrl-D.")
    return list(files) or [STDIN]


def text_inputs(files: Sequence[str], sections: str | None, keeps_tables_whole: bool = True) -> list[str]:
    """Files, and perhaps folders that hold the parts of one table."""
    return [
        path
        for given in inputs(files)
        for path in ([given] if keeps_tables_whole and parts_of_table(given) else list_files(given, sections))
    ]


def check_output(output: str | None, files: Sequence[str], *others: str | None) -> None:
    """Refuses, before any work, an output that cannot be written or that would replace an input."""
    if output is None or output == "-":
        return
    check_writable(output)
    if os.path.exists(output):
        with warnings.catch_warnings(action="ignore"):  # the files are listed again, with their notes
            check_not_input(output, [*list_files(files), *others])


class Reading(NamedTuple):
    """How a command was told to read its files."""

    options: ReadOptions
    sections: str | None

    def corpus(self, files: Sequence[str]) -> Corpus:
        return read_files(list_files(inputs(files), self.sections), self.options)

    def another(self, path: str) -> Corpus:
        """A file that an option names is read like the others, but is no section of theirs."""
        return self._replace(sections=None).corpus([path])

    def for_model(self, model: Model) -> "Reading":
        """With a name for the column of guesses that the model corrects, if it does."""
        baselines = (value for name, value in model.get_params().items() if name.endswith("baseline"))
        guesses = (name for name in baselines if isinstance(name, str) and name not in ("pos", "word"))
        return self._replace(options=self.options._replace(guess=next(guesses, None)))

    def without_gold(self) -> "Reading":
        return self._replace(options=self.options._replace(chunks=None, possessive="next"))

    def as_trained(self, derivation: tuple[str, ...]) -> "Reading":
        """With a model's way of deriving chunks, where the command line does not say otherwise."""
        kind, possessive = options_of(derivation)
        if is_given("possessive"):
            possessive = self.options.possessive
        options = self.options._replace(
            chunks=self.options.chunks or kind,
            possessive=possessive,
            is_derivation_optional=bool(derivation) and not self.options.chunks,
        )
        return self._replace(options=options)


def reading(options: Options) -> Reading:
    """Takes the reading options out of a command's options."""
    sections = options.pop("sections")
    given = read_options(**{name: options.pop(name) for name in READING})
    return Reading(given._replace(threads=options.get("threads")), sections)


def on_cluster(address: str | None) -> AbstractContextManager[Any]:
    if address is None:
        return nullcontext()
    from pychunk.integrations.dask import connected

    return connected(address)
