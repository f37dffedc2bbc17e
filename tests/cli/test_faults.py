"""Nothing is lost, half counted or held in memory without need."""

import gzip
import json
import os
import signal
import subprocess
import sys
import time

import pytest
from support import COMMAND, INPUTS, without_sanitizers

from pychunk.support.cores import quota_of_cores

pytestmark = without_sanitizers
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limits and signals")
MEGABYTES = 500
# A child's peak memory starts from its parent's, so a small process in between does the measuring.
MEASURE = """
import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(status, usage.ru_maxrss // 1024)
"""


@pytest.mark.parametrize("command", ["terms", "chunk"])
@pytest.mark.parametrize("given", ["in/a.txt", "in"])
def test_an_output_never_replaces_an_input(run, tmp_path, command, given):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.txt").write_text("Green tea.")
    assert "also an input" in run(command, given, "-o", "./in/a.txt", status=1).stderr
    assert (tmp_path / "in/a.txt").read_text() == "Green tea."


@on_linux
def test_a_short_write_is_a_failure(tmp_path):
    import resource

    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    with open(tmp_path / "out", "wb") as output:
        done = subprocess.run(
            [*COMMAND, "templates", "rm95"],
            stdout=output,
            stderr=subprocess.PIPE,
            preexec_fn=limit,
            env=os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"},
        )
    assert done.returncode == 1 and b"check the disk" in done.stderr


@on_linux
def test_sigterm_leaves_no_temporary_file(tmp_path):
    with subprocess.Popen([*COMMAND, "chunk", "-o", "out"], cwd=tmp_path, stdin=subprocess.PIPE) as process:
        process.stdin.write(b"The old mill sells tea.\n\n" * 200_000)  # returns once the command is reading
        while not os.listdir(tmp_path):
            time.sleep(0.01)
        process.terminate()
        process.stdin.close()
        assert process.wait(30) == 143
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("flags", [[], ["--per-text"]])
def test_a_file_that_is_cut_short_is_not_counted(run, tmp_path, flags):
    rows = "".join(f"{number},The soup was cold.\n" for number in range(150_000))
    (tmp_path / "cut.csv.gz").write_bytes(gzip.compress(f"id,text\n{rows}".encode())[:-100])
    (tmp_path / "whole.csv").write_text("id,text\n1,We like green tea.\n")
    result = run("terms", "cut.csv.gz", "whole.csv", "--to", "csv", *flags, status=1)
    assert "green tea" in result.stdout and "soup" not in result.stdout


def stray_cell(path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (["id", "text"], [1, "The soup was cold."]):
        book.active.append(row)
    book.active["AZ1048576"] = "x"
    book.save(path)


def repeated_text(path):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    long = arrow.DictionaryArray.from_arrays([0] * 2000, ["x" * 400_000])
    parquet.write_table(arrow.table({"text": ["Tea."] * 2000, "page": long}), path, store_schema=False)


def many_keys(path):
    path.write_text("".join(json.dumps({"text": "Tea.", f"key{n}": n}) + "\n" for n in range(12_000)))


def empty_columns(path):
    path.write_text("".join(f"{row}{',' * 16_000}\n" for row in ["id,text", *["1,Tea."] * 4000]))


@on_linux
@pytest.mark.parametrize("write", [stray_cell, repeated_text, many_keys, empty_columns])
def test_a_small_table_takes_little_memory(tmp_path, write):
    write(tmp_path / "input")
    command = [sys.executable, "-c", MEASURE, *COMMAND, "chunk", "input", "--text-column", "text"]
    status, peak = map(int, subprocess.check_output(command, cwd=tmp_path).split())
    assert status == 0 and peak < MEGABYTES


def test_nanoseconds_need_no_pandas(tmp_path):
    pytest.importorskip("pyarrow")
    (tmp_path / "pandas.py").write_text("raise ModuleNotFoundError(name='pandas')")
    path = os.pathsep.join([str(tmp_path), *sys.path])
    command = [*COMMAND, "chunk", INPUTS / "everyday/nanoseconds.parquet"]
    assert b"[NP The pump]" in subprocess.check_output(command, env=os.environ | {"PYTHONPATH": path})


def test_a_whole_number_is_one_group_however_it_is_written(run):
    rows = "".join(
        json.dumps({"text": "Soup." if n == 1 else "Tea.", "stars": n}) + "\n" for n in (5, 5.0, "5.0", 1) * 9
    )
    found = run("terms", "--by", "stars", "--to", "jsonl", input=rows).stdout
    assert {json.loads(line)["stars"] for line in found.splitlines()} == {"5", "1"}


def test_notes_come_back_from_a_cluster(run):
    pytest.importorskip("distributed")
    result = run("terms", INPUTS / "everyday/title-row.csv", "--cluster", "local")
    assert "1 title line(s) skipped" in result.stderr


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "150000 100000"}, 2),
        ({"cpu.max": "max 100000"}, None),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, None),
    ],
)
def test_a_containers_quota_limits_the_threads(tmp_path, files, cores):
    (tmp_path / "cpu").mkdir()
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    assert quota_of_cores(str(tmp_path)) == cores
