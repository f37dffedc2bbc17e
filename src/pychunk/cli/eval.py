from typing import Any

import click

from pychunk.analysis.evaluation import in_terms_of, scores_of
from pychunk.analysis.mistakes import find_confusions, find_mistakes
from pychunk.analysis.raw_text import score_raw_text
from pychunk.analysis.rule_effects import RuleEffects
from pychunk.analysis.selecting import selecting
from pychunk.analysis.significance import f1_interval, paired_bootstrap
from pychunk.cli.shared.flags import GroupedCommand, note_ignored
from pychunk.cli.shared.options import (
    check_output,
    files_argument,
    json_option,
    labels_option,
    reading,
    reading_options,
)
from pychunk.cli.shared.terminal import emit, show, show_json, tell
from pychunk.corpus import Corpus, numbered
from pychunk.corpus.overlap import note_landmarks
from pychunk.corpus.scores import MEASURES, Scores
from pychunk.derive.kinds import as_flags
from pychunk.learners.estimator import predictor_of
from pychunk.learners.predictor import Predictor
from pychunk.learners.selection import Selection
from pychunk.learners.task import CHUNK
from pychunk.pipeline.loading import load
from pychunk.support import PychunkError, table
from pychunk.support.spelling import spell

#: One part of the output: its keys in JSON, and the same as text.
Part = tuple[dict[str, Any], str]


@click.command(cls=GroupedCommand)
@click.argument("path", metavar="MODEL")
@files_argument
@json_option
@labels_option
@click.option(
    "--raw-text", is_flag=True, help="Start from a CoNLL-U file's text, and score tokens and sentences too."
)
@click.option("--errors", is_flag=True, help="Rank the mistakes by POS tag and word, with examples.")
@click.option("--rules", is_flag=True, help="Show what each rule and each template gains and loses here.")
@click.option("--interval", is_flag=True, help="Give a 95% bootstrap interval for F1.")
@click.option("--compare", "rival", metavar="MODEL", help="Test the difference from another model.")
@click.option("--html", metavar="OUT", help="Write all of it as one web page.")
@reading_options
def command(path: str, files: tuple[str, ...], rival: str | None, html: str | None, **options: Any) -> None:
    """Score a model on annotated text."""
    labels, rules = options["labels"], options["rules"]
    check_output(html, files, path, rival)
    models = [load(name) for name in (path, rival) if name]
    predictors = list(map(predictor_of, models))
    model, *other = (selecting(predictor, labels) for predictor in predictors)
    how_to_read = reading(options).for_model(models[0]).as_trained(model.task.derivation)
    corpus = in_terms_of(model, how_to_read.corpus(files))
    if model.task.target != CHUNK:
        note_ignored("a tagger finds no chunks", "errors", "chunks", "possessive")
    if labels:
        if rules:
            raise PychunkError("rules change the tags of every label; give --rules or --labels, not both")
        gold = corpus.require_gold()
        corpus = corpus.with_gold(gold.where(gold.has_label(labels)), corpus.scheme)
    note_landmarks(corpus, model.task.fingerprint, model.task.landmarks)
    scores = scores_of(model, corpus)
    parts = [(scores.as_dict(), score_tables(scores)), _mode(model, labels, corpus)]
    parts += [_of_tagger(predictors[0], corpus)] if model.task.target != CHUNK else []
    parts += [_from_raw_text(predictors[0], corpus, labels)] if options["raw_text"] else []
    parts += [_interval(model, corpus)] if options["interval"] else []
    parts += [_comparison(model, other[0], str(rival), corpus)] if other else []
    parts += [_mistakes(model, corpus)] if options["errors"] and model.task.target == CHUNK else []
    parts += [_rule_effects(model, corpus)] if rules else []
    if html:
        from pychunk.analysis.report import html_report

        emit([html_report(model, corpus, path).encode(errors="replace")], html)
        tell(f"Wrote {html}.")
    if options["as_json"]:
        show_json({key: value for data, _ in parts for key, value in data.items()})
    else:
        show("\n\n".join(text for _, text in parts))


def score_tables(scores: Scores) -> str:
    rows: list[list[object]] = [["model", *(getattr(scores, measure) for measure in MEASURES)]]
    if scores.baseline:
        rows.append(["baseline", *(getattr(scores.baseline, measure) for measure in MEASURES)])
        rows.append(["error reduction", *map(scores.error_reduction, MEASURES)])
    text = table([f"{scores.tokens:,} tokens", "precision", "recall", "F1", "tag accuracy"], rows)
    if len(scores.labels) < 2:
        return text
    header = ["label", "precision", "recall", "F1", "gold", "found"]
    by_label = []
    for label, row in scores.labels.items():
        reduction = [scores.error_reduction("f1", label)] if scores.baseline else []
        by_label.append([spell(label), row.precision, row.recall, row.f1, row.gold, row.found, *reduction])
    return f"{text}\n\n{table([*header, 'error reduction'] if scores.baseline else header, by_label)}"


