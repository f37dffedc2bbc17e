"""Our tokeniser beside two kept libraries, for docs/raw-text.md: python -m benchmarks.tokenizers."""

import difflib
import subprocess
import sys

from benchmarks.common import DATA, markdown, percent, read, timed
from benchmarks.sections import replace_sections
from benchmarks.tables import figure, seconds

#: Each defines words(text). NLTK's sentence splitter needs a download, so it is given a line at a time.
TOKENIZERS = {
    "pychunk": "from pychunk.text.scanning import tokenize\n"
    "words = lambda text: tokenize(text).column('word').values()",
    "NLTK `NLTKWordTokenizer`": "import nltk\ncut = nltk.NLTKWordTokenizer().tokenize\n"
    "words = lambda text: [word for line in text.splitlines() for word in cut(line)]",
    "spaCy `blank('en')`": "import spacy\ncut = spacy.blank('en').tokenizer\n"
    "words = lambda text: [token.text for token in cut(text) if not token.is_space]",
}
PLAIN = {"``": '"', "''": '"', "-LRB-": "(", "-RRB-": ")", "-LCB-": "{", "-RCB-": "}"}


def plain(words: list[str]) -> list[str]:
    return [PLAIN.get(word, word).replace("\\/", "/") for word in words]


def row(name: str, setup: str) -> list[str]:
    start_up = timed(lambda: subprocess.run([sys.executable, "-c", setup], check=True), seconds=1)[1]
    exec(setup, namespace := {})
    matched = total = 0
    for path in sorted((DATA / "treebank/raw").iterdir()):
        found = plain(namespace["words"](path.read_text().replace(".START", "")))
        gold = plain(read(f"treebank/combined/{path.name}.mrg").column("word").values())
        blocks = difflib.SequenceMatcher(None, found, gold, autojunk=False).get_matching_blocks()
        matched, total = matched + sum(block.size for block in blocks), total + max(len(found), len(gold))
    text = "\n".join(" ".join(token[0] for token in sentence) for sentence in read("conll2000/test.txt"))
    words, time = timed(lambda: namespace["words"](text))
    return [name, percent(matched / total), seconds(start_up), figure(len(words) / time)]


if __name__ == "__main__":
    header = ["Tokeniser", "Tokens that match, %", "Start-up", "Tokens a second"]
    print(table := markdown(header, [row(*entry) for entry in TOKENIZERS.items()]))
    replace_sections("docs/raw-text.md", {"tokenizers": table})
