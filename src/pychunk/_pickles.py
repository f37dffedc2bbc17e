"""A pickled model is its options and its model file, so that it names no module but this one."""

import os
from typing import Any

from pychunk.learners.registry import model_class
from pychunk.support.files import FileCopy, read_file
from pychunk.templates.language import is_built_in


def files_named(attributes: dict[str, Any]) -> dict[str, bytes]:
    """An untrained model takes them along, because it may be about to be trained on another machine."""
    named = [attributes.get("templates"), attributes.get("word_classes")]
    named += lists.values() if isinstance(lists := attributes.get("phrase_lists"), dict) else []
    paths = [path for path in named if isinstance(path, str | os.PathLike) and not is_built_in(path)]
    return {
        str(path): read_file(path) for path in paths if isinstance(path, FileCopy) or os.path.isfile(path)
    }


def restore_model(
    learner: str,
    attributes: dict[str, Any],
    data: bytes | None,
    running: list[dict[str, Any]],
    files: dict[str, bytes],
) -> Any:
    """Pickles name this function and fill these arguments: keep both."""
    model = model_class(learner)._unpickled(data, running)
    model._given = frozenset(attributes)  # earlier releases left out the one default that matters
    vars(model).update({name: _with_copies(value, files) for name, value in attributes.items()})
    return model


def _with_copies(value: object, files: dict[str, bytes]) -> object:
    if files and isinstance(value, dict):
        return {key: _with_copies(inner, files) for key, inner in value.items()}
    if not isinstance(value, str | os.PathLike) or str(value) not in files:
        return value
    path = FileCopy(value)
    path.data = files[path]
    return path
