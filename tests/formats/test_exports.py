"""Each tool's way of saying that Mia is a PER and Oslo a LOC."""

import csv
import io
import json
import re

import pytest

import pychunk
from pychunk import PychunkError, PychunkNote

TEXT = "Mia flew to Oslo."
TOKENS = ["Mia", "flew", "to", "Oslo", "."]
TRIPLES = [[0, 3, "PER"], [12, 16, "LOC"]]
SPANS = [{"start": start, "end": end, "label": label} for start, end, label in TRIPLES]
BOTH = [[("Mia", "PER"), ("Oslo", "LOC")]]
QUOTED = [{"start": a, "end": b, "text": TEXT[a:b], "labels": [label]} for a, b, label in TRIPLES]

pytestmark = pytest.mark.filterwarnings("ignore::pychunk.PychunkNote")


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def found(corpus):
    return [[(chunk.text, chunk.label) for chunk in chunks] for chunks in corpus.chunks()]


def result(span, control="label", target="text"):
    return {"from_name": control, "to_name": target, "type": "labels", "value": span}


def task(*annotations, **data):
    return {"id": 1, "data": data or {"text": TEXT}, "annotations": list(annotations), "predictions": []}


def minimal(annotation_id, **fields):
    return {"id": 1, "review": TEXT, "annotator": 1, "annotation_id": annotation_id, **fields}


def as_csv(record):
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [record, [json.dumps(v) if isinstance(v, list) else v for v in record.values()]]
    )
    return stream.getvalue()


