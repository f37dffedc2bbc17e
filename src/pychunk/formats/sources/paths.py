"""From what a user names (files, folders, sections of a treebank) to a list of files."""

import io
import os
import re
from collections.abc import Iterable

from pychunk.support import FilePath, PychunkError, note
from pychunk.support.files import read_file

_NOT_DATA = re.compile(
    r"""(?:\.|~\$|icon\r$)   # hidden files, Office's locks, and what systems leave
    |(?:readme|licen[cs]e|copying|changelog|(?:eh)?thumbs\.db|desktop\.ini)\b
    |.*(?:\.(?:log|conf|lnk|tmp|bak|crdownload)|:zone\.identifier|~)$""",
    re.IGNORECASE | re.VERBOSE,
)
#: What Spark, Hadoop, Delta Lake and Dask leave beside the parts of a table.
_MARKER = re.compile(r"_(SUCCESS|(common_)?metadata|(started|committed)_\w+|temporary|spark_metadata)$")
_NOT_A_FOLDER = re.compile(r"\.|__macosx$|\$recycle\.bin$", re.IGNORECASE)
_DELTA_LOG, _NO_PARTITION = "_delta_log", "__HIVE_DEFAULT_PARTITION__"
_PART = re.compile(r"part[-.](?:[mr]-)?\d+|\d+\.part\b")
_SECTION = re.compile(r"wsj_(\d\d)\d\d[^/\\]*$|(?:^|[/\\])(\d\d)[/\\][^/\\]+$", re.IGNORECASE)
_SUFFIXES = re.compile(r"\.ann(\.(?:gz|bz2|xz))?$", re.IGNORECASE)
_RANGE = re.compile(r"\s*(\d{1,2})\s*(?:-\s*(\d{1,2})\s*)?")


def list_files(paths: FilePath | Iterable[FilePath], sections: str | None = None) -> list[str]:
    """Files in the order given; those of a folder in alphabetical order, subfolders included."""
    if isinstance(paths, io.IOBase):
        raise PychunkError("expected a path, found an open file; give its name, or - for standard input")
    files = []
    for given in [paths] if isinstance(paths, str | os.PathLike) else paths:
        path = os.fspath(given)
        found = _files_in(path) if os.path.isdir(path) else [path]
        if sections is not None:
            found = _in_sections(found, sections, path)
        if not found:
            raise PychunkError(f"{path}: the folder holds no files to read; check the path")
        files += found
    return files


def companion_text(path: str) -> str | None:
    """The text that a file of brat's annotations refers to."""
    if not _SUFFIXES.search(path):
        return None
    names = (_SUFFIXES.sub(suffix, path) for suffix in (".txt", ".TXT", r".txt\1"))
    return next(filter(os.path.isfile, names), None)


def parts_of_table(path: str) -> list[str]:
    """The files of a folder that Spark, Dask or pandas wrote as one table, in order. Others have none."""
    files = _files_in(path) if os.path.isdir(path) else []
    return files if _are_parts(files, path) else []


def partition_fields(part: str, folder: str) -> dict[str, str | None]:
    """The columns that such a table keeps in the names of its subfolders, as in `year=2020`."""
    from urllib.parse import unquote

    pairs = (name.partition("=") for name in os.path.relpath(part, folder).split(os.sep)[:-1])
    return {
        unquote(key): None if value == _NO_PARTITION else unquote(value) for key, sign, value in pairs if sign
    }


def _are_parts(files: list[str], folder: str) -> bool:
    return all(_PART.match(os.path.basename(file)) or partition_fields(file, folder) for file in files)


def _files_in(folder: str) -> list[str]:
    files, skipped = [], []
    for parent, folders, names in os.walk(folder):
        if _DELTA_LOG in folders:
            files += _live_in_delta_table(parent)
            folders.clear()
            continue
        folders[:] = [name for name in folders if not (_NOT_A_FOLDER.match(name) or _MARKER.match(name))]
        for name in names:
            if not (_NOT_DATA.match(name) or _MARKER.match(name)):
                files.append(os.path.join(parent, name))
            elif not (_MARKER.match(name) or name.endswith(".crc")):
                skipped.append(name)
    if skipped:
        note(f"{folder}: {len(skipped):,} file(s) that hold no data are skipped, such as {min(skipped)}")
    if _are_parts(files, folder):
        return sorted(files, key=lambda file: re.sub(r"\d+", lambda number: number[0].zfill(12), file))
    # brat's annotations bring their own text.
    annotated = {file[:-4] for file in files if file.endswith(".ann")}
    return sorted(file for file in files if not (file.endswith(".txt") and file[:-4] in annotated))


def _live_in_delta_table(folder: str) -> list[str]:
    """Such a table keeps the files that it has replaced, and only its log tells them from the others."""
    import json
    from urllib.parse import unquote

    log, live = os.path.join(folder, _DELTA_LOG), dict[str, None]()
    commits = sorted(name for name in os.listdir(log) if re.fullmatch(r"\d{20}\.json", name))
    try:
        if not commits or int(commits[-1][:20]) != len(commits) - 1:
            raise ValueError("its log is not whole")
        for line in (line for name in commits for line in read_file(os.path.join(log, name)).splitlines()):
            match json.loads(line or "{}"):
                case {"add": {"deletionVector": dict()}}:
                    raise ValueError("it marks deleted rows inside its files")
                case {"add": {"path": str(path)}} if not os.path.isabs(path) and ".." not in unquote(path):
                    live[path] = None
                case {"add": _}:
                    raise ValueError("it has files elsewhere")
                case {"remove": {"path": str(path)}}:
                    live.pop(path, None)
    except ValueError as error:
        raise PychunkError(
            f"{folder}: this Delta Lake table cannot be read ({error}); export it as Parquet"
        ) from None
    return [os.path.join(folder, unquote(path)) for path in live]


def _in_sections(files: list[str], sections: str, path: str) -> list[str]:
    wanted: set[int] = set()
    for part in str(sections).split(","):
        if not (match := _RANGE.fullmatch(part)):
            raise PychunkError(f"cannot read the sections {sections!r}; write them like 2-21 or 15-18,20")
        wanted.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    # The Treebank holds each text several times: raw, tagged, parsed, and merged, which has everything.
    files = [file for file in files if ".mrg" in os.path.basename(file).lower()] or files
    section_of = {file: int(match[1] or match[2]) for file in files if (match := _SECTION.search(file))}
    if missing := sorted(wanted - set(section_of.values())) if wanted else [0]:
        present = ", ".join(map(str, sorted(set(section_of.values())))) or "none"
        raise PychunkError(
            f"{path}: there is no section {missing[0]} here (found: {present}); check --sections"
        )
    return [file for file, section in section_of.items() if section in wanted]
