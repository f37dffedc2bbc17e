"""Bibliographies: RIS, Web of Science, MEDLINE and BibTeX. A text is a title with its abstract."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from pychunk.formats.catalogue import Sign
from pychunk.formats.documents.libraries import proven_if, using_library
from pychunk.formats.sources.source import Source
from pychunk.formats.tables.rows import Texts, in_records

#: Our name for each field that is kept, and the names that the formats and their libraries have for it.
_FIELDS = {
    "title": ("title", "primary_title", "document_title", "TI", "BTI"),
    "abstract": ("abstract", "notes_abstract", "AB"),
    "year": ("year", "publication_year", "date", "DP"),
    "authors": ("authors", "first_authors", "author", "FAU", "AU"),
    "journal": ("journal", "journaltitle", "secondary_title", "journal_name", "publication_name", "JT", "TA"),
    "doi": ("doi",),
}
_RIS_LINE = re.compile(r"[A-Z][A-Z0-9]  -(?: |$)")
# As a word processor or a web page leaves it. The library would skip such a line.
_RIS_TAG = re.compile(r"^([A-Z][A-Z0-9])[ \xa0]{1,2}[-–—][ \xa0]", re.MULTILINE)
_MEDLINE_FIELD = re.compile(r"^([A-Z]{2,4}) {0,2}- (.*(?:\n {6}.*)*)", re.MULTILINE)
_BIBTEX_ENTRY = re.compile(r"@\w+\s*\{[^,\n]*,\s*\w+\s*=")


def ris_sign(source: Source, known: Collection[str]) -> Sign:
    lines = [line for line in source.head[:200] if line.strip()]
    has_start, tagged = (
        any(line.startswith("TY  - ") for line in lines),
        sum(map(bool, map(_RIS_LINE.match, lines))),
    )
    return proven_if(has_start and tagged >= max(3, 0.7 * len(lines)), has_start)


def wos_sign(source: Source, known: Collection[str]) -> Sign:
    head = "\n".join(source.head[:100])
    return proven_if(re.match(r"\s*FN .*\nVR \d", head), re.search(r"^PT \w", head, re.MULTILINE))


def medline_sign(source: Source, known: Collection[str]) -> Sign:
    head = "\n".join(source.head[:100])
    return proven_if(re.match(r"\s*PMID- \d+ *\n[A-Z]{2,4} {0,2}- ", head), _MEDLINE_FIELD.search(head))


def bibtex_sign(source: Source, known: Collection[str]) -> Sign:
    head = "\n".join(line for line in source.head[:200] if not line.startswith("%")).lstrip()
    return proven_if(_BIBTEX_ENTRY.match(head), _BIBTEX_ENTRY.search(head))


def read_ris(source: Source, columns: Sequence[str]) -> Iterator[Texts]:
    with using_library(source, "rispy", "RIS"):
        import rispy

        return _papers(source, columns, rispy.loads(_RIS_TAG.sub(r"\1  - ", _text(source))))


def read_wos(source: Source, columns: Sequence[str]) -> Iterator[Texts]:
    with using_library(source, "rispy", "a Web of Science export"):
        import rispy

        return _papers(source, columns, rispy.loads(_text(source), implementation=rispy.WokParser))


def read_medline(source: Source, columns: Sequence[str]) -> Iterator[Texts]:
    records: list[dict[str, list[str]]] = []
    for tag, value in _MEDLINE_FIELD.findall(_text(source)):
        if tag == "PMID" or not records:
            records.append({})
        records[-1].setdefault(tag, []).append(" ".join(value.split()))
    return _papers(source, columns, records)


def read_bibtex(source: Source, columns: Sequence[str]) -> Iterator[Texts]:
    with using_library(source, "bibtexparser", "BibTeX"):
        from bibtexparser.entrypoint import parse_string
        from pylatexenc.latex2text import LatexNodes2Text

        library, decode = parse_string(_text(source)), LatexNodes2Text().latex_to_text
        source.count("damaged or repeated entries skipped", len(library.failed_blocks))
        # Exports seldom escape the % of an abstract, which to LaTeX would open a comment.
        records = [
            {
                own.key.lower(): decode(re.sub(r"(?<!\\)([%&])", r"\\\1", " ".join(str(own.value).split())))
                for own in entry.fields
            }
            for entry in library.entries
        ]
    return _papers(source, columns, records)


def _text(source: Source) -> str:
    return b"".join(source.pieces(repairs=True)).decode()


def _papers(source: Source, columns: Sequence[str], records: Iterable[Mapping[str, Any]]) -> Iterator[Texts]:
    def paper(record: Mapping[str, Any]) -> dict[str, Any]:
        values = {
            name: next((record[key] for key in keys if key in record), "") for name, keys in _FIELDS.items()
        }
        fields = {name: "; ".join(own) if isinstance(own, list) else own for name, own in values.items()}
        return fields | {"year": fields["year"][:4]}

    return in_records(source, columns, enumerate(map(paper, records), 1), usual=["title", "abstract"])
