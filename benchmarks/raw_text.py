"""Raw text beside spaCy: python -m benchmarks.raw_text [the name or path of en_core_web_sm] [--publish]."""

import csv
import os
import re
import sys
import tempfile
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from random import Random
from statistics import median
from typing import Any

import spacy

import pychunk
from benchmarks.common import Result, in_turn, markdown, save_results, timed
from benchmarks.drivers.commands import PYCHUNK, megabytes_of, run_to_file
from benchmarks.sections import replace_sections
from benchmarks.tables import figure, seconds
from pychunk.learners.batches import batches
from pychunk.learners.estimator import predictor_of
from pychunk.learners.predictor import RunOptions
from pychunk.learners.selection import Selection
from pychunk.text.scanning import scan
from scripts.english.corpora import sentences_of
from scripts.english.scores import noun_cores, noun_phrases

TURNS = 7
CORPORA = ["masc-full", "craft", "gum/train.ptb.gz", "gum/dev.ptb.gz"]
PLAIN = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "``": '"', "''": '"'}


def mixed_rows() -> list[str]:
    sentences = (
        " ".join(PLAIN.get(word, word) for word, *_ in row) for name in CORPORA for row in sentences_of(name)
    )
    rows = [re.sub(r"(?<=[(\[]) | (?=(?:[,.;:?!%)\]]|n't|'[a-z]{1,2})(?: |$))", "", row) for row in sentences]
    Random(0).shuffle(rows)
    return rows


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def with_fresh_model(cores: int, work: Callable[[pychunk.Pipeline], object]) -> float:
    """One that has met none of the words, and so has derived nothing from them yet."""
    with on_cores(cores):
        return timed(partial(work, pychunk.load("en")))[1]


def stage_times(rows: list[str]) -> Counter[str]:
    """On one core. Each batch is chunked twice, and the second time none of its words is new."""
    times, predictor = Counter[str](), predictor_of(pychunk.load("en"))
    with on_cores(1):
        for batch in batches(rows):
            find = partial(predictor.chunk_texts, batch, "text", Selection(), RunOptions())
            times["scan"] += timed(partial(scan, batch))[1]
            times["cold"] += timed(find)[1]
            found, again = timed(find)
            times["warm"] += again
            times["objects"] += timed(lambda found=found: len(found.chunks()))[1]
    return times


def command(name: str, format: str, file: str = "once.csv") -> list[str]:
    return [*PYCHUNK, name, file, "--text-column", "text", "--to", format]


def time_of_command(cores: int, arguments: list[str], folder: Path) -> float:
    with on_cores(cores):
        return timed(partial(run_to_file, arguments, folder))[1]


def spacy_phrases(nlp: Any, texts: list[str]) -> list[list[tuple[int, int]]]:
    return [
        [(span.start_char, span.end_char) for span in doc.noun_chunks]
        for doc in nlp.pipe(texts, batch_size=256)
    ]


