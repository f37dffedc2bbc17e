"""What only a real process shows: signals, pipes, terminals and imports."""

import errno
import os
import pty
import select
import signal
import subprocess
import sys
import time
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


@pytest.mark.parametrize(
    "model",
    [
        "TBLChunker(search='naive')",
        "MemoryChunker(config='8/8(9) tags 1/1')",
        "WeightedChunker(passes=10**6)",
        "GrammarChunker(step=1)",
    ],
)
def test_ctrl_c_reaches_every_learner(noise, model):
    """Each of these would run for minutes inside a kernel, or forever."""
    script = (
        f"import pychunk; c = pychunk.read({str(noise)!r}); print(flush=True)\nwhile True: "
        f"pychunk.{model}.fit(c)"
    )
    process = subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=hear_ctrl_c
    )
    process.stdout.readline()
    time.sleep(1.5)
    process.send_signal(signal.SIGINT)
    try:
        assert b"KeyboardInterrupt" in process.communicate(timeout=15)[1]
    finally:
        process.kill()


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
