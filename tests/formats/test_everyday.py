"""Files as people have them, with no option."""

import csv
import io
import json
import re
import subprocess
import sys
from random import Random

import pytest
from support import COMMAND, INPUTS, real_texts, without_sanitizers

import pychunk
from pychunk.formats.catalogue import TABLE, TEXT
from pychunk.formats.detection import decide
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import Source

CASES = json.loads((INPUTS / "everyday/files.json").read_text("utf-8"))
NEEDS = {
    ".xlsx": "python_calamine",
    ".docx": "docx2python",
    ".odt": "odfdo",
    ".pdf": "pypdf",
    ".rtf": "striprtf",
}
NEEDS |= {".srt": "pysubs2", ".vtt": "webvtt", ".ris": "rispy", ".bib": "bibtexparser", ".parquet": "pyarrow"}
NEEDS |= {"savedrecs.txt": "rispy", "partitioned": "pyarrow", "shared-drive": "python_calamine"}


def letters(text):
    return "".join(filter(str.isalnum, text))


def rows_of(run, *arguments, **options):
    return [
        json.loads(line)
        for line in run("chunk", "--to", "jsonl", *arguments, **options).stdout.split("\n")[:-1]
    ]


def text_of(row):
    return row[list(row)[list(row).index("words") - 1]] if "row" in row else " ".join(row["words"])


def texts_of(run, *arguments, **options):
    return list(map(text_of, rows_of(run, *arguments, **options)))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["why"])
def test_chunk_and_terms_see_the_texts_of_the_file(run, english, case):
    path = INPUTS / "everyday" / case["file"]
    for package in (package for end, package in NEEDS.items() if case["file"].endswith(end)):
        pytest.importorskip(package)
    if mentions := case.get("refused") or case.get("or_mentions"):
        for command in ("chunk", "terms"):
            assert all(text in run(command, path, status=1).stderr for text in mentions)
        return
    rows = rows_of(run, path)
    texts = list(map(text_of, rows))
    assert texts == [text or "" for text in case.get("texts", texts)]
    assert all(letters(text) in letters("".join(texts)) for text in case.get("prose", []))
    assert not [
        text
        for text in case.get("absent", [])
        if re.search(rf"(?<!\w){re.escape(text)}(?!\w)", " ".join(texts))
    ]
    for name, values in case.get("fields", {}).items():
        assert {text: row[name] for text, row in zip(texts, rows, strict=True)} == values
    terms = [row["term"] for row in csv.DictReader(io.StringIO(run("terms", path, "--to", "csv").stdout))]
    if "row" in rows[0]:
        assert sorted(terms) == sorted(english.terms(texts)["term"])
    assert all(letters(term).lower() in letters("".join(texts)).lower() for term in terms)


SUBJECTS = ["The soup", "Our room", "A kind driver", "The new menu", 'The "deluxe" tent', "Le café"]
PREDICATES = [
    "was cold",
    "came late, as always",
    "made my day; thanks",
    "is too small | too dark",
    "had\nno light",
]
HEADINGS = ["comment", "Review Text", "What could we do better?", "Q7", "feedback", "Anything else, please?"]
OTHERS = {
    "id": lambda random, row: row + 1,
    "Submitted at": lambda random, row: f"2025-03-{row % 28 + 1:02} 10:{row % 60:02}",
    "How did you rate us?": lambda random, row: random.randint(1, 5),
    "Branch": lambda random, row: random.choice(["North", "Old Town"]),
    "Customer name": lambda random, row: (
        f"{random.choice(['Ann', 'Bo', 'Cy'])} {random.choice(['Lee', 'Ray'])}"
    ),
    "Did you stay overnight?": lambda random, row: random.choice(["Yes", "No", ""]),
}
TITLES = [
    [],
    [],
    [["Visitor survey, spring 2025"], []],
    [["# exported by the front desk"]],
    [["Report"], ["All sites"]],
]


