"""Cuts: against a plain MDL, the paper's data, and the corner cases of floats."""

import math
from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from dora_nb import DoraError, read_table
from dora_nb._data import prepare
from tests.support import shared_data

METHODS = ["auto", "mdl", "quantile", "uniform"]


def binned(x, y=None, rule="auto"):
    y = np.arange(len(x)) % 2 if y is None else y
    return prepare(pd.DataFrame({"x": x, "y": y}), "y", binning={"x": rule}).inputs[0]


def entropy(labels):
    return -sum(c / len(labels) * math.log2(c / len(labels)) for c in Counter(labels).values())


def naive_mdl(pairs):
    """Fayyad and Irani's recursion, written as in their paper."""
    x, y = zip(*sorted(pairs), strict=True)
    n = len(x)
    places = [i for i in range(1, n) if x[i - 1] < x[i]]
    if not places:
        return []
    loss = {i: (i * entropy(y[:i]) + (n - i) * entropy(y[i:])) / n for i in places}
    i = min(places, key=lambda i: round(loss[i], 10))
    whole, left, right = (len(set(part)) * entropy(part) for part in (y, y[:i], y[i:]))
    delta = math.log2(3 ** len(set(y)) - 2) - (whole - left - right)
    if entropy(y) - loss[i] <= (math.log2(n - 1) + delta) / n:
        return []
    rows = list(zip(x, y, strict=True))
    return [*naive_mdl(rows[:i]), (x[i - 1] + x[i]) / 2, *naive_mdl(rows[i:])]


