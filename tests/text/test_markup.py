"""The prose that we take from Markdown and HTML is what independent parsers take."""

import html.entities
import importlib.metadata
import re
from random import Random

import pytest

from pychunk.text.scanning import tokenize

html5lib = pytest.importorskip("html5lib")
markdown_it = pytest.importorskip("markdown_it")
footnote = pytest.importorskip("mdit_py_plugins.footnote")
tasklists = pytest.importorskip("mdit_py_plugins.tasklists")

HIDDEN = {"code", "pre", "script", "style", "svg", "template", "iframe", "noembed", "noframes", "xmp"}
WORDS = ["mill", "tea", "Oslo", "café", "水車", "x2", "naïve", "😀z"]


def letters(text):
    return "".join(filter(str.isalnum, text))


def ours(text, markup):
    corpus = tokenize(text, markup)
    words = corpus.column("word").values()
    for word, start, end in zip(words, corpus.raw.token_starts, corpus.raw.token_ends, strict=True):
        assert start < end
        if not re.search(r"[&<\\*_~\[\]]", text[start:end]):
            assert text[start:end] == word
    return letters("".join(words))


def by_html5lib(page, with_alternatives=False):
    def texts(node):
        if isinstance(node.tag, str) and node.tag.rpartition("}")[2] not in HIDDEN:
            yield node.get("alt", "") if with_alternatives else ""
            yield node.text or ""
            for child in node:
                yield from texts(child)
        yield node.tail or ""

    return letters("".join(texts(html5lib.parse(page))))


def by_markdown_it(text):
    parser = markdown_it.MarkdownIt("commonmark").enable(["table", "strikethrough"])
    parser.use(footnote.footnote_plugin, inline=False, move_to_end=False).use(tasklists.tasklists_plugin)
    for rule in ("footnote_ref", "footnote_reference_open", "footnote_reference_close"):
        parser.add_render_rule(rule, lambda *_: "")
    # An image that is written in Markdown shows its description, and one written in HTML does not.
    parser.add_render_rule("image", lambda self, at, n, *rest: self.renderInline(at[n].children or [], *rest))
    return by_html5lib(parser.render(text))


def random_page(random):
    name = random.choice(list(html.entities.html5))
    bits = [
        *WORDS * 3,
        *[
            " ",
            "\n",
            "<",
            ">",
            "&",
            "=",
            '"',
            "'",
            "/",
            "-",
            "--",
            "!",
            ";",
            "#",
            "</",
            "<?",
            "<!",
            "<![if a]>",
        ],
        *[
            "<p>",
            "</p>",
            "<div ",
            "<span a",
            "</span>",
            "<x-y @b.c=",
            "<br/>",
            "<!--",
            "-->",
            "--!>",
            "<!-->",
        ],
        *[f"&{name}", f"&{name[:-1]}", f"&#{random.randrange(400)}", f"&#x{random.randrange(1 << 21):x};"],
        *[
            "<script>",
            "</script>",
            "</SCRIPT ",
            "<style>",
            "</style>",
            "<textarea>",
            "</textarea>",
            "<title>",
        ],
        *["</title>", "<![CDATA[", "]]>", "<!doctype "],
    ]
    return "".join(random.choices(bits, k=random.randint(1, 40)))


@pytest.mark.parametrize("seed", range(5))
def test_generated_pages(seed):
    random = Random(seed)
    for _ in range(600):
        page = random_page(random)
        assert ours(page, "html") == by_html5lib(page), page


def test_every_named_reference():
    page = " ".join(f"&{name}" for name in html.entities.html5)
    expected = "".join(html.unescape(page).split())
    found = "".join(tokenize(page, "html").column("word").values())
    assert re.sub("[\xad\u200b-\u200f\u2060]", "", found) == re.sub("[\xad\u200b-\u200f\u2060]", "", expected)


def random_markdown(random):
    def inline():
        forms = ["{}"] * 4 + ["*{}*", "**{}**", "~~{}~~", "`{}`", "``{} ` ``s", "[{}](a/b 'c')", "[{}][ref]"]
        forms += [
            "![{}](a.png)",
            "<b>{}</b>",
            "<code>{}</code>",
            "\\*{}",
            "{}&eacute;",
            "\\&amp;{}",
            "a<{}",
            "{}[^n]",
        ]
        forms += ["<http://a.b/{}>", "<!-- {} -->", "{}  \n{}", "{}\n{}"]
        return " ".join(
            random.choice(forms).format(*random.choices(WORDS, k=2)) for _ in range(random.randint(1, 4))
        )

    def block(depth):
        text, word = f"So {inline()}", random.choice(WORDS)
        line = text.replace("\n", " ")
        forms = [
            text,
            text,
            f"## {line}",
            f"{text}\n===",
            "***",
            f"```py\n{word} = '```'\n```",
            f"~~~~\n~~~\n{word}\n~~~~",
        ]
        forms += [
            f"{word}\n\n    {word}",
            f"| {word} | b |\n|---|:-:|\n| {line} | c\\|d |",
            f"<div>\n{word} &amp;\n</div>",
        ]
        forms += [f"<pre>\n{word}\n\n{word}</pre>", f"<script>\n{word}\n</script>"]
        if depth == 0 or random.random() < 0.7:
            return random.choice(forms)
        first, rest = random.choice([("> ", "> "), ("- ", "  "), ("1. ", "   ")])
        return first + f"{block(depth - 1)}\n\n{block(depth - 1)}".replace("\n", f"\n{rest}")

    text = "\n\n".join([*(block(2) for _ in range(random.randint(1, 5))), "[ref]: /manual", "[^n]: A note."])
    return text.replace("\n", random.choice(["\n", "\n", "\r\n"]))


@pytest.mark.parametrize("seed", range(5))
def test_generated_markdown(seed):
    random = Random(seed)
    for _ in range(150):
        text = random_markdown(random)
        assert ours(text, "markdown") == by_markdown_it(text), text


def test_the_readmes_of_installed_packages_lose_no_word():
    described = [package.metadata for package in importlib.metadata.distributions()]
    texts = [
        about.get_payload() for about in described if "markdown" in about.get("Description-Content-Type", "")
    ]
    assert len(texts) >= 3
    for text in texts:
        found = iter(ours(text, "markdown"))
        assert all(letter in found for letter in by_markdown_it(re.sub(r"\[![A-Za-z]+\]", "", text))), text[
            :200
        ]


@pytest.mark.parametrize(
    ("markup", "text", "expected"),
    [
        ("html", "<script src='a'/><p>XHTML stays</p>", "XHTML stays"),
        ("html", "<code>never closed <pre>a</pre> stays", "never closed stays"),
        ("html", "<svg><svg></svg><text>a</text></svg>b<svg/>c", "b c"),
        ("html", "wa<!-- -->ter", "water"),
        ("markdown", "Use the <script> tag\n\nwith care", "Use the tag with care"),
        ("markdown", "a \ud83d b", "a \ufffd b"),
        ("markdown", "", ""),
    ],
)
def test_careless_markup_loses_no_prose(markup, text, expected):
    assert " ".join(tokenize(text, markup).column("word").values()) == expected
