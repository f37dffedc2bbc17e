"""A scikit-learn vectoriser whose features are terms."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import lru_cache
from numbers import Integral
from typing import Any, Self

import numpy as np

from pychunk.corpus import numbered
from pychunk.learners.model import Model
from pychunk.learners.text_model import term_batches
from pychunk.pipeline.loading import load
from pychunk.storage.bundled import BUNDLED
from pychunk.support import FilePath, PychunkError, check_range
from pychunk.support.errors import importing_extra
from pychunk.terms.variants import TermIndex, key_of

with importing_extra("sklearn"):
    from scipy import sparse
    from sklearn.feature_extraction.text import CountVectorizer
    from sklearn.utils.validation import check_is_fitted

__all__ = ["PhraseVectorizer"]

Texts = Iterable[str | None]

_bundled = lru_cache(load)


class PhraseVectorizer(CountVectorizer):  # type: ignore[misc]
    """Counts the terms of each text, as `CountVectorizer` counts its words.

    Case and plurals are grouped, and a feature is named by its commonest form, in lower case. Fitting and
    transforming find terms in the same way, so no feature counts zero in the texts that it came from.

    Args:
        model: A model that takes raw text, or the path of one. The default is `"en"`.
        min_df: The fewest texts that a term must be in, as a number or as a fraction. The default is 1.
        max_df: The most texts that it may be in, likewise. The default is 1.0.
        max_features: Keep only this many of the commonest terms. By default all are kept.
        stop_words: Terms to leave out, or `"english"` for scikit-learn's list. By default there are none.
        vocabulary: The terms to count, as a list or as a mapping to columns. By default they are learned.
        binary: Whether a count is 1 at most. The default is False.

    Examples:
        >>> PhraseVectorizer().fit(["We loved the garden.", "Our gardens need rain."]).get_feature_names_out()
        array(['garden', 'rain'], dtype=object)
    """

    def __init__(
        self,
        model: FilePath | Model = "en",
        *,
        min_df: float = 1,
        max_df: float = 1.0,
        max_features: int | None = None,
        stop_words: str | Collection[str] | None = None,
        vocabulary: Iterable[str] | Mapping[str, int] | None = None,
        binary: bool = False,
    ) -> None:
        super().__init__(
            min_df=min_df,
            max_df=max_df,
            max_features=max_features,
            stop_words=stop_words,
            vocabulary=vocabulary,
            binary=binary,
        )
        self.model = model

    def fit(self, raw_documents: Texts, y: object = None) -> Self:
        self.fit_transform(raw_documents)
        return self

    def fit_transform(self, raw_documents: Texts, y: object = None) -> Any:
        self.fixed_vocabulary_ = self.vocabulary is not None
        index, counts = self._counted(raw_documents)
        if not self.fixed_vocabulary_:
            keys, names = list(index.term_of_key), index.names()
            named = {
                _feature_name(names[term], keys[term]): keys[term] for term in self._chosen(index, counts)
            }
            self.vocabulary_ = numbered(sorted(named))
            self._column_of_key = {key: self.vocabulary_[name] for name, key in named.items()}
        else:
            given = self.vocabulary
            names = sorted(given) if isinstance(given, set) else list(given)
            self.vocabulary_ = dict(given) if isinstance(given, Mapping) else numbered(names)
            self._column_of_key = {key_of(name): column for name, column in self.vocabulary_.items()}
        return self._in_columns(index, counts)

    def transform(self, raw_documents: Texts) -> Any:
        if self.vocabulary is not None:
            return self.fit_transform(raw_documents)
        check_is_fitted(self, "vocabulary_")
        return self._in_columns(*self._counted(raw_documents))

    def build_analyzer(self) -> Callable[[str], list[str]]:
        return self._terms_in

    def _terms_in(self, text: str) -> list[str]:
        return [_feature_name(term, key_of(term)) for term in self._model().term_table([text])["term"]]

    def _model(self) -> Model:
        if isinstance(self.model, Model):
            return self.model
        if self.model in BUNDLED:
            model: Model = _bundled(self.model)
            return model
        if getattr(self, "_opened", (None,))[0] != self.model:  # kept, so that a pickle needs no file
            self._opened: tuple[FilePath, Model] = self.model, load(self.model)
        return self._opened[1]

    def _counted(self, texts: Texts) -> tuple[TermIndex, Any]:
        """The terms, and a matrix with a column for each."""
        index, terms, sizes = TermIndex(), [np.zeros(0, np.int32)], [np.zeros(1, np.intp)]
        for found in term_batches(self._model(), texts):
            forms = index.add(found.forms())
            terms.append(index.term_of_form[forms])
            sizes.append(np.bincount(found.rows, minlength=found.texts))
        columns, offsets = np.concatenate(terms), np.cumsum(np.concatenate(sizes))
        counts = sparse.csr_matrix(
            (np.ones(len(columns), np.int64), columns, offsets), (len(offsets) - 1, len(index))
        )
        counts.sum_duplicates()
        return index, counts

    def _chosen(self, index: TermIndex, counts: Any) -> list[int]:
        least, most = (self._in_texts(name, counts.shape[0]) for name in ("min_df", "max_df"))
        texts = np.bincount(counts.indices, minlength=len(index))
        is_kept = (least <= texts) & (texts <= most)
        stop_keys = map(key_of, self.get_stop_words() or ())
        is_kept[[index.term_of_key[key] for key in stop_keys if key in index.term_of_key]] = False
        if not is_kept.any():
            raise PychunkError(
                "empty vocabulary: no term is left; give more texts, or loosen min_df and max_df"
            )
        chosen: list[int] = np.flatnonzero(is_kept).tolist()
        if self.max_features is None:
            return chosen
        check_range("max_features", self.max_features, 1)
        keys, totals = list(index.term_of_key), index.counts().tolist()
        return sorted(chosen, key=lambda term: (-totals[term], keys[term]))[: self.max_features]

    def _in_texts(self, name: str, texts: int) -> float:
        value: float = getattr(self, name)
        if isinstance(value, Integral):
            return value
        check_range(name, value, 0.0, 1.0)
        return value * texts

    def _in_columns(self, index: TermIndex, counts: Any) -> Any:
        column_of = np.array([self._column_of_key.get(key, -1) for key in index.term_of_key], np.int64)
        cells = counts.tocoo()
        is_known = column_of[cells.col] >= 0
        values = np.minimum(cells.data, 1) if self.binary else cells.data
        places = cells.row[is_known], column_of[cells.col[is_known]]
        return sparse.csr_matrix((values[is_known], places), (counts.shape[0], len(self.vocabulary_)))


def _feature_name(form: str, key: str) -> str:
    """A word that is another in capitals, such as US, keeps them."""
    before, space, last = form.rpartition(" ")
    return form.lower() if key == key.lower() else f"{before.lower()}{space}{last}"
