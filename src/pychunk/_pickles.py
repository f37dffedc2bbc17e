"""A pickled model is its options and its model file, so that it names no module but this one."""

import copy
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

from pychunk.learners.loading import model_class, parse_model
from pychunk.learners.model import Model, is_trained, model_bytes, predictor_of
from pychunk.learners.predictor import Predictor

# Dask pickles a model several times for each graph, and compressing its file is what takes the time.
_FILES: WeakKeyDictionary[Predictor, bytes] = WeakKeyDictionary()


def reduce_model(model: Model) -> tuple[Any, ...]:
    attributes = {name: value for name, value in vars(model).items() if name != "_predictor"}
    if not is_trained(model):
        return restore_model, (model.learner, attributes, None, [])
    predictor = predictor_of(model)
    # A stage that is also an option is in the file already.
    attributes = {name: value for name, value in attributes.items() if not _is_stage(value, vars(predictor))}
    running = [
        {name: getattr(stage.model, name) for name in ("threads", "confidence") if hasattr(stage.model, name)}
        for stage in predictor.stages()
    ]
    return restore_model, (model.learner, attributes, _file_of(predictor), running)


def restore_model(
    learner: str, attributes: dict[str, Any], data: bytes | None, running: list[dict[str, Any]]
) -> Model:
    """Pickles name this function and fill these arguments: keep both."""
    model = object.__new__(model_class(learner)) if data is None else copy.copy(_opened(data))
    vars(model).update(attributes)
    for stage, options in zip(predictor_of(model).stages() if data else [], running, strict=True):
        stage.model.set_params(**options)
    return model


def _file_of(predictor: Predictor) -> bytes:
    if predictor not in _FILES:
        _FILES[predictor] = model_bytes(predictor.model)
    return _FILES[predictor]


@lru_cache(maxsize=1)  # a cluster sends the same model with every task
def _opened(data: bytes) -> Model:
    return parse_model(data, "the pickle")


def _is_stage(value: object, parts: dict[str, Any]) -> bool:
    return isinstance(value, Model) and any(value is part for part in parts.values())
