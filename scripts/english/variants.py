"""Training sentences written again as people also write them. Their labels stay those of the originals."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from random import Random
from typing import TypeVar

from pychunk.text.possible_tags import with_s
from scripts.english.corpora import Sentence, bare_verbs, nouns_that_are_verbs, phrasal_verbs

T = TypeVar("T")
Subjects = dict[str, list[Sentence]]

#: The tag of a mention, a hashtag or an address that is no part of its sentence.
LOOSE_HANDLE = "ADD"

_HANDLE = re.compile(r"[@#][^\W\d]|https?://|www\.")
_SUBJECT = re.compile(r"(?<!\S)(?:DT|PRP\$) (?:JJ )?(?:NN )?NNS? (?!NN)")
_LONGEST_PREDICATE = 11
_SUBJECT_SHARES = {"VBZ": 0.7, "VBP": 0.1}
_AUXILIARY = re.compile(r"is|has|does|am|are|have|do|['’]?(?:s|m|re|ve)", re.IGNORECASE)
_SMALL_WORDS = {"DT", "IN", "TO", "CC"}
_CLITICS = {"n't", "'m", "'s", "'re", "'ve", "'ll", "'d", "n’t", "’m", "’s", "’re", "’ve", "’ll", "’d"}
_SHORT_FORMS = {
    "you": "u",
    "your": "ur",
    "are": "r",
    "with": "w/",
    "because": "cuz",
    "people": "ppl",
    "and": "&",
}
_INTERJECTIONS = ["lol", "haha", "omg", "lmao", "wow", "yay", "ugh", "LOL", "smh", "btw"]


def recased(sentence: Sentence, case: Callable[[str], str]) -> Sentence:
    return [(case(word), pos, tag) for word, pos, tag in sentence]


def lower(sentence: Sentence, random: Random) -> Sentence:
    return recased(sentence, str.lower)


def upper(sentence: Sentence, random: Random) -> Sentence:
    return recased(sentence, str.upper)


def title(sentence: Sentence, random: Random) -> Sentence:
    draw = random.random()
    return recased(sentence, str.title if draw < 0.4 else str.capitalize if draw < 0.5 else _capital_first)


def headline(sentence: Sentence, random: Random) -> Sentence:
    """In title case, without articles and without a full stop."""
    kept = [token for token in _without_articles(sentence) if token[1] != "."]
    return [
        (word if at and pos in _SMALL_WORDS and len(word) < 4 else _capital_first(word), pos, tag)
        for at, (word, pos, tag) in enumerate(kept)
    ]


def terse(sentence: Sentence, random: Random) -> Sentence:
    """As in notes and tickets: without articles, an opening pronoun or a full stop."""
    has_pronoun = sentence[0][1] == "PRP" and sentence[1:] and sentence[1][2] == "B-VP"
    kept = _without_articles(sentence[1:] if has_pronoun else sentence)
    return _as_opening([token for token in kept if token[1] != "."], random)


def order(sentence: Sentence, random: Random) -> Sentence:
    """From a verb that has an object, made bare, to the end of that or of a later noun phrase."""
    verbs = [
        (at, bare)
        for at, ((word, pos, tag), following) in enumerate(pairwise(sentence))
        if tag.endswith("VP") and following[2] in ("B-NP", "B-PRT") and (bare := _bare_verb(word, pos))
    ]
    if not verbs:
        return []
    start, bare = _one_of(verbs, random)
    if random.random() < 0.4:  # the rarer verbs give orders too
        bare = _one_of(_sorted_verbs(), random)
    kept = [(bare, "VB", "B-VP"), *sentence[start + 1 : _noun_phrase_end(sentence, start, random)]]
    if random.random() < 0.75:
        kept = _without_articles(kept, ("DT", "PRP$"))
    return _as_opening(kept, random)


def heading(sentence: Sentence, random: Random) -> Sentence:
    """A bare noun phrase, standing alone. These keep the model from seeing orders everywhere."""
    bare = _without_articles(sentence, ("DT", "PRP$"))
    starts = [
        at
        for at, (first, second) in enumerate(pairwise(bare))
        if first[2].endswith("NP")
        and second[2] == "I-NP"
        and first[1] in ("NN", "JJ", "VBG")
        and first[0].islower()
    ]
    if not starts:
        return []
    start = _one_of([at for at in starts if bare[at][0] in bare_verbs()] or starts, random)
    kept = [(*bare[start][:2], "B-NP"), *bare[start + 1 : _noun_phrase_end(bare, start, random)]]
    return _as_opening(kept, random)


def compound(sentence: Sentence, random: Random) -> Sentence:
    """A heading of two nouns that could be read as an order, such as `Search results`."""
    found = [
        [(first[0].lower(), "NN", "B-NP"), (second[0], second[1], "I-NP")]
        for first, second in pairwise(sentence)
        if first[1] == "NN"
        and second[1] in ("NN", "NNS")
        and second[2] == "I-NP"
        and first[0].lower() in bare_verbs()
    ]
    return _as_opening(_one_of(found, random), random) if found else []


def post(sentence: Sentence, random: Random) -> Sentence:
    """With a mention before it or a tag after it, which belong to no phrase; or with one as a noun."""
    kept = [token for token in sentence if token[1] != "."][:25]
    nouns = [
        at
        for at, (_, pos, tag) in enumerate(kept)
        if tag == "B-NP"
        and (at == 0 or kept[at - 1][2][2:] in ("VP", "PP"))
        and pos.startswith(("NN", "PRP"))
        and (at + 1 == len(kept) or kept[at + 1][2] != "I-NP")
    ]
    if len(kept) < 3:
        return []
    if kept[0][2] == "B-NP" and random.random() < 0.5:
        end = next((at for at in range(1, len(kept)) if kept[at][2] != "I-NP"), 0)
        if kept[end][1] in ("VBD", "VBZ", "MD"):
            return [(_handle("@", random), "NNP", "B-NP"), *lower(kept[end:], random)]
    if nouns and nouns[-1] and random.random() < 0.6:
        kept = [*kept[: nouns[-1]], (_handle(_one_of("##@h", random), random), "NNP", "B-NP")]
    elif random.random() < 0.6:
        kept.append((_handle(_one_of("#h", random), random), LOOSE_HANDLE, "O"))
    if random.random() < 0.5:
        kept.insert(0, (_handle("@", random), LOOSE_HANDLE, "O"))
    return lower(kept, random) if random.random() < 0.6 else kept


def address(sentence: Sentence, random: Random) -> Sentence:
    """A link or an e-mail address, alone or after a colon, as in a signature."""
    mail = f"{_handle('', random)}{_handle('@', random).lower()}.{_one_of(['com', 'edu', 'net'], random)}"
    before = [*heading(sentence, random)[:2], (":", ":", "O")] if random.random() < 0.4 else []
    return [*before, (_one_of([mail, _handle("h", random)], random), "NNP", "B-NP")]


def new_subject(sentence: Sentence, subjects: Subjects, random: Random) -> Sentence:
    """From a verb in the present tense, behind another noun phrase. Treebanks mostly have a pronoun."""
    tags = [pos for _, pos, _ in sentence] + ["."]
    verbs = [
        at
        for at, own in enumerate(sentence)
        if own[1] in _SUBJECT_SHARES and not _AUXILIARY.fullmatch(own[0])
    ]
    if not verbs or random.random() >= _SUBJECT_SHARES[tags[at := _one_of(verbs, random)]]:
        return []
    ends = [end for end in range(at + 1, len(tags)) if tags[end] in (".", ",", ":")]
    if ends[0] > at + _LONGEST_PREDICATE:
        ends = [end for end in range(at + _LONGEST_PREDICATE, at, -1) if tags[end] in ("IN", "CC")] or ends
    if tags[at + 1] in ("RB", "IN", "WRB", "CC") and random.random() < 0.3:  # it may well need no object
        ends = [at + 1]
    subject, rest = _one_of(subjects[tags[at]], random), sentence[at + 1 : ends[0]]
    if rest and random.random() < 0.3:  # with neither, it would read as a heading such as `Customer reviews`
        subject = [(*subject[1][:2], "B-NP"), *subject[2:]]
    verb = sentence[at][0].lower()
    if tags[at] == "VBZ" and random.random() < 0.3:  # the rarer verbs have subjects too
        verb = with_s(_one_of(_sorted_verbs(), random))
    opening = _as_opening([*subject, (verb, tags[at], "B-VP"), *rest], random)
    return opening if rest or opening[-1][1] == "." else [*opening, (".", ".", "O")]


def plural_compound(sentence: Sentence, subjects: Subjects, random: Random) -> Sentence:
    """With a plural that could be a verb, as in `the app crashes are rare`, to balance the new subjects."""
    places = [
        at + 1
        for at, (first, second) in enumerate(pairwise(sentence))
        if first[1] in ("DT", "PRP$", "JJ", "CD", "NN") and second[1:] == ("NNS", "I-NP")
    ]
    if not places or (sentence[(at := _one_of(places, random)) - 1][1] != "NN" and random.random() < 0.5):
        return []
    before = [] if sentence[at - 1][1] == "NN" else [_one_of(subjects["VBZ"], random)[-1]]
    plural = with_s(_one_of(nouns_that_are_verbs(), random))
    return [*sentence[:at], *before, (plural, "NNS", "I-NP"), *sentence[at + 1 : at + _LONGEST_PREDICATE]]


def subjects_in(sentences: Sequence[Sentence]) -> Subjects:
    """Such as `the kitchen tap`, by the tag of a verb that agrees with them."""
    found: Subjects = {"VBZ": [], "VBP": []}
    for sentence in sentences:
        tags = " ".join(pos for _, pos, _ in sentence) + " "
        for match in _SUBJECT.finditer(tags):
            start = tags.count(" ", 0, match.start())
            words = sentence[start : start + match[0].count(" ")]
            if words[0][0].lower() in ("the", "my", "our", "your") and all(
                word.islower() for word, _, _ in words[1:]
            ):
                phrase = [
                    (word.lower(), pos, "I-NP" if at else "B-NP") for at, (word, pos, _) in enumerate(words)
                ]
                found["VBZ" if words[-1][1] == "NN" else "VBP"].append(phrase)
    return found


def particle_noun(sentence: Sentence, random: Random) -> Sentence:
    """With a verb and its particle before a noun, as in `the sign up process`."""
    places = [
        at + 1
        for at, (first, second) in enumerate(pairwise(sentence))
        if (first[1], second[1]) == ("DT", "NN") and second[2] != "B-NP"
    ]
    if not places:
        return []
    at = _one_of(places, random)
    return [
        *sentence[:at],
        *((word, "NN", sentence[at][2]) for word in _one_of(phrasal_verbs(), random)),
        *sentence[at:],
    ]


def run_on(sentence: Sentence, random: Random) -> Sentence:
    """Clauses with nothing between them, as in `love the design hate the price`."""
    kept = []
    for at, token in enumerate(sentence):
        following = next((pos for _, pos, _ in sentence[at + 1 :] if pos not in ("CC", "PRP")), "")
        is_link = token[1] in (",", "CC", ".") or token[0].lower() in ("i", "we")
        if not (is_link and following in ("VB", "VBP", "VBZ", "")):
            kept.append(token)
    return lower(kept, random) if len(kept) < len(sentence) - 1 else []


def with_handles_outside(sentence: Sentence) -> Sentence:
    """The treebank makes a noun phrase of a post's opening mention and closing link, and we do not."""
    kept = list(sentence)
    for at, (word, _, tag) in enumerate(sentence):
        before, after = sentence[at - 1][2] if at else "O", sentence[at + 1][2] if sentence[at + 1 :] else "O"
        is_loose = tag != "I-NP" and after != "I-NP" and after != "B-VP" and before[2:] not in ("VP", "PP")
        is_address_given = word[0] not in "@#" and (at == 0 or sentence[at - 1][1] in (":", "("))
        if _HANDLE.match(word) and is_loose and not is_address_given and (at == 0 or after == "O"):
            kept[at] = word, LOOSE_HANDLE, "O"
    return kept


