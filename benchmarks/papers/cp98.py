"""Cardie and Pierce (1998), Tables 1 to 3. Every cell is precision / recall."""

from collections.abc import Iterator

import pychunk
from benchmarks.common import markdown, percent, read

#: Options, then the paper's figures on its Empire corpus and on its R&M corpus.
RULE_SETS = {
    "Initial": ({"pruning": "none"}, "23.0 / 46.5", "19.0 / 36.1"),
    "Threshold": ({"pruning": "threshold"}, "91.2 / 93.1", "87.2 / 90.0"),
    "Incremental": ({}, "92.7 / 93.7", "89.4 / 90.9"),
    "Review": ({"pruning": "none", "review": True}, "90.3 / 90.5", "81.6 / 85.0"),
    "Threshold, repaired": ({"pruning": "threshold", "repairs": "all"}, "92.8 / 93.7", "89.2 / 90.6"),
    "Incremental, repaired": ({"repairs": "all"}, "93.7 / 94.0", "90.7 / 91.1"),
}
HEADER = ["Rule set", "Paper: Empire", "Ours: `simple-np`", "Paper: R&M", "Ours: baseNP"]


def tables() -> Iterator[tuple[str, str]]:
    basenp = read("basenp/train.txt")
    simple = read("treebank/combined", chunks="simple-np")
    rows = {}
    for name, (options, empire, theirs) in RULE_SETS.items():
        model = pychunk.GrammarChunker(**{"repairs": "none"} | options)
        rows[name] = [name, empire, _cross_validated(model, simple), theirs, _cross_validated(model, basenp)]
    yield "Table 1: pruning", markdown(HEADER, list(rows.values())[:4])
    without_words = pychunk.TBLChunker(templates="rm95-pos")
    stacked = pychunk.TBLChunker(baseline=pychunk.GrammarChunker())
    rivals = [
        ["TBL with words", "93.1 / 93.5", _cross_validated(pychunk.TBLChunker(), basenp)],
        ["TBL without words", "90.5 / 90.7", _cross_validated(without_words, basenp)],
        ["Grammar", *rows["Incremental"][3:]],
        ["TBL on top of the grammar", "", _cross_validated(stacked, basenp)],
    ]
    yield "Table 2: against transformations", markdown(["Learner", *HEADER[3:]], rivals)
    repaired = [rows[name + end] for name in ("Threshold", "Incremental") for end in ("", ", repaired")]
    yield "Table 3: local repairs", markdown(HEADER, repaired)


def _cross_validated(model: pychunk.GrammarChunker | pychunk.TBLChunker, corpus: pychunk.Corpus) -> str:
    result = pychunk.cross_validate(model, corpus)
    return percent(result.mean("precision"), result.mean("recall"))
