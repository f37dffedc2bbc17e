import pytest

import pychunk
from pychunk import Corpus, PychunkError, TBLChunker
from pychunk.templates.language import load_templates, spell_template


def loaded(tmp_path, text):
    (tmp_path / "my.templates").write_text(text)
    return list(map(spell_template, load_templates(tmp_path / "my.templates", ["word", "pos"])))


def test_the_papers_sets():
    assert [len(load_templates(name, ["word", "pos"])) for name in ("rm95", "rm95-pos")] == [100, 50]


@pytest.mark.parametrize(
    ("text", "templates"),
    [
        ("# mine\npos[0]  tag[-1] # why\n\nword[-3..-1]\nword[-3..-1]\n", ["tag[-1] pos[0]", "word[-3..-1]"]),
        (
            "chunk_-1 chunk_0 pos:[1,3] => chunk\nword pos_2 => chunk\n",
            ["tag[-1] tag[0] pos[1..3]", "word[0] pos[2]"],
        ),
        ("# Unigram\nU05:%x[-1,0]/%x[0,1]\n\nB\n", ["tag[0] word[-1] pos[0]", "tag[-1] tag[0]"]),
    ],
)
def test_our_own_files_and_those_of_fntbl_and_crfpp(tmp_path, text, templates):
    assert loaded(tmp_path, text) == templates


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("lemma[0]", "needs the column 'lemma'"),
        ("pos[1..-1]", "must rise"),
        ("pos(0)", "is not a test"),
        ("pos[-8..8] word[-8..8]", "more than 256 ways"),
        ("word::--3 => pos", "construct 'word::--3', which removes an affix"),
        ("word::2++ => pos", "which adds an affix"),
        ("word::1<> => pos", "letters anywhere"),
        ("word^^-1 => pos", "neighbours elsewhere"),
        ("U01:%x[0,5]", "no column 5"),
        ("U01:%t[0,0]", "macro %t"),
    ],
)
def test_a_bad_line_is_named(tmp_path, line, complaint):
    with pytest.raises(PychunkError, match=f"my.templates:2: .*{complaint}"):
        loaded(tmp_path, f"pos[0]\n{line}\n")


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(PychunkError, match="rm95, rm95-pos"):
        load_templates("rm96", ["word"])


def test_derived_columns():
    corpus = Corpus.from_sentences([[("Éclair-42", "NNP"), ("I", "PRP")]])
    derived = {
        name: corpus.column(name).values() for name in ("lower", "shape", "coarse", "prefix2", "suffix3")
    }
    assert derived == {
        "lower": ["éclair-42", "i"],
        "shape": ["Xxx-dd", "X"],
        "coarse": ["NN", "PR"],
        "prefix2": ["éc", "i"],
        "suffix3": ["-42", "i"],
    }


def test_an_extra_column_can_be_used(read_text):
    corpus = read_text("a N x B-NP\na N x B-NP\na N y O\na N y O\na N y O\n", columns="word,pos,cue,chunk")
    model = TBLChunker(templates=["cue[0]"]).fit(corpus)
    assert list(map(str, model.rules)) == ["cue[0]=x -> B-NP"]
    assert model.predict([[("b", "N", "x")]]) == [[(0, 1, "NP")]]


def test_a_hash_inside_a_crfpp_line_is_no_comment():
    lines = ["# words", "U01#a:%x[0,0]#%x[1,0]", "pos[0]  # ours"]
    assert list(map(spell_template, load_templates(lines, ["word", "pos"]))) == [
        "tag[0] word[0] word[1]",
        "pos[0]",
    ]


def test_fntbl_affixes(tmp_path):
    theirs = loaded(tmp_path, "chunk word::~~3 => chunk\nword_-1::2~~ pos => chunk\n")
    assert theirs == loaded(tmp_path, "tag[0] suffix3[0]\nprefix2[-1] pos[0]\n")


def test_a_line_may_name_a_built_in_set():
    extended = load_templates(["rm95  # the paper's", "tag[0] suffix3[0]"], ["word", "pos"])
    assert extended[:-1] == load_templates("rm95", ["word", "pos"])
    assert spell_template(extended[-1]) == "tag[0] suffix3[0]"


@pytest.mark.parametrize("name", ["rm95", "rich", "window"])
def test_a_printed_set_loads_as_the_set(run, tmp_path, name):
    (tmp_path / "own").write_text(run("templates", name).stdout)
    assert load_templates(tmp_path / "own", ["word", "pos"]) == load_templates(name, ["word", "pos"])


@pytest.mark.parametrize("learner", [pychunk.TBLChunker, pychunk.WeightedChunker])
def test_a_column_that_no_template_uses_is_named(sample, learner):
    with pytest.warns(pychunk.PychunkNote, match=r"no template uses the column\(s\) lemma;"):
        learner().fit(sample.with_column("lemma", [["x"] * len(sentence) for sentence in sample]))


def test_fntbl_templates_for_pos_tags_train_only_a_tagger(sample):
    lines = ["pos_0 word_-1 => pos"]
    with pytest.raises(PychunkError, match=r"templates:1: .*--target pos"):
        pychunk.TBLChunker(templates=lines).fit(sample)
    assert pychunk.TBLChunker(templates=lines, target="pos").fit(sample).score(sample) > 0.9
