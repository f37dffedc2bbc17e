"""Telling columns apart by what they hold: words, POS tags, chunk tags, or mere bookkeeping."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise
from operator import eq

from pychunk.corpus import Column
from pychunk.corpus.gold import are_plain_labels, strangers
from pychunk.corpus.schemes import labels_of
from pychunk.formats.sources.options import ReadOptions
from pychunk.support import PychunkError, note

Values = Sequence[str]

SENTENCE, DOCUMENT = "sentence", "document"
PLACEHOLDERS = frozenset(["_", "-", "--", "-X-", "*", ""])
#: The tags of the Penn Treebank, old and new, and of Universal Dependencies.
USUAL_POS_TAGS = frozenset(
    """
    CC CD DT EX FW IN JJ JJR JJS LS MD NN NNS NNP NNPS PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH VB VBD VBG VBN
    VBP VBZ WDT WP WP$ WRB HYPH NFP ADD AFX GW XX -LRB- -RRB- -NONE- , . : $ # ( ) `` '' "
    ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ VERB X
    """.split()  # noqa: SIM905
)

_POS_LIKE = re.compile(r"[A-Z][A-Z$|+*_-]*[a-z0-9]{0,2}[A-Z0-9$|+*_-]*|[!-/:-@`]{1,2}|-[LR]RB-")
_CAPITALISED = re.compile(r"[A-EG-Z][a-z]+")  # a word, where Spanish punctuation tags begin with F
_NUMBER = re.compile(r"([0-9]{1,12})(?:[-.:,][0-9]+)*")
_WHOLE_NUMBER = re.compile(r"-?[0-9]{1,9}")


def transposed(rows: Sequence[Values]) -> list[Values]:
    return list(zip(*rows, strict=True))


def holds_tags(values: Values) -> bool:
    """Whether most values are chunk tags, so that a few mistyped ones are reported and not misread."""
    column = Column.of(list(values))
    counts, odd = column.counts(), strangers(column)
    if are_plain_labels(column):
        # A few POS tag sets have an O too, but it is rare there, among other single letters.
        outside = values.count("O") + values.count("o")
        is_named = all(len(label) > 1 for label in column.vocabulary if label not in "Oo")
        return 2 * outside > len(values) or (is_named and 4 * outside >= len(values))
    usual = {tag for number, tag in enumerate(column.vocabulary) if number not in odd}
    # These alone are as likely to be words or POS tags.
    if usual <= {".", "N", "V", "P", "o", "i", "s", "e", "l", "u", "m", "b"}:
        return len(usual) > 1 and not odd and usual <= {"b", "i", "o", "e", "s"}
    return bool(2 * counts[odd].sum() <= len(values))


def are_whole_numbers(values: Values) -> bool:
    return bool(values) and all(map(_WHOLE_NUMBER.fullmatch, values))


def is_bookkeeping(values: Values) -> bool:
    """Placeholders, token numbers or offsets."""
    numbers = _numbers(values)
    rises = sum(before < after for before, after in pairwise(numbers))
    return PLACEHOLDERS.issuperset(values) or 5 * rises >= 3 * (len(numbers) - 1) > 0


def pos_likeness(values: Values) -> float:
    if len(values) >= 200 and len(set(values)) < len(values) ** 0.5 * 2:
        return 1.0
    return sum(bool(_POS_LIKE.fullmatch(v)) and not _CAPITALISED.fullmatch(v) for v in values) / len(values)


def analyse(columns: Sequence[Values], has_breaks: bool = True, has_tag_names: bool = False) -> list[str]:
    """A name for each column of a file that has no header. Every column of chunk tags is named chunk.

    Without ``has_breaks`` between its sentences, a file may number them instead.
    """
    names = [f"col{number}" for number in range(1, len(columns) + 1)]
    fillers = [index for index, values in enumerate(columns) if _is_filler(values)]
    content = [index for index in range(len(columns)) if index not in fillers]
    tagged = [index for index in content if holds_tags(columns[index])]
    if tagged and tagged[0] == content[0] and _may_be_words(columns[tagged[0]], len(tagged) > 1):
        del tagged[0]
    free = [index for index in content if index not in tagged]
    word = _word_column(columns, free, fillers, tagged)
    for index in fillers:
        names[index] = "_" if index < word or is_bookkeeping(columns[index]) else names[index]
    for index in tagged:
        names[index] = "chunk"
    names[word] = "word"
    if not has_breaks:
        identifiers = [index for index in fillers if index < word and _has_runs(columns[index])]
        for index, name in zip(reversed(identifiers), (SENTENCE, DOCUMENT), strict=False):
            names[index] = name
    numbered = [index for index in fillers if index > word and are_whole_numbers(columns[index])]
    if numbered and not tagged:
        last = numbered[-1]
        if has_tag_names or (names[last] != "_" and last == len(columns) - 1 and "0" in columns[last]):
            names[last] = "chunk"
    others = [index for index in free if index != word]
    likely = [index for index in others if pos_likeness(columns[index]) > 0.6]
    for index in (likely or [index for index in others if not _echoes(columns[index], columns[word])])[:1]:
        names[index] = "pos"
    return names


def settled(
    names: Sequence[str], columns: Sequence[Values], origin: str, options: ReadOptions, headings: Values = ()
) -> list[str]:
    """Refuses to choose between columns of chunk tags, unless one is asked for as a first guess."""
    names = list(names)
    if options.guess and options.guess not in names:
        _name_guess(names, columns, options, [heading.strip().lower() for heading in headings])
    tagged = [index for index, name in enumerate(names) if name == "chunk"]
    if len(tagged) < 2:
        return names
    called = " and ".join(headings[index] if headings else str(index + 1) for index in tagged)
    remedy = f"choose one, such as the first with {advice(names)}"
    if len(tagged) == 2 and _are_rivals(*(columns[index] for index in tagged)):
        gold = tagged[0] + tagged[1] - _guess_among(tagged, names, columns)
        remedy = (
            f"if column {headings[gold] if headings else gold + 1} is the gold one, learn from it alone with "
            f"{advice(names, gold)}, or correct the other with --baseline guess"
        )
    raise PychunkError(f"{origin}: columns {called} all hold chunk tags; {remedy}")


def guess_roles(columns: Sequence[Values], origin: str, has_breaks: bool, options: ReadOptions) -> list[str]:
    names = settled(analyse(columns, has_breaks, bool(options.tag_names)), columns, origin, options)
    if [name for name in names if name != "chunk"] not in (["word"], ["word", "pos"]):
        note(f"{origin}: the columns are read as {','.join(names)}; give --columns to name them otherwise")
    return names


def _name_guess(
    names: list[str], columns: Sequence[Values], options: ReadOptions, headings: list[str]
) -> None:
    name = str(options.guess)
    tagged = [index for index, own in enumerate(names) if own == "chunk"]
    if name in headings:
        names[headings.index(name)] = name
    elif len(tagged) == 2:
        names[_guess_among(tagged, names, columns)] = name
    elif "pos" in names[:-1] and _are_rivals(columns[at := names.index("pos")], columns[at + 1]):
        names[at : at + 2] = name, "pos"
    elif len(tagged) == 1 and not options.needs_chunks:
        names[tagged[0]] = name


def _are_rivals(first: Values, second: Values) -> bool:
    """Whether they tag the same thing, unlike phrases beside entities."""
    labels = labels_of(first), labels_of(second)
    if holds_tags(first) and holds_tags(second):
        return not labels[0].isdisjoint(labels[1]) or not all(labels)
    return 2 * sum(map(eq, first, second)) > len(first)


def _guess_among(tagged: list[int], names: Sequence[str], columns: Sequence[Values]) -> int:
    """The one that its POS tags or words decide. Otherwise it is the first, as fnTBL has it."""
    for key in (columns[names.index(name)] for name in ("pos", "word") if name in names):
        decided = [at for at in tagged if len(set(zip(key, columns[at], strict=True))) == len(set(key))]
        if len(decided) == 1:
            return decided[0]
    return tagged[0]


def advice(names: Sequence[str], chosen: int | None = None) -> str:
    """The flag that reads the columns as analysed, with one column of tags: by default the first."""
    chosen = names.index("chunk") if chosen is None and "chunk" in names else chosen
    kept = [name if name in ("word", "pos", SENTENCE, DOCUMENT) else "_" for name in names]
    return "--columns " + ",".join("chunk" if index == chosen else name for index, name in enumerate(kept))


def check_width(given: Sequence[str], analysed: Sequence[str], place: str) -> None:
    if len(given) != len(analysed):
        raise PychunkError(
            f"{place}: {len(given)} column(s) were named, but there are {len(analysed)}; "
            f"name them all, as in {advice(analysed)}"
        )


def _numbers(values: Values) -> list[int]:
    """Empty unless every value is a number, a range or a placeholder."""
    numbers = []
    for value in values:
        if match := _NUMBER.fullmatch(value):
            numbers.append(int(match[1]))
        elif value not in PLACEHOLDERS:
            return []
    return numbers


def _has_runs(values: Values) -> bool:
    """Like sentence ids: a value stands on several rows together, and never comes back."""
    runs = [value for value, _ in groupby(filter(None, values))]
    return len(set(runs)) == len(runs) < len(values) and all(re.search(r"\d", value) for value in runs)


def _is_filler(values: Values) -> bool:
    if PLACEHOLDERS.issuperset(values) or _numbers(values):
        return True
    if len(values) < 2 or holds_tags(values) or USUAL_POS_TAGS.issuperset(values):
        return False
    return (len(set(values)) == 1 and (len(values) > 2 or pos_likeness(values) < 1)) or _has_runs(values)


def _may_be_words(values: Values, has_later_tags: bool) -> bool:
    """The first word may well be `I`."""
    return len(values) == 1 or (has_later_tags and not any(value[:2] in ("B-", "I-") for value in values))


def _word_column(columns: Sequence[Values], free: list[int], fillers: list[int], tagged: list[int]) -> int:
    def is_pos(index: int) -> bool:
        values = columns[index]
        return USUAL_POS_TAGS.issuperset(values) or (len(values) > 3 and pos_likeness(values) > 0.9)

    if wordlike := [index for index in free if not is_pos(index)]:
        return wordlike[0]
    # A short file may have nothing but numbers for words, or one word over and over.
    spare = [i for i in fillers if not PLACEHOLDERS.issuperset(columns[i]) and i < min(free, default=i + 1)]
    if spare and len(free) < 2 and all(USUAL_POS_TAGS.issuperset(columns[index]) for index in free):
        return max(spare, key=lambda index: (not _numbers(columns[index]), index))
    return (free or tagged or fillers)[0]


def _echoes(values: Values, words: Values) -> bool:
    """As lemmas do."""
    return 2 * sum(value.lower() == word.lower() for value, word in zip(values, words, strict=True)) > len(
        words
    )
