"""The native readers of trees and CoNLL-U against their plain versions."""

import io
import warnings
from random import Random

import pytest
from oracles.treebanks import conllu_reader, tree_reader
from support import INPUTS, contents, without_sanitizers

import pychunk
from pychunk import Corpus, PychunkError
from pychunk.formats.corpora import conllu, trees
from pychunk.formats.sources import source as sources
from pychunk.formats.sources.options import ReadOptions

KINDS = [
    ("basenp", "next"),
    ("simple-np", "next"),
    ("partition", "owner"),
    ("phrases", "next"),
    ("phrases", "owner"),
]
LABELS = [
    "NP",
    "NP",
    "NP-SBJ",
    "VP",
    "S",
    "S-ADV",
    "PP",
    "ADJP",
    "ADVP",
    "NML",
    "SBAR",
    "CONJP",
    "CODE",
    "WHNP=2",
    "",
]
LEAVES = [
    "NN cat",
    "POS 's",
    "CC and",
    ", ,",
    "VBG going",
    "IN of",
    "HYPH -",
    "-NONE- *",
    "-LRB- (",
    "-RRB- )",
    "SU /",
]
LEAVES += ["CD 3", "MD may", "NN\xa0a", "NN a\xa0b", "SYM \\", "NN f\\(x\\)", "-LRB- \\(", "`` “", "WP who"]
UPOS = ["NOUN", "PRON", "ADJ", "NUM", "PART", "PUNCT", "ADP", "CCONJ", "VERB", "DET"]
RELATIONS = [
    "det",
    "amod",
    "case",
    "nmod:poss",
    "cc",
    "conj",
    "obj",
    "compound",
    "advmod",
    "expl:pv",
    "fixed",
]


def outcome(reader, data, kind, possessive):
    source = sources.Source("input", "utf-8", io.BytesIO(data))
    try:
        with warnings.catch_warnings(action="ignore"):
            parts = list(
                reader.read(source, ReadOptions(chunks=kind, possessive=possessive, batch_tokens=2000))
            )
    except PychunkError as error:
        return str(error)
    if not parts:
        return None
    corpus = Corpus.join(parts)
    found = contents(corpus) if corpus.gold else list(corpus)
    return found, corpus.fingerprint(), corpus.written and corpus.written.values(), dict(source.counts)


def random_tree(random, depth=0):
    if depth > 4 or (depth and random.random() < 0.55):
        return f"({random.choice(LEAVES)})"
    children = (random_tree(random, depth + 1) for _ in range(random.randint(1, 4)))
    return f"({random.choice(LABELS)} " + random.choice([" ", "", "\n  "]).join(children) + ")"


def random_sentence(random):
    forms = random.choices(["cat", "'s", ",", "and", "(", "é"], k=random.randint(1, 9))
    lines = [f"# text = {random.choice([' ', '']).join(forms)}{random.choice(['', '', 'x'])}"]
    for number, form in enumerate(forms, 1):
        if random.random() < 0.05:
            lines.append(f"{number}{random.choice('-.')}{number + 1}\tdu" + "\t_" * 8)
        head = 0 if number == 1 else random.randint(0, len(forms))
        row = number, form, "_", random.choice(UPOS), "_", "_", head, random.choice(RELATIONS), "_"
        lines.append(random.choice("\t\t ").join([*map(str, row), random.choice(["_", "SpaceAfter=No"])]))
    return "\n".join(lines) + "\n"


def test_dependencies_cannot_give_all_the_phrase_types():
    for seed in range(20):
        text = "\n".join(random_sentence(Random(seed + at)) for at in range(3)).encode()
        if isinstance(outcome(conllu, text, "basenp", "next"), tuple):
            assert "only from Penn-style trees" in outcome(conllu, text, "phrases", "next")


@pytest.mark.parametrize(
    ("ours", "plain", "make", "kind", "possessive"),
    [(trees, tree_reader, random_tree, *kind) for kind in KINDS]
    + [(conllu, conllu_reader, random_sentence, *kind) for kind in KINDS if kind[0] != "phrases"],
)
def test_generated_files_whole_and_damaged(ours, plain, make, kind, possessive):
    read = 0
    for seed in range(200):
        random = Random(seed)
        text = "\n".join(make(random) for _ in range(3))
        if seed % 3 == 0:
            at = random.randrange(len(text))
            text = text[:at] + random.choice(["", "(", ")", "\n", " x"]) + text[at + 1 :]
        expected = outcome(plain, text.encode(), kind, possessive)
        found = outcome(ours, text.encode(), kind, possessive)
        assert found == expected, text
        read += isinstance(expected, tuple)
    assert read > 50


@without_sanitizers
@pytest.mark.parametrize(("kind", "possessive"), KINDS)
@pytest.mark.parametrize(
    "name",
    [
        "gum/dev.ptb.gz",
        "ud/en_ewt-ud-dev.conllu.gz",
        "ud/zh_gsdsimp-ud-dev.conllu.gz",
        "ud/fr_sequoia-ud-dev.conllu.gz",
    ],
)
def test_real_treebanks_in_small_pieces(shared, monkeypatch, name, kind, possessive):
    monkeypatch.setattr(sources, "_PIECE_BYTES", 20_000)
    data = (shared / "data" / name).read_bytes()
    ours, plain = (trees, tree_reader) if "ptb" in name else (conllu, conllu_reader)
    assert outcome(ours, data, kind, possessive) == outcome(plain, data, kind, possessive)


def test_a_folder_of_small_files_reads_as_they_do_one_by_one(tmp_path):
    texts = [(INPUTS / name).read_bytes() for name in ("possessive.mrg", "traces.mrg", "bare-root.mrg")] * 2
    texts.insert(3, "( (S (NP (NN café)) (VP (VBZ brûle))))".encode("cp1252"))
    for number, text in enumerate(texts):
        (tmp_path / f"{number}.mrg").write_bytes(text)
    with warnings.catch_warnings(action="ignore"):
        assert list(pychunk.read(tmp_path)) == [
            row for path in sorted(tmp_path.iterdir()) for row in pychunk.read(path)
        ]
        (tmp_path / "1.mrg").write_text("( (S (NN a))\n(NN b c))")
        with pytest.raises(PychunkError, match=r"1\.mrg:2: expected"):
            pychunk.read(tmp_path)


def test_the_limit_on_depth(read_text):
    with pytest.raises(PychunkError, match="nested more than 100,000 deep"):
        read_text("(S " * 100_001 + "(NN rain)" + ")" * 100_001)
