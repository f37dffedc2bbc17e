"""The page, in a real browser that can reach no network."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from pychunk import Corpus, GrammarChunker, TBLChunker, WeightedChunker
from pychunk.analysis.report import html_report
from pychunk.learners.estimator import predictor_of

HOSTILE = ["<script>window.hit=1</script>", '"><img/src=x/onerror=window.hit=1>', "[bold]", "{{7*7}}"]
PROBE = """<script>
const input = document.getElementById("rule-search");
const shown = () => [...document.querySelectorAll("#rules tbody tr")].filter(row => row.offsetHeight > 0);
const before = shown().length;
input.value = "<SCRIPT>";
input.dispatchEvent(new Event("input"));
document.title = JSON.stringify({before, after: shown().map(row => row.querySelector("code").textContent),
  hit: window.hit ?? 0, fetched: performance.getEntriesByType("resource").length});
</script>"""


@pytest.fixture(scope="module")
def hostile(sample):
    rows = [[(word, "NN", "O")] for word in HOSTILE] * 3 + [[(HOSTILE[1], "<b>", 'B-"><i>')]]
    return Corpus.from_sentences([*sample, *rows])


def test_search_works_and_words_stay_text(hostile, tmp_path):
    browser = shutil.which("chromium")
    if browser is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not installed")
    model = TBLChunker(templates=["tag[0] word[0]"]).fit(hostile)
    (tmp_path / "page.html").write_text(
        html_report(predictor_of(model), hostile, "<b>name</b>") + PROBE, "utf-8"
    )
    flags = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--enable-logging=stderr",
    ]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path}/profile", "--dump-dom"]
    environment = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    done = subprocess.run(
        [browser, *flags, (tmp_path / "page.html").as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
        env=environment,
    )
    seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", done.stdout)[1]))
    matching = [str(rule) for rule in model.rules if "<script>" in str(rule)]
    assert matching
    assert seen == {"before": len(model.rules), "after": matching, "hit": 0, "fetched": 0}
    assert ":CONSOLE" not in done.stderr


@pytest.mark.parametrize(
    "model", [GrammarChunker(), WeightedChunker(passes=1), TBLChunker(target="pos"), TBLChunker(max_rules=0)]
)
def test_every_kind_of_model_has_a_page(hostile, model):
    page = html_report(predictor_of(model.fit(hostile[:200])), hostile, "name")
    assert f"<b>{100 * model.score(hostile):.2f}</b>" in page
    assert not re.search("<img|<i>|<script>window", page)
