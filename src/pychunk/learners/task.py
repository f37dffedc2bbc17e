"""What a model was trained to do: what it reads, what it predicts, and in which scheme."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus import Corpus, Scheme, Spans
from pychunk.corpus.columns import Column, source_of
from pychunk.corpus.overlap import landmarks_of
from pychunk.corpus.scores import Scores, one_chunk_per_token, score_spans
from pychunk.storage.state import Header
from pychunk.support import PychunkError, note
from pychunk.support.spelling import spell

CHUNK = "chunk"

# Penn's brackets are spelled one way in trees and another in the CoNLL files.
_SAME_POS = {"-LRB-": "(", "-RRB-": ")", "(": "-LRB-", ")": "-RRB-"}


def known_spelling(tag: str, known: Collection[str]) -> str:
    return tag if tag in known or _SAME_POS.get(tag) not in known else _SAME_POS[tag]


class Prediction(NamedTuple):
    corpus: Corpus  # the input, with any column that was predicted on the way
    spans: Spans | None  # None from a tagger
    tags: Column | None = None  # exactly as predicted, if the learner predicts tags
    confidences: NDArray[np.float64] | None = None  # per chunk

    def tagged(self, target: str) -> Corpus:
        """The corpus, with a tagger's tags as its column ``target``."""
        is_from_tagger = self.spans is None
        return self.corpus.with_column(target, self.require_tags()) if is_from_tagger else self.corpus

    def require_tags(self) -> Column:
        assert self.tags is not None, "a tagger always predicts tags"
        return self.tags

    def require_spans(self) -> Spans:
        if self.spans is None:
            raise PychunkError("this model is a tagger and finds no chunks; ask for its tags instead")
        return self.spans


class Task(Header):
    __slots__ = ()

    @staticmethod
    def of(corpus: Corpus, target: str, scheme: Scheme) -> "Task":
        if corpus.tokens == 0:
            raise PychunkError(f"{corpus.origin} holds no tokens; give annotated sentences to train on")
        if target == CHUNK:
            if not len(corpus.require_gold().starts):
                raise PychunkError(
                    f"{corpus.origin} holds no chunk at all, so there is nothing to learn; "
                    "check its tags, and any --columns or --chunks"
                )
        elif target == "word" or target not in corpus.columns:
            choices = [CHUNK, *(name for name in corpus.columns if name != "word")]
            raise PychunkError(
                f"{corpus.origin} has no {target!r} to predict; choose from {', '.join(choices)}"
            )
        if scheme.name in ("open", "close"):
            raise PychunkError(
                f"the scheme {scheme.name} marks only one edge of a chunk; train in open-close"
            )
        columns = tuple(name for name in corpus.columns if name != target)
        pos_tags = tuple(sorted(corpus.column("pos").vocabulary)) if "pos" in columns else ()
        scheme, derivation = (scheme, corpus.derivation) if target == CHUNK else (Scheme(), ())
        return Task(target, scheme, columns, pos_tags, corpus.fingerprint(), landmarks_of(corpus), derivation)

    def gold_tags(self, corpus: Corpus) -> list[Column]:
        """What there is to learn, with sorted vocabularies: one column, or two for a pair of schemes."""
        if self.target != CHUNK:
            return [corpus.column(self.target).sorted()]
        return [corpus.encode(corpus.require_gold(), half).sorted() for half in self.scheme.halves()]

    def prediction(self, corpus: Corpus, halves: Sequence[Column]) -> Prediction:
        if self.target != CHUNK:
            return Prediction(corpus, None, halves[0])
        tags = self.scheme.combine(halves)
        return Prediction(corpus, self.scheme.decode(tags, corpus.offsets), tags)

    def score(self, corpus: Corpus, prediction: Prediction) -> Scores:
        """Tag accuracy is that of the tags as they were predicted, before any were repaired."""
        if prediction.spans is None:
            gold_tags, tags = corpus.column(self.target), prediction.require_tags()
            return score_spans(one_chunk_per_token(gold_tags), one_chunk_per_token(tags), gold_tags, tags)
        gold = corpus.require_gold()
        scheme = self.scheme.fitting(gold)
        as_predicted = prediction.tags if scheme == self.scheme else None
        tags = as_predicted or corpus.encode(prediction.spans, scheme)
        return score_spans(gold, prediction.spans, corpus.encode(gold, scheme), tags)

    def prepare(self, corpus: Corpus, used: Iterable[str]) -> Corpus:
        """The corpus as the model should see it. Speaks up if it is not the kind the model was trained on."""
        needed = {source_of(name, self.columns) for name in used}
        if missing := sorted(needed.difference(corpus.columns)):
            remedy = "train with --tagger to chunk from words alone" if missing == ["pos"] else "add it"
            raise PychunkError(
                f"the model needs the column {missing[0]!r}, which {corpus.origin} lacks; "
                f"name it with --columns if it is there, or {remedy}"
            )
        if "pos" not in needed or not self.pos_tags:
            return corpus
        pos, known = corpus.column("pos"), set(self.pos_tags)
        if known.issuperset(pos.vocabulary):
            return corpus
        pos = pos.respelled([known_spelling(tag, known) for tag in pos.vocabulary])
        unknown = {
            tag: count for tag, count in zip(pos.vocabulary, pos.counts(), strict=True) if tag not in known
        }
        if 2 * sum(unknown.values()) > corpus.tokens:
            found = " ".join(map(spell, sorted(unknown, key=unknown.__getitem__, reverse=True)[:3]))
            expected = " ".join(map(spell, [tag for tag in self.pos_tags if tag.isalpha()][:3]))
            note(
                f"most POS tags in {corpus.origin} ({found} ...) are unknown to the model, "
                f"which learned from {expected} ...; its chunks will be poor until the tag sets agree"
            )
        return corpus.with_column("pos", pos)
