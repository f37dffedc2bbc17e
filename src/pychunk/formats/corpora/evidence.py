"""Input that is about to be chunked is prose, unless it proves to be something else.

Every other reading takes some of the text for tags, and so would lose it if it were wrong. The proof is tags
that can be nothing else, or a structure that holds over the whole sample.
"""

import re
import unicodedata
from collections.abc import Collection, Sequence

from pychunk.corpus.schemes import parse_tag
from pychunk.formats.corpora import brackets, conll, ontonotes, pipes, roles, trees
from pychunk.formats.detection import TEXT, detect_format
from pychunk.formats.exports import jsonl
from pychunk.formats.exports.fields import are_annotated, has_tokens, text_of
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.paths import companion_text
from pychunk.formats.sources.source import Source
from pychunk.formats.tables import annotated
from pychunk.formats.tables.rows import evident_text_column
from pychunk.support import note

#: Tags that are also states, titles, abbreviations or words in capitals, and so prove nothing by themselves.
_ALSO_WORDS = frozenset("IN TO MD CD CC EX UH FW LS RP WP GW XX X POS PDT ADD PART NUM DET AUX ADP".split())  # noqa: SIM905
_LABELLED = re.compile(r"[BI][-_][A-Z][A-Z_.-]+|[bi]-(?:np|vp|pp|per|loc|org)")
_STOP_NAMES = re.compile(r"(?:FULL STOP|COMMA|DANDA|QUESTION MARK|EXCLAMATION MARK)$")
_MOSTLY = 0.8  # so that a file with a damaged line gets an error that names it
_LONG_SAMPLE = 10


def format_of_unseen(
    source: Source, options: ReadOptions, pos_tags: Collection[str], takes_text: bool
) -> str:
    """``pos_tags`` are those that the model knows. One that needs more than words can never take text."""
    name = detect_format(source, options)
    if name == TEXT or options.columns or source.is_parquet or source.is_workbook:
        return name
    known = roles.USUAL_POS_TAGS.union(pos_tags)
    if _is_proven(name, source, known) or (not takes_text and _has_tags(name, source.head)):
        return name
    if _has_tags(name, source.head):
        note(f"{source.name} is read as prose; if it is {name}, give --from {name}")
    return TEXT


def are_known_tags(values: roles.Values, known: Collection[str]) -> bool:
    found = [value for value in values if value in known]
    is_telling = any(tag[0].isalpha() and tag not in _ALSO_WORDS and len(tag) > 1 for tag in found)
    return is_telling and len(found) >= (len(values) if len(values) < _LONG_SAMPLE else _MOSTLY * len(values))


def is_tagged_text(head: Sequence[str], known: Collection[str]) -> bool:
    """Whether it is word/POS."""
    pairs = [item.rstrip("]").rpartition("/") for item in brackets.tagged_items(head)]
    return all(word for word, _, _ in pairs[:_LONG_SAMPLE]) and _are_tokens(
        roles.transposed(pairs)[::2], known
    )


def _is_proven(name: str, source: Source, known: Collection[str]) -> bool:
    head = source.head
    if name == "brat":
        return companion_text(source.name) is not None
    if name == "jsonl":
        if not (records := jsonl.first_objects(head)):
            return jsonl.is_cut_off(head)
        is_known = any(has_tokens(record) or text_of(record) for record in records)
        return is_known or are_annotated(records) or bool(evident_text_column(source, name))
    if name in ("tagged", "brackets"):
        return is_tagged_text(head, known)
    if name == "trees":
        tags = trees.leaf_tags(head)
        return bool(tags) and (
            are_known_tags(tags, known) or (len(tags) >= _LONG_SAMPLE and roles.pos_likeness(tags) > _MOSTLY)
        )
    if name == "pipes":
        return _are_tokens(roles.transposed((pipes.sample(head) or ("", []))[1]), known)
    if name == "ontonotes":
        return len(ontonotes.sample(head)[0]) > 1
    if name == "csv":
        return _is_token_table(annotated.sniff(head), known)
    if name == "conllu":
        return _has_tabs(head) or are_known_tags(
            [row[3] for row in conll.sample(head).rows if row[3:]], known
        )
    return _are_columns(head, known)


