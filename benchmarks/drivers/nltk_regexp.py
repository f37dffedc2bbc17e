"""NLTK's RegexpParser, with a one-line NP grammar."""

from nltk import RegexpParser

import pychunk
from benchmarks.common import Job, Result, in_turn, untagged
from pychunk.learners.estimator import predictor_of


def tag(job: Job) -> Result:
    train, test = job.corpora()
    parser, sentences = RegexpParser(r"NP: {<DT|PRP\$>?<JJ.*|CD>*<NN.*>+}"), untagged(test)
    model = pychunk.GrammarChunker().fit(train)
    works = {
        "theirs": lambda: [parser.parse(sentence) for sentence in sentences],
        "lists/1": lambda: model.predict(sentences),
        "encoded/1": lambda: predictor_of(model).bracketer.bracket(test),
    }
    return in_turn(works, job.rounds, 0.3)
