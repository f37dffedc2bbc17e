"""Texts in batches, from lines or from records of any format."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from pychunk.formats.exports.fields import Record, as_object
from pychunk.formats.output.jsonl_output import ABSENT
from pychunk.formats.sources.source import Source
from pychunk.formats.tables.text_columns import choose_column, matching_name, name_weight, no_such_column
from pychunk.support import excerpt, note

T = TypeVar("T")
Path = tuple[str, ...]

#: A batch ends at whichever comes first. A row of many fields costs as much as a long one.
BATCH_ROWS, BATCH_CHARACTERS, BATCH_CELLS = 1 << 13, 1 << 18, 1 << 18
_SAMPLE_RECORDS, _MOST_SAMPLED_FIELDS, _MAX_DEPTH = 1000, 2000, 8
_BETWEEN_COLUMNS = "\n\n"
_PIECES = ("content", "children", "parts", "elements")


class Texts(NamedTuple):
    """A batch of texts, and the other fields of their rows."""

    texts: tuple[str, ...]
    fields: dict[str, Sequence[Any]]  # a value for each text, or ABSENT
    name: str = "text"


def read_lines(source: Source, columns: Sequence[str]) -> Iterator[Texts]:
    if columns:
        raise source.error(1, "lines have no columns; leave out --text-column or --from")
    lines = (line for _, line in source.lines(repairs=True))
    return (Texts(tuple(batch), {}) for batch in batches(lines, len, BATCH_ROWS))


def in_records(
    source: Source,
    columns: Sequence[str],
    rows: Iterator[tuple[int, Record]],
    declared: Sequence[str] = (),
    usual: Sequence[str] = (),
) -> Iterator[Texts]:
    """``declared`` are the names of the fields, if the format has them, and ``usual`` those of its texts."""
    first = next(batches(rows, lambda row: _size(row[1]) // 16, _SAMPLE_RECORDS), [])
    nested = leaves_of([row for _, row in first]) if first else {(name,): [] for name in declared}
    if not first and not (declared and columns):
        yield no_rows(source, declared)
        return
    wanted = (
        columns or usual or [choose_column(source, {".".join(path): own for path, own in nested.items()})]
    )
    paths = [_path_of(source, column, nested, first) for column in wanted]
    names = [".".join(path) for path in paths]
    if not first:
        yield no_rows(source, [name for name in declared if name not in names])
    for batch in _even_batches(_split(source, row, paths, names) for _, row in chain(first, rows)):
        texts, others = zip(*batch, strict=True)
        present = dict.fromkeys(name for row in others for name in row)
        fields: dict[str, Sequence[Any]] = {
            name: [row.get(name, ABSENT) for row in others] for name in present
        }
        if not columns:
            count_rows(source, names, len(texts))
        yield Texts(texts, fields, " + ".join(names))


def leaves_of(records: Sequence[Record]) -> dict[Path, list[object]]:
    """For each field, however deep, its values. A text that is made of pieces is joined."""
    leaves: dict[Path, list[object]] = {}
    for record in records:
        for path, value in _flattened(record):
            if path in leaves or len(leaves) < _MOST_SAMPLED_FIELDS:
                is_text = isinstance(value, str) or name_weight(path[-1]) > 1
                leaves.setdefault(path, []).append((_joined_pieces(value) if is_text else None) or value)
    return {path: values + [None] * (len(records) - len(values)) for path, values in leaves.items()}


def joined(texts: Iterable[str]) -> str:
    return _BETWEEN_COLUMNS.join(filter(str.strip, texts))


def count_rows(source: Source, names: Sequence[str], rows: int) -> None:
    taken = " and ".join(excerpt(name, 200) for name in names)
    source.count(f"row(s) read, with the texts from {taken} (--text-column chooses others)", rows)


def no_rows(source: Source, names: Iterable[str]) -> Texts:
    """One batch that has the names of the fields."""
    note(f"{source.name}: there are no rows")
    return Texts((), dict.fromkeys(names, ()))


def batches(rows: Iterable[T], size_of: Callable[[T], int], most_rows: int) -> Iterator[list[T]]:
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += size_of(row)
        if size >= BATCH_CHARACTERS or len(batch) >= most_rows:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _even_batches(rows: Iterable[tuple[str, Record]]) -> Iterator[list[tuple[str, Record]]]:
    """A batch has a cell for every field that any of its rows has."""
    for batch in batches(rows, lambda row: len(row[0]) + _size(row[1]) // 8, BATCH_ROWS):
        names, start = set[str](), 0
        for at, (_, others) in enumerate(batch):
            names.update(others)
            if len(names) * (at - start) > BATCH_CELLS:
                yield batch[start:at]
                names, start = set(others), at
        yield batch[start:]


def _size(record: Record) -> int:
    return sum(len(value) if type(value) is str else 64 for value in record.values())


def _flattened(record: Record, above: Path = ()) -> Iterator[tuple[Path, object]]:
    for key, value in record.items():
        if isinstance(value, dict) and value and len(above) < _MAX_DEPTH and not _is_made_of_pieces(value):
            yield from _flattened(value, (*above, str(key)))
        else:
            yield (*above, str(key)), value


def _path_of(
    source: Source, column: str, nested: dict[Path, list[object]], first: list[tuple[int, Record]]
) -> Path:
    """A nested field may be given by its dotted name, or by the last part of that."""
    by_name = {".".join(path[cut:]): path for cut in range(_MAX_DEPTH, -1, -1) for path in reversed(nested)}
    top = {path[0]: path[:1] for path in nested}
    if (name := matching_name(column, [*top, *by_name])) is None:
        raise no_such_column(source, column, [".".join(path) for path in nested])
    path = top.get(name) or by_name[name]
    values = [(line, value) for line, row in first if not _is_missing(value := _at(row, path))]
    if values and not any(
        isinstance(value, bytes) or _joined_pieces(value) is not None for _, value in values
    ):
        line, value = values[0]
        raise source.error(
            line, f"{name} holds {excerpt(str(value))}, not text; choose another --text-column"
        )
    return path


def _split(source: Source, record: Record, paths: list[Path], names: list[str]) -> tuple[str, Record]:
    """The text, and the other fields. They stay as they were, unless the text lay among nested ones."""
    if len(paths) == 1 and len(paths[0]) == 1:
        return _as_text(record.pop(names[0], None), source), record
    texts = [_at(record, path) for path in paths]
    if all(len(path) == 1 for path in paths):
        others = {key: value for key, value in record.items() if key not in names}
    elif (task := as_object(record)) is not record and task and all(len(path) == 2 for path in paths):
        others = {key: value for key, value in task.items() if key not in [path[1] for path in paths]}
    else:
        others = {".".join(path): value for path, value in _flattened(record) if path not in paths}
    found = [_as_text(text, source) for text in texts if not _is_missing(text)] or [_as_text(None, source)]
    return found[0] if len(found) == 1 else joined(found), others


def _at(value: Any, path: Sequence[str]) -> Any:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _is_made_of_pieces(value: Record) -> bool:
    has_type = any(key.endswith("type") for key in value if isinstance(key, str))
    return has_type and any(isinstance(value.get(key), list) for key in _PIECES)


def _joined_pieces(value: object, depth: int = 0) -> str | None:
    """Editors store a text as a tree of pieces, some of them bold or a link."""
    if isinstance(value, str):
        return value
    if isinstance(value, dict) and depth and isinstance(value.get("text"), str):
        return str(value["text"])
    if isinstance(value, dict) and _is_made_of_pieces(value):
        value = next(value[key] for key in _PIECES if isinstance(value.get(key), list))
    if not isinstance(value, list) or depth > 2 * _MAX_DEPTH:
        return None
    pieces = [(item, _joined_pieces(item, depth + 1)) for item in value]
    if all(text is None for _, text in pieces):
        return None
    if all(isinstance(item, str) and item == item.strip() for item in value):
        return joined(value)
    is_block = [isinstance(item, dict) and "text" not in item for item, _ in pieces]
    return "".join(
        f"{text or ''}\n" if own else text or "" for (_, text), own in zip(pieces, is_block, strict=True)
    ).rstrip("\n")


def _as_text(value: object, source: Source) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if _is_missing(value):
        source.count("row(s) with no text")
        return ""
    if (text := _joined_pieces(value)) is None:
        source.count("value(s) that are no string read as they print")
    return str(value) if text is None else text


def _is_missing(value: object) -> bool:
    return value is None or value != value or value == []
