"""A grammar rule, and rules compiled for bracketing."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from pychunk import _core
from pychunk.corpus import Column, Corpus, Ids, Spans, numbered
from pychunk.support import PychunkError, excerpt
from pychunk.support.spelling import spell, word_value

_COUNTS = re.compile(r"seen ([0-9]{1,12}), benefit (-?[0-9]{1,12})")


class GrammarRule(NamedTuple):
    """``seen`` counts in training, and ``benefit`` in pruning; a rule written by hand has neither."""

    label: str
    pos: tuple[str, ...]
    seen: int | None = None
    benefit: int | None = None

    def __str__(self) -> str:
        return " ".join([spell(self.label), "->", *map(spell, self.pos)])

    def line(self) -> str:
        return str(self) if self.seen is None else f"{self!s:<40}  # seen {self.seen}, benefit {self.benefit}"

    def english(self) -> str:
        return f"Bracket the POS sequence {' '.join(map(spell, self.pos))} as {spell(self.label)}."

    def as_dict(self) -> dict[str, Any]:
        return {
            "rule": str(self),
            "label": self.label,
            "pos": self.pos,
            "seen": self.seen,
            "benefit": self.benefit,
        }


def parse_rule(fields: list[str], comment: str) -> GrammarRule:
    if fields[1:2] != ["->"] or not 0 < len(fields) - 2 <= _core.MAX_RULE_LENGTH or fields[0] == '""':
        raise PychunkError(
            f"{excerpt(' '.join(fields))} is not a rule; write one such as NP -> DT JJ NN, "
            f"with at most {_core.MAX_RULE_LENGTH} POS tags"
        )
    counts = _COUNTS.search(comment)
    return GrammarRule(
        word_value(fields[0]),
        tuple(map(word_value, fields[2:])),
        *(map(int, counts.groups()) if counts else ()),
    )


def extract_rules(corpus: Corpus) -> list[GrammarRule]:
    """The most frequent first, so that a POS sequence with several labels gets its usual one."""
    pos, gold = corpus.column("pos"), corpus.require_gold()
    rules = [
        GrammarRule(
            gold.labels.vocabulary[label], tuple(pos.vocabulary[symbol] for symbol in symbols), seen, 0
        )
        for symbols, label, seen in _core.extract_rules(pos.ids, gold.starts, gold.ends, gold.labels.ids)
    ]
    return sorted(rules, key=lambda rule: (-(rule.seen or 0), rule.label, rule.pos))


class Bracketer:
    def __init__(self, rules: Sequence[GrammarRule]) -> None:
        self.rules = tuple(rules)
        self._labels = Column.of([rule.label for rule in rules])
        # Symbol 0 is any other tag.
        self._symbols = numbered(dict.fromkeys(tag for rule in rules for tag in rule.pos), 1)
        coded = [[self._symbols[tag] for tag in rule.pos] for rule in rules]
        self._native = _core.Grammar(
            list(zip(coded, self._labels.ids.tolist(), strict=True)), len(self._symbols) + 1
        )

    def bracket(self, corpus: Corpus) -> tuple[Spans, Ids]:
        """The chunks, and the number of the rule behind each."""
        starts, ends, rules = self._native.bracket(corpus.offsets, corpus.look_up("pos", self._symbols, 0))
        labels = _core.gather(self._labels.ids, rules)
        return Spans(starts, ends, Column(labels, self._labels.vocabulary)), rules

    def scores_on(self, corpus: Corpus) -> _core.BenefitScores:
        starts, ends, labels = corpus.require_gold()
        pos = corpus.look_up("pos", self._symbols, 0)
        gold_labels = labels.look_up(numbered(self._labels.vocabulary), -1)
        return _core.BenefitScores(self._native, corpus.offsets, pos, starts, ends, gold_labels)
