"""Spreadsheets saved as CSV or TSV, with a row for each token or for each sentence."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from pychunk.corpus import Corpus
from pychunk.corpus.schemes import parse_tag
from pychunk.formats.catalogue import Sign
from pychunk.formats.corpora import evidence
from pychunk.formats.corpora.builder import Sentence, gather, sentence_of_rows
from pychunk.formats.corpora.headings import names_from_headings, plain, role_of_heading
from pychunk.formats.corpora.roles import (
    DOCUMENT,
    SENTENCE,
    Values,
    analyse,
    are_whole_numbers,
    check_width,
    guess_roles,
    holds_tags,
    settled,
    transposed,
)
from pychunk.formats.exports import records
from pychunk.formats.exports.fields import TEXT_FIELDS, is_span_name
from pychunk.formats.exports.list_cells import is_tag_list, record_of_cells
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import COMMENTS, Source
from pychunk.formats.tables.cells import Dialect, Row, split_rows
from pychunk.support import excerpt

_DELIMITERS = ("\t", ",", ";", "|", " ")
_QUOTED_AFTER_SPACE = re.compile(r' +".+"')
_ODD_IN_CELL = re.compile(r'["\r\n]')
_MAX_TITLE_LINES = 10
_SAMPLE_LINES = 500
_ALSO_POS_TAGS = ("NP", "NE")


class Layout(NamedTuple):
    delimiter: str
    header: list[str] | None
    skipped: int  # lines before the first row of data
    rows: list[list[str]]  # those among the first that have the usual width
    share: float  # of all the first rows

    @property
    def has_sentence_rows(self) -> bool:
        columns = transposed(self.rows)
        tagged = [
            values for values in columns if 2 * sum(map(is_tag_list, values)) >= sum(map(bool, values)) > 0
        ]
        if self.header or not tagged:
            return bool(tagged)
        return any(
            2 * sum(" " in cell for cell in values) >= len(values)
            for values in columns
            if values not in tagged
        )

    def names(self, has_tag_names: bool = False) -> list[str]:
        if self.header is None:
            return analyse(transposed(self.rows), False, has_tag_names)
        return names_from_headings(self.header, transposed(self.rows))


def sniff(head: Sequence[str], insist: bool = False) -> Layout | None:
    """None if the lines are not a table. Plain tab-separated columns are left to the CoNLL reader."""
    for number, line in enumerate(head[:_MAX_TITLE_LINES], 1):
        for delimiter in _DELIMITERS:
            header = _rows_in([line], delimiter)[0]
            if len(header) > 1 and _names_columns(header):
                layout = _sampled(head, delimiter, header, number)
                if _can_stand(layout, head[: number - 1]):
                    return layout
    skipped = int(head[0].lower().startswith("sep="))
    lines = [line for line in head[skipped:200] if line.strip(" \t,;") and not line.startswith("#")]
    is_quoted = any(line.startswith('""""\t') for line in lines) or all(line[0] == '"' for line in lines[:5])
    for delimiter in _DELIMITERS[:-1]:
        if 2 * sum(delimiter in line for line in lines) <= len(lines):
            continue
        layout = _sampled(head, delimiter, None, skipped)
        if layout.share <= 0.5 or len(layout.rows[0]) < 2:
            continue
        if insist or layout.has_sentence_rows:
            return layout
        # Between spaces, a comma is a word in a file of columns.
        is_spaced = 2 * sum(f" {delimiter} " in line for line in lines) >= len(lines)
        may_be_table = (is_quoted and len(lines) > 1) if delimiter == "\t" else not is_spaced
        if may_be_table and any(map(holds_tags, transposed(layout.rows)[1:])):
            return layout
    return None


def _rows_in(lines: Sequence[str], delimiter: str, width: int = 0) -> list[list[str]]:
    """For recognising a file, before it is known which cells may hold line breaks."""

    def fits(row: list[str]) -> bool:
        return len(row) >= width and not any(cell[:1] in (delimiter, "\n") and "\n" in cell for cell in row)

    rows = split_rows((f"{line}\n" for line in lines), Dialect(delimiter), fits=fits)
    return [_stripped(row) for _, row in rows]


def _stripped(row: list[str], token_cells: Collection[int] = ()) -> list[str]:
    """Without the spaces that align a table. A word may be a space, though."""
    cells = [cell.strip(" ") for cell in row]
    for index in token_cells if "" in cells and any(cells) else ():
        if index < len(row):
            cells[index] = cells[index] or row[index]
    return cells


