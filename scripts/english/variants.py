"""Training sentences written again as people also write them. Their labels stay those of the originals."""

from collections.abc import Callable
from random import Random

from scripts.english.corpora import Sentence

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
    kept: Sentence = []
    opens = False
    for at, (word, pos, tag) in enumerate(sentence):
        continues = at + 1 < len(sentence) and sentence[at + 1][2] == "I-NP"
        if word.lower() in ("a", "an", "the") and tag == "B-NP" and continues:
            opens = True
        elif pos != ".":
            is_small = pos in _SMALL_WORDS and len(word) < 4 and kept
            kept.append((word if is_small else _capital_first(word), pos, "B-NP" if opens else tag))
            opens = False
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


def _capital_first(word: str) -> str:
    return word[0].upper() + word[1:]
