"""The tables of docs/benchmarks.md, from the results of one run."""

from collections import defaultdict
from math import isnan, nan
from typing import NamedTuple

from benchmarks.common import Result, markdown

Results = dict[str, Result]


def figure(value: float, unit: str = "") -> str:
    """Three significant digits."""
    if isnan(value):
        return "missing"
    rounded = float(f"{value:.3g}")
    return (f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:g}") + unit


def seconds(value: float) -> str:
    return figure(1000 * value, " ms") if value < 0.1 else figure(value, " s")


def f1(result: Result) -> str:
    return "missing" if isnan(result["f1"]) else f"{100 * result['f1']:.2f}"


class Comparison(NamedTuple):
    """Times are named `job:measure`, with {} for the number of threads."""

    title: str
    ours: str
    peer: str
    theirs: str
    is_headline: bool = False

    def times(self, results: Results, threads: int) -> tuple[float, float]:
        return time_of(results, self.ours.format(threads)), time_of(results, self.theirs)


def time_of(results: Results, name: str) -> float:
    job, measure = name.split(":")
    return float(results.get(job, {}).get(measure, nan))


def _beside_crfsuite(corpus: str, title: str) -> list[Comparison]:
    fit, tag = (f"crfsuite-{function}-{corpus}-ap" for function in ("fit", "tag"))
    peer = "CRFsuite perceptron, features prebuilt"
    return [
        Comparison(f"Train weights from lists{title}", fit + ":lists/{}", peer, f"{fit}:fit", not title),
        Comparison(f"Tag lists with weights{title}", tag + ":lists/{}", peer, f"{tag}:theirs", not title),
    ]


COMPARISONS = [
    Comparison("Learn 500 rules from a corpus", "tbl/{}:fit", "NLTK Brill trainer", "nltk-fit:fit", True),
    Comparison("Apply them to lists", "nltk-tag:lists/{}", "NLTK Brill tagger", "nltk-tag:theirs", True),
    Comparison(
        "Bracket lists by grammar", "nltk-regexp:lists/{}", "NLTK RegexpParser", "nltk-regexp:theirs", True
    ),
    Comparison("Classify by nearest neighbours", "memory/{}:encoded", "TiMBL IB1", "timbl:predict", True),
    *_beside_crfsuite("basenp", ""),
    *_beside_crfsuite("conll2000", ", CoNLL-2000"),
]
TRAINING = {
    "tbl": "baseNP, 500 rules",
    "tbl-all": "baseNP, until no rule scores 2",
    "tbl-conll2000": "CoNLL-2000 (22 tags), until no rule scores 2",
    "tbl-scale": "The size of WSJ 2-21, 500 rules",
    "tbl-scale-x3": "Three times that",
    "tbl-scale-x10": "Ten times that",
    "grammar": "baseNP, grammar with incremental pruning",
}
PROGRAMS = {
    "tbl/1": "pychunk `tbl`",
    "nltk": "NLTK Brill",
    "grammar/1": "pychunk `grammar`",
    "memory/1": "pychunk `memory`",
    "timbl": "TiMBL",
    "weighted/1": "pychunk `weighted`",
    "crfsuite-fit-basenp-lbfgs": "CRFsuite L-BFGS",
    "crfsuite-fit-basenp-ap": "CRFsuite perceptron",
    "weighted-conll2000/1": "pychunk `weighted`, CoNLL-2000",
    "crfsuite-fit-conll2000-lbfgs": "CRFsuite L-BFGS, CoNLL-2000",
}


def speed_tables(measured: Results) -> dict[str, str]:
    measured = measured | {"nltk": measured["nltk-tag"] | measured["nltk-fit"]}
    results = {name: defaultdict(lambda: nan, result) for name, result in measured.items()}
    accuracy = [
        [title, f1(results[job]), figure(results[job]["mb"], " MB")] for job, title in PROGRAMS.items()
    ]
    return {
        "peers": _peers(results),
        "accuracy": markdown(["Program", "F1", "Peak memory"], accuracy),
        "training": _training(results),
        "commands": _commands(results["commands"]),
        "memory": _memory(results),
        "bounds": _bounds(results),
    }


