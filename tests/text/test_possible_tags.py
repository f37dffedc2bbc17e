import pychunk
from pychunk import WeightedChunker
from pychunk.corpus import Column
from pychunk.text.possible_tags import possible_tags


def table_of(text):
    words, tags = zip(*(token.split("/") for token in text.split()), strict=True)
    return possible_tags(Column.of(list(words)), Column.of(list(tags)))


def test_a_word_needs_three_occurrences_and_a_tag_a_share_of_them():
    assert table_of("ein/DET " * 30 + "ein/ADP die/DET die/PRON die/DET es/PRON") == {
        "ein": "DET",
        "die": "DET|PRON",
    }


def test_a_rare_english_word_in_s_takes_the_tags_of_its_other_forms():
    table = table_of("leak/NN leaked/VBD leaking/VBG lid/NN lid/NN lid/NN is/VBZ cats/NNS")
    assert table == {"leaks": "NNS|VBZ", "lid": "NN", "lids": "NNS"}


def test_a_tagger_keeps_the_table_and_tags_by_it(tmp_path):
    rows = [[(word, tag)] for word, tag in [("el", "DET"), ("la", "DET"), ("sol", "NOUN"), ("mar", "NOUN")]]
    WeightedChunker(target="pos", templates=["possible[0]"]).fit(rows * 5).save(tmp_path / "model")
    assert pychunk.load(tmp_path / "model").tag([["La", "mar"]]) == [["DET", "NOUN"]]
