"""Which rules to drop, round by round (Cardie and Pierce, sections 3.1 to 3.3)."""

from collections.abc import Sequence

import numpy as np

from pychunk._core import BenefitScores
from pychunk.corpus import Ids
from pychunk.learners.grammar.rule import GrammarRule
from pychunk.support import report

PRUNINGS = ("incremental", "threshold", "none")

_PRONOUNS = {"PRP", "EX"}
_NEVER = {"IN", "TO", ".", ":", "WDT", "WP", "WP$", "WRB"}


def prune_by_threshold(scores: BenefitScores, threshold: int) -> Ids:
    """The numbers of the rules that stay."""
    kept = np.arange(len(scores.benefits()), dtype=np.int32)
    while (is_low := scores.benefits()[kept] < threshold).any():
        scores.drop(kept[is_low])
        kept = kept[~is_low]
    return kept


def prune_incrementally(scores: BenefitScores, step: int) -> Ids:
    """Drops the worst rules until every one in use has a benefit. Returns the most precise set on the way.

    Precision can dip and recover, so the first dip is no place to stop. A rule that never applies in the
    pruning corpus has done no harm, and stays. Among equals, the rarer rule goes first.
    """
    is_kept = np.ones(len(scores.benefits()), bool)
    best_precision, best = -1.0, is_kept.copy()
    while True:
        precision = scores.correct() / max(scores.proposed(), 1)
        if precision > best_precision:
            best_precision, best = precision, is_kept.copy()
        benefits = scores.benefits()
        poor = np.flatnonzero((scores.uses() > 0) & (benefits < 1))[::-1].astype(np.int32)
        if not len(poor):
            return np.flatnonzero(best).astype(np.int32)
        worst = poor[np.argsort(benefits[poor], kind="stable")[:step]]
        scores.drop(worst)
        is_kept[worst] = False
        report("pruning rules", int(np.count_nonzero(~is_kept)))


def passes_review(rule: GrammarRule) -> bool:
    """False for an NP rule in one of the classes that the paper's reviewer found troublesome."""
    if rule.label != "NP":
        return True
    first, last = rule.pos[0], rule.pos[-1]
    return not (
        _NEVER.intersection(rule.pos)
        or first.startswith(("VB", "RB"))
        or last.startswith(("VB", "RB", "JJ"))
        or (len(rule.pos) > 1 and _PRONOUNS.intersection(rule.pos))
        or _has_misplaced_punctuation(rule.pos)
    )


def _has_misplaced_punctuation(pos: Sequence[str]) -> bool:
    quotes = [tag for tag in pos if tag in ("``", "''")]
    return "," in (pos[0], pos[-1]) or quotes != ["``", "''"] * (len(quotes) // 2)
