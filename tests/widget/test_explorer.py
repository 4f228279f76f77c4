import asyncio
import json
import subprocess
import sys
from unittest import mock

import pytest
import traitlets
from ipywidgets import FloatSlider

import dora_nb as dora
from dora_nb._widget import lifetime, presence, status
from tests.support import ROOT
from tests.widget import thrift
from tests.widget.page import choose, detail, send, threads, until
from tests.widget.tables import endless, noise

pytestmark = pytest.mark.usefixtures("no_finding")


def test_it_finds_what_a_plain_search_finds(boards):
    explorer = dora.explore(boards, "x_wins", k=4)
    assert list(explorer.wait()) == list(dora.Search(boards, "x_wins", k=4).run())
    assert (explorer.state, explorer.selected) == ("done", explorer.result[0])
    assert explorer.step() is None
    assert repr(explorer) == "<Explorer: what determines x_wins?>"


def test_steps_are_those_of_the_search(boards):
    explorer = dora.explore(boards, "x_wins", start=False)
    assert (explorer.wait().stats.expanded, explorer.state, explorer.selected) == (
        0,
        "paused",
        None,
    )
    steps = dora.Search(boards, "x_wins").steps()
    assert [explorer.step() for _ in range(3)] == [next(steps) for _ in range(3)]


def test_pause_returns_with_the_search_at_rest_and_no_thread_stays():
    thrift.NO_FINDING.stop()  # The finding's thread must end too.
    others = threads()
    explorer = dora.explore(endless(), "y")
    until(lambda: explorer.result.stats.expanded > 10)
    assert explorer.wait(timeout=0.01) and explorer.state == "running"
    explorer.pause()
    stats = explorer.result.stats
    until(lambda: threads() <= others)
    assert (explorer.result.stats, explorer.state) == (stats, "paused")

    explorer.resume()
    until(lambda: explorer.result.stats.expanded > stats.expanded)
    explorer.close()
    until(lambda: threads() <= others)
    assert explorer.result
    with pytest.raises(dora.DoraError, match="closed"):
        explorer.resume()


@pytest.mark.parametrize("pace", [None, 500])
def test_limits_pause_it_once(pace):
    explorer = dora.explore(endless(), "y", threads=1, pace=pace, max_expansions=7)
    assert (explorer.wait().stats.expanded, explorer.state) == (7, "paused")
    explorer.resume(max_expansions=5)
    assert explorer.wait().stats.expanded == 12
    explorer.resume(time_limit=0.05)
    reached = explorer.wait().stats.expanded
    explorer.resume()
    until(lambda: explorer.result.stats.expanded > reached + 20)


def test_the_pace_changes_while_it_runs():
    explorer = dora.explore(endless(), "y", pace=0.001)
    until(lambda: explorer._frame["step"])
    assert explorer.result.stats.expanded == 1
    explorer.pace = None
    until(lambda: explorer.result.stats.expanded > 100 and not explorer._frame["step"])
    explorer.pace = 0.001
    until(lambda: not explorer._wrapped.session.runner.at_full_speed)
    assert explorer.state == "running"


def test_alpha_raised_after_the_end_goes_on_to_the_proof(boards):
    explorer = dora.explore(boards, "x_wins", alpha=0.3, k=1, strategy="paper")
    assert explorer.wait().certified_alpha < 1
    slider = FloatSlider(max=1)
    traitlets.link((explorer, "alpha"), (slider, "value"))
    slider.value = 1
    assert asyncio.run(explorer.wait_async()).certified_alpha == 1
    send(explorer, "alpha", value=0.5)
    until(lambda: slider.value == 0.5)


def test_a_paused_search_stays_paused_while_alpha_goes_down_and_up(boards):
    explorer = dora.explore(boards, "x_wins", k=1, strategy="paper", max_expansions=40)
    explorer.wait()
    explorer.alpha = 0.1
    assert explorer.state == "done" and explorer._frame["message"].endswith("press Run.")
    send(explorer, "alpha", value=1)
    assert (explorer.wait().stats.expanded, explorer.state) == (40, "paused")


