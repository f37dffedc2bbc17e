"""From the columns that a reader finds to a corpus with its gold chunks."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pychunk.corpus import Column, Ids, Span, Spans
from pychunk.corpus.corpus import Corpus, usual_order
from pychunk.corpus.gold import decode_gold
from pychunk.formats.corpora.roles import are_whole_numbers, check_width
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import Source
from pychunk.support import PychunkError

_MAX_BATCH_TOKENS = 1 << 20  # until they are interned, tokens are Python strings
_BYTES_PER_TOKEN, _MAX_BLOCK_BYTES = 16, 1 << 22
_LANGUAGE_CODE = re.compile(r"[a-z]{2,3}:(?!//)(?=.)")


class Sentence(NamedTuple):
    """Its gold chunks are in ``chunks``, or are tags in the column named chunk."""

    line: int
    columns: Mapping[str, Sequence[str]]
    chunks: list[Span] | None = None
    token_lines: Sequence[int] = ()  # if each token has a line of its own
    written: Sequence[str] = ()  # as in Corpus.written


def sentence_of_rows(rows: Sequence[Sequence[str]], names: Sequence[str], lines: Sequence[int]) -> Sentence:
    columns = {
        name: values for name, values in zip(names, zip(*rows, strict=True), strict=True) if name != "_"
    }
    return Sentence(lines[0], columns, None, lines)


def renamed(sentences: Iterable[Sentence], source: Source, options: ReadOptions) -> Iterator[Sentence]:
    """Obeys --columns in a format whose columns are words and perhaps POS tags, and then its chunks."""
    for sentence in sentences:
        if names := options.columns:
            if sentence.chunks is not None and names[len(sentence.columns) :] in (("chunk",), ("_",)):
                sentence, names = (
                    sentence._replace(chunks=sentence.chunks if names[-1] != "_" else None),
                    names[:-1],
                )
            check_width(names, list(sentence.columns), f"{source.name}:{sentence.line}")
            columns = dict(zip(names, sentence.columns.values(), strict=True))
            sentence = Sentence(sentence.line, columns, None if "chunk" in names else sentence.chunks)
        yield sentence


def gather(source: Source, sentences: Iterable[Sentence], options: ReadOptions) -> Iterator[Corpus]:
    batch: list[Sentence] = []
    tokens = 0
    expected = None
    for sentence in sentences:
        contents = sorted(sentence.columns) + ([] if sentence.chunks is None else ["chunks"])
        expected = expected or contents
        if contents != expected:
            raise mismatch(source, sentence.line, contents, expected)
        batch.append(sentence)
        tokens += len(sentence.columns["word"])
        if tokens >= min(options.batch_tokens, _MAX_BATCH_TOKENS):
            yield _corpus(batch, source, options)
            batch, tokens = [], 0
    if tokens:
        yield _corpus(batch, source, options)


def blocks_for(source: Source, options: ReadOptions) -> Iterator[bytes]:
    """Whole lines, about as many as make a batch of a treebank."""
    pending: list[bytes] = []
    for piece in source.pieces():
        pending.append(piece)
        if sum(map(len, pending)) >= min(options.batch_tokens * _BYTES_PER_TOKEN, _MAX_BLOCK_BYTES):
            yield b"".join(pending)
            pending.clear()
    yield b"".join(pending)


def mismatch(source: Source, line: int, contents: list[str], expected: list[str]) -> PychunkError:
    found, usual = ", ".join(contents), ", ".join(expected)
    return source.error(line, f"this sentence has {found} but earlier ones have {usual}; make them agree")


def annotated(
    named: Mapping[str, Column],
    offsets: Ids,
    source: Source,
    options: ReadOptions,
    line_of_tag: Callable[[int], int],
) -> Corpus:
    """A corpus whose gold chunks come from the column named chunk, if there is one.

    ``line_of_tag`` tells where an entry of that column's vocabulary first occurs.
    """
    columns = {name: named[name] for name in sorted(named, key=usual_order) if name not in ("_", "chunk")}
    words = columns["word"]
    if len(words.vocabulary) > 1 and all(map(_LANGUAGE_CODE.match, words.vocabulary)):
        source.count("language code(s) taken off the words", len(words.ids))
        columns["word"] = words = words.respelled([word.partition(":")[2] for word in words.vocabulary])
    corpus = Corpus(columns, offsets, origin=source.name)
    if "chunk" not in named:
        return corpus

    def place_of(tag: int) -> str:
        return f"{source.name}:{line_of_tag(tag)}"

    tags = named["chunk"]
    if are_whole_numbers(tags.vocabulary):
        if not (options.tag_names or options.needs_chunks):
            source.count("numbered tag(s) left out, for want of --tag-names", len(tags.ids))
            return corpus
        tags = Column(tags.ids, tuple(_tag_names(tags, options, place_of)))
        source.has_numbered_tags = True
    return corpus.with_decoded(decode_gold(tags, words, offsets, source.name, place_of))


def _tag_names(tags: Column, options: ReadOptions, place_of: Callable[[int], str]) -> Iterator[str]:
    names = options.tag_names
    if not names:
        raise PychunkError(
            f"{place_of(0)}: the tags are numbers; give their names in order, as in --tag-names O,B-PER,I-PER"
        )
    for index, number in enumerate(map(int, tags.vocabulary)):
        if not 0 <= number < len(names):
            raise PychunkError(
                f"{place_of(index)}: the tag {number} has no name; --tag-names names 0 to {len(names) - 1}"
            )
        yield names[number]


def _corpus(batch: list[Sentence], source: Source, options: ReadOptions) -> Corpus:
    offsets = np.cumsum([0] + [len(sentence.columns["word"]) for sentence in batch], dtype=np.int32)
    columns = {
        name: Column.of([value for sentence in batch for value in sentence.columns[name]])
        for name in batch[0].columns
    }

    def line_of_tag(tag: int) -> int:
        token = int(np.argmax(columns["chunk"].ids == tag))
        number = int(np.searchsorted(offsets, token, "right")) - 1
        line, token_lines = batch[number].line, batch[number].token_lines
        return token_lines[token - int(offsets[number])] if token_lines else line

    corpus = annotated(columns, offsets, source, options, line_of_tag)
    if batch[0].written:
        corpus.written = Column.of([form for sentence in batch for form in sentence.written])
    if batch[0].chunks is None:
        return corpus
    spans = [
        (offset + start, offset + end, label)
        for offset, sentence in zip(offsets.tolist(), batch, strict=False)
        for start, end, label in sentence.chunks or ()
    ]
    return corpus.with_gold(Spans.of(spans))
