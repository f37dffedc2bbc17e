"""The tags that each word can have, as a tagger learns them from its corpus."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from pychunk.corpus import Column

POSSIBLE = "possible"

_LEAST_OCCURRENCES, _LEAST_SHARE = 3, 0.04
#: A word in -s that is rarer than this may be what its other forms are, in this share of their occurrences.
_RARE, _LEAST_SHARE_OF_FORMS = 30, 0.1
_INFLECTED = re.compile(r"([a-z]{3,})(?:ed|ing)")
#: Penn tags that go together. Nouns and verbs stay apart by number, since agreement tells them apart.
_COARSE = {"VBP": "VB", "VBN": "VBD", "NNPS": "NNP", "JJR": "JJ", "JJS": "JJ", "RBR": "RB", "RBS": "RB"}


def possible_tags(lowered: Column, tags: Column) -> dict[str, str]:
    """For each word in lower case, its tags joined by bars, such as `NNS|VBZ`."""
    is_english = {"NNS", "VBZ"} <= set(tags.vocabulary)
    names = [_COARSE.get(tag, tag) if is_english else tag for tag in tags.vocabulary]
    pairs, counts = np.unique(lowered.ids.astype(np.int64) * len(names) + tags.ids, return_counts=True)
    seen: dict[str, Counter[str]] = defaultdict(Counter)
    for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True):
        seen[lowered.vocabulary[pair // len(names)]][names[pair % len(names)]] += count
    possible = {
        word: {tag for tag, count in own.items() if count >= _LEAST_SHARE * own.total()}
        for word, own in seen.items()
        if own.total() >= _LEAST_OCCURRENCES
    }
    for word, tag in _by_other_forms(dict(seen)) if is_english else ():
        possible.setdefault(word, set()).add(tag)
    return {word: "|".join(sorted(own)) for word, own in possible.items() if own}


def _by_other_forms(seen: Mapping[str, Counter[str]]) -> Iterator[tuple[str, str]]:
    """`leaks` is rare as a verb, but `leak`, `leaked` and `leaking` are not."""
    verbs = Counter[str]()  # by stem, how often it was a verb or had the ending of one
    for word, own in seen.items():
        verbs[word] += own["VB"]
        if match := _INFLECTED.fullmatch(word):
            base = match[1]
            stems = {base, f"{base}e", base[:-1] if base[-1] == base[-2] else re.sub("i$", "y", base)}
            for stem in stems & seen.keys() or stems:
                verbs[stem] += own["VBD"] + own["VBG"] + own["JJ"]
    nothing = Counter[str]()
    for stem in sorted(verbs):
        own, form = seen.get(stem, nothing), with_s(stem) if len(stem) > 2 and stem.isalpha() else None
        if form is None or seen.get(form, nothing).total() >= _RARE or not (stem in seen or form in seen):
            continue
        total = verbs[stem] + own.total() - own["VB"]
        if verbs[stem] >= _LEAST_SHARE_OF_FORMS * total > 0:
            yield form, "VBZ"
        if own["NN"] >= _LEAST_SHARE_OF_FORMS * own.total() > 0 or seen.get(form, nothing)["NNS"]:
            yield form, "NNS"


def with_s(stem: str) -> str:
    if stem.endswith(("s", "x", "z", "ch", "sh")):
        return stem + "es"
    return stem[:-1] + "ies" if stem[-1] == "y" and stem[-2] not in "aeiou" else stem + "s"
