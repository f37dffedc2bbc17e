"""Tags that can be nothing else, by which an annotated file proves that it is not prose."""

import re
import unicodedata
from collections.abc import Collection, Sequence

from pychunk.corpus.schemes import parse_tag
from pychunk.formats.catalogue import Sign
from pychunk.formats.corpora import roles

#: Tags that are also states, titles, abbreviations or words in capitals, and so prove nothing by themselves.
_ALSO_WORDS = frozenset("IN TO MD CD CC EX UH FW LS RP WP GW XX X POS PDT ADD PART NUM DET AUX ADP".split())  # noqa: SIM905
_LABELLED = re.compile(r"[BI][-_][A-Z][A-Z_.-]+|[bi]-(?:np|vp|pp|per|loc|org)")
_STOP_NAMES = re.compile(r"(?:FULL STOP|COMMA|DANDA|QUESTION MARK|EXCLAMATION MARK)$")
MOSTLY = 0.8  # so that a file with a damaged line gets an error that names it
LONG_SAMPLE = 10


def proven_or_likely(is_proven: object) -> Sign:
    return Sign.PROVEN if is_proven else Sign.LIKELY


def are_known_tags(values: roles.Values, known: Collection[str]) -> bool:
    found = [value for value in values if value in roles.USUAL_POS_TAGS or value in known]
    is_telling = any(tag[0].isalpha() and tag not in _ALSO_WORDS and len(tag) > 1 for tag in found)
    return is_telling and len(found) >= (len(values) if len(values) < LONG_SAMPLE else MOSTLY * len(values))


def has_tabs(head: Sequence[str]) -> bool:
    return all("\t" in line for line in head[:100] if line.strip() and line[0] != "#")


def are_tokens(columns: Sequence[roles.Values], known: Collection[str]) -> bool:
    """Whether one column holds words, and the others say something about them."""
    if not columns or not columns[0]:
        return False
    names = roles.analyse(columns)
    words = columns[names.index("word")]
    rest = [values for values, name in zip(columns, names, strict=True) if name != "word"]
    # Three words in a line are prose, though the last may look like a tag.
    if len(words) == 1 and not all(
        values[0] in roles.USUAL_POS_TAGS or values[0] in known or parse_tag(values[0]) for values in rest
    ):
        return False
    if any(are_known_tags(values, known) or _are_chunk_tags(values) for values in rest):
        return True
    # Logs and form letters have columns of few values too, but no stops among the words.
    has_stops = 0 < 2 * sum(map(_is_stop, words)) <= len(words)
    are_classes = any(
        roles.holds_tags(values) or (roles.pos_likeness(values) > 0.9 and len(set(values)) < len(values))
        for values in rest
    )
    return len(words) >= LONG_SAMPLE and has_stops and are_classes


def _is_stop(word: str) -> bool:
    """In any script. Bullets, dashes and the marks that open comments are not stops."""
    return len(word) == 1 and _STOP_NAMES.search(unicodedata.name(word, "")) is not None


def _are_chunk_tags(values: roles.Values) -> bool:
    """Unlike `Plan B`, `Type O` and `Take I-95`."""
    parsed = [tag for tag in map(parse_tag, values) if tag]
    has_labels = any(map(_LABELLED.fullmatch, values)) or (
        "O" in values and any(tag.label[:1].isalpha() and tag.mark in "BI" for tag in parsed)
    )
    return has_labels and len(parsed) >= MOSTLY * len(values)


def are_plain_labels(values: roles.Values) -> bool:
    is_label = [len(value) > 2 and value.replace("-", "").isalpha() for value in values if value != "O"]
    return len(values) > 2 and 2 * len(is_label) <= len(values) and any(is_label) and all(is_label)
