"""The weighted learner, behind the shared interface."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from pychunk import _core
from pychunk.chunks import Spans
from pychunk.columns import Column, Ids
from pychunk.corpus import Corpus
from pychunk.errors import PychunkError, check_range, located
from pychunk.learners.array_file import ArrayFile, dump_arrays
from pychunk.learners.model import Loader, Model, Reason
from pychunk.learners.task import CHUNK, Prediction, Task
from pychunk.learners.text_file import cut_short
from pychunk.learners.weighted.tagger import WeightedTagger, Weights
from pychunk.learners.weighted.transitions import legal_transitions
from pychunk.progress import report
from pychunk.schemes import Scheme, labels_of
from pychunk.templates import (
    Template,
    TemplateSource,
    as_tuples,
    columns_used,
    is_built_in,
    load_templates,
    parse_template,
    spell_template,
    static_part,
)

#: A path that wins by this plus the training margin is e times as likely as its rival. Fitted on held-out
#: training data at the default margin.
_CONFIDENCE_SCALE = 20
_SHOWN_PER_TOKEN = 3


@dataclass(kw_only=True, eq=False)
class WeightedChunker(Model):
    """Gives every filled-in template a weight for each tag, and finds the best legal sequence of tags."""

    learner: ClassVar[str] = "weighted"

    templates: TemplateSource | None = None
    passes: int = 12
    margin: int = 40
    dropout: float = 0.3
    prune: float = 0.5
    seed: int = 0
    confidence: bool = False
    scheme: str | None = None
    target: str = CHUNK
    threads: int | None = None

    def _check_options(self) -> None:
        check_range("passes", self.passes, 1)
        check_range("margin", self.margin, 0, 10_000)
        check_range("dropout", self.dropout, 0.0, 0.95)
        check_range("prune", self.prune, 0.0)
        check_range("seed", self.seed, 0, 2**63)

    def _fit(self, corpus: Corpus) -> None:
        task = Task.of(corpus, self.target, corpus.scheme.renamed(self.scheme or "iobes"))
        source = (
            self.templates if self.templates is not None else "window" if self.target == CHUNK else "spelling"
        )
        templates = load_templates(source, task.columns)
        # Neighbouring tags are weighed by the transitions, so only a template's other tests make features.
        patterns = list(dict.fromkeys(map(static_part, templates)))
        halves = zip(task.gold_tags(corpus), _schemes(task), strict=True)
        self._taggers = [self._train(corpus, patterns, gold, scheme) for gold, scheme in halves]
        self._options = self._saved_options()
        if not is_built_in(source):
            self._options["templates"] = [spell_template(template) for template in templates]
        self._fitted_task = task

    def _train(
        self, corpus: Corpus, patterns: list[Template], gold: Column, scheme: Scheme | None
    ) -> WeightedTagger:
        if len(gold.vocabulary) > _core.MAX_TAGS:
            raise PychunkError(
                f"{corpus.origin} has more than {_core.MAX_TAGS} tags; use --scheme iob2, or --learner tbl"
            )
        names, is_legal = columns_used(patterns), legal_transitions(gold.vocabulary, scheme)
        perceptron = _core.Perceptron(
            corpus.offsets,
            [corpus.column(name).sized() for name in names],
            *gold.sized(),
            [as_tuples(pattern, names) for pattern in patterns],
            is_legal.ravel(),
            self.margin,
            self.dropout,
            self.seed,
            self._thread_count(),
        )
        for done in range(self.passes):
            report("passes over the corpus", done, self.passes)
            perceptron.train_pass()
        weights = Weights(*perceptron.averaged(self.prune))
        del perceptron
        return WeightedTagger.trimmed(corpus, patterns, gold.vocabulary, is_legal, weights)

    def _labels(self) -> set[str]:
        return labels_of(tag for tagger in self._taggers for tag in tagger.tags)

    def _columns_used(self) -> set[str]:
        return set(self._taggers[0].vocabularies)

    def _predict(self, corpus: Corpus) -> Prediction:
        seen, threads = self._prepare(corpus), self._thread_count()
        tags, margins = zip(
            *(tagger.tag(seen, self.confidence, threads) for tagger in self._taggers), strict=True
        )
        prediction = self._task.prediction(corpus, tags)
        if not self.confidence or prediction.spans is None:
            return prediction
        return prediction._replace(
            confidences=_confidences(prediction.spans, margins, _CONFIDENCE_SCALE + self.margin)
        )

    def _explain(self, sentence: Corpus) -> list[Reason]:
        sentence, reasons = self._prepare(sentence), []
        for tagger in self._taggers:
            tags = tagger.tag(sentence, False, 1)[0]
            for token, (tag, found) in enumerate(
                zip(tags.values(), tagger.evidence(sentence, tags), strict=True)
            ):
                heaviest = ", ".join(f"{feature} {weight:+g}" for weight, feature in found[:_SHOWN_PER_TOKEN])
                reasons.append(Reason((token,), self._task.target, f"{tag}: {heaviest}"))
        return reasons

    def _dump(self) -> bytes:
        task, arrays = self._task, dict[str, Ids]()
        strings: dict[str, Iterable[str]] = {"patterns": map(spell_template, self._taggers[0].patterns)}
        for half, tagger in enumerate(self._taggers):
            strings[f"tags-{half}"] = tagger.tags
            strings |= {f"column-{half}-{name}": values for name, values in tagger.vocabularies.items()}
            arrays |= {f"{name}-{half}": array for name, array in tagger.weights._asdict().items()}
        return dump_arrays(self.learner, task, self._options, strings, arrays)

    @classmethod
    def _parse(cls, data: bytes, origin: str, load: Loader) -> Self:
        file = ArrayFile(data, origin, cls().get_params())
        model = cls(**file.options).set_params(target=file.task.target)
        with located(origin):
            model._check_options()
        model._taggers, spelled = [], file.strings("patterns")
        for half, scheme in enumerate(_schemes(file.task)):
            tags = file.strings(f"tags-{half}")[: _core.MAX_TAGS]
            weights = Weights(*(file.array(f"{name}-{half}") for name in Weights._fields))
            try:
                patterns = list(map(parse_template, spelled))
                vocabularies = {
                    name: file.strings(f"column-{half}-{name}") for name in columns_used(patterns)
                }
                model._taggers.append(
                    WeightedTagger(patterns, vocabularies, tags, legal_transitions(tags, scheme), weights)
                )
            except ValueError as error:
                raise cut_short(origin, str(error)) from None
        model._options, model._fitted_task = file.options, file.task
        return model


def _schemes(task: Task) -> list[Scheme | None]:
    return list(task.scheme.halves()) if task.target == CHUNK else [None]


def _confidences(spans: Spans, margins: Iterable[Ids], scale: float) -> NDArray[np.float64]:
    """A chunk is as sure as its least sure tag."""
    per_token = np.append(np.minimum.reduce(list(margins)), 0)
    weakest = np.minimum.reduceat(per_token, np.stack([spans.starts, spans.ends], axis=1).ravel())[::2]
    confidences: NDArray[np.float64] = 1 / (1 + np.exp(-weakest / (scale * _core.WEIGHT_SCALE)))
    return confidences
