from itertools import product
from random import Random

import numpy as np
import pytest
from support import random_corpus, spans

import pychunk
from pychunk import Corpus
from pychunk.corpus.columns import Column
from pychunk.corpus.schemes import MARKS, PAIRS, Scheme, detect_scheme

COMPLETE = ["iob1", "iob2", "ioe1", "ioe2", "iobes", "bilou", *PAIRS]


@pytest.mark.parametrize(
    ("scheme", "tags"),
    [
        ("iob1", "OIIOIIBOIOOOIIBIO"),
        ("iob2", "OBIOBIBOBOOOBIBIO"),
        ("ioe1", "OIIOIEIOIOOOIEIIO"),
        ("ioe2", "OIEOIEEOEOOOIEIEO"),
        ("io", "OIIOIIIOIOOOIIIIO"),
        ("open", ".[..[.[.[...[.[.."),
        ("close", "..]..]].]....].]."),
    ],
)
def test_the_seven_formats_of_table_1(read_text, scheme, tags):
    text = "In [early trading] in [Hong Kong] [Monday] , [gold] was quoted at [$ 366.50] [an ounce] ."
    corpus = read_text(text, format="brackets")
    assert "".join(corpus.encode(corpus.gold, Scheme(scheme, bare=True)).values()) == tags


@pytest.mark.parametrize(("name", "bare", "seed"), list(product(COMPLETE, [False, True], range(3))))
def test_round_trips_and_detection(name, bare, seed):
    corpus, scheme = (
        random_corpus(Random(seed), labels=["NP"] if bare else ["NP", "VP", "X-Y"]),
        Scheme(name, bare),
    )
    tags = corpus.encode(corpus.gold, scheme)
    assert detect_scheme(tags.sorted(), corpus.offsets) == scheme
    assert spans(corpus.chunk_objects(scheme.decode(tags, corpus.offsets))) == spans(corpus.chunks())
    assert (
        scheme.combine([corpus.encode(corpus.gold, half) for half in scheme.halves()]).values()
        == tags.values()
    )


@pytest.mark.parametrize("name", COMPLETE)
def test_every_sequence_decodes_to_valid_chunks(name):
    scheme = Scheme(name)
    tags = sorted({MARKS[name][0], *(scheme.tag(mark, label) for mark in MARKS[name][1:] for label in "AB")})
    rows = list(product(tags, repeat=4))
    corpus = Corpus.from_sentences(rows)
    chunks = corpus.chunk_objects(scheme.decode(corpus.column("word"), corpus.offsets))
    assert spans(Corpus.from_sentences(rows, chunks=chunks).chunks()) == spans(chunks)


@pytest.mark.parametrize(
    ("scheme", "tags", "chunks"),
    [
        ("iob1", "O B I", [(1, 3, "NP")]),
        ("partition", "BN N V V", [(0, 2, "N"), (2, 4, "V")]),
        ("partition", "P BN P N P BV P", [(1, 4, "N"), (5, 6, "V")]),
        ("open-close", "[ . [ ] ] [] [", [(2, 4, "NP"), (5, 6, "NP")]),
    ],
)
def test_the_hard_cases_of_the_papers(scheme, tags, chunks):
    column = Column.of(tags.split())
    found = Scheme(scheme, True).decode(column, np.array([0, len(column.ids)], np.int32))
    assert list(zip(found.starts, found.ends, found.labels.values(), strict=True)) == chunks


def test_a_bracket_outside_a_chunk_does_not_count():
    combined = Scheme("open-io", True).combine([Column.of(["[", "[", "."]), Column.of(["O", "I", "I"])])
    assert combined.values() == ["O", "[I", "I"]


def test_ill_formed_gold_tags_are_counted(read_text):
    with pytest.warns(pychunk.PychunkNote, match="1 ill-formed IOB2"):
        read_text("a DT B-NP\nb VB O\nc NN I-NP\n\nd NN B-NP\n")
