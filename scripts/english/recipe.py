"""How the English model is trained."""

import gzip
import json
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib import resources
from random import Random

from pychunk import Corpus, Pipeline, WeightedChunker
from pychunk.learners.estimator import as_model, predictor_of
from pychunk.text.penn import in_penn_spelling
from pychunk.text.preparation import Preparation
from pychunk.text.word_lists import WordClasses, read_classes
from scripts.english import corpora, variants
from scripts.english.corpora import Sentence, Source, corpus_of, sentences_of

SOURCES = [corpora.GUM, corpora.MASC, corpora.CRAFT]
FOLDS = 4
#: Each variant, and the share of the sentences that are written again in it.
VARIANTS = {
    variants.lower: 0.15,
    variants.title: 0.4,
    variants.upper: 0.06,
    variants.headline: 0.1,
    variants.informal: 0.15,
    variants.terse: 0.08,
}
EVERYDAY_VARIANTS = {
    variants.order: 0.9,
    variants.heading: 0.8,
    variants.post: 0.2,
    variants.address: 0.005,
}
CLASSED_WORDS = 100_000  # the commonest; every further word adds to the time that opening the model takes
RUNS, PRUNE = 10, 3.0


def over(column: str, *offsets: int) -> list[str]:
    return [f"{column}[{offset}]" for offset in offsets]


# Templates over one word are summed once for each distinct word. Every other is a look-up per token.
TAGGER_TEMPLATES = [
    *(line for column in ("lower", "class", "class7") for line in over(column, -2, -1, 0, 1, 2)),
    *(line for column in ("class10", "suffix3") for line in over(column, -1, 0, 1)),
    *[
        "word[0]",
        "shape[0]",
        "prefix1[0]",
        "prefix2[0]",
        "prefix3[0]",
        "suffix1[0]",
        "suffix2[0]",
        "suffix4[0]",
        "shape[0] suffix1[0]",
        "shape[0] class7[0]",
    ],
    *["lower[-1] lower[0]", "lower[0] lower[1]", "shape[-1] shape[0]", "shape[0] shape[1]"],
    *["class7[-1] class7[0]", "class7[0] class7[1]", "shape[-1] shape[0] shape[1] shape[2]"],
]
CHUNKER_TEMPLATES = [
    *over("pos", *range(-4, 5)),
    *(line for column in ("lower", "class", "class7") for line in over(column, -2, -1, 0, 1, 2)),
    *(line for column in ("class10", "shape", "suffix3") for line in over(column, -1, 0, 1)),
    *(f"pos[{offset}] pos[{offset + 1}]" for offset in range(-3, 3)),
    *(f"pos[{offset}] pos[{offset + 1}] pos[{offset + 2}]" for offset in range(-3, 2)),
    *(" ".join(over("pos", *range(offset, offset + 4))) for offset in (-2, -1)),
    *(f"lower[{word}] pos[{pos}]" for word, pos in ((0, 0), (0, -1), (0, 1), (-1, 0), (1, 0))),
    *["lower[-1] lower[0]", "lower[0] lower[1]", "pos[-1] pos[1]"],
    *["class7[-1] class7[0]", "class7[0] class7[1]", "suffix2[0]", "prefix1[0]"],
]


def word_classes() -> WordClasses:
    folder = resources.files("spacy_lookups_data") / "data"
    class_of = read_classes(str(folder / "en_lexeme_cluster.json.gz"))
    likelihood = json.loads(gzip.decompress((folder / "en_lexeme_prob.json.gz").read_bytes()))

    def is_kept(word: str) -> bool:
        """A word that is commoner in lower case is found through that, so that headlines read as prose."""
        lower = word.lower()
        if word == lower or lower not in class_of:
            return True
        return class_of[lower] != class_of[word] and likelihood.get(word, -99) > likelihood.get(lower, -99)

    words = list(filter(is_kept, class_of))
    words.sort(key=lambda word: (-likelihood.get(word, -99), word))
    return WordClasses.of({word: class_of[word] for word in words[:CLASSED_WORDS]})


def folds_of(sources: Sequence[Source]) -> list[Corpus]:
    """Runs of each corpus. A sentence's variants are in its own fold."""
    folds: list[list[Sentence]] = [[] for _ in range(FOLDS)]
    random = Random(0)
    for source in sources:
        sentences = map(corpora.with_quotes_paired, corpora.cleaned(sentences_of(source.path)))
        sentences = list(map(variants.with_handles_outside, sentences))
        shares = VARIANTS | {vary: share * source.everyday_share for vary, share in EVERYDAY_VARIANTS.items()}
        for number, sentence in enumerate(sentences):
            for _ in range(source.copies):
                again = [vary(sentence, random) for vary, share in shares.items() if random.random() < share]
                folds[number * FOLDS // len(sentences)] += [sentence, *filter(None, again)]
    return [in_penn_spelling(corpus_of(fold)) for fold in folds]


def train_tagger(parts: Sequence[Corpus], classes: WordClasses, runs: int = 1) -> WeightedChunker:
    tagger = WeightedChunker(
        target="pos", templates=TAGGER_TEMPLATES, word_classes=classes, threads=1, prune=PRUNE, runs=runs
    )
    return tagger.fit(Corpus.join(parts))


def tagged_as_unseen(folds: list[Corpus], classes: WordClasses) -> Corpus:
    """The chunker learns from the tags of taggers that never saw the sentence, as it will in use."""

    def tagged(fold: Corpus) -> Corpus:
        tagger = train_tagger([other for other in folds if other is not fold], classes)
        return fold.with_column("pos", predictor_of(tagger).predict(fold).require_tags().compacted())

    with ThreadPoolExecutor(2) as pool:
        return Corpus.join(list(pool.map(tagged, folds)))


def build(sources: Sequence[Source], classes: WordClasses) -> Pipeline:
    folds = folds_of(sources)
    chunker = WeightedChunker(
        templates=CHUNKER_TEMPLATES, word_classes=classes, threads=1, prune=PRUNE, runs=RUNS
    )
    corpus = tagged_as_unseen(folds, classes)
    with ThreadPoolExecutor(1) as pool:
        tagger = pool.submit(train_tagger, folds, classes, RUNS)
        model = Pipeline(chunker=chunker.fit(corpus), tagger=tagger.result(), penn_spelling=True)
    credits, learned = (*(source.credit for source in sources), corpora.CLASSES_CREDIT), predictor_of(model)
    tagger, chunker = (replace(stage, sources=credits) for stage in learned.stages())
    return as_model(
        replace(learned, tagger=tagger, chunker=chunker, preparation=Preparation(True, hides_tokens=True)),
        model,
    )
