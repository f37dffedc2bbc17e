"""Which spellings may be the same English term. Whether they are is for the collection to show."""

import re
from collections.abc import Iterator, Sequence

#: British spellings, each with the American one. They are long enough to spare tour, acre and rise.
_AMERICAN = [
    (re.compile(british), american)
    for british, american in [
        (r"our(?:(?<=[aeiou].our)|(?<=[aeiou]..our))(?=(?:s|ed|ing|ful|able|ite|al|hood|less)?s?\b)", "or"),
        (r"is(?<=\w{4}is)(?=(?:ation(?:al)?|e[rd]?|ing)s?\b)", "iz"),
        (r"lys(?=(?:e[rd]|ing)s?\b)", "lyz"),
        (r"re(?<=\w\w[tb]re)(?=s?\b)", "er"),
        (r"logue(?<=\w{3}logue)", "log"),
        (r"ence(?:(?<=[eif]fence)|(?<=licence))", "ense"),
        (r"ll(?<=\w{3}ell)(?=(?:ing|ed|er)s?\b)", "l"),
        (r"gramme(?=s?\b)", "gram"),
        (r"ae(?<=\wae)(?=[dms]\w\w)", "e"),
        (r"oe(?=s(?:tr|oph)|dem|tus)", "e"),
    ]
]
_STOP_AFTER_LETTER = re.compile(r"\.(?<= \w\.)$", re.MULTILINE)  # of the sentence, as in vitamin A.
_BETWEEN_DIGITS = re.compile(r"[ -](?<=\d.)(?=\d)")
#: Plural endings, each with those that the singular may have.
_SINGULAR_ENDINGS = {
    "s": [""],
    "es": ["", "is"],
    "ies": ["y"],
    "ves": ["f", "fe"],
    "ices": ["ex", "ix"],
    "zzes": ["z"],
    "men": ["man"],
    "a": ["um", "on"],
    "ora": ["us"],
    "i": ["us"],
    "ae": ["a"],
    "children": ["child"],
    "people": ["person"],
    "mice": ["mouse"],
    "feet": ["foot"],
    "teeth": ["tooth"],
    "geese": ["goose"],
}
_ENDINGS_BY_LAST_LETTER = {
    last: [own for own in _SINGULAR_ENDINGS.items() if own[0][-1] == last]
    for last in {ending[-1] for ending in _SINGULAR_ENDINGS}
}


def keys_of(forms: Sequence[str]) -> list[str]:
    """What is left without case, hyphens, spaces and British endings. One string is far faster than many."""
    text = "\n".join(forms)
    if text.count("\n") >= len(forms) > 0:
        text = "\n".join(form.replace("\n", " ") for form in forms)
    text = text.casefold().replace("’", "'").replace("‐", "-").replace("–", "-")
    text = _STOP_AFTER_LETTER.sub("", text)
    for british, american in _AMERICAN:
        text = british.sub(american, text)
    return _BETWEEN_DIGITS.sub("_", text).replace(" ", "").replace("-", "").split("\n") if forms else []


def singulars(key: str) -> Iterator[str]:
    """What the key would be in the singular, if it is a plural. The likeliest comes first."""
    for plural, endings in _ENDINGS_BY_LAST_LETTER.get(key[-1:], ()):
        if key.endswith(plural) and len(key) > 2:
            for ending in endings:
                yield key[: -len(plural)] + ending


def is_plural_name(name: str) -> bool:
    """As APIs and Neural Networks may be. One capitalised word, such as Windows or Roberts, is not."""
    return name[-1] == "s" and (" " in name or not name.istitle())
