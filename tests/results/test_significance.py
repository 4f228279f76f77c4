import threading
import time

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from tests.results.tables import noise
from tests.support import RUNS_FOR_A_RATE, assert_rate_is_at_most_5_percent


def continuous(seed, rows=60):
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(random.normal(size=(rows, 4)), columns=list("abcd"))
    return frame.assign(y=frame["a"] + random.normal(size=rows) > 0)


def test_a_real_dependency_gets_the_least_p_value():
    result = dora.discover(dora.datasets.tic_tac_toe(), "x_wins")
    test = result.significance(19)
    assert (test.p_value, len(test.samples), test.cancelled) == (0.05, 19, False)
    assert test.observed == pytest.approx(result[0].score)
    assert repr(test).startswith("Unlikely to be chance") and "none of 19 runs" in repr(test)
    assert result.significance(5).summary.startswith("Too few shuffles")


def test_the_best_set_in_noise_fools_its_own_null_but_not_this_test():
    tables = [noise(seed, rows=60, columns=7) for seed in range(RUNS_FOR_A_RATE)]
    results = [dora.discover(table, "y", k=1, threads=1) for table in tables]
    tests = [result.significance(19, seed) for seed, result in enumerate(results)]
    assert np.mean([result[0].null(199).p_value <= 0.05 for result in results]) >= 0.5
    assert_rate_is_at_most_5_percent(test.p_value <= 0.05 for test in tests)
    assert 0.3 < np.mean([test.p_value for test in tests]) < 0.75
    assert max(tests, key=lambda test: test.p_value).summary.startswith("Could be chance")


@pytest.mark.parametrize("options", [{"binning": "mdl"}, {"max_size": 1}, {"strategy": "beam"}])
def test_each_sample_is_what_discover_finds_on_the_shuffled_raw_table(options):
    frame = continuous(0, rows=24)
    test = dora.discover(frame, "y", **options).significance(30, seed=5)
    expected = []
    for shuffle in range(1, 31):
        order = np.random.default_rng([5, shuffle]).permutation(len(frame))
        found = dora.discover(frame.assign(y=frame["y"].to_numpy()[order]), "y", k=1, **options)
        expected.append(found[0].score if found else 0)
    assert list(test.samples) == pytest.approx(expected, abs=1e-12)
    assert len(set(expected)) > 1


def test_the_real_data_gets_the_same_budget_as_the_shuffles():
    frame = dora.datasets.tic_tac_toe()
    result = dora.discover(frame, "x_wins", strategy="beam")
    test = result.significance(3, max_expansions=1)
    assert test.observed == pytest.approx(dora.score(frame, "x_wins", "centre").score)
    assert "did not reach the result's 0.4448" in test.summary


@pytest.mark.parametrize("seed", range(3))
def test_a_few_columns_that_matter_only_together_are_not_missed(seed):
    frame = dora.datasets.planted(rows=1000, columns=40, seed=seed)
    test = dora.Search(frame, "y").run(max_expansions=1).significance(1)
    assert test.observed == pytest.approx(dora.score(frame, "y", frame.attrs["planted"]).score)


def test_a_search_too_short_to_find_the_set_does_not_call_it_chance():
    test = dora.Significance(np.linspace(0.04, 0.06, 19), observed=0.05, best=0.8, max_expansions=9)
    assert test.summary.startswith("Inconclusive") and "max_expansions above 9" in test.summary


def test_the_outcome_depends_on_the_seed_and_not_on_threads_or_alpha():
    frame = noise(0, rows=300, columns=25)

    def samples(seed=0, **options):
        result = dora.Search(frame, "y", **options).run(max_expansions=5)
        test = result.significance(8, seed, max_expansions=30)
        return [test.observed, *test.samples]

    assert samples(threads=1) == samples(threads=3, alpha=0.5) != samples(seed=1)


def test_an_empty_result_has_p_one():
    test = dora.discover(pd.DataFrame({"x": list("aabb"), "y": list("pqpq")}), "y").significance()
    assert test.p_value == 1.0 and "No set was found" in test.summary


def test_cancelling_keeps_the_first_shuffles_and_ends_the_threads():
    result = dora.discover(continuous(1), "y", threads=2)
    calls = []
    test = result.significance(
        100_000, progress=lambda *call: calls.append(call), stop=lambda: len(calls) > 20
    )
    assert calls == [(done, 100_000) for done in range(len(calls))]
    assert test.cancelled and "stopped early" in test.summary
    assert list(test.samples) == list(result.significance(len(test.samples)).samples)

    deadline = time.monotonic() + 20
    while any(thread.name.startswith("dora-task") for thread in threading.enumerate()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    assert result.significance(stop=lambda: True).p_value == 1.0


def test_ctrl_c_returns_what_was_done():
    def interrupt(done, total):
        if done == 10:
            raise KeyboardInterrupt

    result = dora.discover(continuous(1), "y", threads=1)
    with pytest.warns(dora.DoraWarning, match="Interrupted"):
        test = result.significance(progress=interrupt)
    assert test.cancelled and 7 <= len(test.samples) <= 10


@pytest.mark.parametrize(
    "mistake", [{"permutations": 0}, {"seed": 0.5}, {"max_expansions": 0}, {"progress": "yes"}]
)
def test_mistakes_are_named(mistake):
    with pytest.raises(dora.DoraError, match=next(iter(mistake))):
        dora.discover(continuous(1), "y").significance(**mistake)


def test_a_test_that_outdoes_an_unfinished_search_says_whose_score_it_gives():
    search = dora.Search(dora.datasets.tic_tac_toe(), "x_wins", strategy="paper")
    result = search.run(max_expansions=1)
    test = result.significance(5, progress=False)
    assert test.observed > result[0].score and "the same search" not in test.summary
    assert f"finds {test.observed:.4f}, which the result has not reached" in test.summary
    assert f"its best set scores {result[0].score:.4f}" in test.summary
