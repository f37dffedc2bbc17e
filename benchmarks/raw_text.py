"""Raw text beside spaCy: python -m benchmarks.raw_text [the name or path of en_core_web_sm] [--publish]."""

import gzip
import sys
import time
from collections.abc import Callable

import spacy

import pychunk
from benchmarks.common import DATA, in_turn, markdown
from benchmarks.sections import replace_sections
from benchmarks.tables import figure, seconds

ROUNDS = 5


def english(threads: int) -> pychunk.Pipeline:
    return pychunk.load("en").set_params(threads=threads)


def first_pass(texts: list[str]) -> float:
    """With a model that has met none of the words, and so has derived nothing from them yet."""
    model = english(1)
    model.chunk("Mia fed the goat.")
    start = time.perf_counter()
    list(model.chunk_many(texts))
    return time.perf_counter() - start


def main(name: str = "en_core_web_sm") -> str:
    with gzip.open(DATA / "ud/en_ewt-ud-dev.conllu.gz", "rt", encoding="utf-8") as lines:
        texts = [line[9:-1] for line in lines if line.startswith("# text = ")]
    nlp, one, two = spacy.load(name, exclude=["ner", "lemmatizer", "senter"]), english(1), english(2)
    works: dict[str, Callable[[], object]] = {
        **{
            f"pipe {size}": lambda size=size: [
                list(doc.noun_chunks) for doc in nlp.pipe(texts, batch_size=size)
            ]
            for size in (64, 256)
        },
        "many": lambda: list(one.chunk_many(texts)),
        "two": lambda: list(two.chunk_many(texts)),
        "table": lambda: one.chunk_table(texts),
        "call": lambda: [list(nlp(text).noun_chunks) for text in texts],
        "each": lambda: [one.chunk(text) for text in texts],
    }
    times = in_turn(works, ROUNDS, seconds=0.3) | {"first": sorted(first_pass(texts) for _ in range(5))[2]}
    pipe = min(times["pipe 64"], times["pipe 256"])
    rows = [
        ("`chunk_many`", "many", "`nlp.pipe`", pipe),
        ("`chunk_many`, first sight of the words", "first", "`nlp.pipe`", pipe),
        ("`chunk_table`", "table", "`nlp.pipe`", pipe),
        ("`chunk`, a text at a time", "each", "`nlp(text)`", times["call"]),
        ("`chunk_many`, two threads", "two", "one thread", times["many"]),
    ]
    cells = [
        [ours, seconds(times[key]), peer, seconds(theirs), f"{figure(theirs / times[key])}×"]
        for ours, key, peer, theirs in rows
    ]
    return markdown([f"{len(texts):,} texts", "Time", "Held against", "Its time", "Ratio"], cells)


if __name__ == "__main__":
    print(table := main(*(argument for argument in sys.argv[1:] if argument != "--publish")))
    if "--publish" in sys.argv:
        replace_sections("docs/benchmarks.md", {"raw-text": table})
