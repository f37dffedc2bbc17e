"""The options that describe a model to be trained. Each is the keyword of the same name in Python."""

import os
import re
from typing import Any

import click

from pychunk.cli.shared.options import Options, Reading, scheme_option, together
from pychunk.learners.grammar.pruning import PRUNINGS
from pychunk.learners.memory.classifier import ALGORITHMS, WEIGHTINGS
from pychunk.learners.model import Model
from pychunk.learners.registry import CLASSES, model_class
from pychunk.learners.tbl.training import SEARCHES
from pychunk.pipeline.loading import load
from pychunk.pipeline.model import Pipeline
from pychunk.storage.bundled import BUNDLED
from pychunk.support import PychunkError

LEARNERS = tuple(name for name in CLASSES if name != "pipeline")


class _LearnerOption(click.Option):
    """Its help is read from the learners' docstrings, so that the two cannot drift apart."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        pattern = re.compile(rf"^( +){self.name}: (.*(?:\n\1 +.*)*)", re.MULTILINE)
        learners_of: dict[str, list[str]] = {}
        for learner in LEARNERS:
            if entry := pattern.search(model_class(learner).__doc__ or ""):
                text = re.sub(r'[`"]', "", " ".join(entry[2].split()))
                text = text.replace(", the path of a file, or a list of lines", " or the path of a file")
                learners_of.setdefault(text.replace("None for", "'all' for"), []).append(learner)
        self.help = " ".join(f"{', '.join(names)}: {text}" for text, names in learners_of.items())
        return super().get_help_record(ctx)


def _files_by_label(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str] | None:
    pairs = [entry.partition("=")[::2] for entry in given]
    if not all(map(all, pairs)) or len(dict(pairs)) < len(pairs):
        raise click.BadParameter("give each label once, with its file, as in DRUG=drugs.txt")
    return dict(pairs) or None


def _option(flag: str, kind: Any, metavar: str | None = None) -> Any:
    """With no default of its own, so that the learner's applies."""
    how: dict[str, Any] = {"is_flag": True} if kind is bool else {"type": kind}
    return click.option(
        flag, cls=_LearnerOption, default=None, metavar="N" if kind is int else metavar, **how
    )


rule_options = together(
    scheme_option,
    _option("--target", str, "COLUMN"),
    _option("--templates", str, "NAME|FILE"),
    _option("--word-classes", str, "en|FILE"),
    click.option(
        "--phrase-list",
        "phrase_lists",
        cls=_LearnerOption,
        multiple=True,
        metavar="LABEL=FILE",
        callback=_files_by_label,
    ),
    _option("--threads", click.IntRange(1), "N"),
    _option("--max-rules", str, "N"),
    _option("--min-score", int),
    _option("--min-accuracy", float),
    _option("--baseline", str, "pos|word|COLUMN|MODEL"),
    _option("--baseline-folds", int),
    _option("--disable-fraction", float),
    _option("--disable-threshold", float),
)
learner_options = together(
    click.option("--learner", type=click.Choice(LEARNERS), default="tbl", show_default=True),
    click.option(
        "--tagger",
        metavar="tbl|weighted|MODEL",
        help="Put a POS tagger in front, so that the model needs only words.",
    ),
    click.option(
        "--raw-text",
        is_flag=True,
        default=None,
        help="Also learn tokens, sentences and POS tags from CoNLL-U, to take raw text in its language.",
    ),
    click.option(
        "--keep-tags",
        is_flag=True,
        default=None,
        help="With --tagger: use any POS tags in the input.",
    ),
    rule_options,
    _option("--search", click.Choice(SEARCHES), "NAME"),
    _option("--pruning", click.Choice(PRUNINGS)),
    _option("--pruning-corpus", str, "FILE"),
    _option("--pruning-share", float),
    _option("--threshold", int),
    _option("--step", int),
    _option("--review", bool),
    _option("--drop-singletons", bool),
    _option("--repairs", str, "NAMES"),
    _option("--left", int),
    _option("--right", int),
    _option("--k", int),
    _option("--config", str),
    _option("--algorithm", click.Choice(ALGORITHMS)),
    _option("--weighting", click.Choice(WEIGHTINGS)),
    _option("--passes", int),
    _option("--margin", int),
    _option("--dropout", float),
    _option("--prune", float),
    _option("--runs", int),
    _option("--recall-bias", float),
    _option("--seed", click.IntRange(0), "N"),
)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-").replace("lists", "list")


def _baseline(name: str) -> str | Model:
    is_model = name not in ("pos", "word") and (
        name in BUNDLED or os.path.isfile(name) or not name.isidentifier()
    )
    return load(name) if is_model else name.lower()


def build_model(options: Options, reading: Reading) -> Model:
    given = {name: value for name, value in options.items() if value is not None}
    if "target" in given:
        given["target"] = given["target"].lower()
    model_type, raw_text = model_class(given.pop("learner", "tbl")), given.pop("raw_text", False)
    tagger = given.pop("tagger", "weighted" if raw_text else None)
    keep_tags = given.pop("keep_tags", False)
    if keep_tags and tagger is None:
        raise PychunkError("--keep-tags is for a model with a --tagger; add one, or leave it out")
    accepted = model_type().get_params()
    for name in [name for name in given if name not in accepted]:
        if name not in ("threads", "seed") and (name, given[name]) != ("target", "chunk"):
            raise PychunkError(
                f"the {model_type.learner} learner has no option {flag_of(name)}; "
                "drop it, or change --learner"
            )
        del given[name]
    if (limit := given.get("max_rules")) is not None:
        if limit != "all" and not limit.isdecimal():
            raise PychunkError(f"--max-rules takes a whole number or 'all', not {limit!r}")
        given["max_rules"] = None if limit == "all" else int(limit)
    if "baseline" in given:
        given["baseline"] = _baseline(given["baseline"])
    if "pruning_corpus" in given:
        given["pruning_corpus"] = reading.another(given["pruning_corpus"])
    model: Model = model_type(**given)
    if tagger is None:
        return model
    untrained = tagger in ("tbl", "weighted")
    tagger_options: dict[str, Any] = {
        "target": "pos",
        "threads": options["threads"],
        "word_classes": options["word_classes"],
    }
    return Pipeline(
        threads=options["threads"],
        tagger=model_class(tagger)(**tagger_options) if untrained else load(tagger),
        chunker=model,
        raw_text=raw_text,
        keep_tags=keep_tags,
    )
