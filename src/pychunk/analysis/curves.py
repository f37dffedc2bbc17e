"""How a model improves with more training text."""

import time
from collections.abc import Iterable
from typing import Any

import numpy as np

from pychunk.analysis.evaluation import scores_of
from pychunk.corpus import Corpus
from pychunk.corpus.overlap import note_overlap
from pychunk.learners.estimator import predictor_of, run_options, untrained
from pychunk.learners.model import Data, Model, annotated
from pychunk.support import PychunkError, check_range, note, report

_COLUMNS = ("tokens", "precision", "recall", "f1", "seconds")


def learning_curve(
    model: Model, train: Data, test: Data, *, sizes: Iterable[int | None] | None = None
) -> dict[str, list[Any]]:
    """Trains a copy of the model on more and more of the text, and scores each on the test text.

    Args:
        model: The model whose options to use. It is left as it is.
        train: Annotated text, in any form that `fit` takes. Each copy gets its first sentences.
        test: Other annotated text.
        sizes: Numbers of tokens, with None for all. A part ends with the sentence that reaches its size. The
            default is a sixteenth, an eighth, a quarter, a half and all.

    Returns:
        A dictionary of columns with a row for each size: `tokens`, `precision`, `recall`, `f1`, and the
        `seconds` that training took.

    Examples:
        >>> curve = pychunk.learning_curve(pychunk.TBLChunker(), train, test, sizes=[100, None])
        >>> curve["f1"][0] < curve["f1"][1]
        True
    """
    train, test = annotated(model, train), annotated(model, test)
    wanted = [-(-train.tokens // share) for share in (16, 8, 4, 2, 1)] if sizes is None else list(sizes)
    if not wanted:
        raise PychunkError("there are no sizes to train on; give some, such as [50000, None]")
    for size in wanted:
        check_range("a size", 1 if size is None else size, 1)
        if size is not None and size > train.tokens:
            note(f"there are only {train.tokens:,} tokens to train on, so all of them stand for {size:,}")
    note_overlap(train, test)
    rows = []
    for done, size in enumerate(wanted):
        report("sizes", done, len(wanted))
        part, copy, start = first_tokens(train, size), untrained(model), time.perf_counter()
        copy.fit(part)
        seconds = time.perf_counter() - start
        scores = scores_of(predictor_of(copy), test, run_options(copy))
        rows.append((part.tokens, scores.precision, scores.recall, scores.f1, seconds))
    return dict(zip(_COLUMNS, map(list, zip(*rows, strict=True)), strict=True))


def first_tokens(corpus: Corpus, tokens: int | None) -> Corpus:
    """Whole sentences, up to the one that reaches ``tokens``."""
    return corpus if tokens is None else corpus[: int(np.searchsorted(corpus.offsets, tokens))]
