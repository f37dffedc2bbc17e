"""Choosing a memory-based configuration by cross-validation (Tjong Kim Sang and Veenstra, Tables 2 to 5)."""

import statistics
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeVar

from pychunk._core import MAX_REACH
from pychunk.analysis.crossval import Folds
from pychunk.corpus import Column, Corpus, Scheme
from pychunk.corpus.scores import LabelScores
from pychunk.learners.folds import deal_folds
from pychunk.learners.memory.classifier import (
    Classifier,
    Method,
    context_features,
    last_stage,
    with_first_tags,
)
from pychunk.learners.memory.config import Config, Context
from pychunk.learners.task import CHUNK, Task

T = TypeVar("T")
Configs = tuple[Config, ...]  # one per half of the scheme

_STAGE_LADDERS = (
    [(0, 0), (1, 1), (2, 2), (3, 3), (4, 4)],
    [(0, 1), (1, 2), (2, 3), (3, 4)],
    [(1, 0), (2, 1), (3, 2), (4, 3)],
)


class Trial(NamedTuple):
    step: str
    configs: Configs
    f1: float
    spread: float

    @property
    def config(self) -> str:
        return " + ".join(map(str, self.configs))


class Tuner:
    """Remembers every prediction, so that each half and each first stage is computed once."""

    def __init__(self, corpus: Corpus, folds: int, seed: int | None, jobs: int | None) -> None:
        self._corpus, self._folds = corpus, Folds(corpus, deal_folds(corpus, folds, seed), jobs)
        self._first_tags: dict[tuple[Scheme, Context], list[tuple[Column, Column]]] = {}
        self._tags: dict[tuple[Scheme, Config], list[Column]] = {}

    def trial(self, step: str, scheme: str, configs: Configs) -> Trial:
        task = Task.of(self._corpus, CHUNK, self._corpus.scheme.renamed(scheme))
        halves = [
            self._predicted(half, config) for half, config in zip(task.scheme.halves(), configs, strict=True)
        ]
        scores = []
        for (_, test), *tags in zip(self._folds.pairs, *halves, strict=True):
            gold, found = test.require_gold(), task.prediction(test, tags).require_spans()
            scores.append(
                LabelScores(len(gold.starts), len(found.starts), int(found.found_in(gold).sum())).f1
            )
        return Trial(step, configs, statistics.fmean(scores), statistics.stdev(scores))

    def grids(self, scheme: str) -> Iterator[Trial]:
        """The best of each of the paper's four series. Each series starts from the best of the one before."""

        def best_of(step: str, choices: Sequence[Sequence[Config]]) -> Trial:
            return max(
                (self.trial(step, scheme, configs) for configs in product(*choices)), key=lambda t: t.f1
            )

        sizes = list(product(range(5), repeat=2))
        halves = len(Scheme().renamed(scheme).halves())
        best = best_of("word and POS context", [[Config(Context(*size)) for size in sizes]] * halves)
        yield best
        for step, vary in (
            ("chunk tag context", _with_tag_contexts),
            ("several first stages", _with_ladders),
        ):
            best = best_of(step, [list(vary(config)) for config in best.configs])
            yield best
        with_k = [Config(Context(left, right, k)) for left, right in sizes for k in (1, 3)]
        wide = best_of("", [with_k] * halves)
        pairs = zip(best.configs, wide.configs, strict=True)
        yield best_of("k = 3", [[old, new, *_with_k3(old, new.context)] for old, new in pairs])

    def climb(self, scheme: str) -> Iterator[Trial]:
        """From the smallest context, takes the best single step for as long as one helps."""
        halves = len(Scheme().renamed(scheme).halves())
        yield (best := self.trial("start", scheme, (Config(Context(1, 1)),) * halves))
        while True:
            nearby = [
                (*best.configs[:half], config, *best.configs[half + 1 :])
                for half in range(halves)
                for config in _one_step_from(best.configs[half])
            ]
            step = max(
                (self.trial("step", scheme, configs) for configs in nearby), key=lambda trial: trial.f1
            )
            if step.f1 <= best.f1:
                return
            yield (best := step)

    def _predicted(self, half: Scheme, config: Config) -> list[Column]:
        if (half, config) not in self._tags:
            for context in config.first_stages:
                if (half, context) not in self._first_tags:
                    self._first_tags[half, context] = self._per_fold(
                        _first_stage, lambda _, c=context: (half, c)
                    )
            stages = [self._first_tags[half, context] for context in config.first_stages]
            self._tags[half, config] = self._per_fold(
                _last_stage, lambda n: (half, config, [tags[n] for tags in stages])
            )
        return self._tags[half, config]

    def _per_fold(self, function: Callable[..., T], arguments: Callable[..., tuple[object, ...]]) -> list[T]:
        tasks = [(number, *arguments(number)) for number in range(len(self._folds.pairs))]
        return self._folds.run(f"configuration {len(self._tags) + 1}", function, tasks)


def _first_stage(train: Corpus, test: Corpus, half: Scheme, context: Context) -> tuple[Column, Column]:
    classes = train.encode(train.require_gold(), half).sorted()
    classifier = Classifier(train, context_features(train, context, Method()), classes, Method(), 1)
    return classifier.vote(train, context.k, 1, classes.ids)[0], classifier.vote(test, context.k, 1)[0]


def _last_stage(
    train: Corpus, test: Corpus, half: Scheme, config: Config, first: list[tuple[Column, Column]]
) -> Column:
    classes = train.encode(train.require_gold(), half).sorted()
    classifier = last_stage(train, [own for own, _ in first], classes, config, Method(), 1)
    return classifier.vote(with_first_tags(test, [unseen for _, unseen in first]), config.context.k, 1)[0]


def _with_tag_contexts(config: Config) -> Iterator[Config]:
    yield config
    for size in list(product(range(4), repeat=2))[1:]:
        yield Config(config.context, Context(*size), (config.context,))


def _with_ladders(config: Config) -> Iterator[Config]:
    yield config
    for ladder, length in product(_STAGE_LADDERS, (3, 4, 5)):
        for start in range(len(ladder) - length + 1) if config.first_stages else ():
            yield config._replace(
                first_stages=tuple(Context(*size) for size in ladder[start : start + length])
            )


def _with_k3(config: Config, context: Context) -> Iterator[Config]:
    """As in Table 5: first stages with three or more words of context take k = 3."""
    stages = [stage._replace(k=3) if stage.left + stage.right > 2 else stage for stage in config.first_stages]
    if stages:
        yield Config(context, config.tags, tuple(stages) if len(stages) > 1 else (context,))


def _one_step_from(config: Config) -> Iterator[Config]:
    sizes = [*config.context, config.tags.left, config.tags.right]
    for index, change in product(range(len(sizes)), (1, -1)):
        left, right, k, *tags = (size + change if at == index else size for at, size in enumerate(sizes))
        if k >= 1 and all(0 <= size <= MAX_REACH for size in (left, right, *tags)):
            context = Context(left, right, k)
            yield Config(context, Context(*tags), (context,)) if any(tags) else Config(context)
