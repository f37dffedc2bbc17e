"""Terms from Python, against plain versions."""

import math
import pickle
from collections import Counter
from datetime import date, datetime
from random import Random

import numpy as np
import pytest
from support import INPUTS, random_text

import pychunk
from pychunk import Pipeline, PychunkError, WeightedChunker
from pychunk.learners import batches
from pychunk.learners.estimator import predictor_of
from pychunk.learners.text_model import term_batches
from pychunk.terms.collection import Collection
from pychunk.terms.finding import NAME, PLURAL, SINGULAR
from pychunk.terms.ranking import Ranking, Steering
from pychunk.terms.spellings import keys_of
from pychunk.terms.variants import Terms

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


def plain_terms(model, texts):
    """For each text, the term of each occurrence."""
    rows = model.term_table(texts)
    return [
        [term for at, term in zip(rows["row"], rows["term"], strict=True) if at == row]
        for row in range(len(texts))
    ]


def found_in(model, *texts, **options):
    table = model.terms(texts, **options)
    return dict(zip(table["term"], table["count"], strict=True))


def test_case_plurals_and_lists(english):
    table = english.terms(GARDENS)
    assert (table["term"][0], sorted(table["term"][1:]), table["count"]) == (
        "garden",
        ["rain", "sun", "time"],
        [3, 1, 1, 1],
    )
    assert (table["texts"], table["forms"][0]) == ([3, 1, 1, 1], ["garden", "Garden", "gardens"])


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("She fed Ann's two old goats.", ["Ann", "old goats"]),
        ("They sold some other things and 3 very big boxes to someone.", ["things", "big boxes"]),
        ("Most Windows 10 users read https://a.org/x.", ["Windows 10 users"]),
        ("We measured the average temper-\nature.", ["average temperature"]),
        ("It is mine.", []),
        (
            "She joined the Royal Bank of Scotland and Johnson & Johnson.",
            ["Royal Bank of Scotland", "Johnson & Johnson"],
        ),
        ("We like the size of the room.", ["size", "room"]),
        ("My PlayStation 5 came with 2 cables.", ["PlayStation 5", "cables"]),
        ("He has type 2 diabetes, as Figure 3 shows.", ["type 2 diabetes"]),
        ("They offer next day shipping and a lot of spare parts.", ["next day shipping", "spare parts"]),
        ("Turn on two factor authentication.", ["two factor authentication"]),
        ("The heating/cooling unit uses I/O.", ["heating", "cooling unit", "I/O"]),
        ("The engine runs well. Copyright 2021 Acme Inc.", ["engine"]),
        ("We bound the \\textbf{error rate} by $x_i + y$ \\citep{kim2019}.", ["error rate"]),
        ("I like the dog :smile_cat: and the ticket a3f9c2e1b7.", ["dog", "ticket"]),
        ("No comment.", []),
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
    singular, plural = pair.split(":")
    assert len(set(merged({SINGULAR + singular: 1, PLURAL + plural: 1}))) == 1


@pytest.mark.parametrize(
    "pair",
    ["flavour:flavor", "organisation:organization", "data centre:datacenter", "Wi-Fi:wifi", "anaemia:anemia"],
)
def test_spellings_of_one_term(pair):
    assert len(set(keys_of(pair.split(":")))) == 1


@pytest.mark.parametrize(
    "forms",
    [
        {SINGULAR + "news": 1, SINGULAR + "new": 1},
        {NAME + "AIDS": 1, SINGULAR + "aid": 1},
        {NAME + "Williams": 1, NAME + "William": 1},
        {NAME + "Apple": 2, SINGULAR + "apple": 3},
        {SINGULAR + "loss": 1, SINGULAR + "los": 1},
        {SINGULAR + "basis": 1, SINGULAR + "base": 1},
        {SINGULAR + "pour": 1, SINGULAR + "por": 1},
        {NAME + "Python 3-1": 1, NAME + "Python 31": 1},
    ],
)
def test_forms_that_stay_apart(forms):
    assert len(set(merged(forms))) == 2


def merged(counts):
    return Terms(list(counts), np.array(list(counts.values())), Counter()).of_form.tolist()


def test_a_link_is_a_term_if_it_recurs_with_its_parts_bound(english):
    speech = ["We defend freedom of speech.", "They fear freedom of speech."]
    assert found_in(english, *speech) == {"freedom of speech": 2}
    assert found_in(english, speech[0]) == {"freedom": 1, "speech": 1}
    assert found_in(english, *speech, *["We gave a speech about freedom."] * 20) == {
        "freedom": 22,
        "speech": 22,
    }


def test_an_acronym_goes_with_the_long_form_that_the_text_defines(english):
    table = english.terms(
        ["We sued the Department of Energy (DOE).", "The DOE replied.", "We met a lawyer (QC)."]
    )
    assert table["forms"][0] == ["DOE", "Department of Energy"]
    assert sorted(table["term"][1:]) == ["QC", "lawyer"]


def test_rare_words_rank_above_common_ones_but_not_slips_or_rants(english):
    texts = ["We liked the people and the risotto."] * 5 + ["We liked the restaurant."] * 4
    texts += ["We liked the restaurrant."] * 2 + ["We hated the doorman. " * 9]
    ranked = english.terms(texts)["term"]
    assert (ranked[0], ranked[-1]) == ("risotto", "restaurrant")
    assert ranked.index("restaurant") < ranked.index("doorman")


def test_steering(english):
    texts = ["The couches were soft.", "I like the sofa.", "The hotels had a hotel bar."]
    assert found_in(english, *texts, stop_words=["Hotel"], synonyms={"couch": "settee", "sofa": "couch"}) == {
        "settee": 2,
        "hotel bar": 1,
    }
    ranked = english.terms(["We ate soup and bread."], reference=["Soup, soup and more soup is what we ate."])
    assert ranked["term"] == ["bread", "soup"]


