"""Rebuilds the bundled English model, and the scores in docs/english.md."""

from collections.abc import Iterable

import pychunk
from benchmarks.common import ROOT, markdown, percent, read
from benchmarks.sections import replace_sections
from pychunk import Corpus, Pipeline, TBLChunker, WeightedChunker
from pychunk.learners.folds import deal_folds, without_fold
from pychunk.learners.model import predictor_of
from pychunk.text.penn import in_penn_spelling

Tagged = list[tuple[str, str]]

OUTPUT = ROOT / "src/pychunk/data/en.model"
FOLDS = 8
PRUNE = 2.5  # costs little accuracy on held-out training data, and halves the time to open the model

# Fewer than in the built-in sets, because every template is a look-up per token of raw text.
TAGGER_TEMPLATES = [
    *(f"lower[{offset}]" for offset in range(-2, 3)),
    *["lower[-1] lower[0]", "lower[0] lower[1]", "shape[0]", "shape[-1] shape[0]", "shape[0] shape[1]"],
    *["word[0]", "prefix2[0]", "suffix2[0]", "suffix3[-1]", "suffix3[0]", "suffix3[1]", "suffix4[0]"],
    "shape[0] suffix1[0]",
]
CHUNKER_TEMPLATES = [
    *(f"{column}[{offset}]" for column in ("pos", "lower") for offset in range(-2, 3)),
    *(f"pos[{offset}] pos[{offset + 1}]" for offset in range(-2, 2)),
    *(f"pos[{offset}] pos[{offset + 1}] pos[{offset + 2}]" for offset in range(-2, 1)),
    *(f"lower[{word}] pos[{pos}]" for word, pos in ((0, 0), (0, -1), (0, 1), (-1, 0), (1, 0))),
    *["lower[-1] lower[0]", "lower[0] lower[1]", "pos[-1] pos[1]"],
    *["shape[-1] shape[0]", "shape[0] shape[1]", "suffix3[0]"],
]

# GUM and EWT use the revised Penn tags; the chunker's data has the original ones.
OLDER_TAG = {
    "-LRB-": "(",
    "-RRB-": ")",
    "HYPH": ":",
    "NFP": "SYM",
    "ADD": "NN",
    "AFX": "JJ",
    "GW": "NN",
    "XX": "NN",
}


def in_older_tags(sentence: Iterable[tuple[str, ...]]) -> Tagged:
    """Hyphenated words are made whole again, and `to` is always TO."""
    tokens, older = [token[:2] for token in sentence], []
    index = 0
    while index < len(tokens):
        word, tag = tokens[index]
        index += 1
        is_compound = False
        while index + 1 < len(tokens) and tokens[index] == ("-", "HYPH") and word[-1].isalnum():
            word, tag, is_compound = f"{word}-{tokens[index + 1][0]}", tokens[index + 1][1], True
            index += 2
        if is_compound and tag != "NNP" and index < len(tokens) and tokens[index][1].startswith(("NN", "JJ")):
            tag = "JJ"
        older.append((word, "TO" if word.lower() == "to" else OLDER_TAG.get(tag, tag)))
    return older


def tagged(corpus: Corpus) -> Corpus:
    return in_penn_spelling(Corpus.from_sentences(map(in_older_tags, corpus)))


def beyond_newswire() -> Corpus:
    web = read("ud/en_ewt-ud-dev.conllu.gz", columns="_,word,_,_,pos,_,_,_,_,_")
    return Corpus.join(
        [tagged(corpus) for corpus in (read("treebank/combined"), read("gum/train.ptb.gz"), web)]
    )


def train_tagger(news: Corpus, extra: list[Corpus]) -> WeightedChunker:
    return WeightedChunker(target="pos", templates=TAGGER_TEMPLATES, prune=PRUNE).fit(
        Corpus.join([news.with_gold(None), *extra])
    )


def build(news: Corpus, extra: list[Corpus]) -> Pipeline:
    """The chunker learns from the tags of taggers that never saw the sentence, as it will in use."""
    folds, parts = deal_folds(news, FOLDS, None), []
    for number, fold in enumerate(folds):
        part = news.select(fold)
        tags = predictor_of(train_tagger(without_fold(news, folds, number), extra)).predict(part).tags
        parts.append(part.with_column("pos", tags.compacted()))
    chunker = WeightedChunker(templates=CHUNKER_TEMPLATES, prune=PRUNE).fit(Corpus.join(parts))
    return Pipeline(tagger=train_tagger(news, extra), chunker=chunker, penn_spelling=True)


def main() -> None:
    news, extra = read("conll2000/train.txt"), beyond_newswire()
    build(news, [extra]).save(OUTPUT)
    english, test, genres = pychunk.load(OUTPUT), read("conll2000/test.txt"), tagged(read("gum/dev.ptb.gz"))
    scores = pychunk.evaluate(english, test)
    chunking = (
        f"The file has {OUTPUT.stat().st_size:,} bytes. From the words of the CoNLL-2000 test file "
        "alone, its precision / recall / F1 are "
        f"{percent(scores.precision, scores.recall, scores.f1, digits=2)}."
    )
    taggers = {
        "`en`": english.tagger,
        "Brill's tagger, same data": TBLChunker(target="pos", max_rules=None).fit(
            Corpus.join([news.with_gold(None), extra])
        ),
        "weighted, CoNLL-2000 alone": train_tagger(news, []),
    }
    rows = [
        [name, *(percent(tagger.score(corpus), digits=2) for corpus in (test, genres))]
        for name, tagger in taggers.items()
    ]
    print(text := f"{chunking}\n\n" + markdown(["POS accuracy", "CoNLL-2000 test", "GUM dev"], rows))
    replace_sections("docs/english.md", {"scores": text})


if __name__ == "__main__":
    main()
