"""Training beside an earlier commit's: python -m benchmarks.earlier COMMIT."""

import json
import os
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

from benchmarks.common import DATA, ROOT, Result, markdown, percent
from benchmarks.tables import figure, seconds

SECONDS_PER_ROW = 30
BASENP, CONLL, SCALE = "basenp/train.txt", "conll2000/train.txt", "scale/basenp-950k.txt.gz"
JOBS = {
    "TBL on baseNP, until no rule scores 2": (BASENP, "TBLChunker", {"max_rules": None}),
    "TBL on CoNLL-2000, until no rule scores 2": (CONLL, "TBLChunker", {"max_rules": None}),
    "TBL on 950,029 tokens, 500 rules": (SCALE, "TBLChunker", {}),
    "TBL as a POS tagger on 950,029 tokens": (SCALE, "TBLChunker", {"target": "pos"}),
    "Weights on baseNP": (BASENP, "WeightedChunker", {}),
    "Weights on CoNLL-2000": (CONLL, "WeightedChunker", {}),
}
HEADER = [
    "Training",
    "Rounds",
    "Before, one thread",
    "Two",
    "Now, one thread",
    "Two",
    "Second thread's gain",
    "F1",
]
# Public calls only, since either build must run it. It trains once for each number of threads that it reads.
TRAINER = """
import json, sys, time, warnings, pychunk
warnings.simplefilter("ignore")
train, test, learner, options = json.loads(sys.argv[1])
train, test = pychunk.read(train), pychunk.read(test)
for threads in sys.stdin:
    model = getattr(pychunk, learner)(threads=int(threads), **options)
    start = time.perf_counter()
    model.fit(train)
    seconds = time.perf_counter() - start
    rules = [str(rule) for rule in getattr(model, "rules", [])]
    print(json.dumps({"seconds": seconds, "rules": rules, "f1": model.score(test)}), flush=True)
"""


@cache
def built(commit: str) -> Path:
    folder = ROOT / "build" / f"commit-{commit}"
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / "setup.py").exists():
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True)
        subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    subprocess.run([sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"], cwd=folder, check=True)
    return folder


def trainer(checkout: Path, title: str) -> subprocess.Popen[str]:
    train, learner, options = JOBS[title]
    test = "conll2000/test.txt" if train == CONLL else "basenp/test.txt"
    command = [
        sys.executable,
        "-c",
        TRAINER,
        json.dumps([str(DATA / train), str(DATA / test), learner, options]),
    ]
    environment = os.environ | {"PYTHONPATH": str(checkout / "src")}
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment
    )


def fit(process: subprocess.Popen[str], threads: int) -> Result:
    print(threads, file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())


def row(title: str, commit: str) -> list[str]:
    with trainer(built(commit), title) as before, trainer(ROOT, title) as now:
        rounds, end = [], time.monotonic() + SECONDS_PER_ROW
        while time.monotonic() < end:
            rounds.append([fit(process, threads) for process in (before, now) for threads in (1, 2)])
    if len({json.dumps([run["rules"], run["f1"]]) for runs in rounds for run in runs}) > 1:
        sys.exit(f"{title}: the rules or the F1 differ between builds or numbers of threads")
    old_one, old_two, one, two = (min(run["seconds"] for run in runs) for runs in zip(*rounds, strict=True))
    gains = [f"{seconds(new)} ({figure(old / new, '×')})" for old, new in ((old_one, one), (old_two, two))]
    f1 = percent(rounds[0][0]["f1"], digits=2)
    return [title, str(len(rounds)), seconds(old_one), seconds(old_two), *gains, figure(one / two, "×"), f1]


if __name__ == "__main__":
    print(markdown(HEADER, [row(title, sys.argv[1]) for title in JOBS]))
