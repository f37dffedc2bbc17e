"""Every flag of every command changes the result, or standard error names it."""

import os
import re
import shutil
from pathlib import Path

import click
import pytest
from click.testing import CliRunner
from support import ROOT, without_sanitizers

import pychunk
from pychunk.cli import COMMANDS, cli

QUICK = "--test test.txt --max-rules 4"
#: Each command on an ordinary input, and on any other with which some flag has nothing to do.
RUNS = {
    "train": ["train.txt -o out", "train.txt -o out --learner grammar", "train.txt -o out --target pos"],
    "chunk": ["prose.txt", "prose.txt --to conll"],
    "terms": ["prose.txt"],
    "eval": ["np.model test.txt", "pos.model test.txt"],
    "rules": ["np.model"],
    "explain": ["The/DT soup/NN cools/VBZ"],
    "score": ["scored.txt"],
    "convert": ["train.txt", "train.txt --to jsonl"],
    "crossval": ["train.txt --folds 2 --jobs 1"],
    "curve": ["train.txt --sizes 600 --test test.txt"],
    "tune": ["test.txt --folds 2 --jobs 1"],
    "searches": [f"train.txt --only incremental {QUICK}"],
}
VALUES = {
    **dict.fromkeys(["--model", "--compare", "--extend"], "other.model"),
    **dict.fromkeys(["--output", "--output-dir", "--html", "-o"], "elsewhere"),
    **dict.fromkeys(["--sections", "--test-sections", "--top", "--max-rules", "--folds"], "3"),
    **dict.fromkeys(["--left", "--right", "--k", "--passes", "--margin", "--runs", "--seed", "--step"], "3"),
    **dict.fromkeys(
        ["--threshold", "--baseline-folds", "--repeat", "--prune", "--cascade", "--recall-bias"], "3"
    ),
    **dict.fromkeys(["--disable-fraction", "--disable-threshold", "--dropout", "--pruning-share"], "0.5"),
    **dict.fromkeys(["--sheet", "--text-column", "--by", "--config"], "x"),
    **dict.fromkeys(["--test", "--pruning-corpus"], "train.txt"),
    **dict.fromkeys(["--stop-words", "--synonyms"], "synonyms"),
    "--reference": "prose.txt",
    "--from": "trees",
    "--encoding": "utf-16",
    "--columns": "word,_,chunk",
    "--tag-names": "O,B",
    "--chunks": "partition",
    "--possessive": "owner",
    "--scheme": "ioe2",
    "--labels": "VP",
    "-d": ",",
    "--templates": "rich",
    "--target": "pos",
    "--word-classes": "classes",
    "--phrase-list": "X=phrases",
    "--min-accuracy": "1",
    "--baseline": "word",
    "--tagger": "tbl",
    "--learner": "memory",
    "--sizes": "99",
    "--min-score": "20",
    "--repairs": "all",
    "--only": "indexed",
    "--seconds": "1e-9",
    "--search": "disabling",
}
#: They promise the same result, sooner or measured more often.
FOR_SPEED = {"--threads", "--jobs", "--cluster", "--repeat", "--search"}


def flags_of(name):
    return [
        flag for flag in cli.get_command(click.Context(cli), name).params if isinstance(flag, click.Option)
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, sample):
    folder = tmp_path_factory.mktemp("flags")
    owned = pychunk.Corpus.from_sentences(
        [
            [("Ann", "NNP", "B-NP"), ("'s", "POS", "B-NP"), ("dog", "NN", "I-NP")],
            [("Bo", "NNP", "B-NP"), ("'s", "POS", "B-NP")],
        ]
    )
    pychunk.write(owned + owned + owned + sample[:150], folder / "train.txt")
    pychunk.write(owned + sample[150:], folder / "test.txt")
    model = pychunk.TBLChunker().fit(sample[:150])
    model.save(folder / "np.model")
    pychunk.TBLChunker(target="pos").fit(sample[:150]).save(folder / "pos.model")
    shutil.copy(ROOT / "tests/models/pipeline-v1.model", folder / "other.model")
    (folder / "prose.txt").write_text(
        "Ann's dog chased the cat. The old mill sells green tea and carrot cake.\n"
    )
    (folder / "scored.txt").write_text("a B-NP I-NP\nb I-NP I-NP\nc O O\nd B-NP B-NP\n")
    words = dict.fromkeys(token[0] for sentence in sample for token in sentence if token[2] == "B-NP")
    (folder / "classes").write_text("".join(f"{word}\topener\n" for word in words))
    (folder / "phrases").write_text("\n".join(words))
    (folder / "synonyms").write_text("soup,tea,goat,mill,garden\n")
    return folder


def outcome(arguments):
    """What is printed and written, without times, and then standard error."""
    before = set(os.listdir())
    result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
    printed = result.stdout
    if arguments[0] in ("curve", "searches"):
        printed = re.sub(r"\b[0-9]\.[0-9]+×?|(?<=×) +[0-9]+", "", printed).split()
    written = {name: Path(name).is_file() and Path(name).read_bytes() for name in set(os.listdir()) - before}
    for name, is_file in written.items():
        (os.remove if is_file else shutil.rmtree)(name)
    counts = "candidates scored" in result.stderr
    return (result.exit_code, printed, written, counts), result.stderr


@without_sanitizers
@pytest.mark.parametrize(
    ("name", "usual"), [(name, run) for name in COMMANDS if flags_of(name) for run in RUNS[name]]
)
def test_no_flag_is_silent(name, usual, folder, monkeypatch):
    monkeypatch.chdir(folder)
    arguments = [name, *usual.split()]
    expected, silent = outcome(arguments)[0], []
    assert expected[0] == 0
    for flag in flags_of(name):
        spelled = flag.opts[-1]
        if spelled in FOR_SPEED or (spelled in arguments and spelled in ("--target", "--to")):
            continue
        value = [] if flag.is_flag else [VALUES.get(spelled) or flag.type.choices[-1]]
        found, said = outcome([*arguments, spelled, *value])
        if found == expected and spelled not in said:
            silent.append(spelled)
    assert silent == []


def test_help_has_one_learners_flags_and_names_the_others(run):
    usual, weighted = run("train", "--help").stdout, run("train", "--help", "--learner", "weighted").stdout
    assert "Stop after this many rules" in usual and "Stop after" not in weighted
    assert all(flag.opts[-1] in usual and flag.opts[-1] in weighted for flag in flags_of("train"))
    assert len(usual.splitlines()) < 100
    assert "--possessive" not in run("terms", "--help").stdout