def _sampled(head: Sequence[str], delimiter: str, header: list[str] | None, skipped: int) -> Layout:
    rows = _rows_in(head[skipped : skipped + _SAMPLE_LINES], delimiter, len(header or ()))
    rows = [row for row in rows if any(row) and row != header and not _is_comment(row)]
    width = len(header) if header else max(map(_filled, rows[:5]), default=0)
    usual = [row[:width] for row in rows if _filled(row) <= width <= len(row)]
    return Layout(delimiter, header, skipped, usual, len(usual) / max(len(rows), 1))


def sign(source: Source, known: Collection[str]) -> Sign:
    if (layout := sniff(source.head, insist=source.is_workbook)) is None:
        return Sign.RULED_OUT
    if layout.share >= evidence.MOSTLY and _holds_tokens(layout, known):
        return Sign.PROVEN
    has_texts = any(2 * sum(" " in cell for cell in cells) >= len(cells) for cells in transposed(layout.rows))
    return Sign.POSSIBLE if has_texts and not layout.has_sentence_rows else Sign.LIKELY


def _holds_tokens(layout: Layout, known: Collection[str]) -> bool:
    columns, names = transposed(layout.rows), layout.names()
    if layout.has_sentence_rows:
        return layout.header is not None or any("B-" in cell for row in layout.rows for cell in row)
    if layout.header is None or "word" not in names:
        return evidence.are_tokens(columns, known)
    words = columns[names.index("word")]
    if 2 * sum(" " in word for word in words) >= len(words):
        return False
    is_numbered = SENTENCE in names and len(set(columns[names.index(SENTENCE)])) < len(words)
    tags = columns[names.index("chunk")] if "chunk" in names else ()
    is_tagged = len(tags) > 2 and (all(map(parse_tag, tags)) or evidence.are_plain_labels(tags))
    return is_numbered or is_tagged or evidence.are_tokens(columns, known)


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    layout = sniff(source.head, insist=True)
    if layout is None:
        raise source.error(1, "found neither a header with a word column nor delimited fields; check --from")
    if layout.has_sentence_rows:
        header = layout.header or _headings_by_content(layout)
        rows = (row for row in _rows_of(source, layout) if any(map(str.strip, row[1])))
        found = ((line, record_of_cells(header, fitted(row, header, source, line))) for line, row in rows)
        return records.read(source, found, options)
    if options.columns:
        check_width(options.columns, layout.names(bool(options.tag_names)), f"{source.name}:1")
        names = list(options.columns)
    elif layout.header:
        names = settled(layout.names(), transposed(layout.rows), source.name, options, layout.header)
    else:
        names = guess_roles(transposed(layout.rows), source.name, False, options)
    return gather(source, _sentences(source, layout, names), options)


def _rows_of(source: Source, layout: Layout, token_cells: Collection[int] = ()) -> Iterator[Row]:
    """The rows of data. The header, where joined files repeat it, comes out as a row of no cells."""
    header = [cell.lower() for cell in layout.header or ()]
    above = [line for line in source.head[: layout.skipped - bool(header)] if line.strip(" \t,;|")]
    source.count("title line(s) skipped", len(above))
    titles, width = _rows_in(above, layout.delimiter), len(layout.rows[0]) if layout.rows else 0

    def fits(row: list[str]) -> bool:
        """A token is never empty, and never holds a line break."""
        if len(row) == width and all(row) and not _ODD_IN_CELL.search("".join(row)):
            return True
        tokens = [row[index] for index in token_cells if index < len(row)]
        are_tokens = all(cell and "\n" not in cell and "\r" not in cell for cell in tokens)
        is_quoted_late = any(map(_QUOTED_AFTER_SPACE.fullmatch, tokens))
        return not any(row) or (are_tokens and _filled(row) <= width <= len(row) and not is_quoted_late)

    lines = (line.removeprefix("\ufeff") for line in islice(source.exact_lines(), layout.skipped, None))
    for number, row in split_rows(lines, Dialect(layout.delimiter), layout.skipped + 1, fits):
        if not titles and not (row and row[0].strip(" ").lower() in header):
            yield number, row or [""]
        elif (cells := _stripped(row)) in titles:
            source.count("title line(s) skipped")
        elif len(row) == len(header) and sorted(map(str.lower, cells)) == sorted(header):
            if [cell.lower() for cell in cells] != header:
                raise source.error(
                    number, "this header differs from the first one; give the files separately"
                )
            yield number, []
        else:
            yield number, row


