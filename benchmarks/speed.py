"""Times pychunk beside its peers, and writes the results as JSON: python -m benchmarks.speed [--full]."""

import json
import os
import platform
import re
import signal
import statistics
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from benchmarks.common import FULL_RESULTS, PEER_MODELS, ROOT, Job, Result
from benchmarks.tables import Results, speed_tables

QUICK_TOKENS = 8_000
TURN_SECONDS = 90
QUICK_RESULTS = ROOT / "build" / "benchmarks-quick.json"

Jobs = dict[str, tuple[str, Job]]  # a result's name -> the driver's function, and its job


def ours(name: str, corpus: str = "basenp", threads: Sequence[int] = (1, 2), **options: object) -> Jobs:
    return {f"{name}/{n}": ("ours.fit", Job(corpus, None, n, options)) for n in threads}


def crfsuite(function: str, corpus: str, algorithm: str) -> Jobs:
    job = Job(corpus, options={"algorithm": algorithm})
    return {f"crfsuite-{function}-{corpus}-{algorithm}": (f"crfsuite.{function}", job)}


DEFAULT = ours("tbl", learner="tbl")
#: These are measured before, between and after the slow peers, so that a busy minute cannot decide a ratio.
REPEATED = {
    **ours("tbl-all", learner="tbl", max_rules=None, relative=True),
    **ours("tbl-conll2000", "conll2000", learner="tbl", max_rules=None, relative=True),
    **ours("tbl-scale", "scale", learner="tbl", relative=True),
    **ours("grammar", threads=[1], learner="grammar", relative=True),
    **ours("weighted", learner="weighted", lists=True),
    **ours("weighted-conll2000", "conll2000", learner="weighted", lists=True),
    **ours("memory", learner="memory"),
    "read-once": ("ours.read_once", Job()),
}
SLOW_PEERS = {
    "timbl": ("timbl.tag", Job()),
    **crfsuite("fit", "basenp", "lbfgs"),
    **crfsuite("fit", "basenp", "ap"),
    **crfsuite("fit", "conll2000", "lbfgs"),
    **crfsuite("fit", "conll2000", "ap"),
}
ONCE = {
    "nltk-tag": ("nltk_brill.tag", Job()),
    "nltk-regexp": ("nltk_regexp.tag", Job()),
    **crfsuite("tag", "basenp", "ap"),
    **crfsuite("tag", "conll2000", "ap"),
    "commands": ("commands.chunk", Job("scale")),
    **ours("tbl-scale-x3", "scale", learner="tbl", copies=3, relative=True),
    **ours("tbl-scale-x10", "scale", learner="tbl", copies=10, relative=True),
    **ours("cascade-scale", "scale", [2], learner="memory", config="table5-iob1"),
}


class Run:
    """Each job in a process of its own, and never two at once."""

    def __init__(self, tokens: int | None) -> None:
        self._tokens = tokens
        self._samples: dict[str, list[Result]] = {}

    def measure(self, jobs: Jobs, meanwhile: Jobs | None = None) -> None:
        """A job is stopped every so often, while the jobs of ``meanwhile`` run."""
        for name, (function, job) in jobs.items():
            command = [sys.executable, "-m", "benchmarks.job", function]
            command.append(json.dumps(job._replace(tokens=self._tokens)))
            with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as process:
                while meanwhile:
                    process.send_signal(signal.SIGSTOP)
                    try:
                        self.measure(meanwhile)
                    finally:
                        process.send_signal(signal.SIGCONT)
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(TURN_SECONDS)
                        break
                output = process.communicate()[0]
            if process.returncode:
                sys.exit(f"the job {name} failed")
            self._samples.setdefault(name, []).append(json.loads(output))
            print(name, output.decode().strip(), file=sys.stderr, flush=True)

    def medians(self) -> Results:
        return {
            name: {key: statistics.median_low(run[key] for run in runs) for key in runs[0]}
            for name, runs in self._samples.items()
        }


def machine() -> Result:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    installed = {d.name.lower(): d.version for d in metadata.distributions()}
    versions = {name: installed.get(name) for name in ("numpy", "nltk", "python-crfsuite")}
    return {
        "cpu": model[1] if model else platform.machine(),
        "cores": os.cpu_count(),
        "python": platform.python_version(),
        **versions,
    }


def main() -> None:
    is_full = "--full" in sys.argv
    PEER_MODELS.mkdir(parents=True, exist_ok=True)
    run = Run(None if is_full else QUICK_TOKENS)
    run.measure(REPEATED)
    run.measure({"nltk-fit": ("nltk_brill.fit", Job())}, meanwhile=DEFAULT)
    for jobs in [REPEATED, SLOW_PEERS, REPEATED, ONCE] if is_full else [SLOW_PEERS, ONCE]:
        run.measure(jobs)
    results = run.medians()
    path = FULL_RESULTS if is_full else QUICK_RESULTS
    others = json.loads(path.read_text()) if is_full else {}
    path.write_text(json.dumps(others | {"machine": machine(), "results": results}, indent=1) + "\n")
    print("\n\n".join(speed_tables(results).values()), f"\n\nWrote {path.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
