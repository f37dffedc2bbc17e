import pytest

from pychunk import PychunkError, TBLChunker

spacy = pytest.importorskip("spacy")

TEXTS = ["Ann's well-fed dog chased the cat.  It\nran.", "Mia fed the goat.", "", " "]
NOUN_CHUNKS = [["Ann's well-fed dog", "the cat", "It"], ["Mia", "the goat"], [], []]


def noun_chunks(docs):
    return [[span.text for span in doc.noun_chunks] for doc in docs]


@pytest.fixture
def nlp():
    nlp = spacy.blank("en")
    nlp.add_pipe("pychunk")
    return nlp


def test_spans_and_noun_chunks_with_no_parser(nlp):
    assert noun_chunks(map(nlp, TEXTS)) == NOUN_CHUNKS
    doc = nlp(TEXTS[1])
    assert [(span.label_, span.text) for span in doc.spans["chunks"]] == [
        ("NP", "Mia"),
        ("VP", "fed"),
        ("NP", "the goat"),
    ]
    assert noun_chunks([doc[1:]]) == [["the goat"]]


def test_two_processes(nlp):
    assert noun_chunks(nlp.pipe(TEXTS * 3, n_process=2, batch_size=2)) == NOUN_CHUNKS * 3


# A tok2vec always looks at the `model` of later components; without one, spaCy does under some hash seeds.
@pytest.mark.parametrize("earlier", [[], ["tok2vec"]])
def test_a_saved_pipeline_carries_its_model(english, tmp_path, earlier):
    english.save(tmp_path / "mine.model")
    nlp = spacy.blank("en")
    for name in earlier:
        nlp.add_pipe(name)
    nlp.add_pipe("pychunk", config={"model": str(tmp_path / "mine.model")})
    nlp.initialize()
    nlp.to_disk(tmp_path / "nlp")
    data = nlp.to_bytes()
    (tmp_path / "mine.model").unlink()
    assert noun_chunks(spacy.load(tmp_path / "nlp").pipe(TEXTS)) == NOUN_CHUNKS
    assert noun_chunks(type(nlp).from_config(nlp.config).from_bytes(data).pipe(TEXTS)) == NOUN_CHUNKS


def test_a_missing_model_is_named_when_it_is_needed(tmp_path):
    nlp = spacy.blank("en")
    nlp.add_pipe("tok2vec")
    component = nlp.add_pipe("pychunk", config={"model": str(tmp_path / "gone.model")})
    nlp.initialize()
    for use in (lambda: nlp("Mia ran."), lambda: component.model, nlp.to_bytes):
        with pytest.raises(PychunkError, match=r"gone\.model: cannot read it"):
            use()


def test_a_model_that_needs_pos_tags_takes_spacys(sample, tmp_path):
    TBLChunker().fit(sample).save(tmp_path / "model")
    nlp = spacy.blank("en")
    component = nlp.add_pipe("pychunk", config={"model": str(tmp_path / "model")})
    doc = spacy.tokens.Doc(nlp.vocab, ["The", "cat", "sat"], tags=["DT", "NN", "VBD"])
    assert noun_chunks([component(doc)]) == [["The cat"]]
    with pytest.raises(PychunkError, match="needs POS tags"):
        nlp("The cat sat")
