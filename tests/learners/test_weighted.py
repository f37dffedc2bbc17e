from itertools import pairwise, product
from random import Random

import numpy as np
import pytest
from oracles.weighted import token_scores, weight_table
from support import random_corpus, without_sanitizers

from pychunk import WeightedChunker, _core
from pychunk.corpus.columns import Column, numbered
from pychunk.corpus.schemes import Scheme
from pychunk.learners.estimator import predictor_of
from pychunk.learners.model import model_bytes
from pychunk.learners.weighted.tagger import WeightedTagger
from pychunk.learners.weighted.transitions import legal_transitions

TEMPLATES = ["word[0]", "pos[-1] pos[0]", "word[-2..-1]", "word[1] pos[-1..0]", "tag[0]"]
SHIFTED = [
    "word[-1]",
    "word[2]",
    "word[-16]",
    "word[16]",
    "pos[0] pos[1]",
    "word[0] word[1]",
    "word[-2] word[-1]",
]


def scores_of(tagger, table, row):
    columns = {"word": [token[0] for token in row], "pos": [token[1] for token in row]}
    return token_scores(tagger, table, columns, tagger.patterns)


def every_path(tagger, table, row):
    edge, own = len(tagger.tags), scores_of(tagger, table, row)
    transitions = tagger.weights.transitions.reshape(edge + 1, edge + 1)
    return {
        path: sum(own[at][tag] for at, tag in enumerate(path))
        + sum(transitions[step] for step in pairwise([edge, *path, edge]))
        for path in product(range(edge), repeat=len(row))
        if all(tagger.is_legal[step] for step in pairwise([edge, *path, edge]))
    }


def rescaled(tagger, scale):
    weights = tagger.weights._replace(weights=np.clip(tagger.weights.weights * scale, -32767, 32767))
    return WeightedTagger(tagger.patterns, tagger.vocabularies, tagger.tags, tagger.is_legal, weights)


@pytest.mark.parametrize("scale", [1, 9, 5000])  # weights that fit a byte, some that do not, and few that do
@pytest.mark.parametrize(("seed", "labels"), [(0, 1), (1, 2), (2, 4), (3, 7), (4, 9), (5, 13)])
def test_decoding_and_margins_against_trying_every_path(seed, labels, scale):
    random = Random(seed)
    words = [f"w{n}" for n in range(500 if seed % 2 else 8)]
    train = random_corpus(random, 400, words, labels=[f"L{n}" for n in range(labels)])
    model = WeightedChunker(templates=TEMPLATES + SHIFTED, passes=3, prune=0.0).fit(train)
    tagger = rescaled(predictor_of(model).taggers[0], scale)
    test = random_corpus(random, 8, [*words, "new"], longest=4 if labels < 4 else 2)
    table = weight_table(tagger)
    tags, margins = tagger.tag(test, True, 2)
    for row, path, found in zip(
        test, test.by_sentence(tags.ids.tolist()), test.by_sentence(margins.tolist()), strict=True
    ):
        scores = every_path(tagger, table, row)
        best = max(scores.values())
        assert scores[tuple(path)] == best
        assert found == [
            best - max(s for other, s in scores.items() if other[at] != tag) for at, tag in enumerate(path)
        ]


def test_the_evidence_adds_up_to_the_score_of_a_tag():
    random = Random(0)
    train = random_corpus(random, 200, [f"w{n}" for n in range(8)])
    tagger = predictor_of(WeightedChunker(templates=TEMPLATES + SHIFTED, passes=2).fit(train)).taggers[0]
    table = weight_table(tagger)
    for number in range(20):
        sentence = train[number : number + 1]
        tags = tagger.tag(sentence, False, 1)[0]
        sums = [2 * sum(weight for weight, _ in found) for found in tagger.evidence(sentence, tags)]
        assert sums == [
            own[tag] for own, tag in zip(scores_of(tagger, table, sentence[0]), tags.ids, strict=True)
        ]


@pytest.mark.parametrize("letters", [0, 1, 3, 9, -1, -3, -9])
def test_a_lexicon_finds_what_a_dictionary_would(letters):
    random = Random(letters)
    words = tuple("".join(random.choices("ab\0é中😀\ud800", k=random.randrange(13))) for _ in range(4000))
    parts = [word[:letters] if letters > 0 else word[letters:] for word in words]
    known = numbered(dict.fromkeys(parts[:2000:2]))
    found = _core.Lexicon(tuple(known)).look_up(words, letters)
    assert found.tolist() == [known.get(part, len(known)) for part in parts]


def test_a_lexicon_tells_apart_words_with_the_same_hash():
    words = tuple("abcdefgh" + "\0" * zeros for zeros in range(5))
    assert _core.Lexicon(words[:3]).look_up(words[::-1], 0).tolist() == [3, 3, 2, 1, 0]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("offsets", [[0], range(-13, 14)])
