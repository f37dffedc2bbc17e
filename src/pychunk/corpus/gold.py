"""Turns a column of annotated tags into chunks, and says what is wrong with it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pychunk.corpus.chunks import Spans
from pychunk.corpus.columns import Column, Ids
from pychunk.corpus.schemes import Scheme, detect_scheme, ill_formed, parse_tag
from pychunk.support import PychunkError, excerpt, note

_PARTITION_TAGS = {"BN", "N", "BV", "V", "P"}


class Gold(NamedTuple):
    spans: Spans
    scheme: Scheme
    tags: Column  # well-formed
    written: Column | None  # the tags themselves, if some were ill-formed


def strangers(tags: Column) -> list[int]:
    """The vocabulary entries that do not belong to the kind of tags that most tokens have."""
    kinds = [_kind(tag) for tag in tags.vocabulary]
    if len(set(kinds)) == 1 and kinds[0]:
        return []
    votes = dict.fromkeys(("letters", "brackets", "partition"), 0)
    for kind, count in zip(kinds, tags.counts().tolist(), strict=True):
        if kind:
            votes[kind] += count
    usual = max(votes, key=votes.__getitem__)
    return [number for number, kind in enumerate(kinds) if kind != usual]


def are_plain_labels(tags: Column) -> bool:
    """Whether the tags are O and labels with no prefix, as in `Oslo LOC`."""
    others = [tag for tag in tags.vocabulary if tag not in ("O", "o")]
    return 0 < len(others) < len(tags.vocabulary) and not any(map(parse_tag, others))


def as_inside_tags(labels: Column) -> Column:
    return labels.respelled(["O" if tag in ("O", "o") else f"I-{tag}" for tag in labels.vocabulary])


def decode_gold(
    tags: Column, words: Column, offsets: Ids, origin: str, place_of: Callable[[int], str]
) -> Gold:
    """``place_of`` names where a vocabulary entry first occurs."""
    if are_plain_labels(tags):
        tags = as_inside_tags(tags)
    if unknown := strangers(tags):
        raise PychunkError(
            f"{place_of(unknown[0])}: {excerpt(tags.vocabulary[unknown[0]])} is not a chunk tag like the "
            "others; write one such as B-NP, I-NP or O, or name the columns with --columns"
        )
    scheme = detect_scheme(tags, offsets)
    if scheme.name == "open-close" and not any("]" in tag for tag in tags.vocabulary):
        raise PychunkError(f"{origin}: the tags open chunks but never close them; use a complete scheme")
    spans = scheme.decode(tags, offsets)
    proper = scheme.encode(spans, words, offsets)
    if count := np.count_nonzero(ill_formed(tags, proper)):
        note(f"{origin}: {count} ill-formed {scheme.name.upper()} tag(s), read as the nearest valid chunks")
    return Gold(spans, scheme, proper, tags if count and all(map(scheme.has_tag, tags.vocabulary)) else None)


def _kind(tag: str) -> str | None:
    parsed = parse_tag(tag)
    if parsed is None:
        return None
    if tag in _PARTITION_TAGS:
        return "partition"
    return "brackets" if parsed.mark in (".", "[", "]", "[]") else "letters"