EXPORTS = {
    "a field of one's own": lines({"text": TEXT, "gold_mentions": SPANS}),
    "a text of one's own": lines({"id": "a1", "body": TEXT, "entities": TRIPLES}),
    "spans in a string": lines({"text": TEXT, "spans": json.dumps(SPANS)}),
    "a list for each field": lines(
        {"text": TEXT, "spans": {"start": [0, 12], "end": [3, 16], "label": ["PER", "LOC"]}}
    ),
    "places by label": lines({"text": TEXT, "label": {"PER": [[0, 3]], "LOC": [[12, 16]]}}),
    "two span groups": lines([TEXT, {"spans": {"a": TRIPLES[:1], "b": TRIPLES[1:]}}]),
    "spaCy's documents": lines(
        {"text": TEXT, "ents": [], "sents": [{"start": 0, "end": 17}], "spans": {"sc": SPANS}}
    ),
    "spans that count tokens": lines(
        {"text": TEXT, "tokens": TOKENS, "spans": [[0, 1, "PER"], [3, 4, "LOC"]]}
    ),
    "pieces of words": lines(
        {
            "text": TEXT,
            "entities": [
                {"entity": tag, "start": a, "end": b, "word": "##"}
                for a, b, tag in [(0, 3, "B-PER"), (12, 14, "B-LOC"), (14, 16, "I-LOC")]
            ],
        }
    ),
    "only predictions": lines({"text": TEXT, "predictions": SPANS}),
    "Argilla 1": lines(
        {"text": TEXT, "tokens": TOKENS, "prediction": [["X", 4, 8]], "annotation": SPANS},
        {"text": "Leo", "tokens": ["Leo"], "prediction": [["PER", 0, 3]], "annotation": None},
        {"text": "Leo", "tokens": ["Leo"], "annotation": [], "status": "Discarded"},
    ),
    "Argilla 2": lines(
        {"fields": {"text": TEXT}, "responses": {"ner": [{"value": SPANS, "user_id": "u"}, {"value": []}]}},
        {"fields": {"text": "Leo"}, "responses": {}, "suggestions": {"ner": {"value": SPANS[:1]}}},
    ),
    "Argilla 2, flat": lines({"text": TEXT, "ner.responses": [SPANS], "ner.suggestion": SPANS[:1]}),
    "two controls": lines(task({"result": [result(QUOTED[0], "who"), result(QUOTED[1], "where")]})),
    "two annotators": lines(
        task({"result": []}, {"result": list(map(result, QUOTED)), "ground_truth": True})
    ),
    "unlabelled first": lines(
        task(review="Leo stayed."), task({"result": list(map(result, QUOTED))}, title="A trip", review=TEXT)
    ),
    "two controls, minimal": lines(minimal(1, who=QUOTED[:1], where=QUOTED[1:]), minimal(2, who=QUOTED[1:])),
    "Label Studio's CSV": as_csv(minimal(1, ner_label=QUOTED)),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_gives_the_same_chunks(read_text, name):
    assert found(read_text(EXPORTS[name])) == BOTH


def test_a_task_with_two_texts(read_text):
    other = result({"start": 0, "end": 4, "text": "Rome", "labels": ["LOC"]}, "place", "heading")
    content = lines(task({"result": [*map(result, QUOTED), other]}, text=TEXT, title="Rome again"))
    assert found(read_text(content)) == [*BOTH, [("Rome", "LOC")]]


@pytest.mark.parametrize(
    ("records", "last"),
    [
        ([{"text": "😀😀 Mia sang", "label": [[5, 8, "PER"]]}], "Mia"),
        ([{"text": "😀😀 Mia sang", "label": [[3, 6, "PER"]]}], "Mia"),
        ([{"text": "a\r\nb\r\nMia sang", "label": [[4, 7, "PER"]]}], "Mia"),
        ([{"text": "😀我去北京了吗", "label": [[4, 6, "LOC"]], "Comments": []}], "北京"),
        (
            [
                {"text": "😀 Mia sang", "label": [[3, 6, "PER"]]},
                {"text": "😀我去北京了吗", "label": [[4, 6, "LOC"]]},
            ],
            "北京",
        ),
        ([{"text": "é Mia", "spans": [{"start": 3, "end": 6, "label": "PER", "text": "Mia"}]}], "Mia"),
    ],
)
def test_what_offsets_count(read_text, records, last):
    assert found(read_text(lines(*records)))[-1][0][0] == last


@pytest.mark.parametrize(
    "spans", [[{"offset": 0, "length": 3, "kind": "PER"}], [{"start": 0, "end": 3, "sort": "PER"}], [[0, 3]]]
)
def test_spans_that_cannot_be_read_are_named(read_text, spans):
    with pytest.raises(PychunkError, match=r":301: in 'marks'.*--columns word,_"):
        read_text(lines(*[{"text": TEXT}] * 300, {"text": TEXT, "marks": spans}))


def test_the_advice_for_other_spans_reads_them(read_text):
    content = lines({"label": [], "text": TEXT, "silver": SPANS})
    with pytest.warns(PychunkNote, match="'silver' are left out") as notes:
        assert found(read_text(content)) == [[]]
    assert found(read_text(content, columns=re.search(r"--columns (\S+)", str(notes[0].message))[1])) == BOTH


def test_a_span_with_no_label_is_counted(read_text):
    with pytest.warns(PychunkNote, match=r"1 span\(s\) with no label read as NP"):
        read_text(lines({"text": TEXT, "spans": [{"start": 0, "end": 3}]}))


def parquet(path, rows, features):
    arrow, files = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    metadata = {"huggingface": json.dumps({"info": {"features": features}})}
    files.write_table(arrow.Table.from_pylist(rows, metadata=metadata), path)
    return pychunk.read(path)


@pytest.mark.parametrize("wrap", [lambda inner: [inner], lambda inner: {"feature": inner, "_type": "List"}])
def test_class_labels_inside_spans(tmp_path, wrap):
    spans = [span | {"label": number} for number, span in enumerate(SPANS)]
    features = {"spans": wrap({"label": {"names": ["PER", "LOC"], "_type": "ClassLabel"}})}
    assert found(parquet(tmp_path / "a", [{"text": TEXT, "spans": spans}], features)) == BOTH


def test_minus_one_is_no_tag(tmp_path, read_text):
    rows = [{"tokens": TOKENS, "ner_tags": [-1] * 5}, {"tokens": TOKENS, "ner_tags": [1, -1, 0, 2, 0]}]
    names = ["O", "B-PER", "B-LOC"]
    assert found(parquet(tmp_path / "a", rows, {"ner_tags": [{"names": names}]})) == BOTH
    assert found(read_text(lines(*rows), tag_names=names)) == BOTH


@pytest.mark.parametrize(
    "annotations",
    [
        "T1\tLOC 3 6;7 11\tNew York\n#1\tAnnotatorNotes T1\tthe city,\nnot the state\n",
        "T1\tLOC 3 11\tNew\nYork\n",
    ],
)
def test_brat_across_lines(tmp_path, annotations):
    (tmp_path / "a.txt").write_text("in New\nYork")
    (tmp_path / "a.ann").write_text(annotations)
    assert found(pychunk.read(tmp_path / "a.ann")) == [[("New York", "LOC")]]
