"""`predict`, `predict_proba` and `segments`."""

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from tests.oracle import AS_CODED, random_table

CUSTOMERS = pd.DataFrame(
    {
        "plan": ["basic"] * 6 + ["pro"] * 6,
        "age": [20, 25, 30, 50, 60, np.nan, 20, 25, 30, 35, 40, 22],
        "gone": [True, True, True, True, False, True] + [False] * 6,
    }
)


@pytest.fixture(params=["in memory", "loaded"])
def customers(request, tmp_path):
    options = {"given": ["plan", "age"], "binning": {"age": [45]}, "checkpoint": tmp_path / "c"}
    result = dora.discover(CUSTOMERS, "gone", **options)
    return (dora.Search.load(tmp_path / "c").result if request.param == "loaded" else result)[0]


def test_unseen_groups_and_values_fall_back(customers):
    new = pd.DataFrame(
        {
            "age": [45, 46, None, 70, 70, 20],
            "plan": ["basic", "basic", "basic", "pro", "gold", None],
        },
        index=[*"abcdef"],
    )
    with pytest.warns(dora.DoraWarning, match="1 of 6 rows.*'gold'.*a gap.*'pro'.*70"):
        shares = customers.predict_proba(new)
    assert list(shares.columns) == [False, True]
    assert shares[True].to_dict() == pytest.approx(
        dict(zip("abcdef", [1, 0.5, 1, 0, 0.5, 1 / 3], strict=True))
    )
    expected = pd.Series([True, False, True, False, False, False], new.index, name="gone")
    with pytest.warns(dora.DoraWarning):
        assert customers.predict(new).equals(expected)
    assert customers.predict(new[:0]).empty


def test_a_row_with_nothing_known_gets_the_whole_table():
    alone = dora.score(CUSTOMERS, "gone", "plan")
    with pytest.warns(dora.DoraWarning, match="'gold'"):
        assert alone.predict_proba(pd.DataFrame({"plan": ["gold"]}))[True][0] == pytest.approx(
            5 / 12
        )


def test_numbers_meet_whatever_their_type():
    codes = dora.score(pd.DataFrame({"x": [1, 2] * 5, "y": [7, 8] * 5}), "y", "x")
    for new in [2, 1], [2.0, 1.0], ["2", "1"], pd.Categorical([2, 1]):
        assert list(codes.predict(pd.DataFrame({"x": new}))) == [8, 7]


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ({"Age": [1], "plan": ["pro"]}, "no column 'age'.*Did you mean 'Age'"),
        ({"age": ["old"], "plan": ["pro"]}, "'age' cannot be binned.*old"),
        ({"age": [pd.Timestamp(0)], "plan": ["pro"]}, "binned as numbers, but now holds dates"),
    ],
)
def test_unfit_rows_are_refused(customers, new, message):
    with pytest.raises(dora.DoraError, match=message):
        customers.predict(pd.DataFrame(new))


@pytest.mark.parametrize("seed", range(15))
def test_known_rows_get_their_groups_shares_and_rule(seed):
    frame = random_table(seed)
    found = dora.score(frame, "y", ["x0", "x1"], **AS_CODED)
    expected = pd.get_dummies(frame.y).groupby([frame.x0, frame.x1]).transform("mean")
    assert found.predict_proba(frame).to_numpy() == pytest.approx(expected.to_numpy())
    assert list(frame.index[found.predict(frame) != frame.y]) == list(found.exceptions().index)


def test_binned_and_joint_targets():
    frame = pd.DataFrame({"x": [*"ab"] * 10, "price": np.arange(20) % 2 * 100 + np.arange(20) / 9})
    binned = dora.score(frame, "price", "x", binning={"price": [50]})
    assert list(binned.predict(frame[:2])) == ["≤ 50", "> 50"]
    joint = dora.score(frame.assign(u=frame.x == "a", v=frame.x), ["u", "v"], "x")
    assert list(joint.predict(frame[:2])) == [(True, "a"), (False, "b")]


def test_segments_state_what_pandas_counts():
    random = np.random.default_rng(0)
    frame = pd.DataFrame(
        {"age": random.integers(18, 90, 3000), "plan": random.choice([*"abc"], 3000)}
    )
    worst = (frame.age > 60) & (frame.plan == "b")
    frame["spent"] = random.normal(100 * worst, 30)
    cuts = {"age": [30, 45, 60, 75], "spent": [50]}
    segments = dora.score(frame, "spent", ["age", "plan"], binning=cuts).segments(k=2)
    high = frame.spent > 50
    first = segments.iloc[0]
    assert sorted(first.condition.split(" and ")) == ["age is above 60", "plan is b"]
    assert (first.value, first.rows) == ("> 50", worst.sum())
    expected = high[worst].mean(), high[worst].mean() / high.mean(), frame.spent[worst].mean()
    assert (first.rate, first.lift, first["mean"]) == pytest.approx(expected)
    assert segments.rate.is_monotonic_decreasing
    assert list(segments.lift > 1) == [True, True, False, False]


def test_segments_of_an_xor_and_of_each_value():
    frame = dora.datasets.planted(rows=900, columns=2, size=2, noise=0)
    found = dora.score(frame, "y", ["x1", "x2"])
    assert list(found.segments(k=1).rate) == [1, 0] * 3
    assert set(found.segments(2).value) == set(found.segments("2").value) == {2}
    with pytest.raises(dora.DoraError, match="no value 9"):
        found.segments(9)
