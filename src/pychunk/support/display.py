"""Users' text and our figures, made safe and tidy to show."""

import re
from collections.abc import Iterable, Sequence

#: What can steer a terminal, or reorder what it shows.
CONTROL = r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]"


def excerpt(text: str, limit: int = 60) -> str:
    """Input, short and harmless enough for an error message."""
    text = text.strip(" \t")
    return repr(text if len(text) <= limit else text[:limit] + "...")


def printable(text: str) -> str:
    """Text in which nothing can steer a terminal."""
    return re.sub(CONTROL, lambda match: ascii(match[0])[1:-1], text)


def table(header: Sequence[str] | None, rows: Iterable[Sequence[object]]) -> str:
    """Aligned columns: numbers to the right, and a fraction as a percentage."""
    body = list(rows)
    lines = [list(map(_cell, row)) for row in ([header] if header else []) + body]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    is_number = [any(isinstance(cell, int | float) for cell in column) for column in zip(*body, strict=True)]
    layout = list(zip(widths, is_number or [False] * len(widths), strict=True))
    return "\n".join(
        "  ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, (width, right) in zip(line, layout, strict=True)
        ).rstrip()
        for line in lines
    )


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{100 * value:.2f}"
    return "" if value is None else f"{value:,}" if isinstance(value, int) else str(value)
