"""Terms beside the lists that people made: python -m benchmarks.term_lists [--publish]."""

import gzip
import json
import runpy
import sys

import yake

import pychunk
from benchmarks.common import DATA, markdown
from benchmarks.sections import replace_sections

COLLECTIONS = ("corruption", "dressage", "restaurants")


def rankings(texts: list[str], top: int) -> dict[str, list[str]]:
    table = pychunk.load("en").terms(texts)
    return {
        "pychunk `terms`": table["term"],
        "The same terms by frequency": [
            t for _, t in sorted(zip((-n for n in table["count"]), table["term"], strict=True))
        ],
        "YAKE": [term for term, _ in yake.KeywordExtractor(top=top).extract_keywords("\n".join(texts))],
    }


def table() -> str:
    scores = runpy.run_path(str(DATA.parent / "tools" / "term_lists.py"))["scores"]
    rows: dict[str, list[str]] = {}
    for name in COLLECTIONS:
        data = json.loads(gzip.decompress((DATA / "terms" / f"{name}.json.gz").read_bytes()))
        for title, ranked in rankings(data["texts"], 2 * len(data["terms"])).items():
            rows.setdefault(title, [title]).append("{:.0f}, {:.1f}".format(*scores(ranked, data["terms"])))
    return markdown(["Precision at 100, and F1", *map(str.title, COLLECTIONS)], list(rows.values()))


if __name__ == "__main__":
    print(found := table())
    if "--publish" in sys.argv:
        replace_sections("docs/terms.md", {"term-lists": found})
