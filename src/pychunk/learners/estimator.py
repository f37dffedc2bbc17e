"""scikit-learn's conventions, followed without depending on it."""

import copy
from dataclasses import fields
from typing import Any, ClassVar, Self, TypeVar

from pychunk.learners.predictor import Predictor, RunOptions
from pychunk.support import PychunkError

#: These change how a trained model runs, and not what it has learned.
RUN_OPTIONS = ("threads", "confidence")


E = TypeVar("E", bound="Estimator")


class Estimator:
    """A dataclass of keyword-only options, which the constructor stores unchanged."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    _predictor: Predictor | None = None
    _given: frozenset[str]  # the options that were chosen, since a corpus may call for other defaults

    def __new__(cls, **options: Any) -> Self:
        model = super().__new__(cls)
        model._given = frozenset(options)
        return model

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Returns the model's options as a dictionary.

        Args:
            deep: Whether to add the options of a model that is itself an option, under names such as
                `baseline__step`. The default is True.

        Examples:
            >>> pychunk.TBLChunker(min_score=3).get_params()["min_score"]
            3
        """
        params = {field.name: getattr(self, field.name) for field in fields(self)}
        for name, stage in list(params.items()):
            if deep and isinstance(stage, Estimator):
                params |= {f"{name}__{key}": value for key, value in stage.get_params().items()}
        return params

    def set_params(self, **params: Any) -> Self:
        """Changes options, and returns the model.

        `threads` and `confidence` apply at once, and other options at the next `fit`. If an option of a
        trained inner model changes, that `fit` trains the inner model again.

        Args:
            params: New values, under the names that `get_params` gives.

        Examples:
            >>> pychunk.TBLChunker().set_params(max_rules=10).max_rules
            10
        """
        for key in sorted(params):
            if key not in self.get_params():
                raise PychunkError(f"unknown option {key!r}; choose from {', '.join(self.get_params())}")
            name, _, inner = key.partition("__")
            stage = getattr(self, name)
            if inner and stage._predictor is not None and not inner.endswith(RUN_OPTIONS):
                stage = untrained(stage)
            setattr(self, name, stage.set_params(**{inner: params[key]}) if inner else params[key])
            self._given |= {name}
        return self

    def _is_default(self, name: str) -> bool:
        return name not in self._given and getattr(self, name) == getattr(type(self), name)

    def _run_options(self) -> RunOptions:
        return RunOptions(getattr(self, "threads", None), bool(getattr(self, "confidence", False)))

    def __sklearn_clone__(self) -> Self:
        return untrained(self)

    def __sklearn_is_fitted__(self) -> bool:
        return is_trained(self)

    def __sklearn_tags__(self) -> Any:
        from sklearn import utils

        return utils.Tags(estimator_type=None, target_tags=utils.TargetTags(required=False))


def is_trained(model: Estimator) -> bool:
    return model._predictor is not None


def predictor_of(model: Estimator) -> Predictor:
    if model._predictor is None:
        raise PychunkError("the model has not been trained; call fit first, or use pychunk.load")
    return model._predictor


def as_model(predictor: Predictor, options: E) -> E:
    """A model with those options that has learned this."""
    model = copy.copy(options)
    model._predictor = predictor
    return model


def untrained(model: E) -> E:
    """A trained stage is an option like any other, and stays trained."""
    options = model.get_params(deep=False)
    for name, stage in options.items():
        if isinstance(stage, Estimator):
            options[name] = copy.copy(stage) if is_trained(stage) else untrained(stage)
    clone = type(model)(**options)
    clone._given = model._given
    return clone


def run_options(model: Estimator) -> RunOptions:
    return model._run_options()
