"""Chunking many files, and cross-validating, on a Dask cluster."""

import logging
import os
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import joblib

from pychunk.formats.sources.paths import list_files
from pychunk.formats.sources.source import STDIN
from pychunk.learners.estimator import run_options
from pychunk.learners.model import Model
from pychunk.streaming.folders import chunk_to_file, plan_outputs, remove_leftovers
from pychunk.streaming.job import ChunkingJob
from pychunk.streaming.terms import TermsJob
from pychunk.support import FilePath, report
from pychunk.support.cores import usable_cores
from pychunk.support.errors import PychunkError, going_on, importing_extra, keeping_notes, with_notes_shown
from pychunk.terms.collection import Collection

with importing_extra("dask"):
    import distributed

__all__ = ["chunk_files"]

_CONNECT_SECONDS = 10


def chunk_files(
    model: Model,
    paths: FilePath | Iterable[FilePath],
    folder: FilePath,
    *,
    client: Any,
    format: str = "jsonl",
) -> list[str]:
    """Writes one output per input under ``folder``, skipping those that exist. Returns the ones it wrote.

    Args:
        model: A trained model.
        paths: A file, a folder, or several of them.
        folder: Where the outputs go. The workers must see the same file system.
        client: A `distributed.Client`.
        format: Any that `pychunk chunk --to` takes. The default is `"jsonl"`.
    """
    return run_on_cluster(
        ChunkingJob(model, run_options(model)),
        plan_outputs(list_files(paths), folder, format),
        format,
        client,
    )


def run_on_cluster(job: ChunkingJob, outputs: dict[str, str], format: str, client: Any) -> list[str]:
    shared = _sent_once(job, client)
    futures = [
        client.submit(keeping_notes, chunk_to_file, shared, path, output, format, pure=False)
        for path, output in outputs.items()
    ]
    for done, _ in enumerate(distributed.as_completed(futures), 1):  # type: ignore[no-untyped-call]
        report("files", done, len(futures))
    remove_leftovers(outputs.values())
    for future in futures:  # only now, so that a failure does not keep the other files from being done
        with going_on():
            with_notes_shown(future.result())
    return list(outputs.values())


def collect_on_cluster(job: TermsJob, paths: list[str], client: Any) -> Collection:
    if STDIN in paths:
        raise PychunkError("a cluster cannot read standard input; name files, or leave out --cluster")
    shared, collection = _sent_once(job, client), Collection()
    futures = deque(
        client.submit(keeping_notes, TermsJob.collect, shared, [os.path.abspath(path)], pure=False)
        for path in paths
    )
    for done in range(len(paths)):
        report("files", done, len(paths))
        with going_on(is_alone=len(paths) == 1):
            collection.merge(with_notes_shown(futures.popleft().result()))
    return collection


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client for the scheduler at that address, or for a new cluster on this machine if it is "local"."""
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.ERROR}
    options = (
        local | {"n_workers": usable_cores(), "threads_per_worker": 1}
        if address == "local"
        else {"address": address}
    )
    try:
        client = distributed.Client(timeout=_CONNECT_SECONDS * (6 if address == "local" else 1), **options)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise PychunkError(
            f"cannot reach a Dask scheduler at {address} ({error}); check the address"
        ) from None
    with client, joblib.parallel_config(backend="dask"):
        yield client


def _sent_once(job: object, client: Any) -> Any:
    # A task, unlike scattered data, is run again if the only worker that holds its result dies.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")  # it is the model, sent once
        return client.submit(_unwrap, lambda: job, pure=False)


def _unwrap(wrapped: Any) -> Any:
    """Dask looks inside tuples for work to do, so the job travels in a closure."""
    return wrapped()
