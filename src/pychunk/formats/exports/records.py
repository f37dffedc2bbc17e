"""Records, wherever they come from: lists of tokens and tags, or a text with character offsets."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Any

from pychunk.corpus.chunks import checked_spans
from pychunk.corpus.corpus import Corpus, is_column_name
from pychunk.formats.corpora.builder import Sentence, gather, renamed
from pychunk.formats.corpora.headings import names_from_headings, role_of_heading
from pychunk.formats.corpora.roles import are_whole_numbers, check_width, settled
from pychunk.formats.exports.fields import (
    Record,
    as_object,
    has_tokens,
    is_flat,
    is_our_own,
    span_fields,
    text_of,
)
from pychunk.formats.exports.spans import marks_of
from pychunk.formats.exports.texts import SpanReader, rejection
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import Source
from pychunk.support import PychunkError, located

_SAMPLE_RECORDS = 200
_NO_TAG = ("-1", "-100")


def read(source: Source, records: Iterable[tuple[int, Any]], options: ReadOptions) -> Iterator[Corpus]:
    """Each record comes with its line."""
    remaining = as_objects(records, source)
    first = list(islice(remaining, _SAMPLE_RECORDS))
    # Spans may first appear anywhere. Text that is about to be chunked can do without them, and must stream.
    if options.needs_chunks and not any(span_fields(record) or _has_tags(record) for _, record in first):
        for line, record in remaining:
            first.append((line, record))
            if span_fields(record):
                break
    sample, everything = [record for _, record in first], chain(first, remaining)
    has_spans = any(map(span_fields, sample))
    has_text = any(text_of(record) is not None for record in sample)
    if any(map(has_tokens, sample)) and not (has_spans and has_text and _counts_characters(sample)):
        names = _field_roles(sample, source, options, first[0][0])
        return gather(source, _token_sentences(everything, names, has_spans, source, options), options)
    reader = SpanReader(sample, source, options)
    sentences = reader.sentences(everything)
    return gather(source, sentences if reader.obeys_columns else renamed(sentences, source, options), options)


def as_objects(records: Iterable[tuple[int, Any]], source: Source) -> Iterator[tuple[int, Record]]:
    for line, record in records:
        if (found := as_object(record)) is None:
            raise source.error(line, 'expected an object, such as {"words": [...]}; mend this record')
        yield line, found


def _has_tags(record: Record) -> bool:
    return has_tokens(record) and any(role_of_heading(key) in ("tag", "chunk") for key in record)


def _counts_characters(sample: list[Record]) -> bool:
    """For records with a text, tokens and spans: whether the spans are places in the text."""
    if is_our_own(sample[0]):
        return False
    has_text_edges = has_token_edges = True
    for record in sample:
        text, tokens = text_of(record) or "", len(_values(record, "tokens") or _values(record, "words"))
        for key in span_fields(record):
            for edge in _ends(record[key]):
                has_token_edges &= edge <= tokens
                has_text_edges &= not text[max(edge - 1, 0) : edge + 1].isalnum() or not 0 < edge < len(text)
    return has_text_edges or not has_token_edges


def _ends(spans: object) -> Iterator[int]:
    for span in spans if isinstance(spans, list) else ():
        match span:
            case {"end": int(end)} | [int(), int(end), *_]:
                yield end


def _strings(values: Iterable[object]) -> list[str]:
    """Data frames turn words such as 2 and True into other things."""
    return [value if isinstance(value, str) else "" if value is None else str(value) for value in values]


def _field_roles(sample: list[Record], source: Source, options: ReadOptions, line: int) -> dict[str, str]:
    """The column that each field with a value per token becomes."""
    sample = [record for record in sample if has_tokens(record)]
    first = sample[0]
    keys = [key for key, value in first.items() if value and is_flat(value)]
    word_key = next((key for key in keys if role_of_heading(key) == "word"), None)
    word_key = word_key or next(key for key, value in first.items() if value == text_of(first))
    length = len(_values(first, word_key))
    fields = [
        key
        for key in first
        if key == word_key
        or (key in keys and (len(first[key]) == length or role_of_heading(key) in ("pos", "tag", "chunk")))
    ]
    columns = [[value for record in sample for value in _values(record, key)] for key in fields]
    columns = [[value for value in values if value not in _NO_TAG] or values for values in columns]
    if is_our_own(first):
        names = [{"words": "word", "word": "_", "chunk": "_"}.get(key, key) for key in fields]
    else:
        headings = ["word" if key == word_key else key for key in fields]
        names = names_from_headings(headings, columns, prefers_chunk=False)
    names = [name if is_column_name(name) else "_" for name in names]
    if options.columns:
        if len(options.columns) == len(first) != len(fields):
            return {key: name for key, name in zip(first, options.columns, strict=True) if name != "_"}
        has_spans = is_our_own(first) and options.columns[len(fields) :] == ("chunk",)
        check_width(options.columns[: -1 if has_spans else None], names, f"{source.name}:{line}")
        names = list(options.columns[: len(fields)])
    else:
        names = settled(names, columns, source.name, options, fields)
    if "pos" in names and are_whole_numbers(columns[names.index("pos")]) and not options.columns:
        source.count("field(s) of numbered POS tags left out")
        names[names.index("pos")] = "_"
    return {key: name for key, name in zip(fields, names, strict=True) if name != "_"}


def _values(record: Record, key: str) -> list[str]:
    value = record.get(key)
    return value.split() if isinstance(value, str) else _strings(value) if isinstance(value, list) else []


def _token_sentences(
    records: Iterable[tuple[int, Record]],
    names: Mapping[str, str],
    has_spans: bool,
    source: Source,
    options: ReadOptions,
) -> Iterator[Sentence]:
    word_key = next(key for key, name in names.items() if name == "word")
    for line, record in records:
        if options.needs_chunks and (reason := rejection(record)):
            source.count(reason)
            continue
        with located(f"{source.name}:{line}"):
            if not isinstance(record.get(word_key), list | str) or not is_flat(list(record[word_key])):
                raise PychunkError(f'expected a list of strings under "{word_key}"; mend this record')
            columns = {name: _values(record, key) for key, name in names.items()}
            length = len(columns["word"])
            for key, name in names.items():
                if len(columns[name]) != length or not all(columns[name]):
                    raise PychunkError(
                        f'"{key}" must hold a value for each of the {length} words, and no empty one; mend it'
                    )
            chunks = None
            if "chunk" not in columns and (has_spans or record.get("chunks") is not None):
                if is_our_own(record) and not isinstance(record["chunks"], list):
                    raise PychunkError(
                        '"chunks" must be a list of objects with start, end and label; mend it'
                    )
                marks = [
                    mark for key in span_fields(record) for mark in marks_of(record[key], source.count, True)
                ]
                chunks = checked_spans([mark[:3] for mark in marks], length)
        if _is_tagged(columns, source, options):
            yield Sentence(line, columns, chunks)


def _is_tagged(columns: dict[str, list[str]], source: Source, options: ReadOptions) -> bool:
    """Data sets write -1 where they give no tag, as in all of a test split."""
    tags = columns.get("chunk", [])
    missing = sum(tag in _NO_TAG for tag in tags)
    if missing and missing == len(tags) and options.needs_chunks:
        source.count("sentence(s) with no tags left out")
        return False
    if missing:
        source.count("token(s) with no tag read as outside any chunk", missing)
        names = options.tag_names or ()
        is_numbered = are_whole_numbers(tags) and (missing < len(tags) or "O" in names)
        outside = str(names.index("O") if "O" in names else 0) if is_numbered else "O"
        columns["chunk"] = [outside if tag in _NO_TAG else tag for tag in tags]
    return True
