"""Runs the examples in the README and in docs/."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, SAMPLE, without_sanitizers

import pychunk
from benchmarks.common import FULL_RESULTS
from benchmarks.headlines import headlines
from benchmarks.sections import replace_sections
from pychunk.pipeline.loading import parse_model

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture(autouse=True)
def sample_files(tmp_path, monkeypatch):
    lines = SAMPLE.read_text().splitlines(keepends=True)
    (tmp_path / "train.txt").write_text("".join(lines[:190]))
    (tmp_path / "test.txt").write_text("".join(lines[190:]))
    shutil.copytree(ROOT / "docs" / "tutorial", tmp_path, dirs_exist_ok=True)
    for folder in ("docs", "src"):  # the README's examples run in a clone
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pages_with("python")
def test_python_examples(page):
    source = "\n".join(blocks(page, "python"))
    for package in re.findall(r"^(?:import|from) (\w+)", source, re.MULTILINE):
        pytest.importorskip(package)
    assert "assert " in source
    exec(compile(source, page.name, "exec"), {})


@without_sanitizers
@pages_with("console")
def test_shell_examples_print_what_is_shown(page):
    """Shown lines must appear in that order; `...` stands for those left out."""
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, *shown = example.splitlines()
        done = subprocess.run(["bash", "-o", "pipefail", "-c", command], capture_output=True, text=True)
        assert done.returncode == 0, (command, done.stderr)
        printed = iter(done.stdout.splitlines())
        assert all(line in printed for line in shown if line != "..."), (command, done.stdout)


def test_the_model_file_shown_opens():
    model = parse_model(blocks(ROOT / "docs/templates-and-rules.md", "text")[1].encode(), "the page")
    assert model.predict([[("a", "DT"), ("cat", "NN"), ("is", "VBZ"), ("old", "JJ"), ("is", "VBZ")]]) == [
        [(0, 2, "NP")]
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_generated_sections_are_filled(page):
    text = page.read_text("utf-8")
    assert [
        target for target in re.findall(r"\]\(([\w./-]+)[)#]", text) if not (page.parent / target).exists()
    ] == []
    assert "-->\n<!-- end" not in text


def test_every_public_name_is_on_the_api_page():
    text = (ROOT / "docs/api.md").read_text("utf-8")
    assert [name for name in pychunk.__all__ if f"`{name}" not in text] == []


def test_the_readme_has_the_published_figures():
    text = (ROOT / "README.md").read_text("utf-8")
    for name, section in headlines(json.loads(FULL_RESULTS.read_text())).items():
        assert f"<!-- {name} -->\n{section}\n<!-- end -->" in text


def test_a_table_with_no_marker_is_not_published():
    with pytest.raises(LookupError, match="no marker for nowhere"):
        replace_sections("README.md", {"nowhere": ""})
