"""Raw text in French and Chinese, beside UDPipe 1: python -m benchmarks.languages.

UDPipe trains for about an hour of processor time. With --again, its last models and their times are kept.
"""

import gzip
import json
import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from benchmarks.common import DATA, PEER_MODELS, ROOT, Result, in_turn, markdown, percent, read, timed
from benchmarks.sections import replace_sections
from benchmarks.tables import figure, seconds
from pychunk import Pipeline, WeightedChunker
from pychunk.analysis.raw_text import score_raw_text, scores_of_sets
from pychunk.corpus.written import as_written, running_text
from pychunk.learners.estimator import as_model, predictor_of
from pychunk.pipeline.segmenter import Segmenter

FILES = {
    "French": ("ud/fr_sequoia-ud-train.conllu.gz", "ud/fr_sequoia-ud-dev.conllu.gz"),
    "Chinese": ("ud/zh_gsdsimp-ud-dev.conllu.gz", "ud/zh_gsdsimp-ud-test.conllu.gz"),
}
RESULTS = ROOT / "build" / "languages.json"
UPOS_ONLY = "models=1;use_lemma=0;provide_lemma=0;use_xpostag=0;provide_xpostag=0;use_feats=0;provide_feats=0"


def train_udpipe(language: str) -> float:
    """Its default tokeniser, a tagger for UPOS alone, and no parser. Returns the processor time."""
    from ufal import udpipe

    reader, sentences, error = (
        udpipe.InputFormat.newConlluInputFormat(),
        udpipe.Sentences(),
        udpipe.ProcessingError(),
    )
    reader.setText(gzip.decompress((DATA / FILES[language][0]).read_bytes()).decode())
    while reader.nextSentence(sentence := udpipe.Sentence(), error):
        sentences.append(sentence)
    start = time.process_time()
    model = udpipe.Trainer.train(
        "morphodita_parsito", sentences, udpipe.Sentences(), "", UPOS_ONLY, "none", error
    )
    elapsed = time.process_time() - start
    if error.occurred():
        raise RuntimeError(error.message)
    PEER_MODELS.mkdir(parents=True, exist_ok=True)
    (PEER_MODELS / f"{language}.udpipe").write_bytes(
        model if isinstance(model, bytes) else model.encode(errors="surrogateescape")
    )
    return elapsed


def measure(language: str) -> Result:
    from ufal import udpipe

    train, test = map(read, FILES[language])
    written, gold = as_written(train), as_written(test)

    def tagger() -> WeightedChunker:
        return WeightedChunker(target="pos", threads=1)

    our_training = timed(lambda: (Segmenter.learn(as_written(train), 1), tagger().fit(written)), seconds=5)[1]
    model = Pipeline(tagger=tagger(), chunker=WeightedChunker(threads=1), raw_text=True).fit(train)
    ours, (text, starts, ends) = score_raw_text(predictor_of(model), test), running_text(gold)

    peer = udpipe.Model.load(str(PEER_MODELS / f"{language}.udpipe"))

    def their_tags(options: str = "") -> list[Any]:
        tokenizer, sentences = peer.newTokenizer(options), []
        tokenizer.setText(text)
        while tokenizer.nextSentence(sentence := udpipe.Sentence()):
            peer.tag(sentence, peer.DEFAULT)
            sentences.append(sentence)
        return sentences

    def our_tags() -> list[list[str]]:
        return as_model(predictor_of(model).tagger, model.tagger).tag(
            predictor_of(model).preparation.scan((text,), "text").corpus
        )

    found = [
        sorted(
            (token.getTokenRangeStart(), token.getTokenRangeEnd())
            for token in [*sentence.words, *sentence.multiwordTokens]
            if "TokenRange" in token.misc
        )
        for sentence in their_tags("ranges")
    ]
    tokens = set(zip(starts.tolist(), ends.tolist(), strict=True))
    sentences = set(zip(starts[gold.offsets[:-1]].tolist(), ends[gold.offsets[1:] - 1].tolist(), strict=True))
    return {
        "Token F1": ours.tokens.f1,
        "UDPipe's token F1": scores_of_sets(tokens, {token for sentence in found for token in sentence}).f1,
        "Sentence F1": ours.sentences.f1,
        "UDPipe's sentence F1": scores_of_sets(sentences, {(s[0][0], s[-1][1]) for s in found if s}).f1,
        "Chunk F1 from raw text": ours.chunks.f1,
        "Chunk F1 from gold tokens": model.score(test),
        "our training": our_training,
        **in_turn({"our tagging": our_tags, "their tagging": their_tags}, rounds=5, seconds=0.3),
    }


def in_own_processes(function: Any, workers: int) -> list[Any]:
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(function, FILES))


def main() -> None:
    if "--again" in sys.argv:
        their_times = [result["their training"] for result in json.loads(RESULTS.read_text())]
    else:
        their_times = in_own_processes(train_udpipe, 2)
    results = [
        result | {"their training": taken}
        for result, taken in zip(in_own_processes(measure, 1), their_times, strict=True)
    ]
    RESULTS.write_text(json.dumps(results))
    rows = [
        *(
            [name, *(percent(result[name], digits=2) for result in results)]
            for name in results[0]
            if "F1" in name
        ),
        *(
            [
                name,
                *(
                    f"{seconds(r[ours])} against {seconds(r[theirs])}: {figure(r[theirs] / r[ours])}×"
                    for r in results
                ),
            ]
            for name, ours, theirs in [
                ("Training a segmenter and a tagger, against UDPipe", "our training", "their training"),
                ("From raw text to tags, against UDPipe", "our tagging", "their tagging"),
            ]
        ),
    ]
    print(table := markdown(["", *FILES], rows))
    replace_sections("docs/languages.md", {"languages": table})


if __name__ == "__main__":
    main()
