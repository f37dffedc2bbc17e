import pytest
from support import spans, tokens, without_sanitizers

import pychunk
from pychunk import Corpus, GrammarChunker, MemoryChunker, PychunkError, TBLChunker
from pychunk.learners.model import model_bytes
from pychunk.learners.tbl.rule import parse_rule
from pychunk.support import progress

FIRST_SCORES = "1125 553 443 424 216 215 209 208 139 126 125 94 89 89 84 74 74 71 70 130 68 64 63 56 51 49 49 48 48 42 42 40 34 34 33 33 33 33 32 31 31 28"  # noqa: E501
FIRST_RULES = [
    "tag[0]=I tag[1]=O pos[0]=JJ -> O",
    "tag[-2]=I tag[-1]=I pos[0]=DT -> B",
    "tag[-2]=O tag[-1]=I pos[-1]=DT -> I",
    "tag[-1]=I tag[0]=I pos[0]=WDT -> B",
    "tag[-1]=I tag[0]=I pos[0]=PRP -> B",
    "tag[-1]=I tag[0]=I word[0]=who -> B",
    "tag[-1]=I tag[0]=O pos[0]=CC pos[1]=NN -> I",
    "tag[-1]=I tag[0]=O word[0]=& -> I",
    "tag[-1]=I tag[0]=O pos[0]=CC pos[1]=NNS -> I",
    "tag[0]=I pos[0]=IN -> O",
    "tag[-1]=O tag[0]=O word[0]=about -> I",
]


def test_the_papers_rules_and_scores(basenp, basenp_model):
    rules, scores = basenp_model.rules, pychunk.evaluate(basenp_model, basenp[1])
    assert list(map(str, rules[:11])) == FIRST_RULES
    assert [rule.score for rule in rules[:42]] == list(map(int, FIRST_SCORES.split()))
    assert [(rule.fixed, rule.broken) for rule in rules[:3]] == [(1732, 607), (611, 58), (839, 396)]
    baseline = scores.baseline
    assert [round(100 * x, 2) for x in (baseline.precision, baseline.recall, baseline.accuracy)] == [
        78.20,
        81.87,
        94.48,
    ]
    assert len(rules) == 500
    assert scores.f1 >= 0.918
    assert scores.error_reduction("recall") == pytest.approx(0.574, abs=0.015)


@pytest.mark.parametrize(
    ("options", "least"),
    [({"templates": "rm95-pos"}, 0.904), ({"templates": "rich", "scheme": "iob2", "max_rules": 5000}, 0.926)],
)
def test_other_templates(basenp, options, least):
    assert TBLChunker(**options).fit(basenp[0]).score(basenp[1]) >= least


@without_sanitizers
def test_all_phrase_types(conll2000):
    assert TBLChunker(max_rules=None).fit(conll2000[0]).score(conll2000[1]) >= 0.921


def test_neither_threads_nor_an_exact_search_change_the_file(basenp):
    assert len({model_bytes(TBLChunker(threads=n).fit(basenp[0])) for n in (1, 2, 5)}) == 1
    part = basenp[0][:400]
    assert (
        len(
            {
                model_bytes(TBLChunker(search=search).fit(part))
                for search in ("early-stop", "indexed", "incremental")
            }
        )
        == 1
    )


@without_sanitizers
def test_disabling_saves_work_at_a_small_cost(basenp):
    part = basenp[0][:1000]
    exact, quick = (TBLChunker(search=search, max_rules=100).fit(part) for search in ("indexed", "disabling"))
    assert exact.work["rules_disabled"] == 0
    assert quick.work["rules_disabled"] > quick.work["rules_reenabled"] > 0
    assert quick.work["positions_visited"] < exact.work["positions_visited"]
    assert quick.score(basenp[1]) == pytest.approx(exact.score(basenp[1]), abs=0.005)
    assert TBLChunker(search="disabling", max_rules=100, disable_threshold=0.0).fit(part).rules == exact.rules


@without_sanitizers
def test_net_disabling_saves_most_of_the_work(basenp):
    part = basenp[0][:1000]
    exact, quick = (TBLChunker(search=s, max_rules=100).fit(part) for s in ("indexed", "net-disabling"))
    assert quick.work["rules_disabled"] > quick.work["rules_reenabled"] > 0
    assert 2 * quick.work["positions_visited"] < exact.work["positions_visited"]
    assert quick.score(basenp[1]) == pytest.approx(exact.score(basenp[1]), abs=0.005)


