"""Results to standard output; progress and notes to standard error."""

import json
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import Any

import click

from pychunk.support import progress
from pychunk.support.display import printable
from pychunk.support.files import atomic_output

_QUIET_SECONDS = 0.5


def show(text: str = "") -> None:
    emit([f"{printable(text)}\n".encode(errors="backslashreplace")], None, is_safe=True)


def show_json(data: object, output: str | None = None) -> None:
    emit([f"{printable(json.dumps(data, indent=2))}\n".encode()], output, is_safe=True)


def tell(text: str) -> None:
    click.echo(printable(text), err=True)


def wants_colour(output: str | None = None) -> bool:
    return (
        output in (None, "-")
        and sys.stdout.isatty()
        and not os.environ.get("NO_COLOR")
        and os.environ.get("TERM") != "dumb"
    )


def emit(batches: Iterable[bytes], output: str | None, is_safe: bool = False) -> None:
    """Unless the bytes are already safe, a terminal gets their control characters spelled out."""
    if output is not None and output != "-":
        with atomic_output(output) as stream:
            stream.writelines(batches)
        return
    needs_care = sys.stdout.isatty() and not is_safe
    for batch in batches:
        rest = memoryview(printable(batch.decode()).encode() if needs_care else batch)
        while rest:  # unbuffered, a write may take only a part, and the next one says why
            rest = rest[sys.stdout.buffer.write(rest) or 0 :]
        sys.stdout.buffer.flush()


def progress_shown() -> AbstractContextManager[None]:
    return _progress_bar() if sys.stderr.isatty() else nullcontext()


@contextmanager
def _progress_bar() -> Iterator[None]:
    """Short work finishes before the bar appears."""
    start = time.monotonic()
    bar: Any = None

    def update(activity: str, done: int, total: int | None) -> None:
        nonlocal bar
        if bar is None and time.monotonic() - start > _QUIET_SECONDS:
            from rich import progress as rich
            from rich.console import Console

            columns = [
                rich.TextColumn("{task.description}"),
                rich.BarColumn(),
                rich.MofNCompleteColumn(),
                rich.TimeElapsedColumn(),
            ]
            bar = stack.enter_context(
                rich.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
            )
            bar.add_task(activity, total=total)
        if bar is not None:
            bar.update(bar.task_ids[0], description=activity, completed=done, total=total)

    with ExitStack() as stack, progress.listening(update):
        yield