def fitted(row: list[str], names: Values, source: Source, number: int) -> list[str]:
    """With a cell for each name."""
    if len(row) == len(names):
        return row
    if any(row[len(names) :]) or any(name != "_" for name in names[len(row) :]):
        raise source.error(
            number,
            f"expected {len(names)} fields ({', '.join(names)}) but found {len(row)} in "
            f"{excerpt(' | '.join(row))}; mend the row, and quote any value that holds the separator",
        )
    return (row + [""] * len(names))[: len(names)]


def _sentences(source: Source, layout: Layout, names: list[str]) -> Iterator[Sentence]:
    keys = [names.index(name) for name in (DOCUMENT, SENTENCE) if name in names] if SENTENCE in names else []
    required = [index for index, name in enumerate(names) if name in ("word", "pos", "chunk")]
    kept = ["_" if name in (SENTENCE, DOCUMENT) else name for name in names]
    rows: list[list[str]] = []
    lines: list[int] = []
    sentence = [""] * len(keys)
    for number, row in _rows_of(source, layout, required):
        row = _stripped(row, required)
        if _is_comment(row) and len(names) > 1:
            source.count(COMMENTS)
            continue
        is_token = any(row) and row[0] != "-DOCSTART-"
        row = fitted(row, names, source, number) if is_token else row
        # An id may stand on every row of its sentence, or on the first alone.
        ids = [row[key] or old for key, old in zip(keys, sentence, strict=True)] if is_token else sentence
        if rows and (ids != sentence or not (is_token or (any(sentence) and row))):
            yield sentence_of_rows(rows, kept, lines)
            rows, lines = [], []
        sentence = ids
        if is_token:
            if empty := [names[index] for index in required if not row[index]]:
                raise source.error(number, f"the {empty[0]} cell is empty; fill it in or delete the row")
            rows.append([cell or "_" for cell in row])
            lines.append(number)
    if rows:
        yield sentence_of_rows(rows, kept, lines)


def _is_comment(row: list[str]) -> bool:
    return bool(row) and row[0][:1] == "#" and (_filled(row) == 1 or bool(re.match(r"# \S", row[0])))


def _filled(row: list[str]) -> int:
    """The width, without the empty cells that spreadsheets leave at the end."""
    return max((index + 1 for index, cell in enumerate(row) if cell), default=0)


def _names_columns(header: list[str]) -> bool:
    roles = {role_of_heading(cell) for cell in header} - {None}
    has_words = "word" in roles or any(plain(cell) in TEXT_FIELDS for cell in header)
    is_tag = any(parse_tag(cell) and (cell == "O" or cell[1:2] == "-") for cell in header)
    has_spans = any(is_span_name(cell) for cell in header)
    is_label_studio = "annotation_id" in header and "annotator" in header
    return is_label_studio or (has_words and not is_tag and len(roles) + has_spans >= 2)


def _can_stand(layout: Layout, above: Sequence[str]) -> bool:
    """A header has rows of its width below it and none above, and is no row of data itself."""
    header, columns = layout.header or [], transposed(layout.rows)
    above = [line for line in above if line.strip(" \t,;|") and not line.startswith(("#", "sep="))]
    if layout.delimiter == " " and (above or layout.share < 0.9 or any(cell[-1] in ",;" for cell in header)):
        return False
    if not layout.rows or layout.share < 0.5:
        return False
    if "word" not in map(role_of_heading, header) and not layout.has_sentence_rows:
        return False
    tagged = [
        index for index, values in enumerate(columns) if holds_tags(values) or are_whole_numbers(values)
    ]
    if any(cell in _ALSO_POS_TAGS and index not in tagged for index, cell in enumerate(header)):
        return False
    wide = [row for row in _rows_in(above, layout.delimiter) if _filled(row) == len(header)]
    return not any(
        all(row[index] in columns[index] or parse_tag(row[index]) for index in tagged) for row in wide
    )


def _headings_by_content(layout: Layout) -> list[str]:
    """For a sentence per row with no header: its longest cells that are not tags are its words."""
    columns = transposed(layout.rows)
    headings = [f"col{number}" for number in range(1, len(columns) + 1)]
    lengths = [0 if any(map(is_tag_list, values)) else sum(map(len, values)) for values in columns]
    headings[lengths.index(max(lengths))] = "text"
    return headings
