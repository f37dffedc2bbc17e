"""Makes the tables and plots of docs/ and the README from docs/benchmarks.json."""

import json
from math import isnan

import matplotlib
import matplotlib.pyplot as plt

from benchmarks.common import FULL_RESULTS, ROOT
from benchmarks.headlines import headlines
from benchmarks.sections import replace_sections
from benchmarks.tables import COMPARISONS, Results, figure, seconds, speed_tables

BLUE, GREY = "#2f6fde", "#b4b8c0"


def set_plot_style() -> None:
    matplotlib.rcParams.update(
        {
            "svg.fonttype": "none",
            "svg.hashsalt": "",
            "font.size": 9.5,
            "axes.spines.top": False,
            "axes.spines.right": False,
        }
    )


def plot_peers(results: Results) -> None:
    shown = [row for row in COMPARISONS if row.is_headline and not isnan(row.times(results, 1)[1])]
    drawing, axes = plt.subplots(figsize=(8, 4.3), layout="constrained")
    for row, comparison in enumerate(shown):
        ours, theirs = comparison.times(results, 1)
        bars = axes.barh([row - 0.19, row + 0.19], [ours, theirs], height=0.36, color=[BLUE, GREY])
        labels = [
            f"pychunk: {seconds(ours)}, {figure(theirs / ours)} times as fast",
            f"{comparison.peer}: {seconds(theirs)}",
        ]
        axes.bar_label(bars, labels, padding=4, fontsize=8.5)
    axes.set_yticks(range(len(shown)), [row.title for row in shown])
    axes.set(xscale="log", xlim=(3e-4, 3e5), xlabel="seconds, one thread (logarithmic scale)")
    axes.invert_yaxis()
    drawing.savefig(ROOT / "docs" / "peers.svg", metadata={"Date": None})


def plot_scaling(results: Results) -> None:
    runs = [results[f"{name}/1"] for name in ("tbl", "tbl-scale", "tbl-scale-x3", "tbl-scale-x10")]
    tokens = [run["tokens"] for run in runs]
    drawing, panels = plt.subplots(1, 2, figsize=(8, 3), layout="constrained")
    for axes, measure, title in zip(
        panels, ("fit", "mb"), ("seconds for 500 rules", "peak memory, MB"), strict=True
    ):
        axes.loglog(
            tokens,
            [runs[1][measure] * n / tokens[1] for n in tokens],
            "--",
            color=GREY,
            label="in proportion",
        )
        axes.loglog(tokens, [run[measure] for run in runs], "o-", color=BLUE, label="measured")
        axes.set(xlabel="tokens", ylabel=title)
    panels[0].legend(frameon=False)
    drawing.savefig(ROOT / "docs" / "scaling.svg", metadata={"Date": None})


def main() -> None:
    run = json.loads(FULL_RESULTS.read_text())
    results, largest = run["results"], run["results"]["tbl-scale-x10/1"]
    machine = (
        "{cpu}, {cores} cores; Python {python}, NumPy {numpy}, NLTK {nltk}, "
        "python-crfsuite {python-crfsuite}."
    )
    growth = 1e8 / largest["tokens"]
    forecast = (
        "At the cost per token of the largest run, "
        f"100 million tokens would need about {largest['fit'] * growth:.0f} s "
        f"and {largest['mb'] * growth / 1024:.0f} GB. That is an extrapolation; it has not been run."
    )
    sections = speed_tables(results) | {"machine": machine.format_map(run["machine"]), "forecast": forecast}
    replace_sections("docs/benchmarks.md", sections)
    replace_sections("README.md", headlines(run))
    set_plot_style()
    plot_peers(results)
    plot_scaling(results)


if __name__ == "__main__":
    main()
