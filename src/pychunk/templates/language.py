"""The template language: `tag[-1] tag[0] pos[0] word[-3..-1]`."""

import math
import os
import re
from collections.abc import Collection, Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from pychunk._core import MAX_REACH
from pychunk.corpus.columns import DERIVED_NAMES, source_of
from pychunk.support import PychunkError, excerpt, located, note
from pychunk.support.files import FileCopy, FilePath, decode_document, read_file
from pychunk.templates.foreign import translate
from pychunk.templates.sets import TEMPLATE_SETS, with_word_lists

TAG = "tag"
#: The name of a built-in set, the path of a file, or the templates themselves.
TemplateSource = FilePath | Sequence[str]

_TEST = re.compile(r"(\w+)\[([-+]?[0-9]{1,9})(?:\.\.([-+]?[0-9]{1,9}))?\]")
MAX_PLACEMENTS = 256
_MAX_FILE_BYTES = 1 << 22


class Test(NamedTuple):
    """A look at one column: at a single offset, or at any of ``first`` to ``last``."""

    column: str
    first: int
    last: int
    gaps: int = 0  # bit i leaves out the offset first + i; only NLTK's features have any

    def __str__(self) -> str:
        offsets = self.first if self.last == self.first else f"{self.first}..{self.last}"
        return f"{self.column}[{offsets}]"


Template = tuple[Test, ...]


@lru_cache(maxsize=1024)
def parse_test(text: str) -> Test:
    if not (match := _TEST.fullmatch(text)):
        raise PychunkError(
            f"{excerpt(text)} is not a test; write one such as pos[0], tag[-1] or word[-3..-1]"
        )
    test = Test(match[1], int(match[2]), int(match[3] or match[2]))
    if not -MAX_REACH <= test.first <= test.last <= MAX_REACH:
        raise PychunkError(f"the offsets of {text} must rise, and stay between -{MAX_REACH} and {MAX_REACH}")
    return test


def parse_template(text: str) -> Template:
    """Tag tests come first; otherwise the order is as written."""
    tests = sorted(dict.fromkeys(map(parse_test, text.split())), key=lambda test: test.column != TAG)
    if math.prod(test.last - test.first + 1 for test in tests) > MAX_PLACEMENTS:
        raise PychunkError(f"the ranges combine in more than {MAX_PLACEMENTS} ways; narrow them")
    return tuple(tests)


def spell_template(template: Template) -> str:
    return " ".join(map(str, template))


def check_columns(tests: Iterable[Test], columns: Collection[str]) -> None:
    for test in tests:
        if test.column != TAG and (source := source_of(test.column, columns)) not in columns:
            raise PychunkError(
                f"{test} needs the column {source!r}, which is not among {', '.join(columns)}; "
                f"use one of those, {TAG}, or a derived column ({DERIVED_NAMES})"
            )


def is_built_in(source: object) -> bool:
    return isinstance(source, str) and source in TEMPLATE_SETS


def load_templates(
    source: TemplateSource, columns: Sequence[str], listed: Sequence[str] = (), target: str = "chunk"
) -> list[Template]:
    """The templates, checked against the columns that a corpus offers and those of word lists."""
    if is_built_in(source):
        return _built_in(str(source), columns, listed)
    origin, lines = _lines_of(source)
    templates = []
    for number, line in enumerate(lines, 1):
        with located(f"{origin}:{number}"):
            own = translate(line.strip(), [*columns, *listed], target).strip()
            if own in TEMPLATE_SETS:
                templates += _built_in(own, columns, listed)
            elif template := parse_template(own):
                check_columns(template, [*columns, *listed])
                templates.append(template)
    if not templates:
        raise PychunkError(
            f"{origin}: there are no templates; write one a line, such as: tag[0] pos[0] pos[1]"
        )
    return list(dict.fromkeys(templates))


def names_set(source: TemplateSource, name: str) -> bool:
    return any(line.partition("#")[0].strip() == name for line in _lines_of(source)[1])


def note_unused(columns: Sequence[str], used: Iterable[str]) -> None:
    """A column that was added for its information does nothing until a template looks at it."""
    sources = {source_of(name, columns) for name in used}
    if unused := [name for name in columns if name not in sources]:
        note(
            f"no template uses the column(s) {', '.join(unused)}; "
            f"to learn from one, add a template such as: tag[0] {unused[0]}[0]"
        )


def static_part(template: Template) -> Template:
    return tuple(test for test in template if test.column != TAG)


def tag_part(template: Template) -> Template:
    return tuple(test for test in template if test.column == TAG)


def columns_used(templates: Iterable[Template]) -> list[str]:
    """In order of first use, without the tag."""
    return list({test.column: None for template in templates for test in template if test.column != TAG})


def as_tuples(template: Template, columns: Sequence[str]) -> list[tuple[int, int, int]]:
    """The form that kernels take."""
    return [(columns.index(test.column), test.first, test.last) for test in template]


@cache
def _parsed_set(name: str) -> tuple[Template, ...]:
    return tuple(dict.fromkeys(map(parse_template, TEMPLATE_SETS[name]())))


def _built_in(name: str, columns: Sequence[str], listed: Sequence[str]) -> list[Template]:
    templates = _parsed_set(name)
    missing = {column for column in columns_used(templates) if source_of(column, columns) not in columns}
    usable = [template for template in templates if missing.isdisjoint(test.column for test in template)]
    if not usable:
        raise PychunkError(
            f"the templates {name} need POS tags, which the corpus lacks; choose other --templates"
        )
    if name not in ("entities", "induced") and any(source_of(column, columns) == "pos" for column in missing):
        note(
            "there are no POS tags to go by, "
            f"so only {len(usable)} of the {len(templates)} {name} templates apply"
        )
    return usable + list(map(parse_template, with_word_lists(name, listed)))


def _lines_of(source: TemplateSource) -> tuple[str, Sequence[str]]:
    """A name for them in errors, and the lines."""
    if is_built_in(source):
        return "templates", [str(source)]
    return (
        (str(source), _read_lines(source)) if isinstance(source, str | os.PathLike) else ("templates", source)
    )


def _read_lines(path: FilePath) -> list[str]:
    if not isinstance(path, FileCopy) and not os.path.exists(path):
        raise PychunkError(
            f"unknown templates {str(path)!r}; give the path of a file, or one of {', '.join(TEMPLATE_SETS)}"
        )
    data = read_file(path, _MAX_FILE_BYTES + 1)
    if len(data) > _MAX_FILE_BYTES:
        raise PychunkError(f"{path}: this is too large to be a template file; check the path")
    return decode_document(data, str(path))
