"""`check`, `violations(data)` and ``missing_equal``, against brute force."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from tests.dependencies.brute import MEASURES, Brute, messy_table, pairs

QUIET = {"threads": 1, "progress": False}


def with_gaps(seed):
    frame = messy_table(seed, most_columns=3, least_rows=40, most_rows=80)
    return frame.mask(np.random.default_rng(seed).random(frame.shape) < 0.1)


class BruteWithLoneGaps(Brute):
    """Each gap in a determining column is a value of its own. A target is read from a copy."""

    def __init__(self, frame):
        super().__init__(frame)
        for label, values in list(self.values.items()):
            self.values["target", label] = values
            self.values[label] = [(i,) if x == "(missing)" else x for i, x in enumerate(values)]

    def scores(self, columns, target):
        return super().scores(columns, ("target", target))


@pytest.mark.parametrize("seed", range(12))
def test_lone_gaps_give_the_list_of_the_definition(seed):
    frame, measure = with_gaps(seed), MEASURES[seed % 3]
    found = dora.dependencies(
        frame, measure=measure, min_score=0.4, max_size=3, missing_equal=False, **QUIET
    )
    brute = BruteWithLoneGaps(frame)
    assert set(pairs(found)) == brute.dependencies(measure, 0.4, 3, frame.columns, frame.columns)
    assert set(found.key_sets) == set(brute.keys(3, frame.columns))
    for each in found[:5]:
        expected = brute.scores(each.columns, *each.target)[measure]
        assert getattr(each, measure) == pytest.approx(expected)


def statuses(old, new, columns, target, missing_equal):
    """Yield each new row's status. A tie goes to the commoner value, and then to the lower."""
    old, new = (frame.astype(object).fillna("gap").to_dict("records") for frame in (old, new))
    overall = Counter(row[target] for row in old)
    for row in new:
        key = [row[label] for label in columns]
        seen = Counter(each[target] for each in old if [each[c] for c in columns] == key)
        if not seen or (not missing_equal and "gap" in key):
            yield "unseen"
        else:
            in_order = sorted(seen, key=lambda value: (value == "gap", value))
            expected = max(in_order, key=lambda value: (seen[value], overall[value]))
            yield "held" if row[target] == expected else "broken"


@pytest.mark.parametrize("seed", range(6))
def test_checks_and_violations_are_those_of_the_definition(seed):
    frame, missing_equal = with_gaps(seed), seed % 2 == 0
    old, new = frame[:30], frame[30:]
    found = dora.dependencies(old, min_score=0.2, missing_equal=missing_equal, **QUIET)
    counts, accused = found.check(new), set()
    assert list(zip(counts["columns"], counts["target"], strict=True)) == pairs(found) != []
    for place, each in enumerate(found):
        expected = list(statuses(old, new, each.columns, *each.target, missing_equal))
        assert each.check(new)["status"].tolist() == expected
        for status in ("held", "broken", "unseen"):
            assert counts[status][place] == expected.count(status)
        if len(each.rule()) < 0.9 * len(old):
            is_complete = new[list(each.columns)].notna().all(axis=1)
            rows = new.index[is_complete & (np.array(expected) == "broken")]
            accused |= {(row, *each.target) for row in rows}
    listed = found.violations(new)
    assert sorted(zip(listed["row"], listed["column"], strict=True)) == sorted(accused)
    assert found.violations(new[:0]).empty and not found.check(new[:0])["unseen"].any()


def test_a_binned_or_joint_target_is_checked_by_its_classes():
    old = pd.DataFrame({"x": [*"ab"] * 10, "price": np.arange(20) % 2 * 100 + np.arange(20) / 9})
    new = pd.DataFrame({"x": [*"aaac"], "price": [7, 70, None, 1]}, index=[*"pqrs"])
    checked = dora.score(old, "price", "x", binning={"price": [50]}).check(new)
    assert checked["status"].to_dict() == {"p": "held", "q": "broken", "r": "unseen", "s": "unseen"}
    assert checked["expected"].tolist() == ["≤ 50"] * 3 + [None]
    joint = dora.score(old.assign(u=old["x"]), ["price", "u"], "x", binning={"price": [50]})
    assert joint.check(new.assign(u=[*"baaa"]))["status"][:2].tolist() == ["broken"] * 2
    assert joint.check(new.assign(u="a"))["expected"]["p"] == ("≤ 50", "a")


def postcodes(gaps):
    random = np.random.default_rng(0)
    code = random.integers(20, size=600)
    frame = pd.DataFrame({"postcode": code + 100.0, "town": [f"t{x // 2}" for x in code]})
    return frame.assign(postcode=frame["postcode"].mask(random.random(600) < gaps))


def test_a_gap_accuses_no_one():
    found = dora.dependencies(postcodes(0.02), **QUIET)
    assert len(found[0].exceptions()) > 5
    assert found.violations().empty and found[0].violations().empty


def test_a_note_names_the_dependency_that_gaps_hide():
    found = dora.dependencies(postcodes(0.3), **QUIET)
    assert not found and "missing_equal=False lists them: postcode → town." in found.notes[-1]
    (exact,) = dora.dependencies(postcodes(0.3), missing_equal=False, min_score=1, **QUIET)
    assert exact.columns == ("postcode",) and exact.exceptions().empty
    assert not dora.dependencies(postcodes(0.02), **QUIET).notes


def test_the_exceptions_to_a_mere_tendency_are_upheld_and_come_after_an_error():
    random = np.random.default_rng(0)
    hour, minute = random.integers(40, size=4000), random.integers(10, size=4000)
    late = np.where(random.random(4000) < 0.02, random.integers(1, 50, 4000), 0)
    frame = pd.DataFrame({"usual": hour, "exact": hour * 1000 + minute + 10 * late})
    frame["y"] = hour + 100 * late
    frame.loc[np.flatnonzero(late == 0)[0], "y"] = -1
    listed = dora.dependencies(frame, targets="y", **QUIET).violations()
    assert listed.query("upheld == 0")["value"].tolist() == [listed["value"][0]] == [-1]
    assert len(listed) == (late > 0).sum() + 1


def test_exceptions_that_repeat_are_upheld_but_a_misspelling_is_not():
    flight, day = np.divmod(np.arange(3000), 100)
    gate = np.where(day < 2, (flight + 1) % 30, flight).astype(str)  # Another gate for two days.
    gate[50] = "x"
    frame = pd.DataFrame({"flight": flight, "gate": gate})
    listed = dora.dependencies(frame, targets="gate", **QUIET).violations()
    assert listed["upheld"].tolist() == [0] + [1] * 60 and listed["value"][0] == "x"


def test_lone_surrogates_reach_every_frame_and_export():
    text = pd.Series(["caf\udce9", "tea"] * 20, dtype=object)
    frame = pd.DataFrame({0: text, 1: text.copy()})
    frame.iloc[0, 1] = "tea"
    frame.columns = pd.Index(["x\udce9", "y\udce9"], dtype=object)
    found = dora.dependencies(frame, min_score=0.5, **QUIET)
    for export in (found, dora.profile(frame, **QUIET)):
        assert "x\\udce9" in export.to_csv() and "x\\udce9" in export._repr_html_()
        assert "y\udce9" in export.to_frame()["target"].tolist()
    best = found[0]
    assert set(best.segments("caf\udce9")["value"]) == {"caf\udce9"}
    assert set(best.predict(frame)) == set(best.check(frame)["expected"]) == set(text)
    assert len(best.exceptions()) == len(best.violations()) == 1 and len(best.table()) == 2
    assert len(found.violations(frame)) == found.check(frame)["broken"].sum() == 2
