import base64
import csv
import hashlib
import html
import io
import json
import math
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from pychunk.text import scanning

HOSTILE = '<img src=x onerror=window.hit=1 \x1b[2J "><script>window.hit=1'
ROWS = [
    *[(5, "a", "We loved the garden and the soup.")] * 6,
    *[(1, "=1+1", "The rude waiter brought the soup.")] * 6,
    (1, HOSTILE, f"A {HOSTILE} mouse ate the soup."),
    (5, "", ""),
]


@pytest.fixture(autouse=True)
def reviews(run, monkeypatch, english):
    monkeypatch.setattr("pychunk.cli.terms.load", lambda _: english)
    with open("reviews.csv", "w", newline="") as stream:
        csv.writer(stream).writerows([("stars", "term", "review"), *ROWS])


def records(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_with_no_option_a_table_of_texts_gives_bars(run):
    lines = run("terms", "reviews.csv", "--top", 2).stdout.splitlines()
    assert [line.split() for line in lines] == [
        ["term", "count", "texts", "score"],
        ["soup", "13", "13", "█" * 24],
        ["garden", "6", "6", "█" * 17],
    ]


def test_every_format_gives_what_python_does(run, english):
    table = english.terms([text for *_, text in ROWS])
    expected = list(zip(table["term"], table["count"], strict=True))
    assert [
        (r["term"], int(r["count"])) for r in records(run("terms", "reviews.csv", "--to", "csv").stdout)
    ] == expected
    lines = run("terms", "reviews.csv", "--to", "jsonl").stdout.splitlines()
    assert [(r["term"], r["count"]) for r in map(json.loads, lines)] == expected


def test_what_sets_groups_apart(run):
    found = records(run("terms", "reviews.csv", "--by", "stars", "--top", 1, "--to", "csv").stdout)
    assert [(row["stars"], row["term"]) for row in found] == [("1", "rude waiter"), ("5", "garden")]
    assert (found[0]["share"], found[0]["share_in_rest"]) == ("0.8571", "0.0")
    total = sum(int(r["texts"]) for r in records(run("terms", "reviews.csv", "--to", "csv").stdout))
    odds = math.log(12 / (12 + total - 12)) - math.log(6 / (2 * total - 12 - 6))
    assert float(found[1]["score"]) == pytest.approx(odds / math.sqrt(1 / 12 + 1 / 6), abs=1e-3)
    assert "choose --by from 'stars', 'term'" in run("terms", "reviews.csv", "--by", "star", status=1).stderr


def test_key_terms_stand_beside_the_other_fields_and_stay_text(run):
    found = records(run("terms", "reviews.csv", "--per-text", "--to", "csv").stdout)
    assert len(found) == len(ROWS)
    assert found[6] == {"row": "6", "key_terms": "rude waiter; soup", "stars": "1", "term": "'=1+1"}
    last = json.loads(run("terms", "reviews.csv", "--per-text", "--to", "jsonl").stdout.splitlines()[-1])
    assert last == {"row": 13, "stars": "5", "term": "", "key_terms": []}
    assert "\x1b" not in run("terms", "reviews.csv", "--per-text").stdout
    run("terms", "reviews.csv", "--per-text", "--by", "stars", status=1)


def test_a_file_of_prose_is_one_text_however_many_blocks_it_has(run, monkeypatch):
    monkeypatch.setattr(scanning, "_BLOCK_CHARACTERS", 50)
    Path("a.txt").write_text("We loved the garden.\n\n" * 30)
    Path("b.txt").write_text("Our gardens need rain.\n")
    for order in (["a.txt", "b.txt"], ["b.txt", "a.txt"]):
        found = records(run("terms", *order, "--to", "csv").stdout)
        assert [(row["forms"], row["count"], row["texts"]) for row in found] == [
            ("garden; gardens", "31", "2"),
            ("rain", "1", "1"),
        ]
    lines = run("terms", "a.txt", "b.txt", "--per-text", "--to", "csv").stdout.splitlines()
    assert lines == ["row,key_terms,file", "0,garden,a.txt", "0,rain; gardens,b.txt"]


@pytest.mark.parametrize("format", ["table", "csv", "jsonl", "html"])
def test_input_with_no_terms(run, format):
    assert "no term was found" in run("terms", "--to", format, input="It is.\n").stderr


def test_a_cluster_counts_the_same(run):
    pytest.importorskip("distributed")
    shutil.copy("reviews.csv", "more.csv")
    command = "terms", "reviews.csv", "more.csv", "--by", "stars", "--to", "csv"
    assert run(*command, "--cluster", "local").stdout == run(*command).stdout


def test_steering_from_files(run):
    Path("stop.txt").write_text("# not these\nsoups\n")
    Path("same.tsv").write_text("garden\tyard\n")
    Path("other.txt").write_text("A rude waiter met a rude waiter.\n")
    flags = "--stop-words", "stop.txt", "--synonyms", "same.tsv", "--text-column", "review", "--to", "csv"
    terms = [
        row["term"] for row in records(run("terms", "reviews.csv", *flags, "--reference", "other.txt").stdout)
    ]
    assert (terms[0], terms.index("rude waiter") > 1, "soup" in terms) == ("yard", True, False)
    assert records(run("terms", "reviews.csv", *flags, "--per-text").stdout)[0]["key_terms"] == "yard"
    assert "stop.txt:2" in run("terms", "reviews.csv", "--synonyms", "stop.txt", status=1).stderr


def test_contexts_come_from_all_through_the_collection(run):
    page = run("terms", "--from", "lines", "--to", "html", input="We ate the soup.\n" * 200).stdout
    assert list(map(int, re.findall(r"row (\d+)", page))) == list(range(0, 200, 10))


def test_the_page_opens_searches_and_sorts_in_a_browser_and_words_stay_text(run):
    browser = shutil.which("chromium")
    if browser is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not installed")
    page = run("terms", "reviews.csv", "--to", "html").stdout
    assert "<img" not in run("terms", "reviews.csv", "--by", "term", "--to", "html").stdout
    probe = """
    const term = [...document.querySelectorAll("details")].find(own => own.innerText.includes("mouse"));
    const before = term.querySelector("li").checkVisibility();
    term.querySelector("summary").click();
    const opened = [before, term.querySelector("li").checkVisibility(), term.innerText];
    const shown = () => [...document.querySelectorAll("summary bdi")]
      .filter(own => own.checkVisibility()).map(own => own.textContent);
    const orders = [1, 2].map(() => (document.querySelector("button").click(), shown()));
    document.querySelector("input").value = "WAIT";
    document.querySelector("input").dispatchEvent(new Event("input"));
    document.title = JSON.stringify([...opened, window.hit ?? 0,
      performance.getEntriesByType("resource").length, orders, shown()]);
    """
    # The page allows only its own script, and so must be told of the probe.
    digest = base64.b64encode(hashlib.sha256(probe.encode()).digest()).decode()
    page = page.replace("script-src", f"script-src 'sha256-{digest}'", 1)
    Path("page.html").write_text(f"{page}<script>{probe}</script>", "utf-8")
    flags = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--dump-dom",
    ]
    command = [
        browser,
        *flags,
        f"--user-data-dir={Path.cwd() / 'profile'}",
        Path("page.html").resolve().as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    before, after, text, hit, fetched, orders, searched = json.loads(
        html.unescape(re.search("<title>(.*?)</title>", dom)[1])
    )
    assert (before, after, hit, fetched) == (False, True, 0, 0)
    assert orders[0] == sorted(orders[0], key=str.lower) == orders[1][::-1]
    assert searched == ["rude waiter"]
    assert "window.hit=1 mouse ate the soup." in text
