import csv
import datetime
import io
import json
import sys
from random import Random

import pytest
from support import INPUTS

import pychunk
from pychunk.formats.sources.source import Source
from pychunk.formats.tables.texts import read_table

BITS = [
    "The cat",
    "sat",
    " ",
    "  ",
    ",",
    ";",
    "\t",
    "|",
    '"',
    '""',
    "'",
    "\n",
    "\r\n",
    "\r",
    "é",
    "#",
    "text",
    "5",
    "\\",
]
DIALECTS = [
    *({"dialect": name} for name in csv.list_dialects()),
    *({"delimiter": delimiter} for delimiter in ";|"),
    {"quoting": csv.QUOTE_NONNUMERIC, "lineterminator": "\r"},
    {"quoting": csv.QUOTE_ALL, "delimiter": "\t"},
    {"quoting": csv.QUOTE_ALL, "quotechar": "'"},
    {"quoting": csv.QUOTE_ALL, "doublequote": False, "escapechar": "\\"},
]


def records(run, *arguments, **options):
    output = run("chunk", "--text-column", "text", "--to", "jsonl", *arguments, **options).stdout
    return [json.loads(line, parse_constant=pytest.fail) for line in output.split("\n")[:-1]]


@pytest.mark.parametrize(
    "case", json.loads((INPUTS / "more/tables.json").read_text()), ids=lambda case: case["why"]
)
def test_tables_as_users_have_them(run, case):
    found = records(run, INPUTS / "more" / case["file"])
    assert [record["text"] for record in found] == case["texts"]
    for record in found:
        assert all(record["text"][c["start_char"] : c["end_char"]] == c["text"] for c in record["chunks"])


@pytest.mark.parametrize("dialect", DIALECTS, ids=str)
def test_what_the_csv_module_writes_comes_back(dialect):
    random = Random(str(dialect))
    for _ in range(300):
        header = random.sample(["id", "a b", "How was\nit?", "x, y"], random.randint(0, 3))
        header.insert(random.randint(0, len(header)), "text")
        rows = [
            ["".join(random.choices(BITS, k=random.randint(0, 5))) for _ in header]
            for _ in range(random.randint(0, 6))
        ]
        if "escapechar" in dialect:  # only an escaped quotation mark can tell this dialect from the usual one
            rows.append(['a "b" c'] * len(header))
        stream = io.StringIO()
        csv.writer(stream, **dialect).writerows([header, *rows])
        data = stream.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16"]))
        names, _, found = read_table(Source("table", None, io.BytesIO(data)), ["text"])
        assert (names, list(found)) == (header, rows), stream.getvalue()


@pytest.mark.parametrize(
    ("content", "texts"),
    [
        ('id\ttext\n1\t"Great" food\n2\t"so\n3\tgood\n', ['"Great" food', '"so', "good"]),
        ('id,text\n1,"never closed\n2,next\n', ['"never closed', "next"]),
        ('id,text\n1,"a \\"b\\", c"\n2,C:\\dir\n', ['a "b", c', "C:\\dir"]),
        ('id, text\n1, "a, b"\n', ["a, b"]),
        ("text\nred, white; blue\n", ["red, white; blue"]),
        ("sep=;\nid;text\n1;a,b\n", ["a,b"]),
        ("id,text\r\r\n1,a\r\r\n", ["a"]),
        (f"id,text\n1,{'long ' * 40_000}\n", ["long " * 40_000]),
    ],
    ids=range(8),
)
def test_tables_that_other_programs_write(run, content, texts):
    assert [record["text"] for record in records(run, input=content)] == texts


def test_repeated_names_keep_every_column(run):
    [record] = records(run, input="a,a,a2,text,text,\n1,2,3,tea,5,6\n")
    assert list(record.values())[1:7] == ["1", "2", "3", "5", "6", "tea"]


def test_a_table_with_no_rows_gets_a_header(run):
    output = run("chunk", "--text-column", "text", "--to", "csv", input="id,text\n").stdout
    assert output == "row,label,text,start_char,end_char,id\n"
    assert run("chunk", "--text-column", "text", "--to", "csv", input="[]").stdout.startswith("row,label")


def test_a_return_in_a_cell_is_quoted_on_the_way_out(run):
    output = run("chunk", "--text-column", "text", "--to", "csv", input='id,text\n"a\rb",tea\n').stdout_bytes
    assert list(csv.reader(io.StringIO(output.decode(), newline="")))[1][-1] == "a\rb"


