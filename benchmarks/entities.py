"""Users' own entities, beside spaCy and CRFsuite: python -m benchmarks.entities [--publish]."""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from random import Random

import pycrfsuite
import spacy
from spacy.tokens import Doc
from spacy.training import Example

import pychunk
from benchmarks.common import DATA, f1_of_tags, markdown, percent, read, timed
from benchmarks.drivers.commands import PYCHUNK, run_to_file
from benchmarks.sections import replace_sections
from benchmarks.tables import seconds
from pychunk import Corpus, Pipeline, TBLChunker, WeightedChunker
from pychunk.corpus.scores import LabelScores

SETS = [(name, size) for size in ("-500", "") for name in ("protocols", "software")]
EPOCHS, PATIENCE, BATCH = 60, 10, 16
MODELS = {
    "No option": TBLChunker,
    "`--learner weighted`": WeightedChunker,
    "The same with `--tagger en`": lambda: Pipeline(tagger=pychunk.load("en"), chunker=WeightedChunker()),
    "The same with `--word-classes en`": partial(WeightedChunker, word_classes="en"),
}


def by_auto(train: str, test: Corpus) -> tuple[float, str, float]:
    """The whole command. Gives F1, the estimate that it printed, and the time."""
    with tempfile.TemporaryDirectory() as name:
        command = [*PYCHUNK, "train", "--auto", str(DATA / train), "-o", "model"]
        time = timed(partial(run_to_file, command, Path(name)))[1]
        printed = next(Path(name).glob("tmp*")).read_text().partition("Estimated F1:")[2].split()[0]
        return pychunk.load(Path(name) / "model").score(test), f"{float(printed):.1f}", time


def by_spacy(train: Corpus, test: Corpus) -> tuple[float, float]:
    """Its best F1 after any epoch, and the training time up to there, without the time to score it."""
    spacy.util.fix_random_seed(0)
    nlp = spacy.blank("en")
    recogniser = nlp.add_pipe("ner")

    def docs(corpus: Corpus) -> list[Doc]:
        return [Doc(nlp.vocab, [token[0] for token in sentence]) for sentence in corpus]

    examples = [Example(*pair) for pair in zip(docs(train), docs(train), strict=True)]
    for example, chunks in zip(examples, train.chunks(), strict=True):
        example.reference.set_ents([spacy.tokens.Span(example.reference, *chunk) for chunk in chunks])
    gold = {(row, *chunk) for row, chunks in enumerate(test.chunks()) for chunk in chunks}
    optimizer, spent = timed(lambda: nlp.initialize(lambda: examples))
    history = []
    while len(history) < EPOCHS and (not history or len(history) - history.index(max(history)) <= PATIENCE):
        start = time.perf_counter()
        Random(len(history)).shuffle(examples)
        for batch in spacy.util.minibatch(examples, BATCH):
            nlp.update(batch, sgd=optimizer, drop=0.1)
        spent += time.perf_counter() - start
        found = {
            (row, e.start, e.end, e.label_)
            for row, doc in enumerate(recogniser.pipe(docs(test)))
            for e in doc.ents
        }
        history.append((LabelScores(len(gold), len(found), len(gold & found)).f1, spent))
    return max(history)


def usual_features(words: list[str]) -> list[list[str]]:
    """Those of sklearn-crfsuite's tutorial, without POS tags."""

    def of_word(word: str, place: int) -> list[str]:
        return [
            f"{place}:{word.lower()}",
            f"{place}:title={word.istitle()}",
            f"{place}:upper={word.isupper()}",
        ]

    padded = ["<edge>", *words, "<edge>"]
    return [
        [
            "bias",
            f"-3={word[-3:]}",
            f"-2={word[-2:]}",
            f"digit={word.isdigit()}",
            *(feature for place in (-1, 0, 1) for feature in of_word(padded[at + place], place)),
        ]
        for at, word in enumerate(words, 1)
    ]


def by_crfsuite(train: Corpus, test: Corpus) -> tuple[float, float]:
    trainer = pycrfsuite.Trainer(params={"c1": 0.1, "c2": 0.1, "max_iterations": 100}, verbose=False)
    for sentence in train:
        trainer.append(usual_features([token[0] for token in sentence]), [token[-1] for token in sentence])
    with tempfile.TemporaryDirectory() as folder:
        time = timed(partial(trainer.train, f"{folder}/model"))[1]
        tagger = pycrfsuite.Tagger()
        tagger.open(f"{folder}/model")
        return f1_of_tags(
            test, [tagger.tag(usual_features([token[0] for token in row])) for row in test]
        ), time


def column(name: str, size: str) -> list[str]:
    path = f"entities/{name}-train{size}.txt.gz"
    train, test = read(path), read(f"entities/{name}-dev.txt.gz")
    cells = [percent(make().fit(train).score(test)) for make in MODELS.values()]
    f1, estimate, time = by_auto(path, test)
    peers = (peer(train, test) for peer in (by_spacy, by_crfsuite)) if size else ()
    others = [f"{percent(score)} in {seconds(spent)}" for score, spent in peers] or ["", ""]
    return [*cells, f"{percent(f1)} in {seconds(time)}", estimate, *others]


if __name__ == "__main__":
    titles = [*MODELS, "`--auto`", "The estimate that it printed", "spaCy's entity recogniser", "CRFsuite"]
    header = ["F1", *(f"{name}, {size[1:] or 'all'}" for name, size in SETS)]
    print(table := markdown(header, zip(titles, *(column(*entry) for entry in SETS), strict=True)))
    if "--publish" in sys.argv:
        replace_sections("docs/own-entities.md", {"entities": table})
