from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

_Ids = NDArray[np.int32]
_Flags = NDArray[np.uint8]
_SizedColumn = tuple[_Ids, int]
_Pattern = Sequence[tuple[int, int, int]]  # column, first offset, last offset

MAX_REACH: int
MAX_RULE_LENGTH: int
MAX_TAGS: int
UNUSED_PLANE: int
BOUNDARY_PLANE: int
FIRST_TAG_PLANE: int
WEIGHT_SCALE: int

def scan_columns(
    block: bytes, fields: int, tabs_separate: bool, comments: _Ids, /
) -> tuple[list[tuple[_Ids, list[str], _Ids]], _Ids, bool, int]: ...
def write_columns(offsets: _Ids, columns: Sequence[tuple[_Ids, tuple[str, ...], str]], /) -> bytes: ...
def counts(ids: _Ids, size: int, /) -> NDArray[np.intp]: ...
def gather(table: _Ids, ids: _Ids, /) -> _Ids: ...
def encode_spans(
    offsets: _Ids, starts: _Ids, ends: _Ids, labels: _Ids, tag_of: _Ids, only_where_abutting: bool, /
) -> _Ids: ...
def decode_tags(offsets: _Ids, tags: _Ids, roles: _Ids, labels: _Ids, /) -> tuple[_Ids, _Ids, _Ids]: ...
def extract_rules(
    pos: _Ids, starts: _Ids, ends: _Ids, labels: _Ids, /
) -> list[tuple[list[int], int, int]]: ...

class Lexicon:
    def __init__(self, values: tuple[str, ...] | bytes, /) -> None: ...
    def __len__(self) -> int: ...
    def values(self) -> Strings: ...
    def look_up(self, words: tuple[str, ...], letters: int, /) -> _Ids: ...

class Trainer:
    def __init__(
        self,
        offsets: _Ids,
        columns: Sequence[_SizedColumn],
        baseline: _Ids,
        gold: _Ids,
        tags: int,
        static_patterns: Sequence[Sequence[tuple[int, int, int, int]]],
        tag_patterns: Sequence[Sequence[tuple[int, int, int, int]]],
        templates: Sequence[tuple[int, int]],
        search: str,
        min_score: int,
        min_accuracy: float,
        disable_fraction: float,
        disable_threshold: float,
        may_test_boundary: bool,
        threads: int,
        /,
    ) -> None: ...
    def learn_rule(
        self, watch: Callable[[], None] | None, /
    ) -> tuple[int, list[int], list[int], int, int, int] | None: ...
    def tags(self) -> _Ids: ...
    def work(self) -> tuple[int, int, int, int]: ...

class RuleList:
    def __init__(self, rules: Sequence[tuple[_Pattern, int]], tags: int, planes: int, /) -> None: ...
    def apply(
        self,
        offsets: _Ids,
        columns: Sequence[tuple[_Ids, _Ids]],
        baseline: _Ids,
        traces: bool,
        threads: int,
        /,
    ) -> tuple[_Ids, _Ids, _Ids, _Ids]: ...

class Grammar:
    def __init__(self, rules: Sequence[tuple[Sequence[int], int]], symbols: int, /) -> None: ...
    def bracket(self, offsets: _Ids, pos: _Ids, /) -> tuple[_Ids, _Ids, _Ids]: ...

class BenefitScores:
    def __init__(
        self, grammar: Grammar, offsets: _Ids, pos: _Ids, starts: _Ids, ends: _Ids, labels: _Ids, /
    ) -> None: ...
    def benefits(self) -> _Ids: ...
    def uses(self) -> _Ids: ...
    def proposed(self) -> int: ...
    def correct(self) -> int: ...
    def drop(self, rules: _Ids, /) -> None: ...

class FeatureTable:
    def __init__(self, offsets: _Ids, columns: Sequence[_SizedColumn], features: _Pattern, /) -> None: ...
    def information(self, classes: _SizedColumn, threads: int, /) -> list[tuple[float, float]]: ...

class InstanceBase:
    def __init__(self, table: FeatureTable, classes: _SizedColumn, weights: Sequence[int], /) -> None: ...
    def classify(
        self, queries: FeatureTable, k: int | None, own_classes: _Ids | None, threads: int, /
    ) -> tuple[_Ids, _Flags]: ...
    def neighbours(
        self, queries: FeatureTable, token: int, k: int, /
    ) -> list[tuple[int, int, dict[int, int]]]: ...

class Perceptron:
    def __init__(
        self,
        offsets: _Ids,
        columns: Sequence[_SizedColumn],
        gold: _Ids,
        tags: int,
        patterns: Sequence[_Pattern],
        is_legal: _Flags,
        margin: int,
        dropout: float,
        seed: int,
        cascade: tuple[list[bool], int, bool],
        threads: int,
        /,
    ) -> None: ...
    def train_pass(self, threads: int, /) -> None: ...
    def averaged(self, prune: float, threads: int, /) -> list[_Ids]: ...

