"""No text is lost: prose comes out whole, and each line of an annotated file is accounted for."""

import json
import re
import warnings
from operator import itemgetter
from random import Random

import pytest
from support import ROOT, real_texts

import pychunk
from pychunk import PychunkError, TBLChunker

INPUTS = ROOT / "tests" / "inputs"
TEXTS = [
    case
    for name in ("texts.json", "more/markup.json", "more/texts.json")
    for case in json.loads((INPUTS / name).read_text("utf-8"))
]
IN_TOKENS = itemgetter("start", "end", "label")
LOOKALIKES = [
    *["Gary IN\nBaltimore MD", "Plan B\nVitamin E\nType O", "So am I", "Take I-95\nTake I-80", "Send E-mail"],
    *["and/or", "A/B I/O", "src/a.py src/b.py", "(see note)", "(a (b c))", "[USA today] wrote", "a|B c|D"],
    *[
        "words, sentences\nwe like, them",
        "Word,Label",
        "text, tags and labels\nare, fine",
        "1 Oslo\n2 Bergen",
    ],
    *[
        '{"mood": broken',
        '{"mood": "glad"}',
        "# Heading\nword",
        "# one\n# two",
        "T1\tcalls 0 8\thome",
        "a *\nb *",
    ],
    *["-DOCSTART- here", "10 9 8 7 6 5 4 3 2 1", "1 a b c d e 2 f g h", "Anna\tTX\nBob\tCO", "yes,O\nno,B"],
]
BITS = re.findall(
    r"\S+", "the cat I B O IN TX E-mail word text tag 1 2 , ; | / ( ) # * _ - = a/B Oslo, words, 水"
)


def letters(text):
    return "".join(filter(str.isalnum, text))


def chunked(run, text, *flags):
    output = run("chunk", "--to", "jsonl", *flags, input=text).stdout
    return [json.loads(line) for line in output.split("\n")[:-1]]


def assert_nothing_lost(run, text):
    assert letters("".join(word for found in chunked(run, text) for word in found["words"])) == letters(
        text
    ), text


@pytest.fixture(autouse=True)
def loaded_once(monkeypatch, english):
    monkeypatch.setattr(
        "pychunk.cli.chunk.load", lambda path: english if path == "en" else pychunk.load(path)
    )


@pytest.mark.parametrize("case", TEXTS, ids=lambda case: case["why"])
def test_text_as_people_write_it(run, case):
    text, sentences = case["text"], chunked(run, case["text"], *case.get("args", []))
    words = [word for sentence in sentences for word in sentence["words"]]
    chunks = [chunk for sentence in sentences for chunk in sentence["chunks"]]

    def overlapping(match):
        return [c for c in chunks if c["start_char"] < match.end() and match.start() < c["end_char"]]

    def share_a_chunk(pair):
        first, second = (overlapping(re.search(re.escape(part), text)) for part in pair)
        return any(chunk in second for chunk in first)

    if "args" not in case:
        assert letters("".join(words)) == letters(re.sub(r"<[^>]*>|\]\([^)]*\)|&amp;|\x1b\[\d*m", "", text))
    assert not any(part in word for part in case.get("absent", []) for word in words)
    assert all(text[chunk["start_char"] : chunk["end_char"]] == chunk["text"] for chunk in chunks)
    assert set(case.get("tokens", [])) <= set(words)
    assert set(case.get("chunks", [])) <= {chunk["text"] for chunk in chunks}
    if "same_as" in case:
        plain = [chunk for sentence in chunked(run, case["same_as"]) for chunk in sentence["chunks"]]
        assert list(map(IN_TOKENS, chunks)) == list(map(IN_TOKENS, plain))
    for found in (chunk["text"].replace("\x1b[", "") for chunk in chunks):
        assert found.count('"') % 2 == 0 and all(
            found.count(a) == found.count(b) for a, b in ("()", "[]", "“”")
        )
    assert all(map(share_a_chunk, case.get("together", [])))
    assert not any(map(share_a_chunk, case.get("apart", [])))
    assert not any(
        overlapping(m) for part in case.get("outside", []) for m in re.finditer(re.escape(part), text)
    )


@pytest.mark.parametrize("text", LOOKALIKES)
def test_prose_that_looks_like_a_format(run, english, text):
    assert_nothing_lost(run, text + "\n")
    assert letters("".join(pychunk.explain(english, text).words)) == letters(text)


def test_the_other_reading_is_offered(run):
    assert "--from conll" in run("chunk", input="Austin TX\nDenver CO\n").stderr
    assert run("chunk", input="Mia fed the goat\n").stderr == ""


@pytest.mark.parametrize(
    "text", ["The DT\ncat NN\n", "The/DT cat/NN", "The B-NP\ncat I-NP", "(NP (DT The) (NN cat))"]
)
def test_ordinary_annotation_needs_no_flag(run, text):
    assert [sentence["words"] for sentence in chunked(run, text)] == [["The", "cat"]]


@pytest.mark.parametrize("seed", range(4))
def test_generated_short_texts(run, seed):
    random = Random(seed)
    for _ in range(150):
        width = random.randint(1, 4)
        widths = [
            width if random.random() < 0.8 else random.randint(1, 9) for _ in range(random.randint(1, 4))
        ]
        text = "\n".join(random.choice("  \t").join(random.choices(BITS, k=k)) for k in widths)
        if letters(text):
            assert_nothing_lost(run, text)


