"""The terms of inputs of any size. A text is a row of a table, a record, a line, or else a whole file."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple
from unicodedata import normalize

from pychunk.formats.output.chunk_tables import cell_text
from pychunk.formats.output.jsonl_output import Fields
from pychunk.formats.tables.text_columns import matching_name
from pychunk.learners.estimator import predictor_of
from pychunk.streaming.batch import Batch
from pychunk.streaming.job import ChunkingJob
from pychunk.support import PychunkError, excerpt
from pychunk.support.errors import going_on
from pychunk.support.files import decode_document, read_file
from pychunk.terms.collection import Collection
from pychunk.terms.finding import Candidates, find_candidates

_WHOLE_NUMBER = re.compile(r"^(-?\d+)\.0+$")


class Rows(NamedTuple):
    """What is kept of a batch, besides its terms."""

    origin: str
    first_row: int | None  # a whole file has no rows
    groups: list[str]
    fields: Fields
    found: Candidates | None


class TermsJob(NamedTuple):
    chunking: ChunkingJob
    by: str | None = None
    keeps_contexts: bool = False
    keeps_fields: bool = False

    def collect(self, paths: list[str]) -> Collection:
        collection = Collection()
        for path in paths:
            with going_on(is_alone=len(paths) == 1):
                # A file that fails half-way must not be half counted. Most files are a single batch.
                batches = self._candidates(path)
                first = list(islice(batches, 2))
                own = collection if len(first) < 2 or len(paths) == 1 else Collection()
                for batch, found in chain(first, batches):
                    own.add(found, batch.texts is None and batch.first_row > 0, self._rows(batch, found))
                if own is not collection:
                    collection.merge(own)
        return collection

    def _rows(self, batch: Batch, found: Candidates) -> Rows:
        return Rows(
            batch.corpus.origin,
            batch.first_row if batch.texts else None,
            self._groups(batch),
            dict(batch.fields) if self.keeps_fields else {},
            found if self.keeps_contexts else None,
        )

    def _candidates(self, path: str) -> Iterator[tuple[Batch, Candidates]]:
        are_noun_phrases = predictor_of(self.chunking.model).has_noun_phrases
        for batch in self.chunking.batches(path):
            if batch.spans is None:
                raise PychunkError("this model is a tagger and finds no chunks; give one that does")
            first_tokens = batch.texts.first_tokens if batch.texts else batch.corpus.offsets[[0, -1]]
            yield batch, find_candidates(batch.corpus, batch.spans, first_tokens, are_noun_phrases)

    def _groups(self, batch: Batch) -> list[str]:
        if self.by is None:
            return []
        if (name := matching_name(self.by, list(batch.fields))) is None:
            others = ", ".join(map(excerpt, list(batch.fields)[:20]))
            remedy = f"choose --by from {others}" if others else "--by needs a table with further columns"
            raise PychunkError(f"{batch.corpus.origin}: there is no column {self.by!r}; {remedy}")
        return [
            _WHOLE_NUMBER.sub(r"\1", normalize("NFKC", cell_text(value)).strip())
            for value in batch.fields[name]
        ]


def read_stop_words(path: str) -> list[str]:
    """One a line, or with commas between them."""
    return [word for _, row in _listed(path) for word in row]


def read_synonyms(path: str) -> dict[str, str]:
    """On each line, one or more variants and then the term that they count as."""
    synonyms: dict[str, str] = {}
    for number, row in _listed(path):
        if len(row) < 2:
            raise PychunkError(
                f"{path}:{number}: found only {excerpt(row[0])}; write a variant and its term: couch,sofa"
            )
        synonyms |= dict.fromkeys(row[:-1], row[-1])
    return synonyms


def _listed(path: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(decode_document(read_file(path), path), 1):
        cells = next(csv.reader([re.sub(r"\t|;|[=-]>|=", ",", line.strip())], skipinitialspace=True), [])
        if (row := [cell.strip() for cell in cells if cell.strip()]) and not line.startswith("#"):
            yield number, row
