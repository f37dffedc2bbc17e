"""The three local repairs of Cardie and Pierce, section 4.1. They know English words and Penn tags."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from pychunk.corpus import Column, Corpus, Mask, Spans


def _words(text: str) -> list[str]:
    return text.split()


_MONTHS = _words(
    "january february march april may june july august september october november december "
    "jan feb mar apr aug sep sept oct nov dec jan. feb. mar. apr. aug. sep. sept. oct. nov. dec."
)
_PERIODS = "day week weekend month quarter year decade hour minute time morning afternoon evening night"
_TIMES = _MONTHS + _words(
    "monday tuesday wednesday thursday friday saturday sunday yesterday today tomorrow tonight "
    f"spring summer fall autumn winter {_PERIODS} {_PERIODS.replace(' ', 's ')}s"
)
_DAYS, _YEARS = list(map(str, range(1, 32))), list(map(str, range(1000, 3000)))
_QUANTIFIERS = _words("all any both each either few half many more most much neither none one several some")
# Such a word begins a noun phrase of its own, or is a whole one.
_OPENS_ANOTHER = r"POS|DT|PDT|PRP\$?|EX|W.*|\$|#"
_STANDS_ALONE = r"PRP|EX|WDT|WP"


def merge_consecutive(corpus: Corpus, spans: Spans) -> Spans:
    """[household products] [business] becomes one chunk, unless either part might be a time expression."""
    time_words = np.concatenate([[0], np.cumsum(corpus.column("lower").is_among(_TIMES))])
    is_timeless = time_words[spans.ends] == time_words[spans.starts]
    pos = corpus.column("pos")
    joins = (spans.ends[:-1] == spans.starts[1:]) & is_timeless[:-1] & is_timeless[1:]
    joins &= (
        ~_matches(pos, _OPENS_ANOTHER)[spans.starts[1:]] & ~_matches(pos, _STANDS_ALONE)[spans.ends[:-1] - 1]
    )
    return spans.joined(joins & spans.pairs_of(["NP"], corpus.offsets))


def join_dates(corpus: Corpus, spans: Spans) -> Spans:
    """[June 5] , [1995] and [June] , [1995] each become one chunk."""
    words = corpus.column("lower")
    is_month, is_day = words.is_among(_MONTHS), words.is_among(_DAYS)
    starts, ends = spans.starts[:-1], spans.ends[:-1]
    ends_in_date = is_month[ends - 1] | (is_day[ends - 1] & (ends - starts > 1) & is_month[ends - 2])
    has_year = (
        words.is_among([","])[ends]
        & (spans.starts[1:] == ends + 1)
        & words.is_among(_YEARS)[spans.starts[1:]]
    )
    return spans.joined(ends_in_date & has_year & spans.pairs_of(["NP"], corpus.offsets))


def bracket_quantifiers(corpus: Corpus, spans: Spans) -> Spans:
    """some of [the companies] becomes [some] of [the companies]."""
    words = corpus.column("lower")
    quantifiers = spans.starts - 2
    sentence_starts = corpus.offsets[np.searchsorted(corpus.offsets, spans.starts, "right") - 1]
    is_free = quantifiers >= np.maximum(sentence_starts, np.concatenate([[0], spans.ends[:-1]]))
    before = np.flatnonzero(is_free & spans.has_label(["NP"]))
    before = before[
        words.is_among(_QUANTIFIERS)[quantifiers[before]] & words.is_among(["of"])[quantifiers[before] + 1]
    ]
    labels = spans.labels
    return Spans(
        np.insert(spans.starts, before, quantifiers[before]),
        np.insert(spans.ends, before, quantifiers[before] + 1),
        Column(np.insert(labels.ids, before, labels.ids[before]), labels.vocabulary),
    )


REPAIRS: dict[str, Callable[[Corpus, Spans], Spans]] = {
    "merge": merge_consecutive,
    "dates": join_dates,
    "quantifiers": bracket_quantifiers,
}


def repair(corpus: Corpus, spans: Spans, names: Iterable[str]) -> Spans:
    for name in names:
        spans = REPAIRS[name](corpus, spans)
    return spans


def helpful_repairs(corpus: Corpus, spans: Spans) -> list[str]:
    """Those that raise F1 on this annotated text. Text in another language or style gets none."""
    gold, names = corpus.require_gold(), []

    def f1(found: Spans) -> float:
        return 2 * np.count_nonzero(found.found_in(gold)) / max(len(found.starts) + len(gold.starts), 1)

    for name, function in REPAIRS.items():
        repaired = function(corpus, spans)
        if f1(repaired) > f1(spans):
            names.append(name)
            spans = repaired
    return names


def _matches(column: Column, pattern: str) -> Mask:
    matches = re.compile(pattern).fullmatch
    return np.array([matches(value) is not None for value in column.vocabulary], bool).take(column.ids)
