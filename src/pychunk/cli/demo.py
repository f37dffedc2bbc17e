import os
import time

import click

import pychunk
from pychunk.cli.eval import score_tables
from pychunk.cli.rules import rule_table
from pychunk.cli.shared.terminal import emit, show, wants_colour
from pychunk.corpus import Corpus
from pychunk.formats.output import brackets_output
from pychunk.learners.estimator import predictor_of
from pychunk.learners.folds import deal_folds, without_fold
from pychunk.learners.model import Model
from pychunk.storage.bundled import DATA_FOLDER
from pychunk.text.scanning import tokenize

SAMPLE = os.path.join(DATA_FOLDER, "sample.txt")

_TAGGED = "The/DT old/JJ mill/NN sells/VBZ green/JJ tea/NN and/CC is/VBZ always/RB busy/JJ ./."
_RAW = "Mia's goat has eaten two of the new library books, and nobody is surprised."


@click.command()
def command() -> None:
    """Train on the bundled sample, show the first rules and the score, and chunk two sentences."""
    sample = pychunk.read(SAMPLE)
    folds = deal_folds(sample, 5, seed=0)
    train, held_out = without_fold(sample, folds, 0), sample.select(folds[0])
    model = pychunk.TBLChunker(scheme="iob1")
    start = time.perf_counter()
    model.fit(train)
    milliseconds = 1000 * (time.perf_counter() - start)
    show(
        f"Learned {len(model.rules)} rules from {len(train)} model-labelled sentences in "
        f"{milliseconds:.0f} ms. The first five:\n"
    )
    show(rule_table(model.rules[:5], english=True))
    show(f"\nOn {len(held_out)} sentences held out:\n\n{score_tables(pychunk.evaluate(model, held_out))}")
    show("\nA new sentence, chunked by those rules:")
    _show_chunks(model, Corpus.from_sentences([[token.split("/") for token in _TAGGED.split()]]))
    show("\nRaw text, chunked by the bundled English model:")
    _show_chunks(pychunk.load("en"), tokenize(_RAW))


def _show_chunks(model: Model, sentence: Corpus) -> None:
    text = brackets_output.write(sentence, predictor_of(model).predict(sentence).spans, False, wants_colour())
    emit([b"  " + text], None, is_safe=True)
