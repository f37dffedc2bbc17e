import pytest
from support import first_sentence, without_sanitizers

import pychunk


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (
            "(S (NP (NP (NNP Ann) (POS 's)) (ADJP (RB very) (JJ old)) (NN dog)) "
            "(VP (MD will) (RB not) (VP (VB give) (PRT (RP up)) (PP (IN in) (NP (NN May))))) (. .))",
            "[NP Ann] [NP 's very old dog] [VP will not give] [PRT up] [PP in] [NP May] .",
        ),
        (
            "(S (NP (PRP I)) (VP (VBP know) (SBAR (IN that) (S (NP (PRP it)) (VP (VBZ is) (ADJP (JJ "
            "cold)))))))",
            "[NP I] [VP know] [SBAR that] [NP it] [VP is] [ADJP cold]",
        ),
        (
            "(S (INTJ (UH uh)) (NP (NML (NN sea) (HYPH -) (NN salt)) (NNS prices)) (VP (VBD fell) (ADVP "
            "(RB fast))))",
            "[INTJ uh] [NP sea - salt prices] [VP fell] [ADVP fast]",
        ),
    ],
)
def test_every_phrase_type(read_text, tree, expected):
    assert first_sentence(read_text(tree, chunks="phrases"), labelled=True) == expected


@without_sanitizers
def test_a_model_of_the_shared_task_agrees_with_the_derived_chunks(conll2000, real):
    model = pychunk.WeightedChunker(passes=4).fit(conll2000[0])
    assert model.score(real("treebank/combined", chunks="phrases")) > 0.93
