"""Counts that are too large to repeat, against decimal arithmetic and known distributions."""

import itertools
from collections import Counter
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dora_nb as dora
from dora_nb._data import prepare
from dora_nb._scoring.score import Scorer
from dora_nb._stats.cases import Cases
from dora_nb._stats.dealing import CountedShuffler, deal_classes

QUIET = {"threads": 1, "progress": False}


def as_rows(table):
    """Return a contingency table as a frame with a row for each cell."""
    x, y = np.indices(np.shape(table)).reshape(2, -1)
    return pd.DataFrame({"x": x, "y": y, "n": np.ravel(table)})


def entropy_part(count, size):
    return count * (Decimal(size) / count).ln() if count else 0


def expected_part(size, members, n):
    """E[K log(size / K)], summed in 28 digits over nine standard deviations and more."""
    mean = size * members / n
    reach = 30 + 9 * (mean * (1 - members / n) * (1 - size / n)) ** 0.5
    weight, mass, moment = Decimal(1), 0, 0
    for k in range(
        max(0, size + members - n, int(mean - reach)), min(size, members, int(mean + reach)) + 1
    ):
        mass, moment = mass + weight, moment + weight * entropy_part(k, size)
        weight *= Decimal((members - k) * (size - k)) / ((k + 1) * (n - members - size + k + 1))
    return moment / mass


@pytest.mark.parametrize(
    "table",
    [
        [[2, 1], [10**6, 0], [2 * 10**7, 50], [10**8, 10**7], [999_778_999_947, 9 * 10**7]],
        [[10**12 - 400, 1], [300, 4], [1, 0]],
        [[10**11, 3, 0], [5, 1_000, 10**6], [8 * 10**11, 2_000, 0]],
    ],
)
def test_scores_have_all_their_digits(table):
    sizes, classes = np.sum(table, axis=1).tolist(), np.sum(table, axis=0).tolist()
    n = sum(sizes)
    total = sum(entropy_part(members, n) for members in classes)
    entropy = sum(entropy_part(cell, sum(row)) for row in table for cell in row)
    expected = sum(expected_part(*pair, n) for pair in itertools.product(sizes, classes))
    scored = dora.score(as_rows(table), "y", "x", counts="n")
    assert scored.raw == pytest.approx(float(1 - entropy / total), abs=1e-14)
    assert scored.chance == pytest.approx(float(1 - expected / total), abs=1e-14)
    assert scored.rule()["share"].sum() == pytest.approx(scored.score, abs=1e-14)
    assert scored.table().to_numpy().tolist() == table
    impurity = sum(Decimal(cell * (sum(row) - cell)) / sum(row) for row in table for cell in row)
    unlike = Decimal(sum(members * (n - members) for members in classes)) / (n * (n - 1))
    mu = float(1 - impurity / (n - len(table)) / unlike)
    listed = dora.dependencies(as_rows(table), counts="n", targets="y", min_score=1e-4, **QUIET)
    assert [scored.mu, *listed.to_frame()["mu"]] == pytest.approx([mu, mu], abs=1e-13)


def test_the_series_for_large_cells_equals_the_sum_over_the_distribution():
    target = np.arange(30_000) % 7 // 3
    sizes = np.arange(0, 30_001, 250)
    weighted = Scorer(np.arange(3), np.bincount(target))
    assert weighted.expected(sizes) == pytest.approx(Scorer(target).expected(sizes), rel=2e-13)


def test_on_a_trillion_cases_the_null_is_chi_squared():
    table = np.outer([1, 2, 3, 4], [2, 3, 5]) * 10**10
    table[:2, :2] += np.array([[1, -1], [-1, 1]]) * 300_000
    statistic, p_value, freedom, _ = stats.chi2_contingency(table.astype(float))
    null = dora.score(as_rows(table), "y", "x", counts="n").null()
    scale = 2 * 10**12 * stats.entropy([2, 3, 5])
    assert null.chance * scale == pytest.approx(freedom, rel=1e-3)
    assert null.observed * scale == pytest.approx(statistic, rel=1e-3)
    assert stats.kstest(null.samples * scale, stats.chi2(freedom).cdf).pvalue > 0.01
    assert null.p_value == pytest.approx(p_value, abs=0.02)


