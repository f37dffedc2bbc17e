"""Gives plain text model-labelled POS tags: python -m scripts.english.label_text TEXT OUTPUT [WORDS].

It fine-tunes an encoder on WORDS words of the treebanks, in the recipe's conventions, and then tags the
text's short sentences. It needs `torch` and `transformers`. WORDS is 260,000 by default.
"""

import sys
from collections.abc import Iterator, Sequence
from itertools import accumulate, takewhile
from pathlib import Path
from random import Random
from typing import Any

import torch
from transformers import AutoModelForTokenClassification, AutoTokenizer

from pychunk.corpus import numbered
from pychunk.text.scanning import scan
from scripts.english import corpora
from scripts.english.recipe import treebank

ENCODER = "distilbert/distilbert-base-uncased"
SHORTEST, LONGEST, BATCH_TOKENS = 3, 26, 300


def batches(sentences: Sequence[Sequence[Any]]) -> Iterator[list[int]]:
    """The numbers of sentences of about one length, so that little is padding."""
    batch: list[int] = []
    for number in sorted(range(len(sentences)), key=lambda own: len(sentences[own])):
        if batch and (len(batch) + 1) * len(sentences[number]) > BATCH_TOKENS:
            yield batch
            batch = []
        batch.append(number)
    if batch:
        yield batch


class Encoder:
    def __init__(self, tags: list[str]) -> None:
        self.tags, self.tokenizer = tags, AutoTokenizer.from_pretrained(ENCODER)
        self.model = AutoModelForTokenClassification.from_pretrained(ENCODER, num_labels=len(tags))

    def scores(self, sentences: list[list[str]]) -> Any:
        """A row for each word, from its first piece."""
        pieces = self.tokenizer(sentences, is_split_into_words=True, padding=True, return_tensors="pt")
        firsts = [
            (row, span.start if (span := pieces.word_to_tokens(row, word)) else 0)
            for row, words in enumerate(sentences)
            for word in range(len(words))
        ]
        return self.model(**pieces).logits[tuple(zip(*firsts, strict=True))]

    def fit(self, sentences: list[corpora.Sentence]) -> None:
        body, steps = self.model.base_model, list(batches(sentences))
        body.embeddings.requires_grad_(False)
        rates = [{"params": body.parameters()}, {"params": self.model.classifier.parameters(), "lr": 2e-3}]
        optimizer, number_of = torch.optim.AdamW(rates, lr=8e-5), numbered(self.tags)
        schedule = torch.optim.lr_scheduler.LinearLR(optimizer, 1.0, 0.0, len(steps))
        Random(0).shuffle(steps)
        self.model.train()
        for batch in steps:
            gold = torch.tensor([number_of[token[1]] for own in batch for token in sentences[own]])
            scores = self.scores([[token[0] for token in sentences[own]] for own in batch])
            torch.nn.functional.cross_entropy(scores, gold).backward()
            optimizer.step()
            optimizer.zero_grad()
            schedule.step()
        self.model.eval()

    def tag(self, sentences: list[list[str]]) -> list[list[str]]:
        found: list[list[str]] = [[] for _ in sentences]
        for batch in batches(sentences):
            with torch.inference_mode():
                best = iter(self.scores([sentences[own] for own in batch]).argmax(1).tolist())
            for own in batch:
                found[own] = [self.tags[next(best)] for _ in sentences[own]]
        return found


def main(text: str, output: str, words: str = "260000") -> None:
    corpus = scan((Path(text).read_text("utf-8"),)).folded_corpus()
    wanted = [
        own for own in corpus.by_sentence(corpus.column("word").values()) if SHORTEST <= len(own) <= LONGEST
    ]
    known = [
        own for source in (corpora.MASC, corpora.GUM) for own in treebank(source) if len(own) <= 2 * LONGEST
    ]
    Random(0).shuffle(known)
    torch.manual_seed(0)
    encoder = Encoder(sorted({token[1] for sentence in known for token in sentence}))
    encoder.fit(known[: len(list(takewhile(int(words).__ge__, accumulate(map(len, known)))))])
    with open(output, "w", encoding="utf-8") as stream:
        stream.write("word\tpos\n")
        for sentence, tags in zip(wanted, encoder.tag(wanted), strict=True):
            stream.writelines([*(f"{word}\t{tag}\n" for word, tag in zip(sentence, tags, strict=True)), "\n"])


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(*sys.argv[1:])
