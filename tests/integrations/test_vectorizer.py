import pickle

import pytest

pytest.importorskip("sklearn")

from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from support import ROOT

from pychunk.integrations.sklearn import PhraseVectorizer

TEXTS = [
    "We loved the garden and the Garden.",
    None,
    "Our gardens need green tea.",
    "The US sells Green Tea.",
]
TOPICS = [
    f"{start} the {noun}. It has a {other}, too."
    for nouns in (
        ["rose garden", "apple tree", "flower bed", "green lawn"],
        ["disk drive", "web server", "network cable", "power supply"],
    )
    for noun in nouns
    for other in nouns
    for start in ("We fixed", "They bought")
]


def rows(vectorizer, matrix):
    names = vectorizer.get_feature_names_out()
    return [
        {name: count for name, count in zip(names, row, strict=True) if count} for row in matrix.toarray()
    ]


def test_features_are_terms():
    vectorizer = PhraseVectorizer()
    matrix = vectorizer.fit_transform(TEXTS)
    assert rows(vectorizer, matrix) == [
        {"garden": 2},
        {},
        {"garden": 1, "green tea": 1},
        {"US": 1, "green tea": 1},
    ]
    again = pickle.loads(pickle.dumps(vectorizer))
    assert (again.transform(iter(TEXTS)) != matrix).nnz == 0
    assert rows(again, again.transform(["I like goats and green teas."])) == [{"green tea": 1}]
    assert vectorizer.build_analyzer()(TEXTS[3]) == ["US", "green tea"]
    with pytest.raises(NotFittedError):
        clone(vectorizer).transform(TEXTS)


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({"min_df": 2}, ["garden", "green tea"]),
        ({"max_df": 0.3}, ["US"]),
        ({"max_features": 1}, ["garden"]),
        ({"stop_words": ["gardens"]}, ["US", "green tea"]),
        ({"vocabulary": ["green teas", "goat"]}, ["green teas", "goat"]),
    ],
)
def test_options_mean_what_they_do_for_words(options, names):
    vectorizer = clone(PhraseVectorizer(binary=True, **options))
    assert vectorizer.fit_transform(TEXTS).max() == 1
    assert list(vectorizer.get_feature_names_out()) == names


@pytest.mark.parametrize(
    "forms", [("TVs", "TV"), ("cities", "city"), ("web site", "websites"), ("colours", "color")]
)
@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("is_given", [False, True])
def test_a_new_text_counts_in_any_form(forms, step, is_given):
    fitted, new = forms[::step]
    vectorizer = PhraseVectorizer(vocabulary=[fitted] if is_given else None).fit([f"We liked the {fitted}."])
    assert vectorizer.transform([f"We liked the {new}."]).toarray().tolist() == [[1]]
    assert vectorizer.build_analyzer()(f"We liked the {new}.") == list(vectorizer.get_feature_names_out())


def test_stop_words_remove_only_themselves():
    vectorizer = PhraseVectorizer(stop_words="english").fit(["The US has wells, cans and a back."])
    assert list(vectorizer.get_feature_names_out()) == ["US", "cans", "wells"]


def test_a_vectoriser_that_release_3_fitted_still_counts():
    vectorizer = pickle.loads((ROOT / "tests" / "pickles" / "vectorizer-v3.bin").read_bytes())
    counts = vectorizer.transform(["The US has a city and two gardens.", "We liked the movies."])
    assert rows(vectorizer, counts) == [{"US": 1, "cities": 1, "garden": 1}, {"movie": 1}]


def test_in_a_grid_search():
    search = GridSearchCV(
        make_pipeline(PhraseVectorizer(), LogisticRegression()), {"phrasevectorizer__min_df": [1, 2]}, cv=2
    )
    assert search.fit(TOPICS, [0] * 32 + [1] * 32).best_score_ == 1


@pytest.fixture(scope="module")
def embedder():
    return pytest.importorskip("sentence_transformers").SentenceTransformer(
        "sentence-transformers/all-MiniLM-L6-v2"
    )


def test_in_keybert(embedder):
    keybert = pytest.importorskip("keybert").KeyBERT(embedder)
    found = keybert.extract_keywords([TOPICS[2], TOPICS[34]], vectorizer=PhraseVectorizer())
    assert [{term for term, _ in own} for own in found] == [
        {"rose garden", "apple tree"},
        {"disk drive", "web server"},
    ]


def test_in_bertopic(embedder, tmp_path):
    from sklearn.cluster import KMeans
    from sklearn.decomposition import PCA

    bertopic = pytest.importorskip("bertopic")
    stages = {"umap_model": PCA(3), "hdbscan_model": KMeans(2, random_state=0), "embedding_model": embedder}
    model = bertopic.BERTopic(vectorizer_model=PhraseVectorizer(), **stages).fit(TOPICS)
    topics = [{term for term, weight in own[:4] if weight} for own in model.get_topics().values()]
    assert {"disk drive", "web server", "network cable", "power supply"} in topics
    assert model.c_tf_idf_.sum(axis=0).min() > 0
    assert model.vectorizer_model.transform(TOPICS).sum(axis=1).min() > 0
    model.save(tmp_path / "model", serialization="pickle", save_embedding_model=False)
    assert bertopic.BERTopic.load(tmp_path / "model").get_topics() == model.get_topics()
