import pytest
from support import MODELS

from pychunk import GrammarChunker, TBLChunker

sklearn = pytest.importorskip("sklearn")
model_selection = pytest.importorskip("sklearn.model_selection")


@pytest.mark.parametrize("name", MODELS)
def test_clone_and_cross_val_score(sample, name):
    model = MODELS[name]().fit(sample)
    copy = sklearn.clone(model)
    assert repr(copy) == repr(model)
    assert not copy.__sklearn_is_fitted__()
    assert model_selection.cross_val_score(copy, sample, cv=2, error_score="raise").min() > 0.4


def test_grid_search_with_tags_as_y(sample):
    sentences, tags = (
        [[token[:2] for token in row] for row in sample],
        [[token[2] for token in row] for row in sample],
    )
    search = model_selection.GridSearchCV(TBLChunker(), {"max_rules": [0, 50]}, cv=3, n_jobs=2).fit(
        sentences, tags
    )
    assert search.best_params_ == {"max_rules": 50}
    assert search.predict(sentences) == TBLChunker(max_rules=50).fit(sample).predict(sample)


def test_options_of_an_inner_stage():
    model = sklearn.clone(TBLChunker(baseline=GrammarChunker())).set_params(baseline__step=3)
    assert model.get_params()["baseline__step"] == model.baseline.step == 3


def test_a_search_over_a_trained_stage_leaves_the_original_alone(sample):
    grammar = GrammarChunker().fit(sample)
    rules, model = grammar.rules, TBLChunker(baseline=grammar, max_rules=0)
    search = model_selection.GridSearchCV(model, {"baseline__drop_singletons": [False, True]}, cv=2).fit(
        sample
    )
    assert (grammar.drop_singletons, grammar.rules) == (False, rules)
    assert len(set(search.cv_results_["mean_test_score"])) == 2
