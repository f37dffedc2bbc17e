import bz2
import gzip
import json
import lzma

import pytest
from support import ROOT, contents

import pychunk
from pychunk import Corpus, PychunkError
from pychunk.formats.reading import ReadOptions, read_batches
from pychunk.formats.sources.source import Source

INPUTS = ROOT / "tests" / "inputs"
CLEAN = (INPUTS / "clean.txt").read_text("utf-8")
ROWS = [line.split() for line in CLEAN.splitlines()]
CASES = [
    case | {"file": folder + case["file"]}
    for folder in ("", "more/")
    for case in json.loads((INPUTS / folder / "cases.json").read_text("utf-8"))
]
SHEET = (INPUTS / "sheet.csv").read_text("utf-8")


def laid_out(order, separator, header=None, quote=""):
    rows = [[row[field] for field in order] if row else [] for row in ROWS]
    return "".join(
        separator.join(quote + cell + quote for cell in row) + "\n"
        for row in ([header.split()] if header else []) + rows
    )


@pytest.fixture(scope="module")
def clean():
    return pychunk.read(INPUTS / "clean.txt")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_files_as_users_have_them(run, case):
    result = run(
        "convert",
        INPUTS / case["file"],
        "--to",
        "jsonl",
        *case.get("args", []),
        status=int("error_mentions" in case),
    )
    assert all(mention in result.stderr for mention in case.get("error_mentions", []))
    found = [json.loads(line) for line in result.stdout.splitlines()]
    plain = [
        {"words": s["words"], "chunks": [[c["start"], c["end"], c["label"]] for c in s["chunks"]]}
        for s in found
    ]
    if last := case.get("last") or case.get("last_or_mention", [None])[0]:
        assert plain[-1] == last
    else:
        assert plain == case.get("sentences", [])


SAME_AS_CLEAN = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-8-sig", "latin-1")
    },
    **{
        name: module.compress(CLEAN.encode()) for name, module in {"gz": gzip, "bz2": bz2, "xz": lzma}.items()
    },
    "cr": CLEAN.replace("\n", "\r"),
    "crlf twice converted": CLEAN.replace("\n", "\r\r\n"),
    "tab then space": laid_out([0, 1, 2], " ")
    .replace(" ", "\t")
    .replace("\tB-", " B-")
    .replace("\tI-", " I-")
    .replace("\tO", " O"),
    "tag first": laid_out([2, 0, 1], "\t"),
    "pos first": laid_out([1, 0, 2], " "),
    "header in capitals": laid_out([2, 1, 0], "\t", "CHUNK POS WORD"),
    "header with spaces": laid_out([0, 1, 2], " ", "word pos chunk"),
    "semicolons": laid_out([0, 1, 2], ";"),
    "all quoted": laid_out([1, 0, 2], ",", "Pos Token Label", quote='"'),
    "pipes": laid_out([0, 1, 2], "|", "token pos tag"),
    "excel's hint": "sep=,\n" + SHEET,
    "empty rows": SHEET.replace("\n,sells", "\n,,,\n,sells"),
    "numbered": "".join(
        f"{n}\t{row}" for s in CLEAN.split("\n\n") for n, row in enumerate(s.splitlines(True), 1)
    )
    .replace(" ", "\t")
    .replace("ADVP", "ADVP\n\n"),
}


@pytest.mark.filterwarnings("ignore::pychunk.PychunkNote")
@pytest.mark.parametrize("name", SAME_AS_CLEAN)
def test_other_members_of_each_kind(read_text, clean, name):
    assert contents(read_text(SAME_AS_CLEAN[name])) == contents(clean)


