"""A treebank that is shipped as thousands of small files, read without the fixed cost of each."""

import io
import os
import re
from collections.abc import Iterator, Sequence

from pychunk.formats.sources.source import Source

_MAX_FILE_BYTES, _MAX_RUN_BYTES = 1 << 18, 1 << 23
_OPENS_TREE = re.compile(rb"\s*\(\s*(?:[A-Z]+\s*)?\(")


def runs_of_trees(files: Sequence[str]) -> Iterator[tuple[Sequence[str], Source | None]]:
    """The files in runs. A run of several that are plainly whole trees comes with one source for them all."""
    texts: list[bytes] = []
    first = size = 0
    for end, file in enumerate([*files, ""]):
        text = _plain_trees(file)
        if texts and (text is None or size > _MAX_RUN_BYTES):
            name = f"{files[first]} and {len(texts) - 1} more"
            yield (
                files[first:end],
                Source(name, "utf-8", io.BytesIO(b"\n".join(texts))) if texts[1:] else None,
            )
            texts, size = [], 0
        if text is not None:
            first, size = first if texts else end, size + len(text)
            texts.append(text)
        elif end < len(files):
            yield [file], None


def _plain_trees(path: str) -> bytes | None:
    """The text of a small file that reads the same whatever comes before and after it."""
    try:
        if not os.path.isfile(path):
            return None
        with open(path, "rb", buffering=0) as stream:
            text = stream.read(_MAX_FILE_BYTES)
    except OSError:
        return None
    is_whole = len(text) < _MAX_FILE_BYTES and text.count(b"(") == text.count(b")")
    has_escapes = b"\\" in text and (b"\\(" in text or b"\\)" in text)
    return text if _OPENS_TREE.match(text) and is_whole and not has_escapes else None
