"""The memory-based learner, with its options."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self, cast

import numpy as np

from pychunk._core import MAX_REACH
from pychunk.corpus import Column, Corpus, Spans, Token
from pychunk.learners.estimator import predictor_of, run_options
from pychunk.learners.memory.classifier import ALGORITHMS, WEIGHTINGS, Cascade, Method, Neighbour
from pychunk.learners.memory.config import MAX_K, NAMED_CONFIGS, Config, Context, parse_configs
from pychunk.learners.memory.predictor import MemoryPredictor
from pychunk.learners.model import Data, Model, Tags, annotated, as_corpus
from pychunk.learners.task import CHUNK, Task
from pychunk.storage.model_file import ModelFile
from pychunk.support.errors import check_choice, check_range, located
from pychunk.templates.language import TemplateSource, Test, load_templates, parse_test, static_part


@dataclass(kw_only=True, eq=False)
class MemoryChunker(Model):
    """Stores the training corpus, and gives each token the tag of the most similar stored tokens.

    This is memory-based learning (Tjong Kim Sang and Veenstra 1999). A saved model holds the whole corpus.

    Args:
        left: How many words and POS tags to the left are compared, from 0 to 16. The default is 3.
        right: How many words and POS tags to the right are compared, from 0 to 16. The default is 3.
        k: How many of the nearest distances vote, from 1 to 1000. The default is 3.
        config: A cascade such as `"table5-iob1"` or `"3/3(3) tags 1/1"`, which replaces left, right and k. By
            default there is none.
        templates: Each test in these templates becomes a further feature. By default there are none.
        algorithm: The exact ib1, or the quick approximation igtree. The default is `"ib1"`.
        weighting: How features are weighted: gain-ratio, information-gain or none. The default is
            `"gain-ratio"`.
        scheme: The tags to learn: iob1, iob2, ioe1, ioe2, iobes, bilou, io, open-close, open-io, io-close or
            partition. The default is iob1.
        threads: How many threads to use, from 1 to 1024. They never change a result. The default is one per
            core.

    Examples:
        >>> pychunk.MemoryChunker(left=2, right=1, k=1).fit(train).score(test) > 0.8
        True
    """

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
        """Adds examples, and returns the model. A cascade keeps the first-stage tags of those that it had.

        Args:
            X: Annotated text, in any form that `fit` takes.
            y: A list of tags for each sentence. By default the tags are those in `X`.

        Examples:
            >>> pychunk.MemoryChunker().fit(train).partial_fit(test).score(test) > 0.9
            True
        """
        if not isinstance(old := self._predictor, MemoryPredictor):
            return self.fit(X, y)
        corpus, scheme = Corpus.join([old.memory, annotated(self, X, y)]), old.task.scheme
        task = Task.of(corpus, CHUNK, scheme.fitting(corpus.require_gold()).renamed(scheme.name))
        known = [cascade.first_tags for cascade in old.cascades] if task.scheme == scheme else None
        self._remember(corpus, task, old.options, old.configs, old.method, known)
        return self

    def neighbours(self, sentence: Sequence[Token], token: int, *, limit: int = 10) -> list[Neighbour]:
        """Returns the stored examples that vote on a token, nearest first.

        Each has its `distance`, its `votes` by tag, the `words` of its sentence and its `token` there. For a
        pair of schemes they are those of the first half.

        Args:
            sentence: Tokens with the fields that the training corpus had.
            token: The token's place in the sentence, counted from 0.
            limit: The most examples to return. The default is 10.

        Examples:
            >>> memory = pychunk.MemoryChunker().fit(train)
            >>> memory.neighbours([token[:2] for token in train[0]], 0)[0].distance
            0.0
        """
        predictor = cast(MemoryPredictor, predictor_of(self))
        corpus = predictor.prepare(as_corpus(self, [sentence]))
        check_range("token", token, 0, corpus.tokens - 1)
        return predictor.cascades[0].neighbours(corpus, token, limit)

    def _fit(self, corpus: Corpus) -> None:
        scheme, config = NAMED_CONFIGS.get(str(self.config), (None, self.config))
        if config is None:
            check_range("left", self.left, 0, MAX_REACH)
            check_range("right", self.right, 0, MAX_REACH)
            check_range("k", self.k, 1, MAX_K)
            config = str(Config(Context(self.left, self.right, self.k)))
        task = Task.of(corpus, CHUNK, corpus.scheme.renamed(self.scheme or scheme or "iob1"))
        options, extra = self._saved_options(), []
        if self.templates is not None:
            templates = load_templates(self.templates, task.columns)
            tests = [test for template in templates for test in static_part(template)]
            extra = [Test(test.column, at, at) for test in tests for at in range(test.first, test.last + 1)]
            options["templates"] = list(dict.fromkeys(map(str, extra)))
        configs = parse_configs(config, len(task.scheme.halves()))
        self._remember(corpus, task, options, configs, _method(self.algorithm, self.weighting, extra), None)

    def _remember(
        self,
        corpus: Corpus,
        task: Task,
        options: dict[str, Any],
        configs: list[Config],
        method: Method,
        known: list[list[Column]] | None,
    ) -> None:
        golds = task.gold_tags(corpus)
        if corpus.written_tags and task.scheme == corpus.scheme and len(golds) == 1:
            # Examples are stored as they were written, ill-formed or not, as TiMBL stores them.
            golds = [corpus.written_tags.sorted()]
        else:
            corpus = corpus.with_gold(corpus.gold, corpus.scheme)
        halves = zip(golds, configs, known or [[], []], strict=False)
        cascades = [
            Cascade(corpus, gold, config, method, run_options(self).thread_count(), tags)
            for gold, config, tags in halves
        ]
        self._predictor = MemoryPredictor(task, options, configs, method, corpus, cascades)

    @classmethod
    def _restore(cls, file: ModelFile) -> Self:
        options = file.parse(cls().get_params())
        task = Task(*file.header)
        offsets, method = file.array("offsets"), file.strings("method")
        if (
            len(method) < 3
            or len(offsets) < 2
            or offsets[0] != 0
            or offsets[-1] <= 0
            or (offsets[1:] < offsets[:-1]).any()
        ):
            raise file.damaged("its sentences or its method are missing")

        def column(name: str, length: int) -> Column:
            vocabulary = file.strings(name)
            ids = file.array(name, below=len(vocabulary))
            if len(ids) != length or len(set(vocabulary)) < len(vocabulary):
                raise file.damaged(f"the array {name!r} does not fit the others")
            return Column(ids, vocabulary)

        tokens = int(offsets[-1])
        starts, ends = file.array("starts", below=tokens), file.array("ends", below=tokens + 1)
        if (
            len(starts) != len(ends)
            or np.any(starts >= ends)
            or np.any(ends[:-1] > starts[1:])
            or task.target != CHUNK
        ):
            raise file.damaged("its chunks are out of order")
        gold = Spans(starts, ends, column("labels", len(starts)))
        columns = {name: column(f"column-{name}", tokens) for name in task.columns}
        with located(file.origin):
            configs = parse_configs(method[0], len(task.scheme.halves()))
            chosen = _method(method[1], method[2], list(map(parse_test, method[3:])))
        known = [
            [column(f"first-tags-{half}-{number}", tokens) for number in range(len(config.first_stages))]
            for half, config in enumerate(configs)
        ]
        model, corpus = cls(**options), Corpus(columns, offsets, gold, task.scheme, file.origin)
        corpus.written_tags = column("written-tags", tokens) if "written-tags" in file else None
        model._remember(corpus, task, options, configs, chosen, known)
        return model


def _method(algorithm: str, weighting: str, extra: Sequence[Test]) -> Method:
    check_choice("algorithm", algorithm, ALGORITHMS)
    check_choice("weighting", weighting, WEIGHTINGS)
    return Method(algorithm, weighting, tuple(dict.fromkeys(extra)))
