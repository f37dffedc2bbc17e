"""Opening a saved model of any kind."""

import os
import threading
from contextlib import suppress
from typing import Any

from pychunk.learners.model import Model, restore
from pychunk.storage.bundled import BUNDLED
from pychunk.storage.model_file import ModelFile, read_bytes
from pychunk.support import FilePath


def load(path: FilePath) -> Any:
    """Opens a saved model, and returns it ready for use. Nothing in the file is unpickled or run.

    Args:
        path: A file that `save` or `pychunk train` wrote, or `"en"` for the bundled English model.
            `"en-open"` is another name for that.

    Examples:
        >>> pychunk.load("en").chunk("Mia fed the goat.", labels=["NP"])
        [Chunk(0, 1, 'NP', 'Mia'), Chunk(2, 4, 'NP', 'the goat')]
    """
    origin = BUNDLED[path] if isinstance(path, str) and path in BUNDLED else os.fspath(path)
    return parse_model(read_bytes(origin), origin)


def parse_model(data: bytes, origin: str) -> Model:
    return restore(ModelFile(data, origin))


def restore_both(first: ModelFile, second: ModelFile) -> tuple[Model, Model]:
    """At the same time, since unpacking and building tables, which are most of the work, release the GIL."""
    restored: list[Model] = []

    def restore_first() -> None:
        with suppress(Exception):  # the calling thread then meets the same failure, and raises it
            restored.append(restore(first))

    helper = threading.Thread(target=restore_first)
    with suppress(RuntimeError):  # the system has no thread to give
        helper.start()
    other = restore(second)
    if helper.is_alive():
        helper.join()
    return restored[0] if restored else restore(first), other
