import gzip
import threading
from pathlib import Path

import pytest
from support import random_text

import pychunk
from pychunk.formats.sources import source
from pychunk.formats.tables import rows
from pychunk.streaming import job
from pychunk.text import scanning

PROSE = "\n\n".join(random_text(seed, 20) for seed in range(200))


@pytest.fixture
def readers(monkeypatch):
    """Makes every file count as large, and gives the threads that have read a batch."""
    monkeypatch.setattr(job, "_READ_AHEAD_FROM_BYTES", 0)
    monkeypatch.setattr(source, "_PIECE_BYTES", 1000)
    monkeypatch.setattr(job, "_BATCH_TOKENS", 100)
    monkeypatch.setattr(scanning, "_BLOCK_CHARACTERS", 300)
    monkeypatch.setattr(rows, "BATCH_ROWS", 50)
    seen, read_ahead = [], job._read_ahead

    def watched(batches):
        for batch in batches:
            seen.append(threading.current_thread())
            yield batch

    monkeypatch.setattr(job, "_read_ahead", lambda batches: read_ahead(watched(batches)))
    return seen


@pytest.mark.parametrize("kind", ["text", "lines", "conll"])
def test_a_second_thread_reads_and_changes_nothing(run, readers, sample, kind):
    if kind != "conll":
        Path("input").write_bytes(PROSE.encode(errors="replace"))
    else:
        pychunk.write(sample, "input", format="conll")
    command = "chunk", "input", "--from", kind, "--to", "jsonl", "--threads"
    alone = run(*command, 1).output
    assert not readers
    assert run(*command, 2).output == alone
    assert len(readers) > 3
    assert threading.current_thread() not in readers


def test_what_precedes_damage_is_still_chunked(run, readers):
    text = "".join(f"The mill sold {number} bags.\n\n" for number in range(2_000))
    Path("input.txt.gz").write_bytes(gzip.compress(text.encode())[:-100])
    one, two = (run("chunk", "input.txt.gz", "--threads", threads, status=1) for threads in (1, 2))
    assert readers
    assert one.stdout.startswith("[NP The mill]")
    assert (two.stdout, two.stderr) == (one.stdout, one.stderr)
