"""Zips that are the same bytes everywhere, and that are read without trust."""

import io
import zipfile
import zlib
from collections.abc import Mapping

from pychunk.storage.text_file import cut_short

ZIP_MAGIC = b"PK\x03\x04"

_MAX_MEMBER_BYTES = 1 << 30


def dump_zip(members: Mapping[str, bytes], compress: bool = False) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            # A fixed date and system, so that the same model is the same bytes everywhere.
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED)
    return buffer.getvalue()


def read_member(data: bytes, origin: str, name: str) -> tuple[bytes, str]:
    """A member's bytes, and its name for error messages."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entry = archive.getinfo(name)
            is_plain = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if not is_plain or entry.file_size > _MAX_MEMBER_BYTES:
                raise zipfile.BadZipFile
            return archive.read(entry), f"{origin}/{name}"
    except KeyError:
        raise cut_short(origin, f"it is a zip without {name}, so perhaps not a pychunk model") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError, RuntimeError, OSError):
        raise cut_short(origin, "the zip cannot be read") from None
