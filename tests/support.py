"""What tests need from outside the checkout. A missing program is skipped, except in CI."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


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