def test_the_selection_goes_both_ways_and_can_be_observed(boards):
    explorer = dora.explore(boards, "x_wins")
    best, seen = explorer.wait()[0], []
    explorer.observe(lambda change: seen.append(change.new.columns), "selected")
    explorer.selected = dora.score(boards, "x_wins", ["centre", "top_right"])
    assert sorted(explorer._frame["selected"]) == detail(explorer)["set"] == [2, 4]
    send(explorer, "select", set=[0])
    send(explorer, "select", set=[1], search=-1)  # From the page of an earlier search.
    explorer.selected = None
    assert seen == [("top_right", "centre"), ("top_left",), best.columns]


@pytest.mark.parametrize("tab", ["picture", "table", "rule", "chance", "columns"])
@pytest.mark.parametrize("numbers", [[], [4], list(range(9))])
def test_every_tab_takes_any_set(boards, tab, numbers):
    explorer = dora.explore(boards, "x_wins", start=False)
    send(explorer, "select", set=numbers)
    choose(explorer, tab=tab, page=10**6)
    shown = detail(explorer)
    assert (shown["error"], shown["set"], shown["page"]) == ("", numbers, shown["pages"] - 1)
    assert json.dumps(shown["rows"], allow_nan=False) != "{}"


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda explorer: setattr(explorer, "alpha", 1.5), r"\(0, 1\]"),
        (lambda explorer: setattr(explorer, "pace", 0), "expansions a second"),
        (lambda explorer: setattr(explorer, "selected", ["center"]), "Did you mean 'centre'"),
        (lambda explorer: setattr(explorer, "view", "Serch"), "Did you mean 'search'"),
        (lambda explorer: dora.explore(explorer.search, view=1), "no view 1"),
        (lambda explorer: setattr(explorer, "state", "done"), "only be read"),
        (lambda explorer: explorer.restart(max_sise=2), "Did you mean 'max_size'"),
        (lambda explorer: explorer.resume(time_limit=-1), "time_limit"),
        (lambda explorer: dora.explore(explorer.search, k=3), "restart"),
        (lambda explorer: dora.explore(target="y"), "With no data"),
        (lambda explorer: dora.explore(exclude="a"), "no option 'exclude'"),
        (lambda explorer: dora.Explorer(noise()), "call explore"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(boards, act, message):
    explorer = dora.explore(boards, "x_wins")
    search = explorer.wait().search
    with pytest.raises(dora.DoraError, match=message):
        act(explorer)
    assert (explorer.search, explorer.alpha, explorer.state) == (search, 1, "done")


def test_an_engine_error_is_raised_by_wait_and_run_tries_again(boards):
    explorer = dora.explore(boards, "x_wins", start=False)
    with mock.patch.object(explorer.search._wrapped, "run", side_effect=OSError("disk full")):
        explorer.resume()
        with pytest.raises(OSError, match="disk full"):
            explorer.wait()
    assert "OSError: disk full" in explorer._frame["message"]
    explorer.resume()
    assert explorer.wait().certified_alpha == 1


def test_interrupting_a_wait_pauses_the_search():
    explorer = dora.explore(endless(), "y")
    interrupt = mock.patch.object(
        explorer._wrapped.session.runner, "wait", side_effect=KeyboardInterrupt
    )
    with interrupt, pytest.raises(KeyboardInterrupt):
        explorer.wait()
    assert explorer.state in ("paused", "compiling")
    assert not explorer._wrapped.session.runner.running


def test_a_second_explorer_takes_a_search_over():
    first = dora.explore(endless(), "y")
    second = dora.explore(first.result, max_expansions=3)
    second.wait()
    assert (first.state, second.state, second.search) == ("stopped", "paused", first.search)


@pytest.mark.parametrize("shared", ["search", "checkpoint"])
@pytest.mark.parametrize("command", ["run", "step", "resume()", "step()"])
def test_a_stopped_explorer_takes_its_search_back(tmp_path, shared, command):
    options = {"checkpoint": tmp_path / "long.dora", "checkpoint_seconds": 1e6, "threads": 1}
    first = dora.explore(endless(), "y", start=False, **options)
    is_same = shared == "search"
    second = dora.explore(first.search) if is_same else dora.explore(endless(), "y", **options)
    reached = until(lambda: second.result.stats.expanded)
    if command.endswith("()"):
        getattr(first, command[:-2])()
    else:
        send(first, command)
    assert second.state == "stopped"
    until(lambda: first.result.stats.expanded > reached)
    first.pause()
    assert (first.state, second.state) == ("paused", "stopped")


@pytest.mark.parametrize("loaded", [False, True])
def test_a_second_explorer_on_a_checkpoint_loses_none_of_the_firsts_work(tmp_path, loaded):
    options = {"checkpoint": tmp_path / "long.dora", "checkpoint_seconds": 1e6, "threads": 1}
    first = dora.explore(endless(), "y", **options)
    until(lambda: first.result.stats.expanded > 20)
    if loaded:
        second = dora.explore(dora.Search.load(options["checkpoint"], **options), start=False)
    else:
        second = dora.explore(endless(), "y", start=False, **options)
    assert first.state == "stopped"
    assert (second.result.stats, list(second.result)) == (first.result.stats, list(first.result))
    second.resume(max_expansions=5)
    expanded = second.wait().stats.expanded
    assert expanded == first.result.stats.expanded + 5
    assert dora.Search.load(options["checkpoint"]).result.stats.expanded == expanded


def test_a_search_that_is_taken_over_through_its_checkpoint_ends_with_the_exact_list(tmp_path):
    frame, options = endless(300, 13), {"checkpoint": tmp_path / "a.dora", "threads": 1}
    behind = dora.Search(frame, "y", **options)
    dora.explore(frame, "y", max_expansions=30, **options).wait()
    explorer = dora.explore(behind, start=False)
    assert (behind.result.stats.expanded, behind.done) == (30, False)
    explorer.resume()
    assert list(explorer.wait()) == list(dora.Search(frame, "y", strategy="paper").run())


def test_explorers_lists_the_open_ones_and_each_page_hears_of_the_others(boards):
    unseen, shown = dora.explore(endless(), "y"), dora.explore(boards, "x_wins", start=False)
    assert dora.explorers() == [unseen, shown]
    (other,) = until(lambda: shown._receipt["others"])
    assert (other["target"], unseen._receipt["others"]) == ("y", [])
    send(shown, "stop_other", explorer=other["explorer"])
    assert unseen.state == "stopped"
    until(lambda: not shown._receipt["others"])
    unseen.close()
    assert dora.explorers() == [shown]


def test_visitors_of_one_marimo_app_do_not_hear_of_each_other(boards, monkeypatch):
    monkeypatch.setattr(lifetime, "is_marimo_app", lambda: True)
    theirs, mine = dora.explore(endless(), "y"), dora.explore(boards, "x_wins", start=False)
    until(lambda: theirs._frame["state"] == "running")
    send(mine, "stop_other", explorer=lifetime._watched[theirs._wrapped].number)
    assert (mine._receipt["others"], theirs.state) == ([], "running")


def test_in_an_app_the_search_pauses_without_its_page_and_goes_on_with_it(monkeypatch):
    monkeypatch.setenv("SERVER_SOFTWARE", "voila/0.5")
    monkeypatch.setattr(presence, "_SILENCE_SECONDS", 0)
    explorer = dora.explore(endless(), "y")
    until(lambda: explorer.state == "paused")
    monkeypatch.setattr(presence, "_SILENCE_SECONDS", 1e6)
    explorer._handle_custom_msg({"type": "alive"}, [])
    assert explorer.state == "running"
    explorer.pause()
    explorer._handle_custom_msg({"type": "alive"}, [])
    assert explorer.state == "paused"


def test_the_status_claims_no_more_than_the_options_allow(boards):
    explorer = dora.explore(boards, "x_wins", max_size=2)
    explorer.wait()
    assert "no other set that the options allow explains" in explorer._frame["status"]["proof"]


def test_a_table_with_nothing_to_search_says_why():
    explorer = dora.explore(noise().assign(a=1), "y")
    assert not explorer.wait()
    assert explorer._frame["status"]["state"] == "Nothing found"
    assert "constant" in explorer._frame["message"]


@pytest.mark.parametrize("pace", [None, 500])
def test_a_checkpoint_is_written_resumed_and_spared_by_a_restart(boards, tmp_path, pace):
    path = tmp_path / "boards.dora"
    options = {"checkpoint": path, "threads": 1, "pace": pace}
    dora.explore(boards, "x_wins", max_expansions=4, **options).wait()
    explorer = dora.explore(boards, "x_wins", start=False, **options)
    assert explorer.result.stats.expanded == 4
    saved = path.read_bytes()
    explorer.restart(k=2, max_size=2)
    explorer.resume()
    assert len(explorer.wait()) == 2
    assert path.read_bytes() == saved
    assert "no checkpoint" in explorer._frame["message"]
    send(explorer, "undo")
    assert (explorer.wait().stats.expanded, explorer._frame["message"]) == (4, "")
    assert explorer.search._wrapped.keeper.path == path

    loaded = dora.explore(dora.Search.load(path))
    assert loaded.wait()[0].score == pytest.approx(0.4447970033)
    with pytest.raises(dora.DoraError, match="only the coded table"):
        loaded.restart(target="centre")


def test_a_cluster_runs_the_search_and_its_restarts(boards):
    distributed = pytest.importorskip("distributed")
    loopback = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(processes=False, n_workers=1, **loopback) as client:
        explorer = dora.explore(boards, "x_wins", client=client)
        explorer.restart(k=2)
        assert explorer.wait()[0].score == pytest.approx(0.4447970033)
        assert explorer.search._wrapped.client is client


def test_frames_stay_small_as_the_queue_grows():
    explorer = dora.explore(endless(300, 150), "y", strategy="paper", max_expansions=300)
    explorer.wait()
    assert explorer.search.history.open.max() > 10_000
    assert len(json.dumps(explorer._frame, allow_nan=False)) < 30_000


@pytest.mark.parametrize(
    ("fraction", "text"),
    [
        (0, "0%"),
        (1e-9, "under 0.1%"),
        (0.5678, "56.7%"),
        (1 - 1e-9, "over 99.99%"),
        (1, "100%"),
    ],
)
def test_the_share_ruled_out_is_never_rounded_to_nothing_or_all(fraction, text):
    assert status.share(fraction) == text


def test_the_widget_stack_loads_on_demand_and_python_exits_only_after_the_jobs_under_way():
    script = """
import atexit, sys, threading
atexit.register(lambda: print(sum("dora-explorer" in each.name for each in threading.enumerate())))
sys.modules["rfc3987_syntax"] = None  # jsonschema would spend two seconds on this optional package.
import dora_nb as dora
assert not {"anywidget", "ipywidgets", "altair"} & set(sys.modules)
from tests.widget.tables import endless
running = dora.explore(endless(), "y", threads=1)
while not running.wait(0.05): pass
dora.explore(dora.datasets.planted(rows=20_000, columns=8, size=2), "y").wait()
assert running.state == "running"
"""
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, capture_output=True, timeout=300, cwd=ROOT)
    assert (done.returncode, done.stdout.strip(), done.stderr) == (0, b"0", b"")
