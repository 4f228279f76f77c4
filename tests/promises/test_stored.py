"""What a release stored opens whole.

The files were written from `CASES`: those of format 1 by release 84f2161, those of format 2 by
release 2b3049b, and those of format 3 by release 5d7a30b.
"""

import shutil
import struct
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from tests.oracle import found


def mixed():
    """Numbers binned against the target, dates, gaps, and labels that are not text."""
    rows = np.arange(300)
    frame = pd.DataFrame({7: rows * 37 % 101 / 4, ("a", 1): rows * 11 % 13 % 3})
    frame["day"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(rows * 53 % 97, "D")
    for step in (2, 3, 5, 7):
        frame[f"by {step}"] = np.array(["u", "v", None])[rows // step % 3]
    frame["y"] = (frame[7] > 12) ^ (frame[("a", 1)] == 0) ^ (rows % 17 == 0)
    return frame


def visits():
    """The same rows as ten visits of each of 30 people, and with a count that is sometimes 0."""
    rows = np.arange(300)
    return mixed().assign(person=rows // 10, visit=rows * 7 % 10, n=rows * rows % 7)


BOARDS = {"data": dora.datasets.tic_tac_toe(), "target": "x_wins", "k": 3}
MIXED = {"data": mixed(), "target": "y", "k": 4, "max_size": 4}
VISITS = MIXED | {"data": visits()}
COUNTED = VISITS | {"counts": "n", "exclude": ["person", "visit"]}
UNITS = VISITS | {"unit": "person", "exclude": ["n"]}
# Each was paused at α = 0.7, after this number of expansions.
CASES = {
    "1-fast": (BOARDS, 15),
    "1-paper": (MIXED | {"strategy": "paper", "redundant": True}, 6),
    "1-beam": (MIXED | {"strategy": "beam", "beam_width": 2}, 3),
    "1-fast-mixed": (MIXED | {"binning": {"day": ["2024-02-01"]}, "exclude": ["by 7"]}, 2),
    "2-fast-unpadded": (BOARDS | {"padded": False}, 15),
    "2-fast-given": (MIXED | {"given": [("a", 1)], "binning": {"day": ["2024-02-01"]}}, 2),
    "2-paper": (MIXED | {"strategy": "paper", "given": [7], "padded": False}, 3),
    "2-beam": (MIXED | {"strategy": "beam", "beam_width": 2, "given": ["by 3"]}, 2),
    "3-counts": (COUNTED, 2),
    "3-counts-paper-given": (COUNTED | {"strategy": "paper", "given": [7]}, 2),
    "3-unit": (UNITS | {"strategy": "beam", "beam_width": 2}, 2),
    "3-order": (VISITS | {"order": "day", "exclude": ["n", "person"]}, 2),
    "3-unit-order-given": (UNITS | {"order": "visit", "given": [("a", 1)]}, 2),
}
# Each was run to its end.
FINISHED = {
    "3-counts-finished": COUNTED | {"given": ["by 3"]},
    "3-unit-order-finished": UNITS | {"order": "visit"},
}


def copy_of(name, folder):
    return Path(shutil.copy(Path(__file__).with_name(f"format-{name}.dora"), folder))


def assert_same(result, expected):
    assert found(result) == found(expected)
    assert [each.score for each in result] == pytest.approx([each.score for each in expected])
    assert result[0].table().equals(expected[0].table())
    report = result.column_report()
    assert report.equals(expected.column_report()[report.columns])
    # Shuffles keep units together and times in order, so they show whether those were stored.
    assert result[0].null(9).samples == pytest.approx(expected[0].null(9).samples)


@pytest.fixture(params=CASES)
def case(request, tmp_path):
    return copy_of(request.param, tmp_path), *CASES[request.param]


def test_it_loads_and_goes_on(case):
    path, arguments, expanded = case
    search = dora.Search.load(path)
    assert (search.alpha, search.result.stats.expanded, search.done) == (0.7, expanded, False)
    assert len(search.history) > 1
    search.alpha = 1.0
    assert_same(search.run(), dora.discover(**arguments))


def test_it_resumes_and_stays_readable_by_its_release(case):
    """The exception is a table of counts, whose copies of a row are joined: that takes format 4."""
    path, arguments, expanded = case
    version = int(path.name.split("-")[1])
    assert path.read_bytes()[8:12] == struct.pack("<I", version)
    search = dora.Search(**arguments, checkpoint=path)
    assert search.result.stats.expanded == expanded
    assert found(search.run()) == found(dora.discover(**arguments))
    assert dora.Search.load(path).done
    assert path.read_bytes()[8:12] == struct.pack("<I", 4 if "counts" in arguments else version)


@pytest.mark.parametrize("name", FINISHED)
def test_a_finished_search_gives_its_result_and_a_finding(name, tmp_path):
    path, arguments = copy_of(name, tmp_path), FINISHED[name]
    expected = dora.discover(**arguments)
    for search in dora.Search.load(path), dora.Search(**arguments, checkpoint=path):
        assert search.done and search.result.certified_alpha == 1
        assert_same(search.result, expected)
        assert {7, ("a", 1)} <= set(search.result.finding().drivers()["column"])
