import difflib
import re
from random import Random

import pytest
from oracles.tokens import split_piece
from support import random_text, real_texts

from pychunk._core import HIDDEN
from pychunk.text import scanning
from pychunk.text.penn import in_penn_spelling
from pychunk.text.scanning import tokenize

#: Pieces whose stops or brackets are decided by more than the oracle looks at.
_NEEDS_CONTEXT = r"www\..*[()]|[^\w]\u0301|[a-z]{2}\.\w|\)\.\d|\b(?:[Ff]ig|[Vv]ol|Nos?)\.|[a-z]²"


def shown(corpus):
    return " | ".join(" ".join(words) for words in corpus.by_sentence(corpus.column("word").values()))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Mia fed the goat", "Mia fed the goat"),
        (
            "“I can’t,” she said. “Won't you?” he asked.",
            "“ I ca n’t , ” she said . | “ Wo n't you ? ” he asked .",
        ),
        (
            "Dr. O'Neil—who’d paid US$3,000.50—cannot go.",
            "Dr. O'Neil — who ’d paid US$ 3,000.50 — can not go .",
        ),
        (
            "See https://a.org/x?y=1, or ann@b.org. Thanks!",
            "See https://a.org/x?y=1 , or ann@b.org . | Thanks !",
        ),
        ("He joined Acme Inc. The U.S. Army left.", "He joined Acme Inc. | The U.S. Army left ."),
        ("so good😀👍🏽 :) the dogs' well-fed pup", "so good 😀 👍🏽 :) the dogs ' well-fed pup"),
        ("A title\n\nthen text\nMia left", "A title | then text | Mia left"),
        ("They all went to\nParis . . . and stayed.", "They all went to Paris . . . and stayed ."),
        (" \n", ""),
        ("We use C/C++, C#, .NET and Disney+.", "We use C/C++ , C# , .NET and Disney+ ."),
        ("It isn`t (https://a.org/T_(x)).", "It is n`t ( https://a.org/T_(x) ) ."),
        ("At Acme Inc. Customers pay at 5 p.m. Monday", "At Acme Inc. | Customers pay at 5 p.m. Monday"),
        ("Great! 😀 Next we ate 🍕 Best ever", "Great ! 😀 | Next we ate 🍕 | Best ever"),
        ("we saw the old\nmill beside the river.", "we saw the old mill beside the river ."),
        (
            "slow delivery\nthe box arrived two weeks late and it was wet.",
            "slow delivery | the box arrived two weeks late and it was wet .",
        ),
        (
            "battery life is really quite poor\nscreen is bright and easy to read",
            "battery life is really quite poor | screen is bright and easy to read",
        ),
        ("Needed:\nfresh eggs", "Needed : | fresh eggs"),
        ("red wine\tsoft cheese", "red wine | soft cheese"),
        ("| red wine | cheese |\n|---|:-:|\n| a | b |", "red wine | cheese | a | b"),
        ("Title\n=====\n> a *quoted* line", "Title | a quoted line"),
        ("- [x] the\n  long item\n(b) next", "- [x] the long item | (b) next"),
        (
            "if a < b and 2 * 3 * 4 > snake_case, __init__ <b and c> it",
            "if a < b and 2 * 3 * 4 > snake_case , __init__ < b and c > it",
        ),
        (
            "<td>caf&eacute;</td><TD class='x'>AT&amp;T <i>f</i>ine&nbsp;&#x41;&nope;",
            "café | AT&T fine A&nope ;",
        ),
        ("See ![a *b*](x.png), `**c**` and a[i](x) <!-- no -->", "See a b , * * c * * and a [ i ] ( x )"),
        ("```py\nx = 1\n```\n<script>go</script>", "py | x = 1 | go"),
    ],
)
def test_tokens_and_sentences(text, expected):
    assert shown(tokenize(text)) == expected


@pytest.mark.parametrize(
    ("markup", "text", "expected"),
    [
        (
            "markdown",
            "Run `pip x` now\n\n```\ncode\n```\n\n    more\n\nDone \\* [a](b)",
            "Run now | Done * a",
        ),
        ("html", "<x-y hidden>* a<style>p {}</style>b <code>c</code><PRE>d</pre>e", "* a | b | e"),
    ],
)
def test_declared_markup_also_skips_code(markup, text, expected):
    assert shown(tokenize(text, markup)) == expected


