"""The corpora behind the English model, with their credits, in one set of conventions."""

import html
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import cycle, pairwise
from typing import NamedTuple

from benchmarks.common import read
from pychunk import Corpus

Token = tuple[str, str, str]  # word, POS tag, IOB2 tag
Sentence = list[Token]


class Source(NamedTuple):
    path: str
    credit: str
    whence: str
    copies: int = 1  # each with variants of its own
    everyday_share: float = 1.0  # how far its sentences are fit to become orders, headings and posts
    is_model_labelled: bool = False  # and then it has only POS tags


GUM = Source(
    "gum/train-cc-by.ptb.gz",
    "The academic, court, news and interview documents of GUM's training set, by Georgetown University and "
    "its annotators. Annotations CC BY 4.0; texts CC BY. Its trees are parser output.",
    "the constituent trees of the GUM corpus, for the documents whose text is CC BY",
    copies=3,  # it is small, and is the only one with the conventions of newswire
)
MASC = Source(
    "masc-full/train",
    "MASC, by the American National Corpus project. CC BY 3.0.",
    "MASC's Penn Treebank files",
)
CRAFT = Source(
    "craft/train.ptb.gz",
    "CRAFT, by the University of Colorado. CC BY 3.0.",
    "CRAFT's Penn-style trees, joined in one file",
    copies=2,  # or the everyday text would outweigh it
    everyday_share=0.2,
)
EVERYDAY = Source(
    "everyday/tagged.tsv.gz",
    "Everyday sentences with model-labelled POS tags, from distilbert-base-uncased (Apache-2.0) fine-tuned "
    "on MASC and GUM. They are modified extracts of the Consumer Complaint Database (US Consumer Financial "
    "Protection Bureau, CC0), the Ubuntu IRC disentanglement corpus (Kummerfeld and others, CC BY 4.0), "
    "GoEmotions (Demszky and others, Google Research, CC BY 4.0), Banking77 and NLU++ (PolyAI, Casanueva and "
    "others, CC BY 4.0), CLINC150 (Larson and others, CC BY 3.0), tldr pages (the tldr-pages team and "
    "contributors, CC BY 4.0) and CEBaB (Abraham and others, CC BY 4.0).",
    "words and POS tags, as scripts/english/label_text.py writes them",
    is_model_labelled=True,
)
CLASSES_CREDIT = (
    "Word classes and frequencies: the English Brown clusters and word probabilities of spacy-lookups-data, "
    "(C) ExplosionAI GmbH. MIT licence."
)

# How MASC's files spell some characters.
_ESCAPES = {"$$": "/", "RSQUO": "'", "XTILDE": "~"}
# The newer treebanks use the revised Penn tags, and the newswire has the original ones.
_OLDER_TAG = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "(", "-RSB-": ")", "HYPH": ":", "NFP": "SYM", "AFX": "JJ"}
_OLDER_TAG |= dict.fromkeys(["ADD", "GW", "XX", "NP-SBJ"], "NN") | {"NNS-4": "NNS"}
_WORD_TAGS = (
    "CC CD DT EX FW IN JJ JJR JJS LS MD NN NNS NNP NNPS PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH "
    "VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB"
)
_PENN_TAGS = {*_WORD_TAGS.split(), ",", ".", ":", "(", ")", "``", "''", "$"}
_PENN_TAG_FOR = {"PRO$": "PRP$", "BES": "VBZ", "HVS": "VBZ", '"': "''", "'": "''"}
# MASC tags a mark by its place in the sentence, and the other corpora by its form.
_MARK_TAGS = {",", ".", ":"}
_TAG_OF_MARK = {",": ",", r"\.|[!?]+": ".", r"[:;]|[-–—]+|\.\.+": ":"}
# These are too rare to learn, and without them the scores of all the tags fit in fewer vector registers.
_USUAL_CHUNK_TAG = {"B-UCP": "O", "I-UCP": "O", "I-PRT": "B-PRT", "I-LST": "O", "I-INTJ": "B-INTJ"}


@cache
def sentences_of(path: str, chunks: str = "phrases") -> list[Sentence]:
    return [in_older_style(list(map(unescaped, sentence))) for sentence in read(path, chunks=chunks)]


@cache
def bare_verbs() -> set[str]:
    tokens = (token for source in (GUM, MASC) for sentence in sentences_of(source.path) for token in sentence)
    return {word.lower() for word, pos, _ in tokens if pos == "VB" and len(word) > 2} - {"have"}


@cache
def nouns_that_are_verbs() -> list[str]:
    nouns = Counter(word for sentence in sentences_of(MASC.path) for word, pos, _ in sentence if pos == "NN")
    return sorted(word for word in bare_verbs() if nouns[word] > 1 and word.isalpha())


@cache
def phrasal_verbs() -> list[tuple[str, str]]:
    pairs = (
        pair for source in (MASC, EVERYDAY) for sentence in read(source.path) for pair in pairwise(sentence)
    )
    counts = Counter((a[0].lower(), b[0].lower()) for a, b in pairs if (a[1], b[1]) == ("VB", "RP"))
    return sorted(pair for pair, count in counts.items() if count > 1)


def unescaped(token: tuple[str, ...]) -> Token:
    word, pos, tag = token
    for escape, character in _ESCAPES.items():
        word = word.replace(escape, character)
    return word, pos, tag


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


def cleaned(sentences: Sequence[Sentence]) -> list[Sentence]:
    """With one tag for each mark, and a word's usual tag in place of one that is no Penn tag."""
    seen = defaultdict(Counter)
    for word, pos, _ in (token for sentence in sentences for token in sentence):
        seen[word.lower()][pos] += pos in _PENN_TAGS

    def clean(word: str, pos: str, tag: str) -> Token:
        word = html.unescape(word) if word.endswith(";") else word
        if pos in _MARK_TAGS:
            pos = next((own for pattern, own in _TAG_OF_MARK.items() if re.fullmatch(pattern, word)), pos)
        if pos not in _PENN_TAGS:
            pos = _PENN_TAG_FOR.get(pos) or next(iter((+seen[word.lower()]).most_common(1)), ["NN"])[0]
        return word, pos, _USUAL_CHUNK_TAG.get(tag, tag)

    return [[clean(*token) for token in sentence] for sentence in sentences]


def with_quotes_paired(sentence: Sentence) -> Sentence:
    """Straight quotation marks are tagged as the model sees them: they take turns to open and close."""
    tags = cycle(["``", "''"])
    return [(word, next(tags) if word == '"' else pos, tag) for word, pos, tag in sentence]


def corpus_of(sentences: Sequence[Sentence]) -> Corpus:
    return Corpus.from_sentences(sentences)