def _are_columns(head: Sequence[str], known: Collection[str]) -> bool:
    if conll.declared_columns(head):
        return True
    rows, share, _, has_breaks = conll.sample(head)
    columns = roles.transposed(rows)
    if share < _MOSTLY or not rows:
        return False
    if len(columns) > 1:
        return _are_tokens(columns, known) or (_has_tabs(head) and _are_plain_labels(columns[-1]))
    # A word a line: punctuation has lines of its own, and no word has any at its end.
    is_tokenised = not any(len(word) > 1 and word[-1] in ",;!?" and word[0].isalnum() for word in columns[0])
    has_comments = any(re.match(r"#+\s(?![\w.]+ = )", line) for line in head)
    has_stops = any(word in (".", ",", "?", "!", "。") for word in columns[0][1:])
    return is_tokenised and not has_comments and (has_stops or (has_breaks and len(rows) >= _LONG_SAMPLE))


def _has_tabs(head: Sequence[str]) -> bool:
    return all("\t" in line for line in head[:100] if line.strip() and line[0] != "#")


def _is_token_table(layout: annotated.Layout | None, known: Collection[str]) -> bool:
    if layout is None or layout.share < _MOSTLY:
        return False
    columns, names = roles.transposed(layout.rows), layout.names()
    if layout.has_sentence_rows:
        return layout.header is not None or any("B-" in cell for row in layout.rows for cell in row)
    if layout.header is None or "word" not in names:
        return _are_tokens(columns, known)
    words = columns[names.index("word")]
    if 2 * sum(" " in word for word in words) >= len(words):
        return False
    is_numbered = roles.SENTENCE in names and len(set(columns[names.index(roles.SENTENCE)])) < len(words)
    tags = columns[names.index("chunk")] if "chunk" in names else ()
    is_tagged = len(tags) > 2 and (all(map(parse_tag, tags)) or _are_plain_labels(tags))
    return is_numbered or is_tagged or _are_tokens(columns, known)


def _are_tokens(columns: Sequence[roles.Values], known: Collection[str]) -> bool:
    """Whether one column holds words, and the others say something about them."""
    if not columns or not columns[0]:
        return False
    names = roles.analyse(columns)
    words = columns[names.index("word")]
    rest = [values for values, name in zip(columns, names, strict=True) if name != "word"]
    # Three words in a line are prose, though the last may look like a tag.
    if len(words) == 1 and not all(values[0] in known or parse_tag(values[0]) for values in rest):
        return False
    if any(are_known_tags(values, known) or _are_chunk_tags(values) for values in rest):
        return True
    # Logs and form letters have columns of few values too, but no stops among the words.
    has_stops = 0 < 2 * sum(map(_is_stop, words)) <= len(words)
    are_classes = any(
        roles.holds_tags(values) or (roles.pos_likeness(values) > 0.9 and len(set(values)) < len(values))
        for values in rest
    )
    return len(words) >= _LONG_SAMPLE and has_stops and are_classes


def _is_stop(word: str) -> bool:
    """In any script. Bullets, dashes and the marks that open comments are not stops."""
    return len(word) == 1 and _STOP_NAMES.search(unicodedata.name(word, "")) is not None


def _are_chunk_tags(values: roles.Values) -> bool:
    """Unlike `Plan B`, `Type O` and `Take I-95`."""
    parsed = [tag for tag in map(parse_tag, values) if tag]
    has_labels = any(map(_LABELLED.fullmatch, values)) or (
        "O" in values and any(tag.label[:1].isalpha() and tag.mark in "BI" for tag in parsed)
    )
    return has_labels and len(parsed) >= _MOSTLY * len(values)


def _are_plain_labels(values: roles.Values) -> bool:
    is_label = [len(value) > 2 and value.replace("-", "").isalpha() for value in values if value != "O"]
    return len(values) > 2 and 2 * len(is_label) <= len(values) and any(is_label) and all(is_label)


def _has_tags(name: str, head: Sequence[str]) -> bool:
    """Whether the reading that was not proven is more than the accident of lines with equally many words."""
    if name == "brackets":
        return brackets.is_tagged(head)
    if name != "conll":
        return True
    rows = conll.sample(head).rows
    columns = roles.transposed(rows)
    is_tagged = any(roles.holds_tags(values) or roles.pos_likeness(values) > 0.9 for values in columns[1:])
    return (len(rows) > 1 and len(columns) == 1) or (is_tagged and (len(rows) > 1 or len(columns) == 2))
