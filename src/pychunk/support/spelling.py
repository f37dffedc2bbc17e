"""How values are written in rules and model files."""

import json
import re

from pychunk.support.display import excerpt
from pychunk.support.errors import PychunkError

#: What lies outside the sentence. A real word with this spelling is always quoted.
BOUNDARY = "<edge>"
VALUE = r'"(?:[^"\\]|\\.)*"|[^\s"]+'

_PLAIN = re.compile(r'[^\s"#\[][^\s"]*')
_FIELD = re.compile(rf'\s*(?:(#.*|$)|((?:[^\s"=]*=)?(?:{VALUE}))(?!\S))')


def spell(value: str | None) -> str:
    """None is the boundary."""
    if value is None:
        return BOUNDARY
    if _PLAIN.fullmatch(value) and value.isprintable() and value not in (BOUNDARY, "->"):
        return value
    return json.dumps(value, ensure_ascii=not value.isprintable())


def unspell(text: str) -> str | None:
    if not text.startswith('"'):
        return None if text == BOUNDARY else text
    try:
        value: str = json.loads(text)
        value.encode()
    except ValueError:
        raise PychunkError(f"{text!r} is not a valid quoted value; write it as a JSON string") from None
    return value


def word_value(field: str) -> str:
    """A spelled value, where the boundary makes no sense."""
    value = unspell(field)
    if value is None:
        raise PychunkError(f"{field} stands for the sentence boundary, which cannot be used here; quote it")
    return value


def split_fields(line: str) -> tuple[list[str], str]:
    """The fields of a line, still spelled, and its trailing comment."""
    fields: list[str] = []
    at = 0
    while match := _FIELD.match(line, at):
        if match[2] is None:
            return fields, match[1]
        fields.append(match[2])
        at = match.end()
    raise PychunkError(f"a quotation mark is out of place in {excerpt(line[at:])}; quote whole values")
