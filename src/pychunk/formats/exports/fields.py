"""What the fields of a record hold: a text, its tokens, or its spans."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from pychunk.formats.corpora.headings import plain, role_of_heading
from pychunk.formats.corpora.roles import USUAL_POS_TAGS, are_whole_numbers, holds_tags
from pychunk.formats.exports.spans import is_span_like, marks_of
from pychunk.formats.exports.units import can_fit
from pychunk.support import PychunkError

Record = dict[str, Any]

#: Field names as headings.plain spells them, the likeliest first.
TEXT_FIELDS = ("text", "sentence", "content", "data", "words", "tokens")
SPAN_FIELDS = ("chunks", "spans", "entities", "ents", "label", "labels", "annotation", "responses", "ner")
TASK_FIELDS = ("annotations", "completions")  # Label Studio's, with an entry for each person


def as_object(record: Any) -> Record | None:
    """spaCy's (text, annotations) pairs, and the tasks of Label Studio and Argilla, become plain objects."""
    match record:
        case [str(text), dict(annotations)]:
            return {"text": text, **annotations}
        case {"data": dict(inner), **rest} | {"fields": dict(inner), **rest} if not any(
            isinstance(record.get(name), str) for name in TEXT_FIELDS
        ):
            return {**inner, **rest}
        case dict():
            return record if all(isinstance(key, str) for key in record) else None
    return None


def text_field(record: Record) -> str | None:
    keys = {plain(key): key for key, value in record.items() if isinstance(value, str)}
    return next((keys[name] for name in TEXT_FIELDS if name in keys), None)


def text_of(record: Record) -> str | None:
    return None if (key := text_field(record)) is None else str(record[key])


def is_flat(value: object) -> bool:
    return isinstance(value, list) and not any(isinstance(item, dict | list | tuple) for item in value)


def has_tokens(record: Record) -> bool:
    """Whether it has a list of words, or a text and a tag for each of its words."""
    return _word_list(record) is not None or bool(_tag_lists(record))


def is_our_own(record: Record) -> bool:
    return "words" in record and "chunks" in record and not (record["chunks"] and is_flat(record["chunks"]))


def is_span_name(key: str) -> bool:
    return plain(key) in (*SPAN_FIELDS, *TASK_FIELDS) or key.endswith(".responses")


def is_task(value: object) -> bool:
    return (
        isinstance(value, list) and bool(value) and all(isinstance(e, dict) and "result" in e for e in value)
    )


def span_fields(record: Record) -> list[str]:
    """Those that are shaped like spans, or that have a name for them and hold objects or lists."""
    return [
        key
        for key, value in record.items()
        if value
        and (not isinstance(value, str | int | float) or str(value)[:1] == "[")
        and plain(key) not in ("tokens", "sents", "sentences", "relations", "offsetmapping", "offsets")
        and (is_span_like(value) or (is_span_name(key) and isinstance(value, list) and not is_flat(value)))
    ]


def are_annotated(records: Sequence[Record]) -> bool:
    """Whether the records prove to be annotation. Otherwise the rest of a record is just its other fields."""
    if any(map(_holds_tokens_of_text, records)) or any(map(_has_spans_of_text, records)):
        return True
    tags = [str(tag) for record in records for values in _tag_lists(record) for tag in values]
    return bool(tags) and _are_tags(tags) and all(_tag_lists(r) for r in records if text_of(r))


def _has_spans_of_text(record: Record) -> bool:
    for key in filter(is_span_name, span_fields(record)):
        if is_task(record[key]):
            return True
        with suppress(PychunkError):
            marks = marks_of(record[key], lambda what, times=1: None)
            if marks and can_fit(text_of(record) or "", marks):
                return True
    return False


def _are_tags(tags: list[str]) -> bool:
    is_numbered = are_whole_numbers(tags) and "0" in tags
    return is_numbered or holds_tags(tags) or 2 * sum(tag in USUAL_POS_TAGS for tag in tags) > len(tags)


def _word_list(record: Record) -> list[Any] | None:
    lists = (
        value for key, value in record.items() if value and is_flat(value) and role_of_heading(key) == "word"
    )
    return next(lists, None)


def _holds_tokens_of_text(record: Record) -> bool:
    """A list of keywords beside a text does not stand for it."""
    words, text = _word_list(record), text_of(record)
    return words is not None and (text is None or _letters(map(str, words)) == _letters(text))


def _letters(parts: Iterable[str]) -> str:
    return "".join(filter(str.isalnum, "".join(parts)))


def _tag_lists(record: Record) -> list[list[Any]]:
    lists = [v for k, v in record.items() if v and is_flat(v) and (role_of_heading(k) or k.startswith("col"))]
    length = len((text_of(record) or "").split()) if lists else 0
    return [values for values in lists if len(values) == length]
