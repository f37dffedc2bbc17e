"""The corpora behind the English models, with their credits, in one set of conventions."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from benchmarks.common import read
from pychunk import Corpus

Token = tuple[str, str, str]  # word, POS tag, IOB2 tag
Sentence = list[Token]


class Source(NamedTuple):
    path: str
    credit: str
    whence: str


CONLL = Source(
    "conll2000/train.txt",
    "The CoNLL-2000 training file (Tjong Kim Sang and Buchholz), from the Penn Treebank. "
    "Its text is the Treebank's, (C) LDC: non-commercial use only.",
    "NLTK's conll2000 data package",
)
TREEBANK = Source(
    "treebank/combined",
    "The Penn Treebank sample, WSJ 0001 to 0149, (C) LDC 1995: non-commercial use only.",
    "NLTK's treebank data package",
)
GUM = Source(
    "gum/train.ptb.gz",
    "The training set of GUM, by Georgetown University and its annotators. Annotations CC BY 4.0; "
    "texts under various licences, some non-commercial. Its trees are parser output.",
    "the constituent trees of the GUM corpus, joined in one file",
)
GUM_OPEN = Source(
    "gum/train-cc-by.ptb.gz",
    "The academic, court, news and interview documents of GUM's training set, by Georgetown University and "
    "its annotators. Annotations CC BY 4.0; texts CC BY. Its trees are parser output.",
    "the same, for the documents whose text is CC BY",
)
MASC = Source(
    "masc", "MASC, by the American National Corpus project. CC BY 3.0.", "MASC's Penn Treebank files"
)
CRAFT = Source(
    "craft/train.ptb.gz",
    "CRAFT, by the University of Colorado. CC BY 3.0.",
    "CRAFT's Penn-style trees, joined in one file",
)
CLASSES_CREDIT = (
    "Word classes: the English Brown clusters of spacy-lookups-data, (C) ExplosionAI GmbH. MIT licence."
)

# The newer treebanks use the revised Penn tags, and the newswire has the original ones.
_OLDER_TAG = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "(", "-RSB-": ")", "HYPH": ":", "NFP": "SYM", "AFX": "JJ"}
_OLDER_TAG |= dict.fromkeys(["ADD", "GW", "XX", "NP-SBJ"], "NN") | {"NNS-4": "NNS"}


@cache
def sentences_of(path: str, chunks: str = "phrases") -> list[Sentence]:
    return [in_older_style(sentence) for sentence in read(path, chunks=chunks)]


def in_older_style(tokens: Sequence[tuple[str, ...]]) -> Sentence:
    """Hyphenated words are made whole again, as raw text gives them, and `to` is always TO."""
    older, index = [], 0
    while index < len(tokens):
        word, pos, tag = tokens[index]
        first, index = index, index + 1
        while index + 1 < len(tokens) and tokens[index][:2] == ("-", "HYPH") and word[-1].isalnum():
            word, pos = f"{word}-{tokens[index + 1][0]}", tokens[index + 1][1]
            index += 2
        if index > first + 1:
            last = tokens[index - 1][2]
            tag = last if last == "O" else ("I" if tag == f"I-{last[2:]}" else "B") + last[1:]
            if pos != "NNP" and index < len(tokens) and tokens[index][1].startswith(("NN", "JJ")):
                pos = "JJ"
        older.append((word, "TO" if word.lower() == "to" else _OLDER_TAG.get(pos, pos), tag))
    return older


def corpus_of(sentences: Sequence[Sentence]) -> Corpus:
    return Corpus.from_sentences(sentences)