def informal(sentence: Sentence, random: Random) -> Sentence:
    """As in chats and posts: contractions in one piece, short forms, mentions, and little punctuation."""
    kept: Sentence = []
    for at, (word, pos, tag) in enumerate(sentence):
        following = sentence[at + 1][2] if at + 1 < len(sentence) else "O"
        if word.lower() in _CLITICS and kept and pos != "POS":
            joined = kept[-1][0] + (word if random.random() < 0.6 else word.replace("'", "").replace("’", ""))
            kept[-1] = joined, *kept[-1][1:]
        elif (
            pos == "NNP"
            and tag == "B-NP"
            and following != "I-NP"
            and word.isalpha()
            and random.random() < 0.4
        ):
            kept.append(("@#"[random.random() < 0.3] + word + "_1"[: int(3 * random.random())], pos, tag))
        elif not (pos in (".", ",") and tag == "O" and random.random() < 0.6):
            kept.append((_SHORT_FORMS.get(word, word) if random.random() < 0.3 else word, pos, tag))
    if random.random() < 0.2:
        filler = _INTERJECTIONS[int(len(_INTERJECTIONS) * random.random())], "UH", "B-INTJ"
        kept.insert(0 if random.random() < 0.4 else len(kept), filler)
    return lower(kept, random) if random.random() < 0.6 else kept


