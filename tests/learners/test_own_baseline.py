"""Rules that correct a column of guesses, and the defaults that the data choose."""

import re

import pytest

import pychunk
from pychunk import PychunkError, TBLChunker
from pychunk.learners.estimator import predictor_of


def raw_tags(model, corpus):
    return corpus.by_sentence(predictor_of(model).predict(corpus).tags.values())


def test_learning_goes_on_from_the_output_of_sixty_rules(basenp, basenp_model):
    train = basenp[0]
    sixty = TBLChunker(max_rules=60).fit(train)
    model = TBLChunker(baseline="guess", max_rules=5).fit(train.with_column("guess", raw_tags(sixty, train)))
    assert model.rules == basenp_model.rules[60:65]


@pytest.mark.parametrize("scheme", ["iobes", "open-close"])
def test_guesses_are_put_into_the_scheme_that_is_learned(sample, scheme, tmp_path):
    first = TBLChunker(max_rules=3).fit(sample)
    corpus = sample.with_column("guess", first.tag(sample))
    TBLChunker(baseline="guess", scheme=scheme, max_rules=0).fit(corpus).save(tmp_path / "model")
    assert pychunk.load(tmp_path / "model").predict(corpus) == first.predict(sample)


def test_a_column_that_holds_no_tags_is_refused(sample):
    corpus = sample.with_column("lemma", [[token[0] for token in sentence] for sentence in sample])
    with pytest.raises(PychunkError, match="not a chunk tag"):
        TBLChunker(baseline="lemma").fit(corpus)
    with pytest.raises(PychunkError, match="unknown baseline 'guess'"):
        TBLChunker(baseline="guess").fit(corpus)


def write_columns(path, corpus, guesses, layout):
    rows = [
        "".join(layout.format(*token, guess=guess) + "\n" for token, guess in zip(*pair, strict=True))
        for pair in zip(corpus, guesses, strict=True)
    ]
    path.write_text("\n".join(rows))


@pytest.mark.parametrize("layout", ["{0} {1} {guess} {2}", "{0} {1} {2} {guess}"])
def test_a_file_with_guesses_trains_as_it_is(run, sample, tmp_path, layout):
    write_columns(
        tmp_path / "train.init", sample, raw_tags(TBLChunker(max_rules=0).fit(sample), sample), layout
    )
    [advice] = re.findall(r"--columns (\S+),", run("train", "train.init", "-o", "m", status=1).stderr)
    assert list(pychunk.read("train.init", columns=advice)) == list(sample)
    run("train", "train.init", "-o", "m", "--baseline", "Guess")
    usual = TBLChunker().fit(sample)
    assert pychunk.load("m").rules == usual.rules
    assert f"{100 * usual.score(sample):.2f}" in run("eval", "m", "train.init").stdout
    assert "[NP " in run("chunk", "-m", "m", "train.init").stdout


def test_a_file_with_guessed_pos_tags_trains_a_tagger(run, sample, tmp_path):
    guesses = [["NN" if token[1] == "JJ" else token[1] for token in sentence] for sentence in sample]
    write_columns(tmp_path / "train.init", sample, guesses, "{0} {guess} {1}")
    run("train", "train.init", "-o", "m", "--baseline", "guess", "--target", "POS")
    assert pychunk.load("m").rules[0].new_tag == "JJ"


def test_pos_tags_that_say_little_do_not_hurt(real):
    train, test = real("conll2002/esp.train.gz"), real("conll2002/esp.testb.gz")
    with pytest.warns(pychunk.PychunkNote, match="say little"):
        assert TBLChunker().fit(train).score(test) > 0.72