def test_a_folder_of_parts_is_one_table(run, tmp_path):
    for number in range(12):
        folder = tmp_path / "table" / f"year={2020 + number // 11}"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"part.{number}.csv").write_text(f"id,text\n{number},tea\n" if number != 5 else "")
        (folder / f".part.{number}.csv.crc").write_bytes(b"crc\0\1")
    for marker in ("_SUCCESS", "_committed_12", "_common_metadata"):
        (tmp_path / "table" / marker).write_text("{}")
    rows = list(csv.reader(run("chunk", "table", "--text-column", "text", "--to", "csv").stdout.splitlines()))
    assert rows[0][-2:] == ["id", "year"]
    assert [(row[0], row[-2]) for row in rows[1:]] == [(str(n), str(n + (n > 4))) for n in range(11)]
    assert rows[-1][-1] == "2021"


SHEETS = {
    "Notes": [["nothing"]],
    "May": [["id", "text", "day"], [1, " The soup\nwas cold.", datetime.date(2026, 5, 1)]],
}


def save_workbook(path, sheets):
    pytest.importorskip("python_calamine")
    if path.suffix == ".xls":
        book = pytest.importorskip("xlwt").Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell.isoformat() if hasattr(cell, "isoformat") else cell)
        return book.save(path)
    pandas = pytest.importorskip("pandas")
    with pandas.ExcelWriter(path) as book:
        for name, rows in sheets.items():
            pandas.DataFrame(rows).to_excel(book, sheet_name=name, header=False, index=False)
    return None


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_workbooks(run, tmp_path, suffix):
    path = tmp_path / f"book{suffix}"
    save_workbook(path, SHEETS)
    [record] = records(run, path, "--sheet", "may")
    assert (record["id"], record["text"].split(), record["day"]) == (
        "1",
        ["The", "soup", "was", "cold."],
        "2026-05-01",
    )
    assert "[NP The soup]" in run("chunk", path, "--sheet", "May").stdout
    assert "'Notes', 'May'" in run("chunk", path, "--text-column", "text", status=1).stderr
    assert "no sheet 'June'" in run("chunk", path, "--sheet", "June", status=1).stderr
    path.write_bytes(path.read_bytes()[:700])
    assert "Error: " in run("chunk", path, status=1).stderr


def test_a_workbook_of_annotations(tmp_path):
    save_workbook(tmp_path / "a.xlsx", {"One": [["word", "tag"], ["in", "O"], ["Oslo", "B-LOC"]]})
    assert pychunk.read(tmp_path / "a.xlsx", sheet="One").chunks() == [[(1, 2, "LOC")]]


def test_a_workbook_without_the_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert "pip install '.[excel]'" in run("chunk", input=b"PK\3\4 xl/workbook.xml", status=1).stderr
    assert "leave out --sheet" in run("chunk", "--sheet", "May", input="Tea.", status=1).stderr


@pytest.mark.parametrize(
    "other",
    [
        {"tags": ["travel", "hotel"]},
        {"labels": [{"id": 3, "name": "bug"}]},
        {"words": ["keyword"]},
        {"entities": {"hashtags": [{"indices": [0, 99], "text": "x"}]}},
        {"spans": [[5, 500, "X"]]},
        {"data": {"text": "inner"}},
        {"comments": [{"text": "inner"}]},
    ],
    ids=str,
)
def test_no_other_field_keeps_a_text_from_being_chunked(run, other):
    content = (
        json.dumps({"text": "Lovely garden"} | other) + '\n{"text": "The soup was cold.", "tags": ["food"]}\n'
    )
    assert (
        run("chunk", "--labels", "NP", input=content).stdout
        == "[NP Lovely garden]\n[NP The soup] was cold .\n"
    )


def test_annotation_that_training_would_leave_out_is_still_chunked(run):
    rows = [{"spans": [[0, 3, "X"]]}, {"answer": "reject"}, {"spans": [[5, 500, "X"]]}]
    content = "".join(json.dumps({"text": "tea"} | row) + "\n" for row in rows)
    assert run("chunk", input=content).stdout.count("tea") == 3


def test_odd_values_do_not_stop_a_job(run):
    content = '{"text": "tea \\ud83d", "a": NaN, "b": 2.0}\n{"text": 42, "a": [Infinity]}\n'
    first, second = records(run, input=content)
    assert (first["text"], first["a"], repr(first["b"])) == ("tea \ufffd", None, "2.0")
    assert (second["text"], second["a"], "b" in second) == ("42", [None], False)
    assert "1 half surrogate pair(s)" in run("chunk", input=content).stderr


def test_a_field_that_comes_after_the_header_is_named(run):
    content = '{"text": "tea"}\n' * 9000 + '{"text": "soup", "late": 1}\n'
    result = run("chunk", "--to", "csv", input=content)
    assert result.stdout.endswith("9000,NP,soup,0,4\n")
    assert "'late'" in result.stderr


def test_a_blank_line_ends_no_sentence_that_has_an_id(read_text):
    corpus = read_text("Sentence,Word,POS,Tag\n1,The,DT,B-NP\n\n,tea,NN,I-NP\n2,It,PRP,B-NP\n")
    assert list(map(len, corpus)) == [2, 1]
