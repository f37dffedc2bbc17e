"""What each token can be in a term, as one letter, so that patterns over a string can find the terms.

    n  a noun           p  a plural noun       N  a name            m  a month
    u  a unit of time   t  type, level, ...    f  figure, table     x  lot
    a  an adjective     q  many, other, ...    s  same, next, last  -  a hyphen
    d  a number         c  one in words        L  a letter          l  the letter A, tagged as an article
    T  the              i  in, a, by, ...      W  a pronoun in capitals, such as WHO
    o  of               &  an ampersand        '  a possessive      .  anything else

Before each letter comes a line break if the token opens a sentence, a space if it goes on with a noun phrase,
and otherwise a bar. The lists of words are English; in another language the tags alone decide.
"""

import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus import Column, Ids, Spans
from pychunk.corpus.corpus import ranges

Letters = NDArray[np.uint8]


def _each(**lists: str) -> dict[str, str]:
    return {entry: kind for kind, entries in lists.items() for entry in entries.split()}


_KIND_OF_TAG = _each(
    n="NN NOUN",
    p="NNS",
    N="NNP NNPS PROPN",
    a="JJ VBN VBG AFX FW ADJ VERB X",
    c="CD NUM",
    i="IN DT",
    W="WP PRP",
) | {"HYPH": "-", "POS": "'"}
_KIND_OF_WORD = _each(
    q="many much more most few several such own other various certain enough",
    s="same next last",
    x="lot lots",
    u="minute hour day night week month year",
    t="type level stage class grade phase version tier generation gen model series",
    f="fig figure figures table tables section sections chapter article paragraph annex page line step "
    "equation theorem lemma definition example",
    m="january february march april may june july august september october november december",
    o="of",
    T="the",
)
# Pronouns and words of time that treebanks tag as nouns. Capitalised within a sentence, they are names.
_SMALL = {start + end for start in ("some", "any", "every", "no") for end in ("thing", "one", "body")}
_SMALL |= {*_each(S="one ones others today tonight tomorrow yesterday al")}
_NEVER = {
    *_each(
        fittings="else thanks thx re fw fwd i u im mr mrs ms dr am pm a.m p.m",
        brackets="-lrb- -rrb- -lsb- -rsb- -lcb- -rcb-",
        of_papers="et etc e.g eg i.e ie cf vs viz eq eqs pp vol ibid",
        no_answer="none n/a n.a na nil null nan tbd idk",
    )
}
_ALSO_ACRONYMS = {"ms", "dr", "ie", "cf", "vs", "eq", "pp"}
_IDENTIFIER = re.compile(r"://|@|\d{5}|\d[./]\d+/|/\d+/|^www\.|^(?=.{7})(?:.*?[a-z]\d){3}")
_NUMBER = re.compile(r"\d(?![\d.]*(?:[A-Z]|d)\b).*")  # and so not 3D or 5G
_CODED_NAME = re.compile(r"[A-Z]\w*(?:\+\+|#)|[A-Z]+-?\d+\w?")
_FIRST_SYLLABLE = "\u0900"  # from here on, one character may be a word
_NOUNS = "npNmutfx"

#: Applied in order. Each pattern begins with the letter that it changes, which makes the search fast.
_IN_CONTEXT = [
    (re.compile(pattern), kind)
    for pattern, kind in [
        (r"W(?<=[Ti][ |]W)", "N"),  # the WHO
        (r"f(?=[ |]d)", "."),  # Figure 3 is a pointer
        (r"x(?<![np] x)(?=\|o)", "."),  # a whole lot of
        (r"s(?= u [np])|s(?<!T s)(?= n [np])", "a"),  # same day delivery, next generation networks
        (r"q(?<=[NnL] q)(?= a)", "a"),  # the k most similar items
        (r"d(?:(?<=[Nt] d)|(?<=[Nt]\|d)(?! )|(?<=[Nn] - d)|(?<=n d)(?= n))", "D"),  # Windows 10
        (r"[cd](?= [nu] n(?! [np]))", "a"),  # two factor authentication, where nothing is counted
        (r"\|(?:D|[Ll](?<=[nNt]\|.)(?! ))", r" D"),  # what the chunker left out of Windows 10 or vitamin A
        (r"l(?<=[nNt] l)", "D"),
    ]
]


