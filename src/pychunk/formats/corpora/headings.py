"""Columns that have names: the header of a table, the fields of a record."""

import re
from collections.abc import Sequence
from functools import lru_cache

from pychunk.corpus.corpus import is_column_name
from pychunk.formats.corpora.roles import (
    DOCUMENT,
    SENTENCE,
    Values,
    are_whole_numbers,
    holds_tags,
    is_bookkeeping,
)

_HEADINGS = {
    "word": "word words token tokens form wordform text",
    "pos": "pos postag postags upos upostag partofspeech",
    "chunk": "chunk chunks chunktag chunktags chunklabel",
    "tag": "tag tags label labels iob bio iobtag iobtags biotag biotags ner nertag nertags nerlabels "
    "wordlabels ne entity np",
    SENTENCE: "sentence sentences sent sentid sentenceid sentenceno sentencenumber sentenceidx sentnum sid",
    DOCUMENT: "doc docid document documentid",
    "_": "id index idx no tokenid wordid tokenno position",
}
_ROLE_OF_HEADING = {heading: role for role, headings in _HEADINGS.items() for heading in headings.split()}


@lru_cache(maxsize=1 << 10)
def plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


def role_of_heading(heading: str) -> str | None:
    return _ROLE_OF_HEADING.get(plain(heading))


def names_from_headings(header: Values, columns: Sequence[Values], prefers_chunk: bool = True) -> list[str]:
    """As roles.analyse. With ``prefers_chunk``, a column headed chunk has no rivals."""
    own = [re.sub(r"\W+", "_", cell.strip().lower()) for cell in header]
    names = [role_of_heading(cell) or name for cell, name in zip(header, own, strict=True)]
    if "text" in own and names.count("word") > 1:
        names[own.index("text")] = "_"
    for index, values in enumerate(columns):
        if names[index] == "pos" and values and is_bookkeeping(values):
            names[index] = "_"
    if not (prefers_chunk and "chunk" in names):
        for index, values in enumerate(columns):
            is_free = bool(values) and names[index] not in ("word", "pos", SENTENCE, DOCUMENT, "_")
            if is_free and (holds_tags(values) or (names[index] == "tag" and are_whole_numbers(values))):
                names[index] = "chunk"
    for spare in ("xpos", "tag"):
        if "pos" not in names and spare in names:
            names[names.index(spare)] = "pos"
    for index, name in enumerate(names):
        if name not in ("_", "chunk") and (name in names[:index] or not is_column_name(name)):
            is_usable = is_column_name(own[index]) and own[index] not in names
            names[index] = "_" if not own[index] else own[index] if is_usable else f"col{index + 1}"
    return names
