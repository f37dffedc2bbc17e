"""Fuzzes one of our parsers; scripts/fuzz.sh sets it up. Only a PychunkError may come out.

An input that does anything else is saved in build/fuzz. Once mended, it belongs in tests/findings.
"""

import io
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
LONGEST_INPUT = {"columns": 128, "rules": 2048, "models": 2048}
SENTENCES = [[("The", "DT"), ("old", "JJ"), ("mill", "NN"), (",", ",")], []]


def columns(data: bytes) -> None:
    """Any corpus format, named or recognised by content. Recognising costs more than reading."""
    from pychunk.formats.catalogue import CORPUS, FORMATS
    from pychunk.formats.output.writing import Writer
    from pychunk.formats.reading import ReadOptions, read_batches
    from pychunk.formats.sources.source import Source

    formats = [
        *(own.name for own in FORMATS if own.kind == CORPUS and own.name not in ("parquet", "brat")),
        *[None] * 5,
    ]
    format = formats[len(data) % len(formats)]
    chunks = (None, None, "basenp", "partition", "simple-np")[len(data) % 5]
    options = ReadOptions(format, format and "latin-1", chunks=chunks)
    for corpus in read_batches(Source("input", options.encoding, io.BytesIO(data)), options):
        Writer(("brackets", "jsonl", "conll")[len(data) % 3]).render(corpus, corpus.gold, corpus.scheme)


def trees(data: bytes) -> None:
    from pychunk.formats.reading import ReadOptions, read_batches
    from pychunk.formats.sources.source import Source

    kind = ("basenp", "partition", "simple-np", "phrases")[len(data) // 2 % 4]
    options = ReadOptions("trees", "latin-1", chunks=kind, possessive=("next", "owner")[len(data) % 2])
    for corpus in read_batches(Source("input", options.encoding, io.BytesIO(data)), options):
        _check_chunks(corpus)


def conllu(data: bytes) -> None:
    from pychunk.formats.reading import ReadOptions, read_batches
    from pychunk.formats.sources.source import Source

    options = ReadOptions("conllu", "latin-1", chunks=("basenp", "partition", "simple-np")[len(data) % 3])
    for corpus in read_batches(Source("input", options.encoding, io.BytesIO(data)), options):
        _check_chunks(corpus)


def _check_chunks(corpus: Any) -> None:
    """They must lie inside their sentence, in order, and must not overlap."""
    for sentence, chunks in zip(corpus, corpus.chunks(), strict=True) if corpus.gold is not None else ():
        edges = [0, *(edge for start, end, _ in chunks for edge in (start, end)), len(sentence)]
        assert edges == sorted(edges) and all(start < end for start, end, _ in chunks)


def templates(data: bytes) -> None:
    from pychunk import TBLChunker

    rows = [
        [(*token, tag) for token, tag in zip(SENTENCES[0], tags, strict=True)]
        for tags in ("IIBO", "OIII", "OIII")
    ]
    TBLChunker(templates=data.decode(errors="replace").split("\n"), min_score=1, threads=1).fit(rows).tag(
        rows
    )


def text(data: bytes) -> None:
    """The scanner, with each kind of markup, and then the whole native path."""
    from pychunk.text.scanning import scan

    written = data.decode(errors="surrogateescape")
    markup = ("text", "markdown", "html", "none")[len(data) % 4]
    raw = scan((written,), markup, graphemes=len(data) % 7 == 0).raw
    starts, ends = raw.token_starts.tolist(), raw.token_ends.tolist()
    assert all(a < b <= len(written) for a, b in zip(starts, ends, strict=True)) and starts == sorted(starts)
    assert all(written[c.start_char : c.end_char] == c.text for c in _tiny_pipeline().chunk(written))


@cache
def _tiny_pipeline() -> Any:
    """With the same templates as the bundled model, and few tags."""
    from pychunk import Pipeline, WeightedChunker

    rows = [
        [(*token, tag) for token, tag in zip(SENTENCES[0], ("B-NP", "I-NP", "I-NP", "O"), strict=True)]
    ] * 3
    return Pipeline(tagger=WeightedChunker(target="pos", threads=1), chunker=WeightedChunker(threads=1)).fit(
        rows
    )


def rules(data: bytes) -> None:
    """A model file as it is."""
    from pychunk.learners.model import model_bytes
    from pychunk.pipeline.loading import parse_model

    model = parse_model(data, "input")
    model.tag(SENTENCES)
    for rule in getattr(model, "rules", [])[:5]:
        rule.english()
    if len(data) % 8 == 0:  # saving costs more than all the rest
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
    f.__name__: f for f in (columns, trees, conllu, text, templates, rules, models)
}


