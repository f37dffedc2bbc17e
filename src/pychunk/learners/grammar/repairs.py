"""The three local repairs of Cardie and Pierce, section 4.1. They know English words and Penn tags."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from pychunk.chunks import Spans
from pychunk.columns import Column, Mask
from pychunk.corpus import Corpus

_MONTH = (
    r"jan(uary|\.)?|feb(ruary|\.)?|mar(ch|\.)?|apr(il|\.)?|may|june|july|aug(ust|\.)?|sept?(ember|\.)?"
    r"|oct(ober|\.)?|nov(ember|\.)?|dec(ember|\.)?"
)
_TIME = (
    rf"{_MONTH}|(mon|tues|wednes|thurs|fri|satur|sun|yester|to)day|tomorrow|tonight|spring|summer|fall|autumn|winter"
    r"|(day|week|weekend|month|quarter|year|decade|hour|minute|time|morning|afternoon|evening|night)s?"
)
_QUANTIFIER = "all|any|both|each|either|few|half|many|more|most|much|neither|none|one|several|some"
# Such a word begins a noun phrase of its own, or is a whole one.
_OPENS_ANOTHER = r"POS|DT|PDT|PRP\$?|EX|W.*|\$|#"
_STANDS_ALONE = r"PRP|EX|WDT|WP"


def merge_consecutive(corpus: Corpus, spans: Spans) -> Spans:
    """[household products] [business] becomes one chunk, unless either part might be a time expression."""
    time_words = np.concatenate([[0], np.cumsum(_matches(corpus.column("lower"), _TIME))])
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
    is_month, is_day = _matches(words, _MONTH), _matches(words, "[1-9]|[12][0-9]|3[01]")
    starts, ends = spans.starts[:-1], spans.ends[:-1]
    ends_in_date = is_month[ends - 1] | (is_day[ends - 1] & (ends - starts > 1) & is_month[ends - 2])
    has_year = (
        _matches(words, ",")[ends]
        & (spans.starts[1:] == ends + 1)
        & _matches(words, "[12][0-9]{3}")[spans.starts[1:]]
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
        _matches(words, _QUANTIFIER)[quantifiers[before]] & _matches(words, "of")[quantifiers[before] + 1]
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
