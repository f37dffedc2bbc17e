import pytest

from pychunk import PychunkError, TBLChunker
from pychunk.learners.model import model_bytes

nltk = pytest.importorskip("nltk")
from pychunk.integrations.nltk import ChunkParser, Tagger, corpus_from_tagged, corpus_from_trees  # noqa: E402


def trees_of(corpus):
    return [nltk.chunk.conlltags2tree(sentence) for sentence in corpus]


def test_nltks_own_score_is_our_f1(conll2000):
    train, test = conll2000[0][:1500], conll2000[1]
    model = TBLChunker().fit(corpus_from_trees(trees_of(train)))
    assert model_bytes(model) == model_bytes(TBLChunker().fit(train))
    parser = ChunkParser(model)
    assert isinstance(parser, nltk.ChunkParserI)
    assert parser.accuracy(trees_of(test)).f_measure() == pytest.approx(model.score(test))


def test_a_parse_is_a_tree(english):
    assert str(ChunkParser(english).parse(iter(["Mia", "left", "."]))) == "(S (NP Mia) (VP left) .)"


def test_taggers(sample):
    tagged = [[(word, pos) for word, pos, _ in sentence] for sentence in sample]
    model = TBLChunker(target="pos").fit(corpus_from_tagged(iter(tagged[:200])))
    assert Tagger(model).accuracy(tagged[200:]) == model.score(sample[200:])
    chunk_tagged = [[((word, pos), tag) for word, pos, tag in sentence] for sentence in sample]
    assert Tagger(TBLChunker().fit(corpus_from_tagged(chunk_tagged))).accuracy(chunk_tagged) > 0.97


def test_a_full_parse_is_not_taken_for_chunks():
    with pytest.raises(PychunkError, match="full parse"):
        corpus_from_trees([nltk.Tree.fromstring("(S (NP (NN rain)) (VP (VBD fell)))")])
