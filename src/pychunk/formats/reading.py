"""Recognising a file's format by its content, and reading it."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from pychunk.corpus import Corpus, check_column_names
from pychunk.derive.columns import derive_from_columns
from pychunk.derive.phrases import KINDS, POSSESSIVES
from pychunk.errors import PychunkError, check_choice, note
from pychunk.files import FilePath
from pychunk.formats import brackets, conll, conllu, jsonl, table, trees
from pychunk.formats.options import ReadOptions
from pychunk.formats.paths import list_files
from pychunk.formats.roles import holds_tags, pos_likeness
from pychunk.formats.source import Source
from pychunk.schemes import Scheme

TEXT = "text"
_LONGEST_LIKELY_SENTENCE = 1000
_READERS: dict[str, Callable[[Source, ReadOptions], Iterator[Corpus]]] = {
    "conll": conll.read,
    "csv": table.read,
    "tsv": table.read,
    "conllu": conllu.read,
    "trees": trees.read,
    "brackets": brackets.read,
    "tagged": brackets.read,
    "jsonl": jsonl.read,
    "tokens": brackets.read_tokens,
}
FORMATS = (*_READERS, TEXT)


def read(
    paths: FilePath | Iterable[FilePath],
    *,
    format: str | None = None,
    encoding: str | None = None,
    columns: str | Sequence[str] | None = None,
    chunks: str | None = None,
    possessive: str = "next",
    sections: str | None = None,
) -> Corpus:
    """Reads a file, a folder or several as one corpus. ``-`` is standard input.

    An ordinary file needs no option. See docs/formats.md for what each one settles.
    """
    options = read_options(format, encoding, columns, chunks, possessive)
    files = list_files(paths, sections)
    parts, empty = [], []
    for file in files:
        source = Source(file, encoding)
        found = list(read_batches(source, options))
        if len(found) == 1 and len(found[0]) == 1 and found[0].tokens > _LONGEST_LIKELY_SENTENCE:
            note(f"{source.name} has no sentence breaks; mark them with blank lines, or a sentence column")
        parts += found
        empty += [source.name] * (not found)
    if not parts:
        raise PychunkError(
            f"{', '.join(empty[:3]) or 'no file given'}: the input is empty; give a file with sentences"
        )
    for name in empty:
        note(f"{name} is empty")
    return Corpus.join(parts)


def read_options(
    format: str | None,
    encoding: str | None,
    columns: str | Sequence[str] | None,
    chunks: str | None,
    possessive: str,
) -> ReadOptions:
    check_choice("format", format or TEXT, FORMATS)
    check_choice("kind of chunks", chunks or KINDS[0], KINDS)
    check_choice("place for the possessive", possessive, POSSESSIVES)
    names = (
        tuple(name.strip().lower() for name in columns.split(",")) if isinstance(columns, str) else columns
    )
    if names is not None:
        check_column_names(names)
    return ReadOptions(format, encoding, None if names is None else tuple(names), chunks, possessive)


def read_batches(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    if not any(line.strip() for line in source.head):
        if any(piece.strip() for piece in source.pieces()):
            raise source.error(1, "the file begins with megabytes of blank lines; remove them")
        return
    name = options.format or detect_format(source.head, options, expects_text=False)
    if name == TEXT:
        raise source.error(
            1,
            "this looks like plain text, with no columns, trees or tags; give it to pychunk chunk, "
            f"or name its format with --from ({', '.join(_READERS)})",
        )
    for corpus in _READERS[name](source, options._replace(format=name)):
        is_derived = name in ("trees", "conllu") or (options.chunks is None and options.possessive == "next")
        if not is_derived and corpus.gold is not None:
            corpus = derive_from_columns(corpus, options.chunks, options.possessive)
        if options.chunks == "partition":
            corpus = corpus.with_gold(corpus.gold, Scheme("partition"))
        yield corpus


def detect_format(head: Sequence[str], options: ReadOptions, expects_text: bool) -> str:
    """With ``expects_text``, lines that merely have equally many words are prose, not columns."""
    if jsonl.recognises(head):
        return "jsonl"
    if conll.declared_columns(head):
        return "conll"
    if conllu.recognises(head):
        return "conllu"
    if brackets.is_tagged(head):
        return "brackets" if brackets.has_brackets(head) else "tagged"
    if table.sniff(head):
        return "csv"
    rows, share, _ = conll.sample(head)
    columns = [list(column) for column in zip(*rows, strict=True)]
    is_regular = share >= 0.5 and (len(rows) > 1 or len(columns) <= 3 or not expects_text)
    if is_regular and len(columns) > 1 and holds_tags(columns[-1]) and not (expects_text and _is_prose(rows)):
        return "conll"
    if trees.recognises(head):
        return "trees"
    if not expects_text and brackets.is_bracketed(head):
        return "brackets"
    if options.columns:
        return "conll"
    if share < 0.5:
        return TEXT
    if len(rows) > 1 and (
        len(columns) == 1 or any(holds_tags(c) or pos_likeness(c) > 0.9 for c in columns[1:])
    ):
        return "conll"
    return "conll" if not expects_text and len(columns) <= 3 else TEXT


def _is_prose(rows: list[list[str]]) -> bool:
    """Such as `So am I`, whose last word is also a tag."""
    return len(rows) == 1 and len(rows[0][-1]) == 1 and not (len(rows[0]) == 3 and rows[0][1].isupper())
