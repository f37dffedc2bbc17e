import os
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any

import click

from pychunk.cli.shared import options as shared
from pychunk.cli.shared.flags import GroupedCommand, note_ignored
from pychunk.cli.shared.terminal import emit, progress_shown, tell, wants_colour
from pychunk.learners.estimator import predictor_of, run_options
from pychunk.learners.predictor import RunOptions, checked_selection
from pychunk.learners.task import CHUNK
from pychunk.pipeline.loading import load
from pychunk.streaming.folders import chunk_to_file, plan_outputs, remove_leftovers
from pychunk.streaming.job import ChunkingJob
from pychunk.streaming.output import OUTPUTS, Output
from pychunk.support import report
from pychunk.support.errors import PychunkError, going_on


@click.command(cls=GroupedCommand)
@shared.files_argument
@shared.model_option
@click.option("--to", type=click.Choice(OUTPUTS), default="brackets", show_default=True)
@shared.text_column_option
@shared.output_option
@click.option(
    "--output-dir", metavar="FOLDER", help="Write one output per input here, and skip those that exist."
)
@shared.cluster_option
@shared.labels_option
@click.option("--join-possessives", is_flag=True, help="Give [Ann 's dog], not [Ann] ['s dog].")
@click.option(
    "--confidence", is_flag=True, help="Give each chunk of a weighted model a confidence, in jsonl."
)
@shared.threads_option
@shared.scheme_option
@shared.reading_options
def command(
    files: tuple[str, ...],
    model: str,
    to: str,
    text_columns: tuple[str, ...],
    output: str | None,
    output_dir: str | None,
    cluster: str | None,
    labels: list[str] | None,
    join_possessives: bool,
    confidence: bool,
    threads: int | None,
    scheme: str | None,
    **options: Any,
) -> None:
    """Find the chunks in raw text, or in any corpus format.

    With --to conll, gold tags in the input stay before the predicted ones, ready for pychunk score.
    """
    if (cluster and not output_dir) or (output and output_dir):
        raise PychunkError("--cluster needs --output-dir, which cannot be combined with -o")
    if confidence and to not in ("jsonl", "csv"):
        raise PychunkError("only jsonl and csv have a place for --confidence; add --to jsonl")
    if to != "conll":
        note_ignored("only --to conll shows tags and gold chunks", "scheme", "chunks", "possessive")
    shared.check_output(output, files, model)
    loaded = load(model)
    if predictor_of(loaded).task.target != CHUNK:
        note_ignored("a tagger finds no chunks", "scheme")
    if confidence and not predictor_of(loaded).stages()[-1].gives_confidence:
        raise PychunkError("only a weighted model can give a --confidence; train with --learner weighted")
    run = RunOptions(threads, confidence or run_options(loaded).confidence)
    selection = checked_selection(predictor_of(loaded), labels or None, join_possessives)
    reading = shared.reading(options).for_model(loaded)
    if to != "conll":
        reading = reading.without_gold()
    job = ChunkingJob(loaded, run, reading.options, selection, scheme, text_columns)
    paths = shared.text_inputs(files, reading.sections, keeps_tables_whole=output_dir is None)
    if output_dir is None:
        writer = Output(to, wants_colour(output), names_files=len(paths) > 1)
        # Results that scroll by show progress themselves, and would run into a bar.
        with (
            nullcontext()
            if output in (None, "-") and sys.stdout.isatty() and to != "counts"
            else progress_shown()
        ):
            emit(_rendered(job, paths, writer), output, is_safe=to == "brackets")
        return
    outputs = plan_outputs(paths, output_dir, to)
    with progress_shown(), shared.on_cluster(cluster if outputs else None) as client:
        if client is not None:
            from pychunk.integrations.dask import run_on_cluster

            run_on_cluster(job, outputs, to, client)
        else:
            for done, (path, target) in enumerate(outputs.items()):
                report("files", done, len(outputs))
                with going_on(is_alone=len(paths) == 1):
                    chunk_to_file(job, path, target, to)
            remove_leftovers(outputs.values())
    written = sum(map(os.path.exists, outputs.values()))
    tell(f"Wrote {written} file(s) to {output_dir}; {len(paths) - len(outputs)} were there already.")


def _rendered(job: ChunkingJob, paths: list[str], writer: Output) -> Iterator[bytes]:
    for path in paths:
        with going_on(is_alone=len(paths) == 1):
            yield from job.render(path, writer)
    yield writer.finish()
