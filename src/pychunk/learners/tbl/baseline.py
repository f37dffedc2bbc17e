"""The first guess that rules correct (Ramshaw and Marcus, section 4.2)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pychunk._core import counts, gather
from pychunk.corpus import Column, Corpus, Ids, Mask, numbered
from pychunk.corpus.gold import are_plain_labels, as_inside_tags
from pychunk.corpus.schemes import Scheme, detect_scheme, labels_of, parse_tag
from pychunk.learners.task import CHUNK, Task
from pychunk.learners.tbl.rule import Rule
from pychunk.support import PychunkError, excerpt
from pychunk.templates.language import TAG

#: A column that the word baseline adds: "yes" for a word that it has a tag for, otherwise "no".
KNOWN = "known"
_SAMPLED_TOKENS = 50_000


class Baseline(NamedTuple):
    """A token gets the tag of the last table that knows its value, or else the default."""

    default: str
    tables: dict[str, dict[str, str]]  # column -> value -> tag

    @staticmethod
    def learn(corpus: Corpus, columns: Sequence[str], gold: Column) -> "Baseline":
        """Each value gets its most frequent tag; among equals, the first in alphabetical order."""
        tables = {}
        for name in columns:
            column = corpus.column(name)
            tags = Column(_most_frequent(column, gold), gold.vocabulary).values()
            tables[name] = dict(zip(column.vocabulary, tags, strict=True))
        return Baseline(gold.vocabulary[int(gold.counts().argmax())], tables)

    @staticmethod
    def from_rules(rules: Sequence[Rule]) -> "Baseline":
        tables: dict[str, dict[str, str]] = {}
        for rule in rules:
            for test, value in rule.conditions():
                tables.setdefault(test.column, {})[str(value)] = rule.new_tag
        defaults = [rule.new_tag for rule in rules if not rule.template]
        if not defaults:
            raise PychunkError("the baseline has no default; begin it with a line such as: -> O")
        return Baseline(defaults[-1], tables)

    @staticmethod
    def check_rule(rule: Rule) -> None:
        tests = rule.conditions()
        if len(tests) > 1 or any(
            t.first or t.last or t.column in (TAG, KNOWN) or v is None for t, v in tests
        ):
            raise PychunkError("a baseline line tests one column at offset 0, such as: pos[0]=NN -> I")

    def entries(self) -> Iterator[tuple[str, str, str]]:
        for name, table in self.tables.items():
            yield from ((name, value, table[value]) for value in sorted(table))

    def tags(self) -> set[str]:
        return {self.default}.union(*(table.values() for table in self.tables.values()))

    def guess(self, corpus: Corpus, tags: tuple[str, ...], unseen: Mask | None = None) -> Ids:
        """Numbered as in ``tags``. The words at ``unseen`` are treated as unknown."""
        number_of = numbered(tags)
        guesses: Ids | None = None
        for name, table in self.tables.items():
            column = corpus.column(name)
            fallback = number_of[self.default] if guesses is None else -1
            by_value = [
                number_of[table[value]] if value in table else fallback for value in column.vocabulary
            ]
            found = gather(np.array(by_value, np.int32), column.ids)
            if name == "word" and unseen is not None:
                found[unseen] = fallback
            guesses = found if guesses is None else np.where(found < 0, guesses, found)
        return np.full(corpus.tokens, number_of[self.default], np.int32) if guesses is None else guesses

    def known(self, corpus: Corpus) -> Mask:
        words, lexicon = corpus.column("word"), self.tables.get("word", {})
        return np.array([word in lexicon for word in words.vocabulary], bool).take(words.ids)


class GuessColumn(NamedTuple):
    """A first guess that the corpus brings with it, such as the output of another tagger."""

    name: str
    labels: tuple[str, ...] = ()  # of its chunks in training
    scheme: str | None = None  # its own, if it is not the one that is learned

    @staticmethod
    def of(name: str, corpus: Corpus, task: Task) -> "GuessColumn":
        if task.target != CHUNK:
            return GuessColumn(name)
        tags = _chunk_tags(corpus, name)
        # A guess is often ill-formed, and then only looks like another scheme. Rules must see it unrepaired.
        is_alike = task.scheme == corpus.scheme and all(map(task.scheme.has_tag, tags.vocabulary))
        is_alike &= len(task.scheme.halves()) == 1
        scheme = None if is_alike else detect_scheme(tags, corpus.offsets).name
        return GuessColumn(name, tuple(sorted(labels_of(tags.vocabulary))), scheme)

    def tags(self, corpus: Corpus, task: Task) -> list[Column]:
        """For each half of the scheme."""
        tags = _chunk_tags(corpus, self.name) if task.target == CHUNK else corpus.column(self.name)
        if self.scheme is None:
            return [tags]
        spans = Scheme(self.scheme).decode(tags, corpus.offsets)
        return [corpus.encode(spans, half) for half in task.scheme.halves()]


def _chunk_tags(corpus: Corpus, name: str) -> Column:
    tags = corpus.column(name)
    if are_plain_labels(tags):
        return as_inside_tags(tags)
    if odd := [tag for tag in tags.vocabulary if parse_tag(tag) is None]:
        raise PychunkError(
            f"{corpus.origin}: the baseline column {name} holds {excerpt(odd[0])}, which is not a chunk tag; "
            "give a column of tags such as B-NP, I-NP and O"
        )
    return tags


def pos_tags_tell_little(corpus: Corpus, gold: Column) -> bool:
    """Whether the words guess the tags much better than the POS tags do, as they do for most entities."""
    pos, words, gold = (
        column._replace(ids=column.ids[:: 1 + corpus.tokens // _SAMPLED_TOKENS].copy())
        for column in (corpus.column("pos"), corpus.column("word"), gold)
    )
    usual = int(gold.counts().argmax())
    errors = np.count_nonzero(gather(_most_frequent(pos, gold), pos.ids) != gold.ids)
    if 2 * errors <= np.count_nonzero(gold.ids != usual):
        return False
    # A word that was seen once stands in for the unknown words to come.
    by_word = gather(np.where(words.counts() > 1, _most_frequent(words, gold), usual), words.ids)
    return bool(np.count_nonzero(by_word != gold.ids) < 0.75 * errors)


def known_column(is_known: Mask) -> Column:
    return Column(is_known.astype(np.int32), ("no", "yes"))


def _most_frequent(column: Column, gold: Column) -> Ids:
    values, tags = len(column.vocabulary), len(gold.vocabulary)
    if values * tags <= min(4 * len(gold.ids), np.iinfo(np.int32).max):
        table = counts(column.ids * tags + gold.ids, values * tags).reshape(values, tags)
        return np.asarray(table.argmax(axis=1), np.int32)
    # A full table would be mostly empty. Rank the pairs that occur, and let the best of each value come last.
    seen, times = np.unique(column.ids.astype(np.int64) * tags + gold.ids, return_counts=True)
    ranked = seen[np.lexsort((-seen, times, seen // tags))]
    is_best = np.diff(ranked // tags, append=values) != 0
    best = np.zeros(values, np.int32)
    best[ranked[is_best] // tags] = ranked[is_best] % tags
    return best
