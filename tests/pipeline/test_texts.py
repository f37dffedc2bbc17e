"""chunk, chunk_many and chunk_table, and the native path behind them against the stages run one by one."""

import copy
import itertools
import pickle
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import IS_SANITIZED, MODELS, ROOT, random_text, real_texts, without_sanitizers

import pychunk
from pychunk import Pipeline, PychunkError, WeightedChunker
from pychunk.learners import batches as batching
from pychunk.learners.estimator import predictor_of, run_options
from pychunk.learners.predictor import Predictor, checked_selection
from pychunk.text.chunked import COLUMNS

TEXTS = [random_text(seed, seed % 60) for seed in range(80 if IS_SANITIZED else 400)]
OPTIONS = [{}, {"labels": ["NP"], "join_possessives": True}]


def details(chunks):
    return [(*chunk, chunk.text, chunk.start_char, chunk.end_char, chunk.confidence) for chunk in chunks]


def with_threads(model, threads, confidence=True):
    return copy.copy(model).set_params(
        tagger__threads=threads, chunker__threads=threads, chunker__confidence=confidence
    )


def assert_paths_agree(model, texts, markup="text", **options):
    predictor = predictor_of(model)
    assert predictor.fused is not None
    selection = checked_selection(predictor, options.get("labels"), options.get("join_possessives", False))
    fused, staged = (
        find(predictor, tuple(texts), markup, selection, run_options(model)).chunks()
        for find in (type(predictor).chunk_texts, Predictor.chunk_texts)
    )
    assert any(fused)
    assert [(c.words, c.pos) for row in fused for c in row] == [
        (c.words, c.pos) for row in staged for c in row
    ]
    assert list(map(details, fused)) == list(map(details, staged))


@pytest.mark.parametrize("markup", ["text", "markdown"])
@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_the_native_path_gives_what_the_stages_give(english, options, markup):
    assert_paths_agree(with_threads(english, 2), TEXTS, markup, **options)


@without_sanitizers
def test_so_it_does_on_real_text(english, shared):
    assert_paths_agree(english, real_texts(shared, "en_ewt-ud-dev"), **OPTIONS[1])


def test_and_with_every_derived_column(sample):
    letters = [chr(code) for code in range(0x80, 0x2200) if unicodedata.category(chr(code)) != "Cn"]
    words = [*(f"{a}{b}Σ" for a, b in itertools.pairwise(letters)), "İİ", "aΣ'", "Σ"]
    odd = pychunk.Corpus.from_sentences(
        [[(word, f"T{n % 3}", "B-NP" if n % 3 else "O")] for n, word in enumerate(words)]
    )
    tagger = WeightedChunker(
        target="pos", templates=["lower[0]", "shape[0]", "prefix2[0]", "suffix1[-1]"], passes=2
    )
    model = Pipeline(
        tagger=tagger, chunker=WeightedChunker(templates=["coarse[0]", "pos[1]", "word[0]"], passes=2)
    )
    assert_paths_agree(model.fit(pychunk.Corpus.join([sample, odd])), [*words, *TEXTS])


def test_a_released_pipeline_takes_the_native_path():
    import pickle

    assert_paths_agree(pickle.loads((ROOT / "tests/pickles/pipeline-weighted.pickle").read_bytes()), TEXTS)


@pytest.mark.parametrize("options", OPTIONS, ids=str)
@pytest.mark.parametrize(("threads", "batch"), [(1, 1), (1, 7), (2, 150), (5, 10_000), (0, 50)])
def test_the_three_calls_agree(english, sample, monkeypatch, options, threads, batch):
    model = with_threads(english, threads) if threads else MODELS["pipeline"]().fit(sample)
    expected = [details(model.chunk(text, **options)) for text in TEXTS]
    assert all(
        text[c[4] : c[5]] == c[3] for text, chunks in zip(TEXTS, expected, strict=True) for c in chunks
    )
    monkeypatch.setattr(batching, "_BATCH_TEXTS", batch)
    assert list(map(details, model.chunk_many(iter(TEXTS), **options))) == expected
    rows = [(row, *chunk[2:]) for row, chunks in enumerate(expected) for chunk in chunks]
    assert list(zip(*model.chunk_table(TEXTS, **options).values(), strict=True)) == rows


