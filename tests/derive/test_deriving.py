"""The sentences are those that Ramshaw and Marcus print in section 2.2; the trees are model-labelled."""

import re

import pytest
from support import first_sentence

import pychunk


def tree(text):
    """Short for a Penn tree: word/POS for a leaf."""
    return re.sub(r"([^\s()]+)/([^\s()]+)", r"(\2 \1)", text)


COMPAQ = """(S (PP During/IN (NP the/DT third/JJ quarter/NN)) ,/, (NP-SBJ Compaq/NNP) (VP purchased/VBD
 (NP (NP a/DT former/JJ Wang/NNP Laboratories/NNPS manufacturing/NN facility/NN) (PP in/IN (NP (NP
 Sterling/NNP) ,/,
 (NP Scotland/NNP))) ,/, (SBAR which/WDT (S (NP-SBJ *T*/-NONE-) (VP will/MD (VP be/VB (VP used/VBN
 (PP for/IN (NP international/JJ service/NN and/CC repair/NN operations/NNS))))))))) ./.)"""
GOVERNMENT = """(S (NP The/DT government/NN) (VP has/VBZ (NP (NP other/JJ agencies/NNS and/CC instruments/NNS)
 (PP for/IN (S (VP pursuing/VBG (NP these/DT other/JJ objectives/NNS)))))) ./.)"""
MAO = """(S Even/RB (NP (NP Mao/NNP Tse-tung/NNP 's/POS) China/NNP) (VP began/VBD (PP in/IN (NP
 1949/CD)) (PP with/IN
 (NP (NP a/DT partnership/NN) (PP between/IN (NP (NP the/DT communists/NNS) and/CC (NP (NP a/DT number/NN)
 (PP of/IN (NP smaller/JJR ,/, non-communist/JJ parties/NNS)))))))) ./.)"""
BANKERS = """(S (NP Some/DT bankers/NNS) (VP are/VBP (VP reporting/VBG (NP (NP more/JJR inquiries/NNS
 (PP than/IN (ADJP usual/JJ))) (PP about/IN (NP CDs/NNS))) (PP since/IN (NP Friday/NNP)))) ./.)"""
EASTERN = """(S (NP (NP Eastern/NNP Airlines/NNPS '/POS) creditors/NNS) (VP have/VBP (VP begun/VBN
 (S (VP exploring/VBG
 (NP (NP alternative/JJ approaches/NNS) (PP to/TO (NP a/DT Chapter/NN 11/CD reorganization/NN)))))
 (SBAR because/IN
 (S (NP they/PRP) (VP are/VBP (ADJP unhappy/JJ (PP with/IN (NP (NP the/DT carrier/NN 's/POS)
 latest/JJS proposal/NN)))))))) ./.)"""
INDEXING = """(S (NP Indexing/NN) (PP for/IN (NP the/DT most/JJS part/NN)) (VP has/VBZ (VP
 involved/VBN (S (ADVP simply/RB)
 (VP (VP buying/VBG) and/CC (VP (ADVP then/RB) holding/VBG) (NP stocks/NNS) (PP in/IN (NP the/DT
 correct/JJ mix/NN))
 (S (VP to/TO (VP mirror/VB (NP a/DT stock/NN market/NN barometer/NN)))))))) ./.)"""


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (
            COMPAQ,
            "During [the third quarter] , [Compaq] purchased [a former Wang Laboratories manufacturing "
            "facility] "
            "in [Sterling] , [Scotland] , which will be used for [international service and repair "
            "operations] .",
        ),
        (
            GOVERNMENT,
            "[The government] has [other agencies and instruments] for pursuing [these other objectives] .",
        ),
        (
            MAO,
            "Even [Mao Tse-tung] ['s China] began in [1949] with [a partnership] between [the "
            "communists] and "
            "[a number] of [smaller , non-communist parties] .",
        ),
        ("(SBAR (WHNP which/WDT) (S (NP it/PRP) (VP sold/VBD)))", "[which] [it] sold"),
        (
            "(NP (NP (NP Ann/NNP 's/POS) dog/NN 's/POS) bone/NN (PP of/IN (NP beef/NN)))",
            "[Ann] ['s dog] ['s bone] of [beef]",
        ),
    ],
)
def test_basenps_from_trees(read_text, source, expected):
    assert first_sentence(read_text(tree(source), chunks="basenp")) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (
            BANKERS,
            "[N Some bankers] [V are reporting] [N more inquiries than usual] [N about CDs] [N since "
            "Friday] .",
        ),
        (
            EASTERN,
            "[N Eastern Airlines] [N ' creditors] [V have begun exploring] [N alternative approaches] "
            "[N to a Chapter 11 reorganization] [V because] [N they] [V are unhappy] [N with the "
            "carrier] [N 's latest proposal] .",
        ),
        (
            INDEXING,
            "[N Indexing] [N for the most part] [V has involved simply buying] [V and then holding] [N "
            "stocks] "
            "[N in the correct mix] [V to mirror] [N a stock market barometer] .",
        ),
    ],
)
def test_the_partition_from_trees(read_text, source, expected):
    assert first_sentence(read_text(tree(source), chunks="partition"), labelled=True) == expected