def test_an_interrupted_fit_keeps_its_rules(sample):
    def interrupt(activity, done, total):
        if done == 3:
            raise KeyboardInterrupt

    model = TBLChunker()
    with progress.listening(interrupt), pytest.raises(KeyboardInterrupt):
        model.fit(sample)
    assert model.rules == TBLChunker(max_rules=3).fit(sample).rules
    assert model.score(sample) > 0.8


@pytest.mark.parametrize("place", ["before the end", "after the end"])
def test_a_rule_added_by_hand_applies(sample, tmp_path, place):
    path, rule = tmp_path / "model", 'word[0]="sat" -> B-VP  # my own\n'
    TBLChunker().fit(sample).save(path)
    text = path.read_text()
    edited = text.replace("[end]", rule + "[end]") if place == "before the end" else text + rule
    path.write_bytes(edited.replace("\n", "\r\n").encode("utf-8-sig"))
    model = pychunk.load(path)
    assert spans(model.predict([tokens("The/DT cat/NN sat/VBD")])) == [[(0, 2, "NP"), (2, 3, "VP")]]
    assert model.rules[-1].score is None


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("pos[0]=NN -> Q", "unknown tag 'Q'"),
        ("lemma[0]=be -> O", "needs the column 'lemma'"),
        ("pos[0]=NN O", "is not a rule"),
        ("pos[99]=NN -> O", "between -16 and 16"),
        ('word[0]="open -> O', "quotation mark"),
        ("pos=NN -> O", "is not a test"),
    ],
)
def test_a_bad_edit_is_refused_by_line(sample, tmp_path, line, complaint):
    text = model_bytes(TBLChunker().fit(sample)).decode()
    (tmp_path / "model").write_text(text + line + "\n")
    with pytest.raises(PychunkError, match=f"model:{text.count(chr(10)) + 1}: .*{complaint}"):
        pychunk.load(tmp_path / "model")


@pytest.mark.parametrize(
    ("rule", "reading"),
    [
        ("tag[0]=I tag[1]=O pos[0]=JJ -> O", "Change I to O if the next tag is O and the POS tag is JJ."),
        ("word[-3..-1]=, -> B", "Set the tag to B if one of the previous 3 words is ','."),
        (
            "tag[-2]=<edge> tag[-1]=<edge> pos[-1]=<edge> -> B",
            "Set the tag to B if the sentence starts here.",
        ),
    ],
)
def test_plain_english(rule, reading):
    assert parse_rule(rule.split()).english() == reading


def test_a_corpus_without_pos_tags_trains_on_words(sample):
    words = Corpus.from_sentences(
        [[(word, tag) for word, _, tag in row] for row in sample], columns=["word", "chunk"]
    )
    with pytest.warns(pychunk.PychunkNote, match="50 of the 100"):
        model = TBLChunker(templates="rm95").fit(words)
    assert spans(model.predict([["The", "old", "mill"]])) == [[(0, 3, "NP")]]


def test_rules_on_top_of_the_grammar(basenp):
    assert TBLChunker(baseline=GrammarChunker().fit(basenp[0])).fit(basenp[0]).score(basenp[1]) >= 0.915


def test_a_baseline_cannot_flatter_itself(basenp):
    part = basenp[0][:400]
    memory = MemoryChunker(k=1).fit(part)
    with pytest.warns(pychunk.PychunkNote, match="almost no mistakes"):
        assert not TBLChunker(baseline=memory, baseline_folds=0).fit(part).rules
    assert len(TBLChunker(baseline=memory).fit(part).rules) > 10


@without_sanitizers
def test_the_brill_tagger_learns_spelling_rules_for_unknown_words(real):
    trees = real("treebank/combined")
    model = TBLChunker(target="pos", max_rules=None).fit(trees[:2800])
    scores = pychunk.evaluate(model, trees[2800:])
    assert scores.accuracy > max(0.935, scores.baseline.accuracy + 0.02)
    assert model.tag([["She", "was", "quietly", "frobnicating", "the", "gizmos", "."]])[0][2:6] == [
        "RB",
        "VBG",
        "DT",
        "NNS",
    ]
