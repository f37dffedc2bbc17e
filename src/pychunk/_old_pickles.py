"""Opens the pickles of release 0.1.0, which name its modules and hold a model's private attributes.

They also call the constructors of RuleTagger, Bracketer, Classifier and WeightedTagger, which must therefore
keep their places and their first arguments.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_MOVED = {
    "pychunk.chunks": "pychunk.corpus.chunks",
    "pychunk.columns": "pychunk.corpus.columns",
    "pychunk.errors": "pychunk.support.errors",
    "pychunk.learners.loading": "pychunk.pipeline.loading",
    "pychunk.learners.pipeline": "pychunk.pipeline.model",
    "pychunk.loading": "pychunk.pipeline.loading",
    "pychunk.schemes": "pychunk.corpus.schemes",
    "pychunk.scores": "pychunk.corpus.scores",
    "pychunk.text.pipeline": "pychunk.pipeline.model",
    "pychunk.text.selection": "pychunk.learners.selection",
}
#: Learner -> its predictor's module and class, and the old attributes that fill its fields.
_PREDICTORS = {
    "tbl": ("learners.tbl.predictor", "RulePredictor", "_taggers _stage"),
    "grammar": ("learners.grammar.predictor", "GrammarPredictor", "_bracketer _repairs"),
    "memory": ("learners.memory.predictor", "MemoryPredictor", "_configs _method _memory _cascades"),
    "weighted": ("learners.weighted.predictor", "WeightedPredictor", "_taggers"),
    "pipeline": ("pipeline.predictor", "PipelinePredictor", "_tagger _chunker"),
}


class _MovedModules:
    """Python asks this last, about a module that it has not found."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_MOVED[module.__name__])


def find_moved_modules() -> None:
    sys.meta_path.append(_MovedModules())


def revive(model: Any, state: dict[str, Any]) -> None:
    vars(model).update({name: value for name, value in state.items() if name[0] != "_" or name == "_work"})
    model._given = frozenset(state)
    if task := state.get("_fitted_task"):
        module, name, fields = _PREDICTORS[model.learner]
        kind = getattr(import_module(f"pychunk.{module}"), name)
        learned = (getattr(state[key], "_predictor", state[key]) for key in fields.split())
        preparation = import_module("pychunk.text.preparation").Preparation(bool(state.get("_respells")))
        model._predictor = kind(task, state.get("_options", {}), *learned, preparation=preparation)
