"""The searches side by side, under pytest-benchmark: make bench-searches."""

from collections.abc import Iterator
from typing import Any

import pytest

import pychunk
from benchmarks.common import Job, markdown, percent
from benchmarks.sections import replace_sections
from benchmarks.tables import figure
from pychunk.learners.tbl.training import SEARCHES

# Only a small corpus lets the naive search finish, and only a large one shows what disabling is for.
CASES = [(10_000, 30, search) for search in SEARCHES] + [(None, 500, search) for search in SEARCHES[2:]]
HEADER = [
    "Tokens",
    "Rules",
    "Search",
    "Against `indexed`",
    "Candidates scored",
    "Positions visited",
    "Disabled",
    "Re-enabled",
    "F1",
    "First rule that differs",
]

Runs = dict[tuple[int, str], tuple[float, pychunk.TBLChunker, float]]


@pytest.fixture(scope="module")
def runs(request: pytest.FixtureRequest) -> Iterator[Runs]:
    runs: Runs = {}
    yield runs
    if len(runs) == len(CASES):
        table = markdown(HEADER, [_row(runs, *key) for key in runs])
        with request.config.pluginmanager.getplugin("capturemanager").global_and_fixture_disabled():
            print(f"\n\n{table}")
        if request.config.getoption("benchmark_json"):
            replace_sections("docs/benchmarks.md", {"searches": table})


def _row(runs: Runs, tokens: int, search: str) -> list[object]:
    (time, model, f1), (indexed_time, indexed, _) = runs[tokens, search], runs[tokens, "indexed"]
    differences = (
        n for n, (ours, exact) in enumerate(zip(model.rules, indexed.rules, strict=True), 1) if ours != exact
    )
    work = [f"{count:,}" for count in model.work.values()]
    return [
        f"{tokens:,}",
        len(model.rules),
        f"`{search}`",
        figure(indexed_time / time, "×"),
        *work,
        percent(f1, digits=2),
        next(differences, ""),
    ]


@pytest.mark.parametrize(("tokens", "rules", "search"), CASES)
def test_search(benchmark: Any, runs: Runs, tokens: int | None, rules: int, search: str) -> None:
    train, test = Job(tokens=tokens).corpora()[0], Job().corpora()[1]
    model = pychunk.TBLChunker(search=search, max_rules=rules, threads=1)
    benchmark.group = f"{train.tokens:,} tokens, {rules} rules"
    benchmark.pedantic(model.fit, (train,), rounds={"naive": 1, "incremental": 9}.get(search, 3))
    benchmark.extra_info.update(model.work, f1=model.score(test))
    runs[train.tokens, search] = benchmark.stats["median"], model, model.score(test)
    assert "disabling" in search or model.rules == pychunk.TBLChunker(max_rules=rules).fit(train).rules
