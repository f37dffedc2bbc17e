"""Trains the English model, and writes its scores into docs/english.md."""

import io
import sys
from pathlib import Path
from zipfile import ZipFile

import pychunk
from benchmarks.common import DATA
from benchmarks.sections import replace_sections
from pychunk.learners.model import model_bytes
from pychunk.storage.bundled import BUNDLED
from pychunk.storage.zips import ZIP_MAGIC, dump_zip
from scripts.english.recipe import SOURCES, build, word_classes
from scripts.english.scores import score_tables


def uncompressed(data: bytes) -> bytes:
    """The wheel compresses the file anyway, and unpacking it would be a third of the time to open it."""
    if not data.startswith(ZIP_MAGIC):
        return data
    with ZipFile(io.BytesIO(data)) as archive:
        return dump_zip({name: uncompressed(archive.read(name)) for name in archive.namelist()}, ())


def main() -> None:
    for source in SOURCES:
        print(f"{source.path}: {source.whence}")
        if not (DATA / source.path).exists():
            sys.exit(f"{DATA / source.path} is missing; see Corpora in docs/contributing.md")
    Path(BUNDLED["en"]).write_bytes(uncompressed(model_bytes(build(SOURCES, word_classes()))))
    tables = score_tables(pychunk.load("en"))
    print(*tables.values(), sep="\n")
    replace_sections("docs/english.md", tables)


if __name__ == "__main__":
    main()
