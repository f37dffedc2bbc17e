"""What a model knows of words from outside its corpus: word classes, lists of phrases, and frequencies."""

import gzip
import json
import math
import os
import re
import zlib
from collections.abc import Mapping
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pychunk import _core
from pychunk.corpus import Column, Corpus
from pychunk.support import FilePath, PychunkError, excerpt, note
from pychunk.support.files import decode_document, read_file
from pychunk.text.penn import in_penn_spelling
from pychunk.text.possible_tags import POSSIBLE
from pychunk.text.scanning import scan

CLASS, PHRASE = "class", "phrase"

_PREFIX_BITS = (4, 7, 10)
_FREQUENCY_STEPS = 8  # to each factor of e
_UNLISTED = "-"
_PATH = re.compile("[01]+")


class WordClasses:
    """The column `class`. If the classes are paths in a tree, also `class4`, `class7` and `class10`."""

    def __init__(self, data: bytes) -> None:
        """A line of JSON that gives each class and its size, and then the words of each class, one a line."""
        self.data = data
        heading, _, words = data.partition(b"\n")
        sizes = dict(json.loads(heading))
        if not all(isinstance(size, int) and 0 < size <= len(words) for size in sizes.values()) or sum(
            sizes.values()
        ) > len(words):
            raise ValueError("the word classes are damaged")
        names = [_UNLISTED, *sizes]
        self.native = _core.WordClasses(
            words, np.repeat(np.arange(1, len(names), dtype=np.int32), list(sizes.values()))
        )
        bits = _PREFIX_BITS if all(map(_PATH.fullmatch, sizes)) else ()
        #: For each column, the value of each class.
        self.values = {CLASS: names} | {f"{CLASS}{n}": [name[:n] for name in names] for n in bits}

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return WordClasses, (self.data,)

    @staticmethod
    def of(class_of: Mapping[str, str]) -> "WordClasses":
        entries = sorted((name, word) for word, name in class_of.items() if word and "\n" not in word)
        sizes = {name: len(list(group)) for name, group in groupby(entries, lambda entry: entry[0])}
        words = "".join(f"{word}\n" for _, word in entries)
        return WordClasses(
            f"{json.dumps(sizes, separators=(',', ':'))}\n{words}".encode(errors="surrogatepass")
        )


class PhraseList:
    """The column `phrase`: B-LABEL, I-LABEL, E-LABEL or S-LABEL in the longest matches, and O elsewhere."""

    def __init__(self, data: bytes) -> None:
        """JSON: for each label, its phrases as lists of tokens in lower case."""
        self.data = data
        lists = dict(json.loads(data))
        phrases = Corpus.from_sentences(
            [phrase for listed in lists.values() for phrase in listed], columns=["word"]
        )
        labels = np.repeat(np.arange(len(lists), dtype=np.int32), list(map(len, lists.values())))
        words = phrases.column("word")
        self.native = _core.PhraseList(words.vocabulary, phrases.offsets, words.ids, labels)
        self.marks = ["O", *(f"{mark}-{label}" for label in lists for mark in "IBES")]

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return PhraseList, (self.data,)


class Frequencies:
    """How common each word is in the language. Words that are about equally common make one class."""

    def __init__(self, data: bytes) -> None:
        self.data = data

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return Frequencies, (self.data,)

    @staticmethod
    def of(shares: Mapping[str, float]) -> "Frequencies":
        steps = {word: str(round(-_FREQUENCY_STEPS * math.log(share))) for word, share in shares.items()}
        return Frequencies(WordClasses.of(steps).data)

    def shares(self, words: tuple[str, ...]) -> NDArray[np.float64]:
        """Of all running words, for those words in lower case. An unknown word has 0."""
        classes, shares = self._table
        return shares[classes.native.look_up(words)]

    @cached_property  # since only terms need it
    def _table(self) -> tuple[WordClasses, NDArray[np.float64]]:
        try:
            classes = WordClasses(self.data)
            steps = np.array(["inf", *classes.values[CLASS][1:]], float)
        except (ValueError, TypeError, RecursionError):
            raise PychunkError("the model's word frequencies are damaged; copy it again") from None
        return classes, np.exp(-np.abs(steps) / _FREQUENCY_STEPS)


