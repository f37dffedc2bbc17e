"""Training with no options to learn."""

import pickle
import shlex
from pathlib import Path

import numpy as np
import pytest
from support import SAMPLE, without_sanitizers

import pychunk
from pychunk import Corpus, PychunkError, PychunkNote, TBLChunker, WeightedChunker
from pychunk.learners.estimator import predictor_of
from pychunk.learners.folds import deal_in_runs
from pychunk.learners.model import model_bytes


@pytest.fixture(scope="module")
def untagged(sample):
    return Corpus.from_sentences(
        [[(word, tag.replace("NP", "THING")) for word, _, tag in row] for row in sample],
        columns=["word", "chunk"],
    )


@pytest.mark.parametrize("has_tags", [True, False])
def test_the_flags_and_any_number_of_threads_repeat_the_winner(run, sample, untagged, has_tags):
    pychunk.write(sample if has_tags else untagged, "train.txt")
    shown = run("train", "train.txt", "--auto", "-o", "auto", "--threads", 1).stdout
    assert "--templates induced" in shown and "Estimated F1" in shown
    run("train", "train.txt", "-o", "again", *shlex.split(shown.rpartition("winner:")[2]))
    choice = pychunk.choose_model(pychunk.read("train.txt"), threads=3)
    assert Path("auto").read_bytes() == Path("again").read_bytes() == model_bytes(choice.model)
    assert pychunk.load("auto").chunk("The old mill sells tea.")[0].text == "The old mill"


def test_a_hopeless_setting_is_dropped_early(untagged):
    folds = [trial.folds for trial in pychunk.choose_model(untagged).trials]
    assert min(folds) < max(folds)


def test_too_little_text_for_an_estimate(untagged):
    with pytest.warns(PychunkNote, match="too small for an estimate"):
        choice = pychunk.choose_model(Corpus.join([untagged[:10]] * 20))
    assert (choice.f1, choice.trials) == (None, [])
    assert choice.model.score(untagged[:10]) > 0.9


def test_auto_takes_no_other_option_and_is_offered_when_none_is_given(run):
    assert (
        "leave out --learner"
        in run("train", SAMPLE, "-o", "m", "--auto", "--learner", "tbl", status=1).stderr
    )
    assert "--auto may do better" in run("train", SAMPLE, "-o", "m").stderr
    assert "--auto" not in run("train", SAMPLE, "-o", "m", "--max-rules", 5).stderr


def test_folds_keep_neighbours_and_copies_together():
    corpus = Corpus.from_sentences([[word] for word in "abcdAefb"])
    assert [fold.tolist() for fold in deal_in_runs(corpus, 3)] == [[0, 1, 4, 7], [2, 3], [5, 6]]


def test_without_pos_tags_rules_see_spelling_until_they_stop_helping(untagged, sample):
    with pytest.warns(PychunkNote, match="until they stop helping"):
        model = pickle.loads(pickle.dumps(TBLChunker())).fit(untagged)
    assert model.rules == TBLChunker(templates="brill", max_rules=None).fit(untagged).rules
    assert predictor_of(model).options["max_rules"] is None
    with pytest.warns(PychunkNote, match="look at spelling"):
        assert predictor_of(TBLChunker(max_rules=500).fit(untagged)).options["max_rules"] == 500
    assert TBLChunker().fit(sample).rules == TBLChunker(templates="rm95", max_rules=500).fit(sample).rules


def test_word_classes_are_borrowed_from_a_model(untagged, sample, tmp_path):
    model = WeightedChunker(word_classes="en").fit(untagged)
    assert "class7" in predictor_of(model).columns_used()
    model.save(tmp_path / "lender")
    assert model_bytes(WeightedChunker(word_classes=tmp_path / "lender").fit(untagged)) == model_bytes(model)
    WeightedChunker().fit(sample).save(tmp_path / "plain")
    with pytest.raises(PychunkError, match="no word classes to lend"):
        WeightedChunker(word_classes=tmp_path / "plain").fit(sample)


def test_a_bias_trades_precision_for_recall(untagged):
    found = [
        sum(
            tag != "O"
            for row in WeightedChunker(recall_bias=bias).fit(untagged[:30]).tag(untagged[30:])
            for tag in row
        )
        for bias in (-40, 0, 40)
    ]
    assert found[0] < found[1] < found[2]


def test_several_runs_give_the_mean_of_their_weights(sample):
    def weights(**options):
        tagger = predictor_of(
            WeightedChunker(templates=["pos[0] pos[1]"], prune=0, **options).fit(sample)
        ).taggers[0]
        names = np.array([None, *tagger.vocabularies["pos"]])[tagger.weights.values].reshape(-1, 2)
        features = map(tuple, np.repeat(names, tagger.weights.tags_per_feature, axis=0))
        return dict(zip(zip(features, tagger.weights.tags, strict=True), tagger.weights.weights, strict=True))

    one, other = weights(seed=4), weights(seed=5)
    means = {key: (one.get(key, 0) + other.get(key, 0)) / 2 for key in one | other}
    assert weights(seed=4, runs=2) == {key: round(mean) for key, mean in means.items() if abs(mean) >= 1}


def test_induced_templates_find_a_test_that_no_set_has():
    random = np.random.default_rng(0)
    rows = [list(random.choice(list("DJNV"), 8)) for _ in range(200)]
    corpus = [
        [("w", pos, "B-X" if row[at + 3 : at + 4] == ["V"] else "O") for at, pos in enumerate(map(str, row))]
        for row in rows
    ]
    model = TBLChunker(templates="induced").fit(corpus)
    assert "pos[3]=V" in str(model.rules[0])
    assert model.score(corpus) == 1


@without_sanitizers
@pytest.mark.filterwarnings("ignore::pychunk.PychunkNote")
@pytest.mark.parametrize(("name", "plain", "chosen"), [("protocols", 0.52, 0.66), ("software", 0.38, 0.40)])
def test_five_hundred_sentences(real, name, plain, chosen):
    train, test = real(f"entities/{name}-train-500.txt.gz"), real(f"entities/{name}-dev.txt.gz")
    assert TBLChunker().fit(train).score(test) >= plain
    assert pychunk.choose_model(train).model.score(test) >= chosen
