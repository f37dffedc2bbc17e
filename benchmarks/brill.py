"""NLTK's Brill trainer beside its replacement: python -m benchmarks.brill [--publish]."""

import sys
from functools import partial
from itertools import takewhile

import nltk
from nltk.tag.brill import brill24, fntbl37

from benchmarks.common import markdown, percent, read, timed, untagged
from benchmarks.sections import replace_sections
from benchmarks.tables import figure, seconds
from pychunk.integrations.nltk import BrillTaggerTrainer

HEADER = ["Templates", "NLTK", "pychunk", "Ratio", "Equal scores", "NLTK's accuracy", "Ours"]
Tagged = list[list[tuple[str, ...]]]


def row(templates: list[nltk.tbl.Template], initial: nltk.TaggerI, train: Tagged, test: Tagged) -> list[str]:
    tagging = timed(lambda: [initial.tag(nltk.untag(sentence)) for sentence in train], 3)[1]
    ours, our_time = timed(partial(BrillTaggerTrainer(initial, templates).train, train), 5)
    theirs, their_time = timed(partial(nltk.BrillTaggerTrainer(initial, templates).train, train))
    pairs = zip(ours.train_stats("rulescores"), theirs.train_stats("rulescores"), strict=False)
    equal = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
    times = their_time - tagging, our_time - tagging
    accuracies = [percent(tagger.accuracy(test), digits=2) for tagger in (theirs, ours)]
    return [*map(seconds, times), figure(times[0] / times[1], "×"), f"the first {equal}", *accuracies]


def main() -> None:
    train, test = untagged(read("conll2000/train.txt")), untagged(read("conll2000/test.txt"))
    initial = nltk.UnigramTagger(train, backoff=nltk.AffixTagger(train, backoff=nltk.DefaultTagger("NN")))
    rows = [[f"`{make.__name__}`", *row(make(), initial, train, test)] for make in (brill24, fntbl37)]
    print(table := markdown(HEADER, rows))
    if "--publish" in sys.argv:
        replace_sections("docs/benchmarks.md", {"brill": table})


if __name__ == "__main__":
    main()
