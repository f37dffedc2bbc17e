import json
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import joblib
import pytest
from support import SAMPLE, without_sanitizers

import pychunk

distributed = pytest.importorskip("distributed")
from pychunk.integrations.dask import chunk_files, connected  # noqa: E402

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


def test_bags_and_data_frames(client, english):
    pandas, bags, frames = map(pytest.importorskip, ("pandas", "dask.bag", "dask.dataframe"))
    texts = ["Mia fed the goat.", None, "The mill sells tea."] * 2
    bag = bags.from_sequence(texts, npartitions=2).map_partitions(lambda part: list(english.chunk_many(part)))
    assert bag.compute() == list(english.chunk_many(texts))
    column = frames.from_pandas(pandas.Series(texts), npartitions=2)
    meta = pandas.DataFrame(english.chunk_table(["Mia sang."]))[:0]
    table = column.map_partitions(lambda part: pandas.DataFrame(english.chunk_table(part)), meta=meta)
    assert list(table.compute()["text"]) == english.chunk_table(texts)["text"]


def test_files_are_read_where_the_call_is_made(client, sample, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # the workers stay where they were started
    (tmp_path / "my.templates").write_text("pos[0] pos[1]\nclass[0]\nphrase[0]\n")
    (tmp_path / "classes").write_text("cat animal\ndog animal\n")
    (tmp_path / "list").write_text("old mill\n")
    model = pychunk.TBLChunker(templates="my.templates", word_classes="classes", phrase_lists={"X": "list"})
    with joblib.parallel_config(backend="dask"):
        there = pychunk.cross_validate(model, sample, folds=2)
    assert there.as_dict() == pychunk.cross_validate(model, sample, folds=2).as_dict()


def test_a_local_cluster_has_a_worker_for_each_core_that_may_be_used(monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: {0})
    with connected("local") as client:
        assert len(client.nthreads()) == 1
