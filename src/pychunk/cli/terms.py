from itertools import chain, islice
from typing import Any

import click

from pychunk.cli.shared import options as shared
from pychunk.cli.shared.flags import GroupedCommand, note_ignored
from pychunk.cli.shared.terminal import emit, progress_shown
from pychunk.learners.predictor import RunOptions
from pychunk.pipeline.loading import load
from pychunk.streaming import terms_output
from pychunk.streaming.job import ChunkingJob
from pychunk.streaming.terms import TermsJob
from pychunk.support import PychunkError

_KEY_TERMS = 10


@click.command(cls=GroupedCommand)
@shared.files_argument
@shared.model_option
@shared.text_column_option
@click.option(
    "--top",
    type=click.IntRange(1),
    metavar="N",
    help="How many terms.  [default: a screenful, or all in csv and jsonl]",
)
@click.option("--by", metavar="COLUMN", help="Show what sets apart the rows with each value of this column.")
@click.option("--per-text", is_flag=True, help="Give the key terms of each row or file, 10 by default.")
@click.option("--to", type=click.Choice(terms_output.OUTPUTS), default="table", show_default=True)
@shared.output_option
@shared.cluster_option
@shared.threads_option
@shared.text_reading_options
def command(
    files: tuple[str, ...],
    model: str,
    text_columns: tuple[str, ...],
    top: int | None,
    by: str | None,
    per_text: bool,
    to: str,
    output: str | None,
    cluster: str | None,
    threads: int | None,
    **options: Any,
) -> None:
    """Show what texts are about: the terms of the collection, or the key terms of each text."""
    if per_text and (by or cluster or to == "html"):
        raise PychunkError("--per-text cannot be combined with --by, --cluster or --to html; leave one out")
    shared.check_output(output, files, model)
    note_ignored(
        "terms come from what the model finds, not from gold chunks", "chunks", "possessive", "tag_names"
    )
    reading = shared.reading(options).without_gold()
    chunking = ChunkingJob(
        load(model), RunOptions(threads), reading.options, text_columns=text_columns, folds_words=True
    )
    job, paths = (
        TermsJob(chunking, by, keeps_contexts=to == "html"),
        shared.text_inputs(files, reading.sections),
    )
    if per_text:
        ranked = job.key_terms(paths, top or _KEY_TERMS)
        with progress_shown():
            first = list(islice(ranked, 1))  # which comes only once every text has been read
        emit(terms_output.of_each_text(chain(first, ranked), to, names_files=len(paths) > 1), output)
        return
    with progress_shown(), shared.on_cluster(cluster) as client:
        if client is None:
            counts = job.count_terms(paths)
        else:
            from pychunk.integrations.dask import count_on_cluster

            counts = count_on_cluster(job, paths, client)
    emit([terms_output.of_collection(counts, to, top, by)], output)
