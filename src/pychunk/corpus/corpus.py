"""Sentences as columns of integers."""

import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, pairwise
from typing import NamedTuple, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from pychunk import _edge
from pychunk._edge import Chunk
from pychunk.corpus.chunks import Span, Spans, checked_spans
from pychunk.corpus.columns import Column, Ids, derivation, source_of
from pychunk.corpus.gold import Gold, decode_gold
from pychunk.corpus.schemes import Scheme
from pychunk.support import PychunkError, located

Token = str | Sequence[str]
Sentences = Iterable[Sequence[Token]]
T = TypeVar("T")

DEFAULT_COLUMNS = ("word", "pos", "chunk")


class RawText(NamedTuple):
    """The text that the tokens were cut from. It begins ``offset`` characters into the input."""

    text: str
    token_starts: NDArray[np.int64]
    token_ends: NDArray[np.int64]
    offset: int | NDArray[np.int64] = 0  # for all the sentences, or for each
    flags: NDArray[np.uint8] | None = None  # per token, as in tokens.hpp


class Corpus:
    """Sentences, with their chunks if they are annotated. Make one with `pychunk.read` or `from_sentences`.

    `len(corpus)` counts sentences. `corpus[i]` is a sentence as a list of tuples, with the chunk tag last,
    and iterating gives each in turn. `corpus[i:j]` and `corpus[[5, 1]]` are smaller corpora, and
    `corpus + other` has the sentences of both.

    Examples:
        >>> len(train[:10]), train[0][0]
        (10, ('The', 'DT', 'B-NP'))
    """

    #: Each token as it was written, with any space after it; empty for the later words of a multiword token.
    written: Column | None = None
    #: How its chunks were derived, if they were: a kind, "owner" for the place of the possessive, or both.
    derivation: tuple[str, ...] = ()
    #: Its chunks are entities, and its POS tags only the guesses of a tagger from elsewhere.
    has_borrowed_tags = False

    def __init__(
        self,
        columns: Mapping[str, Column],
        offsets: Ids,
        gold: Spans | None = None,
        scheme: Scheme | None = None,
        origin: str = "the input",
        raw: RawText | None = None,
        written: Column | None = None,
        derivation: tuple[str, ...] = (),
    ) -> None:
        # Each vocabulary is in order of first appearance, which is the order that breaks ties between rules.
        self._columns = dict(columns)
        self._derived: dict[str, Column] = {}
        self._gold_tags: Column | None = None
        self.offsets = offsets
        self.gold = gold
        self.scheme = scheme or Scheme()
        self.origin = origin
        self.raw = raw
        self.written = written
        self.derivation = derivation
        self.written_tags: Column | None = None

    @staticmethod
    def from_sentences(
        sentences: Sentences,
        *,
        columns: Sequence[str] | None = None,
        chunks: Iterable[Iterable[Span]] | None = None,
    ) -> "Corpus":
        """Returns a corpus of sentences that are already in Python.

        Args:
            sentences: Each a list of words, or of tuples.
            columns: The names of a tuple's fields, with `"_"` for one to skip. The default is word, pos,
                chunk, for as many fields as there are. The field named chunk holds chunk tags.
            chunks: A list of `(start, end, label)` for each sentence. By default chunks come from the tags.

        Examples:
            >>> pychunk.Corpus.from_sentences([["Green", "tea"]], chunks=[[(0, 2, "NP")]])[0]
            [('Green', 'B-NP'), ('tea', 'I-NP')]
        """
        rows = listed(sentences)
        width = token_width(rows)
        names = DEFAULT_COLUMNS[: width or None] if columns is None else tuple(columns)
        check_column_names(names)
        if width not in (0, len(names)):
            raise PychunkError(
                f"tokens have {width} field(s), not {', '.join(names)}; name them with columns="
            )
        try:
            interned, offsets = _edge.intern_sentences(rows, len(names))
        except TypeError as error:
            raise PychunkError(str(error)) from None
        fields = {name: Column(*field) for name, field in zip(names, interned, strict=True) if name != "_"}
        tags = fields.pop("chunk", None)
        corpus = Corpus(fields, offsets)
        if chunks is not None:
            return corpus.with_gold(corpus._spans_from(list(chunks)))
        return corpus if tags is None else corpus.with_tags(tags)

    @staticmethod
    def join(parts: Sequence["Corpus"]) -> "Corpus":
        """The parts must have the same columns, and be all annotated or all not."""
        first = parts[0]
        if len(parts) == 1:
            return first
        for part in parts:
            if set(part.columns) != set(first.columns) or (part.gold is None) != (first.gold is None):
                raise first.mismatch(part)
        shifts = np.cumsum([0] + [part.tokens for part in parts[:-1]]).tolist()
        shifted = list(zip(parts, shifts, strict=True))
        offsets = np.concatenate([first.offsets[:1]] + [part.offsets[1:] + shift for part, shift in shifted])
        golds = [(part.gold, shift) for part, shift in shifted if part.gold is not None]
        gold = None
        if golds:
            gold = Spans(
                np.concatenate([spans.starts + shift for spans, shift in golds]),
                np.concatenate([spans.ends + shift for spans, shift in golds]),
                Column.join([spans.labels for spans, _ in golds]),
            )
        columns = {name: Column.join([part.column(name) for part in parts]) for name in first.columns}
        scheme = Scheme(first.scheme.name, all(part.scheme.bare for part in parts))
        others = len({part.origin for part in parts}) - 1
        forms = [part.written for part in parts if part.written]
        written = Column.join(forms) if len(forms) == len(parts) else None
        origin = f"{first.origin} and {others} more" if others else first.origin
        derivation = next((part.derivation for part in parts if part.derivation), ())
        return Corpus(columns, offsets, gold, scheme, origin, None, written, derivation)

    def mismatch(self, other: "Corpus") -> PychunkError:
        return PychunkError(
            f"{other.origin} has {other._contents()} but {self.origin} has {self._contents()}; "
            "read them separately, or make them agree with --columns"
        )

    @property
    def tokens(self) -> int:
        """The number of tokens.

        Examples:
            >>> pychunk.Corpus.from_sentences([["Green", "tea"], ["Yes"]]).tokens
            3
        """
        return int(self.offsets[-1])

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns, without the chunk tags.

        Examples:
            >>> train.columns
            ('word', 'pos')
        """
        return tuple(self._columns)

    def chunks(self) -> list[list[Chunk]]:
        """Returns the annotated chunks of each sentence.

        Examples:
            >>> pychunk.Corpus.from_sentences([[("tea", "NN", "B-NP")]]).chunks()
            [[Chunk(0, 1, 'NP', 'tea')]]
        """
        return self.chunk_objects(self.require_gold())

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[list[tuple[str, ...]]]:
        return iter(self.by_sentence(list(zip(*(field.values() for field in self._fields()), strict=True))))

    @overload
    def __getitem__(self, index: int) -> list[tuple[str, ...]]: ...
    @overload
    def __getitem__(self, index: slice | Sequence[int]) -> "Corpus": ...
    def __getitem__(self, index: int | slice | Sequence[int]) -> "list[tuple[str, ...]] | Corpus":
        if isinstance(index, slice):
            return self.select(np.arange(len(self))[index])
        if isinstance(index, Iterable):
            return self.select(np.arange(len(self))[list(index)])
        sentence, fields = range(len(self))[index], self._fields()
        tokens = range(self.offsets[sentence], self.offsets[sentence + 1])
        return [tuple(field.vocabulary[field.ids[token]] for field in fields) for token in tokens]

    def __add__(self, other: "Corpus") -> "Corpus":
        return Corpus.join([self, other]) if isinstance(other, Corpus) else NotImplemented

    def __repr__(self) -> str:
        return f"<Corpus of {len(self)} sentences and {self.tokens} tokens, with {self._contents()}>"

    def column(self, name: str) -> Column:
        """A column of the file, or one derived from them."""
        if name in self._columns:
            return self._columns[name]
        if name not in self._derived:
            if not (derived := derivation(name)):
                raise PychunkError(f"{self.origin} has no {name!r} column; name its columns with --columns")
            source = self.column(derived[0])
            self._derived[name] = source.respelled(derived[1](source.vocabulary))
        return self._derived[name]

    def look_up(self, name: str, ids: Mapping[str, int], default: int) -> Ids:
        """Each token's value in that column, in someone else's numbering."""
        return self.column(name).look_up(ids, default)

    def require_gold(self) -> Spans:
        if self.gold is None:
            raise PychunkError(
                f"{self.origin} has no chunk tags; give annotated text, or name its columns with --columns"
            )
        return self.gold

    def encode(self, spans: Spans, scheme: Scheme) -> Column:
        if spans is not self.gold or scheme != self.scheme:
            return scheme.encode(spans, self.column("word"), self.offsets)
        self._gold_tags = self._gold_tags or scheme.encode(spans, self.column("word"), self.offsets)
        return self._gold_tags

    def with_column(self, name: str, column: Column | Iterable[Sequence[str]]) -> "Corpus":
        """Returns a copy with one more column, or with other values in the column of that name.

        Args:
            name: What templates and `baseline` call it. The column `"chunk"` holds the gold tags.
            column: A list of strings for each sentence, with one string for each token.

        Examples:
            >>> train.with_column("guess", model.tag(train)).columns
            ('word', 'pos', 'guess')
        """
        if not isinstance(column, Column):
            column = self._column_of_lists(name, column)
            if name == "chunk":
                return self.with_tags(column)
        corpus = self.with_gold(self.gold, self.scheme)
        corpus._columns[name] = column
        corpus._derived = {
            key: kept for key, kept in self._derived.items() if source_of(key, corpus.columns) != name
        }
        return corpus

    def with_gold(self, spans: Spans | None, scheme: Scheme | None = None) -> "Corpus":
        return Corpus(
            self._columns, self.offsets, spans, scheme, self.origin, self.raw, self.written, self.derivation
        )

    def with_decoded(self, gold: Gold) -> "Corpus":
        corpus = self.with_gold(gold.spans, gold.scheme)
        corpus._gold_tags, corpus.written_tags = gold.tags, gold.written
        return corpus

    def with_tags(self, tags: Column) -> "Corpus":
        def place_of(tag: int) -> str:
            return f"sentence {np.searchsorted(self.offsets, np.argmax(tags.ids == tag), 'right')}"

        return self.with_decoded(decode_gold(tags, self.column("word"), self.offsets, self.origin, place_of))

    def select(self, sentences: NDArray[np.integer]) -> "Corpus":
        """Those sentences, in that order."""
        tokens, offsets = ranges(self.offsets[sentences], self.offsets[sentences + 1])
        gold = None
        if self.gold is not None:
            first_chunk = np.searchsorted(self.gold.starts, self.offsets)
            chunks, chunk_offsets = ranges(first_chunk[sentences], first_chunk[sentences + 1])
            shifts = np.repeat(offsets[:-1] - self.offsets[sentences], np.diff(chunk_offsets))
            starts, ends, labels = self.gold
            gold = Spans(starts[chunks] + shifts, ends[chunks] + shifts, labels.take(chunks))
        columns = {name: column.take(tokens) for name, column in self._columns.items()}
        written = self.written and self.written.take(tokens)
        return Corpus(columns, offsets, gold, self.scheme, self.origin, None, written, self.derivation)

    def by_sentence(self, per_token: list[T]) -> list[list[T]]:
        return [per_token[start:end] for start, end in pairwise(self.offsets.tolist())]

    def chunk_objects(
        self, spans: Spans, confidences: NDArray[np.float64] | None = None
    ) -> list[list[Chunk]]:
        return _edge.chunks_of_sentences(self, spans, confidences)

    def values_between(self, name: str, start: int, end: int) -> tuple[str, ...] | None:
        return self._columns[name].between(start, end) if name in self._columns else None

    def fingerprint(self) -> str:
        """The same for any two corpora with the same sentences in the same order."""
        words = self.column("word")
        checksum = zlib.crc32("\n".join(words.vocabulary).encode(errors="replace"))
        for numbers in (words.ids, self.offsets):
            checksum = zlib.crc32(numbers.astype("<i4", copy=False).data, checksum)
        return f"{checksum:08x}"

    def _column_of_lists(self, name: str, sentences: Iterable[Sequence[str]]) -> Column:
        if not is_column_name(name):
            raise PychunkError(f"a column cannot be called {name!r}; give a name such as 'guess'")
        given = Corpus.from_sentences(sentences, columns=["word"])
        if len(given) != len(self):
            raise PychunkError(
                f"{name} has {len(given)} list(s) for {len(self)} sentence(s); give one for each"
            )
        found, expected = np.diff(given.offsets), np.diff(self.offsets)
        for at in np.flatnonzero(found != expected)[:1]:
            raise PychunkError(
                f"sentence {at + 1} has {expected[at]} token(s) but {found[at]} value(s) for {name}; "
                "give one for each token"
            )
        return given.column("word")

    def _fields(self) -> list[Column]:
        return [*self._columns.values(), *([self.encode(self.gold, self.scheme)] if self.gold else [])]

    def _contents(self) -> str:
        return ", ".join(self.columns if self.gold is None else (*self.columns, "chunk"))

    def _spans_from(self, chunks: Sequence[Iterable[Span]]) -> Spans:
        if len(chunks) != len(self):
            raise PychunkError(f"there are {len(self)} sentences but {len(chunks)} lists of chunks")
        spans: list[Span] = []
        for number, (first, last) in enumerate(pairwise(self.offsets.tolist())):
            with located(f"sentence {number + 1}"):
                checked = checked_spans(chunks[number], last - first)
            spans += [(first + start, first + end, label) for start, end, label in checked]
        return Spans.of(spans)


def listed(sentences: Sentences) -> list[Sequence[Token]]:
    try:
        rows = [sentences] if isinstance(sentences, str) else list(sentences)
        if str not in set(map(type, rows)):
            return [row if type(row) is list else list(row) for row in rows]
    except TypeError:
        pass
    raise PychunkError(
        "expected a list of sentences, each a list of words or of (word, pos) pairs; "
        "use pychunk.read for a file and the chunk method for raw text"
    )


def token_width(rows: list[Sequence[Token]]) -> int:
    """The number of fields in the first token, or 0 if there is none."""
    for token in chain.from_iterable(rows):
        return len(token) if isinstance(token, tuple | list) else 1
    return 0


def check_column_names(names: Sequence[str]) -> None:
    named = [name for name in names if name != "_"]
    if "word" not in named or len(set(named)) < len(named) or not all(map(is_column_name, named)):
        raise PychunkError(
            f"cannot use the columns {','.join(map(str, names))!r}; name each once, "
            "one of them word and none of them tag, with _ for a column to skip: word,pos,chunk,_"
        )


def is_column_name(name: object) -> bool:
    return isinstance(name, str) and name.isidentifier() and name != "tag"


def sentence_around(offsets: Ids, token: int) -> tuple[int, int]:
    """Where the token's sentence starts and ends."""
    following = int(np.searchsorted(offsets, token, "right"))
    return int(offsets[following - 1]), int(offsets[following])


def usual_order(name: str) -> int:
    """Sorts words first, then POS tags, and leaves other columns as they are."""
    return {"word": 0, "pos": 1}.get(name, 2)


def ranges(starts: NDArray[np.integer], ends: NDArray[np.integer]) -> tuple[NDArray[np.intp], Ids]:
    """The ranges laid end to end, and where each begins there."""
    lengths = ends - starts
    offsets = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)
    return np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], lengths), offsets
