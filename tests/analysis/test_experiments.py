"""Learning curves, and the searches compared."""

import csv
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import SAMPLE

import pychunk
from pychunk import PychunkError, PychunkNote, TBLChunker
from pychunk.formats.output.plots import Axis, line_plot


def test_each_point_of_a_curve_is_a_model_of_that_size(sample):
    train, test = sample[:190], sample[190:]
    curve = pychunk.learning_curve(TBLChunker(), train, test, sizes=[train[:40].tokens - 1, None])
    assert curve["tokens"] == [train[:40].tokens, train.tokens]
    assert curve["f1"] == [TBLChunker().fit(part).score(test) for part in (train[:40], train)]
    assert list(curve) == ["tokens", "precision", "recall", "f1", "seconds"]


def test_a_curve_speaks_up(sample):
    with pytest.warns(PychunkNote, match="also training text"):
        pychunk.learning_curve(TBLChunker(), sample, sample[:50], sizes=[None])
    with pytest.warns(PychunkNote, match="there are only"):
        pychunk.learning_curve(TBLChunker(), sample[:50], sample[50:], sizes=[10**6])
    with pytest.raises(PychunkError, match="a size"):
        pychunk.learning_curve(TBLChunker(), sample[:50], sample[50:], sizes=[0.5])


def test_a_curve_in_every_form(run):
    command = ("curve", SAMPLE, "--sizes", "1K,all")
    curve = json.loads(run(*command, "--json").stdout)
    rows = list(csv.DictReader(run(*command, "--to", "csv").stdout.splitlines()))
    assert [float(row["f1"]) for row in rows] == curve["f1"]
    for form in ("table", "latex", "html"):
        assert f"{100 * curve['f1'][0]:.2f}" in run(*command, "--to", form).stdout


def test_searches_are_chosen_repeated_and_timed_by_pass(sample):
    model = TBLChunker(max_rules=6)
    slow, fast = pychunk.compare_searches(
        model, sample[:190], sample[190:], searches=["naive", "incremental"], repeat=2
    )
    assert (slow["search"], slow["rules"], slow["f1"]) == (
        "naive",
        6,
        model.fit(sample[:190]).score(sample[190:]),
    )
    assert len(slow["pass_seconds"]) == 6
    assert sum(slow["pass_seconds"]) <= slow["seconds"]
    assert slow["equal_work_ratio"] == pytest.approx(sum(slow["pass_seconds"]) / sum(fast["pass_seconds"]))
    assert slow["peak_bytes"] > 10**7


def test_a_search_stops_at_the_time_limit(sample):
    [row] = pychunk.compare_searches(
        TBLChunker(), sample[:190], sample[190:], searches=["naive"], seconds=1e-9
    )
    assert not row["finished"]
    assert len(row["pass_seconds"]) == row["rules"] <= 1


def test_an_error_in_a_run_reaches_the_caller(sample):
    with pytest.raises(PychunkError, match="min_score"):
        pychunk.compare_searches(TBLChunker(min_score=0), sample[:190], sample[190:])


def test_searches_are_scored_on_other_sections(run):
    for section, word in (("02", "tea"), ("23", "rain")):
        Path("wsj", section).mkdir(parents=True)
        tree = f"(S (NP (DT the) (NN {word})) (NP (DT a) (NN day)) (NP (NN tea)) (VP (VBZ is)))\n"
        Path("wsj", section, f"wsj_{section}01.mrg").write_text(tree * 5)
    command = (
        "searches",
        "wsj",
        "--sections",
        "2",
        "--only",
        "incremental",
        "--scheme",
        "iobes",
        "--test-sections",
    )
    page = run(*command, "23", "--to", "html")
    assert "training text" not in page.stderr
    assert ElementTree.fromstring(re.search("<svg.*</svg>", page.stdout, re.DOTALL)[0]).get("aria-label")
    assert "training text" in run(*command, "2", "--to", "latex").stderr


@pytest.mark.parametrize(
    "points", [[(1, 5)], [(10, 0.001), (1000, 70)], [(3, 2), (4, 2)], [(1, 1), (10**7, 10**-5)]]
)
@pytest.mark.parametrize("is_logarithmic", [False, True])
def test_every_point_lies_inside_its_plot(points, is_logarithmic):
    axis = Axis("<b>", is_logarithmic)
    dots = ElementTree.fromstring(line_plot({"<i>": points}, axis, axis)).findall(".//{*}circle")
    assert len(dots) == len(points)
    assert all(60 <= float(dot.get("cx")) <= 700 and 30 <= float(dot.get("cy")) <= 280 for dot in dots)
