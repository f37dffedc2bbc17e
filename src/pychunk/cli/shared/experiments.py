"""What the commands for experiments share: their test text, and a table of results in any form."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import click

from pychunk.cli.shared.options import Reading, json_option, output_option, together
from pychunk.cli.shared.terminal import emit, tell
from pychunk.corpus import Corpus
from pychunk.formats.output.plots import plot_page
from pychunk.support import PychunkError
from pychunk.support.display import printable

experiment_options = together(
    click.option("--test", metavar="FILE", help="The text to score on.  [default: the last tenth, held out]"),
    click.option(
        "--test-sections", metavar="RANGE", help="Score on these sections of the Treebank, such as 23."
    ),
    click.option(
        "--to",
        type=click.Choice(["table", "csv", "latex", "html"]),
        default="table",
        show_default=True,
        help="csv has every measurement, and html is a page with a plot.",
    ),
    output_option,
    json_option,
)


def check_form(to: str, as_json: bool) -> None:
    if as_json and to != "table":
        raise PychunkError(f"--json and --to {to} are two forms of the output; leave one out")


def training_and_test(
    reading: Reading, files: Sequence[str], test: str | None, test_sections: str | None
) -> tuple[Corpus, Corpus]:
    train = reading.corpus(files)
    if test or test_sections:
        return train, reading._replace(sections=test_sections).corpus([test] if test else files)
    cut = len(train) - len(train) // 10
    tell(f"The last {len(train) - cut:,} sentence(s) are held out to score on; --test gives other text.")
    return train[:cut], train[cut:]


class Results(NamedTuple):
    title: str
    shown: list[list[str]]  # a header and its rows, rounded for reading
    measured: list[dict[str, Any]]  # the same rows in full
    plot: str

    def write(self, to: str, output: str | None) -> None:
        forms = {"table": self.as_table, "csv": self._as_csv, "latex": self._as_latex, "html": self._as_page}
        emit([f"{printable(forms[to]())}\n".encode(errors="replace")], output, is_safe=True)

    def _alignments(self) -> str:
        return "".join("r" if re.match(r"[\d-]|$", cell) else "l" for cell in self.shown[1])

    def as_table(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.shown, strict=True)]
        layout = list(zip(widths, self._alignments(), strict=True))
        return "\n".join(
            "  ".join(
                cell.rjust(width) if side == "r" else cell.ljust(width)
                for cell, (width, side) in zip(row, layout, strict=True)
            ).rstrip()
            for row in self.shown
        )

    def _as_csv(self) -> str:
        stream = io.StringIO()
        writer = csv.DictWriter(stream, list(self.measured[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(self.measured)
        return stream.getvalue().rstrip("\n")

    def _as_latex(self) -> str:
        header, *rows = (" & ".join(row).replace("×", r"$\times$") + r" \\" for row in self.shown)
        opening = rf"\begin{{tabular}}{{{self._alignments()}}}"
        return "\n".join([opening, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}"])

    def _as_page(self) -> str:
        return plot_page(self.title, self.plot, self.shown)
