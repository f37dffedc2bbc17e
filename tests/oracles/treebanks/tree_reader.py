"""Penn Treebank trees. Nothing here recurses, so depth is no limit."""

import re
from collections.abc import Iterator

from oracles.treebanks.phrases import derive_chunks
from oracles.treebanks.shared_task import shared_task_chunks
from oracles.treebanks.trees import Node, Tree, phrases_of_tree
from pychunk.corpus import Corpus, Span
from pychunk.formats.corpora.builder import Sentence, gather, renamed
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import COMMENTS, Source
from pychunk.support import excerpt

# Only a no-break space may stand inside a word. A word that is a bracket stands right after its POS tag.
_ATOM = r"[^\s()]+(?:[^\S \t]+[^\s()]+)*"
_ITEM = re.compile(rf"[()]|{_ATOM}")
_BRACKET_WORD = re.compile(r"\(([^\s()]++)\s(\\?[()]|(?=[^\s()]*+(?<=\\)\()(?:\\[()]|[^\s()])++)\)")
_CATEGORY = re.compile(r"-[A-Z]+-|[^-=|]*")
_ADJUNCT = re.compile("-(?:ADV|PRP|TMP|MNR|PRD)")
_NOT_A_TREE = ("*x*", "#", "<", "%%", ";;")  # the copyright banner, comments, markup
#: Speaker codes, and the marks of units and of disfluencies in spoken treebanks.
_NOT_WORDS = ("CODE", "SU", "-DFL-")


def read(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    source.has_derived_chunks = True
    sentences = (
        Sentence(line, {"word": tree.words, "pos": tree.pos}, _chunks(tree, options))
        for line, tree in _trees(source)
        if tree.words
    )
    return gather(source, renamed(sentences, source, options), options)


def _chunks(tree: Tree, options: ReadOptions) -> list[Span]:
    if options.chunks == "phrases":
        return shared_task_chunks(tree, options.possessive)
    return derive_chunks(phrases_of_tree(tree), options.chunks, options.possessive)


def _items(line: str, escapes: bool) -> Iterator[tuple[str, bool]]:
    """Each item, and whether it is text even if it looks like a bracket."""
    done = 0
    for leaf in _BRACKET_WORD.finditer(line):
        # The word of `(SYM \))` is the backslash, unless the file escapes its brackets.
        if leaf[2] == "\\)" and not escapes and leaf[1] not in ("-RRB-", "RRB"):
            continue
        yield from ((item, False) for item in _ITEM.findall(line, done, leaf.start()))
        word = leaf[2].replace("\\(", "(").replace("\\)", ")")
        yield from [("(", False), (leaf[1], True), (word, True), (")", False)]
        done = leaf.end()
    yield from ((item, False) for item in _ITEM.findall(line, done))


class _Bracket:
    def __init__(self, start: int) -> None:
        self.start = start
        self.atoms: list[str] = []
        self.children: list[Node] = []
        self.is_leaf = True


def _trees(source: Source) -> Iterator[tuple[int, Tree]]:
    open_brackets: list[_Bracket] = []
    tree, first_line, escapes = Tree([], [], []), 0, False
    for number, line in source.lines():
        if not open_brackets and line.startswith(_NOT_A_TREE):
            source.count(COMMENTS)
            continue
        escapes = escapes or " \\()" in line
        for item, is_text in _items(line, escapes):
            if item == "(" and not is_text:
                if open_brackets:
                    open_brackets[-1].is_leaf = False
                else:
                    tree, first_line = Tree([], [], []), number
                open_brackets.append(_Bracket(len(tree.words)))
            elif not open_brackets:
                raise source.error(
                    number, f"{excerpt(item)} stands outside any tree; balance the brackets before it"
                )
            elif item != ")" or is_text:
                open_brackets[-1].atoms.append(item)
            else:
                bracket = open_brackets.pop()
                if bracket.is_leaf and len(bracket.atoms) == 1:
                    bracket.atoms = bracket.atoms[0].split(maxsplit=1)  # at a no-break space
                if bracket.is_leaf and not bracket.atoms and open_brackets and not tree.words:
                    source.count("empty tree(s) skipped")
                    continue
                if len(bracket.atoms) != 2 if bracket.is_leaf else len(bracket.atoms) > 1:
                    found = excerpt(f"({' '.join(bracket.atoms)}")
                    raise source.error(
                        number, f"expected (POS word) or (LABEL (...)) but found {found}; mend the tree"
                    )
                node = _close(bracket, tree, source)
                if not open_brackets:
                    yield first_line, tree
                elif node:
                    open_brackets[-1].children.append(node)
    if open_brackets:
        raise source.error(first_line, "the tree that opens here never closes; add the missing ')'")


def _close(bracket: _Bracket, tree: Tree, source: Source) -> Node | None:
    """None for a trace, or a phrase of nothing but traces."""
    label = bracket.atoms[0] if bracket.atoms else ""
    if bracket.is_leaf and label not in ("-NONE-", *_NOT_WORDS):
        tree.pos.append(label)
        tree.words.append(bracket.atoms[1])
    if label in _NOT_WORDS and (bracket.is_leaf or label == "CODE"):
        source.count("speaker code(s) or unit mark(s) skipped")
        del tree.words[bracket.start :], tree.pos[bracket.start :]
        while tree.nodes and tree.nodes[-1].start >= bracket.start:
            tree.nodes.pop()
    if len(tree.words) == bracket.start:
        return None
    category = "" if bracket.is_leaf else _CATEGORY.findall(label)[0]
    tree.nodes.append(
        Node(category, bracket.start, len(tree.words), bracket.children, bool(_ADJUNCT.search(label)))
    )
    return tree.nodes[-1]
