"""The searches on a million words of trees, for docs/treebank.md: python -m benchmarks.searches."""

import json
import subprocess
from contextlib import chdir

from benchmarks.common import DATA, ROOT
from benchmarks.drivers.commands import PYCHUNK
from benchmarks.sections import replace_sections
from pychunk.cli.searches import results_of

ARGUMENTS = (
    "searches masc-full/train craft/train.ptb.gz --test masc-full/dev --threads 1 --seconds 40 --repeat 2"
)


def main() -> None:
    with chdir(DATA):
        rows = json.loads(subprocess.check_output([*PYCHUNK, *ARGUMENTS.split(), "--json"]))
    results = results_of(rows, "")
    print(table := results.as_table())
    replace_sections("docs/treebank.md", {"searches": f"```text\n$ pychunk {ARGUMENTS}\n{table}\n```"})
    (ROOT / "docs" / "searches.svg").write_text(results.plot + "\n", "utf-8")


if __name__ == "__main__":
    main()
