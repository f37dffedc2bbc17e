"""Trained weights, behind the shared interface."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pychunk import _core
from pychunk.corpus import Corpus, Ids
from pychunk.corpus.schemes import labels_of
from pychunk.learners.predictor import Predictor, Reason, RunOptions
from pychunk.learners.task import Prediction
from pychunk.learners.weighted.tagger import WeightedTagger
from pychunk.storage.state import State
from pychunk.templates.language import spell_template

#: A path that wins by this plus the training margin is e times as likely as its rival. Fitted on held-out
#: training data at the default margin.
_CONFIDENCE_SCALE = 20
_SHOWN_PER_TOKEN = 3
WEIGHTLESS_WORDS = "weightless-words"
#: A file leaves these out unless they are set, because they need a later format.
LATER_OPTIONS = {"runs": 1, "recall_bias": 0, "cascade": 0}


@dataclass(frozen=True, eq=False)
class WeightedPredictor(Predictor):
    learner = "weighted"
    gives_confidence = True

    taggers: list[WeightedTagger]  # one per half of the scheme
    weightless_words: tuple[str, ...] | None = None  # a tagger's other training words

    def confidences(self, margins: NDArray[Any]) -> NDArray[np.float64]:
        """From the margin of each chunk's least sure tag."""
        scale = (_CONFIDENCE_SCALE + self.options.get("margin", 40)) * _core.WEIGHT_SCALE
        confidences: NDArray[np.float64] = 1 / (1 + np.exp(-margins / scale))
        return confidences

    def predict(self, corpus: Corpus, run: RunOptions = RunOptions()) -> Prediction:
        seen, threads = self.prepare(corpus), run.thread_count()
        found = [tagger.tag(seen, run.confidence, threads) for tagger in self.taggers]
        prediction = self.task.prediction(corpus, [tags for tags, _ in found])
        if not run.confidence or prediction.spans is None:
            return prediction
        per_token = np.append(np.minimum.reduce([margins for _, margins in found]), 0)
        weakest = np.minimum.reduceat(per_token, np.stack(prediction.spans[:2], axis=1).ravel())[::2]
        return prediction._replace(confidences=self.confidences(weakest))

    def explain(self, sentence: Corpus) -> list[Reason]:
        sentence, reasons = self.prepare(sentence), []
        for tagger in self.taggers:
            tags = tagger.tag(sentence, False, 1)[0]
            for token, (tag, found) in enumerate(
                zip(tags.values(), tagger.evidence(sentence, tags), strict=True)
            ):
                heaviest = ", ".join(f"{feature} {weight:+g}" for weight, feature in found[:_SHOWN_PER_TOKEN])
                reasons.append(Reason((token,), self.task.target, f"{tag}: {heaviest}"))
        return reasons

    def columns_used(self) -> set[str]:
        return set(self.taggers[0].lexicons)

    def labels(self) -> set[str]:
        return labels_of(tag for tagger in self.taggers for tag in tagger.tags)

    def known_words(self) -> set[str] | None:
        if self.weightless_words is None:
            return None
        return {*self.weightless_words, *self.taggers[0].vocabularies.get("word", ())}

    def state(self) -> State:
        arrays: dict[str, Ids] = {}
        strings: dict[str, Iterable[str]] = {"patterns": list(map(spell_template, self.taggers[0].patterns))}
        for half, tagger in enumerate(self.taggers):
            strings[f"tags-{half}"] = tagger.tags
            strings |= {f"column-{half}-{name}": values for name, values in tagger.vocabularies.items()}
            arrays |= {f"{name}-{half}": array for name, array in tagger.weights._asdict().items()}
        if self.weightless_words is not None:
            strings[WEIGHTLESS_WORDS] = self.weightless_words
        is_newest = self.lists.possible or self.lists.frequencies or "cascade" in self.options
        version = 4 if is_newest else 3 if LATER_OPTIONS.keys() & self.options else 1
        return State(self.learner, self.task, self.options, strings=strings, arrays=arrays, version=version)