def _mode(model: Predictor, labels: list[str] | None, corpus: Corpus) -> Part:
    if model.task.target != CHUNK:
        return {"mode": "per-token"}, "Scored per token: each tag is right or wrong by itself."
    only = f" Only {', '.join(labels)} chunks count." if labels else ""
    text = f"Scored by exact match, as conlleval does: a chunk needs both edges and its label right.{only}"
    if corpus.derivation:
        text += f"\nThe gold chunks were derived with {as_flags(corpus.derivation)}."
    return {"mode": "exact-match"}, text


def _of_tagger(model: Predictor, corpus: Corpus) -> Part:
    gold, found = corpus.column(model.task.target), model.predict(corpus).require_tags()
    data: dict[str, Any] = {"known_accuracy": None, "unknown_accuracy": None}
    text = "The model has not kept its training words, so known and unknown words are not scored apart."
    if (words := model.known_words()) is not None:
        is_right = found.look_up(numbered(gold.vocabulary), -1) == gold.ids
        is_known, rows = corpus.column("word").is_among(words), []
        for kind, own in (("known", is_right[is_known]), ("unknown", is_right[~is_known])):
            data[f"{kind}_accuracy"] = float(own.mean()) if len(own) else None
            rows.append((kind, len(own), data[f"{kind}_accuracy"]))
        text = table(["words", "tokens", "accuracy"], rows)
    if confusions := find_confusions(corpus, gold, found):
        spelled = [(spell(c.gold), spell(c.found), c.times, spell(c.word)) for c in confusions]
        text += "\n\n" + table(["gold", "taken for", "times", "most often"], spelled)
    return data | {"confusions": [confusion._asdict() for confusion in confusions]}, text


def _from_raw_text(model: Predictor, corpus: Corpus, labels: list[str] | None) -> Part:
    units = score_raw_text(model, corpus, Selection(frozenset(labels) if labels else None))._asdict()
    rows = [(name, row.precision, row.recall, row.f1, row.gold, row.found) for name, row in units.items()]
    text = table(["from raw text", "precision", "recall", "F1", "gold", "found"], rows)
    return {"raw_text": {name: row.as_dict() for name, row in units.items()}}, text


def _interval(model: Predictor, corpus: Corpus) -> Part:
    low, high = f1_interval(model, corpus)
    text = f"F1 lies between {100 * low:.2f} and {100 * high:.2f} with 95% confidence."
    return {"interval": [low, high]}, text


def _comparison(model: Predictor, rival: Predictor, name: str, corpus: Corpus) -> Part:
    result = paired_bootstrap([model, rival], corpus)
    low, high = result.interval
    text = (
        f"Against {name} (F1 {100 * result.f1[1]:.2f}): {100 * result.difference:+.2f}, "
        f"95% interval {100 * low:+.2f} to {100 * high:+.2f}, p = {result.p_value:.3f}."
    )
    return {"comparison": result._asdict()}, text


def _mistakes(model: Predictor, corpus: Corpus) -> Part:
    prediction = model.predict(corpus)
    data, texts = {}, []
    for kind, total, by_pos, by_word in find_mistakes(prediction.corpus, prediction.require_spans()):
        data[kind] = {
            "total": total,
            "by_pos": [c._asdict() for c in by_pos],
            "by_word": [c._asdict() for c in by_word],
        }
        rows = [
            (f"{name}={spell(c.value)}", *c[1:])
            for name, ranked in (("pos", by_pos), ("word", by_word))
            for c in ranked
        ]
        texts.append(table([f"{kind}: {total:,}", "times", "gold", "found"], rows) if total else f"{kind}: 0")
    return {"errors": data}, "\n\n".join(texts)


def _rule_effects(model: Predictor, corpus: Corpus) -> Part:
    effects = RuleEffects(model, corpus)
    rules, templates = effects.by_rule(), effects.by_template()
    counts = ["training score", "fixed here", "broken here"]
    data = {"rules": [row._asdict() for row in rules], "templates": [row._asdict() for row in templates]}
    tables = table(["", "rule", *counts], rules), table(["template", "rules", *counts], templates)
    return data, "\n\n".join(tables)
