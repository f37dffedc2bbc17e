"""Template lines written for CRF++ and fnTBL, put into our own language."""

import re
from collections.abc import Sequence

from pychunk.support import PychunkError, excerpt

_CRFPP_LINE = re.compile(r"[UB][^\s\[]*?(:|%|$|\s+#)")
_CRFPP_MACRO = re.compile(r"%(\w)\[\s*([-+]?\d{1,9})\s*,\s*(\d{1,9})\s*\]")
_FNTBL_TEST = re.compile(r"([^\W\d]\w*?)(?:_([-+]?\d+)|:\[([-+]?\d+),([-+]?\d+)\])?")
_FNTBL_AFFIX = re.compile(r"word(?:_([-+]?\d+))?::(?:([1-9])~~|~~([1-9]))")
_FNTBL_REFUSED = {
    "++": "which adds an affix and looks the result up",
    "--": "which removes an affix and looks the result up",
    "<>": "which looks for letters anywhere in a word",
    "^^": "which looks at neighbours elsewhere in the corpus",
    "{": "which tests any of several features",
    "$": "a variable",
}


def translate(line: str, columns: Sequence[str], target: str) -> str:
    """Our own lines come back without their comments. To CRF++, a # inside a line is text."""
    if _CRFPP_LINE.match(line) and "=>" not in line:
        return _from_crfpp(line, columns)
    line = line.partition("#")[0]
    return _from_fntbl(line, columns, target) if "=>" in line else line


def _from_crfpp(line: str, columns: Sequence[str]) -> str:
    if "%" in _CRFPP_MACRO.sub("", line):
        raise PychunkError(f"{excerpt(line)} holds a macro other than %x[row,column], the only one supported")
    tests = ["tag[-1]", "tag[0]"] if line[0] == "B" else ["tag[0]"]
    for macro, row, column in _CRFPP_MACRO.findall(line):
        if macro != "x":
            raise PychunkError(f"the macro %{macro} is not supported; use %x[row,column]")
        if int(column) >= len(columns):
            raise PychunkError(f"there is no column {column}; counted from 0, they are {', '.join(columns)}")
        tests.append(f"{columns[int(column)]}[{row}]")
    return " ".join(tests)


def _from_fntbl(line: str, columns: Sequence[str], predicted: str) -> str:
    conditions, _, target = (side.split() for side in line.partition("=>"))
    if len(target) != 1:
        raise PychunkError(
            "a template that sets several features, or none, is not supported; name one after =>"
        )
    tests = []
    for condition in conditions:
        if test := _FNTBL_TEST.fullmatch(condition):
            offsets = f"{test[3]}..{test[4]}" if test[3] else test[2] or "0"
            tests.append(f"{'tag' if test[1] == target[0] else test[1]}[{offsets}]")
        elif affix := _FNTBL_AFFIX.fullmatch(condition):
            tests.append(f"{'prefix' if affix[2] else 'suffix'}{affix[2] or affix[3]}[{affix[1] or 0}]")
        else:
            meaning = next((f", {what}," for sign, what in _FNTBL_REFUSED.items() if sign in condition), "")
            raise PychunkError(
                f"the fnTBL construct {excerpt(condition)}{meaning} is not supported; those that are: "
                "name, name_offset, name:[first,last], word::3~~ and word::~~3"
            )
    # fnTBL's files choose their own name for the tag, so only the name of something else is a mistake.
    if (named := target[0].lower()) != predicted and named in ("pos", "chunk", *columns):
        raise PychunkError(
            f"this template sets {target[0]}, but the model predicts {predicted}; give --target {named}"
        )
    return " ".join(tests)
