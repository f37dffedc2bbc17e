"""The spaCy component: ``nlp.add_pipe("pychunk")``. spaCy finds it through the package's entry point."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, Self

from pychunk._edge import head_of
from pychunk.corpus.schemes import NOUN_LABELS
from pychunk.integrations.spacy_chunks import Settings, find_spans
from pychunk.learners.estimator import predictor_of
from pychunk.learners.model import Model, model_bytes
from pychunk.pipeline.loading import load, parse_model
from pychunk.support.errors import PychunkError, importing_extra

with importing_extra("spacy"):
    from spacy.language import Language
    from spacy.tokens import Doc, Span, Token
    from spacy.util import raise_error

__all__ = ["ChunkComponent"]

_MODEL_FILE = "chunker.model"
_MARK = "pychunk"  # in the attributes of a span group that holds noun chunks


class _NoModelError(PychunkError, AttributeError):
    """Reads as an absent attribute to spaCy, which probes ``model`` before it restores a saved copy."""


class ChunkComponent:
    """Fills `doc.spans[key]` with a model's chunks, and makes `doc.noun_chunks` give the NPs among them."""

    def __init__(self, model: str, key: str, settings: Settings, name: str = "pychunk") -> None:
        self._source, self._key, self._settings, self.name = model, key, settings, name
        self._model: Model | None = None
        self._error_handler: Callable[..., Any] = raise_error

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
            try:
                self._annotate(batch)
            except Exception:
                batch = list(self._one_by_one(batch))
            yield from batch

    def set_error_handler(self, error_handler: Callable[..., Any]) -> None:
        self._error_handler = error_handler

    def get_error_handler(self) -> Callable[..., Any]:
        return self._error_handler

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

    def _one_by_one(self, docs: list[Doc]) -> Iterator[Doc]:
        """So that only the documents that fail go to the error handler."""
        for doc in docs:
            try:
                yield self(doc)
            except Exception as error:
                self._error_handler(self.name, self, [doc], error)

    def _gives_noun_chunks(self) -> bool:
        labels = predictor_of(self.model).labels().intersection(NOUN_LABELS)
        return bool(labels) and (
            self._settings.labels is None or not labels.isdisjoint(self._settings.labels)
        )

    def _annotate(self, docs: list[Doc]) -> list[Doc]:
        gives_noun_chunks = self._gives_noun_chunks()
        for doc, spans in zip(docs, find_spans(self.model, docs, self._settings), strict=True):
            doc.spans[self._key] = spans
            doc.user_span_hooks.setdefault("root", _root)
            if gives_noun_chunks and not any(_MARK in group.attrs for group in doc.spans.values()):
                # Token numbers go stale when a document is retokenised, and character offsets do not.
                found = [[s.start_char, s.end_char, s.label_] for s in spans if s.label_ in NOUN_LABELS]
                doc.spans[self._key].attrs[_MARK] = found
                # A component that was sourced from another pipeline meets this vocabulary only now.
                doc.noun_chunks_iterator = _NounChunks.of(doc.vocab, self)  # type: ignore[attr-defined]
        return docs


def _root(span: Span) -> Token:
    """A chunk's head word, unless there is a parse. Without either, spaCy gives the first token."""
    if span.label_ and len(span) and not span.doc.has_annotation("DEP"):
        return span[head_of(span.label_, [token.text for token in span], [t.tag_ or t.pos_ for t in span])]
    del span.doc.user_span_hooks["root"]
    try:
        return span.root
    finally:
        span.doc.user_span_hooks["root"] = _root


class _NounChunks:
    """What spaCy calls for ``doc.noun_chunks``. A class, so that its vocabulary can be pickled."""

    _components: tuple[ChunkComponent, ...] = ()

    def __init__(self, fallback: Any) -> None:
        self._fallback = fallback

    @staticmethod
    def of(vocab: Any, component: ChunkComponent) -> "_NounChunks":
        if not isinstance(vocab.get_noun_chunks, _NounChunks):
            vocab.get_noun_chunks = _NounChunks(vocab.get_noun_chunks)
        installed: _NounChunks = vocab.get_noun_chunks
        if component not in installed._components:
            installed._components += (component,)
        return installed

    def __call__(self, doclike: Doc | Span) -> Iterator[tuple[int, int, int]]:
        doc, within = doclike.doc, doclike[:]
        spans = self._spans(doc)
        if spans is None:
            if self._fallback is None:
                raise PychunkError(
                    "no component here finds NP chunks; add one whose model and labels have NP"
                )
            yield from self._fallback(doclike)
            return
        done = within.start
        for span in spans:
            if span is not None and done <= span.start and span.end <= within.end:
                done = span.end
                yield span.start, span.end, span.label

    def _spans(self, doc: Doc) -> list[Span | None] | None:
        for group in doc.spans.values():
            if _MARK in group.attrs:
                found = group.attrs[_MARK]
                return [
                    doc.char_span(start, end, label, alignment_mode="expand") for start, end, label in found
                ]
        # Release 0.1.0 left no mark, and Span.as_doc leaves no spans at all.
        for component in filter(ChunkComponent._gives_noun_chunks, self._components):
            if component._key in doc.spans:
                return [span for span in doc.spans[component._key] if span.label_ in NOUN_LABELS]
            return [
                span
                for span in find_spans(component.model, [doc], component._settings)[0]
                if span.label_ in NOUN_LABELS
            ]
        return None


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
    component = ChunkComponent(model, key, Settings(labels, join_possessives, join_hyphens), name)
    _NounChunks.of(nlp.vocab, component)
    return component
