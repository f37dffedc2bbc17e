"""Zips that are the same bytes everywhere, and that are read without trust."""

import io
import zipfile
import zlib
from collections.abc import Collection, Mapping

from pychunk.storage.text_file import cut_short

ZIP_MAGIC = b"PK\x03\x04"

_MAX_MEMBER_BYTES = 1 << 30
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError, RuntimeError, OSError)


def dump_zip(members: Mapping[str, bytes], compressed: Collection[str]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            # A fixed date and system, so that the same model is the same bytes everywhere.
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED if name in compressed else zipfile.ZIP_STORED)
    return buffer.getvalue()


class Zip:
    def __init__(self, data: bytes, origin: str) -> None:
        self._origin = origin
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE:
            raise cut_short(origin, "the zip cannot be read") from None

    def __contains__(self, name: str) -> bool:
        return name in self._archive.namelist()

    def read(self, name: str) -> bytes:
        try:
            entry = self._archive.getinfo(name)
            is_plain = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if not is_plain or entry.file_size > _MAX_MEMBER_BYTES:
                raise zipfile.BadZipFile
            return self._archive.read(entry)
        except KeyError:
            raise cut_short(
                self._origin, f"it is a zip without {name}, so perhaps not a pychunk model"
            ) from None
        except _DAMAGE:
            raise cut_short(self._origin, "the zip cannot be read") from None
