"""Reading small files whole, and writing files so that none is ever left half-written."""

import errno
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from pychunk.support.errors import PychunkError

FilePath = str | os.PathLike[str]

_NAME_LIMIT = 40  # so that a temporary name is never too long where the real one is not


def unreadable(path: FilePath, error: OSError) -> PychunkError:
    return PychunkError(f"{path}: cannot read it ({error.strerror}); check the path and its permissions")


def is_closed_pipe(error: OSError) -> bool:
    """Windows reports one as an invalid argument, as it does a bad path, but then names no file."""
    is_invalid = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (is_invalid and sys.platform.startswith("win"))


class FileCopy(str):
    """A path with the file's content, so that a model on another machine need not find the file."""

    data: bytes


def read_file(path: FilePath, limit: int = -1) -> bytes:
    if isinstance(path, FileCopy):
        return path.data
    try:
        with open(path, "rb") as stream:
            return stream.read(limit)
    except OSError as error:
        raise unreadable(path, error) from None


def document_encoding(data: bytes) -> str:
    return "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"


def decode_document(data: bytes, origin: str) -> list[str]:
    """The lines of a file that people edit, as any common editor saves it."""
    try:
        return data.decode(document_encoding(data)).replace("\r\n", "\n").replace("\r", "\n").split("\n")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise PychunkError(f"{origin}:{line}: this is not UTF-8 text; save the file as UTF-8") from None


def check_not_input(output: FilePath | None, inputs: Iterable[FilePath | None]) -> None:
    if output is None or not os.path.isfile(output):
        return
    if any(path and os.path.exists(path) and os.path.samefile(path, output) for path in inputs):
        raise PychunkError(
            f"{output}: this is also an input, and would be lost; give the output another name"
        )


def check_writable(path: FilePath) -> None:
    """Fails now, so that long work is not lost later."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path):
        raise PychunkError(f"{path}: this is a folder; give the name of a file to write")
    if not os.path.isdir(folder):
        raise PychunkError(f"{path}: its folder does not exist; create the folder or choose another path")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise PychunkError(f"{path}: the file is read-only; choose another path")
    if not _is_device(path):
        with _write_errors(path):
            temporary = _temporary_sibling(path)
            open(temporary, "xb").close()
            os.unlink(temporary)


@contextmanager
def atomic_output(path: FilePath) -> Iterator[BinaryIO]:
    """A stream whose bytes replace the file only if the block ends normally."""
    check_writable(path)
    if _is_device(path):
        with _write_errors(path), open(path, "wb") as stream:
            yield stream
        return
    temporary = _temporary_sibling(path)
    try:
        with _write_errors(path):
            with open(temporary, "xb") as stream:
                if os.path.exists(path):
                    os.chmod(temporary, os.stat(path).st_mode)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            os.replace(temporary, os.path.realpath(path))
    finally:
        with suppress(OSError):
            os.unlink(temporary)


def is_temporary_of(entry: str, name: str) -> bool:
    return entry.rsplit(".", 2)[0] == f".{name[:_NAME_LIMIT]}" and entry.endswith(".tmp")


def _is_device(path: FilePath) -> bool:
    """Such as /dev/stdout or a named pipe, which must be written and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


def _temporary_sibling(path: FilePath) -> str:
    folder, name = os.path.split(os.path.realpath(path))
    return os.path.join(folder, f".{name[:_NAME_LIMIT]}.{os.urandom(4).hex()}.tmp")


@contextmanager
def _write_errors(path: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if is_closed_pipe(error):
            raise
        raise PychunkError(
            f"{path}: cannot write it ({error.strerror}); free some space or choose another path"
        ) from None
