"""SubRip, WebVTT and SubStation subtitles, as one running text."""

import re
from collections.abc import Collection, Iterator
from itertools import groupby

from pychunk.formats.catalogue import Sign
from pychunk.formats.documents.libraries import proven_if, using_library
from pychunk.formats.sources.source import Source

_TIMES = r"(?:\d+:)?\d\d:\d\d[,.]\d{1,3} *--> *\d"
_OPENING = re.compile(rf"\s*(?:WEBVTT\b(?s:.*?)\n{_TIMES}|\d+ *\n{_TIMES}|\[Script Info\])")


def sign(source: Source, known: Collection[str]) -> Sign:
    head = "\n".join(source.head[:100])
    return proven_if(_OPENING.match(head), re.search(_TIMES, head))


def read(source: Source) -> Iterator[str]:
    text = b"".join(source.pieces(repairs=True)).decode().lstrip()
    with using_library(source, "pysubs2", "subtitles"):
        if text.startswith("WEBVTT"):
            import webvtt

            cues = [cue.text for cue in webvtt.from_string(text).captions]
        else:
            import pysubs2

            cues = [event.plaintext for event in pysubs2.SSAFile.from_string(text) if not event.is_comment]
    source.count("cue(s) read without their times and speakers", len(cues))
    lines = [line.strip() for cue in cues for line in cue.splitlines() if line.strip()]
    # Rolling captions show each line twice.
    distinct = [line for line, _ in groupby(lines)]
    source.count("line(s) that repeat the one before skipped", len(lines) - len(distinct))
    yield "".join(f"\n\n{line}" if line.startswith("-") else f" {line}" for line in distinct).lstrip()
