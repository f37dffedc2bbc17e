"""Whether a test text is also training text."""

import zlib
from collections.abc import Collection

import numpy as np

from pychunk.corpus.corpus import Corpus
from pychunk.support import note

_LANDMARKS = 48  # so that any one section of WSJ 2-21 is likely to hold one
_TELLING_LENGTH = 8  # shorter sentences recur by chance


def landmarks_of(corpus: Corpus) -> tuple[str, ...]:
    """Checksums of a few sentences from all over it, by which a model knows its training text again."""
    lengths, step = np.diff(corpus.offsets), -(-len(corpus) // _LANDMARKS) or 1
    # The longest of each stretch, since it is the least likely to be a stock phrase.
    chosen = [first + int(lengths[first : first + step].argmax()) for first in range(0, len(corpus), step)]
    spans = (corpus.offsets[at : at + 2] for at in chosen if lengths[at] >= _TELLING_LENGTH)
    return tuple(_checksum(" ".join(corpus.column("word").between(*span))) for span in spans)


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


def _spelled(corpus: Corpus) -> list[str]:
    sentences = corpus.column("word").strings().joined(corpus.offsets, " ").between(0, len(corpus))
    return [sentences[at] for at in np.flatnonzero(np.diff(corpus.offsets) >= _TELLING_LENGTH)]


def _checksum(sentence: str) -> str:
    return f"{zlib.crc32(sentence.encode(errors='replace')):08x}"
