"""The additive model's parts against statsmodels, scikit-learn, scipy and brute force."""

import itertools

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import sparse, stats
from sklearn import metrics

from dora_nb._data import prepare
from dora_nb._finding.drivers.model_inputs import FineColumn
from dora_nb._finding.fine_bins import FineBins
from dora_nb._stats.additive.curvature import Curvature
from dora_nb._stats.additive.design import Design
from dora_nb._stats.additive.families import FAMILIES, MANY_CLASSES, NUMBER, TWO_CLASSES
from dora_nb._stats.additive.feature_test import feature_tests
from dora_nb._stats.additive.fit import PRECISE
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.main_terms import MainTerms
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.rows import ModelRows
from dora_nb._stats.additive.terms import INTERCEPT, ProductTerm, StepFactor, TableTerm
from dora_nb._stats.round_numbers import roundest_cuts
from dora_nb._stats.skill import ranking_skill
from dora_nb._stats.splitting import best_contrast
from dora_nb._stats.tails import log_chi_squared_tail, log_sign_flip_tail

ROWS = 1500
GLM = {
    "identity": sm.families.Gaussian(),
    "log": sm.families.Poisson(),
    "logit": sm.families.Binomial(),
}


def inputs_of(frame, **arrays):
    table = prepare(frame.assign(y=np.arange(len(frame)) % 2), "y")
    columns = [FineColumn(table, column) for column in FineBins(table).columns]
    return Inputs(columns, ModelRows(len(frame), **arrays))


def mixed(rows=ROWS, seed=0):
    """A number of few enough values to have a bin each, a small category and two wide ones."""
    random = np.random.default_rng(seed)
    frame = pd.DataFrame({"x": random.normal(size=rows).round(1)})
    for name, count in ("kind", 4), ("shop", 130), ("item", 110):
        frame[name] = [f"v{each:03}" for each in random.integers(count, size=rows)]
    return frame


def written_out(design):
    return design.scores(np.eye(design.width)).T


def straight_and_kind(model):
    """The terms of `plain_matrix`: a slope in x itself, and an effect for each kind."""
    value = model.main_terms[0]
    slope = type(value)(0, value.knots, value.heights[1:2], value.by_code[1:2])
    return [slope, model.main_terms[1]]


def plain_matrix(frame):
    return sm.add_constant(pd.get_dummies(frame[["x", "kind"]], drop_first=True, dtype=float))


@pytest.mark.parametrize("named", [None, "frequency", "weight", "exposure"])
@pytest.mark.parametrize("link", GLM)
def test_coefficients_and_their_errors_are_those_of_statsmodels(link, named):
    frame, random = mixed(), np.random.default_rng(1)
    values = random.integers(1, 5, ROWS) / (1 if named == "frequency" else 2.5)
    scores = 0.5 * frame.x + 0.4 * (frame.kind == "v002")
    y = {
        "identity": scores + random.normal(size=ROWS),
        "log": random.poisson(np.exp(scores) * random.gamma(2, 0.5, ROWS)),
        "logit": scores + random.logistic(size=ROWS) > 0,
    }[link]
    y = np.asarray(y, float)
    empty = AdditiveModel(
        inputs_of(frame, **({named: values} if named else {})), y[None], FAMILIES[link]
    )
    slope, kind = straight_and_kind(empty)
    model = empty.with_terms([slope, kind], shrunk=False).tuned(PRECISE)
    option = {"frequency": "freq_weights", "weight": "var_weights", "exposure": "var_weights"}.get(
        named
    )
    peer = sm.GLM(y, plain_matrix(frame), GLM[link], **({option: values} if named else {}))
    peer = peer.fit(scale=None if link == "logit" else "X2")

    # The slope per unit of x, and each kind against the first.
    per_unit = np.diff(slope.heights[0, :2]) / np.diff(slope.knots[:2])
    contrasts = np.zeros((4, 6))
    contrasts[0, 1], contrasts[1:, 2], contrasts[1:, 3:] = per_unit.item(), -1, np.eye(3)
    covariance = model.fit.dispersion * model.fit.curvature.solve(contrasts[None])[0] @ contrasts.T
    assert contrasts @ model.fit.coefficients[0] == pytest.approx(
        peer.params[1:].to_numpy(), abs=1e-3
    )
    assert np.sqrt(covariance.diagonal()) == pytest.approx(peer.bse[1:].to_numpy(), rel=2e-3)
    assert model.predict(model.inputs)[0] == pytest.approx(peer.mu, rel=1e-3, abs=1e-3)