def test_mdl_equals_the_plain_recursion():
    total = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        x = rng.integers(0, rng.choice([4, 30, 1000]), rng.integers(10, 150))
        classes = rng.integers(2, 6)
        y = (x * 5 // (x.max() + 1) + (rng.random(len(x)) < 0.15)) % classes
        expected = naive_mdl(zip(x.tolist(), y.tolist(), strict=True))
        assert list(binned(x, y, "mdl").cuts) == expected
        total += len(expected)
    assert total > 60


def test_mdl_gives_the_published_partitions_of_the_42_data_sets():
    folder = shared_data()
    index = pd.read_csv(folder / "keel" / "index.csv", keep_default_na=False)
    assert len(index) == 42
    for entry in index.itertuples():
        raw = read_table(folder / "keel" / f"{entry.name}.csv.gz")
        expected = pd.read_csv(folder / "keel-binned" / f"{entry.name}.csv.gz")
        # The target is not named as categorical: its whole numbers must be seen to be classes.
        table = prepare(raw, entry.target, binning="mdl", categorical=entry.categorical.split())
        assert len(table.inputs) == entry.inputs
        for column in (*table.inputs, table.target):
            ours, theirs = pd.factorize(column.codes)[0], pd.factorize(expected[column.label])[0]
            assert (ours == theirs).all(), (entry.name, column.label)


def test_mdl_ignores_missing_values_and_gives_them_a_level():
    column = binned([*range(40), *[np.nan] * 30], [0] * 20 + [1] * 20 + [0, 1] * 15, "mdl")
    assert column.levels == ("≤ 19.5", "> 19.5", "missing")


@pytest.mark.parametrize("method", METHODS)
def test_cuts_and_codes_do_not_depend_on_row_order(method):
    rng = np.random.default_rng(0)
    x = rng.integers(0, 40, 600) / 4
    y = (x + rng.normal(size=600)) // 3
    first = binned(x, y, method)
    assert first.cuts and all(a < b for a, b in pairwise(first.cuts))
    if method != "uniform":
        assert set(first.cuts) <= {(a + b) / 2 for a, b in pairwise(np.unique(x))}
    for _ in range(5):
        order = rng.permutation(600)
        again = binned(x[order], y[order], method)
        assert again.cuts == first.cuts
        assert (again.codes == first.codes[order]).all()


EXTREMES = {
    "infinities": [-np.inf, np.inf, *np.linspace(-1, 1, 18)],
    "only infinities": [-np.inf, np.inf],
    "one finite value": [-np.inf, 3.0, np.inf],
    "neighbouring floats": 1 + np.arange(20) * 2.0**-52,
    "huge": np.linspace(-1, 1, 20) * 1.7e308,
    "tiny": np.arange(20) * 5e-324,
    "float32": np.arange(20, dtype=np.float32) / 10,
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["mdl", "quantile", "uniform"])
@pytest.mark.parametrize("values", EXTREMES.values(), ids=EXTREMES)
def test_cuts_are_finite_and_reproduce_the_codes(values, method):
    x = np.repeat(np.sort(values), 30)
    column = binned(x, np.arange(len(x)) // 30 % 2 if len(values) < 4 else x > x[300], method)
    assert column.arity > 1 and np.isfinite(column.cuts).all()
    assert (np.searchsorted(column.cuts, x) == column.codes).all()
    assert len(set(column.levels)) == column.arity


def test_quantiles_are_as_even_as_ties_allow():
    for rows in range(6, 40):
        sizes = np.bincount(binned(np.arange(rows) / 7, rule="quantile").codes)
        assert len(sizes) == 5 and np.ptp(sizes) <= 1
    mostly_zero = np.r_[np.zeros(950), np.arange(1, 51)]
    assert binned(mostly_zero, rule=4).cuts == (0.5,)


def test_uniform_bins_have_equal_widths_and_none_is_empty():
    assert binned(np.arange(101), rule=("uniform", 4)).cuts == (25, 50, 75)
    assert binned([0, 1, 2, 100] * 3, rule=("uniform", 4)).levels == ("≤ 25", "> 25")


def test_given_cuts_close_bins_on_the_right():
    column = binned([1, 18, 19, 65, 66, None], rule=[65, -np.inf, 18, 200])
    assert column.levels == ("≤ 18", "(18, 65]", "> 65", "missing")
    assert column.cut_texts == ("18", "65")
    assert column.codes.tolist() == [0, 0, 1, 1, 2, 3]
    assert binned(np.float32([0, 0.1, 0.2, 0.3]), rule=[0.1]).codes.tolist() == [0, 0, 1, 1]


def test_dates_and_durations_take_cuts_of_their_own_type():
    days = pd.date_range("2024-01-01", periods=6, tz="Asia/Tokyo")
    assert binned(days, rule=["2024-01-02"]).codes.tolist() == [0, 0, 1, 1, 1, 1]
    assert binned(days.tz_localize(None), rule=2).levels == ("≤ 2024-01-03", "> 2024-01-03")
    hours = pd.to_timedelta(range(4), unit="h")
    assert binned(hours, rule=[pd.Timedelta("90min")]).codes.tolist() == [0, 0, 1, 1]


def test_numbers_held_as_text_are_binned_on_request():
    assert binned(["1", "10", "2", None], rule=[5]).codes.tolist() == [0, 1, 0, 2]
    with pytest.raises(DoraError, match=r"'x' cannot be binned.*'many'"):
        binned(["1", "many"], rule="quantile")


@pytest.mark.parametrize(
    ("binning", "message"),
    [
        ("quantil", "Did you mean 'quantile'"),
        (None, "must be one of"),
        (1, "from 2 to"),
        (("mdl", 3), r"\('quantile', bins\)"),
        ([1, 2], "belong to a column"),
        ({"xx": "mdl"}, "Did you mean 'x'"),
        ({"x": [np.nan]}, "cut point nan"),
        ({"x": ["soon"]}, "'soon' does not suit column 'x'"),
        ({"y": "mdl"}, "target 'y' cannot be binned by 'mdl'"),
    ],
)
def test_a_wrong_binning_says_what_is_right(binning, message):
    with pytest.raises(DoraError, match=message):
        prepare(pd.DataFrame({"x": [1, 2, 3], "y": [0, 1, 0]}), "y", binning=binning)


def test_auto_takes_mdl_cuts_and_adds_blind_ones_where_mdl_sees_little():
    x = np.arange(400) / 2
    for y, cuts, method in [
        (x > 80, (80.25,), "auto: mdl"),
        (x > 180, (99.75, 180.25), "auto: mdl and median"),
        (x % 1 > 0, (49.75, 99.75, 149.75), "auto: quartiles"),
    ]:
        column = binned(x, y)
        assert (column.cuts, column.method) == (cuts, method)
