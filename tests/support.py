"""Small helpers and seeded generators that many tests use."""

import gzip
import os
import sys
from pathlib import Path
from random import Random

import pytest

import pychunk
from pychunk import Corpus, GrammarChunker, MemoryChunker, Pipeline, TBLChunker, WeightedChunker

ROOT = Path(__file__).parent.parent
SAMPLE = Path(pychunk.__file__).parent / "data" / "sample.txt"
COMMAND = [sys.executable, "-m", "pychunk"]

IS_SANITIZED = "ASAN_OPTIONS" in os.environ
without_sanitizers = pytest.mark.skipif(IS_SANITIZED, reason="AddressSanitizer needs more memory and time")

#: One untrained model of every kind of file that can be saved.
MODELS = {
    "tbl": lambda: TBLChunker(),
    "tbl-pair": lambda: TBLChunker(scheme="open-close"),
    "tbl-stacked": lambda: TBLChunker(baseline=GrammarChunker(), min_score=1),
    "grammar": lambda: GrammarChunker(repairs="all"),
    "memory": lambda: MemoryChunker(),
    "memory-cascade": lambda: MemoryChunker(config="table5-open-io"),
    "weighted": lambda: WeightedChunker(passes=3),
    "pipeline": lambda: Pipeline(tagger=TBLChunker(target="pos"), chunker=TBLChunker()),
}
INPUTS = ROOT / "tests" / "inputs"
LISTS = {"word_classes": INPUTS / "classes.paths", "phrase_lists": {"PLACE": INPUTS / "places.txt"}}
#: The kinds that need format 2, each with its corpus.
MODELS_OF_FORMAT_2 = {
    "tbl": (lambda: TBLChunker(min_score=1, **LISTS), SAMPLE),
    "weighted": (lambda: WeightedChunker(passes=3, **LISTS), SAMPLE),
    "pipeline": (
        lambda: Pipeline(tagger=WeightedChunker(target="pos"), chunker=GrammarChunker(), raw_text=True),
        INPUTS / "spaced.conllu",
    ),
}
MODELS_OF_FORMAT_3 = {
    "weighted": (lambda: WeightedChunker(passes=3, runs=2, recall_bias=4), SAMPLE),
    "pipeline": (
        lambda: Pipeline(tagger=TBLChunker(target="pos"), chunker=GrammarChunker(), keep_tags=True),
        SAMPLE,
    ),
}
MODELS_OF_FORMAT_4 = {
    "pipeline-cascade": (
        lambda: pychunk.Pipeline(
            tagger=WeightedChunker(
                target="pos", templates=["word[0]", "possible[0]", "possible[-1] word[0]"], cascade=20
            ),
            chunker=WeightedChunker(templates=["pos[0]", "pos[-1] pos[0]", "word[-1] word[0]"], cascade=20),
        ),
        lambda: pychunk.read(SAMPLE),
    ),
    "tbl-guess": (
        lambda: TBLChunker(baseline="guess", scheme="iobes"),
        lambda: (corpus := pychunk.read(SAMPLE)).with_column(
            "guess", TBLChunker(max_rules=1).fit(corpus).tag(corpus)
        ),
    ),
    **{
        name: (MODELS[name], lambda: pychunk.read(SAMPLE, chunks="basenp", possessive="owner"))
        for name in ("tbl", "grammar", "memory", "weighted", "pipeline")
    },
}


def tokens(text):
    """'The/DT cat/NN' as pairs."""
    return [tuple(item.rsplit("/", 1)) for item in text.split()]


def spans(chunked):
    return [[tuple(chunk) for chunk in sentence] for sentence in chunked]


def contents(corpus):
    return [corpus.by_sentence(corpus.column(name).values()) for name in corpus.columns], spans(
        corpus.chunks()
    )


def bracketed(words, chunks, labelled=False):
    words = list(words)
    for start, end, label in chunks:
        words[start] = f"[{label + ' ' if labelled else ''}{words[start]}"
        words[end - 1] += "]"
    return " ".join(words)


def first_sentence(corpus, labelled=False):
    return bracketed([token[0] for token in corpus[0]], corpus.chunks()[0], labelled)


def random_chunks(random, length, labels):
    chunks, at = [], 0
    while at < length:
        size = random.randint(1, min(4, length - at))
        if random.random() < 0.7:
            chunks.append((at, at + size, random.choice(labels)))
        at += size
    return chunks


def random_corpus(random, sentences=30, words="abcdefgh", pos="DJNV", labels=("NP", "VP"), longest=9):
    rows = [
        [(random.choice(words), random.choice(pos)) for _ in range(random.randint(1, longest))]
        for _ in range(sentences)
    ]
    return Corpus.from_sentences(rows, chunks=[random_chunks(random, len(row), labels) for row in rows])


BITS = [
    "The",
    "cat",
    "old mill",
    "sells",
    "don’t",
    "Mr.",
    "U.S.",
    ".",
    "!",
    "“",
    "”",
    '"',
    "'s",
    "—",
    "😀",
    "👩‍🔬",
]
BITS += [
    "e\u0301",
    "水",
    "ß",
    "İ",
    "ΟΔΟΣ",
    "3.5",
    "http://a.b/c",
    "\x1b",
    "\ufeff",
    "\ud83d",
    "-",
    "(",
    "1/2",
    "´s",
]
BITS += ["<b>", "</p>", "&amp;", "**", "`", "@ann", "#tag", "RT", ":-)", "[a](b.c)", "1.", "שָׁלוֹם", "|"]
GAPS = [" "] * 9 + ["", "", "\n", "\r\n", "\n\n", "\t", "\xa0", "\u2028", "\u200b"]


def random_text(seed, length):
    random = Random(seed)
    bits = (
        random.choice(BITS) if random.random() < 0.9 else chr(random.randrange(0x20000))
        for _ in range(length)
    )
    return "".join(bit + random.choice(GAPS) for bit in bits)


def real_texts(shared, name):
    """The sentences of a Universal Dependencies file, as they were written."""
    with gzip.open(shared / "data" / "ud" / f"{name}.conllu.gz", "rt", encoding="utf-8") as lines:
        return [line[9:].rstrip("\n") for line in lines if line.startswith("# text = ")]
