"""The built-in template sets. Earlier templates win ties, so POS tags come before words."""

from collections.abc import Callable, Sequence

# Ramshaw and Marcus, Table 2.
_PAPER_OFFSETS = ["0", "-1", "1", "-1 0", "0 1", "-1 1", "-2 -1", "1 2", "-3..-1", "1..3"]
_PAPER_TAG_OFFSETS = ["0", "-1 0", "0 1", "-2 -1", "1 2"]


def _over(column: str, *patterns: str) -> list[str]:
    return [" ".join(f"{column}[{offset}]" for offset in pattern.split()) for pattern in patterns]


def _crossed(tag_offsets: list[str], static_patterns: list[str]) -> list[str]:
    return [f"{tags} {pattern}" for pattern in static_patterns for tags in _over("tag", *tag_offsets)]


def _rm95_pos() -> list[str]:
    return _crossed(_PAPER_TAG_OFFSETS, _over("pos", *_PAPER_OFFSETS))


def _rm95() -> list[str]:
    # The same five, in the order that breaks the tie for their eighth rule as their Table 5 does.
    tag_offsets = ["-1 0", "0", "0 1", "-2 -1", "1 2"]
    return _rm95_pos() + _crossed(tag_offsets, _over("word", *_PAPER_OFFSETS))


def _mixed(first: str, second: str, *offsets: tuple[int, int]) -> list[str]:
    return [f"{first}[{one}] {second}[{other}]" for one, other in offsets]


_TRIGRAMS = ["-2 -1 0", "-1 0 1", "0 1 2"]


def _rich() -> list[str]:
    """Chosen by cross-validation on baseNP training data, where ranges and tags without tag[0] hurt."""
    offsets = [pattern for pattern in _PAPER_OFFSETS if ".." not in pattern]
    static = [
        *_over("coarse", "0", "-1 0", "0 1", "-1 1", *_TRIGRAMS),
        *_over("pos", *offsets, *_TRIGRAMS),
        *_over("lower", *offsets),
        *_mixed("lower", "pos", (0, 0), (0, -1), (0, 1), (-1, 0), (1, 0)),
        *_over("shape", "0", "-1 0", "0 1"),
        *["suffix3[0]", "suffix2[0] pos[0]"],
    ]
    return _crossed(["0", "-1 0", "0 1", "-1 0 1"], static)


def _brill() -> list[str]:
    """For POS tagging, after Brill (1994): spelling for unknown words, then context for all."""
    affixes = [f"suffix{n}[0]" for n in range(1, 5)] + [f"prefix{n}[0]" for n in range(1, 4)]
    spelling = [*affixes, "shape[0]", "lower[0]"]
    unknown = [*spelling, *_over("tag", "-1", "1"), *_over("word", "-1", "1")]
    unknown += ["shape[0] tag[-1]", "suffix1[0] shape[0]"]
    with_own_tag = [
        *_over("tag", "-1", "1", "-2", "2", "-2..-1", "1..2", "-3..-1", "1..3", "-1 1", "-2 -1", "1 2"),
        *(f"known[0] {tests}" for tests in unknown),
        *_over("word", "0", "-1", "1", "-2", "2", "-2..-1", "1..2", "-1 0", "0 1"),
        *_mixed("word", "tag", (0, -1), (0, 1), (0, -2), (0, 2), (-1, -1), (1, 1)),
        *_mixed("suffix2", "tag", (0, -1), (0, 1)),
    ]
    return [f"tag[0] {tests}" for tests in with_own_tag] + [f"known[0] {tests}" for tests in spelling]


def _window() -> list[str]:
    """For the weighted learner."""
    near = ["-2", "-1", "0", "1", "2"]
    return [
        *_over("pos", *near, "-2 -1", "-1 0", "0 1", "1 2", "-1 1", *_TRIGRAMS),
        *_over("lower", *near, "-2 -1", "-1 0", "0 1", "1 2", "-1 1"),
        *_mixed("lower", "pos", (0, 0), (-1, -1), (1, 1), (0, -1), (0, 1), (-1, 0), (1, 0)),
        "lower[0] pos[-1] pos[0]",
        "lower[0] pos[0] pos[1]",
        "lower[0] pos[-1] pos[1]",
        "lower[-1] pos[0] pos[1]",
        "lower[1] pos[-1] pos[0]",
        *_over("shape", "-1", "0", "1", "-1 0", "0 1"),
        *_over("suffix3", "-1", "0", "1"),
        *["word[0]", "suffix2[0]", "suffix4[0]", "prefix3[0]", "pos[-3]", "pos[3]"],
    ]


def _spelling() -> list[str]:
    """For the weighted learner where there are only words, as in POS tagging."""
    return [
        *_over("lower", "-2", "-1", "0", "1", "2", "-1 0", "0 1", "-1 1"),
        *_over("shape", "-1", "0", "1", "-1 0", "0 1"),
        *_over("suffix3", "-1", "1"),
        *_over("suffix2", "-1 0", "0 1"),
        *[f"suffix{n}[0]" for n in range(1, 6)],
        *[f"prefix{n}[0]" for n in range(1, 5)],
        *["word[0]", "shape[0] suffix1[0]", "shape[0] suffix2[0]"],
    ]


def _entities() -> list[str]:
    """For the weighted learner on a little text, where many sparse combinations drown the good features."""
    return [*_spelling(), "coarse[0]"]  # the neighbours' tags hurt on text that the tagger does not know


def _brill_pos() -> list[str]:
    return _brill() + _crossed(["0", "-1 0"], _over("pos", "0", "1"))


def _induced() -> list[str]:
    """The rule learner adds those that induction.py finds in its corpus."""
    return _crossed(["0", "-1 0", "0 1", "-1 0 1"], _over("pos", "0") + _over("lower", "0"))


def with_word_lists(name: str, columns: Sequence[str]) -> list[str]:
    """What a built-in set gains from the columns of word classes and phrase lists."""
    lines = []
    for column in columns:
        if name == "entities" and column != "phrase":
            lines += _over(column, "0")
        elif name not in ("window", "spelling", "entities"):
            lines += _crossed(["0", "-1 0"], _over(column, "0", "-1", "1"))
        elif column == "phrase":
            lines += _over(column, "-1", "0", "1", "-1 0", "0 1")
        else:
            lines += _over(column, "-2", "-1", "0", "1", "2", "-1 0", "0 1")
    return lines


TEMPLATE_SETS: dict[str, Callable[[], list[str]]] = {
    "rm95": _rm95,
    "rm95-pos": _rm95_pos,
    "rich": _rich,
    "brill": _brill,
    "brill-pos": _brill_pos,
    "induced": _induced,
    "entities": _entities,
    "window": _window,
    "spelling": _spelling,
}
