"""Terms as a table with bars, as CSV, as JSON lines and as a page."""

import re
from collections.abc import Iterable, Iterator
from importlib import resources
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import Any

import numpy as np

from pychunk._core import concatenate
from pychunk.corpus import Ids
from pychunk.formats.output.chunk_tables import (
    RowTable,
    cell_text,
    cells,
    csv_lines,
    header_line,
    without_clashes,
)
from pychunk.formats.output.jsonl_output import Fields, members
from pychunk.streaming.terms import Rows
from pychunk.support import note, table
from pychunk.support.display import printable
from pychunk.terms.finding import Candidates
from pychunk.terms.groups import Groups
from pychunk.terms.key_terms import Ranked
from pychunk.terms.ranking import Ranking, Table
from pychunk.terms.tables import sampled_contexts

Section = tuple[Any, int, list[dict[str, Any]]]  # a group, its number of texts, and its terms

OUTPUTS = ("table", "csv", "jsonl", "html")

_USUAL_TOP = {"table": 25, "html": 100}
_USUAL_TOP_PER_GROUP = {"table": 10, "html": 25}
_BAR_WIDTH, _CELL_WIDTH = 24, 48


def of_collection(ranking: Ranking, format: str, top: int | None, by: str | None) -> bytes:
    top, groups = top or (_USUAL_TOP_PER_GROUP if by else _USUAL_TOP).get(format), None
    if by:
        groups = Groups((value for part in ranking.collection.parts() for value in part.extra.groups), by)
    columns = ranking.table_by_group(groups, attrgetter("groups"), top) if groups else ranking.table(top)
    if not columns["term"]:
        note("no term sets a group apart from the others" if by and len(ranking) else "no term was found")
    if format == "html":
        return _page(ranking, _sections(columns, groups), by, groups)
    if format == "table":
        shown = [
            (f"{by} = {name or '(empty)'}, {size:,} text(s)\n" if by else "") + _with_bars(rows, bool(by))
            for name, size, rows in _sections(columns, groups)
        ]
        return _for_terminal("\n\n".join(shown))
    del columns["number"]
    for name in columns.keys() & {"score", "share", "share_in_rest"}:
        columns[name] = np.round(columns[name], 3 if name == "score" else 4).tolist()
    if by:
        values = columns.pop("group")
        columns = {without_clashes(columns, [by])[0]: values, **columns}
    if format == "csv":
        columns["forms"] = list(map("; ".join, columns["forms"]))
        return header_line(columns) + csv_lines(list(map(cells, columns.values())))
    return _json_lines(columns)


def _sections(columns: Table, groups: Groups | None) -> list[Section]:
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if groups is None:
        return [("", 0, rows)]
    of_group = {name: list(own) for name, own in groupby(rows, itemgetter("group"))}
    return [(name, size, of_group.get(name, [])) for name, size in groups.largest_first]


def of_each_text(parts: Iterable[tuple[Rows, Ranked]], format: str, names_files: bool) -> Iterator[bytes]:
    csv = RowTable(names_files)
    for kept, terms in parts:
        origin, first_row, fields = kept.origin, kept.first_row or 0, kept.fields
        listed, rows = (
            ["; ".join(term for term, _ in own) for own in terms],
            range(first_row, first_row + len(terms)),
        )
        if format == "csv":
            yield csv.rows(
                {"key_terms": cells(listed)}, np.arange(len(rows), dtype=np.int32), origin, first_row, fields
            )
            continue
        own: Fields = {"row": rows, "file": [origin] * len(rows)} if names_files else {"row": rows}
        others = dict(zip(without_clashes([*own, "key_terms"], fields), fields.values(), strict=True))
        if format == "jsonl":
            scored = [[{"term": term, "score": round(score, 3)} for term, score in own] for own in terms]
            yield _json_lines({**own, **others, "key_terms": scored})
        elif rows:
            shown = [map(_short, map(cell_text, values)) for values in {**own, **others}.values()]
            yield _for_terminal(table([*own, *others, "key terms"], zip(*shown, listed, strict=True)))
    yield csv.finish(("row", "key_terms")) if format == "csv" else b""


def _with_bars(terms: list[dict[str, Any]], has_shares: bool) -> str:
    shares = ["share", "share_in_rest"] if has_shares else []
    rows = [
        [
            _short(own["term"]),
            own["count"],
            own["texts"],
            *(f"{own[name]:.1%}" for name in shares),
            "█" * max(1, round(_BAR_WIDTH * own["score"] / terms[0]["score"])),
        ]
        for own in terms
    ]
    return table(["term", "count", "texts", *(name.replace("_", " ") for name in shares), "score"], rows)


def _short(text: str) -> str:
    text = re.sub(r"\s+", " ", text)
    return text if len(text) <= _CELL_WIDTH else f"{text[: _CELL_WIDTH - 1]}…"


def _for_terminal(text: str) -> bytes:
    return f"{printable(text)}\n".encode(errors="replace")


def _json_lines(columns: Fields) -> bytes:
    return concatenate("{", *members(columns), "\n").encoded().replace(b", \n", b"}\n")


def _page(ranking: Ranking, sections: list[Section], by: str | None, groups: Groups | None) -> bytes:
    import base64
    import hashlib

    import jinja2

    def unpacked(kept: Rows) -> tuple[Candidates, list[str], Ids]:
        assert kept.found is not None
        rows = range(kept.first_row or 0, (kept.first_row or 0) + kept.found.texts)
        places = [kept.origin if kept.first_row is None else f"{kept.origin}, row {row}" for row in rows]
        return kept.found, places, groups.numbers(kept.groups) if groups else np.zeros(len(rows), np.int32)

    shown = {n << 32 | row["number"]: row for n, (_, _, rows) in enumerate(sections) for row in rows}
    contexts = sampled_contexts(ranking, {key: row["count"] for key, row in shown.items()}, unpacked)
    for key, row in shown.items():
        row["contexts"] = contexts[key]
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    page, script = (
        (resources.files("pychunk") / "data" / f"terms.{kind}").read_text("utf-8") for kind in ("html", "js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    values = {"sections": sections, "by": by, "texts": ranking.texts, "terms": len(ranking)}
    return _for_terminal(environment.from_string(page).render(values, script=script, digest=digest))
