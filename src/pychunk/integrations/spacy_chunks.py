"""A model's chunks as spans of spaCy's tokens."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pychunk.corpus import Column, Corpus
from pychunk.learners.estimator import predictor_of, run_options
from pychunk.learners.finishing import finished
from pychunk.learners.model import Model
from pychunk.learners.predictor import Predictor, RunOptions, checked_selection
from pychunk.learners.selection import Selection
from pychunk.support.errors import PychunkError, importing_extra
from pychunk.text.scanning import scan

with importing_extra("spacy"):
    from spacy.tokens import Doc, Span

_HYPHENS = ("-", "/", "\u2010")


class Settings(NamedTuple):
    labels: list[str] | None
    join_possessives: bool
    join_hyphens: bool


def find_spans(model: Model, docs: list[Doc], settings: Settings) -> list[list[Span]]:
    predictor = predictor_of(model)
    selection = checked_selection(predictor, settings.labels, settings.join_possessives)
    if settings.join_hyphens and predictor.takes_words:
        return _in_text(predictor, docs, selection, run_options(model))
    return _in_tokens(predictor, docs, selection, run_options(model), settings.join_hyphens)


def _in_text(
    predictor: Predictor, docs: list[Doc], selection: Selection, run: RunOptions
) -> list[list[Span]]:
    """The model cuts its own tokens, and each chunk takes the tokens of spaCy's that it touches."""
    parts = [
        (number, part.start_char, part.text)
        for number, doc in enumerate(docs)
        for part in (doc.sents if len(doc) and doc.has_annotation("SENT_START") else [doc[:]])
    ]
    spans: list[list[Span]] = [[] for _ in docs]
    found = predictor.chunk_texts(tuple(text for _, _, text in parts), "text", selection, run).chunks()
    for (number, shift, _), chunks in zip(parts, found, strict=True):
        own = spans[number]
        for chunk in chunks:
            start, end = shift + (chunk.start_char or 0), shift + (chunk.end_char or 0)
            span = docs[number].char_span(start, end, chunk.label, alignment_mode="expand")
            if span is None:
                continue
            if own and own[-1].end > span.start:
                span = Span(span.doc, own[-1].end, max(span.end, own[-1].end), chunk.label)
            if len(span):
                own.append(span)
    return spans


def _in_tokens(
    predictor: Predictor, docs: list[Doc], selection: Selection, run: RunOptions, joins: bool
) -> list[list[Span]]:
    sentences = [(number, units) for number, doc in enumerate(docs) for units in _sentences(doc, joins)]
    corpus = Corpus.from_sentences(
        [[unit.text for unit in units] for _, units in sentences], columns=["word"]
    )
    if not predictor.takes_words:
        tokens, known = [unit[-1] for _, units in sentences for unit in units], predictor.pos_tags
        fine, universal = [token.tag_ for token in tokens], [token.pos_ for token in tokens]
        tags = universal if "NOUN" in known and any(universal) else fine if any(fine) else universal
        if not all(tags):
            raise PychunkError("this model needs POS tags; add a tagger before it, or train it with --tagger")
        corpus = corpus.with_column("pos", Column.of(tags))
    found = corpus.chunk_objects(finished(predictor.predict(corpus, run), selection).require_spans())
    spans: list[list[Span]] = [[] for _ in docs]
    for (number, units), chunks in zip(sentences, found, strict=True):
        spans[number] += [
            Span(docs[number], units[a].start, units[b - 1].end, label) for a, b, label in chunks
        ]
    return spans


def _sentences(doc: Doc, joins: bool) -> Iterator[list[Span]]:
    """Sentences of units. A unit is a token, or the tokens of a word that spaCy cut at its hyphens."""
    tokens = [token for token in doc if not token.is_space]
    if doc.has_annotation("SENT_START"):
        starts = np.array([sentence.start_char for sentence in doc.sents])
    else:
        own = scan((doc.text,))
        starts = own.raw.token_starts[own.corpus.offsets[:-1]]
    numbers = np.searchsorted(starts, [token.idx for token in tokens], "right").tolist()
    units: list[Span] = []
    for index, token in enumerate(tokens):
        if units and numbers[index] != numbers[index - 1]:
            yield units
            units = []
        is_joined = joins and units and (_links(doc, token.i) or _links(doc, token.i - 1))
        units.append(doc[units.pop().start if is_joined else token.i : token.i + 1])
    if units:
        yield units


def _links(doc: Doc, index: int) -> bool:
    """Whether the token is a hyphen with a word hard against it on either side."""
    if not 0 < index < len(doc) - 1 or doc[index].text not in _HYPHENS:
        return False
    before, after = doc[index - 1], doc[index + 1]
    return (
        not before.whitespace_
        and not doc[index].whitespace_
        and before.text[-1].isalnum()
        and after.text[0].isalnum()
    )
