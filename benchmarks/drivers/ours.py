"""pychunk, through its Python interface."""

import numpy as np

import pychunk
from benchmarks.common import Job, Result, in_turn, peak_megabytes, timed
from pychunk.corpus.columns import Column
from pychunk.learners.estimator import predictor_of, run_options
from pychunk.learners.registry import model_class


def fit(job: Job) -> Result:
    """Starts from an encoded corpus, or with the option ``lists`` from Python lists."""
    options = dict(job.options or {})
    learner = model_class(options.pop("learner"))
    copies, from_lists = options.pop("copies", 1), options.pop("lists", False)
    is_relative = options.pop("relative", False)
    if "threads" in learner().get_params():
        options["threads"] = job.threads
    train, test = job.corpora()
    train = enlarged(train, copies)
    given = list(train) if from_lists else train
    sampling = 1.5 if job.tokens is None else 0.2

    model, seconds = timed(lambda: learner(**options).fit(given), sampling)
    result = {
        "fit": seconds,
        "encoded": timed(lambda: predictor_of(model).predict(test, run_options(model)), sampling / 4)[1],
        "f1": model.score(test),
        "mb": peak_megabytes(),
        "tokens": train.tokens,
        "words": len(train.column("word").vocabulary),
        "test_tokens": test.tokens,
    }
    if is_relative:
        basenp = job._replace(corpus="basenp").corpora()[0]
        works = {
            "own": lambda: learner(**options).fit(given),
            "default": lambda: pychunk.TBLChunker(threads=job.threads).fit(basenp),
        }
        times = in_turn(
            works, max(1, min(job.rounds, round(2 * sampling / seconds))), min(seconds / 2, sampling)
        )
        result["relative"] = times["own"] / times["default"]
    return result


def read_once(job: Job) -> Result:
    """The plain cost of reading the input: one pass over the word, POS and tag of every token."""
    train = job.corpora()[0]
    arrays = [train.column("word").ids, train.column("pos").ids, train.encode(train.gold, train.scheme).ids]
    return {"per_token": timed(lambda: [array.max() for array in arrays], 0.2)[1] / train.tokens}


def enlarged(corpus: pychunk.Corpus, copies: int) -> pychunk.Corpus:
    """Each further copy respells a third of the occurrences of the words seen under 100 times."""
    words, parts = corpus.column("word"), [corpus]
    is_rare = (words.counts() < 100)[words.ids]
    for copy in range(1, copies):
        is_respelled = is_rare & (np.random.default_rng(copy).random(corpus.tokens) < 1 / 3)
        vocabulary = words.vocabulary + tuple(f"{word}~{copy}" for word in words.vocabulary)
        ids = (words.ids + is_respelled * len(words.vocabulary)).astype(np.int32)
        parts.append(corpus.with_column("word", Column(ids, vocabulary).compacted()))
    return pychunk.Corpus.join(parts)
