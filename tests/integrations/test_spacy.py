import pytest
from support import INPUTS, ROOT, SAMPLE

import pychunk
from pychunk import GrammarChunker, PychunkError, TBLChunker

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


def test_the_root_of_a_chunk_is_its_head_unless_there_is_a_parse(nlp):
    doc = nlp("The old goat has eaten my iPhone 15.")
    assert [span.root.text for span in doc.spans["chunks"]] == ["goat", "eaten", "iPhone"]
    for token in doc:
        token.head, token.dep_ = doc[1], "dep"
    assert doc.spans["chunks"][0].root.text == "old"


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


def test_noun_chunks_survive_retokenising(nlp):
    ruler = nlp.add_pipe("entity_ruler")
    ruler.add_patterns([{"label": "GPE", "pattern": "New York City"}])
    nlp.add_pipe("merge_entities")
    doc = nlp("New York City has the best pizza.")
    assert doc[0].text == "New York City"
    assert noun_chunks([doc]) == [["New York City", "the best pizza"]]
    with doc.retokenize() as retokenizer:
        retokenizer.split(doc[0], ["New ", "York ", "City"], heads=[doc[1]] * 3)
    assert [span.text for span in doc.noun_chunks][-1] == "the best pizza"


def test_a_sourced_component_a_span_as_a_doc_and_a_doc_bin(nlp):
    other = spacy.blank("en")
    other.add_pipe("pychunk", source=nlp)
    assert noun_chunks(map(other, TEXTS)) == NOUN_CHUNKS
    assert noun_chunks([nlp("It rained. Mia fed the goat.")[3:].as_doc()]) == [NOUN_CHUNKS[1]]
    stored = spacy.tokens.DocBin(docs=nlp.pipe(TEXTS)).to_bytes()
    assert noun_chunks(spacy.tokens.DocBin().from_bytes(stored).get_docs(nlp.vocab)) == NOUN_CHUNKS


def test_other_noun_chunks_are_left_alone(nlp):
    nlp.add_pipe("pychunk", name="verbs", config={"key": "verbs", "labels": ["VP"]})
    nlp.add_pipe("pychunk", name="second", config={"key": "second", "join_possessives": False})
    assert noun_chunks(map(nlp, TEXTS)) == NOUN_CHUNKS
    verbs_only = spacy.blank("en")
    component = verbs_only.add_pipe("pychunk", config={"labels": ["VP"]})
    parse = {"heads": [1, 1], "deps": ["nsubj", "ROOT"], "pos": ["PROPN", "VERB"]}
    assert noun_chunks([component(spacy.tokens.Doc(verbs_only.vocab, ["Mia", "ran"], **parse))]) == [["Mia"]]


def test_the_error_handler_gets_only_the_documents_that_fail(sample, tmp_path):
    TBLChunker().fit(sample).save(tmp_path / "model")
    nlp, failed = spacy.blank("en"), []
    nlp.add_pipe("pychunk", config={"model": str(tmp_path / "model")})
    nlp.set_error_handler(lambda name, component, docs, error: failed.extend(doc.text for doc in docs))
    tagged = spacy.tokens.Doc(nlp.vocab, ["The", "cat"], tags=["DT", "NN"])
    assert noun_chunks(nlp.pipe(["No tags", tagged])) == [["The cat"]]
    assert failed == ["No tags"]


@pytest.mark.parametrize("source", [SAMPLE, INPUTS / "spaced.conllu"], ids=["penn", "upos"])
def test_a_model_reads_the_kind_of_tags_that_it_learned(tmp_path, source):
    GrammarChunker(pruning="none").fit(pychunk.read(source)).save(tmp_path / "model")
    nlp = spacy.blank("en")
    component = nlp.add_pipe("pychunk", config={"model": str(tmp_path / "model")})
    tags = {"tags": ["DT", "NN", "VBD"], "pos": ["DET", "NOUN", "VERB"]}
    assert noun_chunks([component(spacy.tokens.Doc(nlp.vocab, ["The", "cat", "sat"], **tags))]) == [
        ["The cat"]
    ]


def test_a_model_of_another_language_has_its_own_tokens(tmp_path):
    pychunk.load(ROOT / "tests/models/pipeline-v2.model").save(tmp_path / "model")
    nlp = spacy.blank("fr")
    nlp.add_pipe("pychunk", config={"model": str(tmp_path / "model")})
    assert noun_chunks([nlp("Elle boit l'eau.")]) == [["Elle", "l'eau"]]