def generated_table(seed):
    random = Random(seed)
    names = random.sample(list(OTHERS), random.randint(0, 4))
    place, heading = random.randint(0, len(names)), random.choice(HEADINGS)
    texts = [
        " ".join(
            f"{random.choice(SUBJECTS)} {random.choice(PREDICATES)}." for _ in range(random.randint(1, 3))
        )
        for _ in range(random.randint(3, 30))
    ]
    if names and random.random() < 0.3:
        texts[1] = ""
    rows = [[OTHERS[name](random, row) for name in names] for row in range(len(texts))]
    rows = [
        [*row[:place], text, *row[place:]]
        for row, text in zip([names, *rows], [heading, *texts], strict=True)
    ]
    titles = random.choice(TITLES) if names else []
    if random.random() < 0.3:
        titles = [row + [""] * (len(names) + 1 - len(row)) for row in titles]
    stream = io.StringIO()
    quoting = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(stream, delimiter=random.choice(",;\t|"), quoting=quoting).writerows(titles + rows)
    return stream.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16"])), texts


def test_what_the_csv_module_writes_is_read_with_no_option():
    for seed in range(600):
        data, texts = generated_table(seed)
        source = Source("export.csv", None, io.BytesIO(data))
        format = decide(source, ReadOptions())
        assert format.kind == TABLE, seed
        assert [text for batch in format.function("reader")(source, ()) for text in batch.texts] == texts, (
            seed
        )


@without_sanitizers
@pytest.mark.parametrize("name", ["en_ewt-ud-dev", "fr_sequoia-ud-dev", "zh_gsdsimp-ud-dev"])
def test_real_prose_is_never_taken_for_a_table(shared, name):
    random, sentences = Random(name), real_texts(shared, name)
    for _ in range(400):
        commas = random.choice([None, 1, 2])  # lines with equally many look most like rows
        pool = [text for text in sentences if commas in (None, text.count(","))] or sentences
        start = random.randrange(len(pool))
        text = random.choice(["\n", "\n\n", "\n\t"]).join(pool[start : start + random.randint(2, 12)])
        assert decide(Source("notes.txt", None, io.BytesIO(text.encode())), ReadOptions()) == TEXT, text


RECORDS = [{"id": 1, "review": "The soup was cold."}, {"id": 2, "review": "Our room had no light."}]
REVIEWS = [record["review"] for record in RECORDS]


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table", "records", "values"])
def test_every_layout_of_pandas(run, tmp_path, orient):
    pytest.importorskip("pandas").DataFrame(RECORDS).to_json(tmp_path / "a.json", orient=orient)
    assert texts_of(run, "a.json") == REVIEWS


@pytest.mark.parametrize(
    "document",
    [
        {"message": "The request went well.", "result": {"page": {"items": RECORDS}}},
        {"data": {"children": [{"kind": "t3", "data": record} for record in RECORDS]}},
        {"chats": [{"name": "a", "messages": RECORDS[:1]}, {"name": "b", "messages": RECORDS[1:]}]},
        [
            {"body": {"type": "doc", "content": [{"type": "p", "content": [{"text": text}]}]}}
            for text in REVIEWS
        ],
        REVIEWS,
    ],
    ids=range(5),
)
def test_records_wherever_they_are_wrapped(run, tmp_path, document):
    (tmp_path / "a.json").write_text(json.dumps(document, indent=1))
    assert texts_of(run, "a.json") == REVIEWS


@pytest.mark.parametrize(
    ("content", "texts"),
    [
        ("1,The soup was cold.\n2,Our room had no light.\n", REVIEWS),
        (
            "The soup was cold.\nOur room, sadly, had no light.\n",
            [REVIEWS[0], "Our room, sadly, had no light."],
        ),
        ("id,day,note\nN/A,N/A,The soup was cold.\n2,3,Our room had no light.\n", REVIEWS),
        (",review\n0,The soup was cold.\n1,Our room had no light.\n", REVIEWS),
        ("Made by,Ann\n\nid,Q1\n1,The soup was cold.\n2,Our room had no light.\n", REVIEWS),
    ],
    ids=range(5),
)
def test_no_row_of_data_is_taken_for_headings(run, tmp_path, content, texts):
    (tmp_path / "a.csv").write_text(content)
    assert texts_of(run, "a.csv") == texts