@pytest.mark.parametrize(
    ("text", "hidden"),
    [
        ("RT @ann: @bob thanks for the tea #yum https://t.co/x", "RT @ann : https://t.co/x"),
        ("@bob fixed it for @ann and we love #python #dev", "#dev"),
        ("• so 1️⃣ good:-( <3 👩‍🔬 🇳🇴", "• 1️⃣ :-( <3 👩‍🔬 🇳🇴"),
        ("1) Open it\n2.1. Shut it in\n1999. Then", "1) 2.1."),
    ],
)
def test_hidden_tokens(text, hidden):
    corpus = tokenize(text)
    pairs = zip(corpus.column("word").values(), corpus.raw.flags, strict=True)
    assert " ".join(word for word, flags in pairs if flags & HIDDEN) == hidden


def assert_like_the_oracle(pieces):
    scanned = scanning.scan(tuple(pieces), "none")
    words, offsets = scanned.corpus.column("word").values(), scanned.corpus.offsets[scanned.first_sentences]
    for number, piece in enumerate(pieces):
        assert words[offsets[number] : offsets[number + 1]] == split_piece(piece), piece


def test_generated_pieces_are_cut_as_the_oracle_cuts_them():
    random = Random(0)
    bits = [
        *"aAsDIC19..''’´`--&/,:;=@#$+!?)(_°é\u0301",
        "n't",
        "'ll",
        "U.S.",
        "Inc",
        "cannot",
        "90",
        "www.",
        "e.g",
    ]
    pieces = ["".join(random.choices(bits, k=random.randint(1, 7))) for _ in range(30_000)]
    assert_like_the_oracle([p for p in pieces if not re.search(_NEEDS_CONTEXT + r"|\w\u0301", p)])


@pytest.mark.parametrize("name", ["en_ewt-ud-dev", "fr_sequoia-ud-dev"])
def test_real_pieces_are_cut_as_the_oracle_cuts_them(shared, name):
    assert_like_the_oracle(
        sorted(
            {
                piece
                for text in real_texts(shared, name)
                for piece in text.replace("\xad", "").split()
                if not re.search(_NEEDS_CONTEXT, piece)
            }
        )
    )


@pytest.mark.parametrize("seed", range(30))
def test_offsets_are_exact_for_any_text(seed):
    text = random_text(seed, 300)
    corpus = tokenize(text, "none")
    words = corpus.column("word").values()
    assert [text[a:b] for a, b in zip(corpus.raw.token_starts, corpus.raw.token_ends, strict=True)] == words
    assert re.findall(r"\w", "".join(words)) == re.findall(r"\w", text)


def test_blocks_change_nothing_in_paragraphs(monkeypatch):
    text = "\n\n".join(random_text(seed, 20) for seed in range(100))
    monkeypatch.setattr(scanning, "_BLOCK_CHARACTERS", 300)
    blocks = list(scanning.blocks([text[:1234], text[1234:]]))
    assert len(blocks) > 10
    assert "".join(blocks) == text
    assert " | ".join(filter(None, (shown(tokenize(block, "none")) for block in blocks))) == shown(
        tokenize(text, "none")
    )
    assert max(map(len, scanning.blocks(["x" * 5000]))) <= 600


@pytest.mark.parametrize(
    ("first", "rest"),
    [
        ("One line.\n\n", "Some more.\nAnd more. Yes "),
        ("Some more.\n", "And more. Yes, Dr.\nLee "),
        ("Some more!\r\n", "And more. Yes\nNo "),
        ("And more.  ", "Ask Dr. Lee\nnext. now "),
        ("Ask Dr. Lee\n", "and then "),
    ],
)
def test_a_block_ends_at_the_best_place(monkeypatch, first, rest):
    monkeypatch.setattr(scanning, "_BLOCK_CHARACTERS", 60)
    assert next(scanning.blocks([first + rest + "x" * 120])) == first


def test_text_with_no_punctuation_is_still_cut():
    assert len(tokenize("word " * 2500)) == 3


def test_penn_spelling():
    assert (
        shown(in_penn_spelling(tokenize('"Ann’s (big) day" — “1/2”')))
        == "`` Ann 's -LRB- big -RRB- day '' -- `` 1\\/2 ''"
    )


def test_agreement_with_the_treebank(shared, real):
    matched = total = 0
    for path in sorted((shared / "data/treebank/raw").iterdir()):
        ours = in_penn_spelling(tokenize(path.read_text().replace(".START", ""))).column("word").values()
        theirs = real(f"treebank/combined/{path.name}.mrg").column("word").values()
        matched += sum(
            block.size
            for block in difflib.SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks()
        )
        total += max(len(ours), len(theirs))
    assert matched / total >= 0.9965
