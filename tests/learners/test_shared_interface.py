"""What every learner promises."""

import gc
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import MODELS, spans, tokens

import pychunk
from pychunk import GrammarChunker, MemoryChunker, PychunkError, TBLChunker, WeightedChunker
from pychunk.corpus.schemes import MARKS
from pychunk.learners.estimator import predictor_of, untrained
from pychunk.learners.model import model_bytes
from pychunk.support import progress

LEARNERS = [TBLChunker, GrammarChunker, MemoryChunker, WeightedChunker]


@pytest.fixture(scope="module", params=MODELS)
def model(request, sample):
    return MODELS[request.param]().fit(sample[:200])


def test_it_learns(model, sample):
    assert pychunk.evaluate(model, sample[200:]).f1 > 0.6
    chunk = model.predict([tokens("The/DT old/JJ mill/NN sells/VBZ green/JJ tea/NN ./.")])[0][0]
    assert (chunk.start, chunk.end, chunk.label, chunk.text) == (0, 3, "NP", "The old mill")


def test_saving_and_pickling_change_nothing(model, sample, tmp_path):
    model.save(tmp_path / "model")
    for copy in (pychunk.load(tmp_path / "model"), pickle.loads(pickle.dumps(model))):
        assert type(copy) is type(model)
        assert copy.predict(sample) == model.predict(sample)
        assert model_bytes(copy) == (tmp_path / "model").read_bytes()


def test_the_same_input_gives_the_same_bytes(model, sample):
    assert model_bytes(untrained(model).fit(list(sample[:200]))) == model_bytes(model)


def test_a_refused_corpus_leaves_the_model_as_it_was(model, sample):
    saved = model_bytes(model)
    with pytest.raises(PychunkError, match="no chunk tags"):
        model.fit(sample.with_gold(None))
    assert model_bytes(model) == saved


def test_a_dropped_model_is_freed_without_a_garbage_collection(model, sample):
    gc.disable()
    try:
        own = untrained(model).fit(sample[:50])
        own.predict(sample[:5])
        learned = weakref.ref(predictor_of(own))
        del own
        assert learned() is None
    finally:
        gc.enable()


def test_nothing_in_gives_nothing_out(model):
    assert model.predict([]) == []
    assert model.predict([[], []]) == [[], []]
    assert [bool(chunks) for chunks in model.predict(iter([[], tokens("The/DT mill/NN"), []]))] == [
        False,
        True,
        False,
    ]


def test_one_model_serves_many_threads(model, sample):
    unseen = sample[200:]
    expected, fresh = spans(model.predict(unseen)), pickle.loads(pickle.dumps(model))
    with ThreadPoolExecutor(8) as pool:
        assert all(spans(found) == expected for found in pool.map(fresh.predict, [unseen] * 16))


def test_it_explains_itself(model, sample):
    explanation = pychunk.explain(model, sample[0])
    assert explanation.chunks == model.predict([sample[0]])[0]
    assert explanation.reasons
    assert str(explanation).splitlines()[-1].startswith("[NP The/DT old/JJ mill/NN]")


@pytest.mark.parametrize("learner", LEARNERS)
@pytest.mark.parametrize("scheme", sorted(set(MARKS) - {"open", "close", "partition"}))
def test_every_complete_scheme(learner, scheme, sample):
    assert learner(scheme=scheme).fit(sample[:200]).score(sample[200:]) > 0.75


@pytest.mark.parametrize("learner", LEARNERS)
def test_the_smallest_corpora(learner):
    assert learner().fit([[("tea", "NN", "B-NP")]]).predict([[("tea", "NN")]]) == [[(0, 1, "NP")]]
    assert learner().fit([[("go", "VB", "O")], [], [("tea", "NN", "B-NP")]]).predict([[("go", "VB")]]) == [[]]


@pytest.mark.parametrize("learner", LEARNERS)
def test_misuse_is_explained(learner, sample):
    with pytest.raises(PychunkError, match="call fit first"):
        learner().predict(sample)
    with pytest.raises(PychunkError, match="holds no tokens"):
        learner().fit([])
    with pytest.raises(PychunkError, match="no chunk tags"):
        learner().fit(sample.with_gold(None))
    with pytest.raises(PychunkError, match="one for each token"):
        learner().fit([tokens("a/DT b/NN")], [["O"]])
    model = learner().fit(sample)
    with pytest.raises(PychunkError, match="list of sentences"):
        model.predict("The cat sat")
    with pytest.raises(PychunkError, match="needs the column 'pos'"):
        model.predict([["The", "cat"]])
    with pytest.raises(PychunkError, match="sentence 2: expected a string"):
        model.predict([tokens("a/DT"), [("b", 3)]])
    with pytest.warns(pychunk.PychunkNote, match="unknown to the model"):
        model.predict([tokens("The/DET cat/NOUN sat/VERB")])


@pytest.mark.parametrize(
    "model",
    [
        *(
            TBLChunker(**{name: value})
            for name, value in {
                "search": "fast",
                "min_score": 0,
                "max_rules": -1,
                "min_accuracy": 90,
                "threads": 0,
                "scheme": "open",
                "baseline": "x.model",
                "target": "lemma",
            }.items()
        ),
        GrammarChunker(repairs="dates,typos"),
        GrammarChunker(pruning_share=1.0),
        MemoryChunker(k=0),
        MemoryChunker(weighting="chi"),
        WeightedChunker(dropout=1.0),
        WeightedChunker(passes=2.5),
    ],
)
def test_bad_options(model, sample):
    with pytest.raises(PychunkError):
        model.fit(sample)


def test_an_interrupted_second_fit_leaves_a_weighted_model_as_it_was(sample):
    def interrupt(*_):
        raise KeyboardInterrupt

    model = pychunk.WeightedChunker().fit(sample)
    saved = model_bytes(model)
    with progress.listening(interrupt), pytest.raises(KeyboardInterrupt):
        model.fit(sample[:20])
    assert model_bytes(model) == saved


def test_what_was_learned_cannot_be_changed(model):
    with pytest.raises(AttributeError):
        predictor_of(model).options = {}
