"""The forecast. Its seconds are judged by `benchmarks/forecast.py`, and its expansions here."""

import itertools
import math
import threading
from unittest import mock

import numpy as np
import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._base import wording
from dora_nb._search.forecast import forecaster, sampling
from dora_nb._search.forecast.curve import ALPHAS, Forecast
from dora_nb._search.frontier import Frontier
from dora_nb._search.sets import Node
from dora_nb._search.top import Found
from dora_nb._text.forecast_text import prospects, work_left
from tests.oracle import AS_CODED, found, hard_table

TABLE = hard_table(rows=500, columns=20)
SMALL = hard_table(rows=200, columns=11)
ENDLESS = hard_table(rows=3000, columns=300)


@pytest.fixture(autouse=True)
def settles_soon(monkeypatch):
    monkeypatch.setattr(forecaster, "_SETTLED_WORK", 30_000_000)
    monkeypatch.setattr(forecaster, "_FULL_EFFORT", 40_000_000)


def new_search(frame=TABLE, **options):
    return dora.Search(frame, "y", threads=1, **options, **AS_CODED)


def assert_within_a_factor_of_two(search):
    before, forecast = search.result.stats.expanded, search.forecast(search.alpha)
    needed = search.run().stats.expanded - before
    assert needed > 30
    assert 0.5 < forecast["expansions"][0] / needed < 2
    assert forecast["seconds"][0] > 0


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (TABLE, {"k": 1}),
        (TABLE, {"alpha": 0.7}),
        (TABLE, {"max_size": 5}),
        (TABLE, {"given": ["x3"], "padded": False}),
        (SMALL, {"strategy": "paper"}),
        (SMALL.assign(n=10_000), {"counts": "n"}),
        (TABLE.assign(n=np.arange(500) % 2 + 1), {"counts": "n", "max_size": 5}),
        (hard_table(rows=60, columns=600), {"max_size": 2}),
    ],
)
def test_the_expansions_of_a_new_search(frame, options):
    assert_within_a_factor_of_two(new_search(frame, **options))


@pytest.mark.parametrize("memory", [2**30, 4000])  # With so little, parked nodes are folded.
def test_the_expansions_from_a_checkpoint_for_a_higher_alpha(memory, tmp_path):
    search = new_search(hard_table(columns=13), alpha=0.5, memory=memory)
    search.run()
    search.save(tmp_path / "run.dora")
    assert_within_a_factor_of_two(dora.Search.load(tmp_path / "run.dora", alpha=1.0, threads=1))


def test_a_narrow_tree_is_counted_closely():
    search = dora.Search(dora.datasets.tic_tac_toe(), "x_wins", k=1, strategy="paper")
    assert search.forecast(1)["expansions"][0] == pytest.approx(
        search.run().stats.expanded, rel=0.05
    )


def test_a_thinned_level_stands_for_the_whole_and_keeps_its_largest_node():
    random = np.random.default_rng(0)
    nodes = [
        Node(random.uniform(0.5, 0.6), n, 2 ** int(random.integers(3, 20)) - 1) for n in range(999)
    ]
    level = [sampling._Sampled(node, 1.0 + node.members % 3, None) for node in nodes]
    largest = sampling._Sampled(Node(1.0, 0, 2**300 - 1), 1.0, None)
    kept = sampling._thinned([*level, largest], 0.5, 50)
    assert len(kept) == 50 and largest in kept

    def total(sample):
        return sum(
            each.weight * each.node.tail.bit_count() ** 2 for each in sample if each != largest
        )

    assert total(kept) == pytest.approx(total(level), rel=0.2)


def test_a_sample_of_the_frontier_weighs_as_much_as_the_frontier():
    frontier = Frontier(Node(1.0, 0, 1), 99, 2**30)
    frontier.add([Node(0.9 - n / 1e4, n, 1) for n in range(5000)], 0.0, 0.0)
    frontier.take(0.0, 700)
    nodes, weights = zip(*frontier.weighted_sample(16), strict=True)
    assert len(nodes) < 300 and sum(weights) == pytest.approx(5001)


def test_the_frame():
    search = new_search(SMALL, alpha=0.63)
    certified = search.run().certified_alpha
    frame = search.forecast().set_index("alpha")
    assert list(frame.columns) == ["expansions", "seconds"]
    assert list(frame.index) == sorted([*ALPHAS, 0.63])
    for column in frame:
        assert list(frame[column] > 0) == list(frame.index > certified)
        assert frame[column].is_monotonic_increasing
    asked = search.forecast([1, certified, 1])
    assert list(asked["alpha"]) == [1, certified, 1]
    assert list(asked["seconds"] > 0) == [True, False, True]
    assert search.forecast([]).shape == (0, 3)
    search.alpha = 1
    search.run()
    assert not search.forecast()[["expansions", "seconds"]].to_numpy().any()


