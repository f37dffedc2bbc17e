"""Ramshaw and Marcus (1995), Tables 3 to 8."""

from collections.abc import Iterator
from statistics import harmonic_mean

import pychunk
from benchmarks.common import ROOT, markdown, percent, read
from pychunk.analysis.curves import first_tokens
from pychunk.formats.output.plots import Axis, line_plot

SIZES = {"Baseline": None, "50K": 50_000, "100K": 100_000, "200K": None}
#: Recall, precision and tag accuracy, for each size.
PAPER = {
    3: ["81.9 / 78.2 / 94.5", "90.4 / 89.8 / 96.9", "91.8 / 91.3 / 97.2", "92.3 / 91.8 / 97.4"],
    4: ["60.0 / 47.8 / 78.0", "86.6 / 85.8 / 94.4", "88.2 / 87.4 / 95.0", "88.5 / 87.7 / 95.3"],
    7: ["81.9 / 78.2 / 94.5", "89.6 / 88.9 / 96.6", "90.6 / 89.9 / 96.9", "90.7 / 90.5 / 97.0"],
    8: ["60.0 / 47.8 / 78.0", "81.8 / 81.4 / 92.4", "82.9 / 83.0 / 92.9", "83.6 / 83.5 / 93.9"],
}
#: In our notation.
PAPER_RULES = {
    5: [
        "tag[0]=I tag[1]=O pos[0]=JJ -> O",
        "tag[-2]=I tag[-1]=I pos[0]=DT -> B",
        "tag[-2]=O tag[-1]=I pos[-1]=DT -> I",
        "tag[-1]=I tag[0]=I pos[0]=WDT -> B",
        "tag[-1]=I tag[0]=I pos[0]=PRP -> B",
        "tag[-1]=I tag[0]=I word[0]=who -> B",
        "tag[-1]=I tag[0]=O pos[0]=CC pos[1]=NN -> I",
        "tag[-1]=I tag[0]=O word[0]=& -> I",
        "tag[-1]=I tag[0]=O pos[0]=CC pos[1]=NNS -> I",
        "tag[-1]=O tag[0]=O word[0]=about -> I",
    ],
    6: [
        "tag[-1]=BN tag[0]=BN pos[0]=DT -> N",
        "tag[-1]=<edge> tag[0]=N word[-1]=<edge> -> BN",
        "tag[-1]=P tag[0]=N pos[-1]=, -> BN",
        "tag[0]=BN tag[1]=V pos[1]=VB -> BV",
        "tag[-1]=BV tag[0]=N pos[-3..-1]=VBD -> BN",
        "tag[0]=N pos[-1]=VB -> BN",
        "tag[-1]=V tag[0]=BV pos[-3..-1]=RB -> V",
        "tag[-1]=N tag[0]=V pos[-3..-1]=NN -> BV",
        "tag[-1]=BV tag[0]=BV pos[1..3]=VB -> V",
        "tag[-1]=BN tag[0]=BN pos[0]=PRP$ -> N",
    ],
}
Data = tuple[pychunk.Corpus, pychunk.Corpus]


def tables() -> Iterator[tuple[str, str]]:
    basenp = read("basenp/train.txt"), read("basenp/test.txt")
    partition = (
        read("conll2000/train.txt", chunks="partition"),
        read("conll2000/test.txt", chunks="partition"),
    )
    yield "Table 3: baseNPs", _scores(3, basenp, "rm95")
    yield "The learning curve", _curve(basenp)
    yield "Table 4: the N and V partition", _scores(4, partition, "rm95")
    yield "Table 5: the first baseNP rules", _rules(5, basenp)
    yield "Table 6: the first partition rules", _rules(6, partition)
    yield "Table 7: baseNPs without words", _scores(7, basenp, "rm95-pos")
    yield "Table 8: the partition without words", _scores(8, partition, "rm95-pos")


def _scores(table: int, data: Data, templates: str) -> str:
    rows = []
    for (name, tokens), theirs in zip(SIZES.items(), PAPER[table], strict=True):
        model = pychunk.TBLChunker(templates=templates, max_rules=0 if name == "Baseline" else 500)
        scores = pychunk.evaluate(model.fit(first_tokens(data[0], tokens)), data[1])
        reductions = percent(*map(scores.error_reduction, ("recall", "precision", "accuracy")))
        ours = percent(scores.recall, scores.precision, scores.accuracy)
        rows.append([name, theirs, ours, reductions if model.rules else "", percent(scores.f1, digits=2)])
    return markdown(
        ["Training", "Paper: recall / precision / tags", "Ours", "Our error reduction", "Our F1"], rows
    )


def _curve(data: Data) -> str:
    curve = pychunk.learning_curve(pychunk.TBLChunker(), *data, sizes=list(SIZES.values())[1:])
    ours = [(tokens, 100 * f1) for tokens, f1 in zip(curve["tokens"], curve["f1"], strict=True)]
    measures = [list(map(float, row.split(" / ")[:2])) for row in PAPER[3][1:]]
    theirs = list(zip(curve["tokens"], map(harmonic_mean, measures), strict=True))
    plot = line_plot({"pychunk": ours, "the paper": theirs}, Axis("training tokens"), Axis("F1"))
    (ROOT / "docs" / "curve.svg").write_text(plot + "\n", "utf-8")
    rows = [
        [f"{tokens:,}", f"{paper:.1f}", f"{own:.1f}"]
        for (tokens, own), (_, paper) in zip(ours, theirs, strict=True)
    ]
    return "\n\n".join(
        [
            "`pychunk curve train.txt --test test.txt --sizes 50K,100K,all` gives our column.",
            markdown(["Tokens", "The paper's F1", "Ours"], rows),
            "![F1 against the size of the training text, beside the paper's](curve.svg)",
        ]
    )


def _rules(table: int, data: Data) -> str:
    ours = pychunk.TBLChunker(max_rules=10).fit(data[0]).rules
    pairs = enumerate(zip(PAPER_RULES[table], ours, strict=True), 1)
    rows = [
        [n, f"`{theirs}`", "the same" if theirs == str(rule) else f"`{rule}`", rule.score]
        for n, (theirs, rule) in pairs
    ]
    return markdown(["", "Paper", "Ours", "Our score"], rows)
