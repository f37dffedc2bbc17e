"""An evaluation as one self-contained web page."""

from importlib import resources

import jinja2
import numpy as np
from markupsafe import Markup

from pychunk.analysis.evaluation import scores_of
from pychunk.analysis.mistakes import find_mistakes
from pychunk.analysis.rule_effects import RuleEffects
from pychunk.analysis.significance import f1_interval
from pychunk.corpus import Corpus, Spans
from pychunk.formats.output import html
from pychunk.formats.output.plots import Axis, line_plot
from pychunk.learners.predictor import Predictor
from pychunk.support.display import printable

_MAX_SENTENCES = 300


def html_report(model: Predictor, corpus: Corpus, name: str) -> str:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["percent"] = lambda value: "" if value is None else f"{100 * value:.2f}"
    environment.filters["count"] = lambda value: "" if value is None else f"{value:,}"
    page = environment.from_string(resources.files("pychunk").joinpath("data/report.html").read_text("utf-8"))

    prediction, stage = model.predict(corpus), model.stages()[-1]
    effects = RuleEffects(model, corpus) if stage.corrects_a_guess else None
    found = prediction.spans
    wrong, sentences = (0, []) if found is None else _wrong_sentences(corpus, found)
    return printable(
        page.render(
            name=name,
            learner=stage.learner,
            origin=corpus.origin,
            style=Markup(html.STYLE),
            scores=scores_of(model, corpus),
            interval=f1_interval(model, corpus),
            curve=_curve(effects.learning_curve()) if effects else None,
            effects=effects.by_rule() if effects else [],
            templates=effects.by_template() if effects else [],
            grammar=stage.rules if effects is None else [],
            mistakes=[] if found is None else find_mistakes(prediction.corpus, found),
            sentences=sentences,
            wrong=wrong,
            total=len(corpus),
        )
    )


def _wrong_sentences(corpus: Corpus, found: Spans) -> tuple[int, list[tuple[int, Markup, Markup]]]:
    """How many sentences have a mistake, and the first of them drawn twice."""
    gold = corpus.require_gold()
    starts = np.concatenate([gold.starts[~gold.found_in(found)], found.starts[~found.found_in(gold)]])
    wrong = np.unique(np.searchsorted(corpus.offsets, starts, "right") - 1)
    shown = wrong[:_MAX_SENTENCES]
    part = corpus.select(shown)
    gold, found = part.require_gold(), corpus.with_gold(found).select(shown).require_gold()
    as_gold, as_found = (
        map(Markup, html.pictures(part, one, ~one.found_in(other)))
        for one, other in ((gold, found), (found, gold))
    )
    return len(wrong), list(zip((shown + 1).tolist(), as_gold, as_found, strict=True))


def _curve(points: list[tuple[int, float]]) -> Markup:
    line = [(rules, 100 * f1) for rules, f1 in points if rules]
    return Markup(line_plot({"F1": line}, Axis("rules applied", is_logarithmic=True), Axis("F1")))
