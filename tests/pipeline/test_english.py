import re
import zlib

import pytest
from support import SAMPLE, without_sanitizers

import pychunk
from pychunk import Corpus


@pytest.mark.parametrize("name", ["en", "en-open"])
def test_the_bundled_model_states_its_terms_and_chunks(run, name):
    about = run("about", name).stdout
    assert all(credit in about for credit in ("MASC", "CRAFT", "GUM", "Brown clusters"))
    assert "commercial" not in about and "CoNLL" not in about
    assert run("chunk", "-m", name, input="Mia fed the goat").stdout == "[NP Mia] [VP fed] [NP the goat]\n"
    [only] = SAMPLE.parent.glob("*.model")
    assert len(zlib.compress(only.read_bytes(), 1)) < 7_000_000


# No setting of the model was chosen with these texts in view. They are model-labelled.
ORDERS = """Drain pasta|Tighten loose screws|Water indoor plants|Rinse filter|Notify building manager
Fold towels|Sign rental contract|Label sample tubes|Charge spare battery|Cancel gym membership
Sweep garage floor|Peel onions|Print boarding passes|Lock side gate|Archive old invoices|Measure door frame
Book dentist visit|Defrost freezer|Attach signed form|Empty dust bag"""
HEADINGS = """Refund terms|Travel insurance|Contact details|Release schedule|Repair costs|Account settings
Order history|Support hours|Test coverage|Shipping rates|Access rights|Design goals|Work permits|Transfer fees
Display modes|Safety notes|Control panel|Price list|Service area|Flight times"""


@pytest.mark.parametrize(("texts", "label", "least"), [(ORDERS, "VP", 12), (HEADINGS, "NP", 18)])
def test_orders_begin_with_a_verb_and_headings_with_a_noun(english, texts, label, least):
    found = english.chunk_many(re.split(r"[|\n]", texts))
    assert sum((chunks[0].start, chunks[0].label) == (0, label) for chunks in found) >= least


@without_sanitizers
@pytest.mark.parametrize(("case", "least"), [(str, 0.92), (str.lower, 0.912), (str.title, 0.915)])
def test_noun_phrases_in_any_case(english, conll2000, case, least):
    """On the training file of CoNLL-2000, which is neither the model's text nor one that it was tuned on."""
    rows = [[(case(word), pos, tag) for word, pos, tag in sentence] for sentence in conll2000[0][:3000]]
    assert pychunk.evaluate(english, Corpus.from_sentences(rows)).labels["NP"].f1 >= least


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("The app crashes constantly.", "The app"),
        ("The lid leaks.", "The lid"),
        ("The hinge squeaks when I open it.", "The hinge"),
        ("My tablet freezes when I type.", "My tablet"),
        ("The software updates are slow.", "The software updates"),
        ("The sign up process was slow.", "The sign up process"),
    ],
)
def test_a_verb_is_no_part_of_its_subject(english, text, phrase):
    assert english.chunk(text)[0].text == phrase
