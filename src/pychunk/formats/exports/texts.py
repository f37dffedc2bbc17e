"""Records of a text and its spans: which fields those are, and which records count as annotated."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from pychunk.formats.corpora.builder import Sentence
from pychunk.formats.corpora.headings import plain
from pychunk.formats.exports.fields import TASK_FIELDS, Record, is_span_name, is_task, span_fields, text_field
from pychunk.formats.exports.offsets import sentences_of_text
from pychunk.formats.exports.spans import Mark, joined_pieces, marks_of
from pychunk.formats.exports.units import CHARACTERS, UTF16, Units, can_fit
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import Source
from pychunk.support import PychunkError, located, note

_UNFINISHED = "task(s) with no finished annotation left out"
_GUESSES = ("prediction", "suggestion", "draft")


class SpanReader:
    """It learns from a sample of the records, which must reach as far as the first span."""

    def __init__(self, sample: Sequence[Record], source: Source, options: ReadOptions) -> None:
        self._source, self._options = source, options
        self._names = list(dict.fromkeys(key for record in sample for key in record))
        self._text_fields: list[str] = []
        self._span_fields: list[str] | None = None  # None unless the user has chosen
        self._seen_tasks: set[object] = set()
        self._units = Units()
        columns = options.columns or ()
        named = dict(zip(columns, self._names, strict=True)) if len(columns) == len(self._names) else {}
        self.obeys_columns = any(isinstance(record.get(named.get("word", "")), str) for record in sample)
        if self.obeys_columns:
            self._text_fields, self._span_fields = (
                [named["word"]],
                [named["chunk"]] if "chunk" in named else [],
            )
        self._is_label_studio = any("annotation_id" in record for record in sample)
        self._has_named_field = any(
            is_span_name(key) and (key in span_fields(record) or record[key] in ([], None))
            for record in sample
            for key in record
        )
        has_spans = self._has_named_field or self._is_label_studio or any(map(span_fields, sample))
        self._has_spans = has_spans if self._span_fields is None else bool(self._span_fields)
        self._learn_from(sample)

    def sentences(self, records: Iterable[tuple[int, Record]]) -> Iterator[Sentence]:
        for line, record in records:
            with located(f"{self._source.name}:{line}"):
                found = [
                    sentence
                    for text, marks in self._texts(record)
                    for sentence in sentences_of_text(
                        text, marks, self._source, line, _token_edges(record.get("tokens"))
                    )
                ]
            yield from found

    def _learn_from(self, sample: Sequence[Record]) -> None:
        """Which fields hold the texts, and what the offsets count."""
        counts = self._source.counts.copy()
        for record in sample:
            self._units.votes[UTF16] += "Comments" in record and not self._units.votes[UTF16]  # doccano's
            try:
                for key, marks in self._placed(record, self._groups(record) or []).items():
                    if key not in self._text_fields:
                        self._text_fields.append(key)
                    self._units.vote(record[key], marks)
            except PychunkError:
                continue  # it is raised again when the record is read, with its line
        self._source.counts = counts

    def _texts(self, record: Record) -> list[tuple[str, list[Mark] | None]]:
        """Text that is about to be chunked is never left out or refused for the sake of its spans."""
        try:
            if (texts := self._annotated_texts(record)) or self._options.needs_chunks:
                return texts
        except PychunkError:
            if self._options.needs_chunks:
                raise
        self._source.count("record(s) chunked without spans of their own")
        return [(record[key], [] if self._has_spans else None) for key in self._texts_in(record)]

    def _annotated_texts(self, record: Record) -> list[tuple[str, list[Mark] | None]]:
        groups = self._groups(record) if self._has_spans else []
        if reason := self._reason_to_leave_out(record) or (groups is None and _UNFINISHED):
            self._source.count(reason, self._options.needs_chunks)
            return []
        placed, texts = self._placed(record, groups or []), list[tuple[str, list[Mark] | None]]()
        for key in dict.fromkeys([*self._texts_in(record, may_lack=bool(placed)), *placed]):
            unit, marks = self._units.in_characters(record[key], placed.get(key, []))
            self._source.count(
                f"text(s) whose offsets were read as {unit}", unit != CHARACTERS and bool(marks)
            )
            self._source.count("record(s) with no text skipped", not record[key].strip())
            texts.append((record[key], joined_pieces(marks, record[key]) if self._has_spans else None))
        return texts

    def _reason_to_leave_out(self, record: Record) -> str | None:
        if self._is_label_studio and record.get("annotation_id") in (None, ""):
            return _UNFINISHED
        if self._is_label_studio and "id" in record:
            task = str(record["id"]), *(record[key] for key in self._texts_in(record))
            if task in self._seen_tasks:
                return "further annotation(s) of the same task left out"
            self._seen_tasks.add(task)
        return rejection(record)

    def _groups(self, record: Record) -> list[list[Mark]] | None:
        """Its spans, a list for each field or text. None if nobody has finished annotating it."""
        fields = self._span_fields if self._span_fields is not None else self._fields_in(record)
        if not fields and _is_unfinished(record):
            return None
        groups: dict[object, list[Mark]] = {}
        for key in fields:
            value = record.get(key)
            if is_task(value) and (value := self._finished_result(record[key])) is None:
                return None
            try:
                marks = marks_of(value, self._source.count)
            except PychunkError as error:
                advice = self._advice(record, None)
                raise PychunkError(f"in {key!r}, {error}, or leave that field out with {advice}") from None
            for mark in marks:
                groups.setdefault((key, mark.target), []).append(self._with_named_label(mark))
        return list(groups.values())

    def _fields_in(self, record: Record) -> list[str]:
        found = span_fields(record)
        guesses = [key for key in found if any(word in plain(key) for word in _GUESSES)]
        if any(plain(key) in TASK_FIELDS and (record[key] == [] or is_task(record[key])) for key in record):
            chosen = [key for key in found if is_task(record[key]) and key not in guesses]
        elif self._has_named_field and not self._is_label_studio:
            chosen = [key for key in found if is_span_name(key)]
        else:
            chosen = [key for key in found if key not in guesses]
            chosen = chosen or [key for key in guesses if not (self._is_label_studio or is_task(record[key]))]
        for key in found:
            if key not in chosen or len(chosen) > 1:
                fate = "read with those of other fields" if key in chosen else "left out"
                note(
                    f"{self._source.name}: the spans in {key!r} are {fate}; "
                    f"to read them alone, give {self._advice(record, key)}"
                )
        return chosen

    def _finished_result(self, annotations: list[Record]) -> Any:
        """Label Studio keeps an annotation per person. The one marked as the truth wins, or the first."""
        finished = [
            entry for entry in annotations if not (entry.get("was_cancelled") or entry.get("skipped"))
        ]
        self._source.count("further annotation(s) of the same task left out", len(finished[1:]))
        best = max(finished, key=lambda entry: bool(entry.get("ground_truth")), default=None)
        return best and (best["result"] or [])

    def _with_named_label(self, mark: Mark) -> Mark:
        names = self._options.tag_names
        if not (names and mark.label.isdecimal()):
            return mark
        if int(mark.label) >= len(names):
            raise PychunkError(f"the label {mark.label} has no name; --tag-names names 0 to {len(names) - 1}")
        self._source.has_numbered_tags = True
        return mark._replace(label=names[int(mark.label)])

    def _placed(self, record: Record, groups: list[list[Mark]]) -> dict[str, list[Mark]]:
        """The marks by the field that holds their text, which the words that they quote can prove."""
        placed: dict[str, list[Mark]] = {}
        for marks in groups:
            keys = self._texts_in(record, may_lack=True)
            if not self.obeys_columns and all(mark.text for mark in marks):
                strings = [key for key, value in record.items() if isinstance(value, str)]
                order = sorted(
                    strings, key=lambda key: (key != marks[0].target, key not in keys, -len(record[key]))
                )
                keys = next(([key] for key in order if can_fit(record[key], marks)), keys)
            placed.setdefault((keys or self._texts_in(record))[0], []).extend(marks)
        return placed

    def _texts_in(self, record: Record, may_lack: bool = False) -> list[str]:
        keys = [key for key in self._text_fields if isinstance(record.get(key), str)]
        keys = keys or ([key] if (key := text_field(record)) else [])
        if not keys and len(phrases := _phrase_fields(record)) == 1 and self._has_spans:
            return phrases
        if keys or may_lack:
            return keys
        remedy = f"give {self._advice(record, '')}" if phrases else "rename the field that holds them"
        raise PychunkError(
            f'expected a list of strings under "words" or "tokens", or a string under "text"; {remedy}'
        )

    def _advice(self, record: Record, spans: str | None) -> str:
        """The flag that names the fields of these records. An empty name stands for the likeliest."""
        texts = [*self._text_fields, text_field(record), *_phrase_fields(record)]
        spans = next(iter(span_fields(record)), None) if spans == "" else spans
        roles = {next(filter(None, texts), None): "word", spans: "chunk"}
        return "--columns " + ",".join(roles.get(name, "_") for name in self._names)


def rejection(record: Record) -> str | None:
    """Prodigy's answer, or Argilla's status."""
    is_rejected = record.get("answer") in ("reject", "ignore") or record.get("status") in (
        "Discarded",
        "discarded",
    )
    return "rejected or ignored example(s) left out" if is_rejected else None


def _is_unfinished(record: Record) -> bool:
    """For a record with no spans: whether that is because nobody has looked at it."""
    if any(record.get(key) == [] for key in TASK_FIELDS):
        return "predictions" in record or "total_annotations" in record or text_field(record) is None
    is_null = any(
        value is None for key, value in record.items() if key == "annotation" or key.endswith("responses")
    )
    return is_null or record.get("responses") in ({}, []) or is_task(record.get("predictions"))


def _phrase_fields(record: Record) -> list[str]:
    """Those that hold several words, the longest first."""
    keys = [key for key, value in record.items() if isinstance(value, str) and " " in value.strip()]
    return sorted((key for key in keys if not key.endswith("_at")), key=lambda key: -len(record[key]))


def _token_edges(tokens: object) -> Sequence[tuple[int, int]]:
    """The tokens that Prodigy or spaCy showed to the annotator."""
    if not isinstance(tokens, list) or not all(isinstance(token, dict) for token in tokens):
        return ()
    edges = [(token.get("start"), token.get("end")) for token in tokens]
    return edges if all(type(edge) is int for pair in edges for edge in pair) else ()
