"""Chunking many files into one output each, so that a rerun picks up where the last one stopped."""

import os
from collections.abc import Iterable

from pychunk.formats.sources.source import STDIN
from pychunk.streaming.job import ChunkingJob
from pychunk.streaming.output import Output
from pychunk.support import PychunkError
from pychunk.support.files import FilePath, atomic_output, is_temporary_of


def plan_outputs(files: list[str], folder: FilePath, format: str) -> dict[str, str]:
    """Input -> output, for the outputs that do not exist yet.

    Subfolders are mirrored, so names cannot clash.
    """
    if STDIN in files:
        raise PychunkError("standard input has no name to give an output; name files, or use -o")
    target = os.path.abspath(folder)
    inputs = [os.path.abspath(file) for file in files]
    inputs = [
        path for path in inputs if not (path.startswith(target + os.sep) and path.endswith(f".{format}"))
    ]
    root = os.path.commonpath([os.path.dirname(path) for path in inputs]) if inputs else ""
    outputs = {path: os.path.join(target, f"{os.path.relpath(path, root)}.{format}") for path in inputs}
    try:
        for parent in {os.path.dirname(output) for output in outputs.values()}:
            os.makedirs(parent, exist_ok=True)
    except OSError as error:
        raise PychunkError(f"{folder}: cannot create the folder ({error.strerror}); choose another") from None
    return {path: output for path, output in outputs.items() if not os.path.exists(output)}


def chunk_to_file(job: ChunkingJob, path: str, output: str, format: str) -> None:
    if os.path.exists(output):
        return  # a cluster runs a finished task again when it loses the worker that ran it
    with atomic_output(output) as stream:
        writer = Output(format)
        stream.writelines(job.render(path, writer))
        stream.write(writer.finish())


def remove_leftovers(outputs: Iterable[str]) -> None:
    """The temporary files of writers that were killed."""
    names_in: dict[str, set[str]] = {}
    for folder, name in map(os.path.split, outputs):
        names_in.setdefault(folder, set()).add(name)
    for folder, names in names_in.items():
        for entry in os.listdir(folder):
            if entry.endswith(".tmp") and any(is_temporary_of(entry, name) for name in names):
                os.unlink(os.path.join(folder, entry))
