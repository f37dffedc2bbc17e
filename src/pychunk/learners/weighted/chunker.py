"""The weighted learner, with its options."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

from pychunk import _core
from pychunk.corpus import Column, Corpus, Scheme
from pychunk.learners.borrowing import word_lists
from pychunk.learners.estimator import run_options
from pychunk.learners.model import Model
from pychunk.learners.task import CHUNK, Task
from pychunk.learners.weighted.predictor import LATER_OPTIONS, WEIGHTLESS_WORDS, WeightedPredictor
from pychunk.learners.weighted.tagger import Cascade, WeightedTagger, Weights, mean_of
from pychunk.learners.weighted.transitions import legal_transitions
from pychunk.storage.model_file import ModelFile
from pychunk.support import FilePath, PychunkError, check_range, located, report
from pychunk.templates import language
from pychunk.text.possible_tags import POSSIBLE, possible_tags
from pychunk.text.word_lists import PhraseList, WordClasses


@dataclass(kw_only=True, eq=False)
class WeightedChunker(Model):
    """Gives every filled-in template a weight for each tag, and finds the best legal sequence of tags.

    This is an averaged perceptron with Viterbi decoding, and the most accurate of the learners.

    Args:
        templates: What becomes a feature: the name of a built-in set, the path of a file, or a list of lines.
            The default is `"window"`, `"entities"` if there are no POS tags, and `"spelling"` for a tagger.
        passes: How often to go over the corpus, at least 1. The default is 12.
        margin: By how much the right tags must win, from 0 to 10000. The default is 40.
        dropout: The chance that a template is ignored for one sentence, from 0 to 0.95. The default is 0.3.
        prune: Drop the weights that are smaller than this, 0 or more. The default is 0.5.
        seed: A whole number, 0 or more, for the order of sentences and for dropout. The default is 0.
        runs: Train this many times with other seeds, from 1 to 100, and take the mean of the weights. It is a
            little more accurate, and tags no slower. The default is 1.
        recall_bias: Take this much, from -1000 to 1000, off the score of being outside every chunk. Above 0
            it finds more chunks, and more of them are wrong. The default is 0.
        cascade: Tag faster, by looking at pairs of words only where no tag leads by this much without them,
            from 0 to 10000. Try 35 for a tagger and 110 for a chunker. The default is 0, for exact decoding.
        confidence: Give each chunk a confidence from 0.5 to 1. The default is False.
        word_classes: `"en"` or a saved model, to borrow its word classes, or a file of them: Brown cluster
            paths, spaCy's `*_lexeme_cluster.json.gz`, or a word and its class on each line. They become the
            column `class`, and paths also `class4`, `class7` and `class10`. The built-in templates use them,
            and the model keeps them. By default there are none.
        phrase_lists: For each label, a file with a phrase on each line. The longest matches are marked in the
            column `phrase`, which the built-in templates use. By default there are none.
        scheme: The tags to learn: iob1, iob2, ioe1, ioe2, iobes, bilou, io, open-close, open-io, io-close or
            partition. The default is iobes.
        target: What to predict: `"chunk"`, which is the default, or a column such as `"pos"` for a tagger.
        threads: How many threads to use, from 1 to 1024. They never change a result. The default is one per
            core.

    Examples:
        >>> model = pychunk.WeightedChunker(confidence=True).fit(train)
        >>> model.predict([[("The", "DT"), ("cat", "NN")]])[0][0].confidence > 0.5
        True
    """

    learner: ClassVar[str] = "weighted"

    templates: language.TemplateSource | None = None
    passes: int = 12
    margin: int = 40
    dropout: float = 0.3
    prune: float = 0.5
    seed: int = 0
    runs: int = 1
    recall_bias: float = 0.0
    cascade: int = 0
    confidence: bool = False
    word_classes: FilePath | WordClasses | None = None
    phrase_lists: Mapping[str, FilePath] | PhraseList | None = None
    scheme: str | None = None
    target: str = CHUNK
    threads: int | None = None

    def _check_options(self) -> None:
        check_range("passes", self.passes, 1)
        check_range("margin", self.margin, 0, 10_000)
        check_range("dropout", self.dropout, 0.0, 0.95)
        check_range("prune", self.prune, 0.0)
        check_range("runs", self.runs, 1, 100)
        check_range("recall_bias", self.recall_bias, -1000.0, 1000.0)
        check_range("cascade", self.cascade, 0, 10_000)
        check_range("seed", self.seed, 0, 2**63)

    def _fit(self, corpus: Corpus) -> None:
        self._check_options()
        task = Task.of(corpus, self.target, corpus.scheme.renamed(self.scheme or "iobes"))
        has_own_tags = "pos" in task.columns and not corpus.has_borrowed_tags
        usual = "spelling" if self.target != CHUNK else "window" if has_own_tags else "entities"
        source = usual if self.templates is None else self.templates
        lists = word_lists(self.word_classes, self.phrase_lists)
        offered = task.columns if task.target == CHUNK else (*task.columns, POSSIBLE)
        templates = language.load_templates(source, offered, lists.columns, task.target)
        if POSSIBLE in language.columns_used(templates) and POSSIBLE not in task.columns:
            table = possible_tags(corpus.column("lower"), corpus.column(task.target))
            lists = lists._replace(possible=WordClasses.of(table))
        corpus = lists.added_to(corpus)
        language.note_unused(task.columns, language.columns_used(templates))
        # Neighbouring tags are weighed by the transitions, so only a template's other tests make features.
        patterns = list(dict.fromkeys(map(language.static_part, templates)))
        halves = zip(task.gold_tags(corpus), _schemes(task), strict=True)
        taggers = [self._train(corpus, patterns, gold, scheme) for gold, scheme in halves]
        options = self._saved_options(
            *(name for name, usual in LATER_OPTIONS.items() if getattr(self, name) == usual)
        )
        if not language.is_built_in(source):
            options["templates"] = [language.spell_template(template) for template in templates]
        weightless = None
        if task.target != CHUNK:
            weighted = set(taggers[0].vocabularies.get("word", ()))
            weightless = tuple(word for word in corpus.column("word").vocabulary if word not in weighted)
        self._predictor = WeightedPredictor(task, options, taggers, weightless, lists=lists)

    def _train(
        self, corpus: Corpus, patterns: list[language.Template], gold: Column, scheme: Scheme | None
    ) -> WeightedTagger:
        if len(gold.vocabulary) > _core.MAX_TAGS:
            raise PychunkError(
                f"{corpus.origin} has more than {_core.MAX_TAGS} tags; use --scheme iob2, or --learner tbl"
            )
        names, is_legal = language.columns_used(patterns), legal_transitions(gold.vocabulary, scheme)
        runs, threads = [], run_options(self).thread_count()
        for run in range(self.runs):
            perceptron = _core.Perceptron(
                corpus.offsets,
                [corpus.column(name).sized() for name in names],
                *gold.sized(),
                [language.as_tuples(pattern, names) for pattern in patterns],
                is_legal.ravel(),
                self.margin,
                self.dropout,
                self.seed + run,
                self._cascade().for_native(patterns),
                threads,
            )
            for done in range(self.passes):
                report("passes over the corpus", run * self.passes + done, self.runs * self.passes)
                perceptron.train_pass(threads)
            runs.append(Weights(*perceptron.averaged(self.prune if self.runs == 1 else 0, threads)))
            del perceptron
        weights = runs[0] if self.runs == 1 else mean_of(runs, patterns, self.prune)
        tagger = WeightedTagger.trimmed(corpus, patterns, gold.vocabulary, is_legal, weights)
        tagger = tagger.penalised("O", self.recall_bias)
        return tagger.in_cascade(self._cascade()) if self.cascade else tagger

    def _cascade(self) -> Cascade:
        """A chunk tag depends on its neighbours too much to be settled by itself."""
        return Cascade(int(self.cascade), bool(self.cascade) and self.target != CHUNK)

    @classmethod
    def _restore(cls, file: ModelFile) -> Self:
        options = file.parse(cls().get_params())
        task, taggers, spelled = Task(*file.header), [], file.strings("patterns")
        model = cls(**options).set_params(target=task.target)
        with located(file.origin):
            model._check_options()
        for half, scheme in enumerate(_schemes(task)):
            tags = file.strings(f"tags-{half}")[: _core.MAX_TAGS]
            weights = Weights(*(file.narrow_array(f"{name}-{half}") for name in Weights._fields))
            try:
                patterns = list(map(language.parse_template, spelled))
                vocabularies = {
                    name: file.strings_or_lines(f"column-{half}-{name}")
                    for name in language.columns_used(patterns)
                }
                taggers.append(
                    WeightedTagger(
                        patterns,
                        vocabularies,
                        tags,
                        legal_transitions(tags, scheme),
                        weights,
                        model._cascade(),
                    )
                )
            except ValueError as error:
                raise file.damaged(str(error)) from None
        weightless = file.strings(WEIGHTLESS_WORDS) if WEIGHTLESS_WORDS in file else None
        model._predictor = WeightedPredictor(task, options, taggers, weightless)
        return model


def _schemes(task: Task) -> list[Scheme | None]:
    return list(task.scheme.halves()) if task.target == CHUNK else [None]