def test_several_columns_are_joined_and_a_note_counts_the_rows(run):
    path = INPUTS / "everyday/scopus.csv"
    first = texts_of(run, path, "--text-column", "title", "--text-column", "ABSTRACT")[0]
    assert first.startswith("Hedges and wild bees on arable farms\n\nWe counted")
    assert "3 row(s) read, with the texts from 'Abstract'" in run("terms", path).stderr


def test_a_mailbox_has_a_row_for_each_message(run, tmp_path):
    header = "From a@example.org Tue Mar  4 09:12:01 2025\nFrom: a@example.org\nSubject: Hi\n\n"
    (tmp_path / "a.mbox").write_text("".join(f"{header}{text}\n> Old words.\n\n" for text in REVIEWS))
    assert texts_of(run, "a.mbox") == REVIEWS


def test_a_document_that_cannot_be_read_says_why(run, tmp_path, monkeypatch):
    writer = pytest.importorskip("pypdf").PdfWriter()
    writer.add_blank_page(100, 100)
    writer.write(tmp_path / "scan.pdf")
    assert "no text" in run("terms", "scan.pdf", status=1).stderr
    (tmp_path / "cut.pdf").write_bytes((INPUTS / "everyday/harbour.pdf").read_bytes()[:300])
    assert "cannot be read as a PDF" in run("terms", "cut.pdf", status=1).stderr
    monkeypatch.setitem(sys.modules, "pypdf", None)
    assert "pip install '.[documents]'" in run("terms", "scan.pdf", status=1).stderr


def test_hidden_elements_end_at_their_own_tag(run):
    page = '<html><div style="display: none">a<div>b</div>c</div><div>tea</div><p hidden>soup<p>cake</p>'
    assert " ".join(texts_of(run, input=page)) == "tea soup cake"


def test_a_delta_table_is_read_by_its_log(run, tmp_path):
    (log := tmp_path / "table" / "_delta_log").mkdir(parents=True)
    for number, text in enumerate(REVIEWS):
        (log.parent / f"part-{number}.json").write_text(json.dumps({"text": text}))
        actions = [{"add": {"path": f"part-{number}.json"}}, {"remove": {"path": f"part-{number - 1}.json"}}]
        (log / f"{number:020}.json").write_text("\n".join(map(json.dumps, actions)))
    assert texts_of(run, "table") == REVIEWS[1:]
    (log / f"{0:020}.json").unlink()
    assert "Delta Lake" in run("chunk", "table", status=1).stderr


def test_an_empty_tree_is_skipped(read_text):
    with pytest.warns(pychunk.PychunkNote, match="2 empty tree"):
        assert len(read_text("(())\n(S (NP (DT a) (NN b)))\n( () )\n(S (NN c))\n")) == 2


def test_help_imports_no_library_of_a_format():
    for arguments in (["--help"], ["terms", "--help"]):
        said = subprocess.run(
            [COMMAND[0], "-X", "importtime", *COMMAND[1:], *arguments], capture_output=True, text=True
        )
        assert "click" in said.stderr
        assert not [name for name in {*NEEDS.values(), "openpyxl", "email"} if f" {name}\n" in said.stderr]


def test_a_retyped_ris_tag_loses_no_abstract(run):
    pytest.importorskip("rispy")
    text = "TY  - JOUR\nTI  - Naps\nPY  - 2020\nAB\xa0 – We fed the goat.\nER  - \n"
    assert "[NP the goat]" in run("chunk", "--from", "ris", "--to", "brackets", input=text).stdout


def test_markdown_with_bare_carriage_returns(run):
    text = "We read [the guide][a].\r\r[a]: guide.html\r"
    assert run("chunk", "--from", "markdown", input=text).stdout == "[NP We] [VP read] [NP the guide] .\n"
