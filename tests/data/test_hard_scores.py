"""Tables whose size or shape breaks similar tools, through the public functions."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import hypergeom
from sklearn.metrics import mutual_info_score
from sklearn.metrics.cluster import contingency_matrix, expected_mutual_information

import dora_nb as dora


def reference(groups, y):
    """The reliable score, by scikit-learn."""
    chance = expected_mutual_information(contingency_matrix(groups, y, sparse=True), len(y))
    return (mutual_info_score(groups, y) - chance) / mutual_info_score(y, y)


def discover(*arguments, **options):
    return dora.discover(*arguments, progress=False, **options)


@pytest.mark.parametrize("rows", [2, 4, 100])
def test_keys_constants_and_empty_columns_score_zero_and_are_never_listed(rows):
    y = np.arange(rows) >= rows // 2
    useless = {"n": np.arange(rows), "text": list(map(str, range(rows))), "one": 1, "none": None}
    frame = pd.DataFrame({**useless, "copy": y, "y": y})
    for label in useless:
        assert dora.score(frame, "y", [label]).score == pytest.approx(0, abs=1e-12)
    result = discover(frame, "y", redundant=True)
    assert [found.columns for found in result] == ([] if rows == 2 else [("copy",)])
    notes = [note.partition(":")[0] for note in result.column_report()["note"][:4]]
    assert notes == ["identifier", "identifier", "constant", "all values missing"]


def test_a_target_that_is_a_key_has_no_dependency_and_says_why():
    result = discover(pd.DataFrame({"x": [1, 1, 2, 2], "y": list("abcd")}), "y")
    assert len(result) == 0 and "a value of its own in every row" in repr(result)


def test_groups_whose_squared_size_overflows_32_bits():
    rng = np.random.default_rng(0)
    x = rng.integers(0, 2, 100_000)
    y = x ^ (rng.random(100_000) < 0.2)
    (found,) = discover(pd.DataFrame({"x": x, "y": y}), "y")
    assert found.score == pytest.approx(reference(x, y), abs=1e-10)


def test_the_correction_survives_on_a_balanced_independent_table():
    frame = pd.DataFrame({"x": [0, 0, 1, 1] * 275, "y": [0, 1] * 550})
    assert dora.score(frame, "y", ["x"]).score == pytest.approx(-0.0006566662, abs=1e-10)


def test_thousands_of_groups_against_thousands_of_classes():
    # Groups of 7 and classes of 8 rows: the expectation is that of one cell, 8,000 × 7,000 times.
    n = 56_000
    x, y = np.arange(n) // 7, np.arange(n) // 8
    k = np.arange(1, 8)
    chance = 8000 * 7000 * (hypergeom.pmf(k, n, 8, 7) * k / n * np.log(k * n / 56)).sum()
    (found,) = discover(pd.DataFrame({"x": x, "y": y}), "y", categorical=["x", "y"])
    assert found.score == pytest.approx((mutual_info_score(x, y) - chance) / np.log(7000), abs=1e-8)


@pytest.mark.parametrize("categories", [300, 70_000])
def test_many_categories_do_not_wrap_around(categories):
    # Labels 256 or 65,536 apart differ in the target, so merging them would show.
    x = np.arange(categories).repeat(2)
    y = (x // 256 + x // 65_536) % 2
    (found,) = discover(pd.DataFrame({"x": [f"c{i:05}" for i in x], "y": y}), "y")
    assert found.raw == pytest.approx(1)
    # By chance a pair of rows is mixed, and so keeps one bit, with this probability.
    mixed = 2 * y.sum() * (len(y) - y.sum()) / (len(y) * (len(y) - 1))
    assert found.score == pytest.approx(mixed * np.log(2) / mutual_info_score(y, y), abs=1e-8)


@pytest.mark.parametrize("columns", [65, 2000])
def test_wide_tables(columns):
    x = np.random.default_rng(0).integers(0, 2, (200, columns))
    frame = pd.DataFrame(x).assign(y=x[:, 0] + 2 * x[:, -1])
    (found,) = discover(frame, "y", k=1, max_size=2)
    assert found.columns == (0, columns - 1)
    assert found.score == pytest.approx(reference(frame["y"], frame["y"]), abs=1e-10)


def test_a_joint_domain_beyond_64_bits():
    # Only the first and last column tell some rows apart, whichever end would overflow.
    rng = np.random.default_rng(0)
    x = np.repeat(rng.integers(0, 4, (20, 70)), 20, axis=0)
    x[:, [0, -1]] = rng.integers(0, 2, (400, 2))
    frame = pd.DataFrame(x).assign(y=x[:, 0] ^ x[:, -1])
    groups = np.unique(x, axis=0, return_inverse=True)[1]
    expected = reference(groups, frame["y"])
    assert dora.score(frame, "y", list(range(70))).score == pytest.approx(expected, abs=1e-10)
    joint = dora.score(frame, list(range(70)), ["y"])
    assert joint.score == pytest.approx(reference(frame["y"], groups), abs=1e-10)


def test_missing_values_are_a_category_and_missing_targets_are_counted():
    frame = pd.DataFrame({"x": [None, np.nan, pd.NA, "a"] * 10, "y": [0, 0, 0, 1] * 9 + [None] * 4})
    result = discover(frame, "y")
    assert result[0].raw == pytest.approx(1) and "4 rows were left out" in repr(result)


@pytest.mark.parametrize("seed", range(5))
def test_auto_finds_numbers_that_matter_only_jointly(seed):
    frame = pd.DataFrame(np.random.default_rng(seed).normal(size=(2000, 8)), columns=[*"abcdefgh"])
    frame["y"] = (frame["a"] > 0) ^ (frame["b"] > 0)
    assert discover(frame, "y")[0].columns == ("a", "b")


def test_labels_come_back_as_given_whatever_the_index():
    frame = pd.DataFrame({7: [0, 0, 1, 1] * 9, ("a", 1): [0, 1] * 18, 0: [0, 1, 1, 0] * 9})
    frame.index = pd.MultiIndex.from_arrays([[1] * 36, [None] * 36])
    assert discover(frame, 0)[0].columns == (7, ("a", 1))


@pytest.mark.parametrize(
    ("option", "message"),
    [
        *(({"alpha": alpha}, r"\(0, 1\]") for alpha in (0, 1.5, float("nan"))),
        ({"k": 0}, "k .*1"),
        ({"alhpa": 0.5}, "Did you mean 'alpha'"),
        ({"strategy": "bean"}, "Did you mean 'beam'"),
    ],
)
def test_a_wrong_option_gets_its_range_or_the_nearest_name(option, message):
    with pytest.raises(dora.DoraError, match=message):
        discover(pd.DataFrame({"x": [0, 1, 1], "y": [0, 1, 1]}), "y", **option)
