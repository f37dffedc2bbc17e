"""What a user can say about how to read a file."""

from typing import NamedTuple


class ReadOptions(NamedTuple):
    format: str | None = None
    encoding: str | None = None
    columns: tuple[str, ...] | None = None
    chunks: str | None = None
    possessive: str = "next"
    tag_names: tuple[str, ...] | None = None
    sheet: str | None = None
    #: What to call the column of tags that a model takes as its first guess.
    guess: str | None = None
    #: The derivation is a model's and not the user's, so a file that does not allow it is read as it is.
    is_derivation_optional: bool = False
    threads: int | None = None
    #: Roughly how many tokens a reader gathers before it hands over a corpus.
    batch_tokens: int = 1 << 24
    #: False for text that is about to be chunked, which may do without chunks of its own.
    needs_chunks: bool = True
