"""The two views, and what the bar above them says."""

import json
import threading
from unittest import mock

import pytest

import dora_nb as dora
from dora_nb._base.wording import duration
from dora_nb._widget import speedometer
from tests.widget.page import answer, choose, pictures, send, until
from tests.widget.tables import endless


@pytest.mark.usefixtures("no_finding")
def test_it_opens_on_the_search_if_there_is_something_to_watch(boards):
    def view(*arguments, **options):
        return dora.explore(*arguments, **options).view

    digits, brief = dora.datasets.digits(), {"max_expansions": 0}
    assert view(boards, "x_wins") == view(digits, "digit", max_size=2, **brief) == "answer"
    assert view(digits, "digit", **brief) == "search"
    assert view(boards, "x_wins", start=False) == view(boards, "x_wins", pace=2) == "search"
    assert view(dora.discover(boards, "x_wins", progress=False), start=False) == "answer"
    assert view(digits, "digit", view="answer", **brief) == "answer"
    assert view(boards, "x_wins", view="search") == "search"


def test_the_view_is_a_trait_and_only_the_user_changes_it(boards):
    explorer, seen = dora.explore(boards, "x_wins", start=False), []
    explorer.observe(lambda change: seen.append(change.new), "view")
    explorer.resume()
    answer(explorer)
    assert (explorer.view, seen) == ("search", [])
    assert (
        "driver_bars" in pictures(explorer)["rows"] and "segments" not in explorer._pictures["rows"]
    )

    assert send(explorer, "view", view="answer")["view"] == "answer"
    assert pictures(explorer)["rows"]["segments"]
    explorer.restart(k=2)
    explorer.selected = ["centre"]
    explorer.step()
    assert seen == ["answer"]
    explorer.view = "search"
    assert (explorer._receipt["view"], seen) == ("search", ["answer", "search"])


@pytest.mark.usefixtures("no_finding")
@pytest.mark.parametrize(("asked", "opened"), [(None, "search"), ("answer", "answer")])
def test_a_table_from_the_page_gets_its_opening_view(asked, opened):
    explorer = dora.explore(view=asked)
    assert explorer.view == "answer"
    assert send(explorer, "example", name="digits")["view"] == opened


@pytest.mark.usefixtures("no_finding")
def test_a_step_opens_its_tab_and_every_child_is_on_one_of_its_pages():
    explorer = dora.explore(endless(300, 25), "y", start=False)
    step, names = explorer.step(), []
    assert (explorer._frame["choices"]["tab"], explorer._frame["children"]) == ("steps", 25)
    for page in range(3):
        choose(explorer, children=page)
        rows = explorer._frame["rows"]["children"]
        assert dora.charts.expansion(step, page=page).datasets["children"] == rows
        names += [row["name"] for row in rows]
    assert sorted(names) == sorted(child.columns[0] for child in step.children)
    with pytest.raises(dora.DoraError, match="from 0 to 2"):
        dora.charts.expansion(step, page=3)
    explorer.selected = ["c0"]
    assert explorer._frame["choices"]["tab"] == "table"


@pytest.mark.usefixtures("no_finding")
@pytest.mark.parametrize("strategy", ["fast", "paper"])
def test_step_takes_the_most_hopeful_set_although_bounds_tie(boards, strategy):
    explorer = dora.explore(boards, "x_wins", strategy=strategy, start=False)
    explorer.step()
    for _ in range(25):
        hopeful = explorer._frame["rows"]["queue_nodes"][0]["name"]
        assert ", ".join(explorer.step().node) == hopeful


@pytest.mark.usefixtures("no_finding")
def test_a_step_says_why_it_passed_over_the_most_hopeful_set():
    explorer = dora.explore(endless(200, 12), "y", threads=1, max_expansions=60)
    explorer.wait()
    while True:
        hopeful = explorer._frame["rows"]["queue_nodes"][0]["name"]
        is_passed_over = ", ".join(explorer.step().node) != hopeful
        assert (f"lowered the bound of {hopeful}." in explorer._frame["step"]) == is_passed_over
        if is_passed_over:
            break


def test_the_speed_goes_by_the_clock_and_starts_afresh_with_each_pace():
    meter = speedometer.Speedometer()

    def speeds(readings, pace, is_running=True):
        for seconds, evaluated in readings:
            with mock.patch.object(speedometer, "time", mock.Mock(monotonic=lambda s=seconds: s)):
                speed = meter.read(evaluated, pace, is_running=is_running)
        return speed

    assert speeds([(0, 0), (0.1, 5000), (0.2, 10_000)], None) == pytest.approx(50_000)
    # Two expansions a second, of nine children each. Frames also come between the steps.
    steps = [(0.9, 10_000), (1, 10_009), (1.2, 10_009), (1.5, 10_018), (2, 10_027)]
    assert speeds(steps, 2) == 18
    assert speeds([(3, 10_027)], 2, is_running=False) is None


@pytest.mark.usefixtures("no_finding")
@pytest.mark.parametrize("pause", [dora.Explorer.pause, lambda explorer: send(explorer, "pause")])
def test_the_bar_follows_the_test_of_the_search_and_pause_ends_it(boards, pause):
    explorer = dora.explore(boards, "x_wins", threads=1, max_expansions=3)
    explorer.wait()
    job, has_begun = explorer._wrapped.session.significance_job, threading.Event()

    def hold_at_the_third(changed=job._on_change):
        changed()
        if job.latest.done >= 3:
            has_begun.set()
            job.latest.cancelled.wait(120)

    job._on_change = hold_at_the_third
    send(explorer, "test")
    assert has_begun.wait(120)
    until(lambda: explorer._frame["status"]["progress"] == "3 of 199 shuffles")
    assert explorer._frame["status"]["state"] == "Testing"
    pause(explorer)
    until(lambda: "stopped early" in explorer._significance["text"])
    assert explorer._frame["status"]["state"] == "Paused"


@pytest.mark.usefixtures("no_finding")
def test_the_page_has_the_forecast_at_rest_and_at_full_speed():
    explorer = dora.explore(endless(), "y", threads=1, max_expansions=200)
    proved = explorer.wait().certified_alpha
    until(lambda: all(explorer._forecast["costs"]) and not explorer._forecast["pending"])
    forecast, status = explorer.search._wrapped.latest_forecast(), explorer._frame["status"]
    costs = explorer._forecast["costs"]
    assert costs.count("proved") == int(100 * proved) and costs[-1] == duration(forecast.seconds(1))
    assert status["progress"].endswith(f"% done, {costs[-1]} left")
    assert 0 < status["share"] == forecast.share_done < 1
    assert explorer._forecast["rows"]["forecast"][-1]["time"] == costs[-1]
    assert explorer.result.stats.expanded == 200

    explorer.alpha = proved / 2
    assert (
        explorer._frame["status"]["share"] == 1
        and "left" not in explorer._frame["status"]["progress"]
    )

    explorer = dora.explore(endless(), "y", threads=1)
    until(lambda: explorer._wrapped.session.runner.at_full_speed)
    send(explorer, "forecast")
    until(lambda: all(explorer._forecast["costs"]) and not explorer._forecast["pending"])
    assert "left" in explorer._frame["status"]["progress"] and explorer.state == "running"


@pytest.mark.usefixtures("no_finding")
def test_a_beam_has_no_forecast():
    explorer = dora.explore(endless(), "y", strategy="beam", max_expansions=2)
    explorer.wait()
    until(lambda: not explorer._forecast["pending"])
    assert set(explorer._forecast["costs"]) <= {"", "proved"}
    assert json.dumps([explorer._frame, explorer._forecast], allow_nan=False)
