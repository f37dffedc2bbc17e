"""Word, OpenDocument, PDF and RTF."""

import io
import re
from collections.abc import Collection, Iterator, Sequence

from pychunk.formats.catalogue import Sign
from pychunk.formats.documents.libraries import proven_if, using_library
from pychunk.formats.sources.source import Source
from pychunk.support.errors import NoText

#: What docx2python writes for a picture or a note.
_PLACEHOLDER = re.compile(r"----(?:Image alt text---->.*?<|\S+?----)|^(?:foot|end)note\d+\)\t|^\t*--\t")


def docx_sign(source: Source, known: Collection[str]) -> Sign:
    return proven_if(
        source.is_binary and source.opening.startswith(b"PK") and b"word/document" in source.binary
    )


def odt_sign(source: Source, known: Collection[str]) -> Sign:
    return proven_if(source.is_binary and b"opendocument.text" in source.opening[:200])


def pdf_sign(source: Source, known: Collection[str]) -> Sign:
    return proven_if(source.is_binary and source.opening.startswith(b"%PDF"))


def rtf_sign(source: Source, known: Collection[str]) -> Sign:
    return proven_if(source.opening.startswith(b"{\\rtf"))


def read_docx(source: Source) -> Iterator[str]:
    with using_library(source, "docx2python", "a Word document"):
        from docx2python import docx2python
        from docx2python.iterators import iter_paragraphs

        with docx2python(io.BytesIO(source.binary), duplicate_merged_cells=False) as document:
            parts = document.body + document.footnotes + document.endnotes
            margins = sum(map(bool, iter_paragraphs(document.header + document.footer)))
    source.count("paragraph(s) of page headers and footers skipped", margins)
    return _paragraphs(source, [_PLACEHOLDER.sub("", text) for text in iter_paragraphs(parts)])


def read_odt(source: Source) -> Iterator[str]:
    with using_library(source, "odfdo", "an OpenDocument text"):
        from odfdo import Document

        outermost = (
            "descendant::*[self::text:p or self::text:h][not(ancestor::text:p or ancestor::text:deletion)]"
        )
        elements = Document(io.BytesIO(source.binary)).body.get_elements(outermost)
        return _paragraphs(source, [element.inner_text for element in elements])


def read_pdf(source: Source) -> Iterator[str]:
    with using_library(source, "pypdf", "a PDF"):
        from pypdf import PdfReader

        pages = [page.extract_text().strip() for page in PdfReader(io.BytesIO(source.binary)).pages]
    if not any(pages):
        raise NoText(f"{source.name}: the PDF has no text, so it is probably scanned; run OCR on it first")
    source.count("page(s) with no text, perhaps scanned, skipped", pages.count(""))
    return iter(["\n".join(pages)])  # a sentence may go on over the page


def read_rtf(source: Source) -> Iterator[str]:
    with using_library(source, "striprtf", "RTF"):
        from striprtf.striprtf import rtf_to_text

        text = rtf_to_text(source.binary.rstrip(b"\0").decode("cp1252", "replace"), errors="replace")  # type: ignore[no-untyped-call]
    return _paragraphs(source, text.splitlines())


def _paragraphs(source: Source, paragraphs: Sequence[str]) -> Iterator[str]:
    if not any(map(str.strip, paragraphs)):
        raise NoText(f"{source.name}: the document has no text")
    return iter(["\n\n".join(filter(str.strip, paragraphs))])
