"""The layout that editable model files share: a first line, settings, sections, and [end]."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pychunk.corpus.schemes import Scheme, scheme_name
from pychunk.storage.state import Header, State
from pychunk.support import PychunkError, excerpt, located
from pychunk.support.files import decode_document, document_encoding
from pychunk.support.spelling import spell, split_fields, word_value

FORMAT_VERSION = 4
END = "[end]"

_FIRST_LINE = re.compile(r"pychunk model ([0-9]{1,9}) ([a-z]+)[ \t]*(?:[\r\n]|$)")
_SECTION = re.compile(r"\[([a-z -]+)\]")
_SETTINGS = ("target", "scheme", "columns", "pos-tags", "trained-on", "options")
_OPTIONAL_SETTINGS = ("derived",)


class Line(NamedTuple):
    place: str
    fields: list[str]  # still spelled
    comment: str


def learner_of(data: bytes, origin: str) -> str:
    """Refuses a file that is foreign, or newer than this release."""
    if not (match := _FIRST_LINE.match(data[:200].decode(document_encoding(data), "replace"))):
        raise PychunkError(
            f"{origin}:1: this is not a pychunk model, which begins like 'pychunk model 1 tbl'; "
            "give a file written by pychunk train"
        )
    if not 1 <= int(match[1]) <= FORMAT_VERSION:
        raise PychunkError(
            f"{origin}:1: the model has format {match[1]}, and this release reads up to {FORMAT_VERSION}; "
            "upgrade to a newer pychunk"
        )
    return match[2]


def cut_short(origin: str, symptom: str) -> PychunkError:
    return PychunkError(f"{origin}: the model is cut short or damaged ({symptom}); copy it again or retrain")


def dump_text(state: State) -> bytes:
    learner, task, options, sections = state[:4]
    lines = [
        f"pychunk model {state.version} {learner}",
        f"target {task.target}",
        f"scheme {task.scheme.name}{' bare' if task.scheme.bare else ''}",
        " ".join(["columns", *task.columns]),
        " ".join(["pos-tags", *map(spell, task.pos_tags)]),
        " ".join(["trained-on", task.fingerprint, *task.landmarks]),
        *([" ".join(["derived", *task.derivation])] if task.derivation else []),
        f"options {json.dumps(options)}",
    ]
    for name, body in sections.items():
        lines += ["", f"[{name}]", *body]
    return "\n".join([*lines, END, ""]).encode()


def parse_text(
    data: bytes, origin: str, option_names: Iterable[str]
) -> tuple[Header, dict[str, Any], dict[str, list[Line]]]:
    """Lines after [end] continue the last section, so that a rule can be appended from a shell."""
    lines = [line.strip() for line in decode_document(data, origin)]
    if END not in lines:
        raise cut_short(f"{origin}:{len(lines)}", f"its last line, {END}, is missing")
    settings: dict[str, tuple[str, str]] = {}
    sections: dict[str, list[Line]] = {}
    section: list[Line] | None = None
    for number, line in enumerate(lines[1:], 2):
        if not line or line[0] == "#" or line == END:
            continue
        place = f"{origin}:{number}"
        if heading := _SECTION.fullmatch(line):
            section = sections.setdefault(heading[1], [])
        elif section is not None:
            with located(place):
                section.append(Line(place, *split_fields(line)))
        else:
            name, _, value = line.partition(" ")
            if name not in _SETTINGS + _OPTIONAL_SETTINGS:
                raise PychunkError(
                    f"{place}: unknown setting {excerpt(name)}; expected {', '.join(_SETTINGS)}"
                )
            settings[name] = place, value
    if missing := [name for name in _SETTINGS if name not in settings]:
        raise cut_short(origin, f"the line '{missing[0]}' is missing")
    return _parse_header(settings), _parse_options(*settings["options"], set(option_names)), sections


def _parse_header(settings: Mapping[str, tuple[str, str]]) -> Header:
    def values(name: str) -> tuple[str, ...]:
        with located(settings[name][0]):
            return tuple(map(word_value, split_fields(settings[name][1])[0]))

    place, spelled = settings["scheme"]
    with located(place):
        scheme = Scheme(scheme_name(spelled.removesuffix(" bare").strip()), spelled.endswith(" bare"))
    if "word" not in values("columns"):
        raise PychunkError(f"{settings['columns'][0]}: the columns must include word")
    fingerprint, *landmarks = settings["trained-on"][1].split() or [""]
    return Header(
        settings["target"][1].strip(),
        scheme,
        values("columns"),
        values("pos-tags"),
        fingerprint,
        tuple(landmarks),
        values("derived") if "derived" in settings else (),
    )


def _parse_options(place: str, text: str, names: set[str]) -> dict[str, Any]:
    try:
        options = json.loads(text)
    except (ValueError, RecursionError):
        options = None
    if not isinstance(options, dict) or not names.issuperset(options):
        raise PychunkError(
            f"{place}: the options must be a JSON object with keys from {', '.join(sorted(names))}"
        )
    return options