def _peers(results: Results) -> str:
    rows = []
    for comparison in COMPARISONS:
        (one, theirs), (two, _) = (comparison.times(results, threads) for threads in (1, 2))
        ratios = figure(theirs / one, "×"), "" if isnan(two) else figure(theirs / two, "×")
        rows.append([comparison.title, seconds(one), comparison.peer, seconds(theirs), *ratios])
    return markdown(["Job", "pychunk", "Peer", "Peer's time", "Ratio, one thread", "Two threads"], rows)


def _training(results: Results) -> str:
    rows = []
    for job, title in TRAINING.items():
        one, two = results[f"{job}/1"], results.get(f"{job}/2")
        cells = [
            f"{seconds(r['fit'])} ({figure(r.get('relative', 1), '×')})" if r else "" for r in (one, two)
        ]
        per_token = figure(1e9 * one["fit"] / one["tokens"]), figure(2**20 * one["mb"] / one["tokens"])
        rows.append(
            [title, f"{one['tokens']:,}", f"{one['words']:,}", *cells, figure(one["mb"], " MB"), *per_token]
        )
    header = "Training, Tokens, Words, One thread, Two threads, Peak memory, ns per token, Bytes per token"
    return markdown(header.split(", "), rows)


def _commands(result: Result) -> str:
    def against(name: str, plain: str) -> str:
        return f"{seconds(result[name])} ({figure(result[name] / result[plain], '×')})"

    def memory(kind: str, times: int) -> str:
        return (
            f"{figure(result[f'{kind}_once_mb'])} MB for {result['tokens']:,} tokens, "
            f"{figure(result[f'{kind}_many_mb'])} MB for {times} times that"
        )

    rows = [
        [
            f"`chunk --to conll`, {result['copies'] * result['tokens']:,} tokens",
            against("columns/1", "awk"),
            against("columns/2", "awk"),
            f"`awk`: {seconds(result['awk'])}",
            memory("columns", result["copies"]),
        ],
        [
            "`chunk`, one short sentence",
            "",
            against("short", "imports"),
            f"`import numpy, click`: {seconds(result['imports'])}",
            "",
        ],
        ["`train`, baseNP, 500 rules", against("train", "imports"), "", "the same", ""],
    ]
    return markdown(["Command", "One thread", "Two threads", "Held against", "Peak memory"], rows)


def _memory(results: Results) -> str:
    cascade, timbl = results["cascade-scale/2"], results["timbl"]
    agreement = (
        f"TiMBL and pychunk differ on {figure(timbl['untied_differences'])} of the votes that are not tied "
        f"({figure(timbl['tied'])} are)."
    )
    return (
        f"{'TiMBL is missing.' if 'missing' in timbl else agreement} With two threads, "
        f"`table5-iob1` trains on {cascade['tokens']:,} tokens in "
        f"{seconds(cascade['fit'])} and classifies the test file in "
        f"{seconds(cascade['encoded'])}, in {figure(cascade['mb'], ' MB')}."
    )


def _bounds(results: Results) -> str:
    train, test, commands = results["tbl/1"]["tokens"], results["tbl/1"]["test_tokens"], results["commands"]
    paths = [
        ("Learning rules", "tbl/1:fit", train),
        ("Applying rules", "tbl/1:encoded", test),
        ("Bracketing", "nltk-regexp:encoded/1", test),
        ("Nearest neighbours", "memory/1:encoded", test),
        ("Training weights", "weighted/1:fit", train),
        ("Tagging with weights", "weighted/1:encoded", test),
    ]
    once = results["read-once"]["per_token"]
    costs = [(title, time_of(results, name) / tokens, once) for title, name, tokens in paths]
    in_file = commands["copies"] * commands["tokens"]
    costs.append(("File to file", commands["columns/1"] / in_file, commands["cat"] / in_file))
    rows = [
        [title, figure(1e9 * cost), figure(1e9 * plain), figure(cost / plain, "×")]
        for title, cost, plain in costs
    ]
    return markdown(["Hot path", "ns per token", "Reading the input once", "Ratio"], rows)
