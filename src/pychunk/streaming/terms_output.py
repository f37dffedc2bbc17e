"""Terms as a table with bars, as CSV, as JSON lines and as a page."""

import re
from collections.abc import Iterable, Iterator
from importlib import resources

import numpy as np

from pychunk._core import concatenate
from pychunk.formats.output.chunk_tables import (
    RowTable,
    cell_text,
    cells,
    csv_lines,
    header_line,
    without_clashes,
)
from pychunk.formats.output.jsonl_output import Fields, members
from pychunk.streaming.terms import RankedRows
from pychunk.support import note, table
from pychunk.support.display import printable
from pychunk.terms.ranking import Table, TermCounts

OUTPUTS = ("table", "csv", "jsonl", "html")

_USUAL_TOP = {"table": 25, "html": 100}
_USUAL_TOP_PER_GROUP = {"table": 10, "html": 25}
_BAR_WIDTH, _CELL_WIDTH = 24, 48


def of_collection(counts: TermCounts, format: str, top: int | None, by: str | None) -> bytes:
    top, is_page = top or (_USUAL_TOP_PER_GROUP if by else _USUAL_TOP).get(format), format == "html"
    tables = counts.table_by_group(top, is_page) if by else {"": counts.table(top, is_page)}
    if not any(own["term"] for own in tables.values()):
        note(
            "no term sets a group apart from the others" if by and len(counts.index) else "no term was found"
        )
    if is_page:
        return _page(counts, tables, by)
    if format == "table":
        shown = [
            (f"{by} = {name or '(empty)'}\n" if by else "") + _with_bars(own) for name, own in tables.items()
        ]
        return _for_terminal("\n\n".join(shown))
    columns: Table = {
        name: [v for own in tables.values() for v in own[name]]
        for name in ("term", "count", "texts", "score")
    }
    columns["score"] = [round(score, 3) for score in columns["score"]]
    if by:
        groups = [name for name, own in tables.items() for _ in own["term"]]
        columns = {without_clashes(columns, [by])[0]: groups, **columns}
    if format == "csv":
        return header_line(columns) + csv_lines(list(map(cells, columns.values())))
    return _json_lines(columns)


def of_each_text(parts: Iterable[RankedRows], format: str, names_files: bool) -> Iterator[bytes]:
    csv = RowTable(names_files)
    for origin, first_row, fields, terms in parts:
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


def _with_bars(terms: Table) -> str:
    highest = max(terms["score"], default=1)
    rows = [
        (_short(term), count, texts, "█" * max(1, round(_BAR_WIDTH * score / highest)))
        for term, count, texts, score in zip(*terms.values(), strict=True)
    ]
    return table(["term", "count", "texts", "score"], rows)


def _short(text: str) -> str:
    text = re.sub(r"\s+", " ", text)
    return text if len(text) <= _CELL_WIDTH else f"{text[: _CELL_WIDTH - 1]}…"


def _for_terminal(text: str) -> bytes:
    return f"{printable(text)}\n".encode(errors="replace")


def _json_lines(columns: Fields) -> bytes:
    return concatenate("{", *members(columns), "\n").encoded().replace(b", \n", b"}\n")


def _page(counts: TermCounts, tables: dict[str, Table], by: str | None) -> bytes:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    page = environment.from_string(resources.files("pychunk").joinpath("data/terms.html").read_text("utf-8"))
    rows = {name: list(zip(*own.values(), strict=True)) for name, own in tables.items()}
    return _for_terminal(page.render(tables=rows, by=by, counts=counts, terms=len(counts.index)))
