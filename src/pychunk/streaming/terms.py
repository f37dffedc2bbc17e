"""The terms of inputs of any size. A text is a row of a table, a record, a line, or else a whole file."""

import pickle
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from tempfile import TemporaryFile
from typing import NamedTuple

import numpy as np

from pychunk.formats.output.chunk_tables import cell_text
from pychunk.formats.output.jsonl_output import Fields
from pychunk.formats.tables.text_columns import matching_name
from pychunk.learners.estimator import predictor_of
from pychunk.streaming.batch import Batch
from pychunk.streaming.job import ChunkingJob
from pychunk.support import PychunkError, excerpt
from pychunk.support.errors import going_on
from pychunk.terms.finding import Occurrences, find_terms
from pychunk.terms.key_terms import KeyTerms
from pychunk.terms.ranking import TermCounts

_MAX_GROUPS = 1000
_WHOLE_NUMBER = re.compile(r"^(-?\d+)\.0+$")


class RankedRows(NamedTuple):
    origin: str
    first_row: int
    fields: Fields
    terms: list[list[tuple[str, float]]]


class TermsJob(NamedTuple):
    chunking: ChunkingJob
    by: str | None = None
    keeps_contexts: bool = False

    def count_terms(self, paths: list[str]) -> TermCounts:
        counts = TermCounts()
        for path in paths:
            with going_on(is_alone=len(paths) == 1):
                # A file that fails half-way must not be half counted. Most files are a single batch.
                found = self._occurrences(path)
                first = list(islice(found, 2))
                own = counts if len(first) < 2 or len(paths) == 1 else TermCounts()
                for batch, occurrences in chain(first, found):
                    self._count(own, batch, occurrences)
                if own is not counts:
                    counts.merge(own)
        return counts

    def _count(self, counts: TermCounts, batch: Batch, found: Occurrences) -> None:
        keys = counts.add(found, self._groups(batch), batch.texts is None and batch.first_row > 0)
        if len(counts.groups) > _MAX_GROUPS:
            raise PychunkError(f"{self.by} has over {_MAX_GROUPS:,} values; give --by a column with a few")
        if self.keeps_contexts:
            counts.add_contexts(found, keys, _places(batch, found.texts))

    def key_terms(self, paths: list[str], top: int) -> Iterator[RankedRows]:
        """The rows wait in a temporary file until all have been seen."""
        collection, parts = KeyTerms(), 0
        with TemporaryFile() as waiting:
            for path in paths:
                end, own = waiting.tell(), 0
                with going_on(is_alone=len(paths) == 1):
                    for part in self._whole_texts(path, collection):
                        pickle.dump(part, waiting)
                        own += 1
                    end, parts = waiting.tell(), parts + own
                waiting.seek(end)  # over the rows of a file that failed
            waiting.seek(0)
            for _ in range(parts):
                origin, first_row, fields, part = pickle.load(waiting)
                yield RankedRows(origin, first_row, fields, collection.ranked(part, top))

    def _whole_texts(self, path: str, collection: KeyTerms) -> Iterable[tuple[object, ...]]:
        of_file = []
        for batch, found in self._occurrences(path):
            if batch.texts is None:
                of_file.append(collection.index.add(found.forms()))
            else:
                yield batch.corpus.origin, batch.first_row, batch.fields, collection.add(found)
        if of_file:
            forms = np.concatenate(of_file)
            yield batch.corpus.origin, 0, {}, collection.add_numbered(forms, np.zeros_like(forms), 1)

    def _occurrences(self, path: str) -> Iterator[tuple[Batch, Occurrences]]:
        are_noun_phrases = predictor_of(self.chunking.model).has_noun_phrases
        for batch in self.chunking.batches(path):
            if batch.spans is None:
                raise PychunkError("this model is a tagger and finds no chunks; give one that does")
            first_tokens = batch.texts.first_tokens if batch.texts else batch.corpus.offsets[[0, -1]]
            yield batch, find_terms(batch.corpus, batch.spans, first_tokens, are_noun_phrases)

    def _groups(self, batch: Batch) -> list[str] | None:
        if self.by is None:
            return None
        if (name := matching_name(self.by, list(batch.fields))) is None:
            others = ", ".join(map(excerpt, list(batch.fields)[:20]))
            remedy = f"choose --by from {others}" if others else "--by needs a table with further columns"
            raise PychunkError(f"{batch.corpus.origin}: there is no column {self.by!r}; {remedy}")
        return [_WHOLE_NUMBER.sub(r"\1", cell_text(value).strip()) for value in batch.fields[name]]


def _places(batch: Batch, texts: int) -> list[str]:
    origin = batch.corpus.origin
    return [f"{origin}, row {batch.first_row + row}" for row in range(texts)] if batch.texts else [origin]
