"""Which forms are one term: those that differ only in case, hyphens or an English plural."""

import re
from functools import lru_cache

import numpy as np

from pychunk._core import Strings, Vocabulary
from pychunk.corpus import Ids

_IRREGULAR = dict(
    pair.split(":")
    for pair in re.findall(
        r"\S+",
        """children:child people:person mice:mouse feet:foot teeth:tooth geese:goose criteria:criterion
        phenomena:phenomenon bacteria:bacterium indices:index matrices:matrix vertices:vertex loci:locus
        appendices:appendix nuclei:nucleus stimuli:stimulus fungi:fungus corpora:corpus spectra:spectrum
        larvae:larva testes:testis axes:axis crises:crisis diagnoses:diagnosis quizzes:quiz leaves:leaf
        loaves:loaf thieves:thief lives:life gases:gas lenses:lens biases:bias aliases:alias buses:bus""",
    )
)
_NOT_PLURALS = {"news", "series", "species", "means", "goods", "lens", "bias", "alias", "arms", "odds"}
#: Plural endings, each with the singular's. The first that fits applies.
_PLURALS = [
    (re.compile(plural), singular)
    for plural, singular in [
        ("(?<=..)ies$", "y"),
        ("(?<=ss|sh|ch|zz|.x|.o)es$", ""),
        ("(?<=..u)ses$", "s"),
        ("(?<=ly|he)ses$", "sis"),
        ("(?<=[aeo]l)ves$", "f"),
        ("(?<=kni|.wi)ves$|(?<=^wi)ves$", "fe"),
        ("men$", "man"),
        ("(?<=..[^si])s$", ""),
    ]
]
# A plural does not show whether its singular has these endings, so every form loses them: movie and movies
# meet as movy, cache and caches as cach, and virus, viruses, menu and menus end in u.
_UNCERTAIN = re.compile("(?<=..)ie$|(?<=ss|sh|ch|zz|.x|.o|lv)e$|(?<=..u)se?$")
#: In capitals, these are other words.
_SMALL_WORDS = {"us", "it", "who", "in", "or", "am", "me", "no", "as", "is", "on", "at", "can", "may", "aids"}


@lru_cache(maxsize=1 << 17)
def stem(word: str) -> tuple[str, bool]:
    """What the word has in common with its singular or plural, and whether it is the plural."""
    lower = word.casefold().replace("-", "") or word
    if lower in _SMALL_WORDS and word.isupper():
        return word, False
    if word[-1] == "s" and word[:-1].isupper() and len(word) > 2:  # PCs and APIs
        return stem(word[:-1])[0], True
    if lower in _NOT_PLURALS:
        return lower, False
    if lower in _IRREGULAR:
        return stem(_IRREGULAR[lower])[0], True
    singular = lower
    if lower.endswith(("s", "men")):
        singular = next((p.sub(ending, lower) for p, ending in _PLURALS if p.search(lower)), lower)
    common = singular
    if singular.endswith(("e", "s")):
        common = _UNCERTAIN.sub(
            lambda match: "y" if match[0] == "ie" else "f" if lower.endswith("lve") else "", singular
        )
    return common.replace("lvf", "lf"), singular != lower


def key_of(form: str) -> str:
    before, space, last = form.rpartition(" ")
    return f"{before.casefold().replace('-', '')}{space}{stem(last)[0] if last else ''}"


class TermIndex:
    """Numbers forms and terms as they come, and counts the forms."""

    def __init__(self) -> None:
        self.forms: list[str] = []
        self.term_of_key: dict[str, int] = {}
        self._vocabulary = Vocabulary()
        self._terms, self._counts = np.zeros(0, np.int32), np.zeros(0, np.int64)

    def __len__(self) -> int:
        return len(self.term_of_key)

    def __getstate__(self) -> tuple[list[str], np.ndarray]:
        return self.forms, self.form_counts

    def __setstate__(self, state: tuple[list[str], np.ndarray]) -> None:
        TermIndex.__init__(self)
        self.add(Strings(tuple(state[0])), state[1])

    @property
    def form_counts(self) -> np.ndarray:
        return self._counts[: len(self.forms)]

    @property
    def term_of_form(self) -> Ids:
        return self._terms[: len(self.forms)]

    def add(self, forms: Strings, times: int | np.ndarray = 1) -> Ids:
        """Returns the number of each form."""
        numbers, known, terms = self._vocabulary.number(forms), len(self.forms), self.term_of_key
        new = self._vocabulary.values_from(known)
        self.forms += new
        self._terms, self._counts = (
            padded_to(self._terms, len(self.forms)),
            padded_to(self._counts, len(self.forms)),
        )
        self._terms[known : len(self.forms)] = [terms.setdefault(key, len(terms)) for key in map(key_of, new)]
        np.add.at(self._counts, numbers, times)
        return numbers

    def counts(self) -> np.ndarray:
        """Per term."""
        return np.bincount(self.term_of_form, self.form_counts, len(self)).astype(np.int64)

    def names(self) -> list[str]:
        """The commonest form of each term. A tie goes to the singular, and then to lower case."""
        terms, most = self.term_of_form, np.zeros(len(self), np.int64)
        np.maximum.at(most, terms, self.form_counts)
        commonest = np.flatnonzero(self.form_counts == most[terms])
        names = [""] * len(self)
        for number, term in zip(commonest.tolist(), terms[commonest].tolist(), strict=True):
            form = self.forms[number]
            names[term] = min(names[term], form, key=preference) if names[term] else form
        return names


def preference(form: str) -> tuple[bool, str]:
    return stem(form.rpartition(" ")[2] or form)[1], form.swapcase()


def padded_to(array: np.ndarray, size: int) -> np.ndarray:
    """With zeros up to at least that size."""
    return array if len(array) >= size else np.pad(array, (0, max(size - len(array), len(array))))