def token_kinds(words: Column, tags: Column, offsets: Ids, phrases: Spans, is_junk: NDArray[np.bool_]) -> str:
    spellings = _letters("".join(map(_spelling, words.vocabulary))).take(words.ids)
    of_tags = _letters("".join(_KIND_OF_TAG.get(tag, ".") for tag in tags.vocabulary)).take(tags.ids)
    firsts = offsets[:-1][offsets[:-1] < len(spellings)]
    kinds = _table(False)[spellings, of_tags]
    kinds[firsts] = _table(True)[spellings[firsts], of_tags[firsts]]

    gaps = np.full(len(kinds), ord("|"), np.uint8)
    gaps[ranges(phrases.starts + 1, phrases.ends)[0]] = ord(" ")
    is_outside = gaps == ord("|")
    is_outside[phrases.starts] = False
    gaps[firsts] = ord("\n")
    is_shouted = (kinds == ord("W")) & (np.roll(spellings, 1) == ord("A"))
    is_content = among(kinds, _NOUNS + "a") & (spellings != ord("X"))
    kinds[is_junk | is_shouted | is_outside & is_content] = ord(".")
    text = np.stack([gaps, kinds], axis=1).tobytes().decode()
    for pattern, kind in _IN_CONTEXT:
        text = pattern.sub(kind, text)
    return text


def among(letters: Letters, wanted: str) -> NDArray[np.bool_]:
    table = np.zeros(128, bool)
    table[_letters(wanted)] = True
    return table.take(letters)


def _letters(text: str) -> Letters:
    return np.frombuffer(text.encode(), np.uint8)


@lru_cache(maxsize=1 << 17)
def _spelling(word: str) -> str:
    """A kind, or for the tag to decide: w in lower case, C capitalised, A in capitals, X a sure name.

    S is a small word that is capitalised, and I a word with a capital inside.
    """
    lower = word.lower()
    if lower in _KIND_OF_WORD and not (word[0].isupper() and _KIND_OF_WORD[lower] in "uxqs"):
        return "A" if word.isupper() and _KIND_OF_WORD[lower] in "oT" else _KIND_OF_WORD[lower]
    if word.isalpha() and len(word) > 4 and lower not in _SMALL and lower not in _NEVER:
        return _case_of(word)
    if word in ("&", "-", "'s", "’s", "'", "’"):
        return word[0].replace("’", "'")
    if lower.removesuffix(".") in _NEVER or lower in ("al.", "fig.", "figs."):
        return "A" if word.isalpha() and word.isupper() and lower in _ALSO_ACRONYMS else "."
    if _IDENTIFIER.search(lower[:80]):
        return "."
    if _NUMBER.fullmatch(word):
        return "d"
    if not any(map(str.isalpha, word)):
        return "."
    if lower in _SMALL or lower in _KIND_OF_WORD:
        return "S" if word.istitle() else "A" if lower in _KIND_OF_WORD else "."
    if len(word.rstrip(".")) == 1 and word < _FIRST_SYLLABLE:
        return "L" if word != "a" else "w"
    return "X" if _CODED_NAME.fullmatch(word) else _case_of(word)


def _case_of(word: str) -> str:
    return "w" if word == word.lower() else "A" if word.isupper() else "C" if word.istitle() else "I"


def _kind(spelling: str, tag: str, is_first: bool) -> str:
    is_noun = tag in "npN"
    match spelling:
        case "X":
            return "N"
        case "L":
            return "l" if tag == "i" else "L"
        case "'":
            return "'" if tag == "'" else "."
        case "A" if tag in "Wi":
            return "W" if tag == "W" else "."
        case "S" if is_first:
            return "N" if tag == "N" else "."
        case "C" | "S" if tag == "c" and not is_first:
            return "d"
        case "C" | "S" if is_noun and not is_first:
            return "N"
        case "A" | "I" if tag == "n":
            return "N"
        case "w" if tag == "N":
            return "n"
        case "w" | "C" | "A" | "I" | "S":
            return "." if tag in "W'" else tag
        case "m" | "u" | "t" | "f" | "x" if not is_noun or (tag == "p" and spelling in "ut"):
            return tag if tag in "ap" else "."
    return spelling


@lru_cache
def _table(is_first: bool) -> Letters:
    table = np.zeros((128, 128), np.uint8)
    for spelling in {*"wCAISXLd&-'.", *_KIND_OF_WORD.values()}:
        for tag in {".", *_KIND_OF_TAG.values()}:
            table[ord(spelling), ord(tag)] = ord(_kind(spelling, tag, is_first))
    return table
