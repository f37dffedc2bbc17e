"""Any model as an NLTK chunk parser or tagger, NLTK's data as a corpus, and its Brill trainer made fast."""

from collections.abc import Iterable, Sequence
from typing import Any

from pychunk.corpus import Corpus, Span, Token
from pychunk.integrations.nltk_brill import BrillTaggerTrainer
from pychunk.learners.model import Model
from pychunk.support.errors import PychunkError, importing_extra

with importing_extra("nltk"):
    from nltk import ChunkParserI, TaggerI, Tree

__all__ = ["BrillTaggerTrainer", "ChunkParser", "Tagger", "corpus_from_tagged", "corpus_from_trees"]


class ChunkParser(ChunkParserI):  # type: ignore[misc]
    def __init__(self, model: Model) -> None:
        self.model = model

    def parse(self, tokens: Iterable[Token]) -> Any:
        """A tree rooted at S, with a subtree per chunk."""
        return self.parse_sents([tokens])[0]

    def parse_sents(self, sents: Iterable[Iterable[Token]]) -> list[Any]:
        sentences, trees = [list(tokens) for tokens in sents], []
        for tokens, chunks in zip(sentences, self.model.predict(sentences), strict=True):
            children: list[Any] = []
            done = 0
            for start, end, label in chunks:
                children += [*tokens[done:start], Tree(label, tokens[start:end])]
                done = end
            trees.append(Tree("S", children + tokens[done:]))
        return trees


class Tagger(TaggerI):  # type: ignore[misc]
    """A POS model pairs each word with its tag; a chunker pairs each (word, pos) with its chunk tag."""

    def __init__(self, model: Model) -> None:
        self.model = model

    def tag(self, tokens: Iterable[Token]) -> list[tuple[Token, str]]:
        return self.tag_sents([tokens])[0]

    def tag_sents(self, sentences: Iterable[Iterable[Token]]) -> list[list[tuple[Token, str]]]:
        rows = [list(tokens) for tokens in sentences]
        return [list(zip(*pair, strict=True)) for pair in zip(rows, self.model.tag(rows), strict=True)]


def corpus_from_trees(trees: Iterable[Any]) -> Corpus:
    """From chunk trees, such as those of ``chunked_sents``: each subtree of the root is a chunk."""
    sentences, chunks = [], []
    for number, tree in enumerate(trees, 1):
        tokens: list[Token] = []
        spans: list[Span] = []
        for child in tree:
            if not isinstance(child, Tree):
                tokens.append(child)
            elif any(isinstance(token, Tree) for token in child):
                raise PychunkError(
                    f"tree {number} is a full parse; read the file of parses with pychunk.read instead"
                )
            elif len(child):
                spans.append((len(tokens), len(tokens) + len(child), child.label()))
                tokens.extend(child)
        sentences.append(tokens)
        chunks.append(spans)
    return Corpus.from_sentences(sentences, chunks=chunks)


def corpus_from_tagged(sentences: Iterable[Iterable[tuple[Token, str]]]) -> Corpus:
    """From (word, pos) pairs for a tagger, or ((word, pos), chunk tag) pairs for a chunker."""

    def flat(token: Token, tag: str) -> Sequence[str]:
        return (token, tag) if isinstance(token, str) else (*token, tag)

    return Corpus.from_sentences([flat(*pair) for pair in sentence] for sentence in sentences)
