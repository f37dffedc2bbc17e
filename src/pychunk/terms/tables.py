"""Showing where terms occur: a row for each occurrence, or a sample of them in context."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from pychunk import _edge
from pychunk.corpus import Ids
from pychunk.terms.collection import Collection, pairs
from pychunk.terms.finding import Candidates, find_candidates
from pychunk.terms.ranking import Ranking, Table
from pychunk.text.chunked import ChunkedTexts

Context = tuple[str, str, str, str]  # where it is, the words before, the term, and the words after

_COLUMNS = ("row", "term", "text", "start_char", "end_char")
_CONTEXTS_PER_TERM, _CONTEXT_TOKENS = 20, 14


def occurrence_table(results: Iterable[ChunkedTexts], are_noun_phrases: bool) -> Table:
    collection, columns, first_row = Collection(), list[list[Any]]([[], [], [], []]), 0
    for result in results:
        scanned = result.tokens
        found = find_candidates(result.corpus("folded"), result.spans, scanned.first_tokens, are_noun_phrases)
        collection.add(found)
        # A token that a slash parts has letters before or after the term.
        origins, letters = found.tokens.origins, np.concatenate([[0], np.cumsum(found.tokens.lengths())])
        first, last = origins[found.starts], origins[found.ends - 1]
        starts = scanned.starts[first] + letters[found.starts] - letters[np.searchsorted(origins, first)]
        ends = scanned.ends[last] + letters[found.ends] - letters[np.searchsorted(origins, last, "right")]
        rows = found.rows.astype(np.intp)
        texts = _edge.substrings(scanned.texts, rows, starts.astype(np.int32), ends.astype(np.int32))
        for column, values in zip(
            columns, ((rows + first_row).tolist(), texts, starts.tolist(), ends.tolist()), strict=True
        ):
            column += values
        first_row += found.texts
    terms, forms = (
        collection.terms(),
        np.concatenate([np.zeros(0, np.int32), *(p.forms for p in collection.parts())]),
    )
    kept = np.flatnonzero(terms.are_kept(forms))
    numbers, places = np.unique(terms.of_form[forms[kept]], return_inverse=True)
    names = terms.names(numbers, terms.forms(np.bincount(forms[kept], minlength=len(terms.of_form)), numbers))
    own = [[column[at] for at in kept.tolist()] for column in columns]
    return dict(zip(_COLUMNS, [own[0], [names[at] for at in places.tolist()], *own[1:]], strict=True))


def sampled_contexts(
    ranking: Ranking, shown: dict[int, int], unpacked: Callable[[Any], tuple[Candidates, list[str], Ids]]
) -> dict[int, list[Context]]:
    """At even steps through the collection. ``shown`` has the count of each pair of a group and a term.

    From a part's extra, ``unpacked`` gives its candidates, and the place and the group of each text.
    """
    contexts: dict[int, list[Context]] = {key: [] for key in shown}
    seen = Counter[int]()
    for part in ranking.collection.parts():
        found, places, groups = unpacked(part.extra)
        keys, chosen = pairs(groups[part.rows], ranking.terms.of_form[part.forms]), []
        for at in np.flatnonzero(ranking.terms.are_kept(part.forms) & np.isin(keys, list(shown))).tolist():
            key = int(keys[at])
            if seen[key] * _CONTEXTS_PER_TERM % shown[key] < _CONTEXTS_PER_TERM:
                chosen.append(at)
            seen[key] += 1
        for at, words in zip(chosen, _in_context(found, chosen), strict=True):
            contexts[int(keys[at])].append((places[part.rows[at]], *words))
    return contexts


def _in_context(found: Candidates, chosen: list[int]) -> Iterator[tuple[str, str, str]]:
    tokens, starts, ends = found.tokens, found.starts[chosen], found.ends[chosen]
    sentences = np.searchsorted(tokens.offsets, starts, "right")
    first = np.maximum(starts - _CONTEXT_TOKENS, tokens.offsets[sentences - 1])
    last = np.minimum(ends + _CONTEXT_TOKENS, tokens.offsets[sentences])
    before, own, after = (
        tokens.spelled(a, b, True).between(0, len(chosen))
        for a, b in ((first, starts), (starts, ends), (ends, last))
    )
    return zip(before, own, after, strict=True)
