"""CoNLL-U, the format of Universal Dependencies, and CoNLL-U Plus, which names its columns."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import chain

import numpy as np

from pychunk import _core
from pychunk.corpus import Column, Ids, Spans
from pychunk.corpus.corpus import Corpus, is_column_name
from pychunk.corpus.schemes import parse_tag
from pychunk.derive.kinds import NEEDS_TREES, derivation
from pychunk.formats.catalogue import Sign
from pychunk.formats.corpora import evidence
from pychunk.formats.corpora.builder import annotated, blocks_for, mismatch
from pychunk.formats.corpora.roles import PLACEHOLDERS, advice, check_width, holds_tags, settled, transposed
from pychunk.formats.sources.encodings import count_lines
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import COMMENTS, Source
from pychunk.support import excerpt, note

_STANDARD = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_NAME_OF_FIELD = {"FORM": "word", "LEMMA": "lemma", "UPOS": "pos", "XPOS": "xpos"}
_DECLARATION = re.compile(r"#\s*global\.columns\s*=(.*)", re.IGNORECASE)
_SPACING = re.compile(r"^#\s*text\s*=|SpaceAfter=No")
_COMPLAINTS = {
    "malformed": "expected word {word} with {fields} fields but found {found}; mend the line",
    "head": "the head {found} of word {word} is not in this sentence; mend it",
}
_SKIPPED = (
    COMMENTS,
    "multiword range(s) or empty node(s) skipped",
    "'# text' line(s) that do not match their tokens ignored",
)
_NOT_A_WORD = re.compile(r"[0-9]+[-.][0-9]+")  # a multiword range or an empty node


def sign(source: Source, known: Collection[str]) -> Sign:
    head = source.head
    rows = [_split(line) for line in head[:100] if line.strip() and line[0] != "#"]
    fits = [
        len(row) == 10 and row[0][:1].isdigit() and (row[6] == "_" or row[6].isdigit()) for row in rows[:5]
    ]
    if _declared(head) is None and not (
        rows and fits[0] and 2 * sum(fits) > len(fits) and rows[0][0][0] in "01"
    ):
        return Sign.RULED_OUT
    tags = [row[3] for row in rows if row[3:]]
    return evidence.proven_or_likely(evidence.has_tabs(head) or evidence.are_known_tags(tags, known))


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    fields = _declared(source.head) or _STANDARD
    if "FORM" not in fields:
        raise source.error(1, "global.columns names no FORM column; add it")
    names = _column_names(source, fields, options)
    source.has_derived_chunks = "chunk" not in names
    return _corpora(source, fields, names, options)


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
    return list(
        options.columns
        or settled(names, [values.get(field, ()) for field in fields], source.name, options, fields)
    )


def _chunk_tags(values: Sequence[str]) -> list[str]:
    """A tag may stand alone, or among attributes as in `SpaceAfter=No|NER=B-PER`."""

    def tag_in(value: str) -> str:
        if "=" not in value:
            return "O" if value in PLACEHOLDERS else value
        settings = (part.partition("=")[2] for part in value.split("|"))
        return next((tag for tag in settings if tag[1:2] == "-" and parse_tag(tag)), "O")

    return list(map(tag_in, values))


def _corpora(
    source: Source, fields: Sequence[str], names: list[str], options: ReadOptions
) -> Iterator[Corpus]:
    places = [
        fields.index(name) if name in fields else -1 for name in ("ID", "FORM", "UPOS", "HEAD", "DEPREL")
    ]
    kept = {name: place for place, name in enumerate(names) if name != "_"}
    has_spacing = any(map(_SPACING.search, source.head))
    how = None if "chunk" in kept else derivation(options.chunks, options.possessive)
    has_chunks = None
    for lines_before, block in _whole_sentences(source, options):
        found, lines, kinds, counts = _core.read_conllu(
            block, len(fields), places, list(kept.values()), has_spacing, how
        )
        (*columns, written), offsets, starts, ends, labels, fault = found
        lines += lines_before
        if len(kinds):
            has_chunks = kinds[0] == _core.DERIVED if has_chunks is None else has_chunks
            _check_annotation(source, kinds, lines[offsets[:-1]], has_chunks, names, options)
        if fault:
            complaint = _COMPLAINTS[fault[0]].format(
                found=excerpt(fault[2]), word=fault[3], fields=len(fields)
            )
            raise source.error(lines_before + fault[1], complaint)
        for what, times in zip(_SKIPPED, counts, strict=True):
            source.count(what, times)
        if not len(kinds):
            continue
        named = {name: Column(*column.interned()) for name, column in zip(kept, columns, strict=True)}
        if "chunk" in named:
            named["chunk"] = named["chunk"].respelled(_chunk_tags(named["chunk"].vocabulary))
        corpus = annotated(named, offsets, source, options, partial(_line_of_tag, named, lines))
        corpus.written = Column(*written.interned()) if has_spacing else None
        yield corpus.with_gold(Spans(starts, ends, Column(*labels.interned()))) if has_chunks else corpus


def _whole_sentences(source: Source, options: ReadOptions) -> Iterator[tuple[int, bytes]]:
    """Blocks that end at a blank line, each with the number of lines before it."""
    rest, lines = b"", 0
    for block in chain(blocks_for(source, options), [b"\n\n"]):
        cut = block.rfind(b"\n\n") + 1
        if cut:
            whole, rest = b"".join((rest, memoryview(block)[:cut])), b""
            yield lines, whole
            lines += count_lines(whole)
        rest += block[cut:]


def _check_annotation(
    source: Source, kinds: Ids, lines: Ids, has_chunks: bool, names: list[str], options: ReadOptions
) -> None:
    """``kinds`` and ``lines`` are those of the sentences."""
    is_derived, lacks_upos = kinds == _core.DERIVED, kinds == _core.NO_UPOS
    if lacks_upos.any() and (options.chunks or (options.needs_chunks and not options.columns)):
        raise source.error(
            lines[lacks_upos][0],
            "chunks are derived from UPOS tags, and this sentence has none; add them, "
            f"or read it without chunks by giving {advice(names)} and no --chunks",
        )
    if is_derived.any() and options.chunks == "phrases":
        raise source.error(lines[is_derived][0], NEEDS_TREES)
    if (is_derived != has_chunks).any():
        plain = sorted(set(names) - {"_"})
        contents = (plain, [*plain, "chunks"]) if has_chunks else ([*plain, "chunks"], plain)
        raise mismatch(source, lines[is_derived != has_chunks][0], *contents)


def _line_of_tag(named: dict[str, Column], lines: Ids, tag: int) -> int:
    return int(lines[np.argmax(named["chunk"].ids == tag)])
