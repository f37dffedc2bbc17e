"""The limits in docs/limits.md: what is promised works, and what is beyond is refused under a 2 GB cap."""

import gzip
import resource
import subprocess
import sys

import numpy as np
import pytest
from support import COMMAND, without_sanitizers

import pychunk
from pychunk import Corpus, GrammarChunker, MemoryChunker, TBLChunker, WeightedChunker, _core


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    return subprocess.run(
        [*COMMAND, *map(str, arguments)], preexec_fn=cap, capture_output=True, text=True, timeout=300
    )


on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")


@pytest.mark.parametrize(
    "model",
    [
        TBLChunker(baseline="word"),
        GrammarChunker(),
        MemoryChunker(left=0, right=0, k=1),
        pytest.param(
            WeightedChunker(scheme="iob2", passes=2, margin=1, dropout=0.0, prune=0.0),
            marks=without_sanitizers,
        ),
    ],
    ids=lambda model: model.learner,
)
def test_a_thousand_tags(model):
    corpus = Corpus.from_sentences(
        [[(f"w{n % 1100}", f"P{n % 1100}", f"B-L{n % 1100}")] for n in range(4400)]
    )
    assert model.fit(corpus).score(corpus) > 0.99


def test_offsets_of_sixteen():
    rows = [
        [(cue, "X", "O"), *[("x", "X", "O")] * 15, ("y", "X", tag)]
        for cue, tag in (("a", "B-NP"), ("b", "O"))
    ] * 9
    for model in (
        TBLChunker(templates=["word[-16]"]),
        WeightedChunker(templates=["word[-16]"]),
        MemoryChunker(left=16, k=1),
    ):
        assert model.fit(rows).score(rows) == 1


def test_trees_far_deeper_than_a_thousand(read_text):
    depth = 50_000
    assert read_text("(S " * depth + "(NP (NN rain))" + ")" * depth).chunks() == [[(0, 1, "NP")]]