@pytest.mark.parametrize(
    "part",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode(), mtime=0),
        SHEET.encode("utf-8-sig"),
        (INPUTS / "sheet-title.csv").read_bytes(),
    ],
)
def test_files_joined_with_cat(read_text, clean, part):
    assert contents(read_text(part + part)) == contents(Corpus.join([clean, clean]))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Старая мельница продаёт зелёный чай каждое утро жителям нашего города", "cp1251"),
        ("古い 水車 小屋 では 毎朝 おいしい 緑茶 を 売って います", "cp932"),
        ("古い 水車 小屋 では 毎朝 おいしい 緑茶 を 売って います", "euc_jp"),
        ("Eski değirmen her sabah şehrin sakinlerine yeşil çay satıyor İzmir’de öğle", "cp1254"),
        *(
            ("Stary młyn sprzedaje zieloną herbatę mieszkańcom którzy śpią źle", e)
            for e in ("cp1250", "iso8859_2")
        ),
        ("Starý mlýn prodává každé ráno zelený čaj obyvatelům města", "cp1250"),
        ("这个 老 磨坊 每天 早上 都 在 向 我们 城里 的 人 卖 绿茶", "gb18030"),
        ("這個 老 磨坊 每天 早上 都 在 向 我們 城裡 的 人 賣 綠茶", "big5"),
        ("오래된 방앗간은 매일 아침 우리 도시의 사람들에게 녹차를 판다", "euc_kr"),
        ("Le vieux moulin vend du thé à côté pour 5 £ « déjà »", "cp1252"),
    ],
)
def test_a_legacy_encoding_is_named_and_can_be_given(read_text, text, encoding):
    data = "".join(f"{word} X O\n" for word in text.split()).encode(encoding)
    with pytest.warns(pychunk.PychunkNote, match=f"read as {encoding}.*--encoding"):
        assert read_text(data).column("word").values() == text.split()
    assert read_text(data, encoding=encoding).column("word").values() == text.split()


def test_a_legacy_byte_after_megabytes_of_ascii(read_text):
    with pytest.warns(pychunk.PychunkNote, match="cp1252"):
        assert read_text(b"tea NN B-NP\n\n" * 200_000 + b"caf\xe9 NN B-NP\n")[-1][0][0] == "café"


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "input.txt: the input is empty"),
        (" \n\n", "input.txt: the input is empty"),
        (CLEAN.replace("B-ADVP", "X-ADVP"), "input.txt:6: 'X-ADVP' is not a chunk tag"),
        (CLEAN.replace("tea NN", "tea NN NN"), "input.txt:4: expected 3 fields"),
        (CLEAN.replace("tea NN", "#"), "input.txt:4: expected 3 fields"),
        (SHEET.replace('",",","', ",,,"), "input.txt:6: expected 4 fields"),
        (SHEET.replace(",tea,", ",,"), "input.txt:5: the word cell is empty"),
        (CLEAN.encode() * 3 + b"caf\xe9 NN O\n", "input.txt:34: these bytes are not UTF-8.*--encoding"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "damaged or cut short"),
        (b"\x7fELF\x02\x01\x01\0\0\0\xff" * 50, "binary file"),
        ('{"words": ["a"]}\n{"words": \n', "input.txt:2: this is not valid JSON"),
        ('{"words": ["a"], "chunks": [[0, 2, "NP"]]}\n', "input.txt:1: the chunk"),
        ("[NP a/DT b/NN] c/VB\n[NP d/NN\n", "input.txt:2: a chunk is still open"),
        ("(S (NP (NN a)))\n(S (NP (NN b))))\n", "input.txt:2: '\\)' stands outside"),
        ("1\ta\t_\tX\t_\t_\t7\troot\t_\t_\n", "input.txt:1: the head '7'"),
        ("It was a bright day in April.\nNobody noticed it.\nThe end\n", "plain text"),
    ],
)
def test_bad_input_names_the_place(read_text, content, complaint):
    with pytest.raises(PychunkError, match=complaint):
        read_text(content)