def test_many_alphas_are_read_off_the_curve():
    seconds = new_search(SMALL).forecast(np.linspace(0.01, 1, 300))["seconds"]
    assert (seconds > 0).all() and (seconds.diff()[1:] > -1e-12).all()


@pytest.mark.parametrize("alphas", [0, [0.5, 1.5], "0.5", [None], [math.nan]])
def test_a_bad_alpha_is_refused(alphas):
    with pytest.raises(dora.DoraError, match="alpha"):
        new_search(SMALL).forecast(alphas)


def test_the_beam_has_no_forecast_beyond_what_it_proved():
    search = new_search(strategy="beam")
    certified = search.run().certified_alpha
    assert search.forecast([certified, 1])["seconds"].fillna(-1).tolist() == [0, -1]
    assert "no forecast" in dora.charts.forecast(search).datasets["proved"][0]["note"]


@pytest.mark.parametrize(("frame", "strategy"), [(TABLE, "fast"), (SMALL, "paper")])
def test_no_result_or_counter_changes(frame, strategy, monkeypatch):
    monkeypatch.setattr(forecaster, "_SHARE", 100)
    monkeypatch.setattr(forecaster, "_SETTLED_WORK", 1_000_000)
    monkeypatch.setattr(forecaster, "_LEAST_TRIALS", 0)
    plain, watched, lefts = (
        new_search(frame, strategy=strategy),
        new_search(frame, strategy=strategy),
        [],
    )
    watched.forecast(0.9)
    assert not len(watched.result) and watched.result.stats == plain.result.stats
    engine = unwrap(watched)
    engine.run(stop=lambda: lefts.append(engine.latest_forecast().seconds_left), forecasting=True)
    assert np.nanmax(lefts) > 0
    assert found(watched.result) == found(plain.run())
    assert vars(watched.result.stats) | {"seconds": 0} == vars(plain.result.stats) | {"seconds": 0}


def test_a_running_search_spends_at_most_5_percent_on_it(monkeypatch):
    """By a clock on which a trial takes 1 ms, and the search 5 ms between two looks."""
    engine, now, trials = unwrap(new_search(TABLE.iloc[:100])), [0.0], []
    strategy = mock.Mock(wraps=engine._strategy, state=engine.state, work=0, trial_work=10**5)

    def estimating(alpha, effort):
        while True:
            now[0] += 0.001
            yield trials.append(alpha)

    monkeypatch.setattr(forecaster, "time", mock.Mock(perf_counter=lambda: now[0]))
    watcher = forecaster.Forecaster(strategy)
    monkeypatch.setattr(watcher, "_estimating", estimating)
    follow_up = watcher.follow(forecasting=True)
    for _ in range(1000):
        now[0], strategy.work = now[0] + 0.005, strategy.work + 5_000_000
        follow_up()
    assert 0.03 < 0.001 * len(trials) / now[0] < 0.05


def test_a_search_at_rest_is_refreshed_in_slices():
    engine = unwrap(new_search(SMALL))
    engine.run(max_expansions=20)
    assert math.isnan(engine.latest_forecast().seconds_left)
    assert engine.refresh_forecast(10, stop=lambda: True)
    assert not engine.refresh_forecast(math.inf)
    now = engine.latest_forecast()
    assert 0 < now.seconds(0.43) < now.seconds_left and 0 < now.share_done < 1


def test_another_thread_may_ask_while_it_runs_and_the_answer_may_be_over_a_year():
    search, asked = new_search(ENDLESS), threading.Event()
    options = {"stop": asked.is_set, "forecasting": True}
    thread = threading.Thread(target=unwrap(search).run, kwargs=options)
    thread.start()
    try:
        seconds = search.forecast(1)["seconds"][0]
    finally:
        asked.set()
        thread.join()
    assert wording.YEAR < seconds < math.inf


def test_a_much_better_set_voids_the_forecast():
    engine = unwrap(new_search(SMALL, k=1))
    engine.refresh_forecast(math.inf)
    assert engine.latest_forecast().seconds_left > 0
    engine.state.offer([Found(1, 0.9)])
    assert math.isnan(engine.latest_forecast().seconds_left)


def test_an_estimate_that_was_far_too_low_never_says_that_nothing_is_left():
    engine = unwrap(new_search(SMALL, k=1))
    engine.refresh_forecast(math.inf)
    engine._strategy._schedule.work += 10**15
    assert engine.latest_forecast().seconds_left > 0


