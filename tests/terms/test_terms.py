"""Terms from Python, against plain versions."""

import math
import pickle
from collections import Counter
from random import Random

import pytest
from support import INPUTS, random_text

import pychunk
from pychunk import Pipeline, PychunkError, WeightedChunker
from pychunk.learners import batches
from pychunk.learners.text_model import term_batches
from pychunk.terms.ranking import TermCounts
from pychunk.terms.variants import key_of, preference, stem

GARDENS = ["We loved the garden.", "Our gardens need rain, sun and time.", 'It has a "Garden".']
NOUNS = ["garden", "Gardens", "old mill", "old mills", "green tea", "Green Tea", "goat", "city", "cities"]


def collection(seed):
    random = Random(seed)
    return [
        " ".join(
            f"We saw the {random.choice(NOUNS)} in a {random.choice(NOUNS)}."
            for _ in range(random.randint(0, 4))
        )
        + random_text(seed + number, random.randint(0, 8))
        for number in range(60)
    ]


def plain_terms(model, text):
    """The form of each occurrence, one text at a time."""
    [found] = term_batches(model, [text]) if text else [None]
    return list(found.forms().between(0, len(found.rows))) if found else []


def test_case_plurals_and_lists(english):
    table = english.terms(GARDENS)
    assert (table["term"], table["count"], table["texts"]) == (
        ["garden", "rain", "sun", "time"],
        [3, 1, 1, 1],
        [3, 1, 1, 1],
    )


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("She fed Ann's two old goats.", ["Ann", "old goats"]),
        ("They sold some other things and 3 very big boxes to someone.", ["things", "big boxes"]),
        ("Most Windows 10 users read https://a.org/x.", ["Windows 10 users"]),
        ("We measured the average temper-\nature.", ["average temperature"]),
        ("It is mine.", []),
        ("Thanks! Take vitamin D today, and see B next week.", ["vitamin D", "week"]),
    ],
)
def test_a_term_is_the_content_of_a_phrase(english, text, terms):
    assert english.term_table([text])["term"] == terms


@pytest.mark.parametrize(
    "pair",
    [
        "city:cities",
        "movie:movies",
        "box:boxes",
        "cache:caches",
        "shoe:shoes",
        "tomato:tomatoes",
        "house:houses",
        "virus:viruses",
        "menu:menus",
        "bus:buses",
        "class:classes",
        "analysis:analyses",
        "thesis:theses",
        "shelf:shelves",
        "valve:valves",
        "knife:knives",
        "woman:women",
        "child:children",
        "API:APIs",
        "e-mail:emails",
        "use:uses",
        "tie:ties",
        "DNA:dna",
        "case:cases",
        "cheese:cheeses",
    ],
)
def test_forms_of_one_term(pair):
    assert len(set(map(key_of, pair.split(":")))) == 1


@pytest.mark.parametrize(
    "pair", ["US:us", "news:new", "IT:it", "AIDS:aid", "loss:los", "plan:plane", "basis:base"]
)
def test_forms_that_stay_apart(pair):
    assert len(set(map(key_of, pair.split(":")))) == 2


@pytest.mark.parametrize(("seed", "batch", "threads"), [(0, 1, 1), (1, 7, 2), (2, 1000, 3)])
def test_counts_are_those_of_a_plain_version(english, monkeypatch, seed, batch, threads):
    texts = collection(seed)
    per_text = [plain_terms(english, text) for text in texts]
    forms = Counter(form for own in per_text for form in own)
    expected = {}
    for key in set(map(key_of, forms)):
        own = [form for form in forms if key_of(form) == key]
        name = min(own, key=lambda form: (-forms[form], preference(form)))
        expected[name] = sum(map(forms.get, own)), sum(key in map(key_of, found) for found in per_text)
    monkeypatch.setattr(batches, "_BATCH_TEXTS", batch)
    model = pickle.loads(pickle.dumps(english)).set_params(threads=threads)
    table = model.terms(iter(texts))
    assert dict(zip(table["term"], zip(table["count"], table["texts"], strict=True), strict=True)) == expected
    assert model.terms(texts[::-1]) == table

    merged = TermCounts()
    for part in (texts[40:], texts[:40]):
        counts = TermCounts()
        for found in term_batches(model, part):
            counts.add(found)
        merged.merge(pickle.loads(pickle.dumps(counts)))
    assert merged.table() == table

    rows = model.term_table(texts)
    assert Counter(rows["term"]) == dict(zip(table["term"], table["count"], strict=True))
    assert all(texts[row][a:b] == text for row, _, text, a, b in zip(*rows.values(), strict=True))


def test_key_terms_have_the_stated_score(english, monkeypatch):
    texts = collection(3)
    keys = [list(map(key_of, plain_terms(english, text))) for text in texts]
    words = [[stem(word)[0] for key in own for word in key.split()] for own in keys]

    def rarity(item, lists):
        return math.log((len(texts) + 1) / sum(item in own for own in lists))

    def score(key, row):
        own = [stem(word)[0] for word in key.split()]
        of_words = sum(math.sqrt(words[row].count(word)) * rarity(word, words) for word in own)
        mean = math.sqrt(keys[row].count(key) * rarity(key, keys) * of_words)
        return mean * (2 if own[1:] else 1) / math.log(8 + keys[row].index(key))

    monkeypatch.setattr(batches, "_BATCH_TEXTS", 9)
    everything = english.key_terms(texts, top=None)
    for row, found in enumerate(everything):
        assert {key_of(term): value for term, value in found} == pytest.approx(
            {key: score(key, row) for key in keys[row]}
        )
        assert [value for _, value in found] == sorted((value for _, value in found), reverse=True)
    assert english.key_terms(texts, top=2) == [found[:2] for found in everything]


def test_missing_values_and_nothing_at_all(english):
    assert english.key_terms([None, float("nan"), "", "It is."]) == [[], [], [], []]
    assert english.terms([]) == english.terms([None]) == {"term": [], "count": [], "texts": [], "score": []}
    assert english.term_table([None, "We ate soup."])["row"] == [1]
    with pytest.raises(PychunkError, match="put it in a list"):
        english.key_terms("one text")


def test_a_model_of_entities_has_its_chunks_as_terms():
    rows = [[("see", "O"), ("The", "B-FILM"), ("Birds", "I-FILM"), ("now", "O")]] * 9
    assert WeightedChunker().fit(rows).terms(["see The Birds now"])["term"] == ["The Birds"]


def test_a_model_with_universal_tags():
    stages = {"tagger": WeightedChunker(target="pos"), "chunker": WeightedChunker()}
    model = Pipeline(**stages, raw_text=True).fit(pychunk.read([INPUTS / "spaced.conllu"] * 5))
    assert model.terms(["L'eau du puits gèle."])["term"] == ["eau", "puits"]
