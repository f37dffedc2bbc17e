"""The spaCy component: ``nlp.add_pipe("pychunk")``. spaCy finds it through the package's entry point."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, Self

import numpy as np

from pychunk.corpus import Column, Corpus
from pychunk.learners.loading import load, parse_model
from pychunk.learners.model import Model, model_bytes, predictor_of
from pychunk.learners.predictor import takes_words
from pychunk.learners.selection import Selection
from pychunk.support.errors import PychunkError, importing_extra
from pychunk.text.sentences import tokenize

with importing_extra("spacy"):
    from spacy.language import Language
    from spacy.tokens import Doc, Span

__all__ = ["ChunkComponent"]

_MODEL_FILE = "chunker.model"
_HYPHENS = ("-", "/", "\u2010")


class _NoModelError(PychunkError, AttributeError):
    """Reads as an absent attribute to spaCy, which probes ``model`` before it restores a saved copy."""


class ChunkComponent:
    """Fills ``doc.spans[key]``, and makes ``doc.noun_chunks`` read it."""

    def __init__(self, model: str, key: str, selection: Selection, join_hyphens: bool) -> None:
        self._source, self._key, self._selection, self._join_hyphens = model, key, selection, join_hyphens
        self._model: Model | None = None

    @property
    def model(self) -> Model:
        # Opened on first use: a pipeline loaded from disk brings its own copy, and the path may be gone.
        if self._model is None:
            try:
                self._model = load(self._source)
            except PychunkError as error:
                raise _NoModelError(*error.args) from None
        return self._model

    def __call__(self, doc: Doc) -> Doc:
        return self._annotate([doc])[0]

    def pipe(self, docs: Iterable[Doc], *, batch_size: int = 256) -> Iterator[Doc]:
        remaining = iter(docs)
        while batch := list(islice(remaining, batch_size)):
            yield from self._annotate(batch)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return b"" if "model" in exclude else model_bytes(self.model)

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        if data and "model" not in exclude:
            self._model = parse_model(data, "the spaCy pipeline")
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        if "model" not in exclude:
            self.model.save(Path(path) / _MODEL_FILE)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        if "model" not in exclude and (Path(path) / _MODEL_FILE).exists():
            self._model = load(Path(path) / _MODEL_FILE)
        return self

    def _annotate(self, docs: list[Doc]) -> list[Doc]:
        sentences = [(doc, units) for doc in docs for units in self._sentences(doc)]
        corpus = Corpus.from_sentences(
            [[unit.text for unit in units] for _, units in sentences], columns=["word"]
        )
        predictor = self._selection.of(predictor_of(self.model))
        if not takes_words(predictor):
            tags = [unit[-1].tag_ or unit[-1].pos_ for _, units in sentences for unit in units]
            if not all(tags):
                raise PychunkError(
                    "this model needs POS tags; add a tagger before it, or train it with --tagger"
                )
            corpus = corpus.with_column("pos", Column.of(tags))
        found = predictor.predict(corpus).require_spans()
        for doc in docs:
            doc.spans[self._key] = []
        for (doc, units), chunks in zip(sentences, corpus.chunk_objects(found), strict=True):
            doc.spans[self._key].extend(
                [Span(doc, units[a].start, units[b - 1].end, label) for a, b, label in chunks]
            )
        return docs

    def _sentences(self, doc: Doc) -> Iterator[list[Span]]:
        """Sentences of units. A unit is a token, or the tokens of a word that spaCy cut at its hyphens."""
        tokens = [token for token in doc if not token.is_space]
        if doc.has_annotation("SENT_START"):
            starts = np.array([sentence.start_char for sentence in doc.sents])
        else:
            own = tokenize(doc.text)
            assert own.raw is not None
            starts = own.raw.token_starts[own.offsets[:-1]]
        numbers = np.searchsorted(starts, [token.idx for token in tokens], "right").tolist()
        units: list[Span] = []
        for index, token in enumerate(tokens):
            if units and numbers[index] != numbers[index - 1]:
                yield units
                units = []
            is_joined = self._join_hyphens and units and (_links(doc, token.i) or _links(doc, token.i - 1))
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


class _NounChunks:
    """What spaCy calls for ``doc.noun_chunks``.

    A class, so that a vocabulary that holds it can be pickled.
    """

    def __init__(self, key: str, fallback: Any) -> None:
        self._key, self._fallback = key, fallback

    def __call__(self, doclike: Doc | Span) -> Iterator[tuple[int, int, int]]:
        doc, within = doclike.doc, doclike[:]
        if self._key not in doc.spans and self._fallback is not None:
            yield from self._fallback(doclike)
            return
        for span in doc.spans.get(self._key, ()):
            if span.label_ in ("NP", "N") and within.start <= span.start and span.end <= within.end:
                yield span.start, span.end, span.label


_DEFAULTS = {"model": "en", "key": "chunks", "labels": None, "join_possessives": True, "join_hyphens": True}


@Language.factory("pychunk", default_config=_DEFAULTS, assigns=["doc.spans"])
def make_component(
    nlp: Language,
    name: str,
    model: str,
    key: str,
    labels: list[str] | None,
    join_possessives: bool,
    join_hyphens: bool,
) -> ChunkComponent:
    nlp.vocab.get_noun_chunks = _NounChunks(key, nlp.vocab.get_noun_chunks)  # type: ignore[assignment]
    return ChunkComponent(model, key, Selection(labels, join_possessives), join_hyphens)
