"""The native scanner and writer against plain string methods."""

from random import Random

import numpy as np
import pytest

from pychunk import _core
from pychunk.corpus.columns import Column
from pychunk.formats.corpora.conll import split


def word(random):
    return "".join(random.choices("ab!-éࠀ\x01\x7f", k=random.choice([1, 1, 2, 7, 8, 9, 14, 15, 16, 40])))


@pytest.mark.parametrize("tabs_separate", [False, True])
@pytest.mark.parametrize("gaps", [[" "], ["\t"], [" "] * 9 + ["  "], ["\t"] * 9 + [" \t "]], ids=repr)
@pytest.mark.parametrize("width", [1, 3])
def test_scanning(width, gaps, tabs_separate):
    random = Random(width)
    lines = [
        random.choice(["", "", "", *gaps[-1:]]) + random.choice(gaps).join(word(random) for _ in range(width))
        for _ in range(3000)
    ]
    lines = [line if random.random() < 0.9 else random.choice(["", " ", "-DOCSTART- x"]) for line in lines]
    text = "".join(f"{line}\n" for line in lines).encode()
    fields, offsets, is_ragged, count = _core.scan_columns(text, width, tabs_separate, np.zeros(0, np.int32))

    is_token = [bool(line.strip(" \t")) and "DOCSTART" not in line for line in lines]
    numbers = np.flatnonzero(is_token)
    rows = [split(lines[number], tabs_separate) for number in numbers]
    assert (is_ragged, count) == (False, len(lines))
    assert offsets.tolist() == [0, *(np.flatnonzero(np.diff(numbers) > 1) + 1), len(rows)]
    for (ids, vocabulary, first_lines), values in zip(fields, zip(*rows, strict=True), strict=True):
        assert vocabulary == list(dict.fromkeys(values))
        assert [vocabulary[number] for number in ids] == list(values)
        assert first_lines.tolist() == [numbers[values.index(value)] for value in vocabulary]


@pytest.mark.parametrize("tokens", [0, 1, 2, 500])
def test_writing(tokens):
    random = Random(tokens)
    rows = [(random.choice(["", word(random)]), word(random)) for _ in range(tokens)]
    first, second = (Column.of([row[field] for row in rows]) for field in (0, 1))
    offsets = np.array([0, tokens // 2, tokens], np.int32)
    lines = [f"{one}{other}\n" for one, other in rows]
    expected = "".join([*lines[: tokens // 2], "\n", *lines[tokens // 2 :], "\n"])
    assert _core.write_columns(offsets, [(*first, ""), (*second, "\n")]).decode() == expected
