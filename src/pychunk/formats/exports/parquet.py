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
    file = _opened(source)
    with _damage_reported(source):
        features = _features(file.schema_arrow.metadata or {}) if names_tags else {}
        features = {name: feature for name, feature in features.items() if '"names"' in json.dumps(feature)}
        rows = (row for batch in file.iter_batches(_BATCH_ROWS) for row in _rows_in(batch, source))
        for number, row in enumerate(rows, 1):
            yield number, _named(row, features) if features else row


def names_of(source: Source) -> list[str]:
    return list(_opened(source).schema_arrow.names)


def _opened(source: Source) -> Any:
    if not source.is_parquet:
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
