"""CoNLL-U, the format of Universal Dependencies, and CoNLL-U Plus, which names its columns."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from oracles.treebanks.dependencies import Word, phrases_of_dependencies
from oracles.treebanks.phrases import derive_chunks
from oracles.treebanks.spacing import Spacing
from pychunk.corpus import Span
from pychunk.corpus.corpus import Corpus
from pychunk.formats.corpora.builder import Sentence, gather, sentence_of_rows
from pychunk.formats.corpora.conllu import _STANDARD, _chunk_tags, _column_names, _declared, _split
from pychunk.formats.corpora.roles import advice, transposed
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import COMMENTS, Source
from pychunk.support import PychunkError, excerpt, located

_NUMBER = re.compile(r"[0-9]{1,9}")
_NOT_A_WORD = re.compile(r"[0-9]+[-.][0-9]+")  # a multiword range or an empty node


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    fields = _declared(source.head) or _STANDARD
    if "FORM" not in fields:
        raise source.error(1, "global.columns names no FORM column; add it")
    names = _column_names(source, fields, options)
    source.has_derived_chunks = "chunk" not in names
    return gather(source, _sentences(source, fields, names, options), options)


def _sentences(
    source: Source, fields: Sequence[str], names: list[str], options: ReadOptions
) -> Iterator[Sentence]:
    at = fields.index("ID") if "ID" in fields else None
    rows: list[list[str]] = []
    lines: list[int] = []
    spacing = Spacing(source, fields)
    for number, line in chain(source.lines(), [(0, "")]):
        row = _split(line) if line.strip() else []
        if line.lstrip().startswith("#") and (at == 0 or len(row) != len(fields) or "\t" not in line):
            source.count(COMMENTS)
            spacing.read_comment(line)
            continue
        word = str(len(rows) + 1) if at is None or len(row) <= at else row[at]
        if rows and (not row or word.partition("-")[0] == "1"):
            with located(f"{source.name}:{lines[0]}"):
                sentence = _sentence(rows, lines, fields, names, options)
            yield sentence._replace(written=spacing.written(rows))
            rows, lines = [], []
        if _NOT_A_WORD.fullmatch(word):
            source.count("multiword range(s) or empty node(s) skipped")
            spacing.read_range(word, row)
        elif row:
            if len(row) != len(fields) or word != str(len(rows) + 1):
                raise source.error(
                    number,
                    f"expected word {len(rows) + 1} with {len(fields)} fields but found {excerpt(line)}; "
                    "mend the line",
                )
            rows.append(row)
            lines.append(number)


def _sentence(
    rows: list[list[str]], lines: list[int], fields: Sequence[str], names: list[str], options: ReadOptions
) -> Sentence:
    sentence = sentence_of_rows(rows, names, lines)
    if "chunk" in names:
        return sentence._replace(
            columns={**sentence.columns, "chunk": _chunk_tags(sentence.columns["chunk"])}
        )
    values = dict(zip(fields, transposed(rows), strict=True))
    if set(values.get("HEAD", "_")) == {"_"} or "DEPREL" not in values:
        return sentence
    if set(values.get("UPOS", "_")) == {"_"}:
        if options.chunks or (options.needs_chunks and not options.columns):
            raise PychunkError(
                "chunks are derived from UPOS tags, and this sentence has none; add them, "
                f"or read it without chunks by giving {advice(names)} and no --chunks"
            )
        return sentence
    return sentence._replace(chunks=_derived(values, options))


def _derived(values: dict[str, Sequence[str]], options: ReadOptions) -> list[Span]:
    for number, head in enumerate(values["HEAD"], 1):
        if not _NUMBER.fullmatch(head) or int(head) > len(values["HEAD"]):
            raise PychunkError(f"the head {excerpt(head)} of word {number} is not in this sentence; mend it")
    heads = [int(head) - 1 for head in values["HEAD"]]
    words = list(map(Word, values["FORM"], values["UPOS"], heads, values["DEPREL"]))
    return derive_chunks(phrases_of_dependencies(words), options.chunks, options.possessive)
