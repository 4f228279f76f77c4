from collections import Counter
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from scipy.stats import chisquare, entropy

import dora_nb as dora
from dora_nb._stats import null
from tests.results.tables import CORNERS_AND_CENTRE, noise


def raw_score(x, y):
    def h(values):
        return entropy(list(Counter(values).values()))

    return (h(x) + h(y) - h(zip(x, y, strict=True))) / h(y)


@pytest.mark.parametrize("compiled", [True, False])
def test_samples_follow_the_distribution_over_all_permutations(compiled, monkeypatch):
    if not compiled:
        kernel = null._shuffled_entropies
        monkeypatch.setattr(null, "_shuffled_entropies", getattr(kernel, "py_func", kernel))
    x, y = "aaabbbccd", "ppqqqqqrr"  # Groups as large as, and smaller than, the number of classes.
    exact = Counter(round(raw_score(x, order), 9) for order in set(permutations(y)))
    sampled = dora.score(pd.DataFrame({"x": list(x), "y": list(y)}), "y", "x").null(6000)
    seen = Counter(sampled.samples.round(9).tolist())
    assert set(seen) <= set(exact)
    expected = {value: 6000 * count / exact.total() for value, count in exact.items()}
    assert chisquare([seen[value] for value in exact], list(expected.values())).pvalue > 0.001

    # The observed table is one of few possible, so many samples tie with it, and must count.
    as_good = sum(count for value, count in seen.items() if value >= round(raw_score(x, y), 9))
    assert sampled.p_value == (1 + as_good) / 6001


def test_the_mean_is_the_exact_chance_and_p_is_never_zero():
    found = dora.score(dora.datasets.tic_tac_toe(), "x_wins", CORNERS_AND_CENTRE)
    sampled = found.null()
    assert sampled.samples.shape == (2000,)
    assert abs(sampled.samples.mean() - found.chance) < 4 * sampled.samples.std() / 2000**0.5
    assert sampled.p_value == 1 / 2001
    assert "p = 0.0005, the least" in repr(sampled) and "chosen in advance" in repr(sampled)


def test_samples_depend_on_the_seed_and_not_on_row_order():
    frame = noise(0)
    found = dora.score(frame, "y", ["c0", "c1"])
    shuffled = dora.score(frame.sample(frac=1, random_state=0), "y", ["c0", "c1"])
    assert np.array_equal(found.null(50, seed=3).samples, shuffled.null(50, seed=3).samples)
    assert not np.array_equal(found.null(50, seed=3).samples, found.null(50, seed=4).samples)


def test_a_key_does_as_well_on_every_shuffle():
    sampled = dora.score(noise(0).assign(key=lambda f: "k" + f.index.astype(str)), "y", "key").null(
        9
    )
    assert (sampled.samples.tolist(), sampled.p_value) == ([1.0] * 9, 1.0)


def test_a_chart_of_many_rows_takes_fewer_shuffles(monkeypatch):
    found = dora.score(dora.datasets.monk(), "holds", ["A1", "A2", "A5"])
    assert "2,000 shuffles" in str(dora.charts.null(found).to_dict())
    monkeypatch.setattr("dora_nb._stats.null._DRAWS_PER_CHART", 432 * 300)
    assert "300 shuffles" in str(dora.charts.null(found).to_dict())
    monkeypatch.setattr("dora_nb._stats.null._DRAWS_PER_CHART", 432)
    assert "199 shuffles" in str(dora.charts.null(found).to_dict())
