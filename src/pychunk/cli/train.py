import time
from typing import Any

import click

from pychunk.cli.shared.flags import is_given, note_ignored
from pychunk.cli.shared.learner_options import LearnerCommand, build_model, flag_of, learner_options
from pychunk.cli.shared.options import check_output, files_argument, reading, reading_options
from pychunk.cli.shared.terminal import progress_shown, show, tell
from pychunk.corpus import Corpus
from pychunk.learners.estimator import is_trained, predictor_of
from pychunk.learners.model import Model
from pychunk.pipeline.loading import load
from pychunk.support import PychunkError, table


@click.command(cls=LearnerCommand)
@files_argument
@click.option("-o", "--output", metavar="MODEL", required=True, help="The model file to write.")
@click.option("--auto", is_flag=True, help="Choose the learner and its options by cross-validation.")
@learner_options
@click.option("--extend", metavar="MODEL", help="memory: add the files to this model's examples.")
@click.option("--stats", is_flag=True, help="tbl: report the work that the search did.")
@reading_options
def command(
    files: tuple[str, ...], output: str, auto: bool, extend: str | None, stats: bool, **options: Any
) -> None:
    """Learn a model from annotated text. Ctrl-C saves the rules learned so far."""
    check_output(output, files)
    how_to_read = reading(options)
    given = [name for name in (*options, "extend", "stats") if name != "threads" and is_given(name)]
    if auto:
        if given:
            raise PychunkError(f"--auto chooses the options itself; leave out {flag_of(given[0])}")
        _train_automatically(how_to_read.corpus(files), output, options["threads"])
        return
    model = build_model(options, how_to_read) if extend is None else _extensible(extend, options)
    corpus = how_to_read.for_model(model).corpus(files)
    start = time.perf_counter()
    try:
        with progress_shown():
            getattr(model, "partial_fit", model.fit)(corpus)
    except KeyboardInterrupt:
        if is_trained(model) and _rules(model):
            model.save(output)
            tell(f"Saved the {len(_rules(model))} rules learned so far to {output}.")
        raise
    seconds = time.perf_counter() - start
    model.save(output)
    learned = f"Learned {len(_rules(model)):,} rules from" if hasattr(model, "rules") else "Trained on"
    tell(f"{learned} {corpus.tokens:,} tokens in {seconds:.2f} s; saved to {output}.")
    if not given:
        tell("--auto may do better: it tries the other learners and options, and takes a little longer.")
    if not hasattr(model, "work"):
        note_ignored("only a tbl model without a --tagger counts its work", "stats")
    elif stats:
        tell(table(None, [(name.replace("_", " "), n) for name, n in model.work.items()]))


def _train_automatically(corpus: Corpus, output: str, threads: int | None) -> None:
    from pychunk.analysis.choosing import choose_model

    start = time.perf_counter()
    with progress_shown():
        choice = choose_model(corpus, threads=threads)
    choice.model.save(output)
    if choice.f1 is not None:
        show(
            table(
                ["held-out F1", "folds", "tried"], [(f1, folds, flags) for flags, f1, folds in choice.trials]
            )
        )
        show(f"\n{table(['sentences', 'held-out F1'], choice.curve)}\n\nEstimated F1: {100 * choice.f1:.2f}")
    show(f"To repeat the winner: {choice.flags}")
    tell(f"Trained on {corpus.tokens:,} tokens in {time.perf_counter() - start:.2f} s; saved to {output}.")


def _rules(model: Model) -> list[object]:
    return list(predictor_of(model).stages()[-1].rules)


def _extensible(path: str, options: dict[str, Any]) -> Model:
    model: Model = load(path)
    if not hasattr(model, "partial_fit"):
        raise PychunkError(f"{path}: only a memory model can be extended; correct this one with --baseline")
    if any(value is not None for name, value in options.items() if name not in ("learner", "threads")):
        raise PychunkError("--extend keeps the model's own options; drop the others")
    return model.set_params(threads=options["threads"])
