import json
import unicodedata
from functools import partial
from itertools import pairwise
from random import Random

import pytest
from support import INPUTS, SAMPLE, random_text, without_sanitizers

import pychunk
from pychunk import GrammarChunker, MemoryChunker, Pipeline, PychunkError, TBLChunker, WeightedChunker
from pychunk.analysis.raw_text import score_raw_text
from pychunk.learners.estimator import predictor_of

FRENCH = INPUTS / "spaced.conllu"
TEXT = "L'eau du puits gèle. Elle boit l'eau."
SCRIPTS = ["éaœ'-.", "水在杯子里。", "みずカメ、", "שלום", "ماءب", "पनीकम", "น้ำดม", "한국어", "воды!"]
MARKS = ["", "", "", "\u0301", "\u05b8", "\u064e", "\u093f", "\u0308\u0323"]


def trained(corpus, chunker=WeightedChunker):
    return Pipeline(tagger=WeightedChunker(target="pos"), chunker=chunker(), raw_text=True).fit(corpus)


@pytest.fixture(scope="module")
def french():
    return trained(pychunk.read(FRENCH))


@pytest.mark.parametrize(
    "chunker", [TBLChunker, GrammarChunker, partial(MemoryChunker, k=1), WeightedChunker]
)
def test_any_learner_takes_raw_text_after_saving(tmp_path, chunker):
    trained(pychunk.read(FRENCH), chunker).save(tmp_path / "model")
    model = pychunk.load(tmp_path / "model")
    assert [chunk.text for chunk in model.chunk(TEXT)] == ["L'eau", "du puits", "Elle", "l'eau"]
    assert list(model.chunk_many([None, TEXT])) == [[], model.chunk(TEXT)]
    assert model.chunk_table([TEXT])["start_char"] == [0, 6, 21, 31]


def test_the_commands(run):
    run("train", FRENCH, "-o", "fr.model", "--learner", "weighted", "--raw-text")
    printed = run("chunk", "-m", "fr.model", input=TEXT).stdout
    assert printed == "[NP L' eau] [NP du puits] gèle .\n[NP Elle] boit [NP l' eau] .\n"
    assert "[NP L'" in run("explain", "-m", "fr.model", "Il boit. L'eau gèle.").stdout
    scores = json.loads(run("eval", "fr.model", FRENCH, "--raw-text", "--json").stdout)
    assert [scores["raw_text"][unit]["f1"] for unit in ("tokens", "sentences", "chunks")] == [1, 1, 1]


def test_a_file_without_spacing_is_refused():
    with pytest.raises(PychunkError, match=r"does not say where its text has spaces.*SpaceAfter=No"):
        trained(pychunk.read(SAMPLE))


def in_scripts(seed):
    random = Random(seed)
    letters = "".join(random.sample(SCRIPTS, 3))
    gaps = ["", "", "", "", " ", "\n", "\u200f", "\xa0"]
    return "".join(random.choice(letters) + random.choice(MARKS) + random.choice(gaps) for _ in range(80))


@pytest.mark.parametrize("seed", range(40))
def test_no_letter_is_lost_and_no_grapheme_is_split(french, seed):
    text = in_scripts(seed) if seed % 4 else random_text(seed, 60)
    scanned = predictor_of(french).preparation.scan((text,), "none")
    places = list(zip(scanned.raw.token_starts.tolist(), scanned.raw.token_ends.tolist(), strict=True))
    assert all(start < end <= following for (start, end), (following, _) in pairwise(places))
    covered = {at for start, end in places for at in range(start, end)}
    assert [letter for at, letter in enumerate(text) if letter.isalnum() and at not in covered] == []
    assert not any(
        unicodedata.category(text[start]).startswith("M") and text[start - 1 : start].isalpha()
        for start, _ in places
    )
    assert all(text[chunk.start_char : chunk.end_char] == chunk.text for chunk in french.chunk(text))


@without_sanitizers
@pytest.mark.parametrize(
    ("train", "test", "least"),
    [("fr_sequoia-ud-train", "fr_sequoia-ud-dev", 0.995), ("zh_gsdsimp-ud-dev", "zh_gsdsimp-ud-test", 0.88)],
)
def test_real_treebanks(real, train, test, least):
    model = trained(real(f"ud/{train}.conllu.gz"))
    assert score_raw_text(predictor_of(model), real(f"ud/{test}.conllu.gz")).tokens.f1 >= least
