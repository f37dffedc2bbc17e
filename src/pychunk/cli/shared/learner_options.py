"""The options that describe a model to be trained. Each is the keyword of the same name in Python."""

import os
import re
from functools import partial
from typing import Any

import click

from pychunk.cli.shared.flags import Flag, GroupedCommand, note_ignored
from pychunk.cli.shared.options import Options, Reading, together
from pychunk.learners.grammar.pruning import PRUNINGS
from pychunk.learners.memory.classifier import ALGORITHMS, WEIGHTINGS
from pychunk.learners.model import Model
from pychunk.learners.registry import CLASSES, model_class
from pychunk.learners.tbl.training import SEARCHES
from pychunk.pipeline.loading import load
from pychunk.storage.bundled import BUNDLED
from pychunk.support import PychunkError

LEARNERS = tuple(name for name in CLASSES if name != "pipeline")
_CHOSEN = "pychunk.learner"
_raw_text_flag = partial(click.option, cls=Flag, group="A model for raw text")


class _LearnerOption(Flag):
    """Its help is read from the learner's docstring, so that the two cannot drift apart."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        learner = ctx.meta.get(_CHOSEN, LEARNERS[0])
        pattern = re.compile(rf"^( +){self.name}: (.*(?:\n\1 +.*)*)", re.MULTILINE)
        if not (entry := pattern.search(model_class(learner).__doc__ or "")):
            return None
        text = re.sub(r'[`"]', "", " ".join(entry[2].split())).replace("None for", "'all' for")
        self.help = text.replace(", the path of a file, or a list of lines", " or the path of a file")
        self.group = f"The {learner} learner"
        return super().get_help_record(ctx)


class LearnerCommand(GroupedCommand):
    """Its help has the flags of the learner that the command line names, and lists those of the others."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if named := re.search(rf"--learner[ =]({'|'.join(LEARNERS)})\b", " ".join(args)):
            ctx.meta[_CHOSEN] = named[1]
        return super().parse_args(ctx, args)

    def help_groups(self, ctx: click.Context) -> dict[str, list[tuple[str, str]]]:
        groups = super().help_groups(ctx)
        hidden = [
            flag for flag in self.params if isinstance(flag, _LearnerOption) and not flag.get_help_record(ctx)
        ]
        for learner in LEARNERS:
            if own := [flag.opts[0] for flag in hidden if flag.name in model_class(learner)().get_params()]:
                groups["Other learners (add --help to one)"].append((f"--learner {learner}", " ".join(own)))
        return groups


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
    _option("--scheme", str, "NAME"),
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
    _raw_text_flag(
        "--tagger",
        metavar="tbl|weighted|MODEL",
        help="Put a POS tagger in front, so that the model needs only words.",
    ),
    _raw_text_flag(
        "--raw-text",
        is_flag=True,
        default=None,
        help="Also learn tokens, sentences and POS tags from CoNLL-U, to take raw text in its language.",
    ),
    _raw_text_flag(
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
    _option("--cascade", int),
    _option("--seed", click.IntRange(0), "N"),
)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-").replace("lists", "list")


def _note_idle_options(options: dict[str, Any]) -> None:
    """Those that only matter beside another."""
    if options.get("target", "chunk") != "chunk":
        note_ignored("a tagger finds no chunks", "scheme", "chunks", "possessive", "recall_bias")
    if "search" in click.get_current_context().params and "disabling" not in options.get("search", ""):
        note_ignored("this --search disables no rules", "disable_fraction", "disable_threshold")
    if not isinstance(options.get("baseline"), Model):
        note_ignored("the --baseline is no model", "baseline_folds")
    if options.get("pruning") != "threshold":
        note_ignored("it is for --pruning threshold", "threshold")
    if options.get("pruning") != "incremental":
        note_ignored("it is for --pruning incremental", "step")
    if options.get("pruning_corpus") is not None:
        note_ignored("there is a --pruning-corpus", "pruning_share")
    if options.get("config") is not None:
        note_ignored("--config sets it", "left", "right", "k")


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
        if name != "seed" or "folds" not in click.get_current_context().params:
            note_ignored(f"the {model_type.learner} learner has no use for it", name)
    if (limit := given.get("max_rules")) is not None:
        if limit != "all" and not limit.isdecimal():
            raise PychunkError(f"--max-rules takes a whole number or 'all', not {limit!r}")
        given["max_rules"] = None if limit == "all" else int(limit)
    if "baseline" in given:
        given["baseline"] = _baseline(given["baseline"])
    if "pruning_corpus" in given:
        given["pruning_corpus"] = reading.another(given["pruning_corpus"])
    model: Model = model_type(**given)
    _note_idle_options(model.get_params(deep=False))
    if tagger is None:
        return model
    from pychunk.pipeline.model import Pipeline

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
