import pickle

import pytest
from support import contents

from pychunk import Chunk, Corpus, PychunkError


def test_slicing_and_joining(sample):
    assert contents(Corpus.join([sample[:7], sample[7:]])) == contents(sample)
    assert list(sample[9:2:-3]) == [sample[9], sample[6], sample[3]]
    assert sample[-1] == list(sample)[-1]
    assert (
        sample[5:9].column("word").vocabulary
        == Corpus.from_sentences(list(sample)[5:9]).column("word").vocabulary
    )


def test_a_chunk_is_a_triple_with_more_to_say():
    chunk = Chunk(0, 2, "NP", "the cat", 0, 7)
    start, end, label = chunk
    assert chunk == (start, end, label) == (0, 2, "NP")
    assert {chunk} == {(0, 2, "NP")}
    assert pickle.loads(pickle.dumps(chunk)).end_char == 7


@pytest.mark.parametrize(
    "chunks", [[(0, 3, "NP")], [(1, 1, "NP")], [(0, 2, "NP"), (1, 2, "NP")], [(0, 1.5, "NP")], [(0, 1, "")]]
)
def test_chunks_that_do_not_fit(chunks):
    with pytest.raises(PychunkError, match="sentence 1"):
        Corpus.from_sentences([["a", "b"]], chunks=[chunks])


def test_an_unknown_tag_is_placed():
    with pytest.raises(PychunkError, match="sentence 2: 'X-NP'"):
        Corpus.from_sentences([[("a", "DT", "B-NP")], [("b", "NN", "X-NP")]])


@pytest.mark.parametrize("token", [{"b", "NN"}, {"word": "b", "pos": "NN"}, iter(("b", "NN")), 7, None])
def test_a_token_without_fields_in_order_is_placed(token):
    with pytest.raises(PychunkError, match="sentence 2: expected a string or a tuple of strings"):
        Corpus.from_sentences([[("a", "DT")], [token]])


@pytest.mark.parametrize("words", [["the", "mill"], ["le", "café", "noir"], ["茶", "pot"], ["", "a", ""]])
def test_a_chunk_s_text_is_its_words_with_spaces_between(words):
    [[chunk]] = Corpus.from_sentences([["so", *words]], chunks=[[(1, len(words) + 1, "NP")]]).chunks()
    assert chunk.text == " ".join(words)


def test_corpora_add_and_take_lists_of_indices(sample):
    assert list(sample[:3] + sample[3:7]) == list(sample[:7])
    assert list(sample[[5, 1, -1]]) == [sample[5], sample[1], sample[-1]]
    assert len(sample[[]]) == 0
    with pytest.raises(IndexError):
        sample[[len(sample)]]


def test_a_column_is_given_as_lists():
    corpus = Corpus.from_sentences([["a", "b"], ["c"]])
    assert list(corpus.with_column("x", [["1", "2"], ["3"]])) == [[("a", "1"), ("b", "2")], [("c", "3")]]
    assert corpus.columns == ("word",)
    with pytest.raises(PychunkError, match="sentence 2 has 1 token"):
        corpus.with_column("x", [["1", "2"], []])
    with pytest.raises(PychunkError, match="cannot be called 'tag'"):
        corpus.with_column("tag", [["1", "2"], ["3"]])
