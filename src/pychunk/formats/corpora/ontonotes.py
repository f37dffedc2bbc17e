"""Columns that mark chunks by brackets around stars, as OntoNotes does: `(PERSON*`, `*)`, `(GPE)`."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain

from pychunk.corpus import Corpus, Span
from pychunk.formats.catalogue import Sign
from pychunk.formats.corpora import evidence, trees
from pychunk.formats.corpora.builder import Sentence, gather, sentence_of_rows
from pychunk.formats.corpora.roles import Values, advice, analyse, check_width, transposed
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import COMMENTS, Source
from pychunk.support import PychunkError, excerpt, located, note

_BRACKETS = re.compile(r"(?:\([^\s()*]+)*(?:\*\)*|(?<=[^(*])\)+)")
_LABEL = re.compile(r"\(([^\s()*]+)")
_FIXED_COLUMNS = 11  # in CoNLL-2012, a column for each predicate of the sentence follows these


def sample(head: Sequence[str]) -> list[Values]:
    """The first columns, which every line has."""
    rows = [line.split() for line in head[:500] if line.strip() and not _is_comment(line)]
    rows = [row for row in rows if 2 * len(row) > len(rows[0])]
    width = min([_FIXED_COLUMNS, *map(len, rows)])
    return transposed([row[:width] for row in rows])


def sign(source: Source, known: Collection[str]) -> Sign:
    columns = sample(source.head[:100])
    if not any(_is_starred(values) and set(values) != {"*"} for values in columns[1:]):
        return Sign.RULED_OUT
    return evidence.proven_or_likely(len(columns[0]) > 1)


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    columns = sample(source.head)
    starred = [index for index, values in enumerate(columns) if index and _is_starred(values)]
    if not starred:
        raise source.error(1, "found no column of brackets such as (PERSON* and *); check --from")
    names = analyse(
        [["_"] * len(values) if index in starred else values for index, values in enumerate(columns)]
    )
    names = [name if name in ("word", "pos") else "_" for name in names]
    parses = [index for index in starred if _is_parse(columns[index])]
    flat = [index for index in starred if index not in parses]
    if options.columns:
        given = options.columns
        check_width(
            given[: len(names)] if set(given[len(names) :]) <= {"_"} else given,
            _with_chunks(names, (flat + parses)[0]),
            f"{source.name}:1",
        )
        names = list(given[: len(names)])
    else:
        chosen = (parses + flat if options.chunks else flat + parses)[0]
        names = _with_chunks(names, chosen)
        if parses and chosen in flat:
            note(
                f"{source.name}: the chunks are those of column {chosen + 1}; for the parse, "
                f"give {advice(names, parses[0])}"
            )
    is_parse = "chunk" in names and names.index("chunk") in parses
    source.has_derived_chunks = is_parse
    return gather(source, _sentences(source, names, is_parse, options), options)


def _with_chunks(names: list[str], chosen: int) -> list[str]:
    return ["chunk" if index == chosen else name for index, name in enumerate(names)]


def _is_comment(line: str) -> bool:
    return line.startswith("#") and not _BRACKETS.fullmatch(line.split()[-1])


def _is_starred(values: Values) -> bool:
    return any("*" in value for value in values) and all(map(_BRACKETS.fullmatch, values))


def _is_parse(values: Values) -> bool:
    return any(value.startswith(("(TOP", "(ROOT", "(S(", "(S*")) for value in values)


def _sentences(source: Source, names: list[str], is_parse: bool, options: ReadOptions) -> Iterator[Sentence]:
    rows: list[list[str]] = []
    lines: list[int] = []
    for number, line in chain(source.lines(), [(0, "")]):
        fields = line.split()
        if _is_comment(line):
            source.count(COMMENTS)
        elif len(fields) >= len(names):
            rows.append(fields[: len(names)])
            lines.append(number)
        elif fields:
            raise source.error(
                number, f"expected {len(names)} fields or more in {excerpt(line)}; mend the line"
            )
        elif rows:
            columns = dict(sentence_of_rows(rows, names, lines).columns)
            with located(f"{source.name}:{lines[0]}"):
                chunks = _chunks(columns, is_parse, options, source) if "chunk" in columns else None
            yield Sentence(lines[0], {name: columns[name] for name in columns if name != "chunk"}, chunks)
            rows, lines = [], []


def _chunks(columns: dict[str, Values], is_parse: bool, options: ReadOptions, source: Source) -> list[Span]:
    phrases, opened = [], list[tuple[int, str]]()
    for token, value in enumerate(columns["chunk"]):
        opened += [(token, label) for label in _LABEL.findall(value)]
        if not _BRACKETS.fullmatch(value) or value.count(")") > len(opened):
            raise PychunkError(f"{excerpt(value)} does not fit the brackets of this sentence; mend them")
        for _ in range(value.count(")")):
            start, label = opened.pop()
            phrases.append((start, token + 1, label, len(opened)))
    if opened:
        raise PychunkError(f"the bracket ({opened[0][1]} is never closed in this sentence; mend it")
    if is_parse:
        if "pos" not in columns:
            raise PychunkError(
                "deriving chunks from a parse needs POS tags; name their column with --columns"
            )
        return trees.chunks_of_phrases(columns["word"], columns["pos"], [p[:3] for p in phrases], options)
    source.count("span(s) that overlap a longer one left out", sum(depth > 0 for *_, depth in phrases))
    return [(start, end, label) for start, end, label, depth in phrases if depth == 0]
