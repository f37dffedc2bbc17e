"""Every format, as one record. Signs and readers are imported on first use."""

from enum import Enum, IntEnum
from pkgutil import resolve_name
from typing import Any, NamedTuple


class Sign(IntEnum):
    """What the contents of a file say about one format."""

    RULED_OUT = 0
    POSSIBLE = 1
    LIKELY = 2
    PROVEN = 3  # it cannot be prose


class Kind(Enum):
    CORPUS = "read(source, options) yields corpora"
    TABLE = "read(source, columns) yields batches of texts, with the other fields of their rows"
    PROSE = "read(source) yields the pieces of one text"


class Format(NamedTuple):
    name: str
    kind: Kind
    sign: str | None  # a function of a source and the known POS tags; without one, only --from chooses it
    reader: str
    suffixes: str = ""
    markup: str = "text"

    def function(self, role: str) -> Any:
        return resolve_name(f"pychunk.formats.{getattr(self, role)}")


CORPUS, TABLE, PROSE = Kind
TEXT = Format("text", PROSE, None, "documents.plain:read")
#: Of two with equal signs, the earlier is taken.
FORMATS = (
    Format("parquet", CORPUS, "exports.parquet:annotation_sign", "exports.parquet:read"),
    Format("trees", CORPUS, "corpora.trees:sign", "corpora.trees:read"),
    Format("brat", CORPUS, "exports.brat:sign", "exports.brat:read"),
    Format("jsonl", CORPUS, "exports.jsonl:sign", "exports.jsonl:read"),
    Format("conllu", CORPUS, "corpora.conllu:sign", "corpora.conllu:read"),
    Format("ontonotes", CORPUS, "corpora.ontonotes:sign", "corpora.ontonotes:read"),
    Format("pipes", CORPUS, "corpora.pipes:sign", "corpora.pipes:read"),
    Format("brackets", CORPUS, "corpora.brackets:sign", "corpora.brackets:read"),
    Format("tagged", CORPUS, "corpora.brackets:tagged_sign", "corpora.brackets:read"),
    Format("csv", CORPUS, "tables.annotated:sign", "tables.annotated:read"),
    Format("conll", CORPUS, "corpora.conll:sign", "corpora.conll:read"),
    Format("tokens", CORPUS, None, "corpora.brackets:read_tokens"),
    Format("parquet", TABLE, "exports.parquet:sign", "exports.parquet:read_texts"),
    Format("jsonl", TABLE, "tables.json_texts:sign", "tables.json_texts:read", ".json .jsonl .ndjson"),
    Format("docx", PROSE, "documents.office:docx_sign", "documents.office:read_docx"),
    Format("odt", PROSE, "documents.office:odt_sign", "documents.office:read_odt"),
    Format("pdf", PROSE, "documents.office:pdf_sign", "documents.office:read_pdf"),
    Format("rtf", PROSE, "documents.office:rtf_sign", "documents.office:read_rtf"),
    Format("subtitles", PROSE, "documents.subtitles:sign", "documents.subtitles:read", ".srt .vtt .ass .ssa"),
    Format("email", TABLE, "documents.mail:sign", "documents.mail:read", ".eml .mbox"),
    Format("ris", TABLE, "documents.papers:ris_sign", "documents.papers:read_ris", ".ris"),
    Format("wos", TABLE, "documents.papers:wos_sign", "documents.papers:read_wos", ".ciw .isi"),
    Format("medline", TABLE, "documents.papers:medline_sign", "documents.papers:read_medline", ".nbib"),
    Format("bibtex", TABLE, "documents.papers:bibtex_sign", "documents.papers:read_bibtex", ".bib"),
    Format("html", PROSE, "documents.plain:html_sign", "documents.plain:read", ".html .htm .xhtml", "html"),
    Format(
        "markdown",
        PROSE,
        "documents.plain:sign",
        "documents.plain:read_markdown",
        ".md .markdown",
        "markdown",
    ),
    Format("csv", TABLE, "tables.texts:sign", "tables.texts:read", ".csv .tsv .tab .psv"),
    Format("lines", TABLE, None, "tables.rows:read_lines"),
    TEXT,
)
ALIASES = {"tsv": "csv", "json": "jsonl"}
NAMES = (*dict.fromkeys(format.name for format in FORMATS), *ALIASES)
