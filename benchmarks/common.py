"""What the benchmarks share: the corpora, the clock, and tables."""

import copy
import json
import os
import resource
import statistics
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import pychunk
from pychunk.analysis.curves import first_tokens
from pychunk.corpus.scores import score_spans
from pychunk.learners.estimator import predictor_of, run_options
from pychunk.learners.model import Model

T = TypeVar("T")
Result = dict[str, Any]

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("PYCHUNK_DATA", ROOT.parent / "shared")) / "data"
FULL_RESULTS = ROOT / "docs" / "benchmarks.json"
#: Where a peer leaves its model, so that tagging can be timed in a fresh process.
PEER_MODELS = ROOT / "build" / "peer-models"

warnings.simplefilter("ignore", pychunk.PychunkNote)


class Job(NamedTuple):
    corpus: str = "basenp"
    tokens: int | None = None  # of the training file, in quick mode; the test file is cut to a quarter of it
    threads: int = 1
    options: dict[str, Any] | None = None

    @property
    def rounds(self) -> int:
        return 7 if self.tokens is None else 3

    def corpora(self) -> tuple[pychunk.Corpus, pychunk.Corpus]:
        if self.corpus == "scale":
            train, test = read("scale/basenp-950k.txt.gz"), read("basenp/test.txt")
        else:
            train, test = read(f"{self.corpus}/train.txt"), read(f"{self.corpus}/test.txt")
        return first_tokens(train, self.tokens), first_tokens(test, self.tokens and self.tokens // 4)


def read(name: str, **options: str) -> pychunk.Corpus:
    if not DATA.is_dir():
        sys.exit(f"there are no corpora in {DATA}; set PYCHUNK_DATA as docs/contributing.md describes")
    return pychunk.read(DATA / name, **options)


def timed(work: Callable[[], T], seconds: float = 0) -> tuple[T, float]:
    """The last result and the median time, from as many runs as it takes to fill ``seconds``."""
    times: list[float] = []
    while not times or sum(times) < seconds:
        result = None  # frees the previous one, which would count towards peak memory
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, statistics.median(times)


def in_turn(works: dict[str, Callable[[], object]], rounds: int, seconds: float = 0) -> dict[str, float]:
    """The median time of each. They take turns, so that a slow minute of the machine's slows them all."""
    times = [[timed(work, seconds)[1] for work in works.values()] for _ in range(rounds)]
    return dict(zip(works, map(statistics.median, zip(*times, strict=True)), strict=True))


def our_tagging(model: Model, test: pychunk.Corpus) -> dict[str, Callable[[], object]]:
    """Applying a model with one thread and with two, to an encoded corpus and to lists."""
    sentences, works = untagged(test), {}
    for threads in (1, 2):
        own = copy.copy(model).set_params(threads=threads)
        works[f"encoded/{threads}"] = partial(predictor_of(own).predict, test, run_options(own))
        works[f"lists/{threads}"] = partial(own.predict, sentences)
    return works


def save_results(name: str, results: Result) -> None:
    """Into docs/benchmarks.json, beside the results of the other benchmarks."""
    run = json.loads(FULL_RESULTS.read_text())
    FULL_RESULTS.write_text(json.dumps(run | {name: results}, indent=1) + "\n")


def untagged(corpus: pychunk.Corpus) -> list[list[tuple[str, ...]]]:
    return [[token[:2] for token in sentence] for sentence in corpus]


def peak_megabytes() -> float:
    """Of this process or of a child, whichever took more."""
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak / (1024 if sys.platform == "linux" else 1024**2)


def f1_of_tags(test: pychunk.Corpus, tags: list[list[str]]) -> float:
    column = pychunk.Corpus.from_sentences(tags).column("word")
    return score_spans(test.gold, test.scheme.decode(column, test.offsets), column, column).f1


def percent(*fractions: float, digits: int = 1) -> str:
    return " / ".join(f"{100 * fraction:.{digits}f}" for fraction in fractions)


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
