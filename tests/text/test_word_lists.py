import gzip
import json
import pickle
from random import Random

import pytest
from support import LISTS, random_corpus, spans

import pychunk
from pychunk import Corpus, Pipeline, PychunkError, TBLChunker, WeightedChunker
from pychunk.learners.model import model_bytes
from pychunk.text.scanning import tokenize
from pychunk.text.word_lists import read_classes, read_word_lists


@pytest.mark.parametrize(
    "content",
    [
        b"01100000000000000000\tcat\t5\n10000000000000000000\tran\t2\n",
        b"cat 01100000000000000000\r\n\r\nran 10000000000000000000",
        b"cat,01100000000000000000\nran,10000000000000000000\n",
        gzip.compress(json.dumps({"cat": 6, "ran": 1, "unknown": 0}).encode()),
    ],
    ids=["paths", "columns", "commas", "spacy"],
)
def test_each_layout_gives_the_same_classes(tmp_path, content):
    (tmp_path / "classes").write_bytes(content)
    assert read_classes(tmp_path / "classes") == {"cat": "011".ljust(20, "0"), "ran": "1".ljust(20, "0")}


@pytest.mark.parametrize(
    ("content", "complaint"),
    [("cat noun\nran\n", "classes:2: expected"), ("", "no word has"), ('{"cat": "x"}', "whole number")],
)
def test_a_bad_class_file_is_named(tmp_path, content, complaint):
    (tmp_path / "classes").write_text(content)
    with pytest.raises(PychunkError, match=complaint):
        read_classes(tmp_path / "classes")


def test_a_word_is_looked_up_in_other_cases():
    corpus = Corpus.from_sentences([["The", "CAT", "purrs"]], columns=["word"])
    listed = read_word_lists(LISTS["word_classes"], None).added_to(corpus)
    assert listed.column("class").values() == ["0000100101", "0110", "-"]
    assert listed.column("class4").values() == ["0000", "0110", "-"]


@pytest.mark.parametrize("seed", range(10))
def test_the_longest_phrases_are_marked_from_the_left(tmp_path, seed):
    random = Random(seed)
    phrases = {tuple(random.choices("abc", k=random.randint(1, 4))) for _ in range(6)}
    (tmp_path / "list").write_text("\n".join(" ".join(phrase) for phrase in phrases))
    corpus, expected = random_corpus(random, words="abcAd"), []
    for sentence in corpus:
        words = tuple(token[0].lower() for token in sentence)
        while words:
            size = max((len(phrase) for phrase in phrases if words[: len(phrase)] == phrase), default=0)
            expected += ["B-X", *["I-X"] * (size - 2), "E-X"] if size > 1 else ["S-X" if size else "O"]
            words = words[max(size, 1) :]
    listed = read_word_lists(None, {"X": tmp_path / "list"}).added_to(corpus)
    assert listed.column("phrase").values() == expected


@pytest.mark.parametrize("learner", [TBLChunker, WeightedChunker])
def test_a_model_works_without_its_files(tmp_path, learner):
    (tmp_path / "classes").write_text("cat animal\ndog animal\nyak animal\nran deed\nsat deed\nhid deed\n")
    (tmp_path / "list").write_text("red oak\nash\nBig Elm\n")
    rows = [[(word, "X", "B-ANIMAL"), (deed, "X", "O")] for word in ("cat", "dog") for deed in ("ran", "sat")]
    rows += [row[::-1] for row in rows] + [[("red", "X", "B-TREE"), ("oak", "X", "I-TREE")]] * 4
    lists = {"word_classes": tmp_path / "classes", "phrase_lists": {"TREE": tmp_path / "list"}}
    learner(templates=["class[0]", "phrase[0]"], **lists).fit(rows * 3).save(tmp_path / "model")
    (tmp_path / "classes").unlink()
    (tmp_path / "list").unlink()
    model = pickle.loads(pickle.dumps(pychunk.load(tmp_path / "model")))
    unseen = [[("hid", "X"), ("yak", "X")], [("big", "X"), ("elm", "X")]]
    assert spans(model.predict(unseen)) == [[(1, 2, "ANIMAL")], [(0, 2, "TREE")]]


def test_raw_text_sees_the_lists_as_tokens_do(sample):
    stages = {"tagger": WeightedChunker(target="pos", **LISTS), "chunker": WeightedChunker(**LISTS)}
    model = Pipeline(**stages).fit(sample)
    words = ["The", "old", "mill", "in", "New", "York", "sells", "OUR", "tea", "garden", "."]
    for text in (" ".join(Random(seed).choices(words, k=60)) for seed in range(9)):
        expected = [chunk for sentence in spans(model.predict(tokenize(text))) for chunk in sentence]
        assert list(map(tuple, model.chunk(text))) == expected


def test_only_a_model_with_lists_needs_the_new_format(sample):
    assert model_bytes(TBLChunker().fit(sample)).startswith(b"pychunk model 1 ")
    assert not model_bytes(TBLChunker(**LISTS).fit(sample)).startswith(b"pychunk model 1 ")
