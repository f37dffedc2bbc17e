"""A sentence per line, each token's fields joined: `Mia|NNP|B-PER sings|VBZ|O`."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain

from pychunk.corpus import Corpus
from pychunk.formats.catalogue import Sign
from pychunk.formats.corpora import evidence
from pychunk.formats.corpora.builder import Sentence, gather, sentence_of_rows
from pychunk.formats.corpora.roles import (
    analyse,
    check_width,
    guess_roles,
    holds_tags,
    pos_likeness,
    transposed,
)
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import COMMENTS, Source
from pychunk.support import excerpt

# A no-break space may be part of a word, but not of a tag.
_ITEM = re.compile(r"[^ \t\xa0][^ \t|]*[^ \t\xa0]*")


def sample(head: Sequence[str]) -> tuple[str, list[list[str]]] | None:
    """The separator and the first tokens. Two fields joined by a slash are left to the word/POS reader."""
    for separator, least in (("|", 2), ("/", 3)):
        if sum(separator in line for line in head[:200]) < sum(map(bool, head[:200])) / 2:
            continue
        lines = [_ITEM.findall(line[:5000]) for line in head[:200] if line.strip()]
        sentences = [items for items in lines if not _is_comment(items, separator)]
        items = list(chain.from_iterable(sentences))
        if len(items) <= len(sentences):
            continue
        width = sorted(item.count(separator) for item in items)[len(items) // 2] + 1
        rows = [row for item in items if len(row := item.rsplit(separator, width - 1)) == width and all(row)]
        if width >= least and len(rows) >= 0.8 * len(items):
            last = [row[-1] for row in rows]
            if holds_tags(last) or (separator == "|" and (pos_likeness(last) > 0.9 or last[0].isdecimal())):
                return separator, rows
    return None


def sign(source: Source, known: Collection[str]) -> Sign:
    found = sample(source.head)
    return (
        evidence.proven_or_likely(evidence.are_tokens(transposed(found[1]), known))
        if found
        else Sign.RULED_OUT
    )


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    if (found := sample(source.head)) is None:
        raise source.error(1, "found no tokens such as word|POS|tag; check --from")
    separator, columns, has_tag_names = found[0], transposed(found[1]), bool(options.tag_names)
    if options.columns:
        check_width(options.columns, analyse(columns, True, has_tag_names), f"{source.name}:1")
    names = options.columns or guess_roles(columns, source.name, True, options)
    return gather(source, _sentences(source, separator, names), options)


def _is_comment(items: list[str], separator: str) -> bool:
    return items[0].startswith("#") and separator not in items[0]


def _sentences(source: Source, separator: str, names: Sequence[str]) -> Iterator[Sentence]:
    for number, line in source.lines():
        if not (items := _ITEM.findall(line)) or items[0].startswith("-DOCSTART-"):
            continue
        if _is_comment(items, separator):
            source.count(COMMENTS)
            continue
        rows = [item.rsplit(separator, len(names) - 1) for item in items]
        for item, row in zip(items, rows, strict=True):
            if len(row) != len(names) or not all(row):
                raise source.error(
                    number, f"expected {separator.join(names)} but found {excerpt(item)}; mend it"
                )
        yield sentence_of_rows(rows, names, [number] * len(rows))
