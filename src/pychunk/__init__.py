"""A fast text chunker with models that a person can read.

The names in ``__all__`` are the public interface, described in docs/api.md. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pychunk._old_pickles import find_moved_modules

if TYPE_CHECKING:
    from pychunk._edge import Chunk as Chunk
    from pychunk.analysis.choosing import choose_model as choose_model
    from pychunk.analysis.crossval import cross_validate as cross_validate
    from pychunk.analysis.curves import learning_curve as learning_curve
    from pychunk.analysis.evaluation import evaluate as evaluate
    from pychunk.analysis.explanation import explain as explain
    from pychunk.analysis.searches import compare_searches as compare_searches
    from pychunk.analysis.significance import compare as compare
    from pychunk.corpus import Corpus as Corpus
    from pychunk.formats.output.writing import write as write
    from pychunk.formats.reading import read as read
    from pychunk.learners.grammar.chunker import GrammarChunker as GrammarChunker
    from pychunk.learners.memory.chunker import MemoryChunker as MemoryChunker
    from pychunk.learners.tbl.chunker import TBLChunker as TBLChunker
    from pychunk.learners.weighted.chunker import WeightedChunker as WeightedChunker
    from pychunk.pipeline.loading import load as load
    from pychunk.pipeline.model import Pipeline as Pipeline
    from pychunk.support.errors import PychunkError as PychunkError, PychunkNote as PychunkNote

__version__ = "0.3.0"

# Each name is imported on first use, so that `pychunk --help` does not wait for NumPy.
_MODULE_OF = {
    "Chunk": "_edge",
    "Corpus": "corpus",
    "GrammarChunker": "learners.grammar.chunker",
    "MemoryChunker": "learners.memory.chunker",
    "Pipeline": "pipeline.model",
    "PychunkError": "support.errors",
    "PychunkNote": "support.errors",
    "TBLChunker": "learners.tbl.chunker",
    "WeightedChunker": "learners.weighted.chunker",
    "choose_model": "analysis.choosing",
    "compare": "analysis.significance",
    "compare_searches": "analysis.searches",
    "cross_validate": "analysis.crossval",
    "evaluate": "analysis.evaluation",
    "explain": "analysis.explanation",
    "learning_curve": "analysis.curves",
    "load": "pipeline.loading",
    "read": "formats.reading",
    "write": "formats.output.writing",
}

__all__ = list(_MODULE_OF)

find_moved_modules()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'pychunk' has no attribute {name!r}")
        return getattr(import_module(f"pychunk.{_MODULE_OF[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
