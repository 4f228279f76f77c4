"""Driving a search: steps, limits, interrupts, progress and bad options."""

import copy
import io
import itertools
import pickle
import signal
import subprocess
import sys
import threading
from unittest import mock

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._search.fast import strategy as fast
from tests.oracle import AS_CODED, Oracle, found, hard_table, random_table

ENDLESS = {"data": hard_table(rows=3000, columns=90), "target": "y", **AS_CODED}


@pytest.mark.parametrize("strategy", ["fast", "paper", "beam"])
@pytest.mark.parametrize("seed", range(12))
def test_steps_tell_what_happened(seed, strategy):
    frame = random_table(seed, most_columns=7)
    oracle = Oracle(frame)
    search = dora.Search(frame, "y", k=2, alpha=0.8, strategy=strategy, **AS_CODED)
    queued, count = {()}, 0
    for count, step in enumerate(search.steps(), 1):  # noqa: B007
        assert step.node in queued
        for child in step.children:
            assert len(set(child.columns) - set(step.node)) == 1
            assert child.score == pytest.approx(oracle.score(child.columns), abs=1e-10)
            if child.fate == "parked":
                assert 0.8 * child.bound <= step.kth_score <= child.bound + 1e-9
            if child.fate == "pruned" and "bound" in child.reason:
                assert child.bound <= step.kth_score + 1e-9
        queued |= {child.columns for child in step.children if child.fate == "open"}
        assert found(search.result)[:1] == ([step.incumbent.columns] if step.incumbent else [])
        assert step.queue_size == sum(c.open + c.parked for c in unwrap(search).queue().cells)
    assert search.done
    assert search.result.stats.expanded == count


def test_raising_alpha_does_not_start_again():
    boards = dora.datasets.tic_tac_toe()
    fresh = dora.discover(boards, "x_wins", k=1).stats.expanded
    search = dora.Search(boards, "x_wins", k=1, alpha=0.6)
    first = search.run().stats.expanded
    assert search.done
    assert 0.6 <= search.result.certified_alpha < 1
    search.alpha = 1.0
    assert not search.done
    assert first < search.run().stats.expanded < first + fresh


def test_after_alpha_is_raised_deepening_takes_long_strides_again(tiny_tasks, monkeypatch):
    frame = hard_table(rows=300, columns=22)
    search = dora.Search(frame, "y", k=1, alpha=0.5, threads=1, **AS_CODED)
    score, apply, floors = search.run()[0].score, fast.Fast._apply_report, []

    def watch(self, task, report):
        floors.append(task.raised_floor)
        apply(self, task, report)

    monkeypatch.setattr(fast.Fast, "_apply_report", watch)
    search.alpha = 1.0
    search.run(max_expansions=1000)
    assert score / max(floors) > 0.52


def test_one_thread_and_a_budget_repeat_exactly():
    runs = [dora.Search(**ENDLESS, threads=1).run(max_expansions=4000) for _ in range(2)]
    first, second = ((found(r), r.certified_alpha, r.stats.evaluated) for r in runs)
    assert first == second


def test_the_frontier_keeps_to_its_budget():
    search = dora.Search(**ENDLESS, strategy="paper", max_size=3, memory=20_000)
    search.run(max_expansions=150)
    frontier = unwrap(search).state.frontier
    assert frontier.capacity <= len(frontier) <= frontier.capacity + 2 * 90


def test_a_rule_that_no_single_column_hints_at_is_found_early():
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.integers(2, size=(1000, 40)))
    frame["y"] = frame[11] ^ frame[23] ^ frame[37]
    result = dora.Search(frame, "y", k=1, threads=1).run(max_expansions=20_000)
    assert found(result) == [(11, 23, 37)]


def test_many_copies_of_a_column_do_not_blow_up_a_redundant_search():
    column = np.arange(60) % 3
    frame = pd.DataFrame({f"x{index}": column for index in range(40)}).assign(y=column)
    result = dora.Search(frame, "y", k=3, redundant=True).run(max_expansions=10_000)
    assert result.search.done
    assert found(result) == [("x0",), ("x1",), ("x2",)]


def test_time_limit_warns_shows_progress_and_can_go_on(capsys, monkeypatch):
    ticks = itertools.count(1)
    clock = mock.Mock(perf_counter=lambda: next(ticks) / 50, monotonic=lambda: next(ticks) / 50)
    monkeypatch.setattr("dora_nb._search.engine.time", clock)
    monkeypatch.setattr("dora_nb._api.search_progress.time", clock)
    with pytest.warns(dora.DoraWarning, match=r"time limit of 1 s .* α = 0\.\d+ proved"):
        result = dora.discover(**ENDLESS, time_limit=1)
    assert "proved α" in capsys.readouterr().err
    assert result.search.run(max_expansions=50).stats.expanded == result.stats.expanded + 50


