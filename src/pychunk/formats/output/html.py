"""Chunked sentences as a picture, for pages and notebooks."""

import zlib

from pychunk.corpus import Corpus, Mask, Spans
from pychunk.support.display import printable

_HUES = (215, 5, 135, 290, 40, 180)
_USUAL_LABELS = {"NP": 0, "N": 0, "VP": 1, "V": 1, "PP": 2, "ADVP": 3, "ADJP": 4, "SBAR": 5}

STYLE = """
.pychunk { margin: .4em 0; line-height: 2.1; font-family: system-ui, sans-serif }
.pychunk span { padding: .18em .4em; border-radius: .35em; background: hsl(var(--hue) 75% 55% / .17);
  border: 1px solid hsl(var(--hue) 60% 50% / .45); box-decoration-break: clone;
  -webkit-box-decoration-break: clone }
.pychunk span::after { content: attr(data-label); margin-left: .45em; font-size: .66em;
  font-weight: 700; opacity: .65 }
.pychunk .differs { border: 2px solid #d6336c }
""" + "".join(f".pychunk .c{number} {{ --hue: {hue} }}\n" for number, hue in enumerate(_HUES))


def colour_of(label: str) -> int:
    """One of six, always the same for a label."""
    return _USUAL_LABELS.get(label, zlib.crc32(label.encode()) % len(_HUES))


def escape(text: str) -> str:
    return (
        printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")
    )


def page_start() -> str:
    return (
        '<!doctype html>\n<html lang=""><meta charset="utf-8"><title>Chunks</title>'
        '<link rel="icon" href="data:,">\n'
        f"<style>body {{ max-width: 60em; margin: 2em auto; padding: 0 1em }}{STYLE}</style>\n"
    )


def pictures(corpus: Corpus, spans: Spans | None, differs: Mask | None = None) -> list[str]:
    """A paragraph per sentence. The chunks that ``differs`` marks stand out."""
    words = corpus.column("word")
    items = words._replace(vocabulary=tuple(map(escape, words.vocabulary))).values()
    if spans is not None:
        labels = [f'c{colour_of(label)}" data-label="{escape(label)}' for label in spans.labels.vocabulary]
        chunks = zip(spans.starts.tolist(), spans.ends.tolist(), spans.labels.ids.tolist(), strict=True)
        for number, (start, end, label) in enumerate(chunks):
            emphasis = "differs " if differs is not None and differs[number] else ""
            items[start] = f'<span class="{emphasis}{labels[label]}">{items[start]}'
            items[end - 1] += "</span>"
    return [f'<p class="pychunk">{" ".join(sentence)}</p>\n' for sentence in corpus.by_sentence(items)]