@without_sanitizers
def test_many_callers_and_more_words_than_the_cache_holds(english):
    expected = list(map(details, english.chunk_many(TEXTS)))
    assert sum(map(len, english.chunk_many(f"the w{n} of x{n}" for n in range(150_000)))) > 150_000
    with ThreadPoolExecutor(4) as pool:
        assert list(map(details, pool.map(english.chunk, TEXTS))) == expected


@without_sanitizers
@pytest.mark.parametrize("package", ["numpy", "pandas", "polars", "pyarrow"])
def test_columns_of_data_frames(english, package):
    module, texts = pytest.importorskip(package), ["Mia sang.", None, "", "We fed the goat."]
    column = module.Series(texts) if hasattr(module, "Series") else module.array(texts)
    if package == "pandas":
        column = column.astype("string").set_axis([9, 8, 7, 6])
        with pytest.raises(PychunkError, match="one of its columns"):
            english.chunk_table(column.to_frame())
    table = english.chunk_table(column, labels=["NP"])
    assert (table["row"], table["text"]) == ([0, 3, 3], ["Mia", "We", "the goat"])


def test_values_that_are_not_text(english):
    found = english.chunk_many(["Mia sang.", float("nan"), 42])
    assert [len(next(found)), len(next(found))] == [2, 0]
    with pytest.raises(PychunkError, match="row 2 holds the int '42'"):
        next(found)
    with pytest.raises(PychunkError, match="give one text to chunk"):
        english.chunk_many("Mia sang.")
    assert english.chunk_table([]) == {name: [] for name in COLUMNS}


def test_texts_are_taken_as_they_are_needed(english):
    assert len(list(itertools.islice(english.chunk_many(itertools.repeat("Mia sang.")), 3))) == 3


@pytest.mark.parametrize(
    "unit", ["<", "*", "[", "a", "<a x='", "[a](", "*a ", "`a ", "<!--", "a.", "a@", "- ", "\n", ":)"]
)
def test_a_megabyte_of_hostile_text_is_finished(english, unit):
    text = "The cat " + unit * (2 ** (12 if IS_SANITIZED else 20) // len(unit))
    assert english.chunk(text)[0].text.startswith("The cat")


def test_a_chunk_gives_its_words_and_tags_even_after_pickling(english):
    chunk = english.chunk("It rained. We sold R&amp;D tools.")[-1]
    for again in (chunk, copy.deepcopy(chunk)):
        assert (again.words, again.pos[-1], again.text) == (("R&D", "tools"), "NNS", "R&amp;D tools")
    assert pychunk.Chunk(0, 1, "NP").words is None


def test_a_chunk_gives_its_head_and_its_sentence(english):
    found = english.chunk("The old goat has eaten. We sold Windows 10.")
    expected = [("goat", 0), ("eaten", 0), ("We", 1), ("sold", 1), ("Windows", 1)]
    assert [(chunk.head, chunk.sentence) for chunk in pickle.loads(pickle.dumps(found))] == expected


def test_chunks_of_raw_text_differ_by_place_and_text(english):
    cat, dog = english.chunk("The cat sat. The dog ran.", labels=["NP"])
    assert len({cat, dog}) == 2
    assert cat != english.chunk("The dog sat.")[0]
    assert cat == english.chunk("The cat ran.")[0] == (0, 2, "NP") == pychunk.Chunk(0, 2, "NP")
    assert {cat: 1}[0, 2, "NP"] == 1


@pytest.mark.parametrize("name", ["confidence", "chunker__confidence"])
def test_run_options_apply_to_a_fitted_pipeline(sample, name):
    model = Pipeline(tagger=WeightedChunker(target="pos"), chunker=WeightedChunker()).fit(sample)
    assert model.chunk("The tea")[0].confidence is None
    assert model.set_params(**{name: True}).chunk("The tea")[0].confidence >= 0.5
    assert copy.deepcopy(model).chunk("The tea")[0].confidence >= 0.5
    with pytest.raises(PychunkError, match="threads"):
        model.set_params(**{name.replace("confidence", "threads"): 5000}).chunk("The tea")


def test_a_trained_stage_can_be_replaced(english, sample):
    model = copy.copy(english).set_params(threads=1, chunker=pychunk.GrammarChunker().fit(sample))
    assert {chunk.label for chunk in model.chunk("Mia fed the goat.")} == {"NP"}
    assert len(english.chunk("Mia fed the goat.")) == 3
