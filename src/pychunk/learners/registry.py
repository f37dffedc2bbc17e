"""The class behind each name that a model file or a pickle may give as its learner."""

from pkgutil import resolve_name
from typing import Any

#: They are imported on first use, so that one does not wait for the others.
CLASSES = {
    "tbl": "pychunk.learners.tbl.chunker:TBLChunker",
    "grammar": "pychunk.learners.grammar.chunker:GrammarChunker",
    "memory": "pychunk.learners.memory.chunker:MemoryChunker",
    "weighted": "pychunk.learners.weighted.chunker:WeightedChunker",
    "pipeline": "pychunk.pipeline.model:Pipeline",
}


def model_class(learner: str) -> Any:
    return resolve_name(CLASSES[learner])
