import json
from pathlib import Path

import pytest
from support import SAMPLE

import pychunk
from pychunk.cli import COMMANDS
from pychunk.learners.estimator import predictor_of
from pychunk.learners.model import model_bytes


@pytest.fixture
def trained(run):
    run("convert", SAMPLE, "-o", "sample.conll")
    run("train", "sample.conll", "-o", "np.model")
    return run


def test_demo(run):
    output = run("demo").stdout
    assert "model-labelled" in output
    assert "[NP The old mill] sells [NP green tea]" in output
    assert "[VP has eaten]" in output.splitlines()[-1]


@pytest.mark.parametrize("name", COMMANDS)
def test_help(run, name):
    assert name in run("--help").stdout
    assert run(name, "--help").stdout.startswith("Usage:")


def test_train_eval_and_rules(trained, sample):
    model = pychunk.TBLChunker().fit(sample)
    assert Path("np.model").read_bytes() == model_bytes(model)
    scores = json.loads(trained("eval", "np.model", "sample.conll", "--json").stdout)
    assert (scores["f1"], scores["tokens"]) == (model.score(sample), sample.tokens)
    assert scores["error_reduction"]["f1"] == scores["labels"]["NP"]["error_reduction"]["f1"] > 0.5
    assert f"{100 * scores['f1']:.2f}" in trained("eval", "np.model", "sample.conll").stdout
    assert json.loads(trained("rules", "np.model", "--json").stdout) == [
        rule.as_dict() for rule in model.rules
    ]
    assert model.rules[0].english() in trained("rules", "np.model", "--english").stdout


def test_chunk_pipes_into_score(trained):
    piped = trained(
        "score", "--json", input=trained("chunk", "-m", "np.model", "--to", "conll", "sample.conll").stdout
    )
    assert (
        json.loads(piped.stdout)["f1"]
        == json.loads(trained("eval", "np.model", SAMPLE, "--json").stdout)["f1"]
    )


@pytest.mark.parametrize(
    ("flags", "text", "output"),
    [
        (["-m", "np.model"], "The/DT cat/NN sat/VBD", "[NP The/DT cat/NN] sat/VBD\n"),
        (
            ["-m", "np.model", "--to", "conll", "--scheme", "iobes"],
            "The DT\ncat NN\n",
            "The DT B-NP\ncat NN E-NP\n\n",
        ),
        ([], "Mia fed the goat\n", "[NP Mia] [VP fed] [NP the goat]\n"),
        ([], "So am I\n", None),
        (["--labels", "NP", "--join-possessives"], "Ann's dog barked.", "[NP Ann 's dog] barked .\n"),
        ([], "", ""),
    ],
)
def test_chunk(trained, flags, text, output):
    found = trained("chunk", *flags, input=text).stdout
    assert found == output or (output is None and "[NP I]" in found)


def test_offsets_count_characters_of_the_input(run):
    text = "Café time.\r\n\r\n😀 Mia fed the goat."
    lines = run("chunk", "--to", "jsonl", "--confidence", input=text.encode("utf-8-sig")).stdout.splitlines()
    chunks = [chunk for line in lines for chunk in json.loads(line)["chunks"]]
    assert chunks[-1]["text"] == "the goat"
    assert all(
        text[c["start_char"] : c["end_char"]] == c["text"] and 0.5 <= c["confidence"] <= 1 for c in chunks
    )


@pytest.mark.parametrize(
    "flags",
    [
        "--learner grammar --pruning threshold --pruning-corpus sample.conll --repairs dates,merge --review",
        "--learner memory --left 1 --right 2 --k 1 --scheme [+]",
        "--learner weighted --passes 3 --seed 4 --threads 1",
        "--baseline np.model --min-score 1 --max-rules all",
        "--baseline word --search disabling --min-accuracy 0.8",
        "--tagger weighted",
        "--tagger en --learner grammar",
        "--target pos",
    ],
)
def test_training_options(trained, flags):
    trained("train", "sample.conll", "-o", "new.model", *flags.split())
    assert json.loads(trained("eval", "new.model", SAMPLE, "--json", "--interval").stdout)["f1"] > 0.7
    assert (
        json.loads(trained("crossval", SAMPLE, "--folds", 3, "--json", *flags.split()).stdout)["mean"]["f1"]
        > 0.6
    )
    assert "mill/NN" in trained("explain", "-m", "new.model", "The/DT mill/NN").stdout


def test_extending_a_memory_model(trained, sample):
    trained("train", SAMPLE, "--learner", "memory", "-o", "m")
    trained("train", SAMPLE, "--extend", "m", "-o", "m")
    assert predictor_of(pychunk.load("m")).memory.tokens == 2 * sample.tokens


def test_every_analysis(trained):
    flags = [
        "eval",
        "np.model",
        SAMPLE,
        "--errors",
        "--rules",
        "--interval",
        "--compare",
        "en",
        "--html",
        "page.html",
    ]
    assert {"errors", "rules", "templates", "interval", "comparison"} <= set(
        json.loads(trained(*flags, "--json").stdout)
    )
    assert all(
        part in trained(*flags).stdout for part in ("wrong-edge", "fixed here", "95% interval", "p = ")
    )
    assert "F1 as rules are added" in Path("page.html").read_text()


