"""Line plots as SVG, and the page that shows one above its table."""

import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

Points = Sequence[tuple[float, float]]

_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 700, 30, 280
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")  # for colour-blind readers too
_MOST_DOTS = 60
_STYLE = """:root { color-scheme: light dark }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 70em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { padding: .25em .7em; text-align: right; border-bottom: 1px solid #8884 }
tr > :first-child { text-align: left }
svg { fill: currentColor }"""


class Axis(NamedTuple):
    title: str
    is_logarithmic: bool = False  # its values must then be above 0

    def ticks(self, values: Sequence[float]) -> list[float]:
        """Round numbers, the first and the last of which enclose the values."""
        low, high = min(values), max(values)
        if self.is_logarithmic:
            powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 2)
            ticks = [
                step * 10.0**power for power in powers for step in ((1, 2, 5) if len(powers) < 5 else (1,))
            ]
            first = max(at for at, tick in enumerate(ticks) if tick <= low or at == 0)
            return ticks[first : min(at for at, tick in enumerate(ticks) if tick >= high and at > first) + 1]
        power = 10.0 ** math.floor(math.log10((high - low or 1) / 6))
        step = next(power * size for size in (1, 2, 5, 10) if high - low <= 6 * power * size)
        return [step * count for count in range(math.floor(low / step), math.floor(high / step) + 2)]

    def share(self, value: float, ticks: Sequence[float]) -> float:
        low, at, high = (math.log(v) if self.is_logarithmic else v for v in (ticks[0], value, ticks[-1]))
        return (at - low) / (high - low)


def line_plot(lines: Mapping[str, Points], across: Axis, up: Axis) -> str:
    """Empty if there is no point to draw."""
    if not (points := [point for line in lines.values() for point in line]):
        return ""
    x_ticks, y_ticks = across.ticks([x for x, _ in points]), up.ticks([y for _, y in points])

    def left(x: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * across.share(x, x_ticks), 1)

    def top(y: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * up.share(y, y_ticks), 1)

    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 730 320" font-family="sans-serif" '
        f'font-size="11" role="img" aria-label="{escape(up.title)} against {escape(across.title)}">',
        _text((_LEFT + _RIGHT) / 2, _BOTTOM + 34, across.title),
        f'<g transform="rotate(-90)">{_text(-(_TOP + _BOTTOM) / 2, 12, up.title)}</g>',
    ]
    parts += [_text(left(x), _BOTTOM + 16, _number(x)) for x in x_ticks]
    for y in y_ticks:
        parts.append(f'<path d="M{_LEFT} {top(y)}H{_RIGHT}" stroke="#8884"/>')
        parts.append(_text(_LEFT - 6, top(y) + 4, _number(y), "end"))
    for number, (name, line) in enumerate(lines.items()):
        colour, path = _COLOURS[number % len(_COLOURS)], " ".join(f"{left(x)},{top(y)}" for x, y in line)
        parts.append(f'<g fill="{colour}">{_text(_LEFT + 105 * number, 14, f"— {name}", "start")}')
        parts.append(f'<polyline fill="none" stroke="{colour}" stroke-width="2" points="{path}"/>')
        parts += [
            f'<circle cx="{left(x)}" cy="{top(y)}" r="2.5"><title>{_number(x)}: {y:.2f}</title></circle>'
            for x, y in (line if len(line) <= _MOST_DOTS else line[-1:])
        ]
        parts.append("</g>")
    return "\n".join([*parts, "</svg>"])


def plot_page(title: str, plot: str, rows: Sequence[Sequence[str]]) -> str:
    """The first of the rows is their header."""
    lines = [
        "<tr>" + "".join(f"<{'td' if number else 'th'}>{escape(cell)}" for cell in row)
        for number, row in enumerate(rows)
    ]
    head = f'<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{escape(title)}</title>'
    body = [f"<h1>{escape(title)}</h1>", plot, "<table>", *lines, "</table>", "</html>"]
    return "\n".join([head, f"<style>{_STYLE}</style>", *body])


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'


def _number(value: float) -> str:
    return f"{value:,.6f}".rstrip("0").rstrip(".")
