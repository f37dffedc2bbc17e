"""Tjong Kim Sang and Veenstra (1999), Tables 2 to 6."""

from collections.abc import Iterator
from typing import Any

import pychunk
from benchmarks.common import markdown, percent, read
from pychunk.analysis.curves import first_tokens
from pychunk.analysis.tuning import Tuner
from pychunk.corpus.schemes import Scheme
from pychunk.learners.memory.config import NAMED_CONFIGS, parse_configs
from pychunk.learners.task import Task

SECTION_15_TOKENS = 50_442
TITLES = [
    "Table 2: word and POS context",
    "Table 3: chunk tag context",
    "Table 4: several first stages",
    "Table 5: k = 3",
]
EVEN, RIGHT = "from 0/0 1/1 2/2 3/3", "from 0/1 1/2 2/3 3/4"
#: The paper's best configuration and its F1, in Tables 2, 3 and 4.
PAPER = {
    "iob1": [("2/1", 89.17), ("2/1 tags 1/2", 90.12), (f"2/1 tags 1/1 {EVEN}", 90.53)],
    "iob2": [("2/1", 88.76), ("2/1 tags 1/0", 89.30), ("2/1 tags 1/0", 89.30)],
    "ioe1": [("1/2", 88.67), ("1/2 tags 1/2", 89.55), (f"1/2 tags 1/2 {EVEN}", 90.03)],
    "ioe2": [("2/2", 89.01), ("1/2 tags 0/1", 89.73), ("1/2 tags 0/1", 89.73)],
    "open-close": [("2/1 + 0/2", 89.32)] * 3,
    "open-io": [("2/0 + 1/1", 89.43), ("2/0 + 1/1 tags 1/1", 89.78), (f"2/0 + 1/1 tags 1/1 {RIGHT}", 89.91)],
    "io-close": [("1/1 + 0/2", 89.42), ("1/1 tags 1/1 + 0/2", 89.86), (f"1/1 tags 1/1 {RIGHT} + 0/2", 90.03)],
}
TABLE_5 = [90.89, 89.72, 90.12, 90.02, 90.08, 90.35, 90.23]
TABLE_6 = [
    "92.50 / 92.25 / 92.37",
    "91.24 / 92.32 / 91.78",
    "92.41 / 92.04 / 92.23",
    "91.93 / 92.46 / 92.20",
    "93.66 / 90.81 / 92.22",
    "91.47 / 92.61 / 92.04",
    "91.25 / 92.54 / 91.89",
]


class GoldCascade(pychunk.MemoryChunker):
    """Its last stage is trained on gold tags, in place of those that the first stages give."""

    def _remember(
        self, corpus: pychunk.Corpus, task: Task, options: Any, configs: Any, method: Any, known: Any
    ) -> None:
        known = [
            [gold] * len(config.first_stages)
            for gold, config in zip(task.gold_tags(corpus), configs, strict=True)
        ]
        super()._remember(corpus, task, options, configs, method, known)


def tables() -> Iterator[tuple[str, str]]:
    train, test = read("basenp/train.txt"), read("basenp/test.txt")
    section_15 = first_tokens(train, SECTION_15_TOKENS)
    tuner = Tuner(section_15, folds=5, seed=None, jobs=None)
    rows: list[list[list[str]]] = [[] for _ in TITLES]
    for (scheme, earlier), last_f1 in zip(PAPER.items(), TABLE_5, strict=True):
        theirs = [*earlier, (NAMED_CONFIGS[f"table5-{scheme}"][1], last_f1)]
        for table, (config, f1), best in zip(rows, theirs, tuner.grids(scheme), strict=True):
            same = tuner.trial("", scheme, tuple(parse_configs(config, len(Scheme(scheme).halves()))))
            cells = [f"`{config}`", f"{f1:.2f}", percent(same.f1, digits=2)]
            if table is not rows[0]:
                cascade = GoldCascade(config=config, scheme=scheme, threads=1)
                cells.append(percent(pychunk.cross_validate(cascade, section_15, seed=None).mean(), digits=2))
            table.append([scheme, *cells, f"`{best.config}`", percent(best.f1, digits=2)])
    for title, table in zip(TITLES, rows, strict=True):
        ours = ["Ours"] if table is rows[0] else ["Ours", "From gold tags"]
        yield (
            title,
            markdown(["Scheme", "The paper's best", "Its F1", *ours, "Our grid's best", "Its F1"], table),
        )

    final = []
    for scheme, figures in zip(PAPER, TABLE_6, strict=True):
        scores = pychunk.evaluate(pychunk.MemoryChunker(config=f"table5-{scheme}").fit(train), test)
        final.append([scheme, figures, percent(scores.precision, scores.recall, scores.f1, digits=2)])
    yield "Table 6: the whole data set", markdown(["Scheme", "Paper: precision / recall / F1", "Ours"], final)
