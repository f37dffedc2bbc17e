"""A treebank's sentences as they were written: with their spacing, and with multiword tokens whole."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus.chunks import Spans
from pychunk.corpus.columns import Column
from pychunk.corpus.corpus import Corpus
from pychunk.support import PychunkError


def require_spacing(corpus: Corpus) -> Column:
    if corpus.written is None:
        raise PychunkError(
            f"{corpus.origin} does not say where its text has spaces, so it cannot stand for raw text; "
            "give a CoNLL-U file with '# text' lines or SpaceAfter=No, or leave out --raw-text"
        )
    return corpus.written


def as_written(corpus: Corpus) -> Corpus:
    """`de le` becomes the token `du`, with the POS tag ADP+DET. A chunk that has part of it has all of it."""
    written = require_spacing(corpus)
    is_first = ~written.is_among([""])
    firsts, token_of = np.flatnonzero(is_first), np.cumsum(is_first, dtype=np.int32) - 1
    written = written.take(firsts)
    columns = {"word": written.respelled([form.removesuffix(" ") for form in written.vocabulary])}
    if "pos" in corpus.columns:
        tags = corpus.column("pos").values()
        columns["pos"] = Column.of(["+".join(tags[a:b]) for a, b in pairwise([*firsts.tolist(), len(tags)])])
    gold = corpus.gold
    if gold is not None:
        starts, ends = token_of[gold.starts], token_of[gold.ends - 1] + 1
        starts[1:] = np.maximum(starts[1:], ends[:-1])
        gold = Spans(starts, ends, gold.labels).where(starts < ends)
    offsets = np.searchsorted(firsts, corpus.offsets).astype(np.int32)
    return Corpus(
        columns, offsets, gold, corpus.scheme, corpus.origin, written=written, derivation=corpus.derivation
    )


def running_text(corpus: Corpus) -> tuple[str, NDArray[np.int64], NDArray[np.int64]]:
    """All the sentences of an as_written corpus end to end, and where each token starts and ends there."""
    written, words = require_spacing(corpus), corpus.column("word")
    steps, lengths = (np.fromiter(map(len, c.vocabulary), np.int64)[c.ids] for c in (written, words))
    starts = np.cumsum(steps) - steps
    return "".join(written.values()), starts, starts + lengths
