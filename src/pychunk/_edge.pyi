from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

_Ids = NDArray[np.int32]

@final
class Chunk:
    def __init__(
        self,
        start: int,
        end: int,
        label: str,
        text: str = "",
        start_char: int | None = None,
        end_char: int | None = None,
        confidence: float | None = None,
    ) -> None: ...
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...
    @property
    def label(self) -> str: ...
    @property
    def text(self) -> str: ...
    @property
    def start_char(self) -> int | None: ...
    @property
    def end_char(self) -> int | None: ...
    @property
    def confidence(self) -> float | None: ...
    def __iter__(self) -> Iterator[Any]: ...
    def __len__(self) -> int: ...
    def __getitem__(self, index: int | slice) -> Any: ...

def intern(values: list[str]) -> tuple[_Ids, tuple[str, ...]]: ...
def look_up(values: Collection[str], ids: Mapping[str, int], default: int) -> _Ids: ...
def intern_sentences(
    sentences: list[Sequence[str | Sequence[str]]], width: int
) -> tuple[list[tuple[_Ids, tuple[str, ...]]], _Ids]: ...
def lowered(words: tuple[str, ...]) -> list[str]: ...
def shapes(words: tuple[str, ...]) -> list[str]: ...
def build_chunks(
    offsets: _Ids,
    word_ids: _Ids,
    words: tuple[str, ...],
    starts: _Ids,
    ends: _Ids,
    label_ids: _Ids,
    labels: tuple[str, ...],
    confidences: NDArray[np.float64] | None,
    text: str | None,
    token_starts: NDArray[np.int64] | None,
    token_ends: NDArray[np.int64] | None,
    text_offset: int,
) -> list[list[Chunk]]: ...
def split_at_gaps(text: str) -> tuple[_Ids, tuple[str, ...], NDArray[np.int64], _Ids]: ...
