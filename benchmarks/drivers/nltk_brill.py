"""NLTK's Brill trainer and tagger, given the rm95 templates. Each of its templates also tests the old tag."""

import pickle
import time

from nltk.tag import BrillTaggerTrainer, TaggerI
from nltk.tbl import Feature, Template

import pychunk
from benchmarks.common import PEER_MODELS, Job, Result, f1_of_tags, in_turn, our_tagging, untagged
from pychunk.learners.estimator import predictor_of
from pychunk.templates.language import load_templates

SAVED = PEER_MODELS / "nltk.pickle"

Token = tuple[str, str]
Tagged = list[tuple[Token, str]]


class Word(Feature):
    @staticmethod
    def extract_property(tokens: Tagged, index: int) -> str:
        return tokens[index][0][0]


class Pos(Feature):
    @staticmethod
    def extract_property(tokens: Tagged, index: int) -> str:
        return tokens[index][0][1]


class Tag(Feature):
    @staticmethod
    def extract_property(tokens: Tagged, index: int) -> str:
        return tokens[index][1]


class PosBaseline(TaggerI):
    def __init__(self, train: pychunk.Corpus) -> None:
        self._baseline = predictor_of(pychunk.TBLChunker(max_rules=0).fit(train)).taggers[0].baseline

    def tag(self, tokens: list[Token]) -> Tagged:
        table, default = self._baseline.tables["pos"], self._baseline.default
        return [(token, table.get(token[1], default)) for token in tokens]


def fit(job: Job) -> Result:
    train = job.corpora()[0]
    features = {"word": Word, "pos": Pos, "tag": Tag}
    templates = [
        Template(
            *(features[t.column](list(range(t.first, t.last + 1))) for t in template if str(t) != "tag[0]")
        )
        for template in load_templates("rm95", train.columns)
    ]
    sentences = [[((word, pos), tag) for word, pos, tag in sentence] for sentence in train]
    trainer = BrillTaggerTrainer(PosBaseline(train), templates, deterministic=True)
    # By processor time, because the process is stopped now and then for pychunk's turn.
    start = time.process_time()
    tagger = trainer.train(sentences, max_rules=500, min_score=2)
    seconds = time.process_time() - start
    SAVED.write_bytes(pickle.dumps(tagger))
    return {"fit": seconds}


def tag(job: Job) -> Result:
    train, test = job.corpora()
    tagger, sentences = pickle.loads(SAVED.read_bytes()), untagged(test)
    f1 = f1_of_tags(test, [[tag for _, tag in sentence] for sentence in tagger.tag_sents(sentences)])
    ours = our_tagging(pychunk.TBLChunker().fit(train), test)
    return in_turn({"theirs": lambda: tagger.tag_sents(sentences), **ours}, job.rounds, 0.3) | {"f1": f1}
