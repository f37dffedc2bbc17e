"""The sections of a TBL model file."""

from collections.abc import Iterable, Iterator, Sequence

from pychunk.corpus.schemes import MARKS, Scheme
from pychunk.learners.task import CHUNK, Task
from pychunk.learners.tbl.baseline import KNOWN, Baseline, GuessColumn
from pychunk.learners.tbl.rule import Rule, parse_rule
from pychunk.learners.tbl.rule_tagger import RuleTagger
from pychunk.storage.model_file import ModelFile
from pychunk.storage.text_file import Line
from pychunk.support import PychunkError, excerpt, located
from pychunk.support.errors import check_choice
from pychunk.support.spelling import spell, word_value
from pychunk.templates.language import TAG, check_columns


def dump_sections(
    task: Task, taggers: Sequence[RuleTagger], guess: GuessColumn | None
) -> dict[str, list[str]]:
    sections = {"guess": list(_guess_lines(guess))} if guess else {}
    for suffix, tagger in zip(_suffixes(task), taggers, strict=True):
        if tagger.baseline is not None:
            sections[f"baseline{suffix}"] = list(_baseline_lines(tagger.baseline))
        advice = "# Applied from top to bottom. Add, change or delete lines freely."
        sections[f"rules{suffix}"] = [advice, *(rule.line() for rule in tagger.rules)]
    return sections


def parse_sections(file: ModelFile, task: Task) -> tuple[list[RuleTagger], GuessColumn | None]:
    suffixes, has_guess = _suffixes(task), file.has_section("guess")
    has_baseline = not has_guess and not file.has_stage("baseline")
    kinds = ["baseline", "rules"] if has_baseline else ["rules"]
    sections = file.sections(
        [kind + suffix for suffix in suffixes for kind in kinds] + (["guess"] if has_guess else [])
    )
    taggers = []
    for suffix, half in zip(suffixes, task.scheme.halves(), strict=True):
        scheme = half if task.target == CHUNK else None
        baseline, columns = None, task.columns
        if has_baseline:
            entries = _parse_rules(sections[f"baseline{suffix}"], scheme, columns, in_baseline=True)
            with located(file.origin):
                baseline = Baseline.from_rules(entries)
            if "word" in baseline.tables:
                columns += (KNOWN,)
        taggers.append(RuleTagger(baseline, _parse_rules(sections[f"rules{suffix}"], scheme, columns)))
    return taggers, _parse_guess(sections["guess"], task, file.origin) if has_guess else None


def with_lines(taggers: Sequence[RuleTagger], lines: Iterable[Line], task: Task) -> list[RuleTagger]:
    """Of a pair of schemes, a rule goes to the half whose tags it has, or else to that of the rule before."""
    baseline, half = taggers[0].baseline, 0
    columns = (*task.columns, KNOWN) if baseline and "word" in baseline.tables else task.columns
    schemes = task.scheme.halves()
    rules: list[list[Rule]] = [[] for _ in taggers]
    for line in lines:
        [rule] = _parse_rules([line], None, columns)
        if task.target == CHUNK:
            fitting = [at for at, scheme in enumerate(schemes) if all(map(scheme.has_tag, _tags_in(rule)))]
            owners = [at for at in fitting if fitting[1:] and rule in taggers[at].rules] or fitting
            half = owners[0] if len(owners) == 1 else half
            with located(line.place):
                _check_tags(rule, schemes[half])
        rules[half].append(rule)
    return [RuleTagger(tagger.baseline, own) for tagger, own in zip(taggers, rules, strict=True)]


def _guess_lines(guess: GuessColumn) -> Iterator[str]:
    yield "# The first guess is a column of the corpus."
    yield f"column {guess.name}"
    yield " ".join(["labels", *map(spell, guess.labels)])
    if guess.scheme:
        yield f"scheme {guess.scheme}"


def _parse_guess(lines: Sequence[Line], task: Task, origin: str) -> GuessColumn:
    with located(origin):
        settings = {line.fields[0]: tuple(map(word_value, line.fields[1:])) for line in lines}
        name, scheme = (" ".join(settings.get(key, ())) for key in ("column", "scheme"))
        check_choice("column for the first guess", name, task.columns)
        if scheme or len(task.scheme.halves()) > 1:
            check_choice("scheme of the first guess", scheme, MARKS)
    return GuessColumn(name, settings.get("labels", ()), scheme or None)


def _suffixes(task: Task) -> list[str]:
    halves = task.scheme.halves()
    return [f" {half.name}" for half in halves] if len(halves) > 1 else [""]


def _baseline_lines(baseline: Baseline) -> Iterator[str]:
    yield "# The first guess: a default, and a tag per value. A later column overrides an earlier one."
    yield f"-> {spell(baseline.default)}"
    for column, value, tag in baseline.entries():
        yield f"{column}[0]={spell(value)} -> {spell(tag)}"


def _parse_rules(
    lines: Sequence[Line], scheme: Scheme | None, columns: Sequence[str], in_baseline: bool = False
) -> list[Rule]:
    rules = []
    for line in lines:
        with located(line.place):
            rule = parse_rule(line.fields, line.comment)
            check_columns(rule.template, columns)
            if in_baseline:
                Baseline.check_rule(rule)
            if scheme is not None:
                _check_tags(rule, scheme)
        rules.append(rule)
    return rules


def _tags_in(rule: Rule) -> list[str]:
    tested = (value for test, value in rule.conditions() if test.column == TAG)
    return [rule.new_tag, *(tag for tag in tested if tag is not None)]


def _check_tags(rule: Rule, scheme: Scheme) -> None:
    for tag in _tags_in(rule):
        if not scheme.has_tag(tag):
            outside, *marks = MARKS[scheme.name]
            label = "N" if scheme.name == "partition" else "NP"
            examples = ", ".join(dict.fromkeys([outside, *(scheme.tag(mark, label) for mark in marks)]))
            raise PychunkError(f"unknown tag {excerpt(tag)}; this model's tags are written like {examples}")
