"""Training on a million words of trees, as a whole command: python -m benchmarks.treebank [--publish]."""

import gzip
import re
import sys
import tempfile
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt

import pychunk
from benchmarks.common import DATA, ROOT, in_turn, markdown
from benchmarks.drivers.commands import PYCHUNK, run_to_file
from benchmarks.publish import BLUE, set_plot_style
from benchmarks.sections import replace_sections
from benchmarks.tables import figure, seconds

TREES = [str(DATA / "masc-full/train"), str(DATA / "craft/train.ptb.gz")]
TRAIN = [*PYCHUNK, "train", "--threads", "1", "-o", "model"]
FILES, COPIES_OF_EWT, ROUNDS = 2000, 40, 5


def write_inputs(folder: Path) -> None:
    packed = [*sorted(Path(TREES[0]).iterdir()), Path(TREES[1])]
    trees = re.split(rb"\n(?=\()", b"\n".join(gzip.decompress(path.read_bytes()) for path in packed))
    (folder / "mrg").mkdir()
    for number in range(FILES):
        own = trees[number * len(trees) // FILES : (number + 1) * len(trees) // FILES]
        (folder / "mrg" / f"{number:04}.mrg").write_bytes(b"\n".join(own))
    ewt = gzip.decompress((DATA / "ud/en_ewt-ud-dev.conllu.gz").read_bytes())
    (folder / "ewt.conllu").write_bytes(ewt * COPIES_OF_EWT)


def row(title: str, paths: list[str], chunks: str, folder: Path) -> list[str]:
    corpus = pychunk.read(paths, chunks=chunks)
    pychunk.write(
        pychunk.Corpus.from_sentences([[(*token[:2], token[-1]) for token in own] for own in corpus]),
        folder / "columns",
    )
    commands = {"own": [*TRAIN, *paths, "--chunks", chunks], "columns": [*TRAIN, "columns"]}
    times = in_turn({name: partial(run_to_file, own, folder) for name, own in commands.items()}, ROUNDS)
    return [
        title,
        f"{corpus.tokens:,}",
        *map(seconds, times.values()),
        figure(times["own"] / times["columns"], "×"),
    ]


def parts_of_command(folder: Path) -> dict[str, float]:
    corpus = pychunk.read(TREES)
    model = pychunk.TBLChunker(threads=1).fit(corpus)
    works = {
        "Starting Python and pychunk": partial(run_to_file, [*TRAIN, "--help"], folder),
        "Reading trees and deriving chunks": partial(pychunk.read, TREES),
        "Learning 500 rules": partial(model.fit, corpus),
        "Saving": partial(model.save, folder / "model"),
    }
    return in_turn(works, ROUNDS)


def plot(parts: dict[str, float]) -> None:
    set_plot_style()
    drawing, axes = plt.subplots(figsize=(7, 2), layout="constrained")
    axes.bar_label(
        axes.barh(list(parts), list(parts.values()), color=BLUE),
        list(map(seconds, parts.values())),
        padding=4,
    )
    axes.set(xlabel="seconds, one thread", xlim=(0, 1.2 * max(parts.values())))
    axes.invert_yaxis()
    drawing.savefig(ROOT / "docs" / "treebank.svg", metadata={"Date": None})


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        write_inputs(folder := Path(name))
        rows = [
            row("Trees, baseNP", TREES, "basenp", folder),
            row("Trees, `--chunks phrases`", TREES, "phrases", folder),
            row(f"The same trees in {FILES:,} files", [str(folder / "mrg")], "basenp", folder),
            row("CoNLL-U", [str(folder / "ewt.conllu")], "basenp", folder),
        ]
        parts = parts_of_command(folder)
    print(
        table := markdown(["`pychunk train` from", "Tokens", "Time", "From a column file", "Ratio"], rows),
        parts,
    )
    if "--publish" in sys.argv:
        replace_sections("docs/benchmarks.md", {"treebank": table})
        plot(parts)


if __name__ == "__main__":
    main()
