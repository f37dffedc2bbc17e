"""What spaCy's tokens cost the English model, for docs/integrations.md: python -m benchmarks.spacy_tokens."""

import spacy
from nltk.tokenize.treebank import TreebankWordDetokenizer

import pychunk
from benchmarks.common import markdown, percent, read
from benchmarks.sections import replace_sections
from benchmarks.tokenizers import plain
from pychunk.corpus.scores import LabelScores

Edges = set[tuple[int, int, int, str]]


def edges(number: int, text: str, start: int, end: int, label: str) -> tuple[int, int, int, str]:
    """A chunk by the visible characters before its edges, which no tokeniser changes."""
    return number, len(text[:start].replace(" ", "")), len(text[:end].replace(" ", "")), label


def main() -> None:
    test, texts, gold = read("conll2000/test.txt"), [], set()
    for number, (sentence, chunks) in enumerate(zip(test, test.chunks(), strict=True)):
        words = plain([word for word, *_ in sentence])
        texts.append(
            TreebankWordDetokenizer().detokenize(
                [t[0] if t[0] in ("``", "''") else w for t, w in zip(sentence, words, strict=True)]
            )
        )
        gold |= {(number, len("".join(words[:a])), len("".join(words[:b])), label) for a, b, label in chunks}

    english = pychunk.load("en")
    found: dict[str, Edges] = {
        "pychunk's own tokens": {
            edges(n, t, c.start_char, c.end_char, c.label)
            for n, t in enumerate(texts)
            for c in english.chunk(t)
        }
    }
    for title, joins in (
        ("spaCy's, hyphenated words rejoined (the default)", True),
        ("spaCy's as they are", False),
    ):
        nlp = spacy.blank("en")
        nlp.add_pipe("pychunk", config={"join_hyphens": joins, "join_possessives": False})
        docs = enumerate(nlp.pipe(texts))
        found[title] = {
            edges(n, doc.text, s.start_char, s.end_char, s.label_)
            for n, doc in docs
            for s in doc.spans["chunks"]
        }
    rows = [
        [title, percent(LabelScores(len(gold), len(ours), len(gold & ours)).f1, digits=2)]
        for title, ours in found.items()
    ]
    print(table := markdown(["Tokens", "F1"], rows))
    replace_sections("docs/integrations.md", {"spacy": table})


if __name__ == "__main__":
    main()
