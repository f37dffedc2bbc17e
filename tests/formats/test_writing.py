from random import Random

import pytest
from support import contents, random_corpus

import pychunk
from pychunk import Corpus, PychunkError

ODD = [
    "a",
    "#",
    "[",
    "]",
    "[x",
    "y]",
    "1/2",
    "\\",
    "\\/",
    "San Jose",
    '"',
    "(",
    "O",
    "B-NP",
    "é",
    "\x85",
    "10\xa0000",
    ",",
    "=" * 12,
    "{",
    "/",
    "word",
]


@pytest.mark.parametrize("format", ["conll", "brackets", "jsonl"])
@pytest.mark.parametrize("seed", range(40))
def test_writing_and_reading_back_loses_nothing(tmp_path, format, seed):
    random = Random(seed)
    corpus = random_corpus(
        random,
        random.choice([1, 2, 12]),
        ODD,
        ["NN", "#", "PRP$", "(", ",", "nc", "A/B", "."],
        ["NP", "np", "A-B"],
    )
    pychunk.write(corpus, tmp_path / "out", format=format)
    # With no chunk at all, nothing shows that word/POS lines were meant as annotated.
    stated = format if format == "brackets" and not any(corpus.chunks()) else None
    assert contents(pychunk.read(tmp_path / "out", format=stated)) == contents(corpus)


@pytest.mark.parametrize("format", ["conll", "jsonl"])
def test_extra_columns_keep_their_names(real, tmp_path, format):
    corpus = real("ud/fr_sequoia-ud-dev.conllu.gz")
    pychunk.write(corpus, tmp_path / "out", format=format)
    again = pychunk.read(tmp_path / "out")
    assert (again.columns, contents(again)) == (corpus.columns, contents(corpus))


@pytest.mark.parametrize("format", ["conll", "brackets", "jsonl"])
def test_a_real_corpus(conll2000, tmp_path, format):
    pychunk.write(conll2000[1], tmp_path / "out", format=format)
    assert contents(pychunk.read(tmp_path / "out")) == contents(conll2000[1])


def test_a_clean_file_comes_back_byte_for_byte(shared, conll2000, tmp_path):
    pychunk.write(conll2000[1], tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == (shared / "data/conll2000/test.txt").read_bytes()


def test_what_a_format_cannot_hold_is_not_dropped_silently(tmp_path):
    corpus = Corpus.from_sentences([[("a\tb", "NN", "x", "B-NP")]], columns=["word", "pos", "lemma", "chunk"])
    with pytest.raises(PychunkError, match="--to jsonl"):
        pychunk.write(corpus, tmp_path / "out")
    with pytest.warns(pychunk.PychunkNote, match="lemma"):
        pychunk.write(corpus, tmp_path / "out", format="brackets")
    assert pychunk.read(tmp_path / "out")[0] == [("a\tb", "NN", "B-NP")]


def test_neighbouring_words_do_not_change_the_separator(tmp_path):
    pychunk.write(pychunk.Corpus.from_sentences([[("-DOC", "NN"), ("START-", "NN")]]), tmp_path / "out")
    assert (tmp_path / "out").read_text() == "-DOC NN\nSTART- NN\n\n"
