"""BaseNPs from Universal Dependencies, by universal relations and POS tags alone."""

from typing import NamedTuple

from oracles.treebanks.phrases import POSSESSIVE, Phrases, Range

_NOMINALS = {"NOUN", "PROPN", "PRON"}
_ARGUMENTS = {"nsubj", "obj", "iobj", "obl", "nmod", "appos"}
#: Relations that keep a word in the chunk of its head.
_CLOSE = {"det", "amod", "nummod", "compound", "flat", "clf", "fixed", "goeswith"}
#: Relations that do so only below such a word: `very` in `a very old mill`.
_CLOSE_TO_MODIFIER = {"advmod", "conj", "cc"}
_MARKERS = {"'s", "’s", "'", "’", "s"}
_PAUSES = {",", "(", ":", ";", "，", "（"}
_NOBODY = -1


class Word(NamedTuple):
    form: str
    upos: str
    head: int  # counted from 0; -1 for the root
    relation: str

    @property
    def base_relation(self) -> str:
        return self.relation.partition(":")[0]


def phrases_of_dependencies(words: list[Word]) -> Phrases:
    pos = [POSSESSIVE if _is_possessive_marker(word) else word.upos for word in words]
    owners = _owners(words)
    nps: list[Range] = []
    for start, end in _runs(words, owners):
        if start <= owners[start] < end or any(word.upos in _NOMINALS for word in words[start:end]):
            is_free = not nps or nps[-1][1] < start
            nps.append((start - (start > 0 and is_free and pos[start - 1] == POSSESSIVE), end))
    linkers = {
        at
        for at, word in enumerate(words)
        if word.upos in ("ADP", "CCONJ") and word.base_relation != "compound"
    }
    return Phrases([word.form for word in words], pos, nps, linkers)


def _is_possessive_marker(word: Word) -> bool:
    return word.upos == "PART" and word.relation == "case" and word.form.lower() in _MARKERS


def _is_prefix(word: Word, at: int) -> bool:
    """Chinese treebanks attach a noun's prefix as they do a preposition."""
    return word.upos == "PART" and word.relation == "case" and at < word.head


def _owners(words: list[Word]) -> list[int]:
    """For each word, the head of its noun chunk."""
    children: list[list[int]] = [[] for _ in range(len(words) + 1)]
    for at, word in enumerate(words):
        children[word.head].append(at)
    has_case = {
        word.head
        for at, word in enumerate(words)
        if word.base_relation == "case" and not _is_prefix(word, at)
    }
    owners = [_NOBODY] * len(words)
    pending = list(children[-1])
    while pending:
        at = pending.pop()
        pending += children[at]
        owner = owners[words[at].head] if words[at].head >= 0 else _NOBODY
        if owner != _NOBODY and at not in has_case and _is_close(words, at, owner):
            owners[at] = owner
        elif _heads_a_chunk(words[at], {words[child].base_relation for child in children[at]}):
            owners[at] = at
    return owners


def _is_close(words: list[Word], at: int, owner: int) -> bool:
    word = words[at]
    relation, precedes = word.base_relation, at < word.head
    if relation in _CLOSE or _is_prefix(word, at):
        return True
    if word.head != owner:
        return relation in _CLOSE_TO_MODIFIER or (precedes and relation in ("nmod", "obl"))
    # `her book`, and a noun that modifies the next with no particle between, as is usual in Chinese.
    return precedes and (relation == "nmod" or (relation == "advmod" and words[owner].upos == "NUM"))


def _heads_a_chunk(word: Word, dependents: set[str]) -> bool:
    if word.base_relation == "fixed" or (
        word.base_relation == "expl" and word.relation not in ("expl", "expl:subj")
    ):
        return False  # part of a set phrase, or the reflexive of a pronominal verb
    if word.upos in _NOMINALS:
        return word.base_relation not in ("case", "mark", "advmod", "cc")
    if word.upos in ("NUM", "SYM", "DET", "X"):
        return word.base_relation in _ARGUMENTS or (
            word.upos == "NUM" and word.base_relation in ("conj", "root")
        )
    if word.upos == "PART":  # Chinese treebanks make the suffix of a compound noun its head
        return word.base_relation in _ARGUMENTS or "compound" in dependents
    return word.upos == "ADJ" and word.base_relation in _ARGUMENTS and "det" in dependents  # `the latter`


def _runs(words: list[Word], owners: list[int]) -> list[Range]:
    """Unbroken runs of one owner's words.

    Punctuation and conjunctions may sit inside a run but not end it.
    """
    runs: list[Range] = []
    current = _NOBODY
    for at, (word, owner) in enumerate(zip(words, owners, strict=True)):
        if word.form in _PAUSES and at > current:
            current = _NOBODY  # what follows the noun after a pause is an afterthought
        elif word.upos != "PUNCT" and not (word.base_relation == "cc" and owner == current):
            if owner != _NOBODY:
                runs.append((runs.pop()[0] if owner == current else at, at + 1))
            current = owner
    return runs
