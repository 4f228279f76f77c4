"""The test of a 5 % rate is as strict as it says, by the binomial law."""

import numpy as np
import pytest
from scipy.stats import binom

from tests.support import RUNS_FOR_A_RATE, assert_rate_is_at_most_5_percent


def passes(true_runs):
    try:
        assert_rate_is_at_most_5_percent(np.arange(RUNS_FOR_A_RATE) < true_runs)
    except AssertionError:
        return False
    return True


def test_5_percent_passes_and_15_percent_fails():
    passing = [count for count in range(RUNS_FOR_A_RATE + 1) if passes(count)]
    assert binom.pmf(passing, RUNS_FOR_A_RATE, 0.05).sum() >= 0.98
    assert binom.pmf(passing, RUNS_FOR_A_RATE, 0.15).sum() <= 0.05


def test_no_limit_would_do_with_fewer_runs():
    runs, limits = np.ogrid[1:RUNS_FOR_A_RATE, :RUNS_FOR_A_RATE]
    is_lenient_enough = binom.cdf(limits, runs, 0.05) >= 0.98
    is_strict_enough = binom.cdf(limits, runs, 0.15) <= 0.05
    assert not (is_lenient_enough & is_strict_enough).any()


def test_too_few_runs_are_refused():
    with pytest.raises(AssertionError, match="20 runs"):
        assert_rate_is_at_most_5_percent([False] * 20)
