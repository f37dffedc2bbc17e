"""CoNLL-U, the format of Universal Dependencies, and CoNLL-U Plus, which names its columns."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from pychunk.corpus import Span
from pychunk.corpus.corpus import Corpus, is_column_name
from pychunk.corpus.schemes import parse_tag
from pychunk.derive.dependencies import Word, phrases_of_dependencies
from pychunk.derive.phrases import derive_chunks
from pychunk.formats.corpora.builder import Sentence, gather, sentence_of_rows
from pychunk.formats.corpora.roles import PLACEHOLDERS, advice, check_width, holds_tags, settled, transposed
from pychunk.formats.corpora.spacing import Spacing
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import COMMENTS, Source
from pychunk.support import PychunkError, excerpt, located, note

_STANDARD = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_NAME_OF_FIELD = {"FORM": "word", "LEMMA": "lemma", "UPOS": "pos", "XPOS": "xpos"}
_DECLARATION = re.compile(r"#\s*global\.columns\s*=(.*)", re.IGNORECASE)
_NUMBER = re.compile(r"[0-9]{1,9}")
_NOT_A_WORD = re.compile(r"[0-9]+[-.][0-9]+")  # a multiword range or an empty node


def recognises(head: Sequence[str]) -> bool:
    rows = [_split(line) for line in head[:100] if line.strip() and line[0] != "#"][:5]
    fits = [len(row) == 10 and row[0][:1].isdigit() and (row[6] == "_" or row[6].isdigit()) for row in rows]
    return _declared(head) is not None or (
        bool(rows) and fits[0] and 2 * sum(fits) > len(rows) and rows[0][0][0] in "01"
    )


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    fields = _declared(source.head) or _STANDARD
    if "FORM" not in fields:
        raise source.error(1, "global.columns names no FORM column; add it")
    names = _column_names(source, fields, options)
    source.has_derived_chunks = "chunk" not in names
    return gather(source, _sentences(source, fields, names, options), options)


def _declared(head: Sequence[str]) -> list[str] | None:
    return next((match[1].upper().split() for line in head[:5] if (match := _DECLARATION.match(line))), None)


def _split(line: str) -> list[str]:
    return [field.strip(" ") for field in line.strip(" \t").split("\t")] if "\t" in line else line.split()


def _column_names(source: Source, fields: Sequence[str], options: ReadOptions) -> list[str]:
    rows = [row for line in source.head[:1000] if len(row := _split(line)) == len(fields) and line[0] != "#"]
    rows = [row for row in rows if not _NOT_A_WORD.fullmatch(row[0])]
    values = dict(zip(fields, transposed(rows), strict=False))
    filled = {field for field, found in values.items() if not PLACEHOLDERS.issuperset(found)}
    own = [re.sub(r"\W", "_", field.lower()) for field in fields]
    names = [
        _NAME_OF_FIELD.get(field, "_" if field in _STANDARD or not is_column_name(name) else name)
        for field, name in zip(fields, own, strict=True)
    ]
    if "UPOS" not in filled:
        names = [
            {"pos": "_", "xpos": "pos" if "XPOS" in filled else "xpos"}.get(name, name) for name in names
        ]
    tagged = [
        index
        for index, field in enumerate(fields)
        if field in filled - {"ID", "FORM", "LEMMA", "UPOS", "HEAD", "DEPREL"}
        and set(tags := _chunk_tags(values[field])) != {"O"}
        and holds_tags(tags)
        and (field not in _STANDARD or any(tag[:2] in ("B-", "I-", "S-", "U-") for tag in tags))
    ]
    # Dependencies give the chunks unless a column was added to hold them.
    derives = "HEAD" in filled and (options.chunks or all(fields[index] in _STANDARD for index in tagged))
    if tagged and derives and not options.columns and not options.chunks:
        note(
            f"{source.name}: the chunks are derived; for those of column {tagged[0] + 1}, "
            f"give {advice(names, tagged[0])}"
        )
    names = ["chunk" if index in tagged and not derives else name for index, name in enumerate(names)]
    if options.columns:
        check_width(options.columns, names, f"{source.name}:1")
    return list(options.columns or settled(names, source.name, fields))


def _chunk_tags(values: Sequence[str]) -> list[str]:
    """A tag may stand alone, or among attributes as in `SpaceAfter=No|NER=B-PER`."""

    def tag_in(value: str) -> str:
        if "=" not in value:
            return "O" if value in PLACEHOLDERS else value
        settings = (part.partition("=")[2] for part in value.split("|"))
        return next((tag for tag in settings if tag[1:2] == "-" and parse_tag(tag)), "O")

    return list(map(tag_in, values))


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