def test_the_possessive_can_stay_with_its_owner(read_text):
    assert first_sentence(read_text(tree(MAO), possessive="owner")).startswith(
        "Even [Mao Tse-tung 's] [China] began"
    )


def test_simple_nps(read_text):
    source = """(S (NP (NP the/DT nation/NN 's/POS) manufacturing/VBG titans/NNS) (VP sell/VBP (NP
    big/JJ and/CC small/JJ
     nuts/NNS ,/, pins/NNS ,/, and/CC bolts/NNS) (SBAR (WHNP which/WDT) (S (VP rust/VBP)))))"""
    expected = (
        "[the nation] 's manufacturing [titans] sell [big and small nuts] , [pins] , and [bolts] which rust"
    )
    assert first_sentence(read_text(tree(source), chunks="simple-np")) == expected


COLUMNS = (
    "He PRP B-NP\nsat VBD B-VP\n, , O\nstill RB B-ADVP\n, , "
    "O\non IN B-PP\n`` `` O\nit PRP B-NP\nand CC O\nus PRP B-NP\n. . O\n"
)


def test_from_phrase_chunked_columns(read_text, tmp_path):
    assert first_sentence(read_text(COLUMNS, chunks="basenp")) == "[He] sat , still , on `` [it] and [us] ."
    partition = read_text(COLUMNS, chunks="partition")
    assert " ".join(tag for *_, tag in partition[0]) == "BN BV P V P BN P N BN N P"
    pychunk.write(partition, tmp_path / "out")
    assert pychunk.read(tmp_path / "out").chunks() == partition.chunks()


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (
            "Ann PROPN 5 nmod:poss|'s PART 1 case|very ADV 4 advmod|old ADJ 5 amod|dog NOUN 6 nsubj|ran "
            "VERB 0 root",
            "[Ann] ['s very old dog] ran",
        ),
        (
            "la DET 2 det|femme NOUN 0 root|enceinte ADJ 2 amod|de ADP 5 case|Lyon PROPN 2 nmod",
            "[la femme enceinte] de [Lyon]",
        ),
        ("il PRON 3 nsubj|se PRON 3 expl:pv|lève VERB 0 root", "[il] se lève"),
        ("他 PRON 4 nmod|的 PART 1 case|小 PART 4 case|狗 NOUN 0 root", "[他] 的 [小 狗]"),
    ],
)
def test_from_dependencies(read_text, words, expected):
    rows = [
        "{}\t{}\t_\t{}\t_\t_\t{}\t{}\t_\t_\n".format(n, *row.split())
        for n, row in enumerate(words.split("|"), 1)
    ]
    assert first_sentence(read_text("".join(rows))) == expected


def test_derived_basenps_agree_with_the_papers_data(real, basenp_model):
    assert basenp_model.score(real("treebank/combined")) >= 0.92


def test_the_partition_task(real):
    train, test = (real(f"conll2000/{name}.txt", chunks="partition") for name in ("train", "test"))
    assert pychunk.TBLChunker().fit(train).score(test) >= 0.881


def test_a_french_noun_chunker(real):
    train, dev = (real(f"ud/fr_sequoia-ud-{name}.conllu.gz") for name in ("train", "dev"))
    assert pychunk.TBLChunker().fit(train).score(dev) > 0.96
