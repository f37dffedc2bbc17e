"""What only a real process shows: signals, pipes, terminals and imports."""

import errno
import os
import pty
import select
import signal
import subprocess
import sys
from random import Random

import pytest
from support import COMMAND, SAMPLE, random_corpus

import pychunk
from pychunk.support.files import is_closed_pipe


def hear_ctrl_c():
    """A job that a shell put in the background ignores it, and so would its children."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def on_terminal(*arguments, **environment):
    master, slave = pty.openpty()
    environment = {k: v for k, v in os.environ.items() if k != "NO_COLOR"} | {"TERM": "xterm"} | environment
    process = subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stdin=subprocess.DEVNULL,
        stdout=slave,
        stderr=slave,
        env=environment,
        preexec_fn=hear_ctrl_c,
    )
    os.close(slave)
    return process, master


def read_until(master, wanted=None):
    output = b""
    while wanted is None or wanted not in output:
        assert select.select([master], [], [], 120)[0], output
        try:
            piece = os.read(master, 65536)
        except OSError:
            break
        if not piece:
            break
        output += piece
    return output.decode(errors="replace")


@pytest.fixture(scope="module")
def noise(tmp_path_factory):
    """Random chunks: no learner is soon done with them."""
    path = tmp_path_factory.mktemp("noise") / "noise.txt"
    pychunk.write(random_corpus(Random(0), 12_000, [f"w{n}" for n in range(3000)], longest=20), path)
    return path


def test_ctrl_c_saves_the_rules_learned_so_far(noise, tmp_path):
    process, master = on_terminal(
        "train", noise, "-o", tmp_path / "model", "--search", "indexed", "--templates", "rm95-pos"
    )
    assert "learning rules" in read_until(master, b"2/500")
    process.send_signal(signal.SIGINT)
    output = read_until(master)
    assert process.wait() == 130
    assert f"Saved the {len(pychunk.load(tmp_path / 'model').rules)} rules" in output


#: Each setup leaves `work`, a single call of a kernel that takes many seconds.
KERNELS = {
    "rules": "work = lambda: pychunk.TBLChunker(search='naive').fit(corpus)",
    "neighbours": "model = pychunk.MemoryChunker(left=8, right=8, k=9, threads=1).fit(corpus[::2])\n"
    "work = lambda: model.predict(corpus)",
    "weights": "tags = [[f'{n % 1500}' for n in range(at, at + len(row))] for at, row in enumerate(corpus)]\n"
    "work = lambda: pychunk.WeightedChunker(target='x', templates=['pos[0]'], passes=1).fit(corpus, tags)",
}
INTERRUPTED = """
import os, signal, sys, threading, time, pychunk
corpus = pychunk.read(sys.argv[1])
{setup}
threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
start = time.process_time()
try:
    work()
except KeyboardInterrupt:
    print(time.process_time() - start)
"""


@pytest.mark.parametrize("kernel", KERNELS)
def test_ctrl_c_is_heard_inside_a_kernel(noise, kernel):
    """Python would raise it after the call in any case, so what counts is that the call was cut short."""
    command = [sys.executable, "-c", INTERRUPTED.format(setup=KERNELS[kernel]), noise]
    done = subprocess.run(command, capture_output=True, preexec_fn=hear_ctrl_c, timeout=120)
    assert float(done.stdout) < 3


def test_a_daemon_thread_may_be_chunking_at_exit():
    script = """
import threading, time, pychunk
model = pychunk.load("en")
def work(text):
    while True:
        model.chunk(text)
for copies in (1, 20, 50_000):
    threading.Thread(target=work, args=["Mr. Li fed the goat. " * copies], daemon=True).start()
time.sleep(0.5)
"""
    assert [run_python(script).returncode for _ in range(3)] == [0, 0, 0]


def test_a_model_works_after_a_fork_from_a_busy_process():
    script = """
import os, signal, threading, pychunk
model, texts = pychunk.load("en").set_params(threads=3), ["Mia fed the goat."] * 500
expected = list(model.chunk_many(texts))
def work():
    while True:
        list(model.chunk_many(texts))
threading.Thread(target=work, daemon=True).start()
for _ in range(20):
    if not os.fork():
        signal.alarm(30)
        os._exit(list(model.chunk_many(texts)) != expected)
    print(os.wait()[1], end="")
"""
    assert run_python(script).stdout == "0" * 20


def test_workspaces_are_given_back_after_many_threads():
    script = """
import ctypes, pychunk
def megabytes(threads):
    model.set_params(threads=threads).chunk_table(f"the w{n} of x{n} " * 3 for n in range(400_000))
    ctypes.CDLL(None).malloc_trim(0)
    return int(open("/proc/self/statm").read().split()[1]) / 256
model = pychunk.load("en")
print(-megabytes(4) + megabytes(32))
"""
    assert float(run_python(script).stdout) < 60


def test_a_closed_pipe_ends_quietly(noise):
    process = subprocess.Popen([*COMMAND, "convert", noise], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.readline()
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(("environment", "is_coloured"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_colour_and_hostile_words_on_a_terminal(tmp_path, environment, is_coloured):
    (tmp_path / "in").write_text("[bold] NN\n\x1b]0;title\x07 NN\n\x9b31m NN\n")
    for format in ("brackets", "conll", "jsonl"):
        process, master = on_terminal("chunk", tmp_path / "in", "--to", format, **environment)
        output = read_until(master)
        assert process.wait() == 0
        assert ("\x1b[34m" in output) == (is_coloured and format == "brackets")
        assert "bold" in output
        assert not any(sequence in output for sequence in ("\x1b]", "\x07", "\x9b"))


def run_python(script):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)


def test_optional_packages_are_not_imported():
    heavy = {"nltk", "spacy", "dask", "distributed", "sklearn", "matplotlib"}
    script = (
        f"import sys, pychunk; from pychunk import *; TBLChunker().fit(read({str(SAMPLE)!r})); "
        "print(*sys.modules)"
    )
    modules = set(run_python(script).stdout.split())
    assert "numpy" in modules
    assert not modules & heavy


def test_help_does_not_wait_for_numpy():
    script = (
        "import sys; from pychunk.cli import cli; cli(['--help'], standalone_mode=False); "
        "print('numpy' in sys.modules)"
    )
    assert run_python(script).stdout.endswith("False\n")


@pytest.mark.parametrize(
    ("extra", "package"), [("nltk", "nltk"), ("spacy", "spacy"), ("dask", "distributed")]
)
def test_a_missing_extra_says_what_to_install(extra, package):
    done = run_python(f"import sys; sys.modules[{package!r}] = None; import pychunk.integrations.{extra}")
    assert f"pip install '.[{extra}]'" in done.stderr


def test_windows_calls_a_closed_pipe_an_invalid_argument(monkeypatch):
    closed, bad_path = (
        OSError(errno.EINVAL, "Invalid argument"),
        OSError(errno.EINVAL, "Invalid argument", "a?b"),
    )
    monkeypatch.setattr(sys, "platform", "linux")
    assert not is_closed_pipe(closed)
    monkeypatch.setattr(sys, "platform", "win32")
    assert is_closed_pipe(closed)
    assert not is_closed_pipe(bad_path)
