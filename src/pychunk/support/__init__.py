"""What every other package leans on.

Errors and notes, atomic files, progress, and text that is safe to show. Nothing here knows about chunks.

Layer 1.
"""

from pychunk.support.display import excerpt, table
from pychunk.support.errors import PychunkError, check_range, located, note
from pychunk.support.files import FilePath
from pychunk.support.progress import report

__all__ = ["FilePath", "PychunkError", "check_range", "excerpt", "located", "note", "report", "table"]
