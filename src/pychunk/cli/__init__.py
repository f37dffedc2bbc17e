"""The pychunk command.

Each subcommand is one thin module, imported only when it is run. Their table is COMMANDS.

Layer 9.
"""

import gc
import os
import signal
import sys
import warnings
from importlib import import_module
from typing import Any

import click

from pychunk import __version__
from pychunk.support.display import printable
from pychunk.support.errors import PychunkError, PychunkNote, failure_listener
from pychunk.support.files import is_closed_pipe

INTERRUPTED, TERMINATED = 130, 143
_GC_THRESHOLD = 200_000  # at the default, a sixth of a short run is spent looking for cycles among imports

COMMANDS = {
    "demo": "Train on the bundled sample, and show what was learned.",
    "train": "Learn a model from annotated text.",
    "chunk": "Find the chunks in raw or tagged text.",
    "terms": "Show what texts are about.",
    "eval": "Score a model, and see where it goes wrong.",
    "rules": "List a model's rules.",
    "about": "Show a model's labels, sources and terms.",
    "explain": "Show why a model chunks a sentence as it does.",
    "score": "Score gold and predicted tags, as conlleval does.",
    "convert": "Rewrite a corpus in another format or scheme.",
    "crossval": "Cross-validate a learner.",
    "curve": "Score a learner at several sizes of training text.",
    "tune": "Choose the memory-based learner's context by cross-validation.",
    "templates": "Print a built-in set of templates, as a file to edit.",
    "searches": "Compare the searches for transformations on a corpus.",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"pychunk.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(COMMANDS.items())

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("always", PychunkNote)
            warnings.showwarning = _Notes()
            failures: list[PychunkError] = []

            def show_failure(error: PychunkError) -> None:
                failures.append(error)
                click.echo(f"Error: {printable(str(error))}", err=True)

            listening = failure_listener.set(show_failure)
            ctx.call_on_close(lambda: failure_listener.reset(listening))
            try:
                super().invoke(ctx)
                if failures:
                    raise PychunkError(f"{len(failures)} file(s) could not be read, and the others were done")
            except (ValueError, ImportError) as error:
                # The kernels refuse what is past their limits with a plain ValueError.
                raise click.ClickException(printable(str(error))) from None
            except MemoryError:
                raise click.ClickException("out of memory; use a smaller corpus or fewer templates") from None
            except OSError as error:
                if is_closed_pipe(error):
                    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                    ctx.exit(0)
                raise click.ClickException(printable(f"{error}; check the disk and the path")) from None
            except KeyboardInterrupt:
                click.echo("Interrupted.", err=True)
                ctx.exit(INTERRUPTED)


class _Notes:
    """Shows each note once, however many batches raise it."""

    def __init__(self) -> None:
        self._shown: set[str] = set()

    def __call__(self, message: object, *_: object, **__: object) -> None:
        if str(message) not in self._shown:
            self._shown.add(str(message))
            click.echo(f"Note: {printable(str(message))}", err=True)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="pychunk")
def cli() -> None:
    """Learn to find phrases in text, with models that a person can read."""


def main() -> None:
    # Nothing here multiplies large matrices, and starting threads for that is a good part of a short run.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_GC_THRESHOLD)
    # As an exception, it lets a half-written output be removed.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(TERMINATED))
    try:
        cli(prog_name="pychunk")
    except SystemExit as stop:
        gc.freeze()  # nothing is gained by collecting on the way out
        if stop.code in (INTERRUPTED, TERMINATED):
            os._exit(int(stop.code))  # without waiting for folds that other threads are still training
        raise
