"""The CoNLL-2000 scorer: its input, its options and its output."""

import re
from typing import NamedTuple

import numpy as np

from pychunk.corpus import Column, Ids, Spans
from pychunk.corpus.gold import are_plain_labels, strangers
from pychunk.corpus.schemes import BARE_LABEL, Scheme, detect_scheme, ill_formed, parse_tag
from pychunk.corpus.scores import LabelScores, Scores, one_chunk_per_token, score_spans
from pychunk.formats.sources.source import Source
from pychunk.support import PychunkError, excerpt, note

_BOUNDARY = "-X-"
_BRACKET = re.compile(r"^[\[\]]")
_DOT = re.compile(r"^\.(-.+)?$")  # outside, whatever its label
_PAIRED = re.compile(r"\[\]|\[I|I\]")


class TagPairs(NamedTuple):
    words: Column
    gold: Column
    found: Column
    offsets: Ids
    lines: list[int]


def score_file(
    path: str,
    *,
    delimiter: str | None = None,
    raw: bool = False,
    outside: str = "O",
    strict: bool = False,
    scheme: str | None = None,
    encoding: str | None = None,
) -> Scores:
    """Scores the last column against the one before it."""
    source = Source(path, encoding)
    pairs = _read_pairs(source, delimiter)
    gold, found = pairs.gold, pairs.found
    sides = [gold, found] if scheme else _brackets_as_chunks(gold, found)
    if not raw and (
        are_plain_labels(gold) or 2 * sides[0].counts()[strangers(sides[0])].sum() > len(gold.ids)
    ):
        note(f"{source.name}: these are not chunk tags, so each token is scored by itself, as with -r")
        raw, outside = True, "O"
    if raw:
        return score_spans(_tokens_inside(gold, outside), _tokens_inside(found, outside), gold, found)
    for tags in sides:
        if unknown := [number for number, tag in enumerate(tags.vocabulary) if parse_tag(tag) is None]:
            line = pairs.lines[int(np.argmax(tags.ids == unknown[0]))]
            raise source.error(
                line, f"{excerpt(tags.vocabulary[unknown[0]])} is not a chunk tag; mend it, or use -r"
            )
    chosen = detect_scheme(sides[0], pairs.offsets).renamed(scheme)
    gold_chunks, found_chunks = (_chunks(tags, pairs, chosen, strict) for tags in sides)
    return score_spans(gold_chunks, found_chunks, gold, found)


def as_text(scores: Scores) -> str:
    lines = [
        f"processed {scores.tokens} tokens with {scores.gold} phrases; found: {scores.found} phrases; "
        f"correct: {scores.correct}."
    ]
    if scores.tokens:
        lines.append(f"accuracy: {100 * scores.accuracy:6.2f}%; {_measures(scores)}")
    lines += [f"{label:>17}: {_measures(row)}  {row.found}" for label, row in scores.labels.items()]
    return "\n".join(lines)


def as_latex(scores: Scores) -> str:
    def row(label: str, counts: LabelScores) -> str:
        return "{:<7} &  {:6.2f}\\% & {:6.2f}\\% & {:6.2f} \\\\".format(label, *_percentages(counts))

    lines = [
        r"        & Precision &  Recall  & F$_{\beta=1} \\\hline",
        *(row(*entry) for entry in scores.labels.items()),
    ]
    return "\n".join(lines) + "\\hline\n" + row("Overall", scores) + "\\hline"


def _percentages(counts: LabelScores) -> tuple[float, float, float]:
    """In conlleval's order of operations, so that the last digit rounds as it does there."""
    precision = 100 * counts.correct / counts.found if counts.found else 0.0
    recall = 100 * counts.correct / counts.gold if counts.gold else 0.0
    return precision, recall, 2 * precision * recall / (precision + recall) if counts.correct else 0.0


def _measures(counts: LabelScores) -> str:
    return "precision: {:6.2f}%; recall: {:6.2f}%; FB1: {:6.2f}".format(*_percentages(counts))


def _brackets_as_chunks(*sides: Column) -> list[Column]:
    """To conlleval a bracket is a chunk of one token. It knows no pairs of schemes, so those stay paired."""
    if any(_PAIRED.match(tag) for tags in sides for tag in tags.vocabulary):
        return list(sides)
    return [
        tags.respelled([_DOT.sub("O", _BRACKET.sub("S", tag)) for tag in tags.vocabulary]) for tags in sides
    ]


def _tokens_inside(tags: Column, outside: str) -> Spans:
    spans = one_chunk_per_token(tags)
    return spans.where(~spans.has_label([outside]))


def _chunks(tags: Column, pairs: TagPairs, scheme: Scheme, strict: bool) -> Spans:
    spans = scheme.decode(tags, pairs.offsets)
    if strict:
        faults = np.concatenate(
            [[0], np.cumsum(ill_formed(tags, scheme.encode(spans, pairs.words, pairs.offsets)))]
        )
        spans = spans.where(faults[spans.ends] == faults[spans.starts])
    if scheme.bare:
        spans = spans._replace(
            labels=spans.labels.respelled(["" if v == BARE_LABEL else v for v in spans.labels.vocabulary])
        )
    return spans


def _read_pairs(source: Source, delimiter: str | None) -> TagPairs:
    try:
        split = re.compile(delimiter or r"[ \t]+").split
    except re.error as error:
        raise PychunkError(
            f"the delimiter {delimiter!r} is not a regular expression ({error}); escape it"
        ) from None
    rows: list[list[str]] = []
    lines, offsets = [], [0]
    for number, line in source.lines():
        fields = split(line if delimiter else line.strip(" \t"))
        if not line.strip() or fields[0] == _BOUNDARY:
            offsets.append(len(rows))
            continue
        if not delimiter and "\t" in line and rows and len(fields) > len(rows[0]):
            fields = line.strip(" \t").split("\t")  # a word with a space in it
        if len(fields) < 2 or (rows and len(fields) != len(rows[0])):
            expected = len(rows[0]) if rows else "at least 2"
            raise source.error(
                number,
                f"expected {expected} fields, ending in the gold and the predicted tag, "
                f"but found {excerpt(line)}; check -d",
            )
        rows.append(fields)
        lines.append(number)
    words, gold, found = (Column.of([row[field] or "" for row in rows]) for field in (0, -2, -1))
    return TagPairs(words, gold, found, np.array([*offsets, len(rows)], np.int32), lines)
