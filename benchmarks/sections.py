"""Writes generated text into a page, between `<!-- name -->` and `<!-- end -->`."""

import re

from benchmarks.common import ROOT


def replace_sections(page: str, sections: dict[str, str]) -> None:
    def filled(match: re.Match[str]) -> str:
        return (
            f"<!-- {match[1]} -->\n{sections[match[1]]}\n<!-- end -->" if match[1] in sections else match[0]
        )

    text = (ROOT / page).read_text("utf-8")
    if missing := [name for name in sections if f"<!-- {name} -->\n" not in text]:
        raise LookupError(f"{page} has no marker for {', '.join(missing)}")
    (ROOT / page).write_text(
        re.sub(r"<!-- ([\w-]+) -->\n.*?<!-- end -->", filled, text, flags=re.DOTALL), "utf-8"
    )
