"""All the phrase types of CoNLL-2000, from a tree (Tjong Kim Sang and Buchholz 2000, section 2).

A chunk runs from the start of a constituent to its head. Modifiers before the head join it, and whatever
follows the head makes chunks of its own.
"""

from itertools import groupby, pairwise
from typing import NamedTuple

from oracles.treebanks.phrases import CONJUNCTIONS, POSSESSIVE
from oracles.treebanks.trees import Node, Tree
from pychunk.corpus import Span

_LABEL_OF = {
    **{
        name: name
        for name in ("NP", "VP", "PP", "ADJP", "ADVP", "SBAR", "PRT", "CONJP", "INTJ", "LST", "UCP")
    },
    "WHNP": "NP",
    "NX": "NP",
    "NML": "NP",
    "NAC": "NP",
    "QP": "NP",
    "JJP": "ADJP",
    "WHPP": "PP",
    "WHADJP": "ADJP",
    "WHADVP": "ADVP",
}
_NOUN_PARTS = {"NX", "NML", "NAC", "QP"}
#: The constituents that join a chunk when they stand before its head.
_MODIFIERS = {
    "NP": _NOUN_PARTS
    | {"ADJP", "JJP", "WHADJP", "ADVP", "WHADVP", "UCP", "CONJP", "VP", "PRT", "PRN", "X", "INTJ"},
    "VP": {"ADVP"},
    "ADJP": {"ADVP", "WHADVP", "ADJP", "QP", "NML"},
    "ADVP": {"ADVP", "WHADVP", "QP"},
    "PP": {"ADVP"},
    "SBAR": {"ADVP"},
}
_PUNCTUATION = {",", ".", ":", "``", "''", "-LRB-", "-RRB-", "-LSB-", "-RSB-", "(", ")", "HYPH", "NFP"}
_PREPOSITIONS = {"IN", "TO", "VBG", "VBN", "RP"}
_NO_HEAD = -1


class _Chunk(NamedTuple):
    label: str
    number: int


def shared_task_chunks(tree: Tree, possessive: str) -> list[Span]:
    holds_np: set[int] = set()
    for node in tree.nodes:
        if node.category in ("NP", "WHNP") or any(id(child) in holds_np for child in node.children):
            holds_np.add(id(node))
    owners: list[_Chunk | None] = [None] * len(tree.words)
    joined: dict[int, _Chunk] = {}  # by the identity of a node that joins a chunk from above
    for number, node in enumerate(reversed(tree.nodes)):
        label = _LABEL_OF.get(node.category)
        chunk = joined.get(id(node)) or (_Chunk(label, number) if label else None)
        if not node.children:
            owners[node.start] = chunk
        elif chunk is not None:
            is_inside_np = chunk.label == "NP" and id(node) in joined and id(node) not in holds_np
            members = node.children if is_inside_np else _members(node, chunk.label, tree, holds_np)
            joined.update((id(child), chunk) for child in members)
    return _spans(owners, tree, possessive == "next")


def _members(node: Node, label: str, tree: Tree, holds_np: set[int]) -> list[Node]:
    """The children that belong to the node's chunk."""
    children = node.children
    tags = ["" if child.children else tree.pos[child.start] for child in children]
    words = [at for at, tag in enumerate(tags) if tag and tag not in _PUNCTUATION and tag not in CONJUNCTIONS]
    if label == "VP":
        return _verb_group(node, tags, words)
    if label in ("CONJP", "PRT", "LST", "INTJ"):
        return [child for child in children if not child.children or child.category == label]
    if label == "NP":
        is_nested = any(id(child) in holds_np for child in children)
        parts = (
            _NOUN_PARTS
            if is_nested and words
            else _NOUN_PARTS | ({"ADJP", "UCP"} if not (words or is_nested) else set())
        )
        words += [at for at, child in enumerate(children) if child.category in parts]
    elif label in ("PP", "SBAR"):
        words = [at for at in words if tags[at] in _PREPOSITIONS] or words
    head = max(words, default=_NO_HEAD)
    modifiers = _MODIFIERS.get(label, set())
    return [child for child in children[: head + 1] if not child.children or child.category in modifiers]


def _verb_group(node: Node, tags: list[str], words: list[int]) -> list[Node]:
    """Auxiliaries, adverbs and the verbs that they lead to: `could very well want to show`."""
    children, members = node.children, list[Node]()
    if node.category != "VP":
        return children[:1] if node.category == "S" else [child for child in children if not child.children]
    if not words:  # conjoined verb phrases, which share a chunk only if the first is a bare verb
        first = next((child for child in children if child.category == "VP"), None)
        return [first] if first else []
    last = max((at for at in words if tags[at].startswith(("VB", "MD", "TO"))), default=words[-1])
    for at, child in enumerate(children):
        if at > last and (child.category == "VP" or _is_bare_infinitive(child)):
            return [*members, child]
        if child.children and child.category != "ADVP":
            break
        if at > last and tags[at] in _PUNCTUATION - {"``", "''"}:
            break
        members.append(child)
    return [child for child in members if child.start <= children[last].start]


def _is_bare_infinitive(node: Node) -> bool:
    return node.category == "S" and node.children[0].category == "VP" and not node.is_adjunct


def _spans(owners: list[_Chunk | None], tree: Tree, cuts_at_markers: bool) -> list[Span]:
    pos = tree.pos
    for at in reversed(range(1, len(pos) - 1)):
        # The newer treebanks cut a word at its hyphens.
        if pos[at] == "HYPH" and tree.words[at] == "-" and owners[at - 1] and owners[at + 1]:
            owners[at - 1] = owners[at] = owners[at + 1]
    for at in range(1, len(pos)):
        if pos[at] == POSSESSIVE and cuts_at_markers:
            following = owners[at + 1] if at + 1 < len(pos) else None
            owners[at] = following if following and following.label == "NP" else _Chunk("NP", -at)
    spans, end = [], 0
    for chunk, run in groupby(owners):
        start, end = end, end + len(list(run))
        cuts = [
            start,
            *(at for at in range(start + 1, end) if pos[at] == POSSESSIVE and cuts_at_markers),
            end,
        ]
        for first, last in pairwise(cuts) if chunk else ():
            loose = _PUNCTUATION | (
                CONJUNCTIONS if chunk and chunk.label != "CONJP" and first > start else set()
            )
            while first < last and pos[first] in loose:
                first += 1
            while first < last and pos[last - 1] in _PUNCTUATION and not _closes_inside(pos[first:last]):
                last -= 1
            spans += [(first, last, chunk.label)] if chunk and first < last else []
    return spans


def _closes_inside(pos: list[str]) -> bool:
    return pos[-1] == "-RRB-" and "-LRB-" in pos
