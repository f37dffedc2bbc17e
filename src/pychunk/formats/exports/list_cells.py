"""Spreadsheet cells that hold a list: as JSON, Python or NumPy print one, or as tags with spaces between."""

import ast
import json
import re
import warnings
from collections.abc import Sequence
from typing import Any

from pychunk.formats.corpora.headings import role_of_heading
from pychunk.formats.corpora.roles import are_whole_numbers, holds_tags

_ITEM = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|-?[0-9]{1,9}"""
_FLAT_LIST = re.compile(rf"\[\s*+(?:(?:{_ITEM})[\s,]*+)*+\]")
_SEPARATORS = re.compile(r"[\s,]+")


def python_literal(text: str) -> Any:
    """None if it is not one. Nothing is run."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None


def is_tag_list(cell: str) -> bool:
    """Whether the cell annotates a whole sentence."""
    if _bracketed_list(cell) is not None and not re.fullmatch(r"\[[0-9]*\]", cell):
        return True
    tags = _SEPARATORS.split(cell)
    if len(tags) < 2 or not all(tags):
        return False
    is_marked = "O" in tags or any(tag[:2].upper() in ("B-", "I-") for tag in tags)
    return (are_whole_numbers(tags) and len(tags) > 2 and " " in cell) or (is_marked and holds_tags(tags))


def record_of_cells(header: Sequence[str], row: Sequence[str]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for heading, cell in zip(header, row, strict=True):
        role = role_of_heading(heading)
        listed = _bracketed_list(cell.strip())
        if listed is not None:
            record[heading] = listed
        elif role == "pos":
            record[heading] = cell.split()
        elif role in ("tag", "chunk") or (
            role is None and (cell == "O" or cell[:2] == "B-" or is_tag_list(cell))
        ):
            record[heading] = list(filter(None, _SEPARATORS.split(cell)))
        else:
            record[heading] = cell
    return record


def _bracketed_list(cell: str) -> list[Any] | None:
    if cell[:1] != "[" or cell[-1] != "]":
        return None
    try:
        found = json.loads(cell)
    except (ValueError, RecursionError):
        # NumPy leaves out the commas, and Python would join the strings.
        is_flat = _FLAT_LIST.fullmatch(cell)
        found = python_literal(f"[{','.join(re.findall(_ITEM, cell))}]" if is_flat else cell)
    return found if isinstance(found, list) else None
