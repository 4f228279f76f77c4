"""`ReliableSelector` as scikit-learn's users meet it."""

import importlib
import pickle
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.tree import DecisionTreeClassifier
from sklearn.utils import estimator_checks

import dora_nb as dora
from dora_nb import DoraError, datasets
from dora_nb.sklearn import ReliableSelector


@pytest.fixture
def xor():
    X = pd.DataFrame(np.random.default_rng(0).normal(size=(600, 5)), columns=[*"ayczb"])
    return X, (X["a"] > 0) ^ (X["b"] > 0)


@pytest.mark.filterwarnings("ignore:No features were selected")
@estimator_checks.parametrize_with_checks([ReliableSelector()])
def test_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("ignore:X .* feature names", "ignore:No features were selected")
@pytest.mark.parametrize(
    "check",
    [
        "check_dataframe_column_names_consistency",
        "check_transformer_get_feature_names_out_pandas",
        "check_set_output_transform_pandas",
        "check_set_output_transform_polars",
    ],
)
def test_estimator_checks_on_frames(check):
    getattr(estimator_checks, check)("ReliableSelector", ReliableSelector())


def test_in_a_pipeline_under_cross_validation(xor):
    pipeline = make_pipeline(ReliableSelector(), DecisionTreeClassifier(random_state=0))
    assert cross_val_score(pipeline, *xor, cv=3).mean() > 0.95
    grid = GridSearchCV(pipeline, {"reliableselector__max_size": [1, 2]}, cv=3).fit(*xor)
    assert grid.best_estimator_[:-1].get_feature_names_out().tolist() == ["a", "b"]


def test_text_features_keep_their_names_values_and_index():
    X = datasets.tic_tac_toe()
    y = X.pop("x_wins")
    X.index = X.index[::-1]  # Rows pair by position, not by index.
    selector = ReliableSelector().set_output(transform="pandas").fit(X, y)
    selector = pickle.loads(pickle.dumps(selector))
    pd.testing.assert_frame_equal(selector.transform(X), X.iloc[:, ::2])
    assert selector.score_ == pytest.approx(0.4447970033) and selector.certified_alpha_ == 1


def test_polars_arrays_lists_and_other_targets(xor):
    X, y = xor
    expected = [0, 4]
    for features, target in [
        (pl.from_pandas(X), pl.from_pandas(y)),
        (X.to_numpy(), np.where(y, "yes", "no")),
        ([[*row, "text"] for row in X.to_numpy().tolist()], y.tolist()),
        (X, X["a"] * X["b"]),
        (X, X[["a", "b"]] > 0),
    ]:
        selector = ReliableSelector(max_size=2).fit(features, target)
        assert selector.get_support(indices=True).tolist() == expected


TWO_VALUES = {
    "category": pd.Categorical(["p", "q"]),
    "date": pd.to_datetime(["2024-01-01", "2024-06-01"]),
    "zoned date": pd.to_datetime(["2024-01-01", "2024-06-01"]).tz_localize("Asia/Tokyo"),
    "duration": pd.to_timedelta([1, 2], "h"),
    "large integer": np.array([2**60 + 1, 2**60 + 2]),
    "float32": np.float32([0.1, 0.2]),
    "text": pd.array(["p", "q"], "string"),
}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("other", [[False, True], [0.5, 1.5]], ids=["boolean", "float"])
@pytest.mark.parametrize("values", TWO_VALUES.values(), ids=TWO_VALUES)
def test_transform_keeps_the_values_and_types_of_whatever_fit_took(values, other):
    a, b, c = (np.arange(64) // step % 2 for step in (1, 2, 4))
    X = pd.DataFrame({"a": values[a], "left out": TWO_VALUES["date"][c], "b": np.array(other)[b]})
    kept = X[["a", "b"]]
    for data in (X, pl.from_pandas(X)):
        selector = ReliableSelector(threads=1).fit(data, pl.Series(a ^ b))
        assert selector.transform(data).tolist() == kept.astype(object).to_numpy().tolist()
        as_polars = selector.set_output(transform="polars").transform(data)
        assert as_polars.equals(pl.from_pandas(kept))
        assert as_polars.schema == pl.from_pandas(kept).schema
    selector = ReliableSelector(threads=1).set_output(transform="pandas")
    pd.testing.assert_frame_equal(selector.fit_transform(X, a ^ b), kept)


def test_types_that_only_polars_has_are_kept():
    schema = {"size": pl.Enum(["s", "m", "l"]), "count": pl.UInt8, "day": pl.Date}
    rows = np.arange(64)
    sizes, counts = np.array(["s", "l"])[rows % 2], [None, None, 1, 1] * 16
    X = pl.DataFrame([sizes, counts, (rows // 4 % 2).tolist()], schema)
    selector = ReliableSelector(threads=1).set_output(transform="polars")
    kept = selector.fit_transform(X, rows % 8)
    assert kept.equals(X) and kept.schema == X.schema
    numbers = ReliableSelector(threads=1).fit_transform(X[["count"]], rows // 2 % 2)
    np.testing.assert_array_equal(numbers[:4, 0], [np.nan, np.nan, 1, 1])


def test_nothing_is_kept_if_nothing_beats_chance():
    selector = ReliableSelector().fit([[0], [0], [1], [1]] * 5, [0, 1] * 10)
    assert not selector.get_support().any() and selector.score_ == 0
    X = pd.DataFrame({"day": TWO_VALUES["date"][[0, 0, 1, 1] * 5]}, index=range(5, 25))
    with pytest.warns(UserWarning, match="No features were selected"):
        assert selector.fit_transform(X, [0, 1] * 10).shape == (20, 0)
        assert selector.set_output(transform="pandas").transform(X).index.equals(X.index)


def test_without_scikit_learn_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn", None)
    monkeypatch.delitem(sys.modules, "dora_nb.sklearn")
    with pytest.raises(DoraError, match=r"\[sklearn\]"):
        importlib.import_module("dora_nb.sklearn")


def test_keep_chooses_among_the_best_set_the_core_and_the_related():
    X = dora.datasets.planted(rows=4000, columns=8, size=2, noise=0.5)
    y, planted = X.pop("y"), list(X.attrs["planted"])

    def kept(keep, **options):
        return list(ReliableSelector(keep=keep, **options).fit(X, y).get_feature_names_out())

    assert set(kept("best")) > set(planted)
    assert kept("core") == planted
    X["effect"] = y.where(X.index % 8 == 0, 0)
    assert kept("core", max_size=2) == planted
    assert kept("related", max_size=2) == [*planted, "effect"]
    with pytest.raises(dora.DoraError, match="Did you mean 'core'"):
        kept("cor")
