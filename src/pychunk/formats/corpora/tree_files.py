"""Files of trees, read side by side and without the fixed cost of each."""

import io
import os
import re
import stat
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

from pychunk.corpus import Corpus
from pychunk.formats.corpora import trees
from pychunk.formats.sources.source import COMMENTS, Source
from pychunk.support import PychunkError

_OPENING_BYTES, _PART_BYTES, _MAX_FILE_BYTES = 1 << 16, 1 << 21, 1 << 28
_OPENS_TREE = re.compile(rb"\s*\(\s*(?:[A-Z]+\s*)?\(")
_ESCAPED_BRACKET = b" \\()"  # a file that has one is read differently from there on
#: Between trees this is a comment, and inside one an error, so that no tree can run on into the next file.
_BETWEEN_FILES = b"\n# the next file\n"

Reader = Callable[[Source], Iterator[Corpus]]


class Parsed(NamedTuple):
    corpora: list[Corpus]
    counts: Counter[str]


def parsed_side_by_side(
    files: Sequence[str], read: Reader, threads: int
) -> Iterator[tuple[Sequence[str], Parsed | None]]:
    """The files in order and in runs. A run has None unless it is plainly trees, with nothing wrong."""
    pending: deque[tuple[Sequence[str], list[Future[Parsed | None]]]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for run, text in _runs(files):
            pending.append((run, [pool.submit(_parsed, run[0], part, read) for part in _parts(text)]))
            if len(pending) > 4 * (threads - 1):
                yield _collected(*pending.popleft())
        while pending:
            yield _collected(*pending.popleft())


def _parsed(name: str, text: bytes, read: Reader) -> Parsed | None:
    try:
        source = Source(name, "utf-8", io.BytesIO(text))
        return Parsed(list(read(source)), source.counts) if trees.is_unmistakable(source.head) else None
    except PychunkError:
        return None


def _collected(
    run: Sequence[str], parsing: list[Future[Parsed | None]]
) -> tuple[Sequence[str], Parsed | None]:
    parts = [part for future in parsing if (part := future.result())]
    if not parsing or len(parts) < len(parsing):
        return run, None
    counts = sum((part.counts for part in parts), Counter[str]()) - Counter({COMMENTS: len(run) - 1})
    return run, Parsed([corpus for part in parts for corpus in part.corpora], counts)


def _runs(files: Sequence[str]) -> Iterator[tuple[Sequence[str], bytes]]:
    texts: list[bytes] = []
    size = 0
    for at, file in enumerate(files):
        text = _trees_in(file)
        if texts and (not text or size + len(text) > _PART_BYTES):
            yield files[at - len(texts) : at], _BETWEEN_FILES.join(texts)
            texts, size = [], 0
        if text:
            texts.append(text)
            size += len(text)
        else:
            yield [file], b""
    if texts:
        yield files[-len(texts) :], _BETWEEN_FILES.join(texts)


def _parts(text: bytes) -> Iterator[bytes]:
    """Cut where a tree seems to open. If one does not, the part before it never closes, and so fails."""
    start = 0
    while start < len(text):
        end = text.find(b"\n(", start + _PART_BYTES, len(text) - _OPENING_BYTES) + 1 or len(text)
        yield text[start:end]
        start = end


def _trees_in(path: str) -> bytes:
    """Empty unless the file opens like a treebank. A pipe can be read only once, and so is left alone."""
    try:
        about = os.stat(path)
        if not stat.S_ISREG(about.st_mode) or about.st_size > _MAX_FILE_BYTES:
            return b""
        with open(path, "rb", buffering=0) as stream:
            text = stream.read(min(about.st_size, _OPENING_BYTES))
            if not _OPENS_TREE.match(text):
                return b""
            if len(text) < about.st_size:
                text += stream.readall()
    except OSError:
        return b""
    return b"" if b"\\" in text and _ESCAPED_BRACKET in text else text
