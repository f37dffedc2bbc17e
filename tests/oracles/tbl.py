"""A sentence is a list of dicts. A test is (column, first, last). A rule is (template, values, new tag)."""

from collections import Counter
from itertools import product


def seen(sentence, at, test):
    column, first, last = test[:3]
    return {sentence[at + o][column] if 0 <= at + o < len(sentence) else None for o in range(first, last + 1)}


def matches(sentence, at, template, values):
    return all(value in seen(sentence, at, test) for test, value in zip(template, values, strict=True))


def positions(sentences):
    return [(sentence, at) for sentence in sentences for at in range(len(sentence))]


def apply_rule(sentences, template, values, new_tag):
    for sentence, at in [place for place in positions(sentences) if matches(*place, template, values)]:
        sentence[at]["tag"] = new_tag


def set_baseline(sentences, column):
    tokens = [token for sentence in sentences for token in sentence]
    for token in tokens:
        counts = Counter(other["gold"] for other in tokens if other[column] == token[column])
        token["tag"] = min(counts, key=lambda tag: (-counts[tag], tag))


def score_all(sentences, template):
    """(values, new tag) -> (fixed, broken), for every rule that fixes something."""
    matched = {}
    for sentence, at in positions(sentences):
        for values in product(*(seen(sentence, at, test) for test in template)):
            matched.setdefault(values, []).append((sentence[at]["tag"], sentence[at]["gold"]))
    return {
        (values, new): (
            sum(tag != gold == new for tag, gold in pairs),
            sum(tag == gold != new for tag, gold in pairs),
        )
        for values, pairs in matched.items()
        for new in {gold for tag, gold in pairs if tag != gold}
    }


def tie_order(sentences, templates):
    """The order that docs/templates-and-rules.md gives."""
    parts = [[test for test in template if test[0] != "tag"] for template in templates]
    first_seen = {}
    for number, (sentence, at) in enumerate(positions(sentences)):
        for column, value in sentence[at].items():
            first_seen.setdefault((column, value), number)

    def key(number, values, new_tag):
        tests = list(zip(templates[number], values, strict=True))
        static = [first_seen.get((test[0], value), -1) for test, value in tests if test[0] != "tag"]
        tags = [value or "" for test, value in tests if test[0] == "tag"]
        return parts.index(parts[number]), static, number, tags, new_tag

    return key


def learn(sentences, templates, max_rules, min_score, min_accuracy):
    """Returns (template, values, new tag, fixed, broken) per rule, and leaves the final tags in the
    sentences.
    """
    order, rules = tie_order(sentences, templates), []
    while len(rules) < max_rules:
        candidates = [
            (broken - fixed, order(number, values, new), (template, values, new, fixed, broken))
            for number, template in enumerate(templates)
            for (values, new), (fixed, broken) in score_all(sentences, template).items()
            if fixed - broken >= min_score and fixed / (fixed + broken) >= min_accuracy
        ]
        if not candidates:
            break
        rules.append(min(candidates)[2])
        apply_rule(sentences, *rules[-1][:3])
    return rules
