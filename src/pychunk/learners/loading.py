"""Opening a saved model of any kind."""

import os
from importlib import import_module
from typing import Any, cast

from pychunk.learners.model import Model
from pychunk.storage.model_file import ModelFile, read_bytes
from pychunk.support import FilePath, PychunkError

DATA_FOLDER = os.path.join(os.path.dirname(os.path.dirname(__file__)), "data")
ENGLISH_MODEL = os.path.join(DATA_FOLDER, "en.model")

#: Each learner's module and class. They are imported on first use, so that one does not wait for the others.
CLASSES = {
    "tbl": "tbl.chunker:TBLChunker",
    "grammar": "grammar.chunker:GrammarChunker",
    "memory": "memory.chunker:MemoryChunker",
    "weighted": "weighted.chunker:WeightedChunker",
    "pipeline": "pipeline:Pipeline",
}


def model_class(learner: str) -> type[Model]:
    module, name = CLASSES[learner].split(":")
    return cast(type[Model], getattr(import_module(f"pychunk.learners.{module}"), name))


def load(path: FilePath) -> Any:
    """Opens a saved model, and returns it ready for use. Nothing in the file is unpickled or run.

    Args:
        path: A file that `save` or `pychunk train` wrote, or `"en"` for the bundled English model.

    Examples:
        >>> pychunk.load("en").chunk("Mia fed the goat.", labels=["NP"])
        [Chunk(0, 1, 'NP', 'Mia'), Chunk(2, 4, 'NP', 'the goat')]
    """
    origin = ENGLISH_MODEL if path == "en" else os.fspath(path)
    return parse_model(read_bytes(origin), origin)


def parse_model(data: bytes, origin: str) -> Model:
    return restore(ModelFile(data, origin))


def restore(file: ModelFile) -> Model:
    if file.learner not in CLASSES:
        raise PychunkError(f"{file.origin}:1: unknown learner {file.learner!r}; upgrade to a newer pychunk")
    return model_class(file.learner)._restore(file)
