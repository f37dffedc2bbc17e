"""The kinds of chunks that can be derived. The rules for each are in tbl_core/treebanks."""

from pychunk._core import ChunkKind, Derivation

_KIND_NAMED = {
    "basenp": ChunkKind.BASENP,
    "simple-np": ChunkKind.SIMPLE_NP,
    "partition": ChunkKind.PARTITION,
    "phrases": ChunkKind.PHRASES,
}
KINDS = tuple(_KIND_NAMED)
POSSESSIVES = ("next", "owner")
NEEDS_TREES = "all the phrase types can be derived only from Penn-style trees; give --chunks basenp"


def derivation(kind: str | None, possessive: str) -> Derivation:
    return Derivation(_KIND_NAMED[kind or "basenp"], possessive == "owner")


def options_of(remembered: tuple[str, ...]) -> tuple[str | None, str]:
    """The kind and the place of the possessive, from the derivation of a corpus or of a model."""
    return next(
        (name for name in remembered if name in KINDS), None
    ), "owner" if "owner" in remembered else "next"


def as_flags(remembered: tuple[str, ...]) -> str:
    return " ".join(f"--{'chunks' if name in KINDS else 'possessive'} {name}" for name in remembered)
