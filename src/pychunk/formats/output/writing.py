"""Writing a corpus, or a stream of them, in one of the output formats."""

import numpy as np
from numpy.typing import NDArray

from pychunk.corpus import Corpus, Scheme, Spans
from pychunk.formats.output import brackets_output, conll_output, html, jsonl_output
from pychunk.support.errors import check_choice, note
from pychunk.support.files import FilePath, atomic_output

WRITABLE = ("conll", "brackets", "jsonl", "html")


class Writer:
    """Turns batch after batch into bytes."""

    def __init__(self, format: str, coloured: bool = False) -> None:
        check_choice("output format", format, WRITABLE)
        self._format, self._coloured = format, coloured
        self._is_first = True

    def render(
        self,
        corpus: Corpus,
        spans: Spans | None,
        scheme: Scheme,
        *,
        gold: Spans | None = None,
        confidences: NDArray[np.float64] | None = None,
    ) -> bytes:
        """CoNLL output has ``gold`` before the last column, as conlleval expects."""
        is_first, self._is_first = self._is_first, False
        if self._format == "jsonl":
            return jsonl_output.write(corpus, spans, confidences)
        if self._format == "html":
            # The closing tags of a page are optional, so sentences can be added for as long as they come.
            return ((html.page_start() if is_first else "") + "".join(html.pictures(corpus, spans))).encode()
        has_extras = corpus.columns not in (("word",), ("word", "pos"))
        if self._format == "brackets":
            with_pos = "pos" in corpus.columns and (corpus.raw is None or spans is None)
            return brackets_output.write(corpus, spans, with_pos, self._coloured)
        columns = {name: corpus.column(name) for name in corpus.columns}
        if gold is not None and spans is not None:
            scheme = scheme.fitting(gold)
            columns["gold"] = corpus.encode(gold, scheme)
        if spans is not None:
            columns["chunk"] = corpus.encode(spans, scheme)
        return conll_output.write(columns, corpus.offsets, declares=is_first and has_extras and gold is None)


def render_corpus(corpus: Corpus, format: str, scheme: str | None) -> bytes:
    """Says so if the format or the scheme cannot hold everything."""
    chosen = corpus.scheme.renamed(scheme)
    data = Writer(format).render(corpus, corpus.gold, chosen)
    if format == "brackets" and (extras := [name for name in corpus.columns if name not in ("word", "pos")]):
        note(f"brackets cannot hold the column(s) {', '.join(extras)}; write conll or jsonl to keep them")
    if format == "conll" and corpus.gold is not None and chosen.name in ("io", "open", "close"):
        note(f"the scheme {chosen.name} is partial: reading it back may not give the same chunks")
    return data


def write(corpus: Corpus, path: FilePath, *, format: str = "conll", scheme: str | None = None) -> None:
    """Writes a corpus with its chunks to a file.

    Args:
        corpus: What to write.
        path: Where to write. An existing file is replaced only once the new one is complete.
        format: One of conll, brackets, jsonl or html. The default is `"conll"`.
        scheme: The tags of conll output, such as `"iobes"`. The default is the corpus's own scheme.

    Examples:
        >>> pychunk.write(test, "test.jsonl", format="jsonl")
    """
    data = render_corpus(corpus, format, scheme)
    with atomic_output(path) as stream:
        stream.write(data)
