"""The additive model's parts against scikit-learn, scipy and brute force."""

import itertools

import numpy as np
import pytest
from scipy import stats
from sklearn import linear_model, metrics

from dora_nb._stats.additive.design import Design
from dora_nb._stats.additive.feature_test import feature_tests
from dora_nb._stats.additive.fit import Fit
from dora_nb._stats.additive.likelihoods import LIKELIHOODS
from dora_nb._stats.round_numbers import roundest_cuts
from dora_nb._stats.skill import ranking_skill
from dora_nb._stats.tails import log_chi_squared_tail, log_sign_flip_tail

ROWS = 400


def fitted(x, y, link, penalty=None):
    """Fit with one penalty for all features; by default the least that there is."""
    zeros = np.zeros(len(x))
    fit = Fit(y, LIKELIHOODS[link]).with_features(Design(x), zeros.astype(int), zeros)
    if penalty is not None:
        fit.penalties[1:] = penalty
    fit.refresh()
    fit.optimise()
    return fit


@pytest.mark.parametrize("link", LIKELIHOODS)
def test_a_fit_is_that_of_scikit_learn(link, monkeypatch):
    monkeypatch.setattr("dora_nb._stats.additive.fit._TOLERANCE", 1e-9)
    random = np.random.default_rng(0)
    x = random.normal(size=(4, ROWS))
    signal = x[0] - 0.5 * x[1]
    if link == "identity":
        y = signal + random.normal(size=ROWS)
        outputs, expected = y[None], linear_model.Ridge(3).fit(x.T, y).predict(x.T)[None]
    elif link == "log":
        y = random.poisson(np.exp(signal)).astype(float)
        peer = linear_model.PoissonRegressor(alpha=3 / ROWS, tol=1e-9)
        outputs, expected = y[None], peer.fit(x.T, y).predict(x.T)[None]
    else:
        y = np.digitize(signal + random.logistic(size=ROWS), [0] if link == "logit" else [-1, 1])
        peer = linear_model.LogisticRegression(C=1 / 3, tol=1e-9).fit(x.T, y)
        first = int(link == "logit")
        outputs, expected = np.eye(y.max() + 1)[y].T[first:], peer.predict_proba(x.T).T[first:]
    assert fitted(x, outputs, link, 3).predictions == pytest.approx(expected, rel=2e-3, abs=1e-4)


def test_sparse_indicators_act_as_dense_ones():
    random = np.random.default_rng(0)
    places, numbers = random.integers(-1, 70, ROWS), random.normal(size=(4, ROWS))
    mixed = Design.stacked(
        [Design(numbers[:2]), Design.indicators(places, 70), Design(numbers[2:])]
    )
    plain = np.vstack([numbers[:2], places == np.arange(70)[:, None], numbers[2:]])
    assert mixed.sparse is not None
    weights, kept = random.random((2, ROWS)), random.random(74) < 0.7
    assert mixed.cross(mixed, weights)[1] == pytest.approx(plain * weights[1] @ plain.T)
    assert mixed.only(kept).sums(weights) == pytest.approx(weights @ plain[kept].T)
    rows = np.arange(1, 50)
    changes = mixed.changes(rows - 1, rows).combined(np.eye(74))
    assert changes == pytest.approx(np.diff(plain[:, :50]))
    assert mixed.in_rows(rows).combined(np.eye(74)) == pytest.approx(plain[:, rows])


@pytest.mark.parametrize("seed", range(5))
def test_the_quick_test_of_a_number_is_the_f_test(seed):
    random = np.random.default_rng(seed)
    x = random.normal(size=(6, 60))
    y = x[0] + 0.5 * x[3] + random.normal(size=60)
    short, long = (np.linalg.lstsq(np.c_[np.ones(60), x[:k].T], y)[1][0] for k in (3, 6))
    expected = stats.f.logsf((short - long) / 3 / (long / 53), 3, 53)
    (test,) = feature_tests(fitted(x[:3], y[None], "identity"), Design(x[3:]))
    assert test.quick_log_p == pytest.approx(expected, rel=0.02, abs=0.05)
    assert test.log_p() >= test.quick_log_p


@pytest.mark.parametrize("link", ["identity", "logit"])
def test_a_few_odd_rows_do_not_make_a_feature_significant(link):
    y = np.zeros(2000)
    y[[0, 1, 900, 901]] = 1
    rare = (np.arange(2000) < 4).astype(float)[None]
    (test,) = feature_tests(Fit(y[None], LIKELIHOODS[link]), Design(rare))
    assert test.quick_log_p < -200 and test.log_p() > -14


@pytest.mark.parametrize(("statistic", "freedom"), [(4, 1), (30, 1), (25, 12), (900, 500)])
def test_the_chi_squared_tail(statistic, freedom):
    expected = stats.chi2.logsf(statistic, freedom)
    assert log_chi_squared_tail(statistic, freedom) == pytest.approx(expected, abs=0.15)


@pytest.mark.parametrize("width", [1, 3, 40])
def test_the_sign_flip_test_keeps_its_level_over_all_flips(width):
    parts = np.random.default_rng(width).normal(size=(10, width))
    flips = np.array([(1, *signs) for signs in itertools.product([1, -1], repeat=9)])
    p_values = np.exp([log_sign_flip_tail(parts * flip[:, None]) for flip in flips])
    assert 0.02 < np.mean(p_values <= 0.05) < 0.065
    assert np.mean(p_values <= 0.01) <= 0.012
    assert log_sign_flip_tail(np.ones((3, width))) >= np.log(1 / 4)


def test_ranking_skill_is_that_of_scikit_learn():
    random = np.random.default_rng(0)
    scores = random.integers(12, size=ROWS) / 12
    y = random.random(ROWS) < scores / 2
    expected = metrics.roc_auc_score(y, scores), metrics.average_precision_score(y, scores)
    assert ranking_skill(y, scores, np.ones(ROWS)) == pytest.approx(expected)


def test_cuts_are_the_roundest_that_fit():
    points = np.array([0.07, 0.31, 0.36, 18, 18.25, 140])
    cuts, _ = roundest_cuts(points, np.arange(5), np.arange(1, 6), is_time=False)
    assert cuts.tolist() == [0.1, 0.35, 10, 18, 20]
