"""A scikit-learn vectoriser whose features are terms."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import lru_cache
from numbers import Integral
from typing import Any, Self

import numpy as np

from pychunk.corpus import Ids, numbered
from pychunk.learners.model import Model
from pychunk.learners.text_model import term_batches
from pychunk.pipeline.loading import load
from pychunk.storage.bundled import BUNDLED
from pychunk.support import FilePath, PychunkError, check_range
from pychunk.support.errors import importing_extra
from pychunk.terms.collection import Collection as Gathered, Part
from pychunk.terms.counting import TermCounts
from pychunk.terms.finding import LINK, LINKED_NAME, NAME, PLURAL
from pychunk.terms.spellings import is_plural_name, keys_of, singulars
from pychunk.terms.variants import AS_NAME, NO_TERM, kept

with importing_extra("sklearn"):
    from scipy import sparse
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS, CountVectorizer
    from sklearn.utils.validation import check_is_fitted

__all__ = ["PhraseVectorizer"]

Texts = Iterable[str | None]

_bundled = lru_cache(load)


class PhraseVectorizer(CountVectorizer):  # type: ignore[misc]
    """Counts the terms of each text, as `CountVectorizer` counts its words.

    Variants are merged as in `terms`, and a feature is named by its commonest form, in lower case. A new
    text counts towards a feature in any spelling or number.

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
        collection = Gathered(term_batches(self._model(), raw_documents))
        if self.fixed_vocabulary_:
            given = self.vocabulary
            names = sorted(given) if isinstance(given, set) else list(given)
            self._take_vocabulary(dict(given) if isinstance(given, Mapping) else numbered(names))
        else:
            self._learn_vocabulary(collection)
        return self._counted(collection)

    def transform(self, raw_documents: Texts) -> Any:
        if self.vocabulary is not None:
            return self.fit_transform(raw_documents)
        check_is_fitted(self, "vocabulary_")
        return self._counted(Gathered(term_batches(self._model(), raw_documents)))

    def build_analyzer(self) -> Callable[[str], list[str]]:
        return self._terms_in

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({name: value for name, value in state.items() if name != "_column_of_key"})
        if "_column_of_key" in state:  # keys that an earlier release spelled otherwise
            self._take_vocabulary(self.vocabulary_)

    def _terms_in(self, text: str) -> list[str]:
        """As `transform` counts them, once there is a vocabulary to go by."""
        if self.vocabulary is not None:
            self.fit([])
        if not hasattr(self, "vocabulary_"):
            terms = self._model().term_table([text])["term"]
            return [
                _feature_name(term) for term in terms if not _is_stopped([term], self.get_stop_words() or ())
            ]
        collection = Gathered(term_batches(self._model(), [text]))
        name_of = {column: name for name, column in self.vocabulary_.items()}
        return [name_of[column] for _, columns in self._columns(collection) for column in columns.tolist()]

    def _model(self) -> Model:
        if isinstance(self.model, Model):
            return self.model
        if self.model in BUNDLED:
            model: Model = _bundled(self.model)
            return model
        if getattr(self, "_opened", (None,))[0] != self.model:  # kept, so that a pickle needs no file
            self._opened: tuple[FilePath, Model] = self.model, load(self.model)
        return self._opened[1]

    def _take_vocabulary(self, vocabulary: dict[str, int]) -> None:
        self.vocabulary_ = vocabulary
        keys = dict(zip(keys_of(list(vocabulary)), vocabulary.values(), strict=True))
        self._columns_by_key = {own: column for key, column in keys.items() for own in singulars(key)} | keys

    def _learn_vocabulary(self, collection: Gathered) -> None:
        counted, stop_words = TermCounts(collection, collection.terms()), self.get_stop_words()
        least, most = (self._in_texts(name, counted.texts) for name in ("min_df", "max_df"))
        terms = np.flatnonzero((max(least, 1) <= counted.texts_with) & (counted.texts_with <= most))
        rows = zip(counted.counts[terms].tolist(), counted.forms(terms), terms.tolist(), strict=True)
        chosen = sorted(
            (-count, forms[0], term)
            for count, forms, term in rows
            if not (stop_words and _is_stopped(forms, stop_words))
        )
        if not chosen:
            raise PychunkError(
                "empty vocabulary: no term is left; give more texts, or loosen min_df and max_df"
            )
        if self.max_features is not None:
            check_range("max_features", self.max_features, 1)
        term_of: dict[str, int] = {}
        for _, name, term in sorted(chosen[: self.max_features], key=lambda row: row[1].swapcase()):
            # A name keeps its capital where a common noun has taken the word.
            feature = _feature_name(name)
            term_of[name if feature in term_of else feature] = term
        self.vocabulary_ = numbered(sorted(term_of))
        column_of = {term: self.vocabulary_[name] for name, term in term_of.items()}
        self._columns_by_key = {
            key: column_of.get(term, NO_TERM) for key, term in counted.terms.by_key().items()
        }

    def _column_of(self, form: str, key: str) -> int:
        """It depends on that form alone, so a text has the same counts whatever comes with it."""
        evidence, text = form[0], form[1:]
        if self.vocabulary is not None and (name := _feature_name(text)) in self.vocabulary_:
            return int(self.vocabulary_[name])
        columns = self._columns_by_key
        if evidence == NAME and AS_NAME + key in columns:
            return columns[AS_NAME + key]
        if key in columns:
            return columns[key]
        if evidence in (PLURAL, LINK) or (evidence == NAME and is_plural_name(text)):
            return next((columns[own] for own in singulars(key) if own in columns), NO_TERM)
        return NO_TERM

    def _columns(self, collection: Gathered) -> Iterator[tuple[Part, Ids]]:
        """Each part with only the occurrences of features, and their columns."""
        forms = collection.forms.values()
        columns = np.fromiter(map(self._column_of, forms, keys_of([form[1:] for form in forms])), np.int32)
        is_unit = (columns != NO_TERM) & np.array([form[0] in (LINK, LINKED_NAME) for form in forms], bool)
        for part in collection.parts():
            is_kept = kept(columns[part.forms], is_unit[part.forms])
            yield part._replace(rows=part.rows[is_kept]), columns[part.forms[is_kept]]

    def _counted(self, collection: Gathered) -> Any:
        blocks = [sparse.csr_matrix((0, len(self.vocabulary_)), dtype=np.int64)]
        for part, columns in self._columns(collection):
            ones, shape = np.ones(len(columns), np.int64), (part.texts, len(self.vocabulary_))
            blocks.append(sparse.csr_matrix((ones, (part.rows, columns)), shape))
        counts = sparse.vstack(blocks, "csr")
        return counts.minimum(1) if self.binary else counts

    def _in_texts(self, name: str, texts: int) -> float:
        value: float = getattr(self, name)
        if isinstance(value, Integral):
            return value
        check_range(name, value, 0.0, 1.0)
        return value * texts


def _feature_name(form: str) -> str:
    """In lower case, unless it would then be another word, as US would."""
    return form if form.isupper() and form.lower() in ENGLISH_STOP_WORDS else form.lower()


def _is_stopped(forms: list[str], stop_words: Collection[str]) -> bool:
    """Only by a form that is a stop word as it stands, so `can` spares cans, and `us` the US."""
    return any(form in stop_words or _feature_name(form) in stop_words for form in forms)
