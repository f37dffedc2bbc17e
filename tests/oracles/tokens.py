"""The tokeniser's rules as one regular expression, for one run of characters that holds no gap."""

import re
import unicodedata
from itertools import pairwise

ABBREVIATIONS = set(
    re.findall(
        r"\S+",
        """Mr Mrs Ms Messrs Dr Prof Sen Sens Rep Reps Gov Gen Col Lt Maj Capt Sgt Adm Rev Hon Mt vs v
        cf e.g i.e Inc Corp Co Cos Ltd Bros Jr Sr St Ave Blvd Rd Dept Univ Fig fig Vol vol No Nos etc approx
        al pp ft Jan Feb Mar Apr Aug Sep Sept Oct Nov Dec Ala Ariz Ark Calif Colo Conn Del Fla Ga Ill Ind Kan
        Ky La Mass Md Mich Minn Miss Mo Mont Neb Nev Okla Ore Pa Tenn Va Vt Wash Wis Wyo""",
    )
)
FUSED_WORDS = dict.fromkeys(["cannot", "gonna", "gotta", "wanna", "gimme", "lemme"], 3)
FACES = {
    "<3",
    "</3",
    "^^",
    "^_^",
    "^-^",
    "^.^",
    "-_-",
    "-.-",
    "o_O",
    "O_o",
    "o.O",
    "T_T",
    ";_;",
    ">_<",
    ">.<",
    "xD",
    "XD",
    "(:",
    "(-:",
    "\\o/",
}

_PART = r"(?:[A-Za-z]\#(?![\w+])|[A-Za-z]\w*+\+(?:\+\d*+)?+(?![\w+])|\w++)"
_TOKEN = re.compile(
    rf"""
      (?P<address>(?:https?://|www\.)[^<>"“”()\[\]]*[\w/])  # with no brackets, which have tests of their own
    | \w[\w.+-]{{0,63}}@\w[\w.-]{{0,200}}\w                # e-mail
    | (?:^[:;=][-'^]?(?P<mouth>[DPpOo/\\|*\]\[])(?P=mouth)*+|[:;=][-'^]?(?:\(++|\)++))(?=$|[.,!?])
    | [@\#]\d*+\w+                                         # handle or hashtag
    | [A-Z]{{1,3}}\$(?![A-Za-z])
    | (?:[A-Za-z]\.){{2,}}+(?:-\w+)+                       # U.S.-made
    | (?P<word>(?:(?<![\w.])\.(?=\d)|^\.(?=[A-Za-z])(?![A-Z][a-z])|'(?=\d\ds?\b))?{_PART}
        (?:(?:[-&/']|\.(?![A-Z][a-z])|(?<=\d)[,:](?=\d)|(?<=[A-Za-z])\$(?=[A-Za-z])){_PART})*)
    | (?<![^.])'(?:s|d|m|re|ve|ll|em)\b                    # Inc.'s
    | \.{{2,}} | -{{2,}} | [!?]+ | `` | '' | °[CF]\b
    | [\U0001F1E6-\U0001F1FF]{{2}}                         # flag
    | .(?:[\ufe0f\U0001F3FB-\U0001F3FF\U000E0020-\U000E007F]|\u200d.)*
    """,
    re.VERBOSE | re.DOTALL,
)
_CLITIC = re.compile(r"(?<=\w)(?:n't|'(?:s|d|m|re|ve|ll))$", re.IGNORECASE)
_INITIALS = re.compile(r"[A-HJ-Z]|(?:[A-Za-z]{1,2}\.)+[A-Za-z]")
_LONGEST_CLITIC = 3


def split_piece(piece):
    """The tokens cover the piece exactly."""
    plain = "".join(map(_stand_in, re.sub(r"(?<=\w)(?:´|`(?=[^\W\d_]))", "'", piece)))
    if plain in FACES:
        return [piece]
    ends = [0]
    start = 0
    while match := _TOKEN.match(plain, start):
        end = match.end()
        if word := match["word"]:
            if plain[end : end + 1] == "." and plain[end : end + 3] != "..." and _is_abbreviation(word):
                end += 1
            else:
                ends += [start + cut for cut in _inner_cuts(word)]
        ends.append(start := end)
    return [piece[start:end] for start, end in pairwise(ends)]


def _stand_in(letter):
    """One character that the patterns treat as this one should be treated."""
    if letter in "’ʼ":
        return "'"
    if letter in "\u2010\u2011":
        return "-"
    return "a" if unicodedata.category(letter) in ("Mn", "Mc") and letter != "\ufe0f" else letter


def _is_abbreviation(word: str) -> bool:
    return word in ABBREVIATIONS or (len(word) < 12 and _INITIALS.fullmatch(word) is not None)


def _inner_cuts(word: str) -> list[int]:
    """should|n't|'ve, can|not"""
    if cut := FUSED_WORDS.get(word.lower()):
        return [cut]
    cuts = [len(word)]
    while clitic := _CLITIC.search(word, max(cuts[-1] - _LONGEST_CLITIC, 0), cuts[-1]):
        cuts.append(clitic.start())
    return cuts[:0:-1]
