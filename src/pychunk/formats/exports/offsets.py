"""Text whose chunks are marked by character offsets, as annotation tools export it."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pychunk.corpus import Span
from pychunk.formats.corpora.builder import Sentence
from pychunk.formats.exports.spans import Mark
from pychunk.formats.sources.source import Source
from pychunk.text.scanning import scan


def sentences_of_text(
    text: str,
    marks: list[Mark] | None,
    source: Source,
    line: int,
    given_tokens: Sequence[tuple[int, int]] = (),
) -> Iterator[Sentence]:
    """A span's edge splits the token that it falls in, and no sentence ends inside a span."""
    spans = _longest(_trimmed(text, marks or [], source), source)
    scanned = scan((text,), "none")
    tokens = list(zip(scanned.starts.tolist(), scanned.ends.tolist(), strict=True))
    sentence_starts = [tokens[first][0] for first in scanned.offsets[:-1].tolist()]
    given = [(start, end) for start, end in given_tokens if start >= 0 and text[start:end].strip()]
    is_in_order = all(before[1] <= after[0] for before, after in pairwise(given))
    if is_in_order and "".join(text[start:end] for start, end in given) == "".join(text.split()):
        tokens = given

    edges = [edge for start, end, _ in spans for edge in (start, end)]
    starts, words, at = [], [], 0
    for start, end in tokens:
        while at < len(edges) and edges[at] <= start:
            at += 1
        if at == len(edges) or edges[at] >= end:
            starts.append(start)
            words.append(text[start:end])
            continue
        inner = sorted(set(edges[at : bisect_left(edges, end)]))
        source.count("token(s) split at the edge of a span")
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


def _trimmed(text: str, marks: list[Mark], source: Source) -> list[Span]:
    spans = []
    for start, end, label, *_ in marks:
        covered = text[start:end]
        start += len(covered) - len(covered.lstrip())
        source.count("span(s) that cover no word left out", not covered.strip())
        if covered.strip():
            spans.append((start, start + len(covered.strip()), label))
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
