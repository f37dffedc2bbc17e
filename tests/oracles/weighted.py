"""Weighted tagging and its cascade, one feature and one path at a time."""

from itertools import product
from math import inf


def weight_table(tagger):
    """(template, values, tag) -> weight, read from the flat arrays."""
    values, counts = iter(tagger.weights.values), iter(tagger.weights.tags_per_feature)
    entries, table = zip(tagger.weights.tags, tagger.weights.weights, strict=True), {}
    for pattern, features in zip(tagger.patterns, tagger.weights.features_per_pattern, strict=True):
        for _ in range(features):
            key = tuple((None, *tagger.vocabularies[test.column])[next(values)] for test in pattern)
            for _ in range(next(counts)):
                tag, weight = next(entries)
                table[pattern, key, tag] = int(weight)
    return table


def token_scores(tagger, table, columns, patterns):
    """For each token, the score of each tag. `columns` has a sentence's values, by name."""
    length = len(next(iter(columns.values())))

    def seen(at, test):
        places = range(at + test.first, at + test.last + 1)
        return {columns[test.column][place] if 0 <= place < length else None for place in places}

    features = [
        [(p, key) for p in patterns for key in product(*(seen(at, t) for t in p))] for at in range(length)
    ]
    tags = range(len(tagger.tags))
    return [[sum(table.get((*feature, tag), 0) for feature in active) for tag in tags] for active in features]


def cascade_scores(tagger, table, columns):
    """For each token, the scores of the tags that it may still take."""
    cheap = [pattern for pattern in tagger.patterns if not tagger.cascade.is_costly(pattern)]
    found = []
    for first, full in zip(
        *(token_scores(tagger, table, columns, p) for p in (cheap, tagger.patterns)), strict=True
    ):
        second, best = sorted(first)[-2:]
        if best - second < 2 * tagger.cascade.margin:  # weights are stored in halves
            found.append(dict(enumerate(full)))
        else:
            found.append({first.index(best): best} if tagger.cascade.settles else dict(enumerate(first)))
    return found


def best_total(tagger, scores):
    """Of any legal path through those tags that stays within the beam wherever it has a choice ahead."""
    beam = 3 * tagger.cascade.margin or inf
    edge = len(tagger.tags)
    steps, totals = tagger.weights.transitions.reshape(edge + 1, edge + 1).tolist(), {edge: 0}
    for own in [*scores, {edge: 0}]:
        if len(own) > 1:
            totals = {tag: total for tag, total in totals.items() if total > max(totals.values()) - beam}
        ways = {
            tag: [total + steps[last][tag] for last, total in totals.items() if tagger.is_legal[last, tag]]
            for tag in own
        }
        totals = {tag: max(ways[tag]) + own[tag] for tag in own if ways[tag]}
    return totals[edge]
