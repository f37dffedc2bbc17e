"""Text, Markdown and HTML, whose markup the scanner skips."""

import re
from collections.abc import Collection, Iterator

from pychunk.formats.catalogue import Sign
from pychunk.formats.sources.source import Source

_PAGE = re.compile(
    r"\s*(?:<\?xml[^>]*>\s*|<!--.*?-->\s*)*+<(?:!doctype\s+)?html[\s>]", re.IGNORECASE | re.DOTALL
)


def sign(source: Source, known: Collection[str]) -> Sign:
    return Sign.RULED_OUT if source.is_binary else Sign.POSSIBLE


def html_sign(source: Source, known: Collection[str]) -> Sign:
    return Sign.PROVEN if _PAGE.match("\n".join(source.head[:200])) else sign(source, known)


def read(source: Source) -> Iterator[str]:
    if source.is_binary:
        raise source.binary_error()
    return source.exact_texts()


def read_markdown(source: Source) -> Iterator[str]:
    from pychunk.text.markdown import FRONT_MATTER

    text = "".join(read(source))
    if found := FRONT_MATTER.match(text):
        source.count("line(s) of front matter skipped", len(found[0].splitlines()))
    yield text
