"""Findings on plain generated tables stay what they were.

After a change that is meant to move them: python -m benchmarks changes --store
"""

import copy

import pytest

from benchmarks.changes import finding_on
from benchmarks.stored_findings import differences, load, record

STORED = load()
# Wording, the edges of ranges and the size of a tiny p-value are no part of the answer.
FREE_TO_CHANGE = {"summary", "levels", "p-values"}


@pytest.mark.parametrize("name", ["number", "two_classes", "three_classes", "noise", "panel"])
def test_the_finding_is_the_stored_one(name):
    changed = differences(STORED[name], record(finding_on(name)))
    assert {part: changed[part] for part in changed.keys() - FREE_TO_CHANGE} == {}


@pytest.mark.parametrize(
    ("part", "change"),
    [
        ("drivers", lambda found: found["drivers"].pop("x1")),
        ("shares", lambda found: found["drivers"]["x1"].__setitem__(0, 0.9)),
        ("alone", lambda found: found["drivers"]["x1"].__setitem__(1, float("nan"))),
        ("p-values", lambda found: found["drivers"]["x1"].__setitem__(2, 0.01)),
        ("levels", lambda found: found["effects"]["label"].pop("a")),
        ("effects", lambda found: found["effects"]["label"]["a"].__setitem__(0, 0)),
        ("intervals", lambda found: found["effects"]["label"]["a"].__setitem__(2, 0)),
        ("performance", lambda found: found["performance"].pop("r2")),
        ("core", lambda found: found["core"].pop()),
        ("related", lambda found: found["related"].append("x3")),
        ("cautions", lambda found: found["cautions"].append("The rows repeat.")),
        ("summary", lambda found: found.update(summary="y depends on x0.")),
    ],
)
def test_each_kind_of_change_is_noticed(part, change):
    changed = copy.deepcopy(STORED["number"])
    change(changed)
    assert list(differences(STORED["number"], changed)) == [part]
