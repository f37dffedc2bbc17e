"""The stored examples, behind the shared interface."""

from dataclasses import dataclass

from pychunk.corpus import Corpus
from pychunk.learners.memory.classifier import Cascade, Method, Neighbour
from pychunk.learners.memory.config import Config
from pychunk.learners.predictor import Predictor, Reason, RunOptions
from pychunk.learners.task import Prediction
from pychunk.storage.state import State

_SHOWN_PER_TOKEN, _SHOWN_WORDS = 3, 3


@dataclass(frozen=True, eq=False)
class MemoryPredictor(Predictor):
    learner = "memory"

    configs: list[Config]  # one per half of the scheme
    method: Method
    memory: Corpus
    cascades: list[Cascade]

    def predict(self, corpus: Corpus, run: RunOptions = RunOptions()) -> Prediction:
        seen, threads = self.prepare(corpus), run.thread_count()
        return self.task.prediction(corpus, [cascade.tag(seen, threads) for cascade in self.cascades])

    def explain(self, sentence: Corpus) -> list[Reason]:
        sentence = self.prepare(sentence)
        return [
            Reason((token,), "example", _described(neighbour))
            for token in range(sentence.tokens)
            for cascade in self.cascades
            for neighbour in cascade.neighbours(sentence, token, _SHOWN_PER_TOKEN)
        ]

    def columns_used(self) -> set[str]:
        return {test.column for test in self.method.extra_features} | {"word", "pos"}.intersection(
            self.task.columns
        )

    def labels(self) -> set[str]:
        return set(self.memory.require_gold().labels.sorted().vocabulary)

    def state(self) -> State:
        corpus, gold = self.memory, self.memory.require_gold()
        columns = {f"column-{name}": corpus.column(name) for name in self.task.columns} | {
            "labels": gold.labels
        }
        if corpus.written_tags:
            columns["written-tags"] = corpus.written_tags
        for half, cascade in enumerate(self.cascades):
            columns |= {f"first-tags-{half}-{number}": tags for number, tags in enumerate(cascade.first_tags)}
        strings = {name: column.vocabulary for name, column in columns.items()}
        configs, extra = " + ".join(map(str, self.configs)), map(str, self.method.extra_features)
        strings["method"] = configs, *self.method[:2], *extra
        arrays = {name: column.ids for name, column in columns.items()}
        arrays |= {"offsets": corpus.offsets, "starts": gold.starts, "ends": gold.ends}
        return State(self.learner, self.task, self.options, strings=strings, arrays=arrays)


def _described(neighbour: Neighbour) -> str:
    distance, votes, words, at = neighbour
    before, after = words[max(at - _SHOWN_WORDS, 0) : at], words[at + 1 :][:_SHOWN_WORDS]
    tally = ", ".join(f"{tag} x{count}" for tag, count in votes.items())
    return f"{tally} at {distance:.3f}: {' '.join([*before, f'<{words[at]}>', *after])}"
