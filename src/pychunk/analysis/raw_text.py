"""Scoring a model from a treebank's raw text. Its tokens may differ, so all is aligned by characters."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus import Corpus, Spans
from pychunk.corpus.scores import LabelScores
from pychunk.corpus.written import as_written, running_text
from pychunk.learners.predictor import Predictor, RunOptions
from pychunk.learners.selection import Selection

Places = NDArray[np.int64]


class RawTextScores(NamedTuple):
    tokens: LabelScores
    sentences: LabelScores
    chunks: LabelScores


def score_raw_text(predictor: Predictor, corpus: Corpus, selection: Selection = Selection()) -> RawTextScores:
    """The sentences are joined into one text, with nothing but their own spacing between them."""
    gold = as_written(corpus)
    text, *gold_places = running_text(gold)
    found = predictor.chunk_texts((text,), "none", selection, RunOptions())
    scanned, chunks = found.tokens, found.spans
    places = [scanned.raw.token_starts, scanned.raw.token_ends]
    sides = _units(gold, gold.require_gold(), *gold_places), _units(scanned.corpus, chunks, *places)
    return RawTextScores(*map(scores_of_sets, *sides))


def scores_of_sets(gold: set[object], found: set[object]) -> LabelScores:
    return LabelScores(len(gold), len(found), len(gold & found))


def _units(corpus: Corpus, chunks: Spans, starts: Places, ends: Places) -> list[set[object]]:
    sentences = starts[corpus.offsets[:-1]].tolist(), ends[corpus.offsets[1:] - 1].tolist()
    labelled = starts[chunks.starts].tolist(), ends[chunks.ends - 1].tolist(), chunks.labels.values()
    return [
        set(zip(*fields, strict=True)) for fields in ((starts.tolist(), ends.tolist()), sentences, labelled)
    ]