def feed(parser: str, data: bytes) -> None:
    from pychunk import PychunkError

    with warnings.catch_warnings(), suppress(PychunkError):
        warnings.simplefilter("ignore")
        PARSERS[parser](data)


def seeds(parser: str) -> Iterator[bytes]:
    inputs = sorted((ROOT / "tests" / "inputs").rglob("*.*"))
    if parser in ("columns", "trees", "conllu"):
        yield from (path.read_bytes() for path in inputs if path.name not in ("cases.json", "texts.json"))
        yield (
            b'{"words": ["a", "b"], "pos": ["DT", "NN"], "chunks": [{"start": 0, "end": 2, "label": "NP"}]}\n'
        )
    if parser == "templates":
        yield (
            b"tag[-1..0] pos[0] word[1..3]\nsuffix2[0]\nU01:%x[-1,0]/%x[0,1]\nB\nchunk_0 pos:[1,3] => chunk\n"
        )
    if parser == "text":
        yield b"# A *b* [c](d.e/f_(g))"
        yield "1. RT @a: <p>it’s &amp; `C++` U.S. 👩‍🔬 :-)</p>\n```\nx\n```\n| a | b |".encode()
        yield b"<script>a</script><!-- b --><td>Mr. X can't&#233;\r\n- a@b.c #tag http://a.b/c"
    for data in tiny_models() if parser in ("rules", "models") else ():
        is_zip = zipfile.is_zipfile(io.BytesIO(data))
        if parser == "rules" and not is_zip:
            yield data
        if parser == "models" and is_zip:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                yield b"\n<<<".join(
                    name.encode() + b">>>" + archive.read(name) for name in archive.namelist()
                )


def tiny_models() -> Iterator[bytes]:
    """A few hundred bytes each, so that a run is quick and a change is likely to hit something new."""
    from pychunk import GrammarChunker, MemoryChunker, Pipeline, TBLChunker, WeightedChunker
    from pychunk.learners.model import model_bytes

    rows = [[("a", "DT", "B-NP"), ("mill", "NN", "I-NP"), ("mill", "NN", "O")]] * 4
    options = {"templates": ["pos[0]", "word[-1] pos[0]"], "threads": 1}
    classes = ROOT / "tests" / "inputs" / "classes.paths"
    for model in (
        TBLChunker(**options),
        GrammarChunker(repairs="all"),
        MemoryChunker(left=1, right=0, k=1, threads=1),
        WeightedChunker(**options),
        WeightedChunker(**options, cascade=5),
        WeightedChunker(target="pos", templates=["possible[0]", "word[-1] word[0]"], cascade=5, threads=1),
        WeightedChunker(templates=["class[0]"], word_classes=classes, threads=1),
        Pipeline(tagger=TBLChunker(target="pos", templates=["word[0]"]), chunker=GrammarChunker()),
    ):
        yield model_bytes(model.fit(rows))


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
        f"-max_len={LONGEST_INPUT.get(parser, 256)}",
        "-entropic=0",  # its bookkeeping costs a third of the time
        "-print_final_stats=1",
    ]
    atheris.Setup([sys.argv[0], str(folder), *flags, *options], lambda data: feed(parser, data))
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
