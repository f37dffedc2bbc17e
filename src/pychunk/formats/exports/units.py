"""What a tool's offsets count. Python counts characters; a browser counts an emoji twice."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from itertools import accumulate

from pychunk.formats.exports.spans import Mark
from pychunk.support import PychunkError, excerpt

CHARACTERS, UTF16 = "characters", "UTF-16 units"

#: How many of each unit a character takes.
_WIDTHS: dict[str, Callable[[str], int]] = {
    UTF16: lambda letter: 1 + (letter > "\uffff"),
    "characters without returns": lambda letter: letter != "\r",
    "UTF-16 units without returns": lambda letter: (letter != "\r") + (letter > "\uffff"),
    "bytes": lambda letter: len(letter.encode(errors="replace")),
}
_IMPOSSIBLE = 1 << 30


class Units:
    """Each text is read in the unit that fits its spans best. On a tie, the file's other texts decide."""

    def __init__(self) -> None:
        self.votes: Counter[str] = Counter()

    def vote(self, text: str, marks: list[Mark]) -> None:
        best = _best_readings(text, marks)
        self.votes.update(best.keys() if CHARACTERS not in best or len(best) == 1 < len(_units(text)) else ())

    def in_characters(self, text: str, marks: list[Mark]) -> tuple[str, list[Mark]]:
        """The unit that the marks had, and the marks as Python counts."""
        best = _best_readings(text, marks)
        if best:
            return max(best.items(), key=lambda reading: self.votes[reading[0]])
        start, end, _, quoted, _ = next(mark for mark in marks if _misfit(text, mark) >= _IMPOSSIBLE)
        if quoted is None or not 0 <= start <= end <= len(text):
            raise PychunkError(
                f"the span {start} to {end} does not lie in the text's {len(text)} characters; mend it"
            )
        raise PychunkError(
            f"the span {start} to {end} should be {excerpt(quoted)} but is {excerpt(text[start:end])}; "
            "export the annotations again from the same text"
        )


def can_fit(text: str, marks: list[Mark]) -> bool:
    return bool(_best_readings(text, marks))


def _units(text: str) -> list[str]:
    """Those that count this text differently from one another."""
    has_pairs, has_returns = not text.isascii() and max(text) > "\uffff", "\r" in text
    differs = has_pairs, has_returns, has_pairs and has_returns
    return [CHARACTERS, *(unit for unit, is_other in zip(_WIDTHS, differs, strict=False) if is_other)]


def _best_readings(text: str, marks: list[Mark]) -> dict[str, list[Mark]]:
    readings = {unit: _moved(text, marks, unit) for unit in _units(text)}
    misfits = {unit: sum(_misfit(text, mark) for mark in moved) for unit, moved in readings.items()}
    if (least := min(misfits.values())) < _IMPOSSIBLE:
        return {unit: moved for unit, moved in readings.items() if misfits[unit] == least}
    # Rarer ways to count need the proof of the quoted text.
    rare = {
        "bytes": _moved(text, marks, "bytes"),
        "last characters": [m._replace(end=m.end + 1) for m in marks],
    }
    return {
        unit: moved
        for unit, moved in rare.items()
        if all(mark.text and _misfit(text, mark) < _IMPOSSIBLE for mark in moved)
    }


def _moved(text: str, marks: list[Mark], unit: str) -> list[Mark]:
    if unit == CHARACTERS:
        return marks
    places = list(accumulate(map(_WIDTHS[unit], text), initial=0))

    def moved(edge: int) -> int:
        at = bisect_left(places, edge)
        return at if at < len(places) and places[at] == edge else -1

    return [mark._replace(start=moved(mark.start), end=moved(mark.end)) for mark in marks]


def _misfit(text: str, mark: Mark) -> int:
    """How many of its edges cut a word or take in a space."""
    start, end, covered = mark.start, mark.end, text[mark.start : mark.end]
    if not 0 <= start <= end <= len(text) or (
        mark.text is not None and _visible(mark.text) != _visible(covered)
    ):
        return _IMPOSSIBLE
    cuts = sum(0 < edge < len(text) and text[edge - 1 : edge + 1].isalnum() for edge in (start, end))
    return cuts + covered[:1].isspace() + covered[-1:].isspace()


def _visible(text: str) -> str:
    return "".join(text.replace("\\n", "").split())  # Label Studio spells out line breaks
