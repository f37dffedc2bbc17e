"""How the English model is trained."""

import gzip
import json
import math
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib import resources
from itertools import chain
from random import Random

from benchmarks.common import read
from pychunk import Corpus, Pipeline, WeightedChunker
from pychunk.learners.estimator import as_model, predictor_of
from pychunk.text.penn import in_penn_spelling
from pychunk.text.preparation import Preparation
from pychunk.text.word_lists import Frequencies, WordClasses, read_classes
from scripts.english import corpora, variants
from scripts.english.corpora import Sentence, Source, corpus_of, sentences_of

SOURCES = [corpora.GUM, corpora.MASC, corpora.CRAFT, corpora.EVERYDAY]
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
    variants.compound: 0.9,
    variants.post: 0.2,
    variants.address: 0.005,
    variants.particle_noun: 0.03,
}
#: How often each model-labelled sentence is offered a new subject.
NEW_SUBJECTS = 2
PLURAL_COMPOUNDS = 0.3
CLASSED_WORDS = 100_000  # the commonest; every further word adds to the time that opening the model takes
COUNTED_WORDS = 100_000
RUNS, PRUNE = 10, 4.0
# Few passes, so that the chunker meets enough mistakes to learn to mend them.
FOLD_OPTIONS = {"passes": 4, "cascade": 50}
# These were chosen on the development files.
TAGGER_OPTIONS, CHUNKER_CASCADE = {"passes": 18, "cascade": 50}, 135


def over(column: str, *offsets: int) -> list[str]:
    return [f"{column}[{offset}]" for offset in offsets]


