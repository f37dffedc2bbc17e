"""Whole commands, file to file, each in turn with the plain program that it is held against."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import pychunk
from benchmarks.common import Job, Result, in_turn

PYCHUNK = [sys.executable, "-m", "pychunk"]
COPIES = 5
# A child's peak memory starts from its parent's, so the measuring is done by a small process in between.
MEASURE = """
import os, sys
child = os.spawnvp(os.P_NOWAIT, sys.argv[1], sys.argv[1:])
print(os.wait4(child, 0)[2].ru_maxrss, file=sys.stderr)
"""


def run_to_file(command: list[str], folder: Path) -> None:
    # A new file each time: emptying the last output would be timed as part of this command.
    with tempfile.NamedTemporaryFile(dir=folder, delete=False) as output:
        subprocess.run(command, cwd=folder, stdout=output, stderr=subprocess.DEVNULL, check=True)


def megabytes_of(command: list[str], folder: Path) -> float:
    with open(os.devnull, "wb") as output:
        done = subprocess.run(
            [sys.executable, "-c", MEASURE, *command],
            cwd=folder,
            stdout=output,
            stderr=subprocess.PIPE,
            check=True,
        )
    return int(done.stderr.split()[-1]) / 1024


def chunk(job: Job) -> Result:
    train = job.corpora()[0]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        basenp = job._replace(corpus="basenp").corpora()[0]
        pychunk.TBLChunker().fit(basenp).save(folder / "model")
        pychunk.write(basenp, folder / "basenp.conll")
        pychunk.write(train, folder / "once.conll")
        (folder / "many.conll").write_bytes((folder / "once.conll").read_bytes() * COPIES)
        (folder / "short.txt").write_text("Mia fed the goat\n")
        columns = [*PYCHUNK, "chunk", "-m", "model", "--to", "conll", "--threads"]
        column_commands = {
            "awk": ["awk", "{print $1, $2, $3}", "many.conll"],
            "cat": ["cat", "many.conll"],
            **{f"columns/{n}": [*columns, n, "many.conll"] for n in "12"},
        }
        short_commands = {
            "imports": [sys.executable, "-c", "import numpy, click"],
            "short": [*PYCHUNK, "chunk", "short.txt"],
            "train": [*PYCHUNK, "train", "basenp.conll", "--threads", "1", "-o", "trained"],
        }
        result: Result = {"copies": COPIES, "tokens": train.tokens}
        for commands, rounds in (
            (column_commands, 2 * job.rounds + 1),
            (short_commands, 11),
        ):
            result |= in_turn({key: partial(run_to_file, c, folder) for key, c in commands.items()}, rounds)
        for size in ("once", "many"):
            result[f"columns_{size}_mb"] = megabytes_of([*columns, "1", f"{size}.conll"], folder)
    return result
