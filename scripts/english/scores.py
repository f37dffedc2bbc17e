"""The tables of docs/english.md."""

import gzip
import json
import runpy
from collections.abc import Callable, Sequence
from pathlib import Path

import pychunk
from benchmarks.common import DATA, markdown, percent
from pychunk import Pipeline
from scripts.english import variants
from scripts.english.corpora import Sentence, corpus_of, sentences_of

SHORT_TEXTS = json.loads((Path(__file__).parent / "short_texts.json").read_text("utf-8"))


def genres() -> dict[str, Sequence[Sentence]]:
    news = sentences_of("conll2000/test.txt")
    return {
        "Email, blogs, speech and fiction: MASC dev": sentences_of("masc-full/dev"),
        "Mixed genres: GUM dev, whose trees are parser output": sentences_of("gum/dev.ptb.gz"),
        "Biomedical articles: CRAFT dev": sentences_of("craft/dev.ptb.gz"),
        "Newswire: CoNLL-2000 test": news,
        "The same in title case": [variants.recased(sentence, str.title) for sentence in news],
        "The same in lower case": [variants.recased(sentence, str.lower) for sentence in news],
        "The same in upper case": [variants.recased(sentence, str.upper) for sentence in news],
    }


def np_f1(model: Pipeline, sentences: Sequence[Sentence]) -> str:
    return percent(pychunk.evaluate(model, corpus_of(sentences)).labels["NP"].f1, digits=2)


def beginning_with(model: Pipeline, label: str) -> int:
    """How many of the short texts that should begin with such a chunk do."""
    found = model.chunk_many(SHORT_TEXTS[label])
    return sum(bool(chunks) and (chunks[0].start, chunks[0].label) == (0, label) for chunks in found)


def noun_cores() -> tuple[list[str], Callable[[list[list[tuple[int, int]]]], float]]:
    """The raw sentences of the EWT development file, and what scores the noun phrases found in them."""
    tool = runpy.run_path(str(DATA.parent / "tools" / "noun_cores.py"))
    data = list(
        tool["sentences"](gzip.decompress((DATA / "ud/en_ewt-ud-dev.conllu.gz").read_bytes()).decode())
    )
    return [text for text, _ in data], lambda found: tool["f1"](data, found)


def noun_phrases(model: Pipeline, texts: list[str]) -> list[list[tuple[int, int]]]:
    return [[(c.start_char, c.end_char) for c in chunks] for chunks in model.chunk_many(texts, labels=["NP"])]


def nouns_and_verbs(model: Pipeline) -> str:
    lines = gzip.decompress((DATA / "everyday/noun-verb-dev.jsonl.gz").read_bytes()).splitlines()
    cases = list(map(json.loads, lines))
    right = sum(
        any(chunk.start <= case["at"] < chunk.end and chunk.label == "VP" for chunk in chunks) == case["verb"]
        for case, chunks in zip(cases, model.predict([case["words"] for case in cases]), strict=True)
    )
    return f"Of the {len(cases):,} words of its development file, {percent(right / len(cases))}% are right."


def score_tables(model: Pipeline) -> dict[str, str]:
    rows = [[genre, np_f1(model, sentences)] for genre, sentences in genres().items()]
    short = (
        f"Of 50 orders such as `Check oil level`, {beginning_with(model, 'VP')} begin with a verb chunk. "
        f"Of 50 headings such as `Delivery options`, {beginning_with(model, 'NP')} begin with a noun chunk."
    )
    return {
        "scores": markdown(["Text", "NP F1 from words"], rows),
        "short-texts": short,
        "noun-verb": nouns_and_verbs(model),
    }