class WeightedTagger:
    def __init__(
        self,
        patterns: Sequence[_Pattern],
        vocabulary_sizes: _Ids,
        weights: Sequence[_Ids],
        tags: int,
        is_legal: _Flags,
        cascade: tuple[list[bool], int, bool],
        /,
    ) -> None: ...
    def tag(
        self, offsets: _Ids, columns: Sequence[_Ids], with_margins: bool, threads: int, /
    ) -> tuple[_Ids, _Ids, _Flags]: ...

_Words = tuple[_Ids, tuple[str, ...]]
_Tokens = tuple[Strings, Strings, _Ids, _Ids, _Flags, _Ids, _Ids]
_Chunks = tuple[_Ids, _Ids, _Ids, NDArray[np.float64]]

HIDDEN: int
OPENING: int
SPACED: int
WHOLE: int
KEPT: int
JOINS_POSSESSIVES: int

class Markup:
    EVIDENT: Markup
    HTML: Markup
    NONE: Markup

class Source:
    WORD: Source
    LOWER: Source
    SHAPE: Source
    CLASS: Source
    PHRASE: Source
    TAG: Source

class Strings:
    def __init__(self, values: tuple[str, ...], /) -> None: ...
    def take(self, ids: _Ids, /) -> Strings: ...
    def between(self, start: int, end: int, /) -> tuple[str, ...]: ...
    def interned(self) -> _Words: ...
    @staticmethod
    def of_numbers(numbers: NDArray[np.integer], /) -> Strings: ...
    @staticmethod
    def of_slices(text: str, starts: NDArray[np.integer], ends: NDArray[np.integer], /) -> Strings: ...
    def joined(self, offsets: _Ids, separator: str, /) -> Strings: ...
    def as_json(self) -> Strings: ...
    def as_cells(self, delimiter: str, /) -> Strings: ...
    def encoded(self) -> bytes: ...

class Vocabulary:
    def number(self, strings: Strings, /) -> _Ids: ...
    def values_from(self, first: int, /) -> list[str]: ...
    def __len__(self) -> int: ...

def concatenate(*parts: Strings | str) -> Strings: ...
def shapes(words: tuple[str, ...], /) -> list[str]: ...
def penn_spellings(words: tuple[str, ...], opens: bool, /) -> list[str]: ...
def scan_texts(texts: tuple[str, ...], markup: Markup, gives_graphemes: bool, /) -> _Tokens: ...
def finish_chunks(
    offsets: _Ids, words: Strings, flags: _Flags, found: _Chunks, label_flags: _Ids, /
) -> _Chunks: ...
def find_hidden(offsets: _Ids, ids: _Ids, vocabulary: tuple[str, ...], /) -> _Flags: ...

class WordClasses:
    def __init__(self, lines: bytes, classes: _Ids, /) -> None: ...
    def look_up(self, words: tuple[str, ...], /) -> _Ids: ...

class PhraseList:
    def __init__(self, words: tuple[str, ...], offsets: _Ids, ids: _Ids, labels: _Ids, /) -> None: ...
    def mark(self, offsets: _Ids, ids: _Ids, vocabulary: tuple[str, ...], /) -> _Ids: ...
    def measure(
        self, offsets: _Ids, ids: _Ids, vocabulary: tuple[str, ...], /
    ) -> tuple[_Ids, _Ids, _Ids]: ...

class Found:
    def arrays(self) -> tuple[_Tokens, tuple[_Ids, _Chunks]]: ...
    def records(self) -> bytes: ...

class TextChunker:
    def __init__(
        self,
        tagger: WeightedTagger,
        chunker: WeightedTagger,
        sources: tuple[tuple[Source, int, object, _Ids], ...],
        roles: _Ids,
        labels: _Ids,
        hidden_tag: int,
        penn_spelling: bool,
        /,
    ) -> None: ...
    def chunk(
        self, label_flags: _Ids, finds_margins: bool, threads: int, texts: tuple[str, ...], markup: Markup, /
    ) -> Found: ...

MAX_DEPTH: int
DERIVED: int
NO_UPOS: int

_Span = tuple[int, int, str]
_Treebank = tuple[list[Strings], _Ids, _Ids, _Ids, Strings, tuple[str, int, str, int] | tuple[()]]

class ChunkKind:
    BASENP: ChunkKind
    SIMPLE_NP: ChunkKind
    PARTITION: ChunkKind
    PHRASES: ChunkKind

class Derivation:
    def __init__(self, kind: ChunkKind, marker_stays_with_owner: bool, /) -> None: ...

def read_trees(
    block: bytes, escapes_brackets: bool, derivation: Derivation, /
) -> tuple[_Treebank, int, int, bool, tuple[int, int, int]]: ...
def read_conllu(
    block: bytes,
    fields: int,
    places: list[int],
    kept: list[int],
    has_spacing: bool,
    derivation: Derivation | None,
    /,
) -> tuple[_Treebank, _Ids, _Ids, tuple[int, int, int]]: ...
def chunks_of_phrases(
    words: Sequence[str], pos: Sequence[str], phrases: list[_Span], derivation: Derivation, /
) -> list[_Span]: ...
def chunks_of_base_nps(
    words: list[str],
    pos: list[str],
    nps: list[tuple[int, int]],
    is_linker: list[bool],
    derivation: Derivation,
    /,
) -> list[_Span]: ...
def is_punctuation(word: bytes, /) -> bool: ...
