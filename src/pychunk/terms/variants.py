"""Merging variants: which of a collection's forms are one term, and which links are terms at all."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus import Column, Ids, numbered
from pychunk.support import note
from pychunk.terms.finding import EVIDENCE, LINK, LINKED_NAME, NAME, PLURAL, SINGULAR
from pychunk.terms.spellings import is_plural_name, keys_of, singulars

NO_TERM = -1
#: Before the key of a name that is kept apart from a common noun.
AS_NAME = "^"

_JOINT = re.compile(r" of | ?& ?| ?['’]s? ", re.IGNORECASE)
#: A link recurs as a unit if the product of its shares of its two parts is this high.
_LEAST_BOND = 0.05


class Terms:
    """A term is numbered as one of its keys is, so some numbers have no forms."""

    def __init__(
        self, forms: list[str], counts: NDArray[np.int64], definitions: Counter[tuple[str, str]]
    ) -> None:
        """Each form is one letter of evidence, and then the words."""
        self._counts, self._given_names = counts, dict[int, str]()
        self.evidence = np.frombuffer("".join([form[0] for form in forms]).encode(), np.uint8) - ord("0")
        self.written = Column.of([form[1:] for form in forms])
        self._keys = self._with_names_apart(self.written.respelled(keys_of(self.written.vocabulary)))
        self._number_of_key = numbered(self._keys.vocabulary)
        self._seen = self._seen_as(self._keys)
        self._term_of_key = np.arange(len(self._seen), dtype=np.int32)
        self._merge_plurals()
        defined = self._merge_acronyms(definitions)
        self.is_link = self.evidence >= int(LINK)
        self.is_unit = self.is_link & self._are_units(defined)[self._keys.ids]

    def __len__(self) -> int:
        return len(self._term_of_key)

    @cached_property
    def of_form(self) -> Ids:
        return np.where(self.is_link & ~self.is_unit, NO_TERM, self._term_of_key[self._keys.ids])

    def are_kept(self, forms: Ids) -> NDArray[np.bool_]:
        return kept(self.of_form[forms], self.is_unit[forms])

    def steered(self, stop_words: Collection[str], synonyms: Mapping[str, str]) -> "Terms":
        """As its user asks. It must come before any counting."""
        terms, variants_of = self._term_of_key, dict[str, list[str]]()
        for variant in synonyms:
            name, seen = variant, {variant}
            while name in synonyms and synonyms[name] not in seen:
                seen.add(name := synonyms[name])
            variants_of.setdefault(name, [name]).append(variant)
        for name, variants in variants_of.items():
            if found := [term for variant in variants for term in self._terms_for(variant)]:
                terms[np.isin(terms, found)] = found[0]
                self._given_names[found[0]] = name
        stopped = [term for word in stop_words for term in self._terms_for(word)]
        terms[np.isin(terms, stopped)] = NO_TERM
        for flag, given, used in (
            ("--stop-words", stop_words, stopped),
            ("--synonyms", synonyms, self._given_names),
        ):
            if given and not used:
                note(f"nothing in {flag} is a whole term of these texts")
        return self

    def forms(self, counts: NDArray[np.int64], terms: NDArray[np.intp]) -> list[list[str]]:
        """Of those terms, commonest first by those counts. A tie goes to the singular, then to lower case."""
        is_wanted = np.zeros(len(self) + 1, bool)
        is_wanted[terms] = True
        used = np.flatnonzero((counts > 0) & is_wanted[self.of_form])
        used = used[np.argsort(self.of_form[used])]
        owners = self.of_form[used]
        texts, totals = (
            Column(self.written.ids[used], self.written.vocabulary).values(),
            counts[used].tolist(),
        )
        starts, ends = (np.searchsorted(owners, terms, side).tolist() for side in ("left", "right"))
        return [
            texts[a:b] if b - a == 1 else commonest_first(texts[a:b], totals[a:b])
            for a, b in zip(starts, ends, strict=True)
        ]

    def names(self, terms: NDArray[np.intp], forms: list[list[str]]) -> list[str]:
        return [
            self._given_names.get(term) or own[0] for term, own in zip(terms.tolist(), forms, strict=True)
        ]

    def by_key(self) -> dict[str, int]:
        """The term of every key, and of the singulars that plural terms would have."""
        is_term = np.zeros(len(self), bool)
        is_term[self._keys.ids[self.of_form != NO_TERM]] = True
        keys, terms = self._keys.vocabulary, self._term_of_key.tolist()
        guessed = {own: terms[key] for key in self._plurals if is_term[key] for own in singulars(keys[key])}
        return guessed | {keys[key]: terms[key] for key in np.flatnonzero(is_term).tolist()}

    def _seen_as(self, keys: Column) -> NDArray[np.int64]:
        """For each key, how often it had each kind of evidence."""
        seen = np.zeros((len(keys.vocabulary), len(EVIDENCE)), np.int64)
        np.add.at(seen, (keys.ids, self.evidence), self._counts)
        return seen

    def _with_names_apart(self, keys: Column) -> Column:
        """Apple is not an apple, if it is common enough to be no slip. A name in -s is no plural."""
        seen, texts, is_name = self._seen_as(keys), self.written.vocabulary, self.evidence == int(NAME)
        names, nouns = seen[:, int(NAME)], seen[:, int(SINGULAR)] + seen[:, int(PLURAL)]
        rivals = np.flatnonzero(((nouns > 0) & (2 * names >= nouns))[keys.ids] & is_name)
        ids, vocabulary, apart = keys.ids, list(keys.vocabulary), np.full(len(seen), -1, np.int32)
        for key, number in zip(ids[rivals].tolist(), self.written.ids[rivals].tolist(), strict=True):
            text = texts[number]
            is_plain = text.isalpha() and (text.istitle() or (text.isupper() and text[-1] == "S"))
            if is_plain and apart[key] < 0 and (names[key] > 1 or text[-1] in "sS"):
                apart[key] = len(vocabulary)
                vocabulary.append(AS_NAME + vocabulary[key])
        return Column(np.where(is_name & (apart[ids] >= 0), apart[ids], ids), tuple(vocabulary))

    @cached_property
    def _plurals(self) -> list[int]:
        """The keys that were tagged so at least one time in four, or are of acronyms or of longer names."""
        plural = self._seen[:, int(PLURAL)] + self._seen[:, int(LINK)]
        is_plural = 4 * plural >= self._seen.sum(axis=1)
        named, texts = np.flatnonzero(self.evidence == int(NAME)), self.written.vocabulary
        for text, key in zip(self.written.ids[named].tolist(), self._keys.ids[named].tolist(), strict=True):
            if is_plural_name(texts[text]):
                is_plural[key] = True
        plurals: list[int] = np.flatnonzero(is_plural & self._seen.any(axis=1)).tolist()
        return plurals

    def _merge_plurals(self) -> None:
        keys, number_of, is_plural = self._keys.vocabulary, self._number_of_key, set(self._plurals)
        for key in self._plurals:
            for singular in singulars(keys[key]):
                found = number_of.get(singular)
                if found is not None and not (found in is_plural and singular.endswith("s")):
                    self._term_of_key[key] = found
                    break
        self._term_of_key = self._term_of_key[self._term_of_key]

    def _merge_acronyms(self, definitions: Counter[tuple[str, str]]) -> list[int]:
        """With the long form that most of its definitions give. Returns the terms of those."""
        meanings: dict[int, Counter[int]] = {}
        keys = iter(keys_of([text for pair in definitions for text in pair]))
        for (text, _), count in definitions.items():
            short, long = self._terms_of_key(next(keys)), self._terms_of_key(next(keys))
            if short and long and self._is_mostly_written(short[0], text):
                meanings.setdefault(short[0], Counter())[long[-1]] += count
        term_of = np.arange(len(self), dtype=np.int32)
        for acronym, counts in meanings.items():
            meaning, count = counts.most_common(1)[0]
            if 2 * count > counts.total() and meaning not in meanings:
                term_of[acronym] = meaning
        self._term_of_key = term_of[self._term_of_key]
        defined: list[int] = term_of[list(meanings)].tolist()
        return defined

    def _is_mostly_written(self, term: int, acronym: str) -> bool:
        """As a name, so that defining CAR does not take in every car."""
        seen = self._seen[term]
        return bool(2 * seen[int(NAME)] >= seen.sum()) or acronym.endswith("s")

    def _are_units(self, defined: list[int]) -> NDArray[np.bool_]:
        """For each key of a link: whether it is a name, has an acronym, or recurs with its parts bound."""
        terms = self._term_of_key
        totals = np.bincount(terms, self._seen.sum(axis=1), len(self))
        is_unit = np.zeros(len(self), bool)
        is_unit[terms[self._seen[:, int(LINKED_NAME)] >= np.maximum(self._seen[:, int(LINK)], 1)]] = True
        is_unit[defined] = True
        of_forms = terms[self._keys.ids]
        recurring = np.flatnonzero(self.is_link & (totals[of_forms] > 1))
        parts = [
            _JOINT.split(self.written.vocabulary[text], 1) for text in self.written.ids[recurring].tolist()
        ]
        firsts, lasts = (keys_of([own[side] for own in parts]) for side in (0, -1))
        for term, *keys in zip(of_forms[recurring].tolist(), firsts, lasts, strict=True):
            first, last = (max(totals[term], sum(totals[self._terms_of_key(key)])) for key in keys)
            is_unit[term] |= totals[term] ** 2 >= _LEAST_BOND * first * last or 2 * totals[term] > first
        return is_unit[terms]

    def _terms_of_key(self, key: str) -> list[int]:
        """As a name and as a common noun, or else in another number."""
        for keys in ([AS_NAME + key, key], singulars(key), [f"{key}s", f"{key}es", f"{key[:-1]}ies"]):
            if found := [self._number_of_key[own] for own in keys if own in self._number_of_key]:
                terms: list[int] = self._term_of_key[found[: 2 if key in keys else 1]].tolist()
                return terms
        return []

    def _terms_for(self, text: str) -> list[int]:
        return self._terms_of_key(keys_of([text])[0])


def kept(terms: NDArray[np.integer], is_unit: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Of candidates in order. A link that is a term takes the place of its parts, on either side of it."""
    is_kept: NDArray[np.bool_] = terms != NO_TERM
    is_kept[:-1] &= ~is_unit[1:]
    is_kept[1:] &= ~is_unit[:-1]
    return is_kept


def commonest_first(texts: list[str], counts: list[int]) -> list[str]:
    totals = dict.fromkeys(texts, 0)
    for text, count in zip(texts, counts, strict=True):
        totals[text] += count
    return sorted(totals, key=lambda text: (-totals[text], text[-1] in "sS" and len(text), text.swapcase()))
