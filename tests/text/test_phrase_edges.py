"""Stops, citations, pairs of marks and folding. The examples are model-labelled."""

import re
import unicodedata

import pytest
from support import random_text, real_texts, without_sanitizers

from pychunk._core import HIDDEN
from pychunk.text.scanning import scan


def each(examples):
    return pytest.mark.parametrize("text", [line.strip() for line in examples.strip().split("\n")])


def sentences(text):
    corpus = scan((text,)).folded_corpus()
    return corpus.by_sentence(corpus.column("word").values())


def is_balanced(text):
    return text.count('"') % 2 == 0 and all(
        text.count(a) == text.count(b) for a, b in ("()", "[]", "{}", "“”")
    )


@each("""
    Add a 12 oz. can of beans.
    She needs 2 tbsp. sugar today.
    The max. load is low.
    Our govt. spending rose again.
    The new mgr. signed the form.
    It has a 3 cyl. engine inside.
    we got a 10 kg. sack
    The orig. owner kept the papers.
    Their mktg. budget was cut.
    A std. deviation was given.
    Read Sec. 4 of the act.
    See Eq. 7 for the proof.
    It is on p. 12 of the guide.
    Turn to Ch. 3 and read.
    Under Reg. 19, nobody may enter.
    Call ext. 204 today.
    Thm. 2 gives the bound.
    Take Rte. 66 to the coast.
    We met author J. Smith there.
    Ask John F. Adams about it.
    They grew E. coli in broth.
    It was signed by A. Jones today.
    Open example.com or main.py now.
    We call java.lang.String here.
    Use System.Console for that.
    The log is in syslog.1 now.
    Go to shop.it for shoes.
""")
def test_a_stop_inside_a_sentence(text):
    assert len(sentences(text)) == 1


@each("""
    i love this place. great food
    so tired. going to bed
    got a new tv. works fine
    thx. see you later
    that was fun lol. call me
    we ate the cake. it was good
    We loved the food. great service
    Fix the door. then leave.
    We met Tom. 5 people came.
    I said No. Nobody listened.
    She ate a fig. Dinner came later.
    We need plan B. Nobody likes this one.
    See Appendix C. Results follow there.
    He has hepatitis A. Nurses visit daily.
    Go to gate F. Boarding starts soon.
    They chose supplier X. Prices fell.
    She got an A. The teacher smiled.
    The room was clean.We slept well.
    It broke twice.Support never called.
    I like the staff.I'm coming back.
    We stayed in Paris.The hotel was old.
    nice hotel.we will return
    the soup was cold.it was salty too
    Great value.A real bargain.
    good food.but slow service
""")
def test_a_stop_between_sentences(text):
    assert len(sentences(text)) == 2


@each("""
    The method[3, 4] works well.
    Earlier work [12-15] agrees.
    The bridge[1][2] fell down.
    The river[note 1] floods often.
    The claim[citation needed] stands.
    It harms the heart.3,4 Others differ.
    It was rare (in mice).21 We checked.
    The lungs¹² were clear.
    The lungs were clear.³ We left.
    The authors† agree.
""")
def test_citation_marks_are_hidden(text):
    scanned = scan((text,))
    words = zip(scanned.corpus.column("word").values(), scanned.flags, strict=True)
    assert re.fullmatch(r"[A-Za-z.()]+", "".join(word for word, flags in words if not flags & HIDDEN))


def test_powers_are_no_citations():
    assert not (scan(("A 40 m² flat, 3 km³ of ice, 10⁻³ and x² in [a] box",)).flags & HIDDEN).any()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("the cool-\r\ning tow-  \n  er", "the cooling tower"),
        ("THE COOL-\nING", "THE COOLING"),
        ("cool\xad\ning", "cooling"),
        ("anti-\nAmerican and COVID-\n19", "anti-American and COVID-19"),
        ("state-of-\nthe-art e-\nmail", "state-of-the-art e-mail"),
        ("ﬁne oﬃce 𝐛𝐨𝐥𝐝 𝓈cript Ａ１", "fine office bold script A1"),
        ("cafe\u0301 \u1112\u1161\u11ab", "café 한"),
        ("\x1b[1;32mok\x1b(B\x1b[m \x1b[2K\x1b]8;;http://a.b\x1b\\link\x1b]8;;\x07", "ok link"),
        ("水，火", "水 ， 火"),
    ],
)
def test_what_the_model_sees(text, words):
    assert sentences(text) == [words.split()]


