from typing import Any

import click

from pychunk.cli.shared import options as shared
from pychunk.cli.shared.flags import GroupedCommand, note_ignored
from pychunk.cli.shared.terminal import emit, progress_shown
from pychunk.formats.sources.options import ReadOptions
from pychunk.learners.estimator import predictor_of
from pychunk.learners.predictor import RunOptions
from pychunk.pipeline.loading import load
from pychunk.streaming import terms_output
from pychunk.streaming.job import ChunkingJob
from pychunk.streaming.terms import TermsJob, read_stop_words, read_synonyms
from pychunk.support import PychunkError
from pychunk.terms.collection import Collection
from pychunk.terms.key_terms import KeyTerms
from pychunk.terms.ranking import Ranking, Steering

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
@click.option("--stop-words", metavar="FILE", help="Leave out these terms, one a line.")
@click.option("--synonyms", metavar="FILE", help="Count terms as others, with lines such as couch,sofa.")
@click.option("--reference", metavar="FILE", help="Rank against these texts, not against general English.")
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
    stop_words: str | None,
    synonyms: str | None,
    reference: str | None,
    to: str,
    output: str | None,
    cluster: str | None,
    threads: int | None,
    **options: Any,
) -> None:
    """Show what texts are about: the terms of the collection, or the key terms of each text."""
    if per_text and (by or cluster or to == "html"):
        raise PychunkError("--per-text cannot be combined with --by, --cluster or --to html; leave one out")
    if reference and (by or per_text):
        raise PychunkError("--by and --per-text compare the texts with each other; leave out --reference")
    shared.check_output(output, (*files, *filter(None, (stop_words, synonyms, reference))), model)
    note_ignored(
        "terms come from what the model finds, not from gold chunks", "chunks", "possessive", "tag_names"
    )
    reading = shared.reading(options).without_gold()
    chunking = ChunkingJob(
        load(model), RunOptions(threads), reading.options, text_columns=text_columns, words="folded"
    )
    job, paths = TermsJob(chunking, by, to == "html", per_text), shared.text_inputs(files, reading.sections)
    steering = Steering(
        predictor_of(chunking.model).frequencies,
        stop_words=read_stop_words(stop_words) if stop_words else (),
        synonyms=read_synonyms(synonyms) if synonyms else {},
    )
    with progress_shown(), shared.on_cluster(cluster) as client:
        if reference:
            steering = steering._replace(reference=_reference(chunking, reference))
        if client is None:
            collection = job.collect(paths)
        else:
            from pychunk.integrations.dask import collect_on_cluster

            collection = collect_on_cluster(job, paths, client)
    if per_text:
        ranked = KeyTerms(collection, steering).ranked(top or _KEY_TERMS)
        emit(terms_output.of_each_text(ranked, to, names_files=len(paths) > 1), output)
    else:
        emit([terms_output.of_collection(Ranking(collection, steering), to, top, by)], output)


def _reference(chunking: ChunkingJob, path: str) -> Collection:
    """Read as the inputs are if it can be, since it is often an earlier export, and else as it comes."""
    paths = shared.text_inputs((path,), None)
    try:
        return TermsJob(chunking).collect(paths)
    except PychunkError:
        return TermsJob(chunking._replace(options=ReadOptions(), text_columns=())).collect(paths)
