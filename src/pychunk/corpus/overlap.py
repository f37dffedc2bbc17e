"""Whether a test text is also training text."""

import zlib
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus.corpus import Corpus
from pychunk.support import note

#: One section of WSJ 2-21 holds at least one of them.
_LANDMARKS = 32
_TELLING_LENGTH = 8  # shorter sentences recur by chance


def landmarks_of(corpus: Corpus) -> tuple[str, ...]:
    """Checksums of a few evenly spaced sentences, by which a model knows its training text again."""
    long = _telling_sentences(corpus)
    chosen = long[:: -(-len(long) // _LANDMARKS) or 1]
    return tuple(
        _checksum(" ".join(corpus.column("word").between(*corpus.offsets[at : at + 2]))) for at in chosen
    )


def note_landmarks(test: Corpus, fingerprint: str, landmarks: Collection[str]) -> None:
    if test.fingerprint() == fingerprint:
        note(f"{test.origin} is the model's training text, so its score is higher than on new text")
    elif landmarks and not set(landmarks).isdisjoint(map(_checksum, _spelled(test))):
        note(f"some of {test.origin} is also the model's training text, so its score may be too high")


def note_overlap(train: Corpus, test: Corpus) -> None:
    known, sentences = set(_spelled(train)), _spelled(test)
    shared = sum(sentence in known for sentence in sentences)
    # Any two parts of a newspaper have a few stock sentences in common.
    if 50 * shared > len(sentences) or train.fingerprint() == test.fingerprint():
        note(f"{shared:,} longer sentence(s) of the test text are also training text, so scores are too high")


def _telling_sentences(corpus: Corpus) -> NDArray[np.intp]:
    return np.flatnonzero(np.diff(corpus.offsets) >= _TELLING_LENGTH)


def _spelled(corpus: Corpus) -> list[str]:
    sentences = corpus.column("word").strings().joined(corpus.offsets, " ").between(0, len(corpus))
    return [sentences[at] for at in _telling_sentences(corpus)]


def _checksum(sentence: str) -> str:
    return f"{zlib.crc32(sentence.encode(errors='replace')):08x}"
