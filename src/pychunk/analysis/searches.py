"""The searches side by side, on one corpus."""

import time
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from pychunk.analysis.evaluation import evaluate
from pychunk.corpus import Corpus
from pychunk.learners.model import is_trained, untrained
from pychunk.learners.tbl.chunker import TBLChunker
from pychunk.learners.tbl.training import SEARCHES
from pychunk.support import progress


class SearchRun(NamedTuple):
    search: str
    seconds: float
    rules: int
    finished: bool
    f1: float
    first_difference: int | None  # the first rule, counted from 1, that is not the exact list's
    work: dict[str, int]


class _OutOfTime(Exception):
    pass


def compare_searches(model: TBLChunker, train: Corpus, test: Corpus, seconds: float) -> Iterator[SearchRun]:
    """The fastest first. A search that runs out of time is judged by the rules that it had learned."""
    exact: list[str] = []
    for search in reversed(SEARCHES):
        run = untrained(model).set_params(search=search)
        start, finished = time.perf_counter(), False

        def watch_the_clock(_: str, done: int, total: int | None, deadline: float = start + seconds) -> None:
            if time.perf_counter() > deadline and done != total:
                raise _OutOfTime

        with suppress(_OutOfTime), progress.listening(watch_the_clock):
            run.fit(train)
            finished = True
        elapsed, rules = time.perf_counter() - start, list(map(str, run.rules))
        exact = exact or rules
        difference = next((n for n, (a, b) in enumerate(zip(rules, exact, strict=False), 1) if a != b), None)
        f1 = evaluate(run, test).f1 if is_trained(run) else 0.0
        yield SearchRun(search, elapsed, len(rules), finished, f1, difference, run.work)
