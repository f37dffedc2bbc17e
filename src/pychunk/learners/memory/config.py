"""What a memory-based classifier looks at, in the paper's notation.

`3/3(3) tags 1/1 from 0/0(1) 2/2(3)` is three words and POS tags on each side with k = 3, and one chunk tag
on each side from each of two first stages. The two halves of a pair of schemes are joined by ` + `.
"""

import re
from typing import NamedTuple

from pychunk._core import MAX_REACH
from pychunk.support import PychunkError

_TABLE_5_CASCADE = "from 0/0(1) 1/1(1) 2/2(3) 3/3(3)"
_TABLE_5_IO = "tags 1/1 from 0/1(1) 1/2(3) 2/3(3) 3/4(3)"
#: Tjong Kim Sang and Veenstra, Table 5: name -> scheme, configuration.
NAMED_CONFIGS = {
    "table5-iob1": ("iob1", f"3/3(3) tags 1/1 {_TABLE_5_CASCADE}"),
    "table5-iob2": ("iob2", "3/3(3) tags 1/0 from 3/3(3)"),
    "table5-ioe1": ("ioe1", f"2/3(3) tags 1/2 {_TABLE_5_CASCADE}"),
    "table5-ioe2": ("ioe2", "2/3(3) tags 0/1 from 2/3(3)"),
    "table5-open-close": ("open-close", "4/3(3) + 4/4(3)"),
    "table5-open-io": ("open-io", f"4/3(3) + 3/3(3) {_TABLE_5_IO}"),
    "table5-io-close": ("io-close", f"3/3(3) {_TABLE_5_IO} + 2/3(3)"),
}
MAX_K = 1000

_CONTEXT = r"([0-9]{1,2})/([0-9]{1,2})(?:\(([0-9]{1,4})\))?"
_HALF = re.compile(r"(\S+)(?: tags (\S+)(?: from((?: \S+){1,16}))?)?")


class Context(NamedTuple):
    left: int
    right: int
    k: int = 1

    def __str__(self) -> str:
        return f"{self.left}/{self.right}({self.k})"

    def offsets(self) -> range:
        return range(-self.left, self.right + 1)


class Config(NamedTuple):
    """For one half of a scheme."""

    context: Context
    tags: Context = Context(0, 0)
    first_stages: tuple[Context, ...] = ()

    def __str__(self) -> str:
        if not self.first_stages:
            return str(self.context)
        stages = " ".join(map(str, self.first_stages))
        return f"{self.context} tags {self.tags.left}/{self.tags.right} from {stages}"


def parse_configs(text: str, halves: int) -> list[Config]:
    """One configuration serves both halves of a pair."""
    parts = [_HALF.fullmatch(" ".join(part.split())) for part in str(text).split("+")]
    configs = []
    for part in parts:
        if part is None or len(parts) > halves:
            raise _unreadable(text)
        context, tags = _context(part[1], text), _context(part[2] or "0/0", text)
        stages = tuple(_context(stage, text) for stage in part[3].split()) if part[3] else (context,)
        configs.append(Config(context, tags, stages) if tags.left or tags.right else Config(context))
    return configs * (halves // len(configs))


def _context(part: str, text: str) -> Context:
    if match := re.fullmatch(_CONTEXT, part):
        context = Context(int(match[1]), int(match[2]), int(match[3] or 1))
        if max(context.left, context.right) <= MAX_REACH and 1 <= context.k <= MAX_K:
            return context
    raise _unreadable(text)


def _unreadable(text: str) -> PychunkError:
    return PychunkError(
        f"cannot read the configuration {text!r}; "
        "write one like '3/3(3)' or '3/3(3) tags 1/1 from 1/1(1) 2/2(3)', "
        f"two joined by + for a pair of schemes, or one of {', '.join(NAMED_CONFIGS)}"
    )
