"""Other kinds of chunks from text that is already chunked, as in CoNLL-2000."""

from pychunk._core import chunks_of_base_nps
from pychunk.corpus import Corpus, Span, Spans
from pychunk.derive.kinds import NEEDS_TREES, derivation
from pychunk.support import PychunkError

_CONJUNCTIONS = {"CC", "CCONJ"}
_PREPOSITIONS = {"IN", "TO", "ADP"}


def derive_from_columns(corpus: Corpus, kind: str | None, possessive: str) -> Corpus:
    gold = corpus.require_gold()
    labels = set(gold.labels.sorted().vocabulary)
    if (kind == "partition" and labels <= {"N", "V"}) or (kind == "phrases" and {"NP", "VP"} <= labels):
        return corpus
    np_labels = {label for label in labels if label.upper().partition("-")[0] == "NP"}
    if labels and not np_labels:
        raise PychunkError(f"{corpus.origin} has no NP chunks to derive others from; leave out --chunks")
    if kind == "basenp" and possessive == "next":
        kept = gold.where(gold.has_label(np_labels))
        return corpus.with_gold(
            kept._replace(labels=kept.labels.respelled(["NP"] * len(kept.labels.vocabulary))), corpus.scheme
        )

    if kind == "phrases":
        raise PychunkError(NEEDS_TREES)
    spans: list[Span] = []
    words, pos = (corpus.by_sentence(corpus.column(name).values()) for name in ("word", "pos"))
    for number, chunks in enumerate(corpus.chunks()):
        # Where prepositions are not chunked, their POS tag has to do.
        linking = _CONJUNCTIONS if labels - np_labels else _CONJUNCTIONS | _PREPOSITIONS
        linkers = {at for at, tag in enumerate(pos[number]) if tag in linking}
        linkers.update(
            at for c in chunks if c.label.upper() in ("PP", "CONJP") for at in range(c.start, c.end)
        )
        nps = [(chunk.start, chunk.end) for chunk in chunks if chunk.label in np_labels]
        is_linker = [at in linkers for at in range(len(pos[number]))]
        derived = chunks_of_base_nps(words[number], pos[number], nps, is_linker, derivation(kind, possessive))
        if kind is None:
            derived = sorted(
                derived + [(c.start, c.end, c.label) for c in chunks if c.label not in np_labels]
            )
        offset = int(corpus.offsets[number])
        spans += [(offset + start, offset + end, label) for start, end, label in derived]
    return corpus.with_gold(Spans.of(spans), corpus.scheme)
