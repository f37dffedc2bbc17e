"""scikit-learn's conventions, followed without depending on it."""

import copy
from dataclasses import fields
from typing import Any, ClassVar, Self

from pychunk.learners.predictor import Predictor, RunOptions
from pychunk.support import PychunkError

#: These change how a trained model runs, and not what it has learned.
RUN_OPTIONS = ("threads", "confidence")


class Unset(int):
    """A default that can be told from the same number given on purpose."""


class Estimator:
    """A dataclass of keyword-only options, which the constructor stores unchanged."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    _predictor: Predictor | None = None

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
                stage = stage.__sklearn_clone__()
            setattr(self, name, stage.set_params(**{inner: params[key]}) if inner else params[key])
        return self

    def _trained(self) -> Predictor:
        if self._predictor is None:
            raise PychunkError("the model has not been trained; call fit first, or use pychunk.load")
        return self._predictor

    def _run_options(self) -> RunOptions:
        return RunOptions(getattr(self, "threads", None), bool(getattr(self, "confidence", False)))

    def __sklearn_clone__(self) -> Self:
        """A trained stage is an option like any other, and stays trained."""
        options = self.get_params(deep=False)
        for name, stage in options.items():
            if isinstance(stage, Estimator):
                options[name] = stage.__sklearn_clone__() if stage._predictor is None else copy.copy(stage)
        return type(self)(**options)

    def __sklearn_is_fitted__(self) -> bool:
        return self._predictor is not None

    def __sklearn_tags__(self) -> Any:
        from sklearn import utils

        return utils.Tags(estimator_type=None, target_tags=utils.TargetTags(required=False))
