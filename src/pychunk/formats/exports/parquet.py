"""Parquet files, through pyarrow."""

import io
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pychunk.corpus import Corpus
from pychunk.formats.exports import records
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import Source
from pychunk.support.errors import PychunkError, importing_extra

_BATCH_ROWS = 4096


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    return records.read(source, rows_of(source, names_tags=not options.tag_names), options)


def rows_of(source: Source, names_tags: bool = False) -> Iterator[tuple[int, dict[str, Any]]]:
    """Rows, counted from 1. With ``names_tags``, numbered tags get the names that the metadata gives them."""
    if not source.is_parquet:
        raise source.error(1, "this is not a Parquet file; check --from")
    with importing_extra("parquet"):
        import pyarrow.parquet
    with _damage_reported(source):
        file = pyarrow.parquet.ParquetFile(
            source.name if _is_plain_file(source) else io.BytesIO(source.binary)
        )
        named = _class_labels(file.schema_arrow.metadata or {}) if names_tags else {}
        rows = (row for batch in file.iter_batches(_BATCH_ROWS) for row in batch.to_pylist())
        for number, row in enumerate(rows, 1):
            for field, names in named.items():
                if isinstance(row.get(field), list):
                    row[field] = [names.get(tag, tag) if isinstance(tag, int) else tag for tag in row[field]]
            yield number, row


def _is_plain_file(source: Source) -> bool:
    if not os.path.isfile(source.name):
        return False
    with open(source.name, "rb") as stream:
        return stream.read(4) == b"PAR1"


@contextmanager
def _damage_reported(source: Source) -> Iterator[None]:
    import pyarrow

    try:
        yield
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError) as error:
        raise PychunkError(
            f"{source.name}: the file is damaged or cut short ({error}); copy it again"
        ) from None


def _class_labels(metadata: dict[bytes, bytes]) -> dict[str, dict[int, str]]:
    """Hugging Face describes a field as a sequence of a feature, or as a list that holds one."""
    try:
        features = dict(json.loads(metadata[b"huggingface"])["info"]["features"])
    except (KeyError, ValueError, TypeError, RecursionError):
        return {}
    named = {}
    for field, description in features.items():
        match description:
            case {"feature": {"names": list(names)}} | [{"names": list(names)}]:
                named[field] = dict(enumerate(map(str, names)))
    return named