@pytest.mark.parametrize(
    ("content", "first"),
    [
        ("The/DT 1/2/CD cup/NN\n", [("The", "DT"), ("1/2", "CD"), ("cup", "NN")]),
        ("The DT\ncat NN\n", [("The", "DT"), ("cat", "NN")]),
        ("The\ncat\n\nsat\n", [("The",), ("cat",)]),
        ("Oslo LOC\nfroze O\nhard O\n", [("Oslo", "I-LOC"), ("froze", "O"), ("hard", "O")]),
        ("( ( O\nI PRP B-NP\n) ) O\n", [("(", "(", "O"), ("I", "PRP", "B-NP"), (")", ")", "O")]),
        ("word NN B-NP\ntag NN I-NP\n", [("word", "NN", "B-NP"), ("tag", "NN", "I-NP")]),
        ('word\tchunk\n"\tO\n""""\tO\n', [('"', "O"), ('"', "O")]),
        ("[NP The mill] turns\n", [("The", "B-NP"), ("mill", "I-NP"), ("turns", "O")]),
    ],
)
def test_formats_that_look_alike(read_text, content, first):
    assert read_text(content)[0] == first


def test_batches_add_up_to_the_whole(read_text, tmp_path):
    whole = read_text(CLEAN * 30_000)
    batches = list(read_batches(Source(str(tmp_path / "input.txt")), ReadOptions(batch_tokens=1000)))
    assert len(batches) > 2
    assert list(Corpus.join(batches)) == list(whole)


def test_folders_and_sections(tmp_path):
    for name in (
        "parsed/mrg/wsj/01/wsj_0101.mrg",
        "parsed/mrg/wsj/02/wsj_0201.mrg",
        "parsed/mrg/wsj/03/wsj_0301.mrg",
        "raw/02/wsj_0201",
    ):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(
            f"( (NP (CD {name[-8:-6]})) )\n" if name.endswith("mrg") else "Raw text is here."
        )
    (tmp_path / "parsed/README").write_text("Not data.")
    assert pychunk.read(tmp_path, sections="2-3").column("word").values() == ["02", "03"]
    assert len(pychunk.read(tmp_path / "parsed")) == 3
    with pytest.raises(PychunkError, match="no section 4 here"):
        pychunk.read(tmp_path, sections="2-21")


@pytest.mark.parametrize(
    ("name", "tokens"),
    {
        "basenp/train.txt": 211_727,
        "basenp/test.txt": 47_377,
        "conll2000/train.txt": 211_727,
        "conll2000/test.txt": 47_377,
        "treebank/combined": 78_375,
        "treebank/tagged": 5_608,
        "gum/train.ptb.gz": 177_410,
        "gum/dev.ptb.gz": 28_119,
        "scale/basenp-950k.txt.gz": 950_029,
        "conll2002/esp.train.gz": 264_715,
        "conll2002/esp.testb.gz": 51_533,
        "ud/en_ewt-ud-dev.conllu.gz": 25_147,
        "ud/fr_sequoia-ud-train.conllu.gz": 50_502,
        "ud/fr_sequoia-ud-dev.conllu.gz": 9_999,
        "ud/zh_gsdsimp-ud-dev.conllu.gz": 12_663,
    }.items(),
)
def test_the_real_corpora(real, name, tokens):
    corpus = real(name)
    assert corpus.tokens == tokens
    assert corpus.columns[:2] == ("word", "pos")
    assert len(corpus.gold.starts) > tokens / 20


def test_an_open_file_is_not_taken_for_a_list_of_paths():
    with open(INPUTS / "clean.txt") as stream, pytest.raises(PychunkError, match="found an open file"):
        pychunk.read(stream)


def test_a_hashtag_with_a_plain_label_is_no_comment(read_text):
    corpus = read_text("# some NOTE\n#Oslo NNP LOC\nis VBZ O\nvery RB O\ncold JJ O\n")
    assert corpus.chunks()[0][0].text == "#Oslo"
    assert corpus.tokens == 4
