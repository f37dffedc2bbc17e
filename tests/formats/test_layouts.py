"""One small corpus, as the tools that people use would export it."""

import csv
import gzip
import io
import json
import re

import pytest
from support import ROOT, first_sentence

import pychunk
from pychunk import PychunkError, PychunkNote

pytestmark = pytest.mark.filterwarnings("ignore::pychunk.PychunkNote")

WORDS = [["Mia", "Berg", "sings"], ["We", "like", "Oslo"]]
POS = [["NNP", "NNP", "VBZ"], ["PRP", "VBP", "NNP"]]
TAGS = [["B-PER", "I-PER", "O"], ["O", "O", "B-LOC"]]
PHRASES = [["B-NP", "I-NP", "B-VP"], ["B-NP", "B-VP", "B-NP"]]
NUMBERS, NAMES = [[1, 2, 0], [0, 0, 3]], "O,B-PER,I-PER,B-LOC"
TEXTS, SPANS = list(map(" ".join, WORDS)), [(0, 8, "PER"), (8, 12, "LOC")]
EXPECTED = WORDS, [[(0, 2, "PER")], [(2, 3, "LOC")]]


def found(corpus):
    return corpus.by_sentence(corpus.column("word").values()), corpus.chunks()


def lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


def sheet(rows, delimiter=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def per_token(pattern, gap="\n", end="\n"):
    return "".join(
        end.join(
            pattern.format(
                w=w,
                p=POS[s][n],
                t=TAGS[s][n],
                c=PHRASES[s][n],
                i=NUMBERS[s][n],
                n=n + 1,
                s=s + 1,
                a=15 * s + 5 * n,
                b=15 * s + 5 * n + 4,
            )
            for n, w in enumerate(words)
        )
        + "\n"
        + gap
        for s, words in enumerate(WORDS)
    )


def marked(**names):
    return [
        {names.get(key, key): value for key, value in zip(("start", "end", "label"), span, strict=True)}
        for span in SPANS
    ]


def task(text, span, **annotation):
    value = {"start": span[0], "end": span[1], "text": text[span[0] : span[1]], "labels": [span[2]]}
    result = [
        {"from_name": "label", "type": "labels", "value": value},
        {"from_name": "mood", "value": {"choices": ["glad"]}},
    ]
    return {"data": {"text": text}, "annotations": [{"result": result, **annotation}], "predictions": []}


HUGGING_FACE = [{"id": "0", "tokens": w, "ner_tags": t} for w, t in zip(WORDS, TAGS, strict=True)]
TUPLES = [(text, {"entities": [span]}) for text, span in zip(TEXTS, SPANS, strict=True)]
ONTONOTES = """#begin document (nw/a); part 000
nw/a 0 0 Mia NNP (TOP(S(NP* - - - Ann (PERSON* (ARG0* (1
nw/a 0 1 Berg NNP *) - - - Ann *) *) 1)
nw/a 0 2 sings VBZ (VP*))) sing 01 1 Ann * (V*) -

nw/a 0 0 We PRP (TOP(S(NP*) - - - Ann * -
nw/a 0 1 like VBP (VP* - - - Ann * -
nw/a 0 2 Oslo NNP (NP*)))) - - - Ann (LOC) (2)

#end document
""".replace("PERSON", "PER")
LAYOUTS = {
    "offsets after the word": per_token("{w}\t{a}\t{b}\t{t}"),
    "offsets and a document first": per_token("doc7 {a}-{b} {w} {t}"),
    "constant columns": per_token("{w} -X- _ {t}"),
    "a constant language": per_token("en\t{w}\t{p}\t{t}"),
    "sentence numbers and no gaps": per_token("{s}\t{w}\t{t}", gap=""),
    "the same with commas": per_token("{s},{w},{t}", gap=""),
    "comments everywhere": "# a b\n"
    + per_token("{w} {p} {t}", gap="\n# id = 2\n").replace("sings", "# an aside\nsings"),
    "plain labels": re.sub("[BI]-", "", per_token("{w}\t{p}\t{t}")),
    "word and tag joined": per_token("{w}|{t}", gap="", end=" "),
    "slashes": per_token("{w}/{p}/{t}", gap="", end=" "),
    "word/tag": per_token("{w}/{t}", gap="", end=" "),
    "ontonotes": ONTONOTES,
    "conllu with a column of tags": per_token("{n}\t{w}\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No|NER={t}"),
    "conllu plus without ids": "# global.columns = NE FORM\n" + per_token("{t}\t{w}"),
    "json lines": lines(HUGGING_FACE),
    "json array": json.dumps(HUGGING_FACE),
    "json wrapped": json.dumps({"version": 1, "data": HUGGING_FACE}, indent=1),
    "json columns": json.dumps({"tokens": WORDS, "tags": TAGS}),
    "json objects indented": "\n".join(json.dumps(record, indent=2) for record in HUGGING_FACE),
    "json in capitals": lines({key.upper(): value for key, value in r.items()} for r in HUGGING_FACE),
    "python lists in cells": sheet([["id", "tokens", "ner_tags"], *zip("01", WORDS, TAGS, strict=True)]),
    "numpy lists in cells": sheet(
        [
            ["tokens", "tags"],
            *([str(w).replace(",", "\n"), str(t).replace(",", "")] for w, t in zip(WORDS, TAGS, strict=True)),
        ]
    ),
    "a sentence per row": sheet(
        [["Sentence", "Word_Labels"], *zip(TEXTS, map(",".join, TAGS), strict=True)], ";"
    ),
    "the same with no header": sheet(zip(TEXTS, map(" ".join, TAGS), strict=True), "\t"),
    "doccano": lines(
        {"text": t, "entities": [s], "relations": []}
        for t, s in zip(TEXTS, marked(start="start_offset", end="end_offset"), strict=True)
    ),
    "old doccano": lines({"data": t, "label": [s]} for t, s in zip(TEXTS, SPANS, strict=True)),
    "prodigy with tokens": lines(
        {
            "text": t,
            "spans": [s],
            "tokens": [{"text": m[0], "start": m.start(), "end": m.end()} for m in re.finditer(r"\w+", t)],
        }
        for t, s in zip(TEXTS, marked(), strict=True)
    ),
    "label studio": json.dumps(
        [task(TEXTS[0], SPANS[0]), task("Rain", (0, 4, "X"), was_cancelled=True), task(TEXTS[1], SPANS[1])],
        indent=1,
    ),
    "label studio csv": sheet(
        [
            ["id", "label", "text"],
            *(
                [1, json.dumps([{"start": a, "end": b, "labels": [c]}]), t]
                for t, (a, b, c) in zip(TEXTS, SPANS, strict=True)
            ),
        ]
    ),
    "spacy json": json.dumps(TUPLES),
    "spacy json lines": lines(TUPLES),
    "spacy in python": "TRAIN_DATA = [\n" + "".join(f"    {pair!r},\n" for pair in TUPLES) + "]\n",
}
VARIANTS = {
    "as it is": lambda text: text,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "utf-16": lambda text: text.encode("utf-16"),
    "compressed": lambda text: gzip.compress(text.encode()),
    "empty rows": lambda text: f"\n{text}\n\n \n",
    "no last line end": lambda text: text.rstrip("\n"),
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_same_sentences(read_text, name, variant):
    assert found(read_text(VARIANTS[variant](LAYOUTS[name]))) == EXPECTED


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_can_be_chunked(run, name):
    output = run("chunk", "--to", "jsonl", input=LAYOUTS[name]).stdout
    words = [word for line in output.splitlines() for word in json.loads(line)["words"]]
    assert [word for word in words if word != "Rain"] == [*WORDS[0], *WORDS[1]]


@pytest.mark.parametrize(
    "content",
    [
        per_token("{w} {i}"),
        per_token("{n}\t{w}\t{p}\t{i}"),
        "word,label\n" + per_token("{w},{i}"),
        sheet(
            [
                ["tokens", "ner_tags"],
                *([w, str(n).replace(",", "")] for w, n in zip(WORDS, NUMBERS, strict=True)),
            ]
        ),
        lines({"tokens": w, "pos_tags": n, "chunk_tags": n} for w, n in zip(WORDS, NUMBERS, strict=True)),
    ],
)
def test_numbered_tags_need_their_names(read_text, content):
    assert found(read_text(content, tag_names=NAMES)) == EXPECTED
    with pytest.raises(PychunkError, match="--tag-names O,B-PER"):
        read_text(content)
    with pytest.raises(PychunkError, match="the tag 3 has no name"):
        read_text(content, tag_names=NAMES.split(",")[:3])


@pytest.mark.parametrize("names_tags", [True, False])
def test_parquet(tmp_path, names_tags):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    features = {
        "ner_tags": {"feature": {"names": NAMES.split(","), "_type": "ClassLabel"}, "_type": "Sequence"}
    }
    metadata = {"huggingface": json.dumps({"info": {"features": features}})} if names_tags else None
    parquet.write_table(
        arrow.table({"id": [1, 2], "tokens": WORDS, "ner_tags": NUMBERS}, metadata=metadata), tmp_path / "a"
    )
    assert found(pychunk.read(tmp_path / "a", tag_names=None if names_tags else NAMES)) == EXPECTED
    (tmp_path / "a").write_bytes((tmp_path / "a").read_bytes()[:-9])
    with pytest.raises(PychunkError, match="damaged or cut short"):
        pychunk.read(tmp_path / "a")


@pytest.mark.parametrize(
    ("content", "given"),
    [
        (per_token("{w} {p} {t} {c}"), None),
        (per_token("{n}\t{w}\t{t}\t{c}"), None),
        (per_token("{a} {b} {w} _ {p} {t} {c}"), None),
        (per_token("{s},{w},{t},{c}", gap=""), None),
        (per_token("{w}|{t}|{c}", gap="", end=" "), None),
        ("Sentence,Index,Token,Outer,Inner\n" + per_token("{s},{n},{w},{t},{c}", gap=""), None),
        ("# global.columns = ID FORM A B\n" + per_token("{n}\t{w}\t{t}\t{c}"), None),
        (
            lines(
                {"id": 1, "ner_tags": t, "tokens": w, "chunk_tags": c}
                for w, t, c in zip(WORDS, TAGS, PHRASES, strict=True)
            ),
            None,
        ),
        (per_token("{n}\t{w}\t{p}\t{t}"), "word,pos,chunk"),
        *(
            (LAYOUTS[name], "word,pos,lemma,chunk")
            for name in ("json lines", "ontonotes", "word and tag joined", "a sentence per row")
        ),
        (LAYOUTS["conllu with a column of tags"], "word,chunk"),
    ],
)
def test_advice_is_right_for_the_file(read_text, content, given):
    with pytest.raises(PychunkError) as refusal:
        read_text(content, columns=given)
    [advice] = re.findall(r"--columns (\S+)", str(refusal.value))
    assert found(read_text(content, columns=advice)) == EXPECTED


def test_the_advice_for_missing_upos_reads_the_words(read_text):
    content = (ROOT / "tests/inputs/no-upos.conllu").read_text()
    with pytest.raises(PychunkError, match="UPOS") as refusal:
        read_text(content)
    [advice] = re.findall(r"--columns (\S+)", str(refusal.value))
    assert read_text(content, columns=advice)[0] == [("The", "DT"), ("cat", "NN"), ("sat", "VBD")]


@pytest.mark.parametrize(
    ("content", "columns", "first"),
    [
        ("DT/The NN/cat\n", "pos,word", [("The", "DT"), ("cat", "NN")]),
        ("The/DT cat/NN\n", "word,_", [("The",), ("cat",)]),
        ('{"words": ["a"], "pos": ["DT"], "x": ["b"]}\n', "_,pos,word", [("b", "DT")]),
        ("(S (NP (NN tea)))\n", "word,xpos,chunk", [("tea", "NN", "B-NP")]),
        ("1\ttea\t_\tNOUN\t_\t_\t0\troot\t_\tB-FOOD\n", "_,word,_,_,_,_,_,_,_,chunk", [("tea", "B-FOOD")]),
    ],
)
def test_columns_are_obeyed_in_every_format(read_text, content, columns, first):
    assert read_text(content, columns=columns, format="tagged" if "DT/" in content else None)[0] == first


@pytest.mark.parametrize(
    ("text", "spans", "expected", "counted"),
    [
        ("the Oslo-based firm", [[4, 8, "LOC"]], "the [Oslo] -based firm", r"1 token\(s\) split"),
        (
            "Bank of Oslo won",
            [[8, 12, "LOC"], [0, 12, "ORG"], [0, 12, "ORG"]],
            "[Bank of Oslo] won",
            r"2 span\(s\) that overlap",
        ),
        (
            "We saw Up. The End twice",
            [[7, 18, "FILM"], [2, 3, "X"]],
            "We saw [Up . The End] twice",
            "cover no word",
        ),
        (
            "😀 Oslo won",
            [{"start": 3, "end": 7, "label": "LOC", "text": "Oslo"}, [0, 0, "X"]],
            "😀 [Oslo] won",
            "cover no word",
        ),
    ],
)
def test_spans_that_do_not_fit_the_tokens(read_text, text, spans, expected, counted):
    with pytest.warns(PychunkNote, match=counted):
        assert first_sentence(read_text(lines([{"text": text, "spans": spans}]))) == expected


def test_a_brat_folder(tmp_path):
    (tmp_path / "a.txt").write_bytes(b"Mia Berg sings\r\nWe like Oslo")
    (tmp_path / "a.ann").write_text(
        "T2\tLOC 23 27\tOslo\nT1\tPER 0 8\tMia Berg\n#1\tAnnotatorNotes T1\tsure\n"
    )
    (tmp_path / "b.txt").write_text("Nothing here")
    (tmp_path / "b.ann").write_text("")
    (tmp_path / "annotation.conf").write_text("[entities]\nPER\n")
    assert found(pychunk.read(tmp_path)) == ([*WORDS, ["Nothing", "here"]], [*EXPECTED[1], []])
    (tmp_path / "a.txt").write_text("Ann Lund sings\nWe like Oslo")
    with pytest.raises(PychunkError, match="should be 'Mia Berg' but is 'Ann Lund'"):
        pychunk.read(tmp_path / "a.ann")


def test_the_parse_of_ontonotes(read_text):
    assert read_text(ONTONOTES, chunks="basenp").chunks() == [[(0, 2, "NP")], [(0, 1, "NP"), (2, 3, "NP")]]


@pytest.mark.parametrize(
    ("tree", "words"),
    [
        (r"(S (-LRB- \() (NP (NN f\(x\))) (-RRB- \)))", ["(", "f(x)", ")"]),
        ("(S (-LRB- () (NP (NN tea)) (-RRB- )))", ["(", "tea", ")"]),
        (r"(S (NP (NN a) (SYM \)) (. .))", ["a", "\\", "."]),
        ("(S\xa0(NP (CD 10\xa0000)\xa0(NNS\xa0cats)))", ["10\xa0000", "cats"]),
        ("( (CODE (SYM SpeakerA1) (. .)) )\n( (S (NP (PRP I)) (-DFL- E_S)) )", ["I"]),
    ],
)
def test_odd_treebanks(read_text, tree, words):
    assert read_text(tree).column("word").values() == words


def test_a_quotation_mark_swallows_no_rows(read_text):
    corpus = read_text('id,word,tag,remark\n1,",O,\n2,Oslo,B-LOC,"two\nlines"\n3,",O,\n4,"so,O,\n5,be",O,\n')
    assert corpus.column("word").values() == ['"', "Oslo", '"', '"so', 'be"']


def test_a_no_break_space_parts_joined_tokens_only_after_their_tags(read_text):
    corpus = read_text("We|PRP|O\xa0owe|VBP|O 500\xa0000|CD|B-NP\n" * 2)
    assert [token[0] for token in corpus[0]] == ["We", "owe", "500\xa0000"]
