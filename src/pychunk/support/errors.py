"""How the package speaks up: one kind of error, and one kind of note."""

import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")


class PychunkError(ValueError):
    """Bad input. The message names the place, what was found there, and what to do.

    Examples:
        >>> try:
        ...     pychunk.TBLChunker(min_score=0).fit(train)
        ... except pychunk.PychunkError as error:
        ...     print(error)
        min_score must be a whole number of at least 1, not 0
    """


class PychunkNote(UserWarning):
    """Something that the user should know, though the work goes on. It is a warning.

    Examples:
        >>> import warnings
        >>> warnings.simplefilter("ignore", pychunk.PychunkNote)
    """


class NoText(PychunkError):
    """A file is sound, but holds nothing to chunk. Beside other files it is skipped, with a note."""


class MissingExtra(ImportError):
    """An optional package is not installed."""


#: Set by a caller that would rather hear of a bad file and go on with the others.
failure_listener: ContextVar[Callable[[PychunkError], None] | None] = ContextVar("failures", default=None)
_kept_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def report_failure(error: PychunkError, is_alone: bool = False) -> None:
    """One file among several has failed. That stops the work, unless someone listens for it."""
    if isinstance(error, NoText) and not is_alone:
        return note(f"{error} (the file is skipped)")
    listener = failure_listener.get()
    if listener is None or is_alone:
        raise error
    return listener(error)


@contextmanager
def going_on(is_alone: bool = False) -> Iterator[None]:
    """For the work on one file: reports its failure."""
    try:
        yield
    except PychunkError as error:
        report_failure(error, is_alone)


@contextmanager
def importing_extra(extra: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise MissingExtra(
            f"this needs {extra}, which is not installed; in a clone of pychunk, "
            f"run: pip install '.[{extra}]'"
        ) from error


def note(message: str) -> None:
    if (kept := _kept_notes.get()) is None:
        warnings.warn(message, PychunkNote, stacklevel=2)
    else:
        kept.append(message)


def keeping_notes(function: Callable[..., T], *arguments: object) -> tuple[T, list[str]]:
    """For work in another process, where a warning would be lost. `with_notes_shown` unpacks the result."""
    notes: list[str] = []
    keeping = _kept_notes.set(notes)
    try:
        return function(*arguments), notes
    finally:
        _kept_notes.reset(keeping)


def with_notes_shown(outcome: tuple[T, list[str]]) -> T:
    for message in outcome[1]:
        note(message)
    return outcome[0]


@contextmanager
def located(place: str) -> Iterator[None]:
    """Puts the place before the message of any error raised inside."""
    try:
        yield
    except PychunkError as error:
        raise PychunkError(f"{place}: {error}") from None


def check_choice(option: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise PychunkError(f"unknown {option} {value!r}; choose from {', '.join(choices)}")


def check_range(option: str, value: object, low: float, high: float = 2**31 - 1) -> None:
    """The value must be whole if ``low`` is."""
    whole = isinstance(low, int)
    is_number = hasattr(value, "__index__" if whole else "__float__")
    if not (is_number and low <= value <= high):  # type: ignore[operator]
        bounds = f"of at least {low}" if high == 2**31 - 1 else f"from {low} to {high}"
        raise PychunkError(f"{option} must be a {'whole ' if whole else ''}number {bounds}, not {value!r}")
