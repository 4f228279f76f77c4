"""Before the dive has been compiled: the plain search, and the process that compiles."""

import random
import subprocess
import sys
import threading
import time
from unittest import mock

import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._search import compiling, engine
from dora_nb.sklearn import ReliableSelector
from tests.oracle import AS_CODED, Oracle, found, hard_table, random_table
from tests.search.guarantee import assert_guarantee
from tests.search.test_exact import random_options

STOOD_IN = "a slower one stood in and got less far"
WIDE = dora.datasets.planted(rows=3000, columns=24, size=3, noise=0.3)


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def compiler(monkeypatch):
    """Pretend that another process compiles until this event is set. No dive may run before."""
    ended, warm_up = threading.Event(), engine.warm_up

    def warm_up_if_ended():
        assert ended.is_set(), "It waited for the compiler."

    warm_up_if_ended.cache_info = warm_up.cache_info
    monkeypatch.setattr(compiling, "is_compiled", ended.is_set)
    monkeypatch.setattr(compiling, "compile_elsewhere", lambda: True)
    monkeypatch.setattr(engine, "warm_up", warm_up_if_ended)
    monkeypatch.setattr(engine, "is_warm", ended.is_set)
    monkeypatch.setattr("dora_nb._widget.finding_job.is_warm", ended.is_set)
    monkeypatch.setattr("dora_nb._widget.ranking_job.is_warm", ended.is_set)
    monkeypatch.setattr("dora_nb._finding.short_search._TUNED_SPEED", 300)
    yield ended
    ended.set()


@pytest.mark.parametrize("seed", range(4000, 4040))
def test_the_fast_search_goes_on_where_the_plain_one_stopped(seed):
    chance, frame = random.Random(seed), random_table(seed)
    oracle = Oracle(frame)
    options = random_options(chance, oracle)
    ranking = oracle.ranking(**options)
    search = dora.Search(frame, "y", **options, **AS_CODED)
    unwrap(search).run(max_expansions=chance.choice([1, 3, 10, 10**6]), plain=True)
    assert_guarantee(search, oracle, ranking)
    assert found(search.run()) == ranking[: options["k"]]


def test_explain_answers_at_once_and_says_that_it_got_less_far(compiler):
    plain = dora.explain(WIDE, "y")
    assert STOOD_IN in " ".join(str(plain).split())
    compiler.set()
    tuned = dora.explain(WIDE, "y")
    assert STOOD_IN not in " ".join(str(tuned).split())
    assert len(plain.columns) == 3 and set(plain.columns) == set(tuned.columns)
    assert plain.result.certified_alpha < tuned.result.certified_alpha


def test_a_plain_search_that_ends_is_not_mentioned(compiler):
    finding = dora.explain(hard_table(columns=8), "y")
    assert finding.result.certified_alpha == 1
    assert STOOD_IN not in " ".join(str(finding).split())


def test_a_selector_waits_since_nobody_reads_its_finding(compiler):
    with pytest.raises(AssertionError, match="It waited"):
        ReliableSelector(keep="drivers").fit(WIDE.drop(columns="y"), WIDE["y"])


def test_the_explorer_has_a_finding_while_it_compiles_and_then_goes_on(compiler):
    explorer = dora.explore(WIDE, "y", k=1)
    job = unwrap(explorer).session.finding_job
    until(lambda: job.finished.result and not unwrap(explorer).session.runner.at_full_speed)
    assert explorer.state == "compiling"
    assert "depends on" in job.message["headline"]
    compiler.set()
    assert explorer.wait().certified_alpha == 1
    until(lambda: not job.message["pending"] and not job.worded.finding.fell_short)
    explorer.close()


@pytest.fixture
def empty_cache(monkeypatch, tmp_path):
    """A cache in which a file named "dive" stands for the compiled dive."""
    monkeypatch.setattr(compiling, "cache_folder", lambda kernel: tmp_path)
    monkeypatch.setattr(compiling, "is_ready", lambda kernel: (tmp_path / "dive").exists())
    monkeypatch.setattr(compiling, "_process", None)
    monkeypatch.chdir(tmp_path)
    return tmp_path


WAITS_FOR_GO = """
import os, time, filelock
with filelock.FileLock("compiling.lock"):
    open("started", "a").write("x")
    for _ in range(6000):
        if os.path.exists("go"):
            break
        time.sleep(0.01)
    open("dive", "w")
"""


def test_one_process_compiles_and_the_others_wait_for_it(empty_cache, monkeypatch):
    monkeypatch.setattr(compiling, "_PROGRAM", WAITS_FOR_GO)
    assert compiling.compile_elsewhere() and compiling.compile_elsewhere()
    until((empty_cache / "started").exists)
    process, compiling._process = compiling._process, None  # As in a second notebook.
    assert compiling.compile_elsewhere() and compiling._process is None
    threading.Timer(0.2, (empty_cache / "go").touch).start()
    with compiling.sole_compiler():
        assert compiling.is_compiled()
    assert process.wait() == 0
    assert (empty_cache / "started").read_text() == "x"


def test_the_compiler_outlives_a_script_without_holding_it_up(tmp_path):
    script = (
        "import pathlib; from dora_nb._search import compiling as c\n"
        "c.cache_folder, c.is_ready = lambda _: pathlib.Path(), lambda _: False\n"
        f"c._PROGRAM = {WAITS_FOR_GO!r}; assert c.compile_elsewhere()"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, check=True)
    assert not (tmp_path / "dive").exists()
    (tmp_path / "go").touch()
    until((tmp_path / "dive").exists)


@pytest.mark.parametrize("obstacle", ["no cache", "no interpreter", "a crash"])
def test_it_falls_to_this_process_if_no_other_can_compile(obstacle, empty_cache, monkeypatch):
    if obstacle == "no cache":
        monkeypatch.setattr(compiling, "cache_folder", lambda kernel: None)
    elif obstacle == "no interpreter":
        monkeypatch.setattr(sys, "executable", str(empty_cache / "missing"))
    else:
        monkeypatch.setattr(compiling, "_PROGRAM", "1 / 0")
        compiling.compile_elsewhere()
        compiling._process.wait()
    assert not compiling.compile_elsewhere()


@pytest.mark.parametrize("obstacle", ["a full disk", "a folder that is gone"])
def test_no_compiler_is_started_whose_work_would_be_lost(obstacle, empty_cache, monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(compiling, "_start", lambda: pytest.fail("A compiler was started."))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    try:
        if obstacle == "a full disk":  # Files can still be made, which is all that numba asks.
            resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, limits[1]))
        else:
            (empty_cache / "file").touch()
            monkeypatch.setattr(compiling, "cache_folder", lambda _: empty_cache / "file" / "cache")
        is_handed_over = compiling.compile_elsewhere()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not is_handed_over


def test_on_windows_the_compiler_gets_a_console_without_a_window(empty_cache, monkeypatch):
    windows = mock.Mock(CREATE_NO_WINDOW=0x08000000, DETACHED_PROCESS=0x8)
    windows.Popen.return_value.poll.return_value = None
    monkeypatch.setattr(compiling, "subprocess", windows)
    assert compiling.compile_elsewhere()
    assert windows.Popen.call_args.kwargs["creationflags"] == windows.CREATE_NO_WINDOW


def test_a_small_table_is_forecast_as_it_would_be_searched_with_no_compiler(compiler):
    search = dora.Search(dora.datasets.tic_tac_toe(), "x_wins", k=1)
    assert not unwrap(search).refresh_forecast(10)
    assert search.forecast(1)["expansions"][0] == pytest.approx(
        search.run().stats.expanded, rel=0.05
    )