def test_training_against_the_textbook_averaged_perceptron(offsets, threads):
    """With one sentence there is no order to shuffle, and with free transitions every path can be tried."""
    row = [("a", "X"), ("b", "Y"), ("a", "Y"), ("c", "X"), ("b", "Z")]
    passes, margin, tags, edge = 9, 3, [0, 1, 2], 3
    gold = tuple("XYZ".index(tag) for _, tag in row)
    word_at = {at: word for at, (word, _) in enumerate(row)}

    def features(path):
        seen = [
            ((offset, word_at.get(at + offset)), tag) for at, tag in enumerate(path) for offset in offsets
        ]
        return [*seen, *pairwise([edge, *path, edge])]

    weights, history = {}, []
    for _ in range(passes):

        def score(path):
            return sum(weights.get(f, 0) for f in features(path)) - margin * sum(map(int.__eq__, path, gold))

        # Among equal paths, the lower tag wins, starting from the end.
        found = max(sorted(product(tags, repeat=len(row)), key=lambda path: path[::-1]), key=score)
        for path, change in ((gold, 1), (found, -1)):
            for feature in features(path):
                weights[feature] = weights.get(feature, 0) + change
        history.append(dict(weights))
    average = {feature: 2 * np.mean([step.get(feature, 0) for step in history]) for feature in weights}

    options = {"passes": passes, "margin": margin, "dropout": 0.0, "prune": 0.0, "threads": threads}
    model = WeightedChunker(templates=[f"word[{offset}]" for offset in offsets], target="pos", **options)
    tagger = predictor_of(model.fit([row])).taggers[0]
    learned = {
        ((pattern[0].first, key[0]), tag): weight
        for (pattern, key, tag), weight in weight_table(tagger).items()
    }
    learned |= dict(zip(product(range(4), repeat=2), tagger.weights.transitions.tolist(), strict=True))
    assert {f: w for f, w in learned.items() if w} == {f: round(w) for f, w in average.items() if round(w)}


@pytest.mark.parametrize("name", ["iob1", "iob2", "ioe1", "ioe2", "iobes", "bilou"])
def test_a_sequence_is_legal_exactly_if_it_is_well_formed(name):
    scheme, corpus = Scheme(name), random_corpus(Random(0), 200)
    tags = corpus.encode(corpus.gold, scheme).sorted().vocabulary
    is_legal, offsets = legal_transitions(tags, scheme), np.array([0, 3], np.int32)
    for path in product(range(len(tags)), repeat=3):
        column = Column(np.array(path, np.int32), tags)
        is_well_formed = (
            scheme.encode(scheme.decode(column, offsets), column, offsets).values() == column.values()
        )
        assert all(is_legal[step] for step in pairwise([len(tags), *path, len(tags)])) == is_well_formed


def test_the_seed_decides_and_threads_do_not(sample):
    one, two, other = (
        WeightedChunker(**o).fit(sample) for o in ({"threads": 1}, {"threads": 3}, {"seed": 1})
    )
    assert model_bytes(one) == model_bytes(two)
    assert weight_table(predictor_of(one).taggers[0]) != weight_table(predictor_of(other).taggers[0])


@pytest.mark.parametrize("seed", range(4))
def test_two_threads_learn_the_same_from_ranges_and_shifts(seed):
    corpus = random_corpus(Random(seed), 150, longest=[1, 9, 40, 200][seed])
    templates = [*TEMPLATES, *SHIFTED, *(f"word[{n}] pos[{n + n % 3}]" for n in range(-8, 9))]
    one, two = (WeightedChunker(templates=templates, threads=n).fit(corpus) for n in (1, 2))
    assert model_bytes(one) == model_bytes(two)


def test_pruning_shrinks_the_model(sample):
    assert len(model_bytes(WeightedChunker(prune=3.0).fit(sample))) < 0.8 * len(
        model_bytes(WeightedChunker().fit(sample))
    )


@without_sanitizers
def test_accuracy_on_all_phrase_types(conll2000):
    assert WeightedChunker().fit(conll2000[0]).score(conll2000[1]) >= 0.9415


@without_sanitizers
def test_accuracy_and_confidence_on_noun_phrases(basenp):
    model = WeightedChunker(confidence=True).fit(basenp[0])
    assert model.score(basenp[1]) >= 0.944
    pairs = zip(model.predict(basenp[1]), basenp[1].chunks(), strict=True)
    ranked = sorted((chunk.confidence, chunk in gold) for found, gold in pairs for chunk in found)
    right = [part.mean() for part in np.array_split(np.array([is_right for _, is_right in ranked]), 5)]
    assert right[0] < 0.85 < right[1] < right[2] < right[4]
