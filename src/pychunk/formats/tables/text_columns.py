"""Which column of a table holds the texts: by its name, and by whether it holds someone's sentences."""

import re
from collections.abc import Mapping, Sequence

from pychunk.formats.exports.fields import TEXT_FIELDS
from pychunk.formats.sources.source import Source
from pychunk.support import PychunkError, excerpt
from pychunk.support.errors import NoText

#: Words of a heading that promise a text, and those that tell of its author, its reply and the like.
_TEXTS = re.compile(
    "ab|abstract|answer|body|comment|complaint|content|description|detail|feedback|message|narrative|note|"
    "opinion|paragraph|post|reason|remark|response|review|selftext|sentence|text|transcript|tweet|verbatim"
)
_NOT_TEXTS = re.compile(
    "address|affiliation|agent|author|category|citation|copyright|date|developer|email|error|file|funding|"
    "html|id|keyword|label|link|name|owner|path|profile|reference|reply|source|staff|status|tag|time|type|url|user"
)
_TITLES = re.compile("headline|subject|summary|title")
_WORD_OF_NAME = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_WORD = re.compile(r"[(\"“‘'¿¡]*([^\W\d_]+(?:['’-][^\W\d_]+)*)[.,:!?…)\"”’']*")
_UNSPACED = re.compile("[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff]")
_ENOUGH_WORDS, _SAMPLED_CELLS = 8, 200
LEAST_SCORE = 0.05
_AS_LIKELY = 0.8  # of the best score


def matching_name(column: str, names: Sequence[str]) -> str | None:
    """Letter case and outer spaces do not matter, unless the name is there as it was given."""
    wanted = column.strip().casefold()
    return column if column in names else next((n for n in names if n.strip().casefold() == wanted), None)


def no_such_column(source: Source, column: str, names: Sequence[str]) -> PychunkError:
    return source.error(1, f"there is no column {column!r}; choose --text-column from {_listed(names)}")


def choose_column(source: Source, columns: Mapping[str, Sequence[object]]) -> str:
    scores = {name: text_score(name, cells) for name, cells in columns.items()}
    best = max(scores.values(), default=0.0)
    if best < LEAST_SCORE:
        remedy = f"choose --text-column from {_listed(list(columns))}" if columns else "check the file"
        raise NoText(f"{source.name}: no column holds sentences; {remedy}")
    rivals = [name for name, score in scores.items() if score >= _AS_LIKELY * best]
    # Exports often have one text twice, raw and tidied.
    if len({tuple(map(str, columns[name])) for name in rivals}) > 1:
        raise PychunkError(
            f"{source.name}: {' and '.join(excerpt(name, 200) for name in rivals[:6])} are equally likely "
            "to hold the texts; choose with --text-column, or repeat that to join them"
        )
    return rivals[0]


def text_score(name: str, cells: Sequence[object]) -> float:
    """About 1 for a column of distinct sentences, and more if its name says so."""
    texts = [cell for cell in cells if isinstance(cell, str) and cell.strip()]
    weight = name_weight(name)
    if not texts:
        return LEAST_SCORE if weight > 2 and all(cell in ("", None) for cell in cells) else 0.0
    sample = texts[:_SAMPLED_CELLS]
    likeness = sum(_sentence_likeness(text[:400], weight > 1) for text in sample) / len(sample)
    variety, filled = len(set(sample)) / len(sample), len(texts) / len(cells)
    score: float = weight * likeness * variety**0.75 * filled**0.2
    return max(score, LEAST_SCORE) if weight > 2 or (weight > 1 and likeness) else score


def name_weight(name: str) -> float:
    if name.strip().lower() in TEXT_FIELDS:
        return 5.0 if name.strip().lower() == "text" else 2.5
    words = [word.lower().removesuffix("s") or word for word in _WORD_OF_NAME.findall(name)]
    if name.rstrip().endswith("?") or len(words) > 5:
        return 1.5  # a question of a survey
    if any(_NOT_TEXTS.fullmatch(word) or _NOT_TEXTS.fullmatch(f"{word}s") for word in words):
        return 0.6 if _TEXTS.fullmatch(words[-1]) else 0.25
    if words and _TITLES.fullmatch(words[-1]):
        return 0.7
    return 2.0 if any(map(_TEXTS.fullmatch, words)) else 1.0


def is_sentence(cell: str) -> bool:
    return cell.rstrip()[-1:] in (".", "!", "。") and _sentence_likeness(cell[:400], False) > 0.3


def _sentence_likeness(text: str, is_expected: bool) -> float:
    """Lists of names, references and codes are long too, but few of their words are in lower case."""
    if unspaced := len(_UNSPACED.findall(text)):
        return min(unspaced / 2 / _ENOUGH_WORDS, 1.0)
    items = text.split()
    words = [match[1] for item in items if (match := _WORD.fullmatch(item))]
    if not words or (len(items) < 2 and not is_expected):
        return 0.0
    plain = sum(not word[0].isupper() for word in words[1:]) + 1
    share = max(plain, 0.4 * len(words)) / len(items)
    ending = 1.0 if text.rstrip()[-1] in ".!?" or len(items) > 3 * _ENOUGH_WORDS else 0.75
    return min(len(words) / _ENOUGH_WORDS, 1.0) * min(share / 0.7, 1.0) ** 2 * ending


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(excerpt, names[:20]))
