"""TiMBL's IB1-IG at 3/3 with k = 3, and whether its predictions are ours wherever the vote is not tied."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import pychunk
from benchmarks.common import Job, Result, f1_of_tags
from pychunk.learners.estimator import predictor_of

REACH = 3


def instances(corpus: pychunk.Corpus) -> str:
    tags, lines = iter((corpus.written_tags or corpus.encode(corpus.gold, corpus.scheme)).values()), []
    for sentence in corpus:
        padded = [("<edge>", "<edge>")] * REACH + sentence + [("<edge>", "<edge>")] * REACH
        for at in range(len(sentence)):
            window = padded[at : at + 2 * REACH + 1]
            lines.append(" ".join([*(token[column] for column in (0, 1) for token in window), next(tags)]))
    return "\n".join(lines) + "\n"


def tag(job: Job) -> Result:
    if shutil.which("timbl") is None:
        raise ImportError(name="timbl")
    train, test = job.corpora()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "train").write_text(instances(train))
        Path(folder, "test").write_text(instances(test))
        command = ["timbl", "-f", "train", "-t", "test", "-o", "out", "-F", "Columns", "-a0", "-k3", "-w1"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
        tags = [line.split()[-1] for line in Path(folder, "out").read_text().splitlines()]
    ours, was_tied = predictor_of(pychunk.MemoryChunker().fit(train)).cascades[0].last.vote(test, 3, 1)
    return {
        # Its own clock for the test phase alone, without reading the training file.
        "predict": float(re.search(r"Seconds taken: ([\d.]+)", done.stdout + done.stderr)[1]),
        "f1": f1_of_tags(test, test.by_sentence(tags)),
        "tied": int(was_tied.sum()),
        "untied_differences": int(np.count_nonzero((np.array(tags) != np.array(ours.values())) & ~was_tied)),
    }
