"""Text whose chunks are marked by character offsets, as annotation tools export it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from pychunk.corpus import Span
from pychunk.corpus.schemes import BARE_LABEL
from pychunk.formats.corpora.builder import Sentence
from pychunk.formats.sources.source import Source
from pychunk.support import PychunkError, excerpt
from pychunk.text.scanning import tokenize

_STARTS = ("start_char", "start_offset", "startOffset", "start", "begin")
_ENDS = ("end_char", "end_offset", "endOffset", "end")
_LABELS = ("label", "labels", "type", "entity", "tag")


class Mark(NamedTuple):
    start: int
    end: int
    label: str
    text: str | None = None  # what the tool says stands there


def marks_of(entries: object, source: Source, in_tokens: bool = False) -> list[Mark]:
    """From [start, end, label] lists, or from objects with the field names of any usual tool."""
    if not isinstance(entries, list | tuple):
        raise PychunkError("the spans must be a list; mend this record")
    marks = []
    for entry in entries:
        if isinstance(entry, dict) and ("from_name" in entry or "from_id" in entry):
            entry = entry.get("value")
            if not (isinstance(entry, dict) and "start" in entry and "labels" in entry):
                source.count("annotation(s) that are no labelled spans left out")
                continue
        if isinstance(entry, dict):
            start, end = (
                _field(entry, ("start",) * in_tokens + _STARTS),
                _field(entry, ("end",) * in_tokens + _ENDS),
            )
            label = _field(entry, _LABELS, BARE_LABEL)
            if isinstance(label, list):
                source.count("further label(s) of the same span left out", max(len(label) - 1, 0))
                label = label[0] if label else None
            entry = start, end, label, entry.get("text")
        match entry:
            case [int(start), int(end), str() | int() as label, *rest] if label != "":
                marks.append(
                    Mark(start, end, str(label), rest[0] if rest and isinstance(rest[0], str) else None)
                )
            case _:
                raise PychunkError(
                    f"the span {excerpt(str(entry))} needs a start, an end and a label, "
                    "with whole numbers for its edges; mend it"
                )
    return marks


def sentences_of_text(
    text: str,
    marks: list[Mark] | None,
    source: Source,
    line: int,
    given_tokens: Sequence[tuple[int, int]] = (),
) -> Iterator[Sentence]:
    """A span's edge splits the token that it falls in, and no sentence ends inside a span."""
    spans = _longest(_trimmed(text, _aligned(text, marks or []), source), source)
    corpus = tokenize(text, "none")
    assert corpus.raw is not None
    tokens = list(zip(corpus.raw.token_starts.tolist(), corpus.raw.token_ends.tolist(), strict=True))
    sentence_starts = [tokens[first][0] for first in corpus.offsets[:-1].tolist()]
    given = [(start, end) for start, end in given_tokens if start >= 0 and text[start:end].strip()]
    is_in_order = all(before[1] <= after[0] for before, after in pairwise(given))
    if is_in_order and "".join(text[start:end] for start, end in given) == "".join(text.split()):
        tokens = given

    edges = [edge for start, end, _ in spans for edge in (start, end)]
    starts, words = [], []
    for start, end in tokens:
        inner = sorted(set(edges[bisect_right(edges, start) : bisect_left(edges, end)]))
        source.count("token(s) split at the edge of a span", bool(inner))
        starts += [start, *inner]
        words += [text[first:last] for first, last in pairwise([start, *inner, end])]
    chunks = [(bisect_left(starts, start), bisect_left(starts, end), label) for start, end, label in spans]
    chunks = [chunk for chunk in chunks if chunk[0] < chunk[1]]
    inside = {token for start, end, _ in chunks for token in range(start + 1, end)}
    breaks = sorted({bisect_left(starts, start) for start in sentence_starts} - inside | {0, len(words)})
    for first, last in pairwise(breaks):
        own = chunks[bisect_left(chunks, (first,)) : bisect_left(chunks, (last,))]
        shifted = [(start - first, end - first, label) for start, end, label in own]
        yield Sentence(line, {"word": words[first:last]}, None if marks is None else shifted)


def _field(entry: Mapping[str, Any], names: Sequence[str], default: object = None) -> Any:
    return next((entry[name] for name in names if name in entry), default)


def _aligned(text: str, marks: list[Mark]) -> list[Mark]:
    """Browsers count an emoji twice, and some tools count a Windows line end once."""

    def misfits(moved: list[Mark]) -> list[Mark]:
        return [
            mark
            for mark in moved
            if not 0 <= mark.start <= mark.end <= len(text)
            or (mark.text is not None and _visible(mark.text) != _visible(text[mark.start : mark.end]))
        ]

    if not (wrong := misfits(marks)):
        return marks
    in_utf16 = (1 + (letter > "\uffff") for letter in text)
    without_returns = (letter != "\r" for letter in text)
    for widths in (in_utf16, without_returns):
        places = list(accumulate(widths, initial=0))
        moved = [
            mark._replace(start=bisect_left(places, mark.start), end=bisect_left(places, mark.end))
            for mark in marks
        ]
        if not misfits(moved) and min(mark.start for mark in marks) >= 0:
            return moved
    start, end, _, expected = wrong[0]
    if expected is None or not 0 <= start <= end <= len(text):
        raise PychunkError(
            f"the span {start} to {end} does not lie in the text's {len(text)} characters; mend it"
        )
    raise PychunkError(
        f"the span {start} to {end} should be {excerpt(expected)} but is {excerpt(text[start:end])}; "
        "export the annotations again from the same text"
    )


def _visible(text: str) -> str:
    return "".join(text.replace("\\n", "").split())  # Label Studio spells out line breaks


def _trimmed(text: str, marks: list[Mark], source: Source) -> list[Span]:
    spans = []
    for start, end, label, _ in marks:
        covered = text[start:end]
        start += len(covered) - len(covered.lstrip())
        source.count("span(s) that cover no word left out", not covered.strip())
        spans += [(start, start + len(covered.strip()), label)] * bool(covered.strip())
    return spans


def _longest(spans: list[Span], source: Source) -> list[Span]:
    """Those that overlap no longer one, in order."""
    kept: list[Span] = []
    for span in sorted(spans, key=lambda span: (span[0] - span[1], span[0])):
        at = bisect_left(kept, span)
        if (at > 0 and kept[at - 1][1] > span[0]) or (at < len(kept) and kept[at][0] < span[1]):
            source.count("span(s) that overlap a longer one left out")
        else:
            kept.insert(at, span)
    return kept
