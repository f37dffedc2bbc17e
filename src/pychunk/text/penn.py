"""Ordinary typography, respelled as in the Penn Treebank for models that were trained on it."""

import numpy as np

from pychunk.corpus import Column, Corpus
from pychunk.text.scanning import OPENING

_APOSTROPHES = str.maketrans("’´`", "'''")
_OPEN, _CLOSE = "``", "''"
_SPELLINGS = {
    "(": "-LRB-",
    ")": "-RRB-",
    "[": "-LRB-",
    "]": "-RRB-",
    "{": "-LCB-",
    "}": "-RCB-",
    "“": _OPEN,
    "„": _OPEN,
    "«": _OPEN,
    "”": _CLOSE,
    "»": _CLOSE,
    "‘": "`",
    "—": "--",
    "–": "--",
    "…": "...",
    "£": "#",
    "€": "$",
}


def has_penn_spelling(corpus: Corpus) -> bool:
    words = corpus.column("word").vocabulary
    return _OPEN in words and '"' not in words


def in_penn_spelling(corpus: Corpus) -> Corpus:
    words = corpus.column("word")
    spellings = [word if word.isalnum() else _respelled(word) for word in words.vocabulary]
    ids = words.ids.copy()
    for straight, opening, closing in (('"', _OPEN, _CLOSE), ("'", "`", "'")):
        if straight not in words.vocabulary or (straight == "'" and corpus.raw is None):
            continue
        quotes = np.flatnonzero(words.ids == words.vocabulary.index(straight))
        if corpus.raw is None or corpus.raw.flags is None:
            # With no spacing to go by, the quotes of a sentence take turns to open and close.
            sentence = np.searchsorted(corpus.offsets, quotes, "right")
            opens = (np.arange(len(quotes)) - np.searchsorted(sentence, sentence)) % 2 == 0
        else:
            opens = corpus.raw.flags[quotes] & OPENING != 0
        ids[quotes] = len(spellings) + opens
        spellings += [closing, opening]
    return corpus.with_column("word", Column(ids, tuple(spellings)).respelled(spellings))


def _respelled(word: str) -> str:
    if word in ("`", _OPEN):
        return word
    return _SPELLINGS.get(word) or word.translate(_APOSTROPHES).replace("\\/", "/").replace("/", "\\/")
