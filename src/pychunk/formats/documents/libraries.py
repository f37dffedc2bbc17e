"""What the adapters of documents share."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from pychunk.formats.catalogue import Sign
from pychunk.formats.sources.source import Source
from pychunk.support.errors import PychunkError, importing_extra


def proven_if(evidence: object, is_possible: object = False) -> Sign:
    return Sign.PROVEN if evidence else Sign.POSSIBLE if is_possible else Sign.RULED_OUT


@contextmanager
def using_library(source: Source, library: str, kind: str) -> Iterator[None]:
    """A library may raise anything at a damaged file, and logs what we say in our own notes."""
    logging.getLogger(library).addHandler(logging.NullHandler())
    with importing_extra("documents"):
        try:
            yield
        except (ImportError, MemoryError, PychunkError):
            raise
        except Exception as error:
            raise PychunkError(
                f"{source.name}: this cannot be read as {kind} ({error}); save it again, or export its text"
            ) from None
