"""Recognising the format of a file that is known to be annotated, by its content."""

from pychunk.formats.corpora import brackets, conll, conllu, ontonotes, pipes, trees
from pychunk.formats.corpora.roles import holds_tags, pos_likeness, transposed
from pychunk.formats.exports import brat, jsonl
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.paths import companion_text
from pychunk.formats.sources.source import Source
from pychunk.formats.tables import annotated

TEXT = "text"


def detect_format(source: Source, options: ReadOptions) -> str:
    """The likeliest format. Input that may be prose has more to prove: see prose_or_data.py."""
    head = source.head
    if source.is_parquet:
        return "parquet"
    if source.is_workbook:
        return "csv"
    if trees.is_unmistakable(head):
        return "trees"
    if brat.recognises(head) or companion_text(source.name):
        return "brat"
    if jsonl.recognises(head):
        return "jsonl"
    if conll.declared_columns(head):
        return "conll"
    if conllu.recognises(head):
        return "conllu"
    if ontonotes.recognises(head):
        return "ontonotes"
    if pipes.sample(head):
        return "pipes"
    if brackets.is_tagged(head):
        return "brackets" if brackets.has_brackets(head) else "tagged"
    if annotated.sniff(head):
        return "csv"
    rows, share, *_ = conll.sample(head)
    columns = transposed(rows)
    if share >= 0.5 and len(columns) > 1 and holds_tags(columns[-1]):
        return "conll"
    if trees.recognises(head):
        return "trees"
    if brackets.is_bracketed(head):
        return "brackets"
    if options.columns:
        return "conll"
    if share < 0.5:
        return TEXT
    has_tags = len(rows) > 1 and any(
        holds_tags(values) or pos_likeness(values) > 0.9 for values in columns[1:]
    )
    return "conll" if has_tags or len(columns) <= 3 else TEXT
