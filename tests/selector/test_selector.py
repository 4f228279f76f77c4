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


def test_nothing_is_kept_if_nothing_beats_chance():
    selector = ReliableSelector().fit([[0], [0], [1], [1]] * 5, [0, 1] * 10)
    assert not selector.get_support().any() and selector.score_ == 0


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
