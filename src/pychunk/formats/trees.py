"""Penn Treebank trees. Nothing here recurses, so depth is no limit."""

import re
from collections.abc import Iterator, Sequence

from pychunk.corpus import Corpus
from pychunk.derive.phrases import derive_chunks
from pychunk.derive.trees import Node, Tree, phrases_of_tree
from pychunk.display import excerpt
from pychunk.formats.builder import Sentence, gather
from pychunk.formats.options import ReadOptions
from pychunk.formats.source import Source

_ITEM = re.compile(r"[()]|[^ \t()]+")
_OPENING = re.compile(r"\s*\(\s*(?:[^\s()]+\s*)?\(|\s*\([^\s()]+ [^\s()]+\)\s*$")
_LEAF = re.compile(r"\([^\s()]+\s+[^\s()]+\s*\)")
_CATEGORY = re.compile(r"-[A-Z]+-|[^-=|]*")
_NOT_A_TREE = ("*x*", "#", "<")  # the copyright banner, comments, markup


def recognises(head: Sequence[str]) -> bool:
    text = "\n".join(line for line in head[:200] if not line.startswith(_NOT_A_TREE))[:4000]
    return bool(_OPENING.match(text) and (_LEAF.search(text) or (text.count("(") > 20 and ")" not in text)))


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    sentences = (
        Sentence(
            line,
            {"word": tree.words, "pos": tree.pos},
            derive_chunks(phrases_of_tree(tree), options.chunks, options.possessive),
        )
        for line, tree in _trees(source)
        if tree.words
    )
    return gather(source, sentences, options.batch_tokens)


class _Bracket:
    def __init__(self, start: int) -> None:
        self.start = start
        self.atoms: list[str] = []
        self.children: list[Node] = []
        self.is_leaf = True


def _trees(source: Source) -> Iterator[tuple[int, Tree]]:
    open_brackets: list[_Bracket] = []
    tree, first_line = Tree([], [], []), 0
    for number, line in source.lines():
        if not open_brackets and line.startswith(_NOT_A_TREE):
            continue
        for item in _ITEM.findall(line):
            if item == "(":
                if open_brackets:
                    open_brackets[-1].is_leaf = False
                else:
                    tree, first_line = Tree([], [], []), number
                open_brackets.append(_Bracket(len(tree.words)))
            elif not open_brackets:
                raise source.error(
                    number, f"{excerpt(item)} stands outside any tree; balance the brackets before it"
                )
            elif item != ")":
                open_brackets[-1].atoms.append(item)
            else:
                bracket = open_brackets.pop()
                if len(bracket.atoms) != 2 if bracket.is_leaf else len(bracket.atoms) > 1:
                    found = excerpt(f"({' '.join(bracket.atoms)}")
                    raise source.error(
                        number, f"expected (POS word) or (LABEL (...)) but found {found}; mend the tree"
                    )
                node = _close(bracket, tree)
                if not open_brackets:
                    yield first_line, tree
                elif node:
                    open_brackets[-1].children.append(node)
    if open_brackets:
        raise source.error(first_line, "the tree that opens here never closes; add the missing ')'")


def _close(bracket: _Bracket, tree: Tree) -> Node | None:
    """None for a trace, or a phrase of nothing but traces."""
    label = bracket.atoms[0] if bracket.atoms else ""
    if bracket.is_leaf and label != "-NONE-":
        tree.pos.append(label)
        tree.words.append(bracket.atoms[1])
    if len(tree.words) == bracket.start:
        return None
    category = "" if bracket.is_leaf else _CATEGORY.findall(label)[0]
    tree.nodes.append(Node(category, bracket.start, len(tree.words), bracket.children))
    return tree.nodes[-1]
