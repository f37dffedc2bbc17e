import zlib

import pytest
from support import SAMPLE, without_sanitizers

import pychunk
from pychunk import Corpus
from scripts.english.scores import beginning_with


@pytest.mark.parametrize("name", ["en", "en-open"])
def test_the_bundled_model_states_its_terms_and_chunks(run, name):
    about = run("about", name).stdout
    assert all(credit in about for credit in ("MASC", "CRAFT", "GUM", "Brown clusters"))
    assert "commercial" not in about and "CoNLL" not in about
    assert run("chunk", "-m", name, input="Mia fed the goat").stdout == "[NP Mia] [VP fed] [NP the goat]\n"
    [only] = SAMPLE.parent.glob("*.model")
    assert len(zlib.compress(only.read_bytes(), 1)) < 7_000_000


def test_orders_begin_with_a_verb_and_headings_with_a_noun(english):
    assert beginning_with(english, "VP") >= 40
    assert beginning_with(english, "NP") >= 45


@without_sanitizers
@pytest.mark.parametrize(("case", "least"), [(str, 0.923), (str.lower, 0.917), (str.title, 0.92)])
def test_noun_phrases_in_any_case(english, conll2000, case, least):
    rows = [[(case(word), pos, tag) for word, pos, tag in sentence] for sentence in conll2000[1]]
    assert pychunk.evaluate(english, Corpus.from_sentences(rows)).labels["NP"].f1 >= least
