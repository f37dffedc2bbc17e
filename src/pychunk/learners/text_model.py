"""What users call with raw text, on any model that needs only words."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any

from pychunk._edge import Chunk
from pychunk.learners.batches import batches, values_of
from pychunk.learners.estimator import Estimator, predictor_of
from pychunk.learners.predictor import Predictor, checked_selection
from pychunk.learners.task import CHUNK
from pychunk.support import PychunkError, check_range
from pychunk.text.chunked import COLUMNS, ChunkedTexts

# The modules of terms are imported when they are called for, so that chunking starts sooner.
if TYPE_CHECKING:
    from pychunk.terms.finding import Candidates


class TextModel(Estimator):
    def chunk(
        self, text: str, *, labels: Collection[str] | None = None, join_possessives: bool = False
    ) -> list[Chunk]:
        """Returns the chunks of raw text, in order.

        A chunk's `start_char` and `end_char` index the text. Its `start` and `end` count tokens within its
        sentence.

        Args:
            text: Any number of sentences.
            labels: The labels to keep, such as `["NP"]`. By default all are kept.
            join_possessives: Whether to give `Ann's dog` as one chunk, not as `Ann` and `'s dog`. The
                default is False.

        Examples:
            >>> en.chunk("Ann's dog chased it.", labels=["NP"], join_possessives=True)
            [Chunk(0, 3, 'NP', "Ann's dog"), Chunk(4, 5, 'NP', 'it')]
        """
        if not isinstance(text, str):
            raise PychunkError("chunk takes a string; give sentences that are already tokenised to predict")
        predictor = self._chunker()
        selection = checked_selection(predictor, labels, join_possessives)
        return predictor.chunk_texts((text,), "text", selection, self._run_options()).chunks()[0]

    def chunk_many(
        self,
        texts: Iterable[str | None],
        *,
        labels: Collection[str] | None = None,
        join_possessives: bool = False,
    ) -> Iterator[list[Chunk]]:
        """Yields, for each text in turn, the list that `chunk` gives.

        It reads a batch of texts at a time, so there may be any number of them, and is faster than a loop.

        Args:
            texts: Any iterable of strings, a pandas or Polars series, or an Arrow array. None and NaN have no
                chunks, and any other value is an error that names its row.
            labels: The labels to keep, such as `["NP"]`. By default all are kept.
            join_possessives: Whether to give `Ann's dog` as one chunk. The default is False.

        Examples:
            >>> list(en.chunk_many(["Mia sang.", None], labels=["NP"]))
            [[Chunk(0, 1, 'NP', 'Mia')], []]
        """
        results = self._find_all(texts, labels, join_possessives)
        return chain.from_iterable(result.chunks() for result in results)

    def chunk_table(
        self,
        texts: Iterable[str | None],
        *,
        labels: Collection[str] | None = None,
        join_possessives: bool = False,
    ) -> dict[str, list[Any]]:
        """Returns a row for each chunk, as a dictionary of columns that any data frame can be made from.

        The columns are `row`, `label`, `text`, `start_char`, `end_char` and `confidence`. `row` is the place
        of the chunk's text among the texts, counted from 0.

        Args:
            texts: Any iterable of strings, a pandas or Polars series, or an Arrow array. None and NaN have no
                chunks, and any other value is an error that names its row.
            labels: The labels to keep, such as `["NP"]`. By default all are kept.
            join_possessives: Whether to give `Ann's dog` as one chunk. The default is False.

        Examples:
            >>> table = en.chunk_table([None, "Mia fed the goat."], labels=["NP"])
            >>> table["row"], table["text"]
            ([1, 1], ['Mia', 'the goat'])
        """
        table: dict[str, list[Any]] = {name: [] for name in COLUMNS}
        rows = 0
        for found in self._find_all(texts, labels, join_possessives):
            for name, values in found.table(rows).items():
                table[name] += values
            rows += len(found.tokens.texts)
        return table

    def terms(
        self,
        texts: Iterable[str | None],
        *,
        by: Iterable[Any] | None = None,
        stop_words: Iterable[str] | None = None,
        synonyms: Mapping[str, str] | None = None,
        reference: Iterable[str | None] | None = None,
    ) -> dict[str, list[Any]]:
        """Returns what the texts are about: a row for each distinct term, the highest score first.

        A term is the content of a noun phrase, without determiners, pronouns or counts. It scores high if it
        is in many texts, and its words are commoner here than in the language at large. The columns are
        `term`, `count`, `texts` (how many hold it), `score` and `forms`, the list of the variants that were
        merged, of which the commonest names the term.

        Args:
            texts: Any iterable of strings or a data frame's column, as for `chunk_many`.
            by: A value for each text. The rows are then the terms that set each group apart, largest group
                first, with the further columns `group`, `share` and `share_in_rest`. Dates go by month.
                By default there are no groups.
            stop_words: Terms to leave out, in any of their forms. By default there are none.
            synonyms: Terms to count as others, such as `{"couch": "sofa"}`. By default there are none.
            reference: Texts to compare with. By default the model's word frequencies are used.

        Examples:
            >>> table = en.terms(["We loved the garden.", "Our gardens need rain."])
            >>> table["term"], table["count"], table["forms"]
            (['garden', 'rain'], [2, 1], [['garden', 'gardens'], ['rain']])
        """
        from pychunk.terms.collection import Collection as Gathered
        from pychunk.terms.groups import Groups
        from pychunk.terms.ranking import Ranking, Steering

        if by is not None and reference is not None:
            raise PychunkError("by compares the texts with each other; leave out reference")
        if isinstance(stop_words, str) or isinstance(by, str):
            raise PychunkError("stop_words must be a list of terms, and by a list with a value for each text")
        words, others = [] if stop_words is None else list(stop_words), synonyms or {}
        if not isinstance(others, Mapping) or not all(
            isinstance(w, str) for w in (*words, *others, *others.values())
        ):
            raise PychunkError(
                "stop_words must be strings, and synonyms a dictionary such as {'couch': 'sofa'}"
            )
        compared = None if reference is None else Gathered(term_batches(self, reference))
        collection, values = Gathered(), [] if by is None else list(values_of(by))
        rows = 0
        for found in term_batches(self, texts):
            collection.add(found, extra=values[rows : (rows := rows + found.texts)])
        if by is not None and rows != len(values):
            raise PychunkError(f"by has {len(values)} value(s) for {rows} text(s); give one for each")
        ranking = Ranking(collection, Steering(self._chunker().frequencies, compared, words, others))
        table = ranking.table() if by is None else ranking.table_by_group(Groups(values, "by"), list)
        del table["number"]
        return table

    def key_terms(
        self, texts: Iterable[str | None], *, top: int | None = 10
    ) -> list[list[tuple[str, float]]]:
        """Returns, for each text, the terms that best say what it is about, as `(term, score)`, best first.

        A term scores more if it is frequent and early in its text, rare in the others, and has two or
        three words. A list of one text works too.

        Args:
            texts: Any iterable of strings or a data frame's column, as for `chunk_many`.
            top: The most terms to give for a text, or None for all. The default is 10.

        Examples:
            >>> [term for term, score in en.key_terms(["Green tea needs soft water, not milk."], top=2)[0]]
            ['Green tea', 'soft water']
        """
        from pychunk.terms.collection import Collection as Gathered
        from pychunk.terms.key_terms import KeyTerms
        from pychunk.terms.ranking import Steering

        check_range("top", 1 if top is None else top, 1)
        ranker = KeyTerms(Gathered(term_batches(self, texts)), Steering(self._chunker().frequencies))
        return [ranked for _, part in ranker.ranked(top) for ranked in part]

    def term_table(self, texts: Iterable[str | None]) -> dict[str, list[Any]]:
        """Returns a row for each occurrence of a term, as a dictionary of columns.

        The columns are `row`, `term` (as `terms` shows it), `text` (as it is written there), `start_char`
        and `end_char`.

        Args:
            texts: Any iterable of strings or a data frame's column, as for `chunk_many`.

        Examples:
            >>> table = en.term_table(["We loved the garden.", "Our gardens are dry."])
            >>> table["term"], table["text"]
            (['garden', 'garden'], ['garden', 'gardens'])
        """
        from pychunk.terms.tables import occurrence_table

        return occurrence_table(self._find_all(texts, None, False), self._chunker().has_noun_phrases)

    def _find_all(
        self, texts: object, labels: Collection[str] | None, join_possessives: bool
    ) -> Iterator[ChunkedTexts]:
        predictor = self._chunker()
        selection = checked_selection(predictor, labels, join_possessives)
        return (
            predictor.chunk_texts(batch, "text", selection, self._run_options()) for batch in batches(texts)
        )

    def _chunker(self) -> Predictor:
        predictor = predictor_of(self)
        if predictor.task.target != CHUNK:
            raise PychunkError("this model is a tagger and finds no chunks; ask for its tags instead")
        return predictor


def term_batches(model: TextModel, texts: object) -> "Iterator[Candidates]":
    from pychunk.terms.finding import find_candidates

    by_tags = model._chunker().has_noun_phrases
    for found in model._find_all(texts, None, False):
        yield find_candidates(found.corpus("folded"), found.spans, found.tokens.first_tokens, by_tags)
