"""A row for each occurrence of a term."""

from collections.abc import Iterable
from typing import Any

from pychunk import _edge
from pychunk.terms.finding import find_terms
from pychunk.terms.variants import TermIndex
from pychunk.text.chunked import ChunkedTexts

_COLUMNS = ("row", "term", "text", "start_char", "end_char")


def occurrence_table(results: Iterable[ChunkedTexts], are_noun_phrases: bool) -> dict[str, list[Any]]:
    table: dict[str, list[Any]] = {name: [] for name in _COLUMNS}
    index, first_row = TermIndex(), 0
    for result in results:
        found = find_terms(
            result.corpus(folded=True), result.spans, result.tokens.first_tokens, are_noun_phrases
        )
        forms, (rows, starts, ends) = index.add(found.forms()), result.places(found.spans)
        table["row"] += (rows + first_row).tolist()
        table["term"] += index.term_of_form[forms].tolist()
        table["text"] += _edge.substrings(result.tokens.texts, rows, starts, ends)
        table["start_char"] += starts.tolist()
        table["end_char"] += ends.tolist()
        first_row += found.texts
    return table | {"term": list(map(index.names().__getitem__, table["term"]))}
