"""The memory-based learner, behind the shared interface."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from pychunk._core import MAX_REACH
from pychunk.chunks import Spans
from pychunk.columns import Column
from pychunk.corpus import Corpus, Token
from pychunk.errors import check_choice, check_range, located
from pychunk.learners.array_file import ArrayFile, dump_arrays
from pychunk.learners.memory.classifier import ALGORITHMS, WEIGHTINGS, Cascade, Method, Neighbour
from pychunk.learners.memory.config import MAX_K, NAMED_CONFIGS, Config, Context, parse_configs
from pychunk.learners.model import Data, Loader, Model, Reason, Tags
from pychunk.learners.task import CHUNK, Prediction, Task
from pychunk.learners.text_file import cut_short
from pychunk.schemes import Scheme
from pychunk.templates import TemplateSource, Test, load_templates, parse_test, static_part

_SHOWN_PER_TOKEN, _SHOWN_WORDS = 3, 3


@dataclass(kw_only=True, eq=False)
class MemoryChunker(Model):
    """Stores the training corpus, and gives each token the tag of the most similar stored tokens."""

    learner: ClassVar[str] = "memory"

    left: int = 3
    right: int = 3
    k: int = 3
    config: str | None = None
    templates: TemplateSource | None = None
    algorithm: str = "ib1"
    weighting: str = "gain-ratio"
    scheme: str | None = None
    threads: int | None = None

    def partial_fit(self, X: Data, y: Tags | None = None) -> Self:
        """Adds examples. A cascade keeps the first-stage tags of those it had, which are what takes time."""
        if self._fitted_task is None:
            return self.fit(X, y)
        corpus = Corpus.join([self._memory, self._annotated(X, y)])
        task = Task.of(
            corpus, CHUNK, self._task.scheme.fitting(corpus.require_gold()).renamed(self._task.scheme.name)
        )
        known = (
            [cascade.first_tags for cascade in self._cascades] if task.scheme == self._task.scheme else None
        )
        self._remember(corpus, task, known)
        return self

    def neighbours(self, sentence: Sequence[Token], token: int, *, limit: int = 10) -> list[Neighbour]:
        """The stored examples that vote on a token, nearest first.

        For a pair of schemes, those of the first half.
        """
        corpus = self._prepare(self._corpus([sentence]))
        check_range("token", token, 0, corpus.tokens - 1)
        return self._cascades[0].neighbours(corpus, token, limit)

    def _check_options(self) -> None:
        if self.config is None:
            check_range("left", self.left, 0, MAX_REACH)
            check_range("right", self.right, 0, MAX_REACH)
            check_range("k", self.k, 1, MAX_K)

    def _fit(self, corpus: Corpus) -> None:
        scheme, config = NAMED_CONFIGS.get(str(self.config), (None, self.config))
        task = Task.of(corpus, CHUNK, corpus.scheme.renamed(self.scheme or scheme or "iob1"))
        if config is None:
            config = str(Config(Context(self.left, self.right, self.k)))
        self._options = self._saved_options()
        extra: list[Test] = []
        if self.templates is not None:
            templates = load_templates(self.templates, task.columns)
            tests = [test for template in templates for test in static_part(template)]
            extra = [Test(test.column, at, at) for test in tests for at in range(test.first, test.last + 1)]
            self._options["templates"] = list(dict.fromkeys(map(str, extra)))
        self._configure(config, task.scheme, self.algorithm, self.weighting, extra)
        self._remember(corpus, task, None)

    def _configure(
        self, config: str, scheme: Scheme, algorithm: str, weighting: str, extra: Sequence[Test]
    ) -> None:
        check_choice("algorithm", algorithm, ALGORITHMS)
        check_choice("weighting", weighting, WEIGHTINGS)
        self._configs = parse_configs(config, len(scheme.halves()))
        self._method = Method(algorithm, weighting, tuple(dict.fromkeys(extra)))

    def _remember(self, corpus: Corpus, task: Task, known: list[list[Column]] | None) -> None:
        golds = task.gold_tags(corpus)
        if corpus.written_tags and task.scheme == corpus.scheme and len(golds) == 1:
            # Examples are stored as they were written, ill-formed or not, as TiMBL stores them.
            golds = [corpus.written_tags.sorted()]
        else:
            corpus = corpus.with_gold(corpus.gold, corpus.scheme)
        halves = zip(golds, self._configs, known or [[], []], strict=False)
        threads = self._thread_count()
        self._cascades = [
            Cascade(corpus, gold, config, self._method, threads, tags) for gold, config, tags in halves
        ]
        self._memory, self._fitted_task = corpus, task

    def _labels(self) -> set[str]:
        return set(self._memory.require_gold().labels.sorted().vocabulary)

    def _columns_used(self) -> set[str]:
        extra = {test.column for test in self._method.extra_features}
        return extra | {"word", "pos"}.intersection(self._task.columns)

    def _predict(self, corpus: Corpus) -> Prediction:
        seen, threads = self._prepare(corpus), self._thread_count()
        return self._task.prediction(corpus, [cascade.tag(seen, threads) for cascade in self._cascades])

    def _explain(self, sentence: Corpus) -> list[Reason]:
        sentence = self._prepare(sentence)
        return [
            Reason((token,), "example", _described(neighbour))
            for token in range(sentence.tokens)
            for cascade in self._cascades
            for neighbour in cascade.neighbours(sentence, token, _SHOWN_PER_TOKEN)
        ]

    def _dump(self) -> bytes:
        task, corpus = self._task, self._memory
        gold = corpus.require_gold()
        columns = {f"column-{name}": corpus.column(name) for name in task.columns} | {"labels": gold.labels}
        if corpus.written_tags:
            columns["written-tags"] = corpus.written_tags
        for half, cascade in enumerate(self._cascades):
            columns |= {f"first-tags-{half}-{number}": tags for number, tags in enumerate(cascade.first_tags)}
        strings = {name: column.vocabulary for name, column in columns.items()}
        strings["method"] = (
            " + ".join(map(str, self._configs)),
            *self._method[:2],
            *map(str, self._method.extra_features),
        )
        arrays = {name: column.ids for name, column in columns.items()}
        arrays |= {"offsets": corpus.offsets, "starts": gold.starts, "ends": gold.ends}
        return dump_arrays(self.learner, task, self._options, strings, arrays)

    @classmethod
    def _parse(cls, data: bytes, origin: str, load: Loader) -> Self:
        file = ArrayFile(data, origin, cls().get_params())
        offsets, method = file.array("offsets"), file.strings("method")
        if (
            len(method) < 3
            or len(offsets) < 2
            or offsets[0] != 0
            or offsets[-1] <= 0
            or (offsets[1:] < offsets[:-1]).any()
        ):
            raise cut_short(origin, "its sentences or its method are missing")

        def column(name: str, length: int) -> Column:
            vocabulary = file.strings(name)
            ids = file.array(name, below=len(vocabulary))
            if len(ids) != length or len(set(vocabulary)) < len(vocabulary):
                raise cut_short(origin, f"the array {name!r} does not fit the others")
            return Column(ids, vocabulary)

        tokens = int(offsets[-1])
        starts, ends = file.array("starts", below=tokens), file.array("ends", below=tokens + 1)
        if (
            len(starts) != len(ends)
            or np.any(starts >= ends)
            or np.any(ends[:-1] > starts[1:])
            or file.task.target != CHUNK
        ):
            raise cut_short(origin, "its chunks are out of order")
        gold = Spans(starts, ends, column("labels", len(starts)))
        columns = {name: column(f"column-{name}", tokens) for name in file.task.columns}
        model = cls(**file.options)
        model._options = file.options
        with located(origin):
            model._configure(
                method[0], file.task.scheme, method[1], method[2], list(map(parse_test, method[3:]))
            )
        known = [
            [column(f"first-tags-{half}-{number}", tokens) for number in range(len(config.first_stages))]
            for half, config in enumerate(model._configs)
        ]
        corpus = Corpus(columns, offsets, gold, file.task.scheme, origin)
        corpus.written_tags = column("written-tags", tokens) if "written-tags" in file else None
        model._remember(corpus, file.task, known)
        return model


def _described(neighbour: Neighbour) -> str:
    distance, votes, words, at = neighbour
    before, after = words[max(at - _SHOWN_WORDS, 0) : at], words[at + 1 :][:_SHOWN_WORDS]
    tally = ", ".join(f"{tag} x{count}" for tag, count in votes.items())
    return f"{tally} at {distance:.3f}: {' '.join([*before, f'<{words[at]}>', *after])}"
