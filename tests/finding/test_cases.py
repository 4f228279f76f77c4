"""Findings on rows that are not independent: units, time order, and the cautions without them."""

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._stats.cases import Cases
from dora_nb._stats.resampling import CaseShuffler, folds
from dora_nb.sklearn import ReliableSelector
from tests.finding.tables import drivers, explain, noise, normals, panel, walks
from tests.support import RUNS_FOR_A_RATE, assert_rate_is_at_most_5_percent


@pytest.mark.parametrize(
    ("make", "option"), [(panel, {"unit": "person"}), (walks, {"order": "day"})]
)
def test_a_false_finding_gets_a_caution_and_the_option_cures_it(make, option):
    [(name, column)] = option.items()
    for seed in range(2):
        plain = explain(make(seed))
        assert plain and f"{name}={column!r}" in plain.cautions[0]
        assert plain.summary.index("Caution") < 150 and "Unlikely" not in plain.summary
    assert_rate_is_at_most_5_percent(explain(make(s), **option) for s in range(RUNS_FOR_A_RATE))


def test_a_unit_is_noticed_in_shuffled_rows_and_stretches_of_rows_without_it():
    assert "unit='person'" in explain(panel().sample(frac=1, random_state=0)).cautions[0]
    assert "rows that follow each other" in explain(panel().drop(columns="person")).cautions[0]


@pytest.mark.parametrize("by", ["y", "x0"])
@pytest.mark.parametrize("classes", [False, True])
def test_a_table_that_is_merely_sorted_gets_no_caution(by, classes):
    frame = normals(900, 4)
    y = frame.x0 + 0.4 * frame.x1 + noise(900)
    finding = explain(frame.assign(y=y > 1.5 if classes else y).sort_values(by))
    assert drivers(finding) == {"x0", "x1"} and finding.cautions == ()
    assert "Unlikely to be chance" in finding.summary


@pytest.mark.parametrize("ascending", [True, False])
def test_nor_does_one_that_is_sorted_by_an_input_and_then_by_its_target(ascending):
    frame = normals(200, 3).assign(group=np.arange(200) % 2)
    frame["y"] = 0.8 * frame.group + noise(200)
    finding = explain(frame.sort_values(["group", "y"], ascending=ascending))
    assert drivers(finding) == {"group"} and finding.cautions == ()


def test_real_effects_between_and_within_units_stay_with_wider_intervals():
    frame = panel().assign(y=lambda each: each.y + 0.7 * each.fixed0 + 0.3 * each.x0)
    finding = explain(frame, unit="person")
    assert drivers(finding) == set(finding.related) == {"fixed0", "x0"} >= set(finding.columns)
    assert "On units left out" in finding.summary and "100 units" in finding.summary
    assert set(finding.to_frame().query("p_value <= 0.05")["column"]) == {"fixed0", "x0"}
    naive = explain(frame[["fixed0", "x0", "y"]]).effects("fixed0")
    widths = [(each["high"] - each["low"]).mean() for each in (finding.effects("fixed0"), naive)]
    assert widths[0] > 1.3 * widths[1]
    inputs = frame.drop(columns=["y", "person"])
    selector = ReliableSelector(keep="drivers").fit(inputs, frame.y, groups=frame.person)
    assert set(selector.get_feature_names_out()) == {"fixed0", "x0"}


def test_intervals_allow_for_units_also_where_nothing_was_found():
    finding = explain(panel(), unit="person")
    naive = explain(panel()[["x0", "y"]])
    assert not finding
    by_units, by_rows = finding.effects("fixed0"), naive.effects("x0")
    assert (by_units.high - by_units.low).mean() > 1.8 * (by_rows.high - by_rows.low).mean()


def test_a_wandering_series_is_tested_by_its_changes_in_any_order_of_rows():
    frame = walks().assign(y=lambda each: each.y + each.x1).sample(frac=1, random_state=0)
    finding = explain(frame, order="day")
    assert drivers(finding) == {"x1"} and "tested by its changes" in finding.summary
    assert finding.effects("x1")[["low", "high"]].isna().all(axis=None)
    for test in finding.result.significance(5), finding.result[0].null(5):
        assert np.isnan(test.p_value) and test.summary.startswith("No p-value: the target wanders")


def test_an_effect_that_grows_in_time_is_found_and_cross_validated():
    frame = panel().assign(year=np.arange(800) % 8)
    finding = explain(frame.assign(y=frame.y + frame.x0 * frame.year), unit="person", order="year")
    assert drivers(finding) == {"x0"} and finding.performance["r2"] > 0.85


def test_a_trend_that_all_units_share_is_no_finding():
    frame = panel().assign(year=np.arange(800) % 8)
    frame = frame.assign(y=frame.y + frame.year, age=frame.year + frame.fixed0.round())
    assert "age" in drivers(explain(frame.drop(columns="year"), unit="person"))
    assert not explain(frame, unit="person", order="year")


@pytest.mark.parametrize("units", [1, 4])
def test_too_few_units_are_said_to_be(units):
    finding = explain(panel(units=units, times=60), unit="person")
    assert not finding and "too few to tell" in finding.cautions[0] in finding.summary


def test_the_permutation_tests_shuffle_whole_units():
    frame = panel()[["fixed0", "fixed1", "person", "y"]]
    plain = dora.discover(frame, "y", exclude=["person"])
    by_units = dora.discover(frame, "y", unit="person")
    assert plain[0].score == by_units[0].score
    assert plain.significance(19).p_value == 0.05 < by_units.significance(19).p_value
    null = by_units[0].null(50)
    assert null.samples.mean() > 2 * null.chance and "between whole units" in null.summary
    uneven = frame.assign(person=np.sqrt(frame.index).astype(int))
    assert np.isnan(dora.discover(uneven, "y", unit="person")[0].null().p_value)


def test_no_fold_holds_part_of_a_unit_or_looks_ahead():
    units, times = np.arange(200) // 5, np.random.default_rng(0).permutation(200)
    by_unit = list(folds(Cases(units), 200, 0))
    assert sorted(np.concatenate([test for _, test in by_unit])) == list(range(200))
    assert all(not set(units[train]) & set(units[test]) for train, test in by_unit)
    in_time = list(folds(Cases(times=times), 200, 0))
    assert len(in_time) == 5 and all(times[a].max() < times[b].min() for a, b in in_time)


def test_a_unit_is_dealt_anothers_rows_at_the_same_times():
    rows = pd.DataFrame({"unit": np.arange(150) // 5, "time": np.arange(150) % 5}).sample(
        frac=1, random_state=0
    )
    units, times = rows.unit.to_numpy(), rows.time.to_numpy()
    order = CaseShuffler(Cases(units, times), noise(150)[None]).shuffled_rows(
        np.random.default_rng(0)
    )
    assert sorted(order) == list(range(150)) and (times[order] == times).all()
    assert len(set(zip(units, units[order], strict=True))) == 30 and (units[order] != units).any()
