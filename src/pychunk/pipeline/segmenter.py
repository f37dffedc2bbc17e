"""Tokens and sentences in any language, as chunks of graphemes that the weighted learner finds."""

import json
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from pychunk import _core
from pychunk._core import SPACED, WHOLE
from pychunk.corpus import Column, Corpus, Ids, Spans
from pychunk.corpus.corpus import ranges
from pychunk.corpus.written import running_text
from pychunk.learners.estimator import predictor_of
from pychunk.learners.predictor import Predictor, RunOptions
from pychunk.learners.weighted.chunker import WeightedChunker
from pychunk.text.scanning import Scanned, scan
from pychunk.text.word_lists import PhraseList

_TOKEN, _LAST = "token", "last"  # the second ends its sentence
_SENTENCES_PER_TEXT = 2
_FOLDS = 10
_LONGEST_MEASURED = 6
_MEASURES = ("begins", "ends", "covers")
_LENGTHS = tuple(map(str, range(_LONGEST_MEASURED + 1)))


def _ngrams(column: str, size: int, first: int, last: int) -> list[str]:
    starts = range(first, last - size + 2)
    return [" ".join(f"{column}[{at}]" for at in range(start, start + size)) for start in starts]


_TEMPLATES = [
    *(line for size in (1, 2, 3) for line in _ngrams("lower", size, -2, 2)),
    *_ngrams("kind", 1, -2, 2),
    *_ngrams("kind", 2, -1, 1),
    *_ngrams("kind", 3, -2, 2),
    *(line for measure in _MEASURES for line in _ngrams(measure, 1, -1, 1)),
    *["lower[-1] lower[1]", "lower[0] kind[1]", "kind[-1] lower[0]", "lower[0] kind[1] kind[2]"],
    *["begins[0] lower[0]", "ends[0] lower[0]"],
    *["begins[0] ends[0] covers[0]", "ends[-1] begins[0] covers[0]"],
    *["ends[0] begins[1] covers[0]", "ends[-1] lower[0] kind[1]"],
    *["kind[-1] lower[0] kind[1]", "kind[-2] kind[-1] lower[0] kind[1]", "kind[-2] lower[-1] kind[0]"],
    *["kind[0] lower[1] kind[2]", "kind[-1] kind[0] lower[1] kind[2]", "kind[0] lower[1] lower[2]"],
    *["kind[-1] lower[0] lower[1]", "lower[-1] lower[0] kind[1]"],
    *["lower[0] lower[1] lower[2] lower[3]", "lower[-3] lower[-2] lower[-1] lower[0]"],
]


