"""BaseNPs from a constituency tree (Ramshaw and Marcus, section 2.2)."""

from itertools import pairwise
from typing import NamedTuple

from oracles.treebanks.phrases import CONJUNCTIONS, POSSESSIVE, Phrases, Range

_NOUN_PHRASES = {"NP", "WHNP"}
_POSTMODIFIERS = {"PP", "S", "SBAR", "VP", "RRC"}


class Node(NamedTuple):
    category: str  # without function tags or indices; empty for a word
    start: int
    end: int
    children: "list[Node]"
    is_adjunct: bool = False  # by its function tag


class Tree(NamedTuple):
    words: list[str]
    pos: list[str]
    nodes: list[Node]  # children before their parents, with no traces


def phrases_of_tree(tree: Tree) -> Phrases:
    linkers = {at for at, tag in enumerate(tree.pos) if tag in CONJUNCTIONS}
    end_of: dict[int, int] = {}  # of the baseNP that starts at a token
    holds_np: set[int] = set()  # identities of nodes
    for node in tree.nodes:
        is_nested = any(id(child) in holds_np for child in node.children)
        if is_nested or node.category in _NOUN_PHRASES:
            holds_np.add(id(node))
        if node.category in _NOUN_PHRASES:
            if is_nested:
                _add_possessed(node, tree, holds_np, end_of)
            else:
                end_of[node.start] = node.end
        elif node.category in ("PP", "WHPP", "CONJP"):
            linkers.update(child.start for child in node.children if not child.children)
    return Phrases(tree.words, tree.pos, _cut_at_markers(sorted(end_of.items()), tree.pos), linkers)


def _add_possessed(node: Node, tree: Tree, holds_np: set[int], end_of: dict[int, int]) -> None:
    """In (NP (NP the mill 's) old wheel), `old wheel` is a baseNP though no node spans it."""
    start = None
    for previous, child in pairwise(node.children):
        if tree.pos[previous.end - 1] == POSSESSIVE:
            start = child.start
        if id(child) in holds_np or child.category in _POSTMODIFIERS:
            start = None
        if start is not None and tree.pos[child.start] not in (",", ":", "."):
            end_of[start] = child.end


def _cut_at_markers(nps: list[Range], pos: list[str]) -> list[Range]:
    """Makes each possessive marker the first word of a chunk, which takes in the baseNP right after it."""
    cut: list[Range] = []
    for start, end in nps:
        if cut and cut[-1] == (start - 1, start) and pos[start - 1] == POSSESSIVE:
            start = cut.pop()[0]
        elif start > 0 and pos[start - 1] == POSSESSIVE and (not cut or cut[-1][1] < start):
            start -= 1
        cut += pairwise([start, *(at for at in range(start + 1, end) if pos[at] == POSSESSIVE), end])
    return cut