def test_the_null_of_few_cases_beside_many_has_the_exact_mean():
    table = [[10**9, 5, 2 * 10**5], [3, 1, 0], [1, 0, 0], [0, 0, 1], [4 * 10**9, 2, 10**5]]
    null = dora.score(as_rows(table), "y", "x", counts="n").null(20_000)
    assert abs(null.samples.mean() - null.chance) < 3 * stats.sem(null.samples)


def test_dealt_classes_are_hypergeometric_within_each_group():
    copies, random = 4_000, np.random.default_rng(0)
    classes, counts = np.tile([0, 1, 2, 1], copies), np.tile([3, 4, 2, 1], copies)
    rows, sources, sizes = deal_classes(classes, counts, np.arange(4 * copies) // 4, random)
    assert (rows // 4 == sources // 4).all() and (np.bincount(rows, sizes) == counts).all()
    tables = np.zeros((copies, 4, 3), int)
    tables[rows // 4, rows % 4, classes[sources]] = sizes
    assert (tables.sum(axis=1) == [3, 5, 2]).all()
    seen = Counter(map(tuple, tables[:, 1]))
    chances = stats.multivariate_hypergeom.pmf(list(seen), [3, 5, 2], 4)
    assert stats.chisquare(list(seen.values()), copies * chances).pvalue > 0.01


def dealt_targets(shuffler, counts, random):
    """Return for each case, in order, the row whose target it gets."""
    rows, sources, sizes = shuffler.dealt(random)
    assert (np.bincount(rows, sizes) == counts).all()
    return sources.repeat(sizes)


def test_a_series_is_rotated_and_units_are_dealt_whole():
    random, counts = np.random.default_rng(0), np.array([3, 1, 4, 2])
    line = np.arange(4).repeat(counts)
    series = CountedShuffler(Cases(None, np.arange(4), counts), np.zeros((1, 4)))
    seen = {tuple(dealt_targets(series, counts, random)) for _ in range(100)}
    assert seen == {tuple(np.roll(line, turn)) for turn in range(10)}

    units, counts = np.array([0, 0, 1, 2, 2, 3, 3]), np.array([1, 3, 4, 2, 2, 1, 1])
    panel = CountedShuffler(Cases(units, None, counts), np.zeros((1, 7)))
    seen = {tuple(dealt_targets(panel, counts, random)) for _ in range(100)}
    alike = itertools.permutations([(0, 1, 1, 1), (2, 2, 2, 2), (3, 3, 4, 4)])
    assert seen == {(*a, *b, *c, 5, 6) for a, b, c in alike}
    assert panel.obstacle == "unlike units"


@pytest.mark.parametrize("wanders", [False, True])
def test_a_series_of_counts_is_not_shuffled_if_its_rate_wanders(wanders):
    random = np.random.default_rng(0)
    steps, is_sale = random.normal(size=300), random.random(300) < 0.5
    hits = (10**9 + 10**7 * (is_sale + (steps.cumsum() if wanders else steps))).astype(int)
    frame = as_rows(np.c_[2 * 10**9 - hits, hits]).rename(columns={"x": "day"})
    frame["sale"] = is_sale.repeat(2)
    result = dora.discover(frame, "y", counts="n", order="day", **QUIET)
    p_values = result[0].null(19).p_value, result.significance(19, progress=False).p_value
    assert np.isnan(p_values).all() if wanders else p_values == (0.05, 0.05)


@pytest.mark.parametrize("given", [None, ["a"]])
def test_significance_tells_noise_from_a_slight_effect(given):
    random = np.random.default_rng(0)
    grid = pd.MultiIndex.from_product([range(3), np.arange(12) / 7, range(2)], names=[*"aby"])
    frame, p_values = grid.to_frame(index=False), []
    for effect in [0.0] * 20 + [0.006]:
        shares = 1 + frame["y"] * (effect * (frame["b"] > 1) + bool(given) * frame["a"])
        frame["n"] = random.multinomial(10**8, shares / shares.sum())
        result = dora.discover(frame, "y", counts="n", given=given, **QUIET)
        p_values.append(result.significance(19, progress=False).p_value)
    assert p_values.pop() == 0.05
    assert 0.35 < np.mean(p_values) < 0.85


def test_mdl_cuts_a_trillion_cases_only_where_the_rate_changes():
    table = np.full((40, 2), [2 * 10**10, 1_000])
    table[25:, 1] += 150
    frame = as_rows(table)
    assert prepare(frame, "y", counts="n", binning="mdl").inputs[0].cuts == (24.5,)