@pytest.mark.parametrize(
    "options",
    [
        {"stop_words": "tea"},
        {"synonyms": ["a"]},
        {"by": [1, 2]},
        {"reference": []},
        {"by": [1], "reference": ["a"]},
    ],
)
def test_bad_steering_is_refused(english, options):
    with pytest.raises(PychunkError):
        english.terms(["We drank tea."], **options)


@pytest.mark.parametrize(
    ("values", "groups"),
    [
        ([1, 5, 5], [5, 1]),
        ([float("nan"), "a", "a"], ["a", None]),
        ([date(2024, 1, 3), datetime(2024, 2, 1, 9), "2024-02-29T10:00"], ["2024-02", "2024-01"]),
        (["1/13/2024", "2/1/2024", "2/2/2024"], ["2024-02", "2024-01"]),
        (["1.2.3", "1.2.4", "1.2.4"], ["1.2.4", "1.2.3"]),
    ],
)
def test_groups_come_largest_first_with_their_shares(english, values, groups):
    table = english.terms(["We ate the soup.", "We ate the cake.", "We ate it."], by=values)
    assert (table["group"], table["term"]) == (groups, ["cake", "soup"])
    assert (table["share"], table["share_in_rest"]) == ([0.5, 1], [0, 0])


def test_another_language_gets_a_note(english, recwarn):
    english.terms(["Red cotton shirt, slim fit", "Wireless mouse USB receiver", "Steel water bottle 750 ml"])
    assert not recwarn
    with pytest.warns(UserWarning, match="language"):
        english.terms(
            ["Das Zimmer war sehr sauber und das Frühstück hat uns jeden Morgen wirklich gut geschmeckt."]
        )


@pytest.mark.parametrize(("seed", "batch", "threads"), [(0, 1, 1), (1, 7, 2), (2, 1000, 3)])
def test_counts_are_those_of_a_plain_version(english, monkeypatch, seed, batch, threads):
    texts = collection(seed)
    per_text = plain_terms(english, texts)
    counts = Counter(term for own in per_text for term in own)
    expected = {term: (count, sum(term in own for own in per_text)) for term, count in counts.items()}
    monkeypatch.setattr(batches, "_BATCH_TEXTS", batch)
    model = pickle.loads(pickle.dumps(english)).set_params(threads=threads)
    table = model.terms(iter(texts))
    assert dict(zip(table["term"], zip(table["count"], table["texts"], strict=True), strict=True)) == expected
    assert model.terms(texts[::-1]) == table

    whole = Collection()
    for part in (texts[40:], texts[:40]):
        whole.merge(pickle.loads(pickle.dumps(Collection(term_batches(model, part)))))
    joined = Ranking(whole, Steering(predictor_of(model).frequencies)).table()
    assert {name: joined[name] for name in table} == table

    rows = model.term_table(texts)
    assert Counter(rows["term"]) == dict(zip(table["term"], table["count"], strict=True))
    assert all(texts[row][a:b] == text for row, _, text, a, b in zip(*rows.values(), strict=True))


def test_key_terms_have_the_stated_score(english, monkeypatch):
    texts = collection(3)
    table, keys = english.terms(texts), plain_terms(english, texts)
    term_of = {
        form: term for term, forms in zip(table["term"], table["forms"], strict=True) for form in forms
    }
    longest = {
        term: max(forms, key=lambda form: (form.count(" "), form))
        for term, forms in zip(table["term"], table["forms"], strict=True)
    }
    words_of = {
        term: [word.removesuffix("s") for word in form.lower().split()] for term, form in longest.items()
    }
    words = [[word for key in own for word in words_of[key]] for own in keys]

    def rarity(item, lists):
        return math.log((len(texts) + 1) / sum(item in own for own in lists))

    def score(key, row):
        own = words_of[key]
        of_words = sum(math.sqrt(words[row].count(word)) * rarity(word, words) for word in own)
        mean = math.sqrt(keys[row].count(key) * rarity(key, keys) * of_words)
        return mean * (2 if len(own) in (2, 3) else 1) / math.log(8 + keys[row].index(key))

    monkeypatch.setattr(batches, "_BATCH_TEXTS", 9)
    everything = english.key_terms(texts, top=None)
    for row, found in enumerate(everything):
        assert {term_of[term]: value for term, value in found} == pytest.approx(
            {key: score(key, row) for key in keys[row]}
        )
        assert [value for _, value in found] == sorted((value for _, value in found), reverse=True)
    assert english.key_terms(texts, top=2) == [found[:2] for found in everything]


def test_missing_values_and_nothing_at_all(english):
    assert english.key_terms([None, float("nan"), "", "It is."]) == [[], [], [], []]
    assert (
        english.terms([])
        == english.terms([None])
        == {"term": [], "count": [], "texts": [], "score": [], "forms": []}
    )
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


@pytest.mark.parametrize("gap", [" ", "\n", "\n\n"])
def test_a_grant_of_rights_holds_no_terms_however_its_lines_are_broken(english, gap):
    lines = [
        "Private use is granted at no charge as long as",
        "copies keep this notice. Any other use, such as resale",
        "on servers, needs written",
        "permission from the publisher.",
        "Green tea needs soft water.",
    ]
    assert sorted(english.terms([gap.join(lines)])["term"]) == ["Green tea", "soft water"]
    assert "wish" in english.terms(["The genie granted a wish without permission."])["term"]


def test_a_grant_of_rights_is_not_made_up_of_two_texts(english):
    texts = ["The library granted us two copies.", None, "Green tea needs permission."]
    assert sorted(english.terms(texts)["term"]) == ["Green tea", "copies", "library", "permission"]
