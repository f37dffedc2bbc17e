"""How much commoner the words of a term are in a collection than elsewhere."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pychunk._edge import look_up
from pychunk.corpus import Column, Ids, numbered
from pychunk.support import note
from pychunk.terms.collection import Tally
from pychunk.text.word_lists import Frequencies

Shares = NDArray[np.float64]

_LEAST_SHARE, _LOWEST, HIGHEST_KEYNESS = 1e-7, 0.05, 9.0
_NOT_WORDS = re.compile(r" of (?:the )?|['’]s\b|[^\w\n]+|_")
# Of a text's words, in the model's language: the least that are very common, or else that are known at all.
_VERY_COMMON, _KNOWN, _LEAST_VERY_COMMON, _LEAST_KNOWN, _ENOUGH_WORDS = 1e-3, 1e-6, 0.2, 0.6, 12


def words_of(texts: Sequence[str]) -> tuple[Column, Ids]:
    """In lower case, and without what joins them. Also the text that each comes from."""
    joined = "\n".join(text.replace("\n", " ") for text in texts).lower()
    words = Column.of(_NOT_WORDS.sub(" ", joined).replace("\n", " . ").split())
    is_break = words.is_among(".")
    return Column(words.ids[~is_break], words.vocabulary), np.cumsum(is_break, dtype=np.int32)[~is_break]


class WordCounts:
    def __init__(self, tokens: Tally) -> None:
        words, owners = words_of(tokens.values())
        self.words, self._numbers = words.vocabulary, numbered(words.vocabulary)
        self.counts = np.bincount(words.ids, tokens.counts()[owners], len(self.words))
        self.total = max(float(self.counts.sum()), 1)

    def numbers(self, words: tuple[str, ...]) -> Ids:
        """An unknown word has the one after the last."""
        return look_up(words, self._numbers, len(self.words))

    def shares(self, words: tuple[str, ...]) -> Shares:
        return np.append(self.counts / self.total, 0.0)[self.numbers(words)]


class Keyness:
    """With no reference, every word has 1."""

    def __init__(self, own: WordCounts, reference: Frequencies | WordCounts | None) -> None:
        self._own, self._logs = own, np.zeros(len(own.words) + 1)
        if reference is None:
            return
        here, elsewhere = own.counts / own.total, reference.shares(own.words)
        # A short reference lacks most words by chance.
        least = (
            max(_LEAST_SHARE, 0.5 / reference.total) if isinstance(reference, WordCounts) else _LEAST_SHARE
        )
        self._logs[:-1] = np.log(
            np.clip(np.log((here + least) / (elsewhere + least)), _LOWEST, HIGHEST_KEYNESS)
        )
        self._logs[_misspelled(own.words, here, elsewhere, own.total)] = 0

    def of(self, names: Sequence[str]) -> Shares:
        """The geometric mean over the words of each, without its numbers."""
        words, owners = words_of(names)
        logs = self._logs[self._own.numbers(words.vocabulary)][words.ids]
        weights = np.array([not word.isdigit() for word in words.vocabulary], float)[words.ids]
        sums, sizes = (np.bincount(owners, own, len(names)) for own in (logs * weights, weights))
        means: Shares = np.exp(sums / np.maximum(sizes, 1))
        return means


def _misspelled(words: tuple[str, ...], here: Shares, elsewhere: Shares, total: float) -> list[int]:
    """The rare words that are one slip from a word that is commoner here, and far commoner elsewhere."""

    def with_a_letter_less(word: str) -> list[str]:
        return [word, *(word[:at] + word[at + 1 :] for at in range(1, len(word) - 1))]

    # A word that occurs once ranks low in any case.
    order = np.lexsort((elsewhere, here))
    repeated = [at for at in order[here[order] * total > 1.5].tolist() if len(words[at]) > 5]
    right = {own: at for at in repeated if elsewhere[at] >= _KNOWN for own in with_a_letter_less(words[at])}
    pairs = [
        (at, right[own])
        for at in repeated
        if elsewhere[at] < _KNOWN
        for own in with_a_letter_less(words[at])
        if own in right
    ]
    return [at for at, other in pairs if here[other] > here[at] and elsewhere[other] > 20 * elsewhere[at]]


def note_other_language(own: WordCounts, general: Frequencies) -> None:
    words = own.words
    counts, shares = own.counts * np.fromiter(map(str.isalpha, words), bool), general.shares(words)
    very_common, known = (
        counts[shares >= least].sum() / max(counts.sum(), 1) for least in (_VERY_COMMON, _KNOWN)
    )
    is_long = (
        counts @ np.maximum(np.fromiter(map(len, words), int) // 6, 1) >= _ENOUGH_WORDS
    )  # some scripts have no spaces
    if is_long and very_common < _LEAST_VERY_COMMON and known < _LEAST_KNOWN:
        note(
            "this text does not look like the model's language, so its terms will be poor; use another model"
        )
