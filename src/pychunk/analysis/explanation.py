"""Why a model chunked a sentence as it did."""

import io
from collections.abc import Sequence

import numpy as np

from pychunk._core import HIDDEN
from pychunk._edge import Chunk
from pychunk.corpus import Corpus, Token
from pychunk.formats.corpora import brackets
from pychunk.formats.corpora.roles import USUAL_POS_TAGS
from pychunk.formats.output import brackets_output, html
from pychunk.formats.prose_or_data import is_tagged_text
from pychunk.formats.reading import read_batches
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import Source
from pychunk.learners.finishing import predict_visible, without_hidden
from pychunk.learners.model import Model, as_corpus, predictor_of
from pychunk.learners.predictor import Predictor, Reason, known_pos_tags, takes_words
from pychunk.support import PychunkError
from pychunk.support.display import printable, table


class Explanation:
    """Print it, or let a notebook draw it."""

    def __init__(self, model: Predictor, sentence: Corpus) -> None:
        prediction = predict_visible(model.predict, sentence)
        self._corpus, self._spans = prediction.tagged(model.task.target), prediction.spans
        self.words: list[str] = sentence.column("word").values()
        self.chunks: list[Chunk] = [] if self._spans is None else self._corpus.chunk_objects(self._spans)[0]
        flags = sentence.raw.flags if sentence.raw else None
        seen = range(sentence.tokens) if flags is None else np.flatnonzero(flags & HIDDEN == 0).tolist()
        reasons = model.explain(sentence if flags is None else without_hidden(sentence, flags))
        self.reasons: list[Reason] = [
            r._replace(tokens=tuple(seen[token] for token in r.tokens)) for r in reasons
        ]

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
        is_tagged_text(lines, USUAL_POS_TAGS | known_pos_tags(predictor)) or not takes_words(predictor)
    ):
        source = Source("the sentence", None, io.BytesIO(" ".join(lines).encode(errors="replace")))
        corpus = Corpus.join(list(read_batches(source, ReadOptions("tagged"))))
    else:
        corpus = predictor.scan((sentence,), "text").folded_corpus()
        corpus.offsets = np.array([0, corpus.tokens], np.int32)
    if corpus.tokens == 0:
        raise PychunkError("the sentence is empty; give one such as 'The/DT cat/NN sat/VBD'")
    return Explanation(predictor, corpus)