@cache
def _sorted_verbs() -> list[str]:
    return sorted(filter(str.isalpha, bare_verbs()))


def _bare_verb(word: str, pos: str) -> str | None:
    stems = {
        "VBZ": [word[:-1], word[:-2], word[:-3] + "y"],
        "VBG": [word[:-3] + "e", word[:-3], word[:-4]],
        "VBD": [word[:-1], word[:-2], word[:-3], word[:-3] + "y"] if word.endswith("ed") else [],
    }
    forms = [word.lower()] if pos in ("VB", "VBP") else stems.get(pos, [])
    return next((form for form in forms if form in bare_verbs()), None)


def _capital_first(word: str) -> str:
    return word[0].upper() + word[1:]


def _one_of(choices: Sequence[T], random: Random) -> T:
    # random() is the one stream that Python promises never to change.
    return choices[int(len(choices) * random.random())]


def _handle(sign: str, random: Random) -> str:
    name = "".join(_one_of("aeioubcdglmnprsty", random) for _ in range(3 + int(6 * random.random())))
    name = _one_of([name, name, name.title(), f"{name}_{name[0]}", f"{name}{len(name)}"], random)
    if sign != "h":
        return sign + name
    path = _one_of(["", "/", f"/{name[:3]}", f"/{len(name)}0/{name[::-1]}.html"], random)
    return _one_of(["http://", "https://", "www."], random) + name + _one_of([".org", ".com"], random) + path


