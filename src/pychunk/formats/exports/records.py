"""Records, wherever they come from: lists of tokens and tags, or a text with character offsets."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from pychunk.corpus.chunks import checked_spans
from pychunk.corpus.corpus import Corpus, is_column_name
from pychunk.formats.corpora.builder import Sentence, gather, renamed
from pychunk.formats.corpora.headings import names_from_headings, plain, role_of_heading
from pychunk.formats.corpora.roles import are_whole_numbers, check_width, settled
from pychunk.formats.exports.offsets import Mark, marks_of, sentences_of_text
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import Source
from pychunk.support import PychunkError, located

Record = dict[str, Any]

#: Field names as headings.plain spells them, the likeliest first.
TEXT_FIELDS = ("text", "sentence", "content", "data", "words", "tokens")
SPAN_FIELDS = ("chunks", "spans", "entities", "ents", "label", "labels", "annotations", "completions", "ner")

_SAMPLE_RECORDS = 200


def read(source: Source, records: Iterable[tuple[int, Any]], options: ReadOptions) -> Iterator[Corpus]:
    """Each record comes with its line."""
    remaining = (pair for pair in as_objects(records, source) if _is_accepted(pair[1], source))
    first = list(islice(remaining, _SAMPLE_RECORDS))
    sample, everything = [record for _, record in first], chain(first, remaining)
    has_spans = any(_span_field(record) for record in sample)
    has_text = any(text_of(record) is not None for record in sample)
    if any(map(has_tokens, sample)) and not (has_spans and has_text and not _is_our_own(sample[0])):
        names = _field_roles(sample, source, options, first[0][0])
        return gather(source, _token_sentences(everything, names, has_spans, source), options)
    sentences = _text_sentences(everything, has_spans or any(map(_empty_span_field, sample)), source)
    return gather(source, renamed(sentences, source, options), options)


def as_object(record: Any) -> Record | None:
    """spaCy's (text, annotations) pairs, and Label Studio's data inside a task, become plain objects."""
    match record:
        case [str(text), dict(annotations)]:
            return {"text": text, **annotations}
        case {"data": dict(data), **rest}:
            return {**data, **rest}
        case dict():
            return record if all(isinstance(key, str) for key in record) else None
    return None


def text_of(record: Record) -> str | None:
    texts = {plain(key): value for key, value in record.items() if isinstance(value, str)}
    return next((texts[name] for name in TEXT_FIELDS if name in texts), None)


def has_tokens(record: Record) -> bool:
    """Whether it has a list of words, or a text and a tag for each of its words."""
    lists = [key for key, value in record.items() if value and _is_flat(value)]
    if "word" in map(role_of_heading, lists):
        return True
    length = len((text_of(record) or "").split())
    return any(len(record[key]) == length for key in lists if role_of_heading(key) or key.startswith("col"))


def is_annotated(record: Record) -> bool:
    return has_tokens(record) or bool(_span_field(record)) or _empty_span_field(record)


def as_objects(records: Iterable[tuple[int, Any]], source: Source) -> Iterator[tuple[int, Record]]:
    for line, record in records:
        if (found := as_object(record)) is None:
            raise source.error(line, 'expected an object, such as {"words": [...]}; mend this record')
        yield line, found


def _is_accepted(record: Record, source: Source) -> bool:
    is_accepted = record.get("answer") not in ("reject", "ignore")
    source.count("rejected or ignored example(s) left out", not is_accepted)
    return is_accepted


def _is_our_own(record: Record) -> bool:
    return "words" in record and "chunks" in record and not (record["chunks"] and _is_flat(record["chunks"]))


def _is_flat(value: object) -> bool:
    return isinstance(value, list) and not any(isinstance(item, dict | list | tuple) for item in value)


def _span_field(record: Record) -> str | None:
    lists = {plain(key): key for key, value in record.items() if isinstance(value, list | tuple)}
    return next(
        (lists[name] for name in SPAN_FIELDS if name in lists and not _is_flat(list(record[lists[name]]))),
        None,
    )


def _empty_span_field(record: Record) -> bool:
    return any(plain(key) in SPAN_FIELDS and value == [] for key, value in record.items())


def _strings(values: Iterable[object]) -> list[str]:
    """Data frames turn words such as 2 and True into other things."""
    return [value if isinstance(value, str) else "" if value is None else str(value) for value in values]


def _field_roles(sample: list[Record], source: Source, options: ReadOptions, line: int) -> dict[str, str]:
    """The column that each field with a value per token becomes."""
    sample = [record for record in sample if has_tokens(record)]
    first = sample[0]
    keys = [key for key, value in first.items() if value and _is_flat(value)]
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
    if _is_our_own(first):
        names = [{"words": "word", "word": "_", "chunk": "_"}.get(key, key) for key in fields]
    else:
        headings = ["word" if key == word_key else key for key in fields]
        names = names_from_headings(headings, columns, prefers_chunk=False)
    names = [name if is_column_name(name) else "_" for name in names]
    if options.columns:
        if len(options.columns) == len(first) != len(fields):
            return {key: name for key, name in zip(first, options.columns, strict=True) if name != "_"}
        has_spans = _is_our_own(first) and options.columns[len(fields) :] == ("chunk",)
        check_width(options.columns[: -1 if has_spans else None], names, f"{source.name}:{line}")
        names = list(options.columns[: len(fields)])
    else:
        names = settled(names, source.name, fields)
    if "pos" in names and are_whole_numbers(columns[names.index("pos")]) and not options.columns:
        source.count("field(s) of numbered POS tags left out")
        names[names.index("pos")] = "_"
    return {key: name for key, name in zip(fields, names, strict=True) if name != "_"}


def _values(record: Record, key: str) -> list[str]:
    value = record.get(key)
    return value.split() if isinstance(value, str) else _strings(value) if isinstance(value, list) else []


def _token_sentences(
    records: Iterable[tuple[int, Record]], names: Mapping[str, str], has_spans: bool, source: Source
) -> Iterator[Sentence]:
    word_key = next(key for key, name in names.items() if name == "word")
    for line, record in records:
        with located(f"{source.name}:{line}"):
            if not isinstance(record.get(word_key), list | str) or not _is_flat(list(record[word_key])):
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
                if _is_our_own(record) and not isinstance(record["chunks"], list):
                    raise PychunkError(
                        '"chunks" must be a list of objects with start, end and label; mend it'
                    )
                marks = marks_of(record.get(_span_field(record) or "") or [], source, in_tokens=True)
                chunks = checked_spans([mark[:3] for mark in marks], length)
        yield Sentence(line, columns, chunks)


def _text_sentences(
    records: Iterable[tuple[int, Record]], has_spans: bool, source: Source
) -> Iterator[Sentence]:
    for line, record in records:
        with located(f"{source.name}:{line}"):
            if (text := text_of(record)) is None:
                raise PychunkError(
                    'expected a list of strings under "words" or "tokens", or a string under "text"; '
                    "rename the field that holds them"
                )
            marks = _annotation(record, source) if has_spans else None
            if has_spans and marks is None:
                source.count("task(s) with no finished annotation left out")
                continue
            found = list(sentences_of_text(text, marks, source, line, _token_edges(record.get("tokens"))))
        source.count("record(s) with no text skipped", not found)
        yield from found


def _annotation(record: Record, source: Source) -> list[Mark] | None:
    """Label Studio keeps one annotation per person. A task that nobody has finished says nothing."""
    entries = record.get(_span_field(record) or "") or []
    if not entries and "predictions" in record:
        return None
    if entries and all(isinstance(entry, dict) and "result" in entry for entry in entries):
        finished = [entry for entry in entries if not entry.get("was_cancelled")]
        if not finished:
            return None
        source.count("further annotation(s) of the same task left out", len(finished) - 1)
        entries = max(finished, key=lambda entry: bool(entry.get("ground_truth")))["result"]
    return marks_of(entries, source)


def _token_edges(tokens: object) -> Sequence[tuple[int, int]]:
    """The tokens that Prodigy or spaCy showed to the annotator."""
    if not isinstance(tokens, list) or not all(isinstance(token, dict) for token in tokens):
        return ()
    edges = [(token.get("start"), token.get("end")) for token in tokens]
    return edges if all(type(edge) is int for pair in edges for edge in pair) else ()