class WordLists(NamedTuple):
    classes: WordClasses | None = None
    phrases: PhraseList | None = None
    possible: WordClasses | None = None  # each word's possible tags
    frequencies: Frequencies | None = None

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.by_word(), *([PHRASE] if self.phrases else ()))

    def by_word(self) -> dict[str, tuple[WordClasses, list[str]]]:
        """For each column that the word alone decides: its table, and the value of each class there."""
        found = (
            {name: (self.classes, values) for name, values in self.classes.values.items()}
            if self.classes
            else {}
        )
        return found | {POSSIBLE: (self.possible, self.possible.values[CLASS])} if self.possible else found

    def added_to(self, corpus: Corpus) -> Corpus:
        words, numbers = corpus.column("word"), dict[WordClasses, list[int]]()
        for name, (table, values) in self.by_word().items():
            if table not in numbers:
                numbers[table] = table.native.look_up(words.vocabulary).tolist()
            corpus = corpus.with_column(name, words.respelled([values[number] for number in numbers[table]]))
        if self.phrases:
            marks = self.phrases.native.mark(corpus.offsets, *corpus.column("lower"))
            corpus = corpus.with_column(PHRASE, Column(marks, tuple(self.phrases.marks)).compacted())
        return corpus


def read_word_lists(
    classes: FilePath | WordClasses | None, phrases: Mapping[str, FilePath] | PhraseList | None
) -> WordLists:
    """A model that was loaded has the lists themselves as its options."""
    if not isinstance(classes, str | os.PathLike | WordClasses | None):
        raise PychunkError(f"word_classes must be the path of a file, not a {type(classes).__name__}")
    if not isinstance(phrases, Mapping | PhraseList | None):
        raise PychunkError("phrase_lists must map each label to a file, as in {'DRUG': 'drugs.txt'}")
    return WordLists(
        WordClasses.of(read_classes(classes)) if isinstance(classes, str | os.PathLike) else classes,
        (_read_phrases(phrases) if phrases else None) if isinstance(phrases, Mapping) else phrases,
    )


def read_classes(path: FilePath) -> dict[str, str]:
    """Brown cluster paths, spaCy's cluster tables, or a word and its class on each line."""
    lines = _lines(path)
    if re.match(r'\s*\{\s*"', "".join(lines[:5])[:100]):
        class_of = _spacy_clusters("\n".join(lines), path)
    else:
        rows = [
            (n, line.strip(" ").split("\t") if "\t" in line else line.split())
            for n, line in enumerate(lines, 1)
            if line.strip()
        ]
        if rows and all(len(row) == 1 for _, row in rows):
            rows = [(number, re.split("[,;](?=[^,;]*$)", row[0])) for number, row in rows]
        has_paths = bool(rows) and 2 * sum(bool(_PATH.fullmatch(row[0])) for _, row in rows) > len(rows)
        for number, row in rows:
            if not 2 <= len(row) <= (3 if has_paths else 2) or not all(row):
                raise PychunkError(
                    f"{path}:{number}: expected a word and its class, or a path, a word and a count, "
                    f"but found {excerpt(lines[number - 1])}; mend the line"
                )
        word, name = (1, 0) if has_paths else (0, 1)
        class_of = {row[word].strip(): row[name].strip() for _, row in reversed(rows)}
        if len(class_of) < len(rows):
            note(f"{path}: {len(rows) - len(class_of)} line(s) repeat a word, which keeps its first class")
    if not class_of:
        raise PychunkError(f"{path}: no word has a class here; give a file of word classes")
    return class_of


def _spacy_clusters(text: str, path: FilePath) -> dict[str, str]:
    """A number holds a path with its first branch in the lowest bit, and 0 means unknown."""
    try:
        table = json.loads(text)
        paths = {number: f"{int(number):020b}"[::-1] for number in set(table.values())}
        if any("-" in bits for bits in paths.values()):
            raise ValueError
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise PychunkError(
            f"{path}: expected JSON that gives each word a whole number; check the file"
        ) from None
    return {word: paths[number] for word, number in table.items() if int(number)}


def _read_phrases(files: Mapping[str, FilePath]) -> PhraseList:
    lists = {}
    for label, path in files.items():
        scanned = scan(tuple(_lines(path)), "none")
        scanned.corpus.offsets = scanned.corpus.offsets[scanned.first_sentences]
        # A phrase should match however its brackets and slashes are spelled.
        spellings = (
            corpus.by_sentence(corpus.column("lower").values())
            for corpus in (scanned.corpus, in_penn_spelling(scanned.corpus))
        )
        lists[str(label)] = sorted({tuple(phrase) for phrases in spellings for phrase in phrases if phrase})
        if not lists[str(label)]:
            raise PychunkError(f"{path}: there are no phrases here; write one a line")
    return PhraseList(json.dumps(lists, separators=(",", ":")).encode())


def _lines(path: FilePath) -> list[str]:
    data = read_file(path)
    try:
        return decode_document(
            gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data, os.fspath(path)
        )
    except (OSError, EOFError, zlib.error) as error:
        raise PychunkError(f"{path}: the file is damaged or cut short ({error}); copy it again") from None