def test_searches_and_tune(run):
    runs = json.loads(run("searches", SAMPLE, "--json", "--max-rules", 5).stdout)
    assert (
        len({(r["f1"], r["rules"], r["first_difference"]) for r in runs if "disabling" not in r["search"]})
        == 1
    )
    work = {r["search"]: r["work"]["positions_visited"] for r in runs}
    assert work["naive"] > work["early-stop"] > work["indexed"]
    assert "re-enabled" in run("searches", SAMPLE, "--max-rules", 1).stdout
    assert "--config" in run("tune", SAMPLE, "--folds", 2).stderr
    assert "candidates scored" in run("train", SAMPLE, "-o", "m", "--stats").stderr


def test_one_output_per_input_and_a_rerun_skips_them(run):
    for name in ("in/a/x.txt", "in/b/x.txt"):
        Path(name).parent.mkdir(parents=True)
        Path(name).write_text("Mia fed the goat.")
    run("chunk", "in", "--output-dir", "out")
    Path("out/a/x.txt.brackets").write_text("kept")
    Path("out/b/x.txt.brackets").unlink()
    assert "Wrote 1 file(s)" in run("chunk", "in", "--output-dir", "out").stderr
    assert [path.read_text()[:8] for path in sorted(Path("out").glob("*/*"))] == ["kept", "[NP Mia]"]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("train missing.txt -o m", "missing.txt: cannot read it"),
        ("train missing.txt -o nowhere/m", "nowhere/m: its folder does not exist"),
        ("train sample.conll -o .", "this is a folder"),
        ("train sample.conll -o sample.conll", "also an input"),
        ("train sample.conll -o m --templates rm96", "unknown templates 'rm96'"),
        ("train sample.conll -o m --scheme iob3", "unknown scheme"),
        ("train sample.conll -o m --scheme partition", "--chunks partition"),
        ("train sample.conll -o m --learner grammar --max-rules 5", "has no option --max-rules"),
        ("train sample.conll -o m --max-rules many", "whole number or 'all'"),
        ("train sample.conll -o m --columns pos,chunk", "one of them word"),
        ("train sample.conll -o m --encoding klingon", "unknown encoding"),
        ("train sample.conll -o m --extend np.model", "only a memory model"),
        ("eval sample.conll sample.conll", "not a pychunk model"),
        ("rules en", "no rules"),
        ("explain -m np.model Mia left", "--tagger"),
        ("chunk sample.conll -m np.model --to jsonl --confidence", "only a weighted model"),
        ("crossval sample.conll --folds 900", "too few"),
    ],
)
def test_bad_input_names_the_place_and_the_remedy(trained, arguments, complaint):
    result = trained(*arguments.split(), status=1)
    assert complaint in result.stderr
    assert result.stdout == ""
    assert not Path("m").exists()


TREES = "(S (NP (NNP Ann) (POS 's) (NN dog)) (VP (VBD ran) (PP (IN to) (NP (PRP me)))))\n" * 9


@pytest.mark.parametrize(
    "flags", [["--chunks", "phrases"], ["--chunks", "partition"], ["--possessive", "owner"]]
)
def test_eval_derives_chunks_as_training_did(run, tmp_path, flags):
    (tmp_path / "trees").write_text(TREES)
    run("train", "trees", "-o", "model", *flags)
    run("convert", "trees", "-o", "columns", *flags)
    for test in ("trees", "columns"):
        assert json.loads(run("eval", "model", test, "--json").stdout)["f1"] == 1
    other = run("eval", "model", "trees", "--chunks", "simple-np")
    assert " ".join(flags) in other.stderr


def test_a_note_says_when_the_test_text_was_trained_on(run, sample):
    for name, part in {"train": sample[:150], "overlapping": sample[100:], "new": sample[150:]}.items():
        pychunk.write(part, name)
    run("train", "train", "-o", "model")
    assert "is the model's training text" in run("eval", "model", "train").stderr
    assert "also the model's training text" in run("eval", "model", "overlapping").stderr
    assert "training text" not in run("eval", "model", "new").stderr


@pytest.mark.parametrize("learner", ["tbl", "weighted"])
def test_a_tagger_is_scored_on_known_and_unknown_words(run, sample, learner):
    pychunk.write(sample[:150], "train")
    pychunk.write(sample[150:], "test")
    run("train", "train", "-o", "model", "--target", "pos", "--learner", learner)
    known = {token[0] for sentence in sample[:150] for token in sentence}
    tags = pychunk.load("model").tag(sample[150:])
    pairs = [pair for own in zip(sample[150:], tags, strict=True) for pair in zip(*own, strict=True)]
    result = json.loads(run("eval", "model", "test", "--json").stdout)
    for name, is_known in (("known", True), ("unknown", False)):
        rights = [token[1] == tag for token, tag in pairs if (token[0] in known) == is_known]
        assert result[f"{name}_accuracy"] == pytest.approx(sum(rights) / len(rights))
    first = result["confusions"][0]
    assert first["times"] == sum((token[1], tag) == (first["gold"], first["found"]) for token, tag in pairs)
