"""The searches side by side, on one corpus."""

import pickle
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from pychunk.analysis.evaluation import scores_of
from pychunk.corpus import Corpus
from pychunk.corpus.overlap import note_overlap
from pychunk.learners.estimator import is_trained, predictor_of, untrained
from pychunk.learners.model import Data, annotated
from pychunk.learners.tbl.chunker import TBLChunker
from pychunk.learners.tbl.training import LEARNING_RULES, SEARCHES
from pychunk.support import progress
from pychunk.support.errors import PychunkError, check_choice, check_range, keeping_notes, with_notes_shown

REFERENCE = "incremental"


class _Run(NamedTuple):
    seconds: float
    pass_seconds: list[float]
    rules: list[str]
    finished: bool
    peak_bytes: int | None
    f1: float
    work: dict[str, int]


class _OutOfTime(Exception):
    pass


def compare_searches(
    model: TBLChunker,
    train: Data,
    test: Data,
    *,
    searches: Iterable[str] | None = None,
    repeat: int = 1,
    seconds: float | None = 30,
) -> list[dict[str, Any]]:
    """Trains a copy of the model with each search, and returns a row of measurements for each.

    Every run has a new process to itself, and the searches take turns.

    Args:
        model: The `TBLChunker` whose other options to use. It is left as it is.
        train: Annotated text, in any form that `fit` takes.
        test: Other annotated text, for F1.
        searches: Their names. The default is all six, the fastest first.
        repeat: How many times to run each, at least 1. The default is 1.
        seconds: The time limit of a run, or None for none. A search that reaches it is judged by the rules
            that it has learned. The default is 30.

    Returns:
        Dictionaries with `search`, `rules`, `finished`, `f1` and the counts of `work`. `seconds` is the
        median time, and `spread` the longest less the shortest. `pass_seconds` has each pass's median, the
        first with the building of indexes. `equal_work_ratio` is the time of those passes over the time that
        `incremental` takes for as many. `peak_bytes` is the memory of the whole process, or None on Windows.
        `first_difference` is the first rule, counted from 1, that is not that of the exact list, or None.

    Examples:
        >>> short = pychunk.TBLChunker(max_rules=5)
        >>> [row] = pychunk.compare_searches(short, train, test, searches=["indexed"])
        >>> row["search"], len(row["pass_seconds"]), row["first_difference"]
        ('indexed', 5, None)
    """
    if not isinstance(model, TBLChunker):
        raise PychunkError(f"a {type(model).__name__} has no searches to compare; give a TBLChunker")
    names = list(
        SEARCHES[::-1] if searches is None else [searches] if isinstance(searches, str) else searches
    )
    for name in names:
        check_choice("search", name, SEARCHES)
    check_range("repeat", repeat, 1)
    check_range("seconds", seconds or 0.0, 0.0, float("inf"))
    train, test = annotated(model, train), annotated(model, test)
    note_overlap(train, test)
    runs: dict[str, list[_Run]] = {name: [] for name in (REFERENCE, *names)}
    for done, name in enumerate(list(runs) * repeat):
        progress.report("runs", done, repeat * len(runs))
        runs[name].append(_in_new_process(untrained(model).set_params(search=name), train, test, seconds))
    return [_row(name, runs[name], runs[REFERENCE]) for name in dict.fromkeys(names)]


def _row(name: str, runs: list[_Run], references: list[_Run]) -> dict[str, Any]:
    # Under a time limit the runs get unequally far, and only the passes of the shortest were all repeated.
    run, exact = (min(own, key=lambda run: len(run.rules)) for own in (runs, references))
    times, passes = [run.seconds for run in runs], _median_passes(runs)
    common = list(zip(passes, _median_passes(references), strict=False))
    pairs = enumerate(zip(run.rules, exact.rules, strict=False), 1)
    return {
        "search": name,
        "seconds": statistics.median(times),
        "spread": max(times) - min(times),
        "rules": len(run.rules),
        "finished": run.finished,
        "f1": run.f1,
        "first_difference": next((number for number, (own, right) in pairs if own != right), None),
        "work": run.work,
        "equal_work_ratio": sum(own for own, _ in common) / sum(its for _, its in common) if common else None,
        "peak_bytes": max(run.peak_bytes or 0 for run in runs) or None,
        "pass_seconds": passes,
    }


def _median_passes(runs: list[_Run]) -> list[float]:
    return list(map(statistics.median, zip(*(run.pass_seconds for run in runs), strict=False)))


def _in_new_process(model: TBLChunker, train: Corpus, test: Corpus, seconds: float | None) -> _Run:
    """Peak memory is only known for a process, and one search must not warm the heap for the next."""
    program = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import _serve; _serve()"
    job = pickle.dumps((model, train, test, seconds))
    done = subprocess.run([sys.executable, "-c", program], input=job, capture_output=True)
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise PychunkError(
            f"the {model.search} search failed ({last_words or 'killed'}); try a smaller corpus"
        )
    outcome: tuple[_Run, list[str]] | Exception = pickle.loads(done.stdout)
    if isinstance(outcome, Exception):
        raise outcome
    return with_notes_shown(outcome)


def _serve() -> None:
    try:
        pickle.dump(keeping_notes(_measured, *pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
    except (ValueError, MemoryError) as error:
        pickle.dump(error, sys.stdout.buffer)


def _measured(model: TBLChunker, train: Corpus, test: Corpus, seconds: float | None) -> _Run:
    start, finished, last_count = time.perf_counter(), False, 0
    pass_ends: list[float] = []

    def watch_the_clock(activity: str, done: int, total: int | None) -> None:
        nonlocal last_count
        now = time.perf_counter()
        if activity == LEARNING_RULES:
            if done not in (0, last_count):
                pass_ends.append(now)
            last_count = done
        if seconds is not None and now > start + seconds and done != total:
            raise _OutOfTime

    with suppress(_OutOfTime), progress.listening(watch_the_clock):
        model.fit(train)
        finished = True
    elapsed, peak, rules = time.perf_counter() - start, _peak_bytes(), list(map(str, model.rules))
    own_ends = pass_ends[len(pass_ends) - len(rules) :]  # a baseline model may have learned rules before
    passes = [end - before for before, end in pairwise([start, *own_ends])]
    f1 = scores_of(predictor_of(model), test).f1 if is_trained(model) else 0.0
    return _Run(elapsed, passes, rules, finished, peak, f1, model.work)


def _peak_bytes() -> int | None:
    if sys.platform == "win32":
        return None
    # On Linux, getrusage counts the parent's memory from before the process began.
    with suppress(OSError), open("/proc/self/status") as status:
        for line in status:
            if line.startswith("VmHWM:"):
                return 1024 * int(line.split()[1])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
