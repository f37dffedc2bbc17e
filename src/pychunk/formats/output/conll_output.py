"""Writing CoNLL columns."""

import re
from collections.abc import Mapping

from pychunk import _core
from pychunk.corpus import Column, Ids
from pychunk.support import PychunkError

DECLARATION = "# columns = "
_ODD = (" ", "\t", "\n", "\r", "\0", "\ufeff", "-DOCSTART-")
_UNWRITABLE = re.compile(r"[\t\n\r\0]|^[ \ufeff]| $|^$|^-DOCSTART-$")


def write(columns: Mapping[str, Column], offsets: Ids, declares: bool) -> bytes:
    """Fields are separated by spaces, or by tabs if any value holds a space."""
    separator = " "
    for column in columns.values():
        # One search over all the values settles the usual case. The slash keeps neighbours from spelling
        # anything odd together.
        joined = "/".join(column.vocabulary)
        if all(column.vocabulary) and not any(odd in joined for odd in _ODD):
            continue
        separator = "\t"
        for value in column.vocabulary:
            if _UNWRITABLE.search(value) or (len(columns) == 1 and " " in value):
                raise PychunkError(f"CoNLL columns cannot hold the value {value!r}; write --to jsonl instead")
    header = f"{DECLARATION}{' '.join(columns)}\n".encode() if declares else b""
    terminators = [separator] * (len(columns) - 1) + ["\n"]
    return header + _core.write_columns(
        offsets, [(*c, end) for c, end in zip(columns.values(), terminators, strict=True)]
    )