FORMS = [
    "The mill sold {number} bags.",
    "Order {number} has {done}",
    "{name} {done} ticket {number}.",
    "2024-05-{digit}0 {level} {name} {done}",
    "{level} {done}",
    "{name} {state}",
    "Today I met {name}",
    "- {name} {done} it",
    "{name} : {done} .",
    "{name}, {state}, {done}",
    "{name}|{level} {name}|{state}",
    "{name}/{state} {done}/{level}",
    "{name}\t{level}\t{done}",
]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("lines", [12, 150, 600])
def test_many_lines_filled_in_from_one_form(run, form, lines):
    random = Random(lines)
    slots = {
        "number": range(10_000),
        "digit": "12",
        "name": ["Mia", "Omar", "Lena", "Tom", "Ines"],
        "done": ["shipped", "failed", "closed", "opened"],
        "level": ["INFO", "WARN", "ERROR"],
        "state": ["TX", "CO", "NY"],
    }
    filled = [form.format(**{slot: random.choice(v) for slot, v in slots.items()}) for _ in range(lines)]
    for between in ("\n", "\n\n"):
        assert_nothing_lost(run, between.join(filled))


@pytest.mark.parametrize("mark", ["--", "*", "//", ";"])
def test_regular_lines_among_comments(run, mark):
    cases = [f"case{number} sum {number % 3}.0 -> {number % 4}.5\n" for number in range(120)]
    groups = [f"{mark} sums of small numbers\n" + "".join(cases[at : at + 20]) for at in range(0, 120, 20)]
    assert_nothing_lost(run, "\n".join(groups))


@pytest.mark.parametrize("stop", ".?。।۔")
def test_unknown_tags_beside_words_and_stops_are_still_columns(run, stop):
    text = f"de art\nkat n\nziet v\nde art\nhond n\n{stop} punc\n\n" * 50
    assert chunked(run, text)[0]["words"] == ["de", "kat", "ziet", "de", "hond", stop]


@pytest.mark.parametrize("name", ["en_ewt-ud-dev", "fr_sequoia-ud-dev", "zh_gsdsimp-ud-dev"])
def test_real_short_texts(run, shared, name):
    random, texts = Random(0), real_texts(shared, name)
    short = [text for text in texts if len(text) < 30]
    for _ in range(200):
        assert_nothing_lost(
            run, "\n".join(random.sample(random.choice([texts, short]), random.randint(1, 4)))
        )


@pytest.mark.parametrize(
    "name",
    [
        *[
            "clean.txt",
            "sheet-title.csv",
            "numbered.tsv",
            "multiword.conllu",
            "pipes.txt",
            "sentence-rows.csv",
        ],
        *["spans.jsonl", "tokens-and-tags.jsonl", "speech.mrg", "brackets.pos", "named-columns.conllup"],
    ],
)
def test_each_line_of_a_changed_file_is_accounted_for(read_text, name):
    """A new line, with a new word in it, must give that word, a higher count in a note, or an error."""

    def outcome(lines):
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            corpus = read_text("\n".join(lines))
        counts = [int(n) for note in notes for n in re.findall(r"[:;] (\d+) ", str(note.message))]
        return "".join(value for column in corpus.columns for value in corpus.column(column).values()), sum(
            counts
        )

    random, lines = Random(name), (INPUTS / name).read_text("utf-8").split("\n")
    words = pychunk.read(INPUTS / name).column("word").values()
    counted, accepted = outcome(lines)[1], 0
    for _ in range(120):
        word = random.choice(words)
        line = random.choice([line for line in lines if word in line] or lines).replace(word, "Zq" + word[2:])
        line = random.choice(
            [line, line, f"# {line}", f"#{line}", "Zq", "Zq, words, sentences", line[: len(line) // 2]]
        )
        at = random.randint(0, len(lines))
        if "Zq" not in line:
            continue
        try:
            values, count = outcome([*lines[:at], line, *lines[at:]])
        except PychunkError:
            continue
        accepted += 1
        assert "Zq" in values or count > counted, (at, line)
    assert accepted


@pytest.mark.parametrize("stray", [b"\xff", b"\x81", b"\0"])
def test_a_stray_byte_in_raw_text_is_replaced_and_counted(run, stray):
    result = run("chunk", input="The café sells ".encode() + stray + b" tea.\n")
    assert "café" in result.stdout
    assert "\ufffd" in result.stdout
    assert "1 stray byte(s) replaced" in result.stderr


def test_text_never_gives_an_empty_output(run):
    assert "2 comment line(s)" in run("chunk", "--from", "conll", input="# a b\n# c d\n", status=1).stderr


@pytest.mark.parametrize("command", ["chunk", "convert"])
def test_one_bad_file_does_not_stop_a_folder(run, tmp_path, command):
    (tmp_path / "in").mkdir()
    for name, content in {"a": b"cat NN B-NP\n", "b": b"\0\1\0\2\xff\0" * 9, "c": b"dog NN B-NP\n"}.items():
        (tmp_path / "in" / name).write_bytes(content)
    result = run(command, "in", status=1)
    assert re.findall("cat|dog", result.stdout) == ["cat", "dog"]
    assert "in/b" in result.stderr
    if command == "chunk":
        run(command, "in", "--output-dir", "out", status=1)
        assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.brackets", "c.brackets"]


def test_training_needs_a_chunk():
    with pytest.raises(PychunkError, match="holds no chunk at all"):
        TBLChunker().fit([[("so", "RB", "O")]])


def test_an_unknown_label_lists_the_known_ones(run):
    assert "NP, PP" in run("chunk", "--labels", "np", input="Mia ran.", status=1).stderr


def test_eval_says_how_labels_were_matched(run):
    gold = "Mia NNP B-np\nfed VBD O\nthe DT B-np\ngoat NN I-np\n"
    result = run("eval", "en", input=gold)
    assert all(part in result.stderr for part in ("np as NP", "has no VP chunks", "--labels NP"))
    assert "exact match" in result.stdout
    assert json.loads(run("eval", "en", "--labels", "NP", "--json", input=gold).stdout)["f1"] == 1