def test_a_new_bound_voids_the_forecast():
    engine = unwrap(new_search(SMALL, k=1))
    engine.refresh_forecast(math.inf)
    assert engine.latest_forecast().seconds_left > 0
    engine._strategy.prices_pay = True
    assert math.isnan(engine.latest_forecast().seconds_left)


def test_the_first_figure_of_a_running_search_is_near_the_work_that_is_left():
    """Nobody has asked for a forecast before, so the twin is new. Work is counted, not timed."""
    engine = unwrap(new_search(hard_table(rows=1500, columns=22), k=1))
    strategy, watcher = engine._strategy, engine._forecaster
    engine.run(stop=lambda: strategy.work > 2 * forecaster._SETTLED_WORK)
    while not watcher._estimates:
        watcher._advance(is_running=True)
    first = watcher._estimates[1.0]
    engine.run()
    assert 0.5 < first.cost.work / (strategy.work - first.work) < 2


def test_ctrl_c_in_a_forecast_does_no_harm():
    engine = unwrap(new_search(SMALL))
    with (
        mock.patch.object(sampling, "_thinned", side_effect=KeyboardInterrupt),
        pytest.raises(KeyboardInterrupt),
    ):
        engine.refresh_forecast(math.inf)
    engine.refresh_forecast(math.inf)
    assert engine.latest_forecast().seconds_left > 0


def test_discover_shows_the_time_left_and_names_it_at_the_limit(capsys, monkeypatch):
    ticks = itertools.count(1)
    clock = mock.Mock(perf_counter=lambda: next(ticks) / 50, monotonic=lambda: next(ticks) / 50)
    monkeypatch.setattr("dora_nb._search.engine.time", clock)
    monkeypatch.setattr("dora_nb._api.search_progress.time", clock)
    monkeypatch.setattr(forecaster, "_SETTLED_WORK", 0)
    monkeypatch.setattr(forecaster, "_VOIDING_RISE", math.inf)
    monkeypatch.setattr(forecaster, "_BURST_SECONDS", 0)

    def make_one_estimate(self):
        while not self._estimates:
            self._advance(is_running=True)

    monkeypatch.setattr(forecaster.Forecaster, "_spend_credit", make_one_estimate)
    with pytest.warns(dora.DoraWarning, match="The exact proof would take over a year from here"):
        dora.discover(ENDLESS, "y", time_limit=2, **AS_CODED)
    assert "0% done, over a year left" in capsys.readouterr().err


def test_discover_goes_on_forecasting_until_it_has_something_to_say(monkeypatch):
    monkeypatch.setattr("dora_nb._api.discover._LEAST_SECONDS", 0.002)
    monkeypatch.setattr("dora_nb._api.discover._MOST_SECONDS", 100)
    monkeypatch.setattr(forecaster, "_LEAST_TRIALS", 0)
    with pytest.warns(dora.DoraWarning, match="would take over a year.* is within reach"):
        dora.discover(ENDLESS, "y", time_limit=0.05, progress=False, **AS_CODED)


def test_the_curve_and_its_words():
    points = (0.85, 1e4, 10.0), (0.9, 1e6, 1000.0), (1.0, 1e8, 1e5)
    now = Forecast(alpha=0.9, certified_alpha=0.81, elapsed=250.0, points=points)
    assert now.seconds(0.81) == 0 and now.seconds(0.875) == pytest.approx(100, rel=0.01)
    assert math.isnan(now.seconds(0.95))
    assert work_left(now) == "20% done, about 15 minutes left"
    assert prospects(now) == [
        "Proving α = 0.9 would take about 15 minutes from here.",
        "α = 0.88 is within reach: if you ask for it, it takes about 3 minutes.",
    ]
    unknown = Forecast(alpha=1.0, certified_alpha=0.5, elapsed=1.0)
    assert not work_left(unknown) and not prospects(unknown)


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (0.4, "under a second"),
        (1.2, "about 1 second"),
        (63, "about 65 seconds"),
        (100, "about 2 minutes"),
        (7000, "about 2 hours"),
        (4e6, "about 2 months"),
        (4e7, "over a year"),
        (math.inf, "over a year"),
    ],
)
def test_durations(seconds, words):
    assert wording.duration(seconds) == words


def test_the_chart_has_a_point_for_each_alpha_that_is_not_proved():
    search = new_search(SMALL, alpha=0.7)
    certified = search.run().certified_alpha
    chart = dora.charts.forecast(search, theme="dark")
    assert [row["alpha"] for row in chart.datasets["forecast"]] == [
        a for a in ALPHAS if a > certified
    ]
    assert chart.to_dict()["datasets"]["proved"][0]["alpha"] == certified