def measure(nlp: Any, folder: Path) -> Result:
    """spaCy reads the rows once, a part in each turn. We read them all in every turn."""
    rows = mixed_rows()
    for name, copies in (("once.csv", 1), ("ten.csv", 10)):
        with open(folder / name, "w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows([("id", "text"), *enumerate(rows * copies)])
    works = {
        "many": partial(with_fresh_model, 1, lambda model: deque(model.chunk_many(rows), 0)),
        "many/2": partial(with_fresh_model, 2, lambda model: deque(model.chunk_many(rows), 0)),
        "each": partial(with_fresh_model, 1, lambda model: deque(map(model.chunk, rows), 0)),
        **{
            f"{to}/{n}": partial(time_of_command, n, command("chunk", to), folder)
            for to in ("csv", "jsonl")
            for n in (1, 2)
        },
        "terms/1": partial(time_of_command, 1, command("terms", "table"), folder),
    }
    times = defaultdict(list)
    for turn in range(TURNS):
        with on_cores(1):
            times["spacy"].append(timed(partial(spacy_phrases, nlp, rows[turn::TURNS]))[1])
        for name, work in works.items():
            times[name].append(work())
        for name, time in stage_times(rows).items():
            times[f"stage/{name}"].append(time)
    result: Result = {name: median(own) for name, own in times.items()} | {"spacy": sum(times["spacy"])}
    for name, to in (("chunk", "csv"), ("terms", "table")):
        with on_cores(1):
            result[f"{name}_mb"] = megabytes_of(command(name, to), folder)
            result[f"{name}_ten_mb"], result[f"{name}_ten"] = timed(
                partial(megabytes_of, command(name, to, "ten.csv"), folder)
            )
    return result | {
        "tokens": scan(tuple(rows)).corpus.tokens,
        "rows": len(rows),
        "words": sum(len(row.split()) for row in rows),
    }


def tables(result: Result) -> dict[str, str]:
    def row(title: str, one: str, two: str | None = None) -> list[str]:
        gain = figure(result[one] / result[two], "×") if two else ""
        return [title, seconds(result[one]), figure(result["spacy"] / result[one], "×"), gain]

    rows = [
        row("spaCy's `nlp.pipe`", "spacy"),
        row("`chunk_many`", "many", "many/2"),
        row("`chunk`, a text at a time", "each"),
        row("`pychunk chunk --to csv`", "csv/1", "csv/2"),
        row("`pychunk chunk --to jsonl`", "jsonl/1", "jsonl/2"),
        row("`pychunk terms`", "terms/1"),
    ]
    growth = [
        [
            f"`pychunk {name}`",
            figure(result[f"{name}_mb"], " MB"),
            figure(result[f"{name}_ten_mb"], " MB"),
            seconds(result[f"{name}_ten"]),
        ]
        for name in ("chunk", "terms")
    ]
    scanning, warm, cold, objects = (
        1e9 * result[f"stage/{name}"] / result["tokens"] for name in ("scan", "warm", "cold", "objects")
    )
    stages = {
        "Cutting the text into tokens and sentences": scanning,
        "Deriving and summing the features of new words and trigrams": cold - warm,
        "Looking up words, tagging, chunking and finishing": warm - scanning,
        "Making and freeing chunk objects": objects,
    }
    size = f"{result['rows']:,} rows of {result['words']:,} words"
    return {
        "raw-text": markdown([size, "One core", "Beside spaCy", "Second core's gain"], rows),
        "stages": markdown(
            ["Stage of `chunk_many`", "For each token"],
            [[name, f"{time:.0f} ns"] for name, time in stages.items()],
        ),
        "growth": markdown(["Command", "Peak memory", "For ten times the rows", "Time for those"], growth),
    }


def accuracy(nlp: Any) -> str:
    texts, score = noun_cores()
    works = {
        "pychunk `en`": partial(noun_phrases, pychunk.load("en"), texts),
        "spaCy `en_core_web_sm`": partial(spacy_phrases, nlp, texts),
    }
    with on_cores(1):
        times = in_turn(works, 3)
    rows = [[name, score(work()), seconds(times[name])] for name, work in works.items()]
    return markdown([f"{len(texts):,} sentences", "F1 of noun cores", "Time on one core"], rows)


def main(name: str = "en_core_web_sm") -> None:
    nlp = spacy.load(name, exclude=["ner", "lemmatizer", "senter"])
    with tempfile.TemporaryDirectory() as folder:
        result = measure(nlp, Path(folder))
    print(*tables(result).values(), cores := accuracy(nlp), sep="\n\n")
    if "--publish" in sys.argv:
        save_results("raw_text", result)
        replace_sections("docs/benchmarks.md", tables(result))
        replace_sections("docs/english.md", {"cores": cores})


if __name__ == "__main__":
    main(*(argument for argument in sys.argv[1:] if argument != "--publish"))
