"""Ordinary typography, respelled as in the Penn Treebank for models that were trained on it."""

import numpy as np

from pychunk._core import OPENING, penn_spellings
from pychunk.corpus import Column, Corpus


def has_penn_spelling(corpus: Corpus) -> bool:
    words = corpus.column("word").vocabulary
    return "``" in words and '"' not in words


def in_penn_spelling(corpus: Corpus) -> Corpus:
    words = corpus.column("word")
    spellings = penn_spellings(words.vocabulary, False)
    ids = words.ids.copy()
    for straight in "\"'":
        if straight not in words.vocabulary or (straight == "'" and corpus.raw is None):
            continue
        quotes = np.flatnonzero(words.ids == words.vocabulary.index(straight))
        if corpus.raw is None or corpus.raw.flags is None:
            # With no spacing to go by, the quotes of a sentence take turns to open and close.
            sentence = np.searchsorted(corpus.offsets, quotes, "right")
            opens = (np.arange(len(quotes)) - np.searchsorted(sentence, sentence)) % 2 == 0
        else:
            opens = corpus.raw.flags[quotes] & OPENING != 0
        ids[quotes[opens]] = len(spellings)
        spellings += penn_spellings((straight,), True)
    return corpus.with_column("word", Column(ids, tuple(spellings)).respelled(spellings))
