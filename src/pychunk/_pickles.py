"""A pickled model is its options and its model file, so that it names no module but this one."""

import copy
import os
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

from pychunk.learners.model import Model, is_trained, model_bytes, predictor_of
from pychunk.learners.predictor import Predictor
from pychunk.pipeline.loading import model_class, parse_model
from pychunk.support.files import FileCopy, read_file
from pychunk.templates.language import is_built_in
from pychunk.text.word_lists import PhraseList, WordClasses

# Dask pickles a model several times for each graph, and compressing its file is what takes the time.
_FILES: WeakKeyDictionary[Predictor, bytes] = WeakKeyDictionary()


def reduce_model(model: Model) -> tuple[Any, ...]:
    attributes = dict(vars(model))
    if not is_trained(model):
        # It may be about to be trained on another machine.
        named = [attributes.get("templates"), attributes.get("word_classes")]
        named += lists.values() if isinstance(lists := attributes.get("phrase_lists"), dict) else []
        paths = [path for path in named if isinstance(path, str | os.PathLike) and not is_built_in(path)]
        files = {
            str(path): read_file(path) for path in paths if isinstance(path, FileCopy) or os.path.isfile(path)
        }
        return restore_model, (model.learner, attributes, None, [], files)
    predictor = predictor_of(model)
    # A stage that is also an option is in the file already.
    attributes = {name: value for name, value in attributes.items() if not _is_stage(value, vars(predictor))}
    # So are the word lists of a model that was loaded.
    attributes = {
        name: value for name, value in attributes.items() if not isinstance(value, WordClasses | PhraseList)
    }
    running = [
        {name: getattr(stage.model, name) for name in ("threads", "confidence") if hasattr(stage.model, name)}
        for stage in predictor.stages()
    ]
    return restore_model, (model.learner, attributes, _file_of(predictor), running, {})


def restore_model(
    learner: str,
    attributes: dict[str, Any],
    data: bytes | None,
    running: list[dict[str, Any]],
    files: dict[str, bytes],
) -> Model:
    """Pickles name this function and fill these arguments: keep both."""
    model = object.__new__(model_class(learner)) if data is None else copy.copy(_opened(data))
    vars(model).update({name: _with_copies(value, files) for name, value in attributes.items()})
    for stage, options in zip(predictor_of(model).stages() if data else [], running, strict=True):
        stage.model.set_params(**options)
    return model


def _with_copies(value: object, files: dict[str, bytes]) -> object:
    if files and isinstance(value, dict):
        return {key: _with_copies(inner, files) for key, inner in value.items()}
    if not isinstance(value, str | os.PathLike) or str(value) not in files:
        return value
    path = FileCopy(value)
    path.data = files[path]
    return path


def _file_of(predictor: Predictor) -> bytes:
    if predictor not in _FILES:
        _FILES[predictor] = model_bytes(predictor.model)
    return _FILES[predictor]


@lru_cache(maxsize=1)  # a cluster sends the same model with every task
def _opened(data: bytes) -> Model:
    return parse_model(data, "the pickle")


def _is_stage(value: object, parts: dict[str, Any]) -> bool:
    return isinstance(value, Model) and any(value is part for part in parts.values())
