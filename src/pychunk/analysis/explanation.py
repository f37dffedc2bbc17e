"""Why a model chunked a sentence as it did."""

import copy
import io
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pychunk._core import HIDDEN
from pychunk._edge import Chunk
from pychunk.corpus import Corpus, Token
from pychunk.formats.corpora import brackets
from pychunk.formats.output import brackets_output, html
from pychunk.formats.reading import read_batches
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import Source
from pychunk.learners.estimator import predictor_of
from pychunk.learners.finishing import only_tokens, predict_visible
from pychunk.learners.model import Model, as_corpus
from pychunk.learners.predictor import Predictor, Reason
from pychunk.learners.task import CHUNK, Prediction
from pychunk.support import PychunkError
from pychunk.support.display import printable, table


class Explanation:
    """Print it, or let a notebook draw it."""

    def __init__(self, model: Predictor, text: Corpus) -> None:
        flags = model.preparation.token_flags(text)
        model = replace(model, preparation=replace(model.preparation, hides_tokens=False))  # only once
        prediction = predict_visible(model.predict, text, flags)
        self.words: list[str] = text.column("word").values()
        self.reasons: list[Reason] = []
        seen = np.arange(text.tokens) if flags is None else np.flatnonzero(flags & HIDDEN == 0)
        for kept in filter(len, np.split(seen, np.searchsorted(seen, text.offsets[1:-1]))):
            self.reasons += _reasons(model, prediction, only_tokens(text, kept), kept.tolist())
        # It is shown on one line, however many sentences it has.
        self._corpus, self._spans = copy.copy(prediction.tagged(model.task.target)), prediction.spans
        self._corpus.offsets = text.offsets[[0, -1]]
        self.chunks: list[Chunk] = [] if self._spans is None else self._corpus.chunk_objects(self._spans)[0]

    def __str__(self) -> str:
        return self.as_text(coloured=False)

    def as_text(self, coloured: bool) -> str:
        result = brackets_output.write(
            self._corpus, self._spans, "pos" in self._corpus.columns, coloured
        ).decode()
        steps = [(kind, f"{text}    at: {words}" if words else text) for kind, text, words in self._rows()]
        return "\n".join([printable(table(None, steps)), result]).strip("\n")

    def _repr_html_(self) -> str:
        cell = '<td style="text-align: left">{}</td>'.format
        rows = "".join(f"<tr>{''.join(cell(html.escape(text)) for text in row)}</tr>" for row in self._rows())
        picture = html.pictures(self._corpus, self._spans)[0]
        reasons = f"<details><summary>Why</summary><table>{rows}</table></details>"
        return f"<style>{html.STYLE}</style>{picture}{reasons}"

    def _rows(self) -> list[tuple[str, str, str]]:
        return [
            (kind, text, " ".join(self.words[token] for token in tokens))
            for tokens, kind, text in self.reasons
        ]


def _reasons(model: Predictor, answer: Prediction, sentence: Corpus, places: list[int]) -> list[Reason]:
    """For the visible tokens of one sentence, which have those places in the text that has this answer."""
    sentence.offsets = sentence.offsets[[0, -1]]
    reasons = [r._replace(tokens=tuple(places[token] for token in r.tokens)) for r in model.explain(sentence)]
    if answer.spans is None:
        return reasons
    own, scheme = model.predict(sentence), model.task.scheme
    found = sentence.encode(own.require_spans(), scheme).values()
    final = answer.corpus.encode(answer.spans, scheme).values()
    for place, tag in zip(places, found, strict=True):
        if final[place] == tag:
            continue
        why = f"{final[place]}: a phrase ends at a hidden token, and at a bracket or quote with no partner"
        heads = [(reason.tokens, reason.kind, reason.text.partition(": ")[0]) for reason in reasons]
        if ((place,), CHUNK, tag) in heads:
            at = heads.index(((place,), CHUNK, tag))
            reasons[at] = reasons[at]._replace(text=f"{why}, so it is not {reasons[at].text}")
        else:
            reasons.append(Reason((place,), "finishing", why))
    return reasons


def explain(model: Model, sentence: str | Sequence[Token]) -> Explanation:
    """Shows why a model chunks a sentence as it does.

    Args:
        model: A trained model.
        sentence: Raw text, word/POS text, or a list of tokens.

    Returns:
        The `words`, the `chunks`, and the `reasons`, each with its `tokens`, `kind` and `text`. It prints as
        text, and a notebook draws it.

    Examples:
        >>> pychunk.explain(model, "The/DT soup/NN cools/VBZ").reasons[0].text
        'The/B-NP soup/I-NP cools/O'
    """
    predictor = predictor_of(model)
    if not isinstance(sentence, str):
        corpus = as_corpus(model, [sentence])
    elif brackets.is_tagged(lines := sentence.splitlines()) and (
        brackets.is_surely_tagged(lines, predictor.pos_tags) or not predictor.takes_words
    ):
        source = Source("the sentence", None, io.BytesIO(" ".join(lines).encode(errors="replace")))
        corpus = Corpus.join(list(read_batches(source, ReadOptions("tagged"))))
    else:
        corpus = predictor.preparation.scan((sentence,), "text").folded_corpus()
    if corpus.tokens == 0:
        raise PychunkError("the sentence is empty; give one such as 'The/DT cat/NN sat/VBD'")
    return Explanation(predictor, corpus)
