"""Bridges to optional packages. Nothing else in pychunk needs them."""

from collections.abc import Iterator
from contextlib import contextmanager


class MissingExtra(ImportError):
    pass


@contextmanager
def importing_extra(extra: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise MissingExtra(
            f"this needs {extra}, which is not installed; "
            f"in a clone of pychunk, run: pip install '.[{extra}]'"
        ) from error
