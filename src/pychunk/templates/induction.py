"""Templates from a decision tree, as in Entropy Guided Transformation Learning (Milidiú and others 2008).

The tree predicts each token's right tag from what rules can see. The tests on the way from its root to
any node make a template, and those whose nodes tell the most about the tags are kept.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from pychunk.corpus import Column, Corpus
from pychunk.templates.language import TAG, Template, Test, parse_template

INDUCED = "induced"

_DEPTH, _MOST_TEMPLATES, _LEAST_NODE = 5, 120, 20
_COMMONEST_VALUES = 200  # more would win every split, by telling single tokens apart
_MOST_TOKENS = 300_000


def induce_templates(corpus: Corpus, guesses: Column, gold: Column, listed: Sequence[str]) -> list[Template]:
    """``listed`` names the columns of word lists."""
    columns = {"lower": 2, "shape": 1, "suffix3": 0} | {
        name: 1 for name in listed if name in ("class7", "phrase")
    }
    columns |= {"pos": 3} if "pos" in corpus.columns else {}
    features = {Test(TAG, at, at): _shifted(corpus, guesses, at) for at in (-2, -1, 1, 2)}
    for name, reach in columns.items():
        features |= {
            Test(name, at, at): _shifted(corpus, corpus.column(name), at) for at in range(-reach, reach + 1)
        }
    tests, values = list(features), np.stack(list(features.values()))
    classes, nodes = gold.ids[:_MOST_TOKENS], guesses.ids[:_MOST_TOKENS].astype(np.int64)
    paths: list[tuple[Test, ...]] = [(Test(TAG, 0, 0),)] * len(guesses.vocabulary)
    gains = Counter[frozenset[Test]]()
    for _ in range(_DEPTH - 1):
        is_open = (np.bincount(nodes) >= _LEAST_NODE) & (
            _entropies(nodes, np.zeros_like(nodes), classes)[0] > 0
        )
        kept = is_open[nodes]
        nodes, classes, values = nodes[kept], classes[kept], values[:, kept]
        if not len(nodes):
            break
        before = _entropies(nodes, np.zeros_like(nodes), classes)[0]
        after = np.array([_entropies(nodes, own, classes) for own in values])
        # Each branch costs something, or the test with the most values would always win.
        worth = before - after[:, 0] - after[:, 1]
        best = worth.argmax(axis=0)
        for node in np.flatnonzero(worth.max(axis=0) > 0).tolist():
            paths[node] = (*paths[node], tests[best[node]])
            gains[frozenset(paths[node])] += round(worth[best[node], node])
        children, nodes = np.unique(
            nodes * 256 + values[best[nodes], np.arange(len(nodes))], return_inverse=True
        )
        paths = [paths[child // 256] for child in children.tolist()]
    chosen = sorted((sorted(path) for path, _ in gains.most_common(_MOST_TEMPLATES)), key=len)
    return [parse_template(" ".join(map(str, path))) for path in chosen]


def _shifted(corpus: Corpus, column: Column, offset: int) -> np.ndarray:
    """Each token's neighbour, as the rank of its value. Rare values share one, and so does the edge."""
    ranks = np.argsort(np.argsort(-column.counts(), kind="stable"))
    tokens = np.arange(min(corpus.tokens, _MOST_TOKENS))
    sentences = np.searchsorted(corpus.offsets, tokens, "right")
    is_inside = (corpus.offsets[sentences - 1] <= tokens + offset) & (
        tokens + offset < corpus.offsets[sentences]
    )
    found = np.minimum(ranks, _COMMONEST_VALUES)[column.ids.take(tokens + offset, mode="clip")]
    return np.where(is_inside, found, _COMMONEST_VALUES + 1).astype(np.uint8)


def _entropies(nodes: np.ndarray, values: np.ndarray, classes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each node, once it is split by the values: the nats that its classes take, and its branches."""
    cells, sizes = np.unique((nodes * 256 + values) << 24 | classes, return_counts=True)
    branches, branch_of = np.unique(cells >> 24, return_inverse=True)
    nats = sizes * np.log(np.bincount(branch_of, sizes)[branch_of] / sizes)
    return np.bincount(cells >> 32, nats).round(6), np.bincount(branches >> 8)