def test_many_classes_get_the_probabilities_of_statsmodels():
    frame, random = mixed(), np.random.default_rng(1)
    y = np.digitize(frame.x + (frame.kind == "v001") + random.logistic(size=ROWS), [-1, 1])
    empty = AdditiveModel(inputs_of(frame), np.eye(3)[y].T.copy(), MANY_CLASSES)
    model = empty.with_terms(straight_and_kind(empty), shrunk=False).tuned(PRECISE)
    expected = sm.MNLogit(y, plain_matrix(frame)).fit(disp=False).predict()
    assert pytest.approx(expected, abs=1e-3) == model.predict(model.inputs).T


def every_kind_of_term(inputs):
    mains = MainTerms(inputs)
    halves = np.arange(inputs.columns[0].n_values + 1) // 25
    product = ProductTerm((mains.slopes(0)[0], StepFactor.of(1, np.arange(5) == 2)))
    cells = TableTerm.of([0, 1], [halves, np.arange(5)], inputs)
    return [INTERCEPT, mains[0], mains[2], mains[1], product, mains[3], cells]


def test_terms_are_the_functions_that_they_stand_for():
    frame = mixed()
    inputs = inputs_of(frame)
    one, curve, shop, kind, product, _, cells = (
        written_out(Design([term.features(inputs)], ROWS)) for term in every_kind_of_term(inputs)
    )
    assert (one == 1).all() and (kind == pd.get_dummies(frame.kind)).all(axis=None)
    common = frame.shop.map(frame.shop.value_counts()) >= 4
    assert (shop == pd.get_dummies(frame.shop.where(common))).all(axis=None)
    assert curve[:, 1] == pytest.approx(stats.zscore(frame.x))
    assert product[:, 0] == pytest.approx(curve[:, 0] * (frame.kind == "v002"))
    groups = frame.groupby([inputs.codes(0) // 25, "kind"]).ngroup()
    assert (cells == pd.get_dummies(groups.where(groups.map(groups.value_counts()) >= 4))).all(
        axis=None
    )


@pytest.mark.parametrize("case", ["short", "long", "changes"])
@pytest.mark.parametrize("n_wide", [0, 1, 2])
def test_the_curvature_from_histograms_is_that_of_the_matrix(n_wide, case, monkeypatch):
    if case == "long":
        monkeypatch.setattr("dora_nb._stats.additive.design._PAIRED_WEIGHTS", 0)
        monkeypatch.setattr("dora_nb._stats.additive.design._KEPT_ROWS", 0)
        monkeypatch.setattr("dora_nb._stats.additive.design._VALUES_AT_ONCE", 10_000)
    inputs, random = inputs_of(mixed()), np.random.default_rng(0)
    terms = every_kind_of_term(inputs)
    terms = [term for place, term in enumerate(terms) if place not in (2, 5)[n_wide:]]
    each_row = sparse.eye_array(ROWS, format="csr")
    changes = each_row[1:] - each_row[:-1] if case == "changes" else None
    design = Design([term.features(inputs) for term in terms], ROWS, changes)
    matrix = written_out(design)
    weights, penalties = random.random((2, len(matrix))), 0.1 + random.random(design.width)
    assert design.sums(weights) == pytest.approx(weights @ matrix)

    def assert_solves(curvature, kept):
        own = matrix[:, kept]
        inverse = np.linalg.inv([own.T * each @ own + np.diag(penalties[kept]) for each in weights])
        vectors = random.normal(size=(2, 3, own.shape[1]))
        assert curvature.solve(vectors) == pytest.approx(vectors @ inverse, abs=2e-3)
        if n_wide < 2 and case != "changes":
            assert curvature.variances() == pytest.approx(inverse.diagonal(0, 1, 2))

    is_last = np.arange(design.width) >= design.places[-1].start
    first = Curvature(design.only(~is_last), weights, penalties[~is_last])
    assert_solves(first, ~is_last)
    whole = first.with_narrow(design.only(is_last), penalties)
    assert_solves(whole, np.ones(design.width, bool))
    for place in design.places[1:3]:
        kept = np.ones(design.width, bool)
        kept[place] = False
        assert_solves(whole.only(kept), kept)


@pytest.mark.parametrize("seed", range(5))
def test_the_quick_test_of_a_number_is_the_f_test(seed):
    frame = mixed(60, seed)
    y = frame.x + (frame.kind == "v001") + np.random.default_rng(seed + 9).normal(size=60)
    empty = AdditiveModel(inputs_of(frame), y.to_numpy()[None], NUMBER)
    slope, kind = straight_and_kind(empty)
    short, long = (sm.OLS(y, plain_matrix(frame).iloc[:, :count]).fit() for count in (2, 5))
    (test,) = feature_tests(empty.with_terms([slope], shrunk=False).fit, kind)
    assert test.quick_log_p == pytest.approx(
        np.log(long.compare_f_test(short)[1]), rel=0.02, abs=0.05
    )
    assert test.log_p() >= test.quick_log_p


@pytest.mark.parametrize("family", [NUMBER, TWO_CLASSES])
def test_a_few_odd_rows_do_not_make_a_feature_significant(family):
    y = np.isin(np.arange(2000), [0, 1, 900, 901]).astype(float)
    empty = AdditiveModel(inputs_of(pd.DataFrame({"rare": np.arange(2000) < 4})), y[None], family)
    (test,) = feature_tests(empty.fit, empty.main_terms[0])
    assert test.quick_log_p < -200 and test.log_p() > -14


@pytest.mark.parametrize("shift", [1.5, 2, 2.5, 3])
def test_a_slope_for_few_rows_of_a_class_is_tested_about_as_by_an_exact_rank_test(shift):
    ratios = []
    for seed in range(10):
        y = np.arange(64) < 8
        x = np.random.default_rng(seed).normal(size=64) + shift * y
        empty = AdditiveModel(inputs_of(pd.DataFrame({"x": x})), 1.0 * y[None], TWO_CLASSES)
        by_rank = feature_tests(empty.fit, empty.main_terms[0])[1].log_p()
        ratios.append(by_rank / np.log(stats.mannwhitneyu(x[y], x[~y], method="exact").pvalue))
    assert 0.85 < np.mean(ratios) < 1.1


@pytest.mark.parametrize("is_ordered", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_the_best_split_is_the_best_of_all(seed, is_ordered):
    random = np.random.default_rng(seed)
    sizes, totals = random.integers(1, 9, 6).astype(float), random.normal(size=6)

    def between(mask):
        return sum(totals[m].sum() ** 2 / sizes[m].sum() for m in (mask, ~mask))

    masks = [np.array(each) for each in itertools.product([False, True], repeat=6)][1:-1]
    masks = [mask for mask in masks if not is_ordered or np.count_nonzero(np.diff(mask[:-1])) < 2]
    split = best_contrast(sizes, totals, sizes, 1, is_ordered=is_ordered)
    assert between(split.mask) == pytest.approx(max(map(between, masks)))
    assert split.worth == pytest.approx(between(split.mask) - totals.sum() ** 2 / sizes.sum())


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
