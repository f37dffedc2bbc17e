import errno
import json
import os
import signal
import subprocess
import sys
import zipfile
from random import Random

import pytest
from support import MODELS, MODELS_OF_FORMAT_2, MODELS_OF_FORMAT_3, MODELS_OF_FORMAT_4, ROOT, spans

import pychunk
from pychunk import PychunkError
from pychunk.pipeline.loading import parse_model
from pychunk.storage.text_file import FORMAT_VERSION

RELEASED = ROOT / "tests" / "models"


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.model")), ids=lambda path: path.name)
def test_every_released_format_still_opens_whole(path):
    expected = json.loads(path.with_suffix(".json").read_text())
    model = pychunk.load(path)
    assert spans(model.predict(expected["sentences"])) == [
        list(map(tuple, chunks)) for chunks in expected["chunks"]
    ]
    assert list(map(str, getattr(model, "rules", []))) == expected["rules"]
    for text, chunks in expected.get("texts", {}).items():
        assert [chunk.text for chunk in model.chunk(text)] == chunks


def test_every_format_has_a_sample_of_every_kind():
    kinds = {1: MODELS, 2: MODELS_OF_FORMAT_2, 3: MODELS_OF_FORMAT_3, 4: MODELS_OF_FORMAT_4}
    for version in range(1, FORMAT_VERSION + 1):
        assert all((RELEASED / f"{name}-v{version}.model").exists() for name in kinds[version])


@pytest.fixture(params=MODELS)
def data(request):
    return (RELEASED / f"{request.param}-v1.model").read_bytes()


def test_a_file_cut_short_is_refused_by_name(data):
    line_ends = [at + 1 for at, byte in enumerate(data[:-1]) if byte == ord("\n")]
    for size in {*range(0, len(data) - 1, len(data) // 60), *line_ends[-40:], len(data) - 2}:
        with pytest.raises(PychunkError, match=r"^my\.model"):
            parse_model(data[:size], "my.model")


def test_damage_is_refused_or_harmless(data, sample):
    random, refused = Random(0), 0
    for _ in range(150):
        damaged = bytearray(data)
        damaged[random.randrange(len(data))] = random.randrange(256)
        try:
            model = parse_model(bytes(damaged), "my.model")
        except PychunkError as error:
            assert str(error).startswith("my.model")
            refused += 1
        else:
            assert len(model.tag(sample[:3])) == 3
    assert refused > 30


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "not a pychunk model"),
        (b"\x80\x04\x95 a pickle", "not a pychunk model"),
        (b"pychunk model 99 tbl\n", "format 99.*upgrade"),
        (b"pychunk model 1 neural\n", "unknown learner"),
        (b"PK\x03\x04 and no more", "cut short"),
    ],
)
def test_foreign_and_newer_files(tmp_path, content, complaint):
    (tmp_path / "my.model").write_bytes(content)
    with pytest.raises(PychunkError, match=f"my.model.*{complaint}"):
        pychunk.load(tmp_path / "my.model")


def test_a_full_disk_leaves_the_old_file_whole(english, tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (tmp_path / "model").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(PychunkError, match="No space left"):
        english.save(tmp_path / "model")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"model": "old"}


@pytest.mark.parametrize(
    ("sabotage", "status"),
    [
        ("os.fsync = lambda _: os.kill(os.getpid(), 9)", -signal.SIGKILL),
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))", 1),
    ],
)
def test_a_kill_or_a_short_write_leaves_the_old_file_whole(tmp_path, sabotage, status):
    (tmp_path / "model").write_text("old")
    script = (
        f"import os, resource, pychunk; m = pychunk.load({str(RELEASED / 'tbl-v1.model')!r}); "
        f"{sabotage}; m.save('model')"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True).returncode == status
    )
    assert (tmp_path / "model").read_text() == "old"


@pytest.mark.parametrize(("odd_word", "is_in_lines"), [("é\r", True), ("two\nlines", False)])
def test_a_long_vocabulary_survives_saving(tmp_path, odd_word, is_in_lines):
    words = [odd_word, *(f"w{number}" for number in range(1500))]
    rows = [[(word, "AB"[number % 2])] for number, word in enumerate(words)] * 3
    model = pychunk.WeightedChunker(target="pos", templates=["word[0]"], cascade=5, prune=0.0).fit(rows)
    model.save(tmp_path / "model")
    assert ("column-0-word.txt" in zipfile.ZipFile(tmp_path / "model").namelist()) == is_in_lines
    loaded = pychunk.load(tmp_path / "model")
    assert loaded.tag([[word] for word in words]) == [[tag] for ((_, tag),) in rows[: len(words)]]
    loaded.save(tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == (tmp_path / "model").read_bytes()
