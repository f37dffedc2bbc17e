"""python-crfsuite, with 19 word and POS templates, in IOB2.

They are fewer than the weighted learner's, and are built before the clock starts.
"""

from collections.abc import Callable
from functools import partial

import pycrfsuite

import pychunk
from benchmarks.common import PEER_MODELS, Job, Result, f1_of_tags, in_turn, our_tagging, untagged
from pychunk.corpus.schemes import Scheme

PARAMETERS = {"lbfgs": {}, "ap": {"max_iterations": 10}}
WORD, POS = 0, 1
TEMPLATES = [
    *((column, (offset,)) for column in (WORD, POS) for offset in range(-2, 3)),
    *((WORD, (offset, offset + 1)) for offset in (-1, 0)),
    *((POS, (offset, offset + 1)) for offset in range(-2, 2)),
    *((POS, (offset, offset + 1, offset + 2)) for offset in range(-2, 1)),
]


def features(sentence: list[tuple[str, ...]]) -> list[list[str]]:
    padding = ["<edge>"] * 2
    columns = [padding + [token[column] for token in sentence] + padding for column in (WORD, POS)]
    return [
        [
            f"{n}=" + "|".join([columns[column][at + offset] for offset in offsets])
            for n, (column, offsets) in enumerate(TEMPLATES)
        ]
        for at in range(2, len(sentence) + 2)
    ]


def model_path(job: Job) -> str:
    return str(PEER_MODELS / f"{job.corpus}-{job.options['algorithm']}.crfsuite")


def tagging(job: Job, test: pychunk.Corpus) -> Callable[[], list[list[str]]]:
    tagger, sentences = pycrfsuite.Tagger(), list(map(features, untagged(test)))
    tagger.open(model_path(job))
    return lambda: [tagger.tag(sentence) for sentence in sentences]


def fit(job: Job) -> Result:
    train, test = job.corpora()
    sentences, algorithm = list(train.with_gold(train.gold, Scheme("iob2"))), job.options["algorithm"]
    examples = [(features(sentence), [token[2] for token in sentence]) for sentence in sentences]

    def train_and_save() -> None:
        trainer = pycrfsuite.Trainer(algorithm, PARAMETERS[algorithm], verbose=False)
        for example in examples:
            trainer.append(*example)
        trainer.train(model_path(job))

    ours = {f"lists/{n}": partial(pychunk.WeightedChunker(threads=n).fit, sentences) for n in (1, 2)}
    times = in_turn({"fit": train_and_save, **ours}, 1 if algorithm == "lbfgs" else 2)
    return times | {"f1": f1_of_tags(test, tagging(job, test)())}


def tag(job: Job) -> Result:
    train, test = job.corpora()
    ours = our_tagging(pychunk.WeightedChunker().fit(train), test)
    return in_turn({"theirs": tagging(job, test), **ours}, job.rounds, 0.4)
