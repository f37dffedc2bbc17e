"""The settings among which choose_model searches."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pychunk.corpus import Corpus
from pychunk.learners.model import Model
from pychunk.learners.registry import model_class
from pychunk.pipeline.model import Pipeline


class Setting(NamedTuple):
    learner: str
    options: tuple[tuple[str, Any], ...] = ()
    tagger: str | None = None  # "en", or "weighted" for one that is learned from the corpus's own tags

    def changed(self, **options: Any) -> "Setting":
        return self._replace(options=tuple((dict(self.options) | options).items()))

    def takes(self, option: str) -> bool:
        return option in model_class(self.learner)().get_params()

    def model(self, english: Model | None, threads: int | None) -> Model:
        options = dict(self.options)
        chunker: Model = model_class(self.learner)(threads=threads, **options)
        if self.tagger is None:
            return chunker
        if self.tagger == "en" and english is not None:
            return Pipeline(tagger=english, chunker=chunker, threads=threads)
        own = model_class("weighted")(target="pos", threads=threads, word_classes=options.get("word_classes"))
        return Pipeline(tagger=own, chunker=chunker, keep_tags=True, threads=threads)

    def flags(self) -> str:
        """Those of `pychunk train` that give the same model."""
        flags = [f"--learner {self.learner}"]
        flags += [
            f"--{name.replace('_', '-')} {'all' if value is None else value}" for name, value in self.options
        ]
        if self.tagger:
            flags.append("--tagger en" if self.tagger == "en" else "--tagger weighted --keep-tags")
        return " ".join(flags)


def first_settings(corpus: Corpus) -> list[Setting]:
    """Learners and features. The first is usually the best."""
    weights, rules = Setting("weighted"), Setting("tbl").changed(max_rules=None)
    with_classes = weights.changed(word_classes="en")
    if "pos" in corpus.columns:
        rules = rules.changed(scheme="iobes", min_accuracy=0.8)
        others = [weights, with_classes.changed(templates="entities"), rules.changed(templates="rich")]
        return [with_classes, *others, rules.changed(templates="induced")]
    tagged = [setting._replace(tagger="en") for setting in (with_classes, weights)]
    return [
        *tagged,
        with_classes,
        weights,
        rules.changed(templates="brill"),
        rules.changed(templates="induced"),
    ]


def refinements(setting: Setting) -> Iterator[list[dict[str, Any]]]:
    """Rounds of changes to try: the scheme and the stopping point, then precision against recall."""
    if setting.takes("passes"):
        yield [{"scheme": "iob2"}, {"passes": 6}, {"passes": 24}]
        yield [{"recall_bias": bias} for bias in (-8.0, 8.0, 20.0)]
    else:
        yield [{"scheme": "iob2"}, {"scheme": "iobes"}, {"min_score": 3}]
        yield [{"min_accuracy": least} for least in (0.0, 0.7, 0.9)]
