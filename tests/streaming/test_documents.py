import csv
import io
import json

import pytest

ROWS = [
    {"id": "1", "Review": 'We loved the "red" soup,\nand the staff.', "label": "=1+1"},
    {"id": "2", "Review": "", "label": "-5"},
]
ROWS += [{"id": "3", "Review": "The Staff fed the goat.", "label": "@x"}]
PHRASES = [("0", "We"), ("0", 'the "red" soup'), ("0", "the staff"), ("2", "The Staff"), ("2", "the goat")]


def sheet(delimiter=","):
    stream = io.StringIO()
    writer = csv.DictWriter(stream, ROWS[0], delimiter=delimiter)
    writer.writeheader()
    writer.writerows(ROWS)
    return stream.getvalue()


def parquet():
    arrow, files, stream = (
        pytest.importorskip("pyarrow"),
        pytest.importorskip("pyarrow.parquet"),
        io.BytesIO(),
    )
    files.write_table(arrow.Table.from_pylist(ROWS), stream)
    return stream.getvalue()


TABLES = {
    "csv": sheet,
    "excel": lambda: ("Reviews of May\n" + sheet(";")).encode("utf-16"),
    "tsv": lambda: sheet("\t"),
    "jsonl": lambda: "".join(json.dumps(row) + "\n" for row in ROWS),
    "json": lambda: json.dumps(ROWS, indent=2),
    "parquet": parquet,
}


@pytest.mark.parametrize("name", TABLES)
def test_a_column_of_texts(run, name):
    output = run(
        "chunk", "--text-column", "review", "--labels", "NP", "--to", "csv", input=TABLES[name]()
    ).stdout
    rows = list(csv.DictReader(io.StringIO(output)))
    assert list(rows[0]) == ["row", "label", "text", "start_char", "end_char", "id", "input_label"]
    assert [(row["row"], row["text"]) for row in rows] == PHRASES
    assert [(row["id"], row["input_label"]) for row in rows[2:4]] == [("1", "'=1+1"), ("3", "'@x")]


def test_json_keeps_every_row_whole(run):
    output = run("chunk", "--text-column", "Review", "--to", "jsonl", input=sheet()).stdout
    for row, record in zip(ROWS, map(json.loads, output.splitlines()), strict=True):
        assert row.items() <= record.items()
        for chunk in record["chunks"]:
            assert row["Review"][chunk["start_char"] : chunk["end_char"]] == chunk["text"]
            assert chunk["text"].endswith(record["words"][chunk["end"] - 1])


def test_a_text_per_line(run):
    result = run("chunk", "--from", "lines", "--labels", "NP", input="Mia sang. We ran.\n\nthe goat\n")
    assert result.stdout == "[NP Mia] sang . [NP We] ran .\n\n[NP the goat]\n"


@pytest.mark.parametrize("options", [[], ["--from", "lines"]])
def test_counts(run, options):
    result = run(
        "chunk", "--to", "counts", "--labels", "NP", *options, input="The  Goat ran.\nWe fed the goat.\n"
    )
    assert result.stdout == "2\tNP\tthe goat\n1\tNP\twe\n"


def test_no_phrase_runs_as_a_formula(run):
    assert "\n0,NP,'@ann,0,4\n" in run("chunk", "--to", "csv", input="@ann is here.").stdout


@pytest.mark.parametrize("name", ["csv", "tsv", "jsonl", "parquet"])
def test_an_evident_text_column_gets_a_note(run, name):
    result = run("chunk", "--labels", "NP", input=TABLES[name]())
    assert "--text-column" in result.stderr
    assert "'Review'" in result.stderr
    assert "[NP the goat]" in result.stdout


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (sheet(), "from 'id', 'Review', 'label'"),
        ('{"body": [1]}', ":1: body holds '[1]'"),
        ("id,body\n1,a,b\n", ":2: expected 2"),
        ("id,review\n", "from 'id', 'review'"),
        ("\n", "the file is empty"),
    ],
)
def test_a_wrong_column_is_explained(run, content, complaint):
    assert complaint in run("chunk", "--text-column", "body", input=content, status=1).stderr


@pytest.mark.parametrize("content", ["id,body\n", "id;body\r\n\r\n", "body"])
def test_an_export_with_no_rows_gives_no_phrases(run, content):
    result = run("chunk", "--text-column", "body", "--to", "jsonl", input=content)
    assert result.stdout == ""
    assert "there are no rows" in result.stderr
