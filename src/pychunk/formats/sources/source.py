"""The one place where bytes become text: files, standard input, compression, encodings and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import cached_property, partial
from itertools import chain
from typing import IO, Any

from pychunk.formats.sources.encodings import Transcoder
from pychunk.formats.sources.workbooks import is_workbook, sheet_as_csv
from pychunk.support import PychunkError, note
from pychunk.support.files import unreadable

STDIN = "-"
MAX_LINE_BYTES = 64 << 20
COMMENTS = "comment line(s) skipped"

_PIECE_BYTES = 1 << 20
_HEAD_BYTES = 1 << 16
_COMPRESSED = re.compile(r"\.(gz|bz2|xz)$")
_BINARY_OPENINGS = (b"PAR1\x15", b"%PDF-1", b"%PDF-2", b"PK\x03\x04", b"{\\rtf")
_LINE = re.compile(r"[^\r\n]*(?:\r?\r?\n|\r)|[^\r\n]+")


class Source:
    """An input, as pieces of UTF-8 that end at line ends. It can be read once."""

    def __init__(
        self,
        path: str,
        encoding: str | None = None,
        stream: IO[bytes] | None = None,
        sheet: str | None = None,
    ) -> None:
        self.name = "<stdin>" if path == STDIN else path
        #: What its reader has skipped, dropped or repaired, for a note at the end.
        self.counts: Counter[str] = Counter()
        #: Set by its reader, so that options that were not obeyed can be told from those that were.
        self.has_derived_chunks = self.has_numbered_tags = False
        self.suffix = os.path.splitext(_COMPRESSED.sub("", path.lower()))[1]
        self._raw = self._raw_pieces(path, stream)
        #: The first bytes, by which a binary format is recognised.
        self.opening = next(self._raw, b"")
        self._taken = [self.opening]
        self.is_workbook = is_workbook(self.opening)
        self.is_binary = self.opening.startswith(_BINARY_OPENINGS) and not self.is_workbook
        if encoding and (self.is_workbook or self.is_binary):
            note(f"--encoding is ignored for {self.name}, which states its own")
        if self.is_workbook:
            self._raw, self._taken, encoding = sheet_as_csv(self.binary, self.name, sheet), [], "utf-8"
        elif sheet is not None:
            raise PychunkError(f"{self.name} is not a workbook, so it has no sheets; leave out --sheet")
        self._transcoder = Transcoder(self.name, encoding)
        self._is_sampling = True
        self._pieces = iter(()) if self.is_binary else self._transcoded()
        self._first = b""
        while len(self._first.lstrip()) < _HEAD_BYTES and len(self._first) < 4 * _PIECE_BYTES:
            if not (piece := next(self._pieces, b"")):
                break
            self._first += piece
        self._is_sampling = False
        start = self._first.rfind(b"\n", 0, len(self._first) - len(self._first.lstrip())) + 1
        head = _tidy(self._first[: self._first.find(b"\n", start + _HEAD_BYTES) + 1 or None])
        #: The first lines, by which the format is recognised.
        self.head = head[: start + 4 * _HEAD_BYTES].decode(errors="ignore").split("\n")

    def is_blank(self) -> bool:
        if self.is_binary or any(line.strip() for line in self.head):
            return False
        if any(piece.strip() for piece in self.pieces()):
            raise self.error(1, "the file begins with megabytes of blank lines; remove them")
        return True

    @cached_property
    def binary(self) -> bytes:
        return b"".join([*self._taken, *self._raw])

    def binary_error(self) -> PychunkError:
        return self._transcoder.binary_error()

    def exact_pieces(self, repairs: bool = True) -> Iterator[bytes]:
        """With line ends as they were. A stray byte is an error, or with ``repairs`` becomes U+FFFD."""
        for piece in chain([self._first], self._pieces):
            if self._transcoder.damage and not repairs:
                raise self._transcoder.damage
            yield piece
        self.count("stray byte(s) replaced by U+FFFD", self._transcoder.replaced)

    def exact_texts(self, repairs: bool = True) -> Iterator[str]:
        """The same, decoded, and without the byte-order mark."""
        for number, piece in enumerate(self.exact_pieces(repairs)):
            yield piece.decode("utf-8" if number else "utf-8-sig")

    def exact_lines(self, repairs: bool = False) -> Iterator[str]:
        """Each with its own end. They are the same lines that `lines` numbers."""
        return chain.from_iterable(map(_lines_in, self.exact_texts(repairs)))

    def pieces(self, repairs: bool = False) -> Iterator[bytes]:
        """With \\n after every line, and no byte-order marks."""
        return map(_tidy, self.exact_pieces(repairs))

    def count(self, what: str, times: int = 1) -> None:
        if times:
            self.counts[what] += times

    def lines(self, repairs: bool = False) -> Iterator[tuple[int, str]]:
        pieces = self.pieces(repairs)
        return enumerate((line for piece in pieces for line in piece.decode().split("\n")[:-1]), 1)

    def error(self, line: int, message: str) -> PychunkError:
        return PychunkError(f"{self.name}:{line}: {message}")

    def _raw_pieces(self, path: str, given: IO[bytes] | None) -> Iterator[bytes]:
        with ExitStack() as stack:
            try:
                stream = given or (
                    sys.stdin.buffer if path == STDIN else stack.enter_context(open(path, "rb"))
                )
                start = stream.read(10)
            except OSError as error:
                raise unreadable(self.name, error) from None
            try:
                yield from iter(
                    partial(stack.enter_context(_decompressed(start, stream)).read, _PIECE_BYTES), b""
                )
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise PychunkError(
                    f"{self.name}: the file is damaged or cut short ({error}); copy it again"
                ) from None

    def _bytes(self) -> Iterator[bytes]:
        """Those of the head are kept, for a reader that turns out to need the file as it is."""
        yield from list(self._taken)
        for piece in self._raw:
            if self._is_sampling:
                self._taken.append(piece)
            yield piece

    def _transcoded(self) -> Iterator[bytes]:
        transcoder = self._transcoder
        pending: list[bytes] = []
        for piece in transcoder.to_utf8(self._bytes()):
            # A final \r may be the first half of \r\n.
            cut = max(piece.rfind(b"\n"), piece.rfind(b"\r", 0, -1)) + 1
            if cut:
                yield b"".join([*pending, memoryview(piece)[:cut]])
                pending.clear()
            pending.append(piece[cut:])
            if sum(map(len, pending)) > MAX_LINE_BYTES:
                raise self.error(
                    transcoder.line, f"a line is longer than {MAX_LINE_BYTES >> 20} MB; break it up"
                )
        if rest := b"".join(pending):
            yield rest


def note_counts(origin: str, counts: Counter[str]) -> None:
    if counts:
        note(f"{origin}: {'; '.join(f'{count:,} {what}' for what, count in counts.items())}")


def _lines_in(text: str) -> Iterable[str]:
    if text == "\x1a" or text.endswith("\n\x1a"):
        text = text[:-1]  # how DOS ends a file
    return _LINE.findall(text) if "\r\r\n" in text else io.StringIO(text, newline="")


def _tidy(piece: bytes) -> bytes:
    if b"\r" in piece:
        piece = piece.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if codecs.BOM_UTF8[0] in piece:
        # Files joined with cat keep their marks, each at the start of a line.
        piece = piece.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    if piece.endswith(b"\n\x1a"):
        piece = piece[:-1]
    return piece if piece.endswith(b"\n") or not piece else piece + b"\n"


class _Rewound(io.RawIOBase):
    """A stream, with the bytes that were read from its start put back."""

    def __init__(self, start: bytes, rest: IO[bytes]) -> None:
        self._start, self._rest = start, rest

    def read(self, size: int = -1) -> bytes:
        start, self._start = self._start[:size], self._start[size:]
        return start + self._rest.read(size - len(start))


def _decompressed(start: bytes, rest: IO[bytes]) -> Any:
    stream: Any = _Rewound(start, rest)
    if start.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=stream, mode="rb")
    if start.startswith(b"BZh") and start[4:] in (b"1AY&SY", b"\x17rE8P\x90"):
        return bz2.BZ2File(stream)
    return lzma.LZMAFile(stream) if start.startswith(b"\xfd7zXZ") else stream
