"""CoNLL-U, the format of Universal Dependencies."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from pychunk.corpus import Corpus, usual_order
from pychunk.derive.dependencies import Word, phrases_of_dependencies
from pychunk.derive.phrases import derive_chunks
from pychunk.display import excerpt
from pychunk.errors import PychunkError
from pychunk.formats.builder import Sentence, gather
from pychunk.formats.options import ReadOptions
from pychunk.formats.source import Source

_FIELDS = 10
_ID, _FORM, _UPOS, _HEAD, _RELATION = 0, 1, 3, 6, 7
_DEFAULT_NAMES = ("_", "word", "lemma", "pos", "xpos", "_", "_", "_", "_", "_")
_NUMBER = re.compile(r"[0-9]{1,9}")
_NOT_A_WORD = re.compile(r"[0-9]+[-.][0-9]+")  # a multiword range or an empty node


def recognises(head: Sequence[str]) -> bool:
    fields = next((_split(line) for line in head if line.strip() and line[0] != "#"), [])
    return (
        len(fields) == _FIELDS and fields[0][:1] in "01" and (fields[_HEAD] == "_" or fields[_HEAD].isdigit())
    )


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    if options.columns and len(options.columns) != _FIELDS:
        raise PychunkError(
            f"{source.name}: CoNLL-U has {_FIELDS} columns; to use XPOS, "
            "give --columns _,word,_,_,pos,_,_,_,_,_"
        )
    return gather(source, _sentences(source, options), options.batch_tokens)


def _split(line: str) -> list[str]:
    return [field.strip(" ") for field in line.strip(" \t").split("\t")] if "\t" in line else line.split()


def _sentences(source: Source, options: ReadOptions) -> Iterator[Sentence]:
    rows: list[list[str]] = []
    first_line = 0
    for number, line in chain(source.lines(), [(0, "")]):
        fields = _split(line) if line.strip() and not line.lstrip().startswith("#") else None
        if fields and _NOT_A_WORD.fullmatch(fields[_ID]):
            continue
        if rows and (not line.strip() or (fields and fields[_ID] == "1")):
            yield _sentence(rows, first_line, source, options)
            rows = []
        if fields is None:
            continue
        if len(fields) != _FIELDS or fields[_ID] != str(len(rows) + 1):
            raise source.error(
                number,
                f"expected word {len(rows) + 1} with {_FIELDS} fields but found {excerpt(line)}; "
                "mend the line",
            )
        first_line = first_line if rows else number
        rows.append(fields)


def _sentence(rows: list[list[str]], line: int, source: Source, options: ReadOptions) -> Sentence:
    names = options.columns or _DEFAULT_NAMES
    order = sorted(range(_FIELDS), key=lambda index: usual_order(names[index]))
    columns = {
        names[index]: [row[index] for row in rows] for index in order if names[index] not in ("_", "chunk")
    }
    if all(row[_HEAD] == "_" for row in rows):
        return Sentence(line, columns, None)
    for row in rows:
        if not _NUMBER.fullmatch(row[_HEAD]) or int(row[_HEAD]) > len(rows):
            raise source.error(
                line, f"the head {excerpt(row[_HEAD])} of word {row[_ID]} is not in this sentence; mend it"
            )
    words = [Word(row[_FORM], row[_UPOS], int(row[_HEAD]) - 1, row[_RELATION]) for row in rows]
    return Sentence(
        line, columns, derive_chunks(phrases_of_dependencies(words), options.chunks, options.possessive)
    )
