"""The text of a cut selects the rows that were counted, also where a float64 would not."""

import datetime
import decimal
import json

import numpy as np
import pandas as pd
import pytest

from dora_nb import DoraError
from dora_nb._data import CodedTable, prepare
from dora_nb._finding.core.evidence import Evidence
from dora_nb._finding.core.selection import with_new_cuts
from tests.data.coding import code_new, cut_values

STEPS = np.arange(40)
NOON = pd.Timestamp("2024-03-31 12:00").as_unit("ns")
NANOSECONDS = pd.to_timedelta(STEPS, "ns")

# Each holds 40 distinct values in increasing order.
VALUES = {
    "small integers": STEPS * 3,
    "around 2**53": 2**53 - 20 + STEPS,
    "large integers": 10**18 + STEPS,
    "large and negative": -(2**63) + STEPS,
    "large, far apart": 10**18 + STEPS * 10**13 + 1,
    "large beside small": np.r_[0, 1, 2**62 + STEPS[2:]],
    "unsigned": np.uint64(2**64 - 40) + STEPS.astype(np.uint64),
    "nullable": pd.array(10**18 + STEPS, "Int64"),
    "integer objects": np.array([2**63 + int(step) for step in STEPS], object),
    "whole decimals": [decimal.Decimal(10**18 + int(step)) for step in STEPS],
    "long decimals": [decimal.Decimal(f"1.2{step:022}") for step in STEPS],
    "tenths": STEPS / 10,
    "neighbouring floats": 1 + STEPS * 2.0**-52,
    "huge floats": (STEPS - 20) * 8.9e306,
    "float32": (STEPS / 10).astype("f4"),
    "neighbouring float32": (1 + STEPS * 2.0**-23).astype("f4"),
    "large float32": np.r_[-np.inf, (STEPS[2:] - 50) * 1e30, np.inf].astype("f4"),
    "Arrow float32": pd.array((STEPS / 10).astype("f4"), "float32[pyarrow]"),
    "float16": (STEPS / 10).astype("f2"),
    "days": pd.date_range("2024-01-01", periods=40),
    "nanoseconds": NOON + NANOSECONDS,
    "nanoseconds beside years": (NOON + NANOSECONDS[1:]).insert(0, pd.Timestamp("1700-01-01")),
    "zoned nanoseconds": (NOON + NANOSECONDS).tz_localize("America/St_Johns"),
    "an offset with seconds": pd.date_range("1880-01-01", periods=40, tz="Europe/Berlin"),
    "Arrow nanoseconds": pd.array(NOON + NANOSECONDS, "timestamp[ns][pyarrow]"),
    "far microseconds": np.datetime64("9000-01-01", "us") + STEPS,
    "long durations": pd.Timedelta(days=-40_000) + NANOSECONDS,
    "very long durations": (STEPS * 10**10).astype("m8[s]"),
}
RANKS = np.random.default_rng(0).permutation(np.repeat(STEPS, 6))
Y = (RANKS > 11) & (RANKS <= 27)


def frame_of(values):
    return pd.DataFrame({"x": pd.Series(values).take(RANKS).reset_index(drop=True), "y": Y})


def loaded(table):
    meta, arrays = table.to_arrays()
    return CodedTable.from_arrays(json.loads(json.dumps(meta)), arrays)


def cut_anew(table):
    return with_new_cuts(Evidence(table, 0), [0]).table


def assert_cuts_are_true(table, x):
    (column,) = table.inputs
    assert column.arity == len(set(column.codes)) > 1
    assert column.levels[0] == f"≤ {column.cut_texts[0]}"
    for cuts in (cut_values(column), table.report()["cuts"][0]):
        assert (sum(~(x <= cut).to_numpy(bool) for cut in cuts) == column.codes).all(), cuts
    assert (code_new(table, column, x) == column.codes).all()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("values", VALUES.values(), ids=VALUES)
