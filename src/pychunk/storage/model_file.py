"""A model is one file. If it has only lines, that is text. Otherwise it is a zip that holds such a text."""

import json
import threading
import zlib
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from pychunk.corpus import Ids
from pychunk.storage.state import State
from pychunk.storage.text_file import Line, cut_short, dump_text, learner_of, parse_text
from pychunk.storage.zips import ZIP_MAGIC, Zip, dump_zip
from pychunk.support import PychunkError
from pychunk.support.files import unreadable

_MAIN, _STRINGS, _EXTRAS = "main.model", "strings.json", "extras.json"
_MAX_DEPTH, _HEAD_BYTES = 32, 200
_LONG_LIST = 1000  # strings; it is kept as lines, which open far faster than JSON

T = TypeVar("T")


def dump(state: State) -> bytes:
    shared = {_name_of(data): data for stage in _all_stages(state) for data in stage.shared.values()}
    return _dump(state, shared)


def _all_stages(state: State) -> list[State]:
    return [state, *(inner for stage in state.stages.values() for inner in _all_stages(stage))]


def _name_of(data: bytes) -> str:
    return f"shared-{zlib.crc32(data):08x}-{len(data)}"


def _version_needed(state: State) -> int:
    return max(state.version, 4 if state.header.derivation else 2 if state.shared or state.sources else 1)


def _dump(state: State, shared: dict[str, bytes]) -> bytes:
    version = max(map(_version_needed, _all_stages(state)))
    members = {_MAIN: dump_text(state._replace(version=version))}
    strings = {name: list(values) for name, values in state.strings.items()}
    for name, values in list(strings.items()):
        if version >= 4 and len(values) >= _LONG_LIST and not any("\n" in value for value in values):
            members[f"{name}.txt"] = "\n".join([*strings.pop(name), ""]).encode(errors="surrogatepass")
    if strings:
        members[_STRINGS] = json.dumps(strings, separators=(",", ":")).encode()
    if state.shared or state.sources:
        extras = {name: _name_of(data) for name, data in state.shared.items()} | {"sources": state.sources}
        members[_EXTRAS] = json.dumps(extras, indent=1).encode()
    members |= {f"{name}.ints": _pack(array) for name, array in state.arrays.items()}
    # Inner files are compressed already, and lines of rules should stay easy to get at.
    compressed = [*(members if state.arrays else ()), *shared]
    members |= {f"{name}.model": _dump(stage, {}) for name, stage in state.stages.items()} | shared
    return dump_zip(members, compressed) if len(members) > 1 else members[_MAIN]


def read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb", buffering=0) as stream:
            head = b""
            while len(head) < _HEAD_BYTES and (more := stream.read(_HEAD_BYTES)):  # a pipe may give less
                head += more
            if not head.startswith(ZIP_MAGIC):
                learner_of(head, path)  # before reading what may be a huge foreign file
            if not stream.seekable():
                return head + stream.readall()
            stream.seek(0)  # which spares a copy of the whole
            return stream.readall()
    except OSError as error:
        raise unreadable(path, error) from None


class ModelFile:
    """The parts of a State, read back. Nothing in the file is trusted, and nothing in it is ever run."""

    def __init__(self, data: bytes, origin: str, outer: "ModelFile | None" = None) -> None:
        self._depth: int = outer._depth + 1 if outer else 0
        if self._depth > _MAX_DEPTH:
            raise PychunkError(
                f"{origin}: models are nested more than {_MAX_DEPTH} deep; retrain with fewer stages"
            )
        self.origin = origin
        self._root: ModelFile = outer._root if outer else self
        self._shared: dict[str, Any] = {}
        self._sharing = threading.Lock()
        self._zip = Zip(data, origin) if data.startswith(ZIP_MAGIC) else None
        self._main: tuple[bytes, str] = (
            (self._member(_MAIN), f"{origin}/{_MAIN}") if self._zip else (data, origin)
        )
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

    def has_section(self, name: str) -> bool:
        return name in self._sections

    def has_stage(self, name: str) -> bool:
        return self._has(f"{name}.model")

    def stage(self, name: str) -> "ModelFile":
        return ModelFile(self._member(f"{name}.model"), f"{self.origin}/{name}.model", self)

    def shared(self, name: str, build: Callable[[bytes], T]) -> T | None:
        """What ``build`` makes of a shared part, if this stage has it. That is done once for all stages."""
        if name not in self._extras:
            return None
        member, built = str(self._extras[name]), self._root._shared
        try:
            with self._root._sharing:
                if f"{name} {member}" not in built:
                    built[f"{name} {member}"] = build(self._root._member(member))
        except (ValueError, TypeError, RecursionError):
            raise self.damaged(f"its {name} cannot be read") from None
        found: T = built[f"{name} {member}"]
        return found

    def sources(self) -> tuple[str, ...]:
        lines = self._extras.get("sources")
        return tuple(map(str, lines)) if isinstance(lines, list) else ()

    def __contains__(self, name: str) -> bool:
        return self._has(f"{name}.txt") or name in self._strings

    def strings(self, name: str) -> tuple[str, ...]:
        found = self.strings_or_lines(name)
        return tuple(found.decode().split("\n")[:-1]) if isinstance(found, bytes) else found

    def strings_or_lines(self, name: str) -> tuple[str, ...] | bytes:
        """Lines are in UTF-8, each with its end."""
        try:
            if self._has(f"{name}.txt"):
                lines = self._member(f"{name}.txt")
                lines.decode()
                return lines
            values = tuple(self._strings[name])
            "".join(values).encode()
        except (KeyError, TypeError, UnicodeError):
            raise self.damaged(f"the list {name!r} is missing or not text") from None
        return values

    def narrow_array(self, name: str) -> Any:
        """With integers of the width that they are stored in."""
        packed = self._member(f"{name}.ints")
        width = packed[0] if packed else 0
        if width not in (1, 2, 4) or (len(packed) - 1) % width:
            raise self.damaged(f"the array {name!r} has no valid length")
        return np.frombuffer(packed, f"<i{width}", offset=1).astype(f"=i{width}", copy=width > 1)

    def array(self, name: str, below: int | None = None) -> Ids:
        array: Ids = self.narrow_array(name).astype(np.int32)
        if below is not None and len(array) and not 0 <= array.min() <= array.max() < below:
            raise self.damaged(f"the array {name!r} is out of range")
        return array

    def damaged(self, symptom: str) -> PychunkError:
        return cut_short(self.origin, symptom)

    def _has(self, member: str) -> bool:
        return self._zip is not None and member in self._zip

    def _member(self, name: str) -> bytes:
        if self._zip is None:
            raise self.damaged("the zip cannot be read")
        return self._zip.read(name)

    def _object(self, name: str) -> dict[str, Any]:
        text = self._member(name)
        try:
            return dict(json.loads(text))
        except (ValueError, TypeError, RecursionError):
            raise self.damaged(f"{name} cannot be read") from None

    @cached_property
    def _strings(self) -> dict[str, Any]:
        return self._object(_STRINGS)

    @cached_property
    def _extras(self) -> dict[str, Any]:
        return self._object(_EXTRAS) if self._has(_EXTRAS) else {}


def _pack(array: Ids) -> bytes:
    """One byte that gives the width, then little-endian integers of the smallest width that holds them."""
    largest = int(np.abs(array, dtype=np.int64).max(initial=0))
    width = 1 if largest < 2**7 else 2 if largest < 2**15 else 4
    return bytes([width]) + array.astype(f"<i{width}").tobytes()