def _without_articles(sentence: Sentence, kinds: Sequence[str] = ()) -> Sentence:
    """Or without any word of those kinds that opens a longer noun phrase."""
    kept = list(sentence)
    for at in reversed(range(len(kept) - 1)):
        word, pos, tag = kept[at]
        if (word.lower() in ("a", "an", "the") or pos in kinds) and (tag, kept[at + 1][2]) == (
            "B-NP",
            "I-NP",
        ):
            kept[at : at + 2] = [(*kept[at + 1][:2], tag)]
    return kept


def _noun_phrase_end(sentence: Sentence, start: int, random: Random) -> int:
    """That of the first one from there on, or sometimes of one that a preposition adds to it."""
    tags = [*(tag for _, _, tag in sentence), "O"]
    for end in range(start + 1, len(tags)):
        is_end = tags[end - 1].endswith("NP") and tags[end] != "I-NP"
        if is_end and (tags[end] != "B-PP" or random.random() < 0.6):
            return end
    return len(sentence)


def _as_opening(tokens: Sentence, random: Random) -> Sentence:
    draw = random.random()
    if not tokens or draw < 0.15:
        return tokens
    if draw < 0.25:
        return recased(tokens, _capital_first)
    stop = [(".", ".", "O")] if draw > 0.8 else []
    return [(_capital_first(tokens[0][0]), *tokens[0][1:]), *tokens[1:], *stop]