def test_bins_texts_and_new_rows_agree(values):
    frame = frame_of(values)
    for rule in ("quantile", "uniform", "auto"):
        table = prepare(frame, "y", binning=rule)
        for each in (table, loaded(table), cut_anew(table)):
            assert_cuts_are_true(each, frame["x"])
    assert (table.inputs[0].codes == np.searchsorted([11, 27], RANKS)).all()
    anew = cut_anew(loaded(table))
    assert (anew.inputs[0].codes == table.inputs[0].codes).all()
    assert anew.inputs[0].levels == cut_anew(table).inputs[0].levels
    assert_cuts_are_true(anew, frame["x"])
    assert_cuts_are_true(loaded(table).permuted(np.argsort(RANKS)), frame["x"])


@pytest.mark.parametrize("name", VALUES)
def test_a_reported_cut_can_be_given_back(name):
    frame = frame_of(VALUES[name])
    (first,) = prepare(frame, "y").inputs
    for cuts in (cut_values(first), first.cut_texts):
        table = prepare(frame, "y", binning={"x": cuts})
        assert (table.inputs[0].codes == first.codes).all()
        assert_cuts_are_true(table, frame["x"])


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("large integers", ("1000000000000000011", "1000000000000000027")),
        ("tenths", ("1.1", "2.7")),
        ("float32", ("1.15", "2.75")),  # As float64, 1.1 is below the float32 that is shown so.
        ("nanoseconds", ("2024-03-31 12:00:00.000000011", "2024-03-31 12:00:00.000000027")),
    ],
)
def test_how_new_cuts_are_written(name, texts):
    assert cut_anew(prepare(frame_of(VALUES[name]), "y")).inputs[0].cut_texts == texts


def test_a_given_cut_is_written_as_given_and_new_rows_follow_it():
    table = prepare(frame_of(VALUES["float32"]), "y", binning={"x": [0.1, 1.23456789]})
    assert table.inputs[0].cut_texts == ("0.1", "1.23456789")
    new = pd.Series([0.1, 1.2345678, 1.2345679])
    assert code_new(table, table.inputs[0], new).tolist() == [0, 1, 2]


def test_uniform_bins_of_large_integers_have_equal_widths():
    (column,) = prepare(frame_of(10**18 + STEPS**2), "y", binning=("uniform", 3)).inputs
    assert cut_values(column) == [10**18 + 507, 10**18 + 1014]


def test_large_integers_are_told_from_identifiers_as_small_ones_are():
    measured = np.random.default_rng(0).choice(3000, 100, replace=False)
    for start in (0, 2**62):
        frame = pd.DataFrame({"a": start + measured, "b": start + np.arange(100)})
        assert prepare(frame.assign(y=measured > 900), "y").candidates == (0,)


@pytest.mark.parametrize(
    "values",
    [
        np.float32([0.1, 0.2, 0.3]),
        10**18 + STEPS[:3],
        NOON + NANOSECONDS[:3],
        pd.period_range("2020Q1", periods=3, freq="Q"),
        [datetime.time(hour) for hour in range(3)],
        pd.Categorical([1.0, 2.0, 3.0]),
    ],
    ids=lambda values: type(values[0]).__name__,
)
def test_values_that_are_kept_apart_are_known_again_after_loading(values):
    x = pd.Series(values).take([0, 1, 2] * 4)
    table = prepare(pd.DataFrame({"x": x.array, "y": [0, 1] * 6}), "y")
    for each in (table, loaded(table)):
        assert code_new(each, each.inputs[0], x).tolist() == [0, 1, 2] * 4


def test_damaged_exact_values_are_refused():
    meta, arrays = prepare(frame_of(VALUES["large integers"]), "y").to_arrays()
    values = arrays["exact0"]
    for damaged in (values[1:], values[::-1], values // 2, values.astype("M8[ns]")):
        with pytest.raises(DoraError, match="damaged"):
            CodedTable.from_arrays(meta, arrays | {"exact0": damaged})
