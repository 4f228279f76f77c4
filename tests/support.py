"""What tests need from outside the checkout: it is skipped for users and required in CI."""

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
    folder = Path(os.environ.get("DORA_NB_DATA") or ROOT.parent / "shared" / "data")
    if not (folder / "keel").is_dir():
        lacking("the paper's data is missing (set DORA_NB_DATA)")
    return folder


def program(*names):
    for name in names:
        if path := shutil.which(name):
            return path
    return lacking(f"{names[0]} is not on PATH")
