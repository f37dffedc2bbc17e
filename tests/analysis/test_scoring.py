import json
from random import Random

import pytest

from pychunk.analysis.conlleval import score_file


@pytest.mark.parametrize(
    ("flags", "source", "output"),
    [
        ([], "baseline.txt.gz", "baseline.out"),
        (["-l"], "baseline.txt.gz", "baseline.latex.out"),
        ([], "ill-formed.txt", "ill-formed.out"),
        (["-r", "-d", r"\t", "-o", "X"], "raw-tags.txt", "raw-tags.out"),
    ],
)
def test_the_same_bytes_as_conlleval(run, shared, flags, source, output):
    folder = shared / "expected" / "conlleval"
    assert (
        run("score", *flags, input=(folder / source).read_bytes()).stdout_bytes
        == (folder / output).read_bytes()
    )


@pytest.mark.parametrize(("scheme", "marks"), [("IOB2", "BI"), ("IOE2", "IE"), ("IOBES", "BIES")])
@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_agreement_with_seqeval_on_any_sequences(tmp_path, scheme, marks, strict, seed):
    metrics, schemes = pytest.importorskip("seqeval.metrics"), pytest.importorskip("seqeval.scheme")
    random, tags = Random(seed), ["O", *(f"{mark}-{label}" for mark in marks for label in ("NP", "VP"))]
    gold = [random.choices(tags, k=random.randint(1, 9)) for _ in range(200)]
    found = [[tag if random.random() < 0.7 else random.choice(tags) for tag in row] for row in gold]
    lines = [
        "".join(f"w {a} {b}\n" for a, b in zip(*pair, strict=True)) for pair in zip(gold, found, strict=True)
    ]
    (tmp_path / "tags").write_text("\n".join(lines))
    ours = score_file(str(tmp_path / "tags"), strict=strict, scheme=scheme)
    mode = {"mode": "strict", "scheme": getattr(schemes, scheme)} if strict else {}
    theirs = [
        measure(gold, found, **mode)
        for measure in (metrics.precision_score, metrics.recall_score, metrics.f1_score)
    ]
    assert [ours.precision, ours.recall, ours.f1, ours.accuracy] == pytest.approx(
        [*theirs, metrics.accuracy_score(gold, found)]
    )


def test_the_faults_of_conlleval_are_not_reproduced(run):
    assert (
        json.loads(run("score", "--json", input="a S-NP S-NP\nb S-NP B-NP\nc O E-NP\n").stdout)["gold"] == 2
    )
    assert run("score", input="a B B\nb I I\n").stdout.splitlines()[2:] == [
        "                 : precision: 100.00%; recall: 100.00%; FB1: 100.00  1"
    ]


def test_plain_labels_are_scored_per_token(run):
    result = run("score", "--json", input="a DT DT\nb NN VB\nc NN NN\n. . .\n")
    assert json.loads(result.stdout)["f1"] == 0.75
    assert "each token" in result.stderr


@pytest.mark.parametrize(
    ("text", "place"), [("a B-NP B-NP\nb I-NP\n", "<stdin>:2"), ("a B-NP B-NP\n\nb O Q-NP\n", "<stdin>:3")]
)
def test_bad_lines(run, text, place):
    assert place in run("score", input=text, status=1).stderr


@pytest.mark.parametrize(
    ("gold", "found", "counts"),
    [
        ("[ . . [", "[ . [ .", (2, 2, 1)),
        (". ] . ]", ". ] ] ]", (2, 3, 2)),
        ("[-NP . ]-NP .", "[-NP . . ]-NP", (2, 2, 1)),
        ("B-NP I-NP . B-NP", "B-NP I-NP .-NP B-NP", (2, 2, 2)),
        ("[ . ] []", "[ . ] .", (2, 1, 1)),
    ],
)
def test_a_bracket_is_a_chunk_of_one_token_unless_brackets_are_paired(tmp_path, gold, found, counts):
    rows = zip(gold.split(), found.split(), strict=True)
    (tmp_path / "tags").write_text("".join(f"word {ours} {theirs}\n" for ours, theirs in rows))
    scores = score_file(str(tmp_path / "tags"))
    assert (scores.gold, scores.found, scores.correct) == counts
