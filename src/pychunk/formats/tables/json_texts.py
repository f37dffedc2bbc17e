"""Texts in JSON: the records are found wherever they are wrapped, and in any layout of pandas."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from pychunk.formats.catalogue import Sign
from pychunk.formats.exports import jsonl
from pychunk.formats.exports.fields import Record, as_object, text_field
from pychunk.formats.sources.source import Source
from pychunk.formats.tables.rows import Path, Texts, in_records, leaves_of
from pychunk.formats.tables.text_columns import LEAST_SCORE, matching_name, name_weight, text_score
from pychunk.support import note

_SAMPLE, _MAX_DEPTH, _MOST_PLACES = 50, 6, 200
_CONVINCING = 0.4


def sign(source: Source, known: Collection[str]) -> Sign:
    if not jsonl.recognises(source.head):
        return Sign.POSSIBLE if "".join(source.head[:20]).lstrip().startswith(("[", "{")) else Sign.RULED_OUT
    values = []
    with suppress(ValueError):
        for value in jsonl.values_in_head(source.head):
            values.append(value)
    is_proven = _best_place(values, ())[1] >= LEAST_SCORE / 4 if values else jsonl.is_cut_off(source.head)
    return Sign.PROVEN if is_proven else Sign.LIKELY


def read(source: Source, columns: Sequence[str]) -> Iterator[Texts]:
    values = jsonl.values_of(source, repairs=True, is_exact=True)
    first = list(islice(values, _SAMPLE))
    place = _best_place([value for _, value in first], columns)[0]
    if place:
        note(f"{source.name}: the records are those under {'.'.join(place)!r}")
    rows = ((line, row) for line, value in chain(first, values) for row in _records_at(value, place, source))
    return in_records(source, columns, rows)


def _best_place(values: list[Any], columns: Sequence[str]) -> tuple[Path, float]:
    """The keys that lead to the records, and how much those look like records of texts."""
    best: tuple[Path, float] = (), 0.0
    outermost = [record for value in values for record in _records_at(value, ())][:_SAMPLE]
    places = dict.fromkeys(place for record in outermost for place in _places(record, ()))
    for place in [(), *sorted(places, key=len)[:_MOST_PLACES]]:
        records = list(islice((record for value in values for record in _records_at(value, place)), _SAMPLE))
        leaves = leaves_of(records)
        names = [".".join(path[cut:]) for path in leaves for cut in range(len(path))]
        if columns:
            if matching_name(columns[0], [*names, *(path[0] for path in leaves)]):
                return place, 1.0
        elif not place and any(map(text_field, records)):
            return place, 1.0
        else:
            score = max((text_score(".".join(path), own) for path, own in leaves.items()), default=0.0)
            # A wrapper is a single record. What hangs below good records is seldom the point.
            if best[1] >= _CONVINCING and len(place) > len(best[0]):
                break
            best = max(best, (place, min(score, 1.0) * (1 if records[1:] else 0.3)), key=lambda own: own[1])
    return best


def _places(record: Record, above: Path) -> Iterator[Path]:
    for key, value in record.items() if len(above) < _MAX_DEPTH else ():
        place = (*above, str(key))
        if isinstance(value, dict):
            if _rows_of_frame(value) is not None:
                yield place
            else:
                yield from _places(value, place)
        elif isinstance(value, list) and value and (isinstance(value[0], dict) or name_weight(str(key)) > 1):
            yield place
            for item in value[:3] if isinstance(value[0], dict) else ():
                yield from _places(item, place) if isinstance(item, dict) else ()


def _records_at(value: Any, place: Path, source: Source | None = None) -> Iterator[Record]:
    if isinstance(value, dict):
        if place:
            yield from _records_at(value.get(place[0]), place[1:], source)
        else:
            yield from _rows_of_frame(value) or [value]
    elif isinstance(value, list | tuple):
        if not place and (pair := as_object(value)):
            yield pair
        elif (
            not place
            and len(set(map(type, value))) > 1
            and not any(isinstance(item, dict | list) for item in value)
        ):
            yield {f"col{number}": cell for number, cell in enumerate(value, 1)}
        else:
            yield from (record for item in value for record in _records_at(item, place, source))
    elif isinstance(value, str) and not place:
        yield {"text": value}
    elif source and not place and value is not None:
        source.count("value(s) that are no record skipped")


def _rows_of_frame(value: Record) -> list[Record] | None:
    """An object of whole columns or of rows by their keys. Most records fail at their first field."""
    first = next(iter(value.values()), None)
    if not isinstance(first, dict | list):
        return None
    match value:
        case {"columns": list(names), "data": list(rows)} if all(isinstance(row, list) for row in rows):
            return [dict(zip(map(str, names), row, strict=False)) for row in rows]
    if not first or not all(type(own) is type(first) for own in value.values()):
        return None
    if isinstance(first, list):
        are_columns = len(value) > 1 and all(
            len(own) == len(first) and not isinstance(own[0], dict) for own in value.values()
        )
        return (
            [dict(zip(value, row, strict=True)) for row in zip(*value.values(), strict=True)]
            if are_columns
            else None
        )
    if all(own.keys() == first.keys() for own in value.values()) and _are_row_labels(first):
        return [{name: own[key] for name, own in value.items()} for key in first]
    if _are_row_labels(value) or (
        len(value) > 2 and all(own.keys() == first.keys() for own in value.values())
    ):
        return [{"index": key, **own} for key, own in value.items()]
    return None


def _are_row_labels(keys: Collection[str]) -> bool:
    return all(any(map(str.isdigit, str(key))) for key in keys)