@dataclass(frozen=True)
class Segmenter:
    model: Predictor
    words: PhraseList  # those of the training text, as phrases of graphemes

    @staticmethod
    def learn(corpus: Corpus, threads: int | None) -> "Segmenter":
        """From an as_written corpus."""
        text, starts, _ = running_text(corpus)
        sentence_starts = np.append(starts, len(text))[corpus.offsets]
        cuts = [*sentence_starts[:-1:_SENTENCES_PER_TEXT].tolist(), len(text)]
        scanned = scan(tuple(text[a:b] for a, b in pairwise(cuts)), "none", graphemes=True)
        graphemes, places = scanned.corpus, scanned.raw.token_starts
        edges = np.union1d(np.searchsorted(places, starts), graphemes.offsets).astype(np.int32)
        is_last = np.isin(edges[1:], np.searchsorted(places, sentence_starts))
        tokens = Spans(edges[:-1], edges[1:], Column(is_last.astype(np.int32), (_TOKEN, _LAST)))
        words, measures = _measured_out_of_fold(graphemes, edges)
        seen = _with_features(scanned, measures).with_gold(tokens)
        model = WeightedChunker(templates=_TEMPLATES, passes=24, margin=60, prune=0, threads=threads)
        return Segmenter(predictor_of(model.fit(seen)), words)

    def scan(self, texts: tuple[str, ...], markup: str, threads: int | None) -> Scanned:
        scanned = scan(texts, markup, graphemes=True)
        graphemes = scanned.corpus
        measures = self.words.native.measure(graphemes.offsets, *graphemes.column("lower"))
        found = self.model.predict(_with_features(scanned, measures), RunOptions(threads)).require_spans()
        # Whatever the model finds, every grapheme is in a token, and an address or a picture is one.
        whole = np.flatnonzero(scanned.flags & WHOLE)
        is_edge = np.zeros(graphemes.tokens + 1, bool)
        is_edge[np.concatenate([found.starts, found.ends, graphemes.offsets, whole, whole + 1])] = True
        edges = np.flatnonzero(is_edge).astype(np.int32)
        stops = np.union1d(found.ends[found.has_label([_LAST])], graphemes.offsets)

        ids, letters = graphemes.column("word")
        has_space = scanned.flags & SPACED != 0  # as in the French 500 000
        has_space[edges[:-1]] = False
        spellings = (*letters, *(f" {letter}" for letter in letters))
        words = Column(np.where(has_space, ids + len(letters), ids), spellings).strings().joined(edges, "")
        offsets = np.searchsorted(edges, stops).astype(np.int32)
        flags = scanned.flags[edges[:-1]]
        flags |= _core.find_hidden(offsets, *words.interned())
        first_sentences = np.searchsorted(stops, scanned.first_tokens).astype(np.int32)
        starts, ends = scanned.starts[edges[:-1]], scanned.ends[edges[1:] - 1]
        return Scanned(texts, words, words, starts, ends, flags, offsets, first_sentences)


def _with_features(scanned: Scanned, measures: tuple[Ids, ...]) -> Corpus:
    corpus, flags = scanned.corpus, scanned.flags
    ids, letters = corpus.column("word")
    kinds = list(map(_kind, letters))
    is_spaced = (flags & SPACED != 0).astype(np.int32)
    spaced = Column(2 * ids + is_spaced, ()).respelled(
        [space + kind for kind in kinds for space in ("", "_")]
    )
    corpus = corpus.with_column("kind", spaced)
    for name, lengths in zip(_MEASURES, measures, strict=True):
        corpus = corpus.with_column(name, Column(np.minimum(lengths, _LONGEST_MEASURED), _LENGTHS))
    return corpus


@lru_cache(maxsize=1 << 15)
def _kind(grapheme: str) -> str:
    """Its Unicode category, and for a letter its script."""
    category = unicodedata.category(grapheme[0])
    if len(grapheme) > 6:
        return "address"
    return category + unicodedata.name(grapheme[0], "").partition(" ")[0] if category[0] == "L" else category


def _measured_out_of_fold(graphemes: Corpus, edges: Ids) -> tuple[PhraseList, tuple[Ids, ...]]:
    """Each part is matched against the words of the others, since new text has unknown words too."""
    ids, letters = graphemes.column("lower")
    word_of = graphemes.column("lower").strings().joined(edges, "").interned()[0]
    examples = np.unique(word_of, return_index=True)[1]
    examples = examples[np.diff(edges)[examples] > 1]
    folds = np.array_split(np.arange(len(graphemes)), min(_FOLDS, len(graphemes)))
    totals, parts = np.bincount(word_of), []
    for fold in folds:
        offsets = graphemes.offsets[fold[0] : fold[-1] + 2]
        first, last = np.searchsorted(edges, offsets[[0, -1]])
        known = examples[
            (totals > np.bincount(word_of[first:last], minlength=len(totals)))[word_of[examples]]
        ]
        places, starts = ranges(edges[known], edges[known + 1])
        words = _core.PhraseList(letters, starts, ids[places], np.zeros(len(known), np.int32))
        parts.append(words.measure(offsets - offsets[0], ids[offsets[0] : offsets[-1]], letters))
    values = graphemes.column("lower").values()
    phrases = sorted(values[edges[token] : edges[token + 1]] for token in examples.tolist())
    everything = PhraseList(json.dumps({"word": phrases}, separators=(",", ":")).encode())
    return everything, tuple(map(np.concatenate, zip(*parts, strict=True)))
