"""What a model gets wrong, by kind, and the POS tags and words at which it does."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus import Column, Ids, Spans
from pychunk.corpus.corpus import Corpus, sentence_around

_CONTEXT_WORDS = 3


class Culprit(NamedTuple):
    """A POS tag or a word, how often mistakes of one kind happen at it, and the first of them."""

    value: str
    times: int
    gold: str
    found: str


class Mistakes(NamedTuple):
    kind: str
    total: int
    by_pos: list[Culprit]
    by_word: list[Culprit]


class Confusion(NamedTuple):
    """A tag that is given for another, how often, and the word that it happens to most."""

    gold: str
    found: str
    times: int
    word: str


def find_confusions(corpus: Corpus, gold: Column, found: Column, top: int = 10) -> list[Confusion]:
    words_of: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for word, right, given in zip(corpus.column("word").values(), gold.values(), found.values(), strict=True):
        if right != given:
            words_of[right, given][word] += 1
    confusions = [
        Confusion(*pair, words.total(), words.most_common(1)[0][0]) for pair, words in words_of.items()
    ]
    return sorted(confusions, key=lambda confusion: -confusion.times)[:top]


def find_mistakes(corpus: Corpus, found: Spans, top: int = 5) -> list[Mistakes]:
    """The mistakes of each kind: missed, spurious, wrong-edge and wrong-label.

    A missed chunk touches no found one, and a spurious chunk no gold one.
    A wrong edge is blamed on the first token that only one side includes, and the rest on their last token.
    """
    gold = corpus.require_gold()
    has_twin, touched = gold.found_in(found, labelled=False), _first_overlap(gold, found)
    at_edge = np.flatnonzero((touched >= 0) & ~has_twin)
    gold_starts, found_starts = gold.starts[at_edge], found.starts[touched[at_edge]]
    first_end = np.minimum(gold.ends[at_edge], found.ends[touched[at_edge]])
    tokens_of_kind = {
        "missed": gold.ends[touched < 0] - 1,
        "spurious": found.ends[_first_overlap(found, gold) < 0] - 1,
        "wrong-edge": np.where(
            gold_starts != found_starts, np.maximum(gold_starts, found_starts) - 1, first_end
        ),
        "wrong-label": gold.ends[has_twin & ~gold.found_in(found)] - 1,
    }

    def ranked(name: str, tokens: Ids) -> list[Culprit]:
        if name not in corpus.columns:
            return []
        blamed = Column(corpus.column(name).ids[tokens], corpus.column(name).vocabulary)
        counts, culprits = blamed.counts(), []
        for value in np.argsort(-counts, kind="stable")[: min(top, int(np.count_nonzero(counts)))]:
            token = int(tokens[np.argmax(blamed.ids == value)])
            examples = _around(corpus, gold, token), _around(corpus, found, token)
            culprits.append(Culprit(blamed.vocabulary[value], int(counts[value]), *examples))
        return culprits

    return [
        Mistakes(kind, len(tokens), ranked("pos", tokens), ranked("word", tokens))
        for kind, tokens in tokens_of_kind.items()
    ]


def _first_overlap(spans: Spans, others: Spans) -> NDArray[np.intp]:
    """For each chunk, the first of the others that shares a token with it, or -1."""
    first = np.searchsorted(others.ends, spans.starts, "right")
    return np.where(np.append(others.starts, np.iinfo(np.int32).max)[first] < spans.ends, first, -1)


def _around(corpus: Corpus, spans: Spans, token: int) -> str:
    start, end = sentence_around(corpus.offsets, token)
    start, end = max(start, token - _CONTEXT_WORDS), min(end, token + _CONTEXT_WORDS + 1)
    ids, vocabulary = corpus.column("word")
    words = [vocabulary[word] for word in ids[start:end]]
    for chunk in range(np.searchsorted(spans.ends, start, "right"), np.searchsorted(spans.starts, end)):
        first, last = spans.starts[chunk] - start, spans.ends[chunk] - start - 1
        label = spans.labels.vocabulary[spans.labels.ids[chunk]]
        words[max(first, 0)] = f"[{label} {'... ' if first < 0 else ''}{words[max(first, 0)]}"
        words[min(last, len(words) - 1)] += " ...]" if last >= len(words) else "]"
    return " ".join(words)
