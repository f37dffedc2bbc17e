"""Reading annotated files of any format."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from pychunk.corpus import Scheme
from pychunk.corpus.corpus import Corpus, check_column_names
from pychunk.derive.columns import derive_from_columns
from pychunk.derive.kinds import KINDS, POSSESSIVES
from pychunk.formats.catalogue import CORPUS, FORMATS, NAMES
from pychunk.formats.detection import decide
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.paths import companion_text, list_files
from pychunk.formats.sources.source import Source, note_counts
from pychunk.support import FilePath
from pychunk.support.cores import usable_cores
from pychunk.support.errors import PychunkError, check_choice, note, report_failure

_LONGEST_LIKELY_SENTENCE = 1000


def read(
    paths: FilePath | Iterable[FilePath],
    *,
    format: str | None = None,
    encoding: str | None = None,
    columns: str | Sequence[str] | None = None,
    chunks: str | None = None,
    possessive: str = "next",
    sections: str | None = None,
    tag_names: str | Sequence[str] | None = None,
    sheet: str | None = None,
) -> Corpus:
    """Reads annotated text, and returns it as one `Corpus`. An ordinary file needs no option.

    Args:
        paths: A file, a folder, or several of them. `"-"` is standard input. Files may be compressed.
        format: One of conll, csv, tsv, conllu, trees, brackets, tagged, pipes, ontonotes, jsonl, json,
            parquet, brat or tokens. By default it is recognised from the content.
        encoding: Such as `"cp1252"`. By default it is recognised, and a note names any guess.
        columns: What each column holds, such as `"word,pos,chunk,_"`, where `_` skips one. By default the
            columns are told apart by their headings and their content.
        chunks: The kind of chunks to derive from trees, dependencies or other chunks: basenp, simple-np,
            partition or phrases. By default trees and dependencies give basenp, and chunks stay as they are.
        possessive: Whether a derived `'s` opens the `"next"` chunk, which is the default, or stays with its
            `"owner"`.
        sections: Read only these sections of a Penn Treebank folder, such as `"2-21"`. By default all are
            read.
        tag_names: The names of tags that are numbers, in order, such as `["O", "B-PER", "I-PER"]`. By default
            numbered tags are refused, unless a Parquet file names them itself.
        sheet: The sheet of a workbook to read. By default it is the first that is not empty.

    Examples:
        >>> len(pychunk.read("train.txt"))
        190
    """
    options = read_options(format, encoding, columns, chunks, possessive, tag_names, sheet)
    return read_files(list_files(paths, sections), options)


def read_files(files: list[str], options: ReadOptions) -> Corpus:
    parts: list[Corpus] = []
    empty: list[str] = []
    counts: Counter[str] = Counter()
    for file in _other_than_trees(files, options, parts, counts):
        try:
            source = Source(file, options.encoding, sheet=options.sheet)
            found = list(read_batches(source, options))
        except PychunkError as error:
            report_failure(error, is_alone=len(files) == 1)
            continue
        if len(found) == 1 and len(found[0]) == 1 and found[0].tokens > _LONGEST_LIKELY_SENTENCE:
            note(f"{source.name} has no sentence breaks; mark them with blank lines, or a sentence column")
        parts += found
        counts += source.counts
        if not found:
            empty.append(source.name)
    if not parts:
        raise PychunkError(
            f"{', '.join((empty or files)[:3]) or 'no file given'}: the input is empty; "
            "give a file with sentences"
        )
    for name in empty:
        note(f"{name} is empty")
    corpus = Corpus.join(_of_the_usual_kind(parts))
    if len(files) > 1:
        corpus.origin = f"{parts[0].origin} and {len(files) - 1:,} more"
    note_counts(corpus.origin, counts)
    return corpus


def _other_than_trees(
    files: list[str], options: ReadOptions, parts: list[Corpus], counts: Counter[str]
) -> Iterator[str]:
    """Adds the files of trees to ``parts`` and ``counts``, and yields the others in their turn.

    So it does those of a run in which anything is wrong, since a complaint must name its own file and line.
    """
    from pychunk.formats.corpora.tree_files import parsed_side_by_side

    if options.format not in (None, "trees") or options.encoding or options.sheet or options.columns:
        yield from files
        return
    read_trees = partial(read_batches, options=options._replace(format="trees"))
    for run, parsed in parsed_side_by_side(files, read_trees, options.threads or usable_cores()):
        if parsed is None:
            yield from run
        else:
            parts += parsed.corpora
            counts += parsed.counts


def read_options(
    format: str | None,
    encoding: str | None,
    columns: str | Sequence[str] | None,
    chunks: str | None,
    possessive: str,
    tag_names: str | Sequence[str] | None,
    sheet: str | None,
) -> ReadOptions:
    check_choice("format", format or "text", NAMES)
    check_choice("kind of chunks", chunks or KINDS[0], KINDS)
    check_choice("place for the possessive", possessive, POSSESSIVES)
    names = _listed(columns.lower() if isinstance(columns, str) else columns)
    if names is not None:
        check_column_names(names)
    tags = _listed(tag_names)
    if tags is not None and not (tags and all(isinstance(tag, str) and tag for tag in tags)):
        raise PychunkError(f"cannot use the tag names {tag_names!r}; give them in order, as in O,B-PER,I-PER")
    return ReadOptions(format, encoding, names, chunks, possessive, tags, sheet)


def read_batches(source: Source, options: ReadOptions) -> Iterator[Corpus]:
    """Whatever does not become a token or a boundary is counted in ``source.counts``."""
    if source.is_blank() and not companion_text(source.name):
        return
    format = decide(source, options, [CORPUS])
    if format.kind != CORPUS:
        names = ", ".join(own.name for own in FORMATS if own.kind == CORPUS)
        raise source.error(
            1,
            "this looks like plain text, with no columns, trees or tags; give it to pychunk chunk, "
            f"or name its format with --from ({names})",
        )
    tokens, name = 0, format.name
    for corpus in format.function("reader")(source, options._replace(format=name)):
        tokens += corpus.tokens
        yield _with_chunks_asked_for(corpus, source, options)
    if not tokens and not source.is_blank():
        left_out = "".join(f", and {count} {kind}" for kind, count in (+source.counts).items())
        raise source.error(
            1, f"the input is empty when read as {name}: no word was found{left_out}; check --from"
        )


def _with_chunks_asked_for(corpus: Corpus, source: Source, options: ReadOptions) -> Corpus:
    if options.tag_names and not source.has_numbered_tags:
        raise PychunkError(f"{source.name} has no numbered tags to name; leave out --tag-names")
    if corpus.gold is None:
        if options.chunks and options.needs_chunks and not options.is_derivation_optional:
            raise PychunkError(
                f"{source.name} has no trees, dependencies or chunks to derive from; leave out --chunks"
            )
        return corpus
    if not (source.has_derived_chunks or options.chunks or options.possessive != "next"):
        return corpus
    if not source.has_derived_chunks:
        try:
            corpus = derive_from_columns(corpus, options.chunks, options.possessive)
        except PychunkError:
            if options.is_derivation_optional:
                return corpus
            raise
    kind = options.chunks or (KINDS[0] if source.has_derived_chunks else None)
    corpus.derivation = tuple(name for name in (kind, options.possessive) if name and name != "next")
    return corpus.with_gold(corpus.gold, Scheme("partition")) if options.chunks == "partition" else corpus


def _of_the_usual_kind(parts: list[Corpus]) -> list[Corpus]:
    """A stray file in a folder may be readable, and yet not have the columns of the others."""
    tokens: Counter[tuple[frozenset[str], bool]] = Counter()
    kinds = [(frozenset(part.columns), part.gold is None) for part in parts]
    for kind, part in zip(kinds, parts, strict=True):
        tokens[kind] += part.tokens
    usual = kinds.index(tokens.most_common(1)[0][0])
    for kind, part in zip(kinds, parts, strict=True):
        if kind != kinds[usual]:
            report_failure(parts[usual].mismatch(part))
    return [part for kind, part in zip(kinds, parts, strict=True) if kind == kinds[usual]]


def _listed(names: str | Sequence[str] | None) -> tuple[str, ...] | None:
    if isinstance(names, str):
        return tuple(name.strip() for name in names.split(","))
    return None if names is None else tuple(names)
