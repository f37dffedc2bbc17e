"""An e-mail or a mailbox, with a row for each message and only what its own writer wrote."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from pychunk.formats.catalogue import Sign
from pychunk.formats.documents.libraries import proven_if, using_library
from pychunk.formats.sources.source import Source
from pychunk.formats.tables.rows import Texts, in_records

_HEADER = re.compile(r"([!-9;-~]+):|[ \t]|From \S+ .*\d")
_TELLING = {"from", "to", "date", "subject"}
_TECHNICAL = {"message-id", "mime-version", "received", "return-path", "content-type"}
_NEXT_MESSAGE = re.compile(rb"(?:\A|(?<=\n\n)|(?<=\n\r\n))From \S+ .*\d.*\n")
#: Quoted lines with the line that introduces them, and all that follows a marked original or a signature.
_NOT_THEIR_OWN = re.compile(
    r"^(?:.*(?:\d|wrote).*: *\n\s*)?(?:^>.*\n?)+"
    r"|^(?:-{3,} ?Original Message ?-{3,}|_{10,}\s+From:|-- $)(?s:.*)",
    re.MULTILINE | re.IGNORECASE,
)
_UNSHOWN = re.compile(r"<(head|style|script|blockquote)\b.*?</\1>", re.IGNORECASE | re.DOTALL)


def sign(source: Source, known: Collection[str]) -> Sign:
    lines = source.head[: source.head.index("")] if "" in source.head else source.head
    matches = [_HEADER.match(line) for line in lines]
    names = {match[1].lower() for match in matches if match and match[1]} if all(matches) else set()
    return proven_if(len(names & _TELLING) > 1 and names & _TECHNICAL, names & (_TELLING | _TECHNICAL))


def read(source: Source, columns: Sequence[str]) -> Iterator[Texts]:
    data = source.binary.removeprefix(b"\xef\xbb\xbf")
    messages = _NEXT_MESSAGE.split(data)[1:] if _NEXT_MESSAGE.match(data) else [data]
    records = ((number, _record(source, message)) for number, message in enumerate(messages, 1))
    return in_records(source, columns, records, usual=["body"])


def _record(source: Source, data: bytes) -> dict[str, Any]:
    from email import message_from_bytes, policy

    with using_library(source, "email", "an e-mail"):
        message = message_from_bytes(data, policy=policy.default)
        record = {name: str(message.get(name, "")) for name in ("from", "date", "subject")}
        source.count("attachment(s) skipped", len(list(message.iter_attachments())))
        if (part := message.get_body(("plain", "html"))) is None:
            return record | {"body": ""}
        content: Any = part.get_payload(decode=True)
        body = content.decode(part.get_content_charset() or "utf-8", "replace").replace("\r\n", "\n")
    if part.get_content_subtype() == "html":
        body = _UNSHOWN.sub(" ", body)
    own, quoted = _NOT_THEIR_OWN.subn("", body)
    source.count("quoted passage(s) or signature(s) skipped", quoted)
    return record | {"body": own.strip()}
