"""A model is one file. If it has only lines, that is text. Otherwise it is a zip that holds such a text."""

import json
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from pychunk.corpus import Ids
from pychunk.storage.state import State
from pychunk.storage.text_file import Line, cut_short, dump_text, learner_of, parse_text
from pychunk.storage.zips import ZIP_MAGIC, dump_zip, read_member
from pychunk.support import PychunkError
from pychunk.support.files import unreadable

_MAIN, _STRINGS = "main.model", "strings.json"
_MAX_DEPTH = 32


def dump(state: State) -> bytes:
    members = {_MAIN: dump_text(state)}
    if state.strings:
        strings = {name: list(values) for name, values in state.strings.items()}
        members[_STRINGS] = json.dumps(strings, separators=(",", ":")).encode()
    members |= {f"{name}.ints": _pack(array) for name, array in state.arrays.items()}
    members |= {f"{name}.model": dump(stage) for name, stage in state.stages.items()}
    return dump_zip(members, compress=bool(state.arrays)) if len(members) > 1 else members[_MAIN]


def read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb") as stream:
            head = stream.read(200)
            if not head.startswith(ZIP_MAGIC):
                learner_of(head, path)  # before reading what may be a huge foreign file
            return head + stream.read()
    except OSError as error:
        raise unreadable(path, error) from None


class ModelFile:
    """The parts of a State, read back. Nothing in the file is trusted, and nothing in it is ever run."""

    def __init__(self, data: bytes, origin: str, depth: int = 0) -> None:
        if depth > _MAX_DEPTH:
            raise PychunkError(
                f"{origin}: models are nested more than {_MAX_DEPTH} deep; retrain with fewer stages"
            )
        self._data, self.origin, self._depth = data, origin, depth
        self.has_members = data.startswith(ZIP_MAGIC)
        self._main = read_member(data, origin, _MAIN) if self.has_members else (data, origin)
        self.learner = learner_of(*self._main)

    def parse(self, option_names: Iterable[str]) -> dict[str, Any]:
        """Reads the header and the sections, and returns the options."""
        self.header, options, self._sections = parse_text(*self._main, option_names)
        return options

    def sections(self, expected: list[str]) -> dict[str, list[Line]]:
        if sorted(self._sections) != sorted(expected):
            found, wanted = (" ".join(f"[{name}]" for name in names) for names in (self._sections, expected))
            raise PychunkError(
                f"{self._main[1]}: the model has the sections {found or 'none'}; it needs {wanted}"
            )
        return self._sections

    def stage(self, name: str) -> "ModelFile":
        return ModelFile(*read_member(self._data, self.origin, f"{name}.model"), self._depth + 1)

    def __contains__(self, name: str) -> bool:
        return name in self._strings

    def strings(self, name: str) -> tuple[str, ...]:
        try:
            values = tuple(self._strings[name])
            "".join(values).encode()
        except (KeyError, TypeError, UnicodeError):
            raise self.damaged(f"the list {name!r} is missing or not text") from None
        return values

    def array(self, name: str, below: int | None = None) -> Ids:
        packed = read_member(self._data, self.origin, f"{name}.ints")[0]
        width = packed[0] if packed else 0
        if width not in (1, 2, 4) or (len(packed) - 1) % width:
            raise self.damaged(f"the array {name!r} has no valid length")
        array = np.frombuffer(packed, f"<i{width}", offset=1).astype(np.int32)
        if below is not None and len(array) and not 0 <= array.min() <= array.max() < below:
            raise self.damaged(f"the array {name!r} is out of range")
        return array

    def damaged(self, symptom: str) -> PychunkError:
        return cut_short(self.origin, symptom)

    @cached_property
    def _strings(self) -> dict[str, Any]:
        text = read_member(self._data, self.origin, _STRINGS)[0]
        try:
            return dict(json.loads(text))
        except (ValueError, TypeError, RecursionError):
            raise self.damaged(f"{_STRINGS} cannot be read") from None


def _pack(array: Ids) -> bytes:
    """One byte that gives the width, then little-endian integers of the smallest width that holds them."""
    largest = int(np.abs(array).max(initial=0))
    width = 1 if largest < 2**7 else 2 if largest < 2**15 else 4
    return bytes([width]) + array.astype(f"<i{width}").tobytes()
