"""What tests of any part need: programs and data from outside the checkout, and a test of a rate.

A missing program is skipped, except in CI.
"""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
# The fewest runs that tell a rate of 5 % from one of 15 %. If up to 11 of them may be true, the
# first rate passes 98 times in 100, and the second fails 95 times in 100.
RUNS_FOR_A_RATE = 118
_MOST_TRUE_RUNS = 11


def assert_rate_is_at_most_5_percent(outcomes):
    """Take one outcome for each of `RUNS_FOR_A_RATE` independent runs, and count the true ones."""
    outcomes = [bool(each) for each in outcomes]
    assert len(outcomes) == RUNS_FOR_A_RATE, f"{len(outcomes)} runs, not {RUNS_FOR_A_RATE}"
    assert sum(outcomes) <= _MOST_TRUE_RUNS, f"true in {sum(outcomes)} of {len(outcomes)} runs"


def lacking(reason):
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and CI must have it")
    pytest.skip(reason)


def shared_data():
    """Return the folder of published data. It may be absent, but not once it has been named."""
    named = os.environ.get("DORA_NB_DATA")
    folder = Path(named or ROOT.parent / "shared" / "data")
    if not (folder / "keel").is_dir():
        (pytest.fail if named else pytest.skip)("no published data in DORA_NB_DATA")
    return folder


def program(*names):
    for name in names:
        if path := shutil.which(name):
            return path
    return lacking(f"{names[0]} is not on PATH")