def test_narrow_print_stays_one_sentence():
    text = "Our engineers measured the aver-\nage temperature of the cooling\nwater in the old mill."
    assert len(sentences(text)) == 1


@each("""
    They call it a "smart watch," I think.
    We saw the (very old) mill.
    He read the “New York Times” story.
    The file(s) and the key[s] are lost.
    It is a so-called "smart" meter.
    The big "G" logo and a "Welcome home" sign hung there.
    We like the "Windows 10" users.
    The cell (HeLa) line and a {curly} brace
    A "very long (and dull" story) ended.
    Buy the red (not the blue car.
""")
def test_no_chunk_holds_half_a_pair(english, text):
    assert [chunk.text for chunk in english.chunk(text) if not is_balanced(chunk.text)] == []


def test_a_partner_is_taken_in_and_an_inch_mark_is_kept(english):
    assert 'a "smart watch"' in [chunk.text for chunk in english.chunk('He bought a "smart watch".')]
    assert 'a 24" monitor' in [chunk.text for chunk in english.chunk('He bought a 24" monitor.')]


@without_sanitizers
def test_web_text_is_balanced(english, shared):
    found = english.chunk_table(real_texts(shared, "en_ewt-ud-dev"), labels=["NP"])["text"]
    assert sum(not is_balanced(text) for text in found) <= 2


@pytest.mark.parametrize(
    ("text", "is_phrase"),
    [
        *(
            (f"@bob {rest}", True)
            for rest in (
                "painted the fence",
                "teaches maths",
                "will bring snacks",
                "sold his car",
                "owns a boat",
            )
        ),
        *(
            (f"{start} #python", True)
            for start in ("we adore", "they recommend", "a talk about", "she teaches")
        ),
        ("please download https://a.org/x", True),
        *(
            (f"@bob {rest}", False)
            for rest in ("thanks for the tea", "i agree", "you are right", "the link is dead")
        ),
        *((f"{start} #blessed", False) for start in ("what a great day", "we had a lovely dinner", "Done!")),
        ("we released a new version https://a.org/x", False),
    ],
)
def test_the_model_reads_mentions_tags_and_links(english, text, is_phrase):
    holders = [chunk.text for chunk in english.chunk(text) if re.search("[@#/]", chunk.text)]
    assert holders == re.findall(r"\S*[@#/]\S*", text) if is_phrase else not holders


FORMS = {
    "decomposed": lambda text: unicodedata.normalize("NFD", text),
    "full-width": lambda text: re.sub("[A-Za-z]", lambda match: chr(ord(match[0]) + 0xFEE0), text),
    "soft-hyphenated": lambda text: re.sub(r"(?<=[a-zé]{2})(?=[a-z]{2})", "\xad", text),
}


@without_sanitizers
@pytest.mark.parametrize("form", FORMS)
def test_other_forms_of_a_text_give_the_same_chunks(english, shared, form):
    texts = real_texts(shared, "en_ewt-ud-dev") + real_texts(shared, "fr_sequoia-ud-dev")
    texts = [
        text for text in texts if not re.search(r"[<&\[]|^\(?\w[.)]", text)
    ]  # markup is known in ASCII alone
    others = list(map(FORMS[form], texts))
    for other, plain, found in zip(
        others, english.chunk_many(texts), english.chunk_many(others), strict=True
    ):
        assert list(map(tuple, found)) == list(map(tuple, plain)), other
        assert all(other[chunk.start_char : chunk.end_char] == chunk.text for chunk in found)


@pytest.mark.parametrize("form", FORMS)
def test_every_letter_comes_out_as_it_was_written(form):
    for seed in range(100):
        text = FORMS[form](random_text(seed, 50))
        scanned = scan((text,), "none")
        words = scanned.corpus.column("word").values()
        assert [text[a:b] for a, b in zip(scanned.starts, scanned.ends, strict=True)] == words
        assert re.findall(r"\w", "".join(words)) == re.findall(r"\w", text)
