"""The names of the formats, and prose that is known at a glance. This module is quick to import."""

import re

from pychunk.formats.sources.source import Source

RAW_FORMATS = ("text", "lines", "markdown", "html")
#: Each annotated format's module and function. They are imported on first use.
READERS = {
    "conll": "corpora.conll:read",
    "csv": "tables.annotated:read",
    "tsv": "tables.annotated:read",
    "conllu": "corpora.conllu:read",
    "trees": "corpora.trees:read",
    "brackets": "corpora.brackets:read",
    "tagged": "corpora.brackets:read",
    "pipes": "corpora.pipes:read",
    "ontonotes": "corpora.ontonotes:read",
    "jsonl": "exports.jsonl:read",
    "json": "exports.jsonl:read",
    "parquet": "exports.parquet:read",
    "brat": "exports.brat:read",
    "tokens": "corpora.brackets:read_tokens",
}
FORMATS = (*READERS, *RAW_FORMATS)

_SENTENCE = re.compile(r"[^\W\d_][\w'’,-]*(?: [\w'’,-]+)+ [a-z]{2,}[.!?]?")


def is_plainly_prose(source: Source) -> bool:
    """One line of words with nothing between them, which no annotated format could be."""
    lines = [line for line in source.head[:3] if line]
    return len(source.head) <= 3 and len(lines) == 1 and _SENTENCE.fullmatch(lines[0]) is not None
