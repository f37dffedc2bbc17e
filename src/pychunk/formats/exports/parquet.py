"""Parquet files, through pyarrow."""

import io
import json
import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

from pychunk.corpus import Corpus
from pychunk.formats.catalogue import Sign
from pychunk.formats.exports import records
from pychunk.formats.exports.fields import are_annotated
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import Source
from pychunk.formats.tables.rows import Texts, in_records
from pychunk.support.errors import PychunkError, importing_extra

_BATCH_ROWS, _BATCH_BYTES, _DICTIONARY_BYTES = 4096, 1 << 25, 1 << 20


def sign(source: Source, known: Collection[str]) -> Sign:
    return Sign.PROVEN if source.opening.startswith(b"PAR1\x15") else Sign.RULED_OUT


def annotation_sign(source: Source, known: Collection[str]) -> Sign:
    if not sign(source, known):
        return Sign.RULED_OUT
    return (
        Sign.PROVEN if are_annotated([row for _, row in islice(rows_of(source, True), 20)]) else Sign.POSSIBLE
    )


def read_texts(source: Source, columns: Sequence[str]) -> Iterator[Texts]:
    return in_records(source, columns, rows_of(source), list(_opened(source).schema_arrow.names))


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    return records.read(source, rows_of(source, names_tags=not options.tag_names), options)


def rows_of(source: Source, names_tags: bool = False) -> Iterator[tuple[int, dict[str, Any]]]:
    """Rows, counted from 1. With ``names_tags``, numbered tags get the names that the metadata gives them."""
    file = _opened(source)
    with _damage_reported(source):
        features = _features(file.schema_arrow.metadata or {}) if names_tags else {}
        features = {name: feature for name, feature in features.items() if '"names"' in json.dumps(feature)}
        rows = (
            row
            for batch in file.iter_batches(_rows_at_once(file.metadata))
            for row in _rows_in(batch, source)
        )
        for number, row in enumerate(rows, 1):
            yield number, _named(row, features) if features else row


def _rows_at_once(metadata: Any) -> int:
    """A file stores a repeated text once, so any row may be as long as a dictionary."""
    longest = 1
    for group in map(metadata.row_group, range(metadata.num_row_groups)):
        columns = list(map(group.column, range(group.num_columns)))
        largest = max(columns, key=lambda column: column.total_uncompressed_size, default=None)
        size = largest.total_uncompressed_size if largest else 0
        is_packed = largest is not None and size > 20 * largest.total_compressed_size
        longest = max(
            longest, size if is_packed else min(size, _DICTIONARY_BYTES + size // max(group.num_rows, 1))
        )
    return min(max(_BATCH_BYTES // longest, 1), _BATCH_ROWS)


def _opened(source: Source) -> Any:
    if not sign(source, ()):
        raise source.error(1, "this is not a Parquet file; check --from")
    with importing_extra("parquet"):
        import pyarrow.parquet
    with _damage_reported(source):
        return pyarrow.parquet.ParquetFile(
            source.name if _is_plain_file(source) else io.BytesIO(source.binary)
        )


def _rows_in(batch: Any, source: Source) -> Iterator[dict[str, Any]]:
    columns = [_values(column, source) for column in batch.columns]
    return (dict(zip(batch.schema.names, row, strict=True)) for row in zip(*columns, strict=True))


def _values(column: Any, source: Source) -> list[Any]:
    try:
        return list(column.to_pylist())
    except UnicodeDecodeError:
        texts = [value and value.decode(errors="replace") for value in column.cast("binary").to_pylist()]
        source.count("stray byte(s) replaced by U+FFFD", sum(text.count("\ufffd") for text in texts if text))
        return ["" if text == b"" else text for text in texts]
    except (ValueError, ImportError):  # nanoseconds, which only pandas has objects for
        return list(column.cast("string").to_pylist())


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


def _features(metadata: dict[bytes, bytes]) -> dict[str, Any]:
    """How Hugging Face describes each field."""
    try:
        return dict(json.loads(metadata[b"huggingface"])["info"]["features"])
    except (KeyError, ValueError, TypeError, RecursionError):
        return {}


def _named(value: Any, feature: Any) -> Any:
    """With names for the numbers of class labels, however deep in lists and objects they lie."""
    match value, feature:
        case int(), {"names": list(names)}:
            return str(names[value]) if 0 <= value < len(names) else value
        case _, {"feature": inner, "_type": str()} | [inner]:
            return _named(value, inner)
        case list(), _:
            return [_named(item, feature) for item in value]
        case dict(), dict():
            return {key: _named(inner, feature.get(key)) for key, inner in value.items()}
    return value