@on_linux
@without_sanitizers
@pytest.mark.parametrize("learner", ["tbl", "grammar", "memory", "weighted --passes 1"])
def test_a_million_tokens_with_no_sentence_break(sample, tmp_path, learner):
    text = "".join(" ".join(token) + "\n" for sentence in sample for token in sentence)
    (tmp_path / "long.txt").write_text(text * (1_000_000 // sample.tokens + 1))
    trained = capped("train", tmp_path / "long.txt", "-o", tmp_path / "model", "--learner", *learner.split())
    assert trained.returncode == 0, trained.stderr
    done = capped("chunk", tmp_path / "long.txt", "-m", tmp_path / "model")
    assert done.stdout.count("[NP") > 250_000, done.stderr


@on_linux
@without_sanitizers
@pytest.mark.parametrize(
    ("piece", "complaint"),
    [
        (b"a" * 2**20, "a line is longer than 64 MB"),
        (bytes(range(256)) * 2**12, "binary file"),
        (b"a NN O\n" * 2**17, "a sentence is longer than"),
    ],
    ids=["endless line", "binary", "endless sentence"],
)
@pytest.mark.parametrize("command", ["convert", "chunk"])
def test_gigabytes_in_a_small_compressed_file(tmp_path, piece, complaint, command):
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(piece) * 4000)
    done = capped(command, tmp_path / "bomb.gz")
    assert done.returncode == 1
    assert complaint in done.stderr


def test_too_many_tags_for_the_weighted_learner():
    with pytest.raises(pychunk.PychunkError, match="more than 4096 tags"):
        WeightedChunker().fit([[("w", "P", f"B-L{n}")] for n in range(5000)])


def ids(*values):
    return np.array(values, np.int32)


def trainer(
    offsets=(0, 2), column=(0, 0), gold=(0, 0), static=(0, 0, 0), pair=(0, 0), search="incremental", threads=1
):
    return _core.Trainer(
        ids(*offsets),
        [(ids(*column), 1)],
        ids(0, 0),
        ids(*gold),
        1,
        [[(*static, 0)]],
        [[]],
        [pair],
        search,
        1,
        0.0,
        0.0,
        0.0,
        True,
        threads,
    )


def table():
    return _core.FeatureTable(ids(0, 2), [(ids(0, 1), 2)], [(0, 0, 0)])


def weighted(values=(1,), counts=(1,), tags=(0,), transitions=(0, 0, 0, 0)):
    parts = [ids(1), ids(*values), ids(*counts), ids(*tags), ids(5), ids(*transitions)]
    return _core.WeightedTagger([[(0, 0, 0)]], ids(2), parts, 1, np.ones(4, np.uint8), ([False], 0, False))


def test_the_calls_that_the_next_test_spoils_are_sound():
    assert trainer().learn_rule(None) is None
    assert len(table().information((ids(0, 1), 2), 1)) == 1
    assert weighted().tag(ids(0, 1), [ids(0)], False, 1)[0].tolist() == [0]


@pytest.mark.parametrize(
    "call",
    [
        lambda: trainer(offsets=()),
        lambda: trainer(offsets=(1, 2)),
        lambda: trainer(offsets=(0, 3, 2)),
        lambda: trainer(offsets=(0, 5)),
        lambda: trainer(column=(0, 1)),
        lambda: trainer(gold=(0, -1)),
        lambda: trainer(static=(1, 0, 0)),
        lambda: trainer(static=(0, -17, 0)),
        lambda: trainer(pair=(0, 1)),
        lambda: trainer(search="other"),
        lambda: trainer(threads=0),
        lambda: _core.decode_tags(ids(0, 1), ids(1), ids(1), ids(0)),
        lambda: _core.decode_tags(ids(0, 1), np.zeros((1, 1), np.int32), ids(1), ids(0)),
        lambda: _core.decode_tags(ids(0, 1), np.zeros(1), ids(1), ids(0)),
        lambda: _core.gather(ids(5), ids(1)),
        lambda: _core.encode_spans(ids(0, 1), ids(0), ids(2), ids(0), ids(0, 1, 2, 3, 4), False),
        lambda: _core.encode_spans(ids(0, 1), ids(0), ids(1), ids(1), ids(0, 1, 2, 3, 4), False),
        lambda: _core.scan_columns(b"no line end", 3, False, -1),
        lambda: _core.scan_columns(b"a\n", 1, False, 1),
        lambda: _core.write_columns(ids(0, 1), [(ids(1), ("a",), " ")]),
        lambda: _core.write_columns(ids(0, 1), [(ids(0), (7,), " ")]),
        lambda: _core.RuleList([([(9, 0, 0)], 0)], 1, 3),
        lambda: _core.RuleList([([], 1)], 1, 3),
        lambda: _core.RuleList([], 1, 3).apply(ids(0, 1), [(ids(0), ids(3))], ids(0), False, 1),
        lambda: _core.Grammar([([2], 0)], 2),
        lambda: _core.Grammar([], 2).bracket(ids(0, 1), ids(2)),
        lambda: _core.extract_rules(ids(0), ids(0), ids(2), ids(0)),
        lambda: _core.BenefitScores(_core.Grammar([([0], 0)], 1), ids(0), ids(), ids(), ids(), ids()).drop(
            ids(0, 0)
        ),
        lambda: _core.InstanceBase(table(), (ids(0), 1), [1]),
        lambda: _core.InstanceBase(table(), (ids(0, 0), 1), [1, 1]),
        lambda: _core.InstanceBase(table(), (ids(0, 0), 1), [1]).neighbours(table(), 2, 1),
        lambda: _core.InstanceBase(table(), (ids(0, 0), 1), [1]).classify(table(), 0, None, 2),
        lambda: weighted(values=(3,)),
        lambda: weighted(counts=(2,)),
        lambda: weighted(tags=(1,)),
        lambda: _core.Lexicon(("twice", "twice")),
        lambda: _core.Lexicon(("a",)).look_up(("a",), -(2**31)),
        lambda: _core.Lexicon((7,)),
        lambda: weighted(transitions=(0,)),
        lambda: weighted().tag(ids(0, 1), [ids(2)], False, 1),
    ],
)
def test_native_code_trusts_nothing(call):
    with pytest.raises((ValueError, TypeError)):
        call()
