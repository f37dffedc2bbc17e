"""Every learner's F1 on the test files, for docs/learners.md: python -m benchmarks.accuracy."""

import statistics
from importlib import resources

import pychunk
from benchmarks.common import Job, markdown, percent, read
from benchmarks.sections import replace_sections
from pychunk import GrammarChunker, MemoryChunker, TBLChunker, WeightedChunker

MODELS = {
    "`--learner grammar`": GrammarChunker(),
    "`--learner memory --algorithm igtree`": MemoryChunker(algorithm="igtree"),
    "`--learner memory`": MemoryChunker(),
    "`--templates rm95-pos`": TBLChunker(templates="rm95-pos"),
    "no option": TBLChunker(),
    "`--max-rules all`": TBLChunker(max_rules=None),
    "`--baseline` a grammar": TBLChunker(baseline=GrammarChunker()),
    "`--templates rich --scheme iob2 --max-rules 5000`": TBLChunker(
        templates="rich", scheme="iob2", max_rules=5000
    ),
    "`--templates induced --scheme iobes --max-rules all`": TBLChunker(
        templates="induced", scheme="iobes", max_rules=None
    ),
    "`--templates rich --scheme iobes --max-rules all --min-accuracy 0.75 --word-classes en`": TBLChunker(
        templates="rich", scheme="iobes", max_rules=None, min_accuracy=0.75, word_classes="en"
    ),
}
SEEDS = range(5)


def main() -> None:
    french = read("ud/fr_sequoia-ud-train.conllu.gz"), read("ud/fr_sequoia-ud-dev.conllu.gz")
    data = [Job("basenp").corpora(), Job("conll2000").corpora(), french]
    rows = [
        [name, *(percent(model.fit(train).score(test), digits=2) for train, test in data)]
        for name, model in MODELS.items()
    ]
    by_seed = [
        [100 * WeightedChunker(seed=seed).fit(train).score(test) for seed in SEEDS] for train, test in data
    ]
    rows.append(["`--learner weighted`", *(f"{scores[0]:.2f}" for scores in by_seed)])
    rows.append(
        [
            "the same: mean ± deviation of five seeds",
            *(f"{statistics.mean(s):.2f} ± {statistics.stdev(s):.2f}" for s in by_seed),
        ]
    )
    sections = {
        "f1": markdown(["Options of `train`", "baseNP", "CoNLL-2000", "French"], rows),
        "confidence": _confidence(*data[1]),
        "classes": _with_classes(),
    }
    print(*sections.values(), sep="\n\n")
    replace_sections("docs/learners.md", sections)


def _with_classes() -> str:
    folder, rows = resources.files("spacy_lookups_data") / "data", []
    for name, language, (train, test) in [
        ("baseNP", "en", Job("basenp").corpora()),
        ("CoNLL-2000", "en", Job("conll2000").corpora()),
        ("Spanish entities", "es", (read("conll2002/esp.train.gz"), read("conll2002/esp.testb.gz"))),
    ]:
        classes = str(folder / f"{language}_lexeme_cluster.json.gz")
        models = [WeightedChunker(word_classes=classes, passes=passes) for passes in (12, 24)]
        rows.append([name, *(percent(model.fit(train).score(test), digits=2) for model in models)])
    return markdown(["F1 with word classes", "Default settings", "`--passes 24`"], rows)


def _confidence(train: pychunk.Corpus, test: pychunk.Corpus) -> str:
    found = WeightedChunker(confidence=True).fit(train).predict(test)
    chunks = [
        (chunk.confidence, chunk in gold)
        for ours, gold in zip(found, test.chunks(), strict=True)
        for chunk in ours
    ]
    rows = []
    for low, high in ((0.5, 0.7), (0.7, 0.9), (0.9, 0.99), (0.99, 1.01)):
        right = [is_right for confidence, is_right in chunks if low <= confidence < high]
        rows.append([f"{low} to {min(high, 1)}", f"{len(right):,}", percent(statistics.mean(right))])
    return markdown(["Confidence", "Chunks", "Right, %"], rows)


if __name__ == "__main__":
    main()
