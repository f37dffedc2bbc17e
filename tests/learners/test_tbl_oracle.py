"""Every exact search, and applying rules, against the slow learner."""

from itertools import combinations
from random import Random

import pytest
from oracles import tbl as oracle
from support import without_sanitizers

import pychunk
from pychunk import Corpus, TBLChunker
from pychunk.learners.estimator import predictor_of
from pychunk.learners.tbl.training import SearchOptions, Trainer
from pychunk.templates.language import load_templates

EXACT = [
    *({"search": search} for search in ("naive", "early-stop", "indexed")),
    {"search": "net-disabling", "disable_fraction": 1.0},  # with full credit, no rule is ever underrated
    *({"threads": threads} for threads in (1, 2, 3)),
]
WORDS = ["<edge>", "a", "a", "a", "b", "->", '"', "#", "x y", "é", "ZZZ"]


def generate(seed, sentences, tags):
    """Gold tags depend on the context, with noise, so that there are rules to find and many ties."""
    random = Random(seed)
    rows = []
    for _ in range(sentences):
        row = [
            {"word": random.choice(WORDS), "pos": random.choice("DNV")}
            for _ in range(random.choice([1, 1, 2, 5, 12]))
        ]
        for at, token in enumerate(row):
            usual = ord(token["pos"]) + len(row[at - 1]["word"])
            token["gold"] = f"t{(usual if random.random() < 0.5 else random.randrange(tags)) % tags}"
        rows.append(row)

    def test():
        first = random.randint(-3, 3)
        last = first + random.choice([0, 0, 0, 1, 2])
        return f"{random.choice(['tag', 'tag', 'pos', 'word'])}[{first}..{last}]"

    return rows, [" ".join(test() for _ in range(random.randint(1, 3))) for _ in range(random.randint(1, 6))]


def corpus_of(rows):
    triples = [[(token["word"], token["pos"], token["gold"]) for token in row] for row in rows]
    return Corpus.from_sentences(triples, columns=["word", "pos", "gold"])


def check(rows, lines, tmp_path, *, max_rules, min_score, min_accuracy=0.0, baseline="pos"):
    corpus = corpus_of(rows)
    oracle.set_baseline(rows, baseline)
    expected = oracle.learn(rows, load_templates(lines, ["word", "pos"]), max_rules, min_score, min_accuracy)
    options = {
        "max_rules": max_rules,
        "min_score": min_score,
        "min_accuracy": min_accuracy,
        "baseline": baseline,
    }
    for search in EXACT:
        model = TBLChunker(templates=lines, target="gold", **search, **options).fit(corpus)
        assert [tuple(rule) for rule in model.rules] == expected, search
    model.save(tmp_path / "model")
    assert pychunk.load(tmp_path / "model").tag(corpus) == [[token["tag"] for token in row] for row in rows]
    return expected


@pytest.mark.parametrize("seed", range(60))
def test_small_corpora(seed, tmp_path):
    rows, lines = generate(seed, 25, [2, 3, 5, 9][seed % 4])
    accuracy, baseline = [0.0, 0.0, 0.75][seed % 3], "word" if seed % 5 == 0 else "pos"
    check(
        rows,
        lines,
        tmp_path,
        max_rules=30,
        min_score=1 + seed % 7 // 4,
        min_accuracy=accuracy,
        baseline=baseline,
    )


@pytest.mark.parametrize(
    ("seed", "tags"),
    [*enumerate([2, 3, 3, 4, 22, 60]), pytest.param(6, 300, marks=without_sanitizers), (7, 300)],
)
def test_groups_large_enough_for_tables(seed, tags, tmp_path):
    rows, lines = generate(100 + seed, 220, tags)
    lines += ["tag[-1] pos[0]", "tag[0] word[-1]"]
    assert check(rows, lines, tmp_path, max_rules=25, min_score=1, min_accuracy=0.7 * (seed % 2))


def test_more_large_groups_than_the_tables_first_have_room_for():
    """Too much for the slow learner, so it is held against a search that keeps no tables."""
    random = Random(0)
    rows = [[{"word": "a", "pos": random.choice("DNV"), "gold": random.choice("IOB")} for _ in range(5500)]]
    lines = [f"tag[-1] pos[{one}] pos[{other}]" for one, other in combinations(range(-16, 17), 2)]
    options = {"templates": lines, "target": "gold", "max_rules": 12, "threads": 1}
    found, expected = (
        TBLChunker(search=search, **options).fit(corpus_of(rows)).rules
        for search in ("incremental", "indexed")
    )
    assert found == expected and len(found) == 12


def test_a_window_of_tags_too_wide_for_one_number(tmp_path):
    rows, _ = generate(0, 40, 5)
    assert check(rows, ["tag[-16..-1] pos[0]", "tag[1..16] word[0]"], tmp_path, max_rules=8, min_score=1)


def test_a_rule_whose_group_also_holds_the_margins_of_the_text(tmp_path):
    rows = [[{"word": "a", "pos": "N", "gold": tag} for tag in "IIO"] for _ in range(3)]
    assert check(rows, ["tag[-16] pos[1..2] word[1]"], tmp_path, max_rules=3, min_score=1)


def test_exactly_three_hundred_tags(tmp_path):
    rows = [[{"word": f"w{n % 300}", "pos": "N", "gold": f"t{n % 300}"}] for n in range(600)]
    assert len(check(rows, ["word[0]"], tmp_path, max_rules=12, min_score=2)) == 12


def test_a_real_corpus(basenp, tmp_path):
    rows = [
        [{"word": word, "pos": pos, "gold": tag} for word, pos, tag in sentence]
        for sentence in basenp[0][:40]
    ]
    lines = [" ".join(map(str, template)) for template in load_templates("rm95", ["word", "pos"])]
    assert len(check(rows, lines, tmp_path, max_rules=5, min_score=2)) == 5


@pytest.mark.parametrize("seed", range(4))
def test_applying_rules_to_new_text_of_many_blocks(seed):
    rows, lines = generate(200 + seed, 150, 4)
    templates = [*lines, "tag[-16] pos[16]", "tag[1]"]
    model = TBLChunker(templates=templates, target="gold", min_score=1, max_rules=15).fit(corpus_of(rows))
    unseen = generate(300 + seed, 1500, 4)[0]
    unseen.insert(700, [dict(token) for row in unseen for token in row])  # one sentence longer than a block
    found = model.tag(corpus_of(unseen))
    for row, tags in zip(
        unseen,
        TBLChunker(target="gold", max_rules=0, templates=lines).fit(corpus_of(rows)).tag(corpus_of(unseen)),
        strict=True,
    ):
        for token, tag in zip(row, tags, strict=True):
            token["tag"] = tag
    for rule in model.rules:
        oracle.apply_rule(unseen, *rule[:3])
    assert found == [[token["tag"] for token in row] for row in unseen]


def test_a_saved_model_gives_the_trainers_final_tags(conll2000, tmp_path):
    train = conll2000[0]
    start = TBLChunker(max_rules=0).fit(train)
    gold = predictor_of(start).task.gold_tags(train)[0]
    options = SearchOptions("incremental", 2, 0.0, 0.0, 0.0)
    guess = predictor_of(start).taggers[0].baseline.guess(train, gold.vocabulary)
    trainer = Trainer(train, load_templates("rm95", train.columns), guess, gold, options, 1)
    trainer.learn(500)
    TBLChunker().fit(train).save(tmp_path / "model")
    assert (
        predictor_of(pychunk.load(tmp_path / "model")).predict(train).tags.values() == trainer.tags().values()
    )
