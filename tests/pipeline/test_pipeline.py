import pytest

from pychunk import Corpus, GrammarChunker, Pipeline, PychunkError, TBLChunker


def test_raw_text(english):
    chunks = english.chunk("Mia fed the goat.")
    assert [(c.label, c.text, c.start_char, c.end_char) for c in chunks] == [
        ("NP", "Mia", 0, 3),
        ("VP", "fed", 4, 7),
        ("NP", "the goat", 8, 16),
    ]
    assert english.chunk("") == []


def test_labels_and_possessives(english):
    text = "Ann's dog chased the cat."
    assert [chunk.text for chunk in english.chunk(text, labels=["NP"])] == ["Ann", "'s dog", "the cat"]
    assert [chunk.text for chunk in english.chunk(text, labels=["NP"], join_possessives=True)] == [
        "Ann's dog",
        "the cat",
    ]


def test_english_from_words_alone(english, conll2000):
    test = conll2000[1]
    words = Corpus.from_sentences([[token[0] for token in row] for row in test], chunks=test.chunks())
    assert english.score(words) >= 0.92


def test_a_pipeline_of_ones_own(sample):
    pipeline = Pipeline(tagger=TBLChunker(target="pos"), chunker=GrammarChunker()).fit(sample)
    assert [chunk.text for chunk in pipeline.chunk("The old dog sells the tea.")] == [
        "The old dog",
        "the tea",
    ]
    assert not pipeline.chunker.__sklearn_is_fitted__()


def test_the_stages_must_be_a_tagger_and_a_chunker(sample):
    chunker = TBLChunker().fit(sample)
    with pytest.raises(PychunkError, match="needs a tagger"):
        Pipeline(tagger=chunker, chunker=chunker)


def test_a_trained_chunker_can_borrow_the_english_tagger(english, sample):
    pipeline = Pipeline(tagger=english, chunker=GrammarChunker().fit(sample))
    assert [chunk.text for chunk in pipeline.chunk("The old dog sells “tea”.")] == ["The old dog", "tea"]


def test_an_untrained_pipeline_has_no_tagger_to_lend(sample):
    lender = Pipeline(tagger=TBLChunker(target="pos"), chunker=GrammarChunker())
    with pytest.raises(PychunkError, match="call fit first"):
        Pipeline(tagger=lender, chunker=GrammarChunker()).fit(sample)
