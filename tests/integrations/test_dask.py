import json
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import SAMPLE, without_sanitizers

distributed = pytest.importorskip("distributed")
from pychunk.integrations.dask import chunk_files  # noqa: E402

pytestmark = without_sanitizers


@pytest.fixture(scope="module")
def client():
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, distributed.Client(cluster) as client:
        yield client


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_worker_killed_midway_changes_nothing(client, english, run, tmp_path):
    (tmp_path / "in").mkdir()
    for number in range(12):
        (tmp_path / "in" / f"{number}.txt").write_text(f"Mia fed {number} goats in the yard. " * 4000)
    run("chunk", "in", "--to", "jsonl", "--output-dir", "alone")

    victim, output = next(iter(client.run(os.getpid).values())), tmp_path / "together"
    with ThreadPoolExecutor(1) as pool:
        work = pool.submit(chunk_files, english, [tmp_path / "in"], output, client=client)
        while not list(output.glob("*.jsonl")) and not work.done():
            time.sleep(0.01)
        os.kill(victim, signal.SIGKILL)
        assert len(list(output.glob("*.jsonl"))) < 12
        assert len(work.result(timeout=120)) == 12
    assert files_in(output) == files_in(tmp_path / "alone")
    assert chunk_files(english, [tmp_path / "in"], output, client=client) == []


def test_one_path_needs_no_list(client, english, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "goat").write_text("Mia fed the goat.")
    assert chunk_files(english, "goat", "out", client=client) == [str(tmp_path / "out/goat.jsonl")]


def test_the_commands_take_a_scheduler_address(client, run, tmp_path):
    address = client.scheduler.address
    with distributed.get_task_stream(client) as stream:
        there = run("crossval", SAMPLE, "--json", "--cluster", address)
    assert stream.data
    assert json.loads(there.stdout) == json.loads(run("crossval", SAMPLE, "--json").stdout)
    run("chunk", SAMPLE, "--output-dir", "out", "--cluster", address)
    assert (tmp_path / "out/sample.txt.brackets").read_text() == run("chunk", SAMPLE).stdout
