"""A program written against a release keeps working: only additions pass."""

import functools
import json
from pathlib import Path

import pytest

from tests.promises import surface

RELEASES = ("84f2161", "2b3049b", "5d7a30b")
PRESENT = {name: functools.cache(part) for name, part in surface.PARTS.items()}


@pytest.fixture(params=RELEASES)
def released(request):
    path = Path(__file__).with_name(f"released-{request.param}.json")
    return json.loads(path.read_text("utf-8"))


def takes_every_old_call(old, new):
    """Old parameters keep their place, kind and default, and new ones can be left out."""
    if old is None or new is None:
        return old is new
    placed = [each for each in old if each[1].startswith("POSITIONAL")]
    now = {name: (kind, default) for name, kind, default in new}
    kept = all(
        name in now and now[name][0] == kind and default in (None, now[name][1])
        for name, kind, default in old
    )
    added = [now[name] for name in now.keys() - {each[0] for each in old}]
    return (
        kept
        and [each[0] for each in new[: len(placed)]] == [each[0] for each in placed]
        and all(default is not None or kind.startswith("VAR") for kind, default in added)
    )


def test_names_signatures_and_defaults(released):
    now = PRESENT["signatures"]()
    broken = [
        name
        for name, old in released["signatures"].items()
        if name not in now or not takes_every_old_call(old, now[name])
    ]
    assert broken == []


@pytest.mark.parametrize(
    ("changed", "passes"),
    [
        (lambda data, k=1, *, seed=0, more=None: 0, True),
        (lambda data=None, k=1, *, seed=0: 0, True),
        (lambda data, k=2, *, seed=0: 0, False),
        (lambda data, more=0, k=1, *, seed=0: 0, False),
        (lambda data, *, k=1, seed=0: 0, False),
        (lambda frame, k=1, *, seed=0: 0, False),
        (lambda data, k=1: 0, False),
        (lambda data, k=1, *, seed=0, more: 0, False),
    ],
)
def test_the_comparison_tells_an_addition_from_a_break(changed, passes):
    old = surface.parameters(lambda data, k=1, *, seed=0: 0)
    assert takes_every_old_call(old, surface.parameters(changed)) is passes


def test_flags(released):
    now = PRESENT["flags"]()
    assert {flag: now.get(flag, "gone") for flag in released["flags"]} == released["flags"]


def test_json_keys(released):
    assert set(released["json_keys"]) - set(PRESENT["json_keys"]()) == set()


def test_new_columns_come_last(released):
    now = PRESENT["columns"]()
    old = released["columns"]
    assert {name: now[name][: len(columns)] for name, columns in old.items()} == old


def test_performance_keys(released):
    now = PRESENT["performance_keys"]()
    for kind, keys in released.get("performance_keys", {}).items():
        assert set(keys) - set(now[kind]) == set(), kind