# Templates over one word are summed once for each distinct word. Every other is a look-up at an
# unsure token.
TAGGER_TEMPLATES = [
    *(line for column in ("lower", "class", "class7", "possible") for line in over(column, -2, -1, 0, 1, 2)),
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
    *["lower[-1] lower[0]", "lower[0] lower[1]", "shape[0] shape[1]", "class7[0] class7[1]"],
    *(
        " ".join(over("possible", *range(first, first + size)))
        for size in (2, 3)
        for first in range(1 - size, 1)
    ),
    *["lower[-1] possible[0]", "possible[0] lower[1]"],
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


def log_likelihoods() -> dict[str, float]:
    table = resources.files("spacy_lookups_data") / "data" / "en_lexeme_prob.json.gz"
    return dict(json.loads(gzip.decompress(table.read_bytes())))


def frequencies() -> Frequencies:
    shares: dict[str, float] = defaultdict(float)
    for word, likelihood in log_likelihoods().items():
        if word.isalnum() and not word.isdigit():
            shares[word.lower()] += math.exp(likelihood)
    return Frequencies.of(dict(sorted(shares.items(), key=lambda item: (-item[1], item[0]))[:COUNTED_WORDS]))


def word_classes() -> WordClasses:
    table = resources.files("spacy_lookups_data") / "data" / "en_lexeme_cluster.json.gz"
    class_of, likelihood = read_classes(str(table)), log_likelihoods()

    def is_kept(word: str) -> bool:
        """A word that is commoner in lower case is found through that, so that headlines read as prose."""
        lower = word.lower()
        if word == lower or lower not in class_of:
            return True
        return class_of[lower] != class_of[word] and likelihood.get(word, -99) > likelihood.get(lower, -99)

    words = list(filter(is_kept, class_of))
    words.sort(key=lambda word: (-likelihood.get(word, -99), word))
    return WordClasses.of({word: class_of[word] for word in words[:CLASSED_WORDS]})


def treebank(source: Source) -> list[Sentence]:
    sentences = map(corpora.with_quotes_paired, corpora.cleaned(sentences_of(source.path)))
    return list(map(variants.with_handles_outside, sentences))


def with_chunks(tagged: Corpus, teachers: list[Sentence], classes: WordClasses) -> list[Sentence]:
    """Model-labelled sentences have only POS tags. A chunker that learned to trust those adds the chunks."""
    teacher = WeightedChunker(templates=CHUNKER_TEMPLATES, word_classes=classes)
    chunks = teacher.fit(in_penn_spelling(corpus_of(teachers))).tag(in_penn_spelling(tagged))
    return [
        [(word, pos, tag) for (word, pos), tag in zip(sentence, tags, strict=True)]
        for sentence, tags in zip(tagged, chunks, strict=True)
    ]


def folds_of(sources: Sequence[Source], classes: WordClasses) -> list[Corpus]:
    """Runs of each corpus. A sentence's variants are in its own fold."""
    texts = {source: treebank(source) for source in sources if not source.is_model_labelled}
    teachers = list(chain(*texts.values()))
    texts |= {own: with_chunks(read(own.path), teachers, classes) for own in sources if own.is_model_labelled}
    subjects = variants.subjects_in([s for own in sources if own.everyday_share >= 1 for s in texts[own]])
    folds: list[list[Sentence]] = [[] for _ in range(FOLDS)]
    random = Random(0)
    for source, sentences in texts.items():
        shares = VARIANTS | {vary: share * source.everyday_share for vary, share in EVERYDAY_VARIANTS.items()}
        if source.is_model_labelled:  # which is informal already
            shares = {
                variants.run_on: 0.5,
                variants.compound: 1.0,
                variants.heading: 0.3,
                variants.particle_noun: 0.05,
            }
        new_subjects = NEW_SUBJECTS if source.is_model_labelled else int(source.everyday_share)
        for number, sentence in enumerate(sentences):
            for _ in range(source.copies):
                again = [vary(sentence, random) for vary, share in shares.items() if random.random() < share]
                again += [variants.new_subject(sentence, subjects, random) for _ in range(new_subjects)]
                if new_subjects and random.random() < PLURAL_COMPOUNDS:
                    again.append(variants.plural_compound(sentence, subjects, random))
                folds[number * FOLDS // len(sentences)] += [sentence, *filter(None, again)]
    return [in_penn_spelling(corpus_of(fold)) for fold in folds]


def train_tagger(parts: Sequence[Corpus], classes: WordClasses, **options: int) -> WeightedChunker:
    tagger = WeightedChunker(target="pos", templates=TAGGER_TEMPLATES, word_classes=classes, threads=1)
    return tagger.set_params(prune=PRUNE, **options).fit(Corpus.join(parts))


def tagged_as_unseen(folds: list[Corpus], classes: WordClasses) -> Corpus:
    """The chunker learns from the tags of taggers that never saw the sentence, as it will in use."""

    def tagged(fold: Corpus) -> Corpus:
        tagger = train_tagger([other for other in folds if other is not fold], classes, **FOLD_OPTIONS)
        return fold.with_column("pos", predictor_of(tagger).predict(fold).require_tags().compacted())

    with ThreadPoolExecutor(2) as pool:
        return Corpus.join(list(pool.map(tagged, folds)))


def build(sources: Sequence[Source], classes: WordClasses) -> Pipeline:
    folds = folds_of(sources, classes)
    chunker = WeightedChunker(templates=CHUNKER_TEMPLATES, word_classes=classes, threads=1)
    chunker.set_params(prune=PRUNE, runs=RUNS, cascade=CHUNKER_CASCADE)
    corpus = tagged_as_unseen(folds, classes)
    with ThreadPoolExecutor(1) as pool:
        trained = pool.submit(train_tagger, folds, classes, runs=RUNS, **TAGGER_OPTIONS)
        model = Pipeline(chunker=chunker.fit(corpus), tagger=trained.result(), penn_spelling=True)
    credits, learned = (*(source.credit for source in sources), corpora.CLASSES_CREDIT), predictor_of(model)
    first, last = (replace(stage, sources=credits) for stage in learned.stages())
    # Its words without weights would only tell `eval` which are unknown, and slow down every start.
    first = replace(first, lists=first.lists._replace(frequencies=frequencies()), weightless_words=None)  # type: ignore[call-arg]
    return as_model(
        replace(learned, tagger=first, chunker=last, preparation=Preparation(True, hides_tokens=True)), model
    )
