import pytest
from support import SAMPLE, without_sanitizers

import pychunk
from pychunk import Corpus


@pytest.mark.parametrize(("name", "is_restricted"), [("en", True), ("en-open", False)])
def test_a_bundled_model_states_its_terms_and_chunks(run, name, is_restricted):
    about = run("about", name).stdout
    assert all(credit in about for credit in ("MASC", "CRAFT", "GUM", "Brown clusters"))
    assert ("non-commercial" in about) == ("CoNLL" in about) == is_restricted
    assert run("chunk", "-m", name, input="Mia fed the goat").stdout == "[NP Mia] [VP fed] [NP the goat]\n"
    assert (SAMPLE.parent / f"{name}.model").stat().st_size < 6_000_000


@without_sanitizers
@pytest.mark.parametrize(("case", "least"), [(str, 0.948), (str.lower, 0.942), (str.title, 0.938)])
def test_noun_phrases_in_any_case(english, conll2000, case, least):
    rows = [[(case(word), pos, tag) for word, pos, tag in sentence] for sentence in conll2000[1]]
    assert pychunk.evaluate(english, Corpus.from_sentences(rows)).labels["NP"].f1 >= least
