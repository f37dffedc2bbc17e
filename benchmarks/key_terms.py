"""Key terms beside other tools: python -m benchmarks.key_terms [spaCy's small model] [--publish]."""

import gzip
import json
import re
import sys
from collections.abc import Callable
from functools import cache, partial

import numpy as np
import spacy
import yake
from keybert import KeyBERT
from keyphrase_vectorizers import KeyphraseCountVectorizer
from nltk.stem import PorterStemmer
from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS, CountVectorizer, TfidfVectorizer

import pychunk
from benchmarks.common import DATA, in_turn, markdown, percent, timed
from benchmarks.sections import replace_sections
from benchmarks.tables import figure, seconds
from pychunk.integrations import sklearn as our_sklearn

TOP, ASKED = 10, 20  # some are repeats once they are stemmed
Ranker = Callable[[list[str]], list[list[str]]]

stem = cache(PorterStemmer().stem)


def collection(name: str) -> tuple[list[str], list[list[str]]]:
    with gzip.open(DATA / "keyphrases" / f"{name}.jsonl.gz", "rt", encoding="utf-8") as lines:
        records = list(map(json.loads, lines))
    return [record["text"] for record in records], [record["keyphrases"] for record in records]


def stemmed(phrases: list[str]) -> list[str]:
    return list(dict.fromkeys(" ".join(map(stem, re.findall(r"\w+", phrase.lower()))) for phrase in phrases))


def f_at_ten(gold: list[list[str]], found: list[list[str]]) -> float:
    pairs = [(set(stemmed(right)), set(stemmed(own)[:TOP])) for right, own in zip(gold, found, strict=True)]
    return float(np.mean([2 * len(right & own) / (len(right) + len(own)) for right, own in pairs]))


def without_scores(ranked: list[list[tuple[str, float]]]) -> list[list[str]]:
    return [[term for term, _ in own] for own in ranked]


def by_pychunk(texts: list[str]) -> list[list[str]]:
    return without_scores(pychunk.load("en").key_terms(texts, top=ASKED))


def by_pychunk_alone(texts: list[str]) -> list[list[str]]:
    model = pychunk.load("en")
    return without_scores([model.key_terms([text], top=ASKED)[0] for text in texts])


def by_tf_idf(texts: list[str]) -> list[list[str]]:
    vectorizer = TfidfVectorizer(ngram_range=(1, 3), stop_words="english")
    matrix, names = vectorizer.fit_transform(texts), vectorizer.get_feature_names_out()
    return [list(names[row.indices[np.argsort(-row.data)[:ASKED]]]) for row in matrix]


def by_yake(texts: list[str]) -> list[list[str]]:
    return without_scores(list(map(yake.KeywordExtractor(top=ASKED).extract_keywords, texts)))


def by_keybert(texts: list[str], **options: object) -> list[list[str]]:
    return without_scores(
        KeyBERT("sentence-transformers/all-MiniLM-L6-v2").extract_keywords(texts, top_n=ASKED, **options)
    )


RANKERS: dict[str, Ranker] = {
    "pychunk `key_terms`": by_pychunk,
    "The same, with each text alone": by_pychunk_alone,
    "tf-idf of 1- to 3-grams": by_tf_idf,
    "YAKE": by_yake,
    "KeyBERT, with its own 1- to 3-grams": partial(by_keybert, keyphrase_ngram_range=(1, 3)),
    "KeyBERT, with `PhraseVectorizer`": partial(by_keybert, vectorizer=our_sklearn.PhraseVectorizer()),
}


def ranking_table() -> str:
    rows = [[title] for title in RANKERS]
    for name in ("inspec-dev", "nus"):
        texts, gold = collection(name)
        for row, ranker in zip(rows, RANKERS.values(), strict=True):
            if name == "nus" and row[0].startswith("KeyBERT"):
                row += ["", ""]
                continue
            found, time = timed(partial(ranker, texts))
            row += [percent(f_at_ten(gold, found)), seconds(time)]
    return markdown(["F at 10", "Inspec, 500 abstracts", "Time", "NUS, 209 papers", "Time"], rows)


def vectorised_from_cold(texts: list[str]) -> object:
    return our_sklearn.PhraseVectorizer(pychunk.load("en")).fit_transform(texts)


def vectorizer_table(spacy_model: str) -> str:
    def by_spacy(texts: list[str]) -> object:
        nlp = spacy.load(spacy_model, exclude=["parser", "lemmatizer", "ner"])
        return KeyphraseCountVectorizer(
            spacy_pipeline=nlp, stop_words=list(ENGLISH_STOP_WORDS)
        ).fit_transform(texts)

    peers = [
        (
            "NUS",
            "nus",
            "`CountVectorizer(ngram_range=(1, 2))`",
            CountVectorizer(ngram_range=(1, 2)).fit_transform,
        ),
        ("Inspec", "inspec-dev", "`KeyphraseCountVectorizer`", by_spacy),
    ]
    rows = []
    for title, name, peer, work in peers:
        texts = collection(name)[0]
        ours, theirs = in_turn(
            {"ours": partial(vectorised_from_cold, texts), "theirs": partial(work, texts)}, 3
        ).values()
        rows.append([title, seconds(ours), peer, seconds(theirs), figure(theirs / ours, "×")])
    return markdown(["Texts", "`PhraseVectorizer`", "Peer", "Peer's time", "Ratio"], rows)


if __name__ == "__main__":
    names = [argument for argument in sys.argv[1:] if argument != "--publish"] or ["en_core_web_sm"]
    tables = {"vectorizers": vectorizer_table(names[0]), "key-terms": ranking_table()}
    print(*tables.values(), sep="\n\n")
    if "--publish" in sys.argv:
        replace_sections("docs/terms.md", tables)
