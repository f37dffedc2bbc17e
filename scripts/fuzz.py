"""Fuzzes one of our parsers; scripts/fuzz.sh sets it up. Only a PychunkError may come out.

An input that does anything else is saved in build/fuzz. Once mended, it belongs in tests/findings.
"""

import io
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).parent.parent
SENTENCES = [[("The", "DT"), ("old", "JJ"), ("mill", "NN"), (",", ",")], []]


def columns(data: bytes) -> None:
    """Any corpus format, recognised by content."""
    from pychunk.formats.reading import ReadOptions, read_batches
    from pychunk.formats.source import Source
    from pychunk.formats.writing import Writer

    options = ReadOptions(chunks=(None, None, "basenp", "partition", "simple-np")[len(data) % 5])
    for corpus in read_batches(Source("input", options.encoding, io.BytesIO(data)), options):
        for format in ("brackets", "jsonl", "conll"):
            Writer(format).render(corpus, corpus.gold, corpus.scheme)


def trees(data: bytes) -> None:
    from pychunk.formats.reading import ReadOptions, read_batches
    from pychunk.formats.source import Source

    kind = ("basenp", "partition", "simple-np")[len(data) % 3]
    options = ReadOptions("trees", "latin-1", chunks=kind, possessive=("next", "owner")[len(data) % 2])
    for corpus in read_batches(Source("input", options.encoding, io.BytesIO(data)), options):
        type(corpus).from_sentences(corpus, chunks=corpus.chunks())  # refuses chunks that overlap


def templates(data: bytes) -> None:
    from pychunk import TBLChunker

    rows = [
        [(*token, tag) for token, tag in zip(SENTENCES[0], tags, strict=True)]
        for tags in ("IIBO", "OIII", "OIII")
    ]
    TBLChunker(templates=data.decode(errors="replace").split("\n"), min_score=1, threads=1).fit(rows).tag(
        rows
    )


def rules(data: bytes) -> None:
    """A model file as it is."""
    from pychunk.learners.loading import parse_model
    from pychunk.learners.model import model_bytes

    model = parse_model(data, "input")
    model.tag(SENTENCES)
    for rule in getattr(model, "rules", []):
        rule.english()
    parse_model(model_bytes(model), "saved again")


def models(data: bytes) -> None:
    """A zip's members laid end to end, so that changes get past its checksums."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for member in data.split(b"\n<<<"):
            name, _, content = member.partition(b">>>")
            archive.writestr(name.decode("latin-1")[:60].replace("\0", "") or "unnamed", content)
    rules(buffer.getvalue())


PARSERS: dict[str, Callable[[bytes], None]] = {
    f.__name__: f for f in (columns, trees, templates, rules, models)
}


def feed(parser: str, data: bytes) -> None:
    from pychunk import PychunkError

    with warnings.catch_warnings(), suppress(PychunkError):
        warnings.simplefilter("ignore")
        PARSERS[parser](data)


def seeds(parser: str) -> Iterator[bytes]:
    inputs, saved = (sorted((ROOT / "tests" / folder).iterdir()) for folder in ("inputs", "models"))
    if parser in ("columns", "trees"):
        yield from (path.read_bytes() for path in inputs if path.name not in ("cases.json", "texts.json"))
        yield (
            b'{"words": ["a", "b"], "pos": ["DT", "NN"], "chunks": [{"start": 0, "end": 2, "label": "NP"}]}\n'
        )
    if parser == "templates":
        yield (
            b"tag[-1..0] pos[0] word[1..3]\nsuffix2[0]\nU01:%x[-1,0]/%x[0,1]\nB\nchunk_0 pos:[1,3] => chunk\n"
        )
    for path in (path for path in saved if path.suffix == ".model"):
        if parser == "rules" and not zipfile.is_zipfile(path):
            yield path.read_bytes()
        if parser == "models" and zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                yield b"\n<<<".join(
                    name.encode() + b">>>" + archive.read(name) for name in archive.namelist()
                )


def main(parser: str, *options: str) -> None:
    import atheris

    folder = ROOT / "build" / "fuzz" / parser
    folder.mkdir(parents=True, exist_ok=True)
    with atheris.instrument_imports(include=["pychunk"]):
        for number, data in enumerate(seeds(parser)):
            (folder / f"seed-{number}").write_bytes(data)
            feed(parser, data)  # imports what the parser needs
    flags = [
        "-max_total_time=600",
        f"-artifact_prefix={folder}-",
        "-timeout=20",
        "-print_final_stats=1",
    ]
    atheris.Setup([sys.argv[0], str(folder), *flags, *options], lambda data: feed(parser, data))
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