def test_ctrl_c_loses_nothing(monkeypatch, ctrl_c_enabled):
    frame, apply = hard_table(columns=18), fast.Fast._apply_report
    expected = dora.discover(frame, "y", **AS_CODED)

    def interrupted(self, task, report):
        if task.nodes:
            signal.raise_signal(signal.SIGINT)
        apply(self, task, report)

    with monkeypatch.context() as patch:
        patch.setattr(fast.Fast, "_apply_report", interrupted)
        with pytest.warns(dora.DoraWarning, match="An interrupt"):
            search = dora.discover(frame, "y", **AS_CODED).search
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert found(search.run()) == found(expected)


@pytest.mark.parametrize("strategy", ["fast", "paper"])
def test_an_error_in_the_engine_loses_nothing(monkeypatch, strategy):
    frame = hard_table(columns=12)
    search = dora.Search(frame, "y", strategy=strategy, **AS_CODED)
    search.run(max_expansions=5)
    with monkeypatch.context() as patch:
        patch.setattr("dora_nb._search.fast.tasks.dive", lambda *_: 1 / 0)
        patch.setattr("dora_nb._scoring.score.fill_sums", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            search.run()
    assert found(search.run()) == found(dora.discover(frame, "y", **AS_CODED))
    assert search.done


def test_another_thread_may_read_and_steer_but_not_run():
    search, started, steered = dora.Search(**ENDLESS), threading.Event(), threading.Event()

    def stop():
        started.set()
        return not steered.wait()

    runner = threading.Thread(target=unwrap(search).run, args=(None, None, stop))
    runner.start()
    started.wait()
    with pytest.raises(dora.DoraError, match="already running"):
        search.run()
    search.alpha = 0.01
    steered.set()
    runner.join()
    assert search.done
    assert search.result.certified_alpha >= 0.01
    history = search.history
    assert history.bound.is_monotonic_decreasing
    assert history.kth.is_monotonic_increasing


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"alpha": alpha}, r"\(0, 1\]") for alpha in (0, 1.5, float("nan"), "1", None)),
        *(({"k": k}, "k must be a whole number from 1") for k in (0, 2.5, float("inf"), True)),
        ({"max_size": 0}, "max_size"),
        ({"threads": -1}, "threads"),
        ({"beam_width": 0}, "beam_width"),
        ({"memory": "1GB"}, "bytes"),
        ({"redundant": "no"}, "True or False"),
        ({"strategy": "fats"}, "Did you mean 'fast'"),
        ({"aplha": 1}, "Did you mean 'alpha'"),
        ({"time_limit": -1}, "time_limit"),
        ({"client": "tcp://127.0.0.1:1"}, "dask.distributed.Client"),
        ({"checkpoint": 3}, "path"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(dora.DoraError, match=message):
        dora.discover(random_table(0), "y", **options)


def test_a_headless_search_loads_no_front_end():
    code = (
        "import sys, dora_nb as d; d.discover(d.datasets.tic_tac_toe(), 'x_wins');"
        "print({'altair', 'anywidget', 'ipywidgets', 'sklearn', 'distributed'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_search_and_its_result_can_be_copied_and_pickled(tmp_path):
    frame, path = hard_table(columns=10), tmp_path / "run.dora"
    result = dora.Search(frame, "y", given="x1", checkpoint=path).run(max_expansions=5)
    stored, expected = path.read_bytes(), dora.discover(frame, "y", given="x1")
    for twin in copy.deepcopy(result), pickle.loads(pickle.dumps(result)):
        assert (list(twin), twin.summary) == (list(result), result.summary)
        assert twin[0].exceptions().equals(result[0].exceptions())
        assert list(twin.search.run()) == list(expected)
    assert not result.search.done
    assert path.read_bytes() == stored
    assert pickle.loads(pickle.dumps(expected.finding())).summary == expected.finding().summary


def test_all_that_prints_suits_a_windows_pipe():
    frame = hard_table(columns=10).assign(y=lambda f: f.y + f.index / 1000)
    result = dora.Search(frame, "y").run(max_expansions=1)
    shown = [result, result[0], result.search, result.finding(), result[0].null(9)]
    shown += [result.significance(1), next(result.search.steps()), result.stats]
    shown += [dora.profile(frame, max_size=1), dora.dependencies(frame)]
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252")
    print(*shown, file=pipe, flush=True)
    assert all(spelt in pipe.buffer.getvalue() for spelt in (b"alpha = ", b" -> ", b"<= "))


def test_a_name_that_standard_output_cannot_take_is_escaped(monkeypatch):
    found = dora.score(pd.DataFrame({"性别": [1, 2] * 9, "y": [1, 2] * 9}), "y", "性别")
    assert "性别" in str(found)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert "\\u6027" in str(found)


def test_preparing_that_outlasts_the_time_limit_is_said(monkeypatch):
    ticks = itertools.count(0, 5)
    monkeypatch.setattr("dora_nb._api.discover.time", mock.Mock(monotonic=lambda: next(ticks)))
    with pytest.warns(dora.DoraWarning, match=r"binning the table took 5.0 s.*limit of 4 s"):
        dora.discover(hard_table(columns=3), "y", time_limit=4, progress=False)
