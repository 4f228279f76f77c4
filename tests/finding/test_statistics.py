"""The pieces of a finding against brute force, scikit-learn and scipy."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy import special, stats
from sklearn.metrics import mutual_info_score

from dora_nb._data.column import Scale
from dora_nb._scoring.groups import stack_codes
from dora_nb._scoring.regret import regret
from dora_nb._stats import independence, network
from dora_nb._stats.cuts import Axis, cut_jointly


def plain_g(groups, x, y):
    parts = [groups == group for group in set(groups)]
    return 2 * sum(part.sum() * mutual_info_score(x[part], y[part]) for part in parts)


def code_length(y, parents):
    groups = Counter(zip(*parents, np.zeros_like(y), strict=True))
    cells = Counter(zip(*parents, y, strict=True))
    entropy = sum(a * math.log(a) for a in groups.values()) - sum(
        a * math.log(a) for a in cells.values()
    )
    return entropy + regret(np.array([*groups.values()]), y.max() + 1).sum()


@pytest.mark.parametrize("seed", range(6))
def test_g_and_its_mean_equal_those_of_all_shuffles(seed):
    random = np.random.default_rng(seed)
    groups, (x, y) = np.repeat([0, 1, 2], [5, 3, 1]), random.integers(3, size=(2, 9))
    strata = independence.Strata(groups, y)
    orders = itertools.product(
        itertools.permutations(range(5)), itertools.permutations(range(5, 8))
    )
    every = np.array([strata.test(x[[*a, *b, 8]]).g for a, b in orders])
    test = strata.test(x)
    assert test.g == pytest.approx(plain_g(groups, x, y), abs=1e-9)
    assert test.mean == pytest.approx(every.mean(), abs=1e-9)
    sampled = strata.shuffled_p(x, 5000, seed)
    assert sampled == pytest.approx((every >= test.g - 1e-6).mean(), abs=0.03)


@pytest.mark.parametrize(
    ("rows", "shape"), [(60, (1, 4, 2)), (100, (1, 50, 2)), (500, (40, 4, 4)), (3000, (3, 3, 3))]
)
def test_the_variance_and_tail_fit_real_shuffles(rows, shape):
    random = np.random.default_rng(rows)
    groups, x, y = (random.choice(k, rows, p=random.dirichlet(np.full(k, 2.0))) for k in shape)
    groups.sort()
    strata = independence.Strata(groups, y)
    shuffles = (x[np.lexsort((random.random(rows), groups))] for _ in range(1500))
    tests = [strata.test(each) for each in shuffles]
    assert 0.85 < tests[0].variance / np.var([test.g for test in tests]) < 1.35
    assert 0.015 < np.mean([test.log_p <= math.log(0.05) for test in tests]) < 0.065


@pytest.mark.parametrize(
    "table",
    [
        [[3, 6], [5, 4], [4, 1]],
        [[90, 50], [70, 95]],
        [[700, 200], [300, 150]],
        [[4e4, 3e3]] * 2,
    ],
)
def test_the_moments_equal_sums_over_the_hypergeometric_distribution(table):
    """The first table has margins of equal size, and the last two take the series."""
    table = np.array(table, np.int64)
    x, y = np.indices(table.shape).reshape(2, -1)
    test = independence.Strata(0 * y, y, table.ravel()).test(x)
    n, mean = table.sum(), 0.0
    for a, b in itertools.product(table.sum(axis=1), table.sum(axis=0)):
        k = np.arange(1, min(a, b) + 1)
        mean += 2 * stats.hypergeom.pmf(k, n, a, b) @ (k * np.log(k * n / (a * b)))
    assert test.mean == pytest.approx(mean, rel=1e-4)
    if len(table) == 2:  # One cell then decides the others.
        a, b = table[0].sum(), table[:, 0].sum()
        k = np.arange(max(0, a + b - n), min(a, b) + 1)
        g = 2 * sum(special.xlogy(c, c) for c in (k, a - k, b - k, n - a - b + k))
        chances = stats.hypergeom.pmf(k, n, a, b)
        assert test.variance == pytest.approx(chances @ (g - chances @ g) ** 2, rel=0.02)


def test_a_trillion_cases_give_the_chi_squared_test():
    table = np.random.default_rng(0).multinomial(
        10**12, np.outer([0.2, 0.3, 0.5], [0.9, 0.1]).ravel()
    )
    x, y = np.indices((3, 2)).reshape(2, -1)
    g = stats.chi2_contingency(table.reshape(3, 2), lambda_="log-likelihood").statistic
    assert independence.Strata(0 * y, y, table).test(x) == pytest.approx((g, 2, 4), abs=0.02)


@pytest.mark.parametrize("shape", [0.5, 2, 30, 4000])
def test_the_gamma_tail_is_near_scipys(shape):
    for p in (0.2, 1e-2, 1e-8, 1e-250):
        ours = independence.log_gamma_tail(shape, stats.gamma.isf(p, shape))
        assert ours == pytest.approx(math.log(p), abs=0.2)


@pytest.mark.parametrize(("size", "classes"), [(1, 2), (2, 5), (7, 2), (6, 4), (12, 3)])
def test_regret_is_near_its_definition(size, classes):
    def likelihood(counts):
        return stats.multinomial.pmf(counts, size, np.array(counts) / size)

    every = (c for c in itertools.product(range(size + 1), repeat=classes) if sum(c) == size)
    assert regret(np.array(size), classes) == pytest.approx(
        math.log(sum(map(likelihood, every))), abs=0.3
    )


@pytest.mark.parametrize("seed", range(5))
def test_no_network_has_a_shorter_code(seed):
    random = np.random.default_rng(seed)
    columns = [random.integers(3, size=150) for _ in range(2)]
    for _ in range(3):
        one, other = random.choice(columns, 2, replace=False)
        columns.append(np.where(random.random(150) < 0.8, (one > 0) & (other > 0), one % 2))
    lengths = {
        (child, parents): code_length(columns[child], [columns[p] for p in parents]) + 2 * size
        for size in range(4)
        for parents in itertools.combinations(range(5), size)
        for child in set(range(5)) - set(parents)
    }
    shortest = min(
        sum(
            min(
                each
                for (c, parents), each in lengths.items()
                if c == child and {*parents} <= {*order[:i]}
            )
            for i, child in enumerate(order)
        )
        for order in itertools.permutations(range(5))
    )
    ours = network.best_network(network.CodeLengths(stack_codes(columns, 150)), 2.0)
    families = [(c, tuple(p for p in range(5) if mask >> p & 1)) for c, mask in enumerate(ours)]
    assert sum(lengths[family] for family in families) == pytest.approx(shortest)
    assert any(ours)


@pytest.mark.parametrize("seed", range(8))
def test_no_cuts_of_one_column_have_a_shorter_code(seed):
    random = np.random.default_rng(seed)
    x, other = random.integers(8, size=400), random.integers(2, size=400)
    y = (random.random(400) < random.choice([0.1, 0.5, 0.9], (8, 2))[x, other]).astype(int)

    def length(cuts):
        return code_length(y, [np.searchsorted(cuts, x), other]) + math.log(48) * len(cuts)

    # These steps are all equally round.
    points = np.array([11.0, 12, 13, 14, 16, 17, 18, 19])
    uncut = Axis(Scale(x.astype(np.int32), points), False, np.arange(7), x, np.arange(0))
    (axis,) = cut_jointly([uncut], [other], y)
    every = (cuts for size in range(1, 8) for cuts in itertools.combinations(range(7), size))
    assert length(axis.splits) <= min(map(length, every)) + math.log(5) + 1e-9
