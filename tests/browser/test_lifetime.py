from playwright.sync_api import expect

from tests.browser.gestures import (
    BOARDS,
    CORNERS_AND_CENTRE,
    ENDLESS,
    best_is,
    best_rows,
    chart,
    evaluated,
    goes_on,
    open_view,
    press,
    shows,
    unfold,
)
from tests.browser.hosts import until

THREADS = "[t.name for t in threading.enumerate() if t.name.startswith('dora')]"
BUSY_UNTIL_RELEASED = """
import pathlib, time
pathlib.Path("busy").touch()
while not pathlib.Path("release").exists():
    time.sleep(0.02)
"""


def test_a_reload_in_mid_search_finds_it_running(lab, no_finding):
    goes_on(root := lab.explore(ENDLESS.format(", k=4")))
    with lab.page.expect_response(
        lambda response: response.request.method == "PUT" and "/api/contents" in response.url
    ):
        lab.command("docmanager:save")
    lab.page.reload()
    lab.ready()
    shows(root, "Running")
    expect(root.get_by_label("Sets to list")).to_have_value("4")
    expect(best_rows(root)).to_have_count(4)
    goes_on(root)
    press(root, "Pause")
    shows(root, "Paused")
    assert lab.python("ex.state") == "paused"


def test_two_explorers_keep_apart_and_share_one_runtime(lab):
    lab.python(first=ENDLESS.format(""))
    first = lab.explore("other = dora.explore(boards, 'x_wins', start=False); other")
    expect(first.get_by_text("Another explorer")).to_be_visible()  # Which has no page yet.
    second = lab.explore("dora.explorers()[0]", cell=1)
    open_view(second, "Answer")
    expect(chart(second, "drivers")).to_contain_text("c0")
    press(first, "Run")
    best_is(first, CORNERS_AND_CENTRE)
    open_view(first, "Answer")
    expect(chart(first, "drivers")).to_contain_text("centre")
    shows(first, "Finished")
    goes_on(second)
    assert lab.python("ex.state, other.state") == ("running", "done")
    expect(second.get_by_text("Another explorer")).to_have_count(0)
    press(first, "Stop the other search for y")
    shows(second, "Stopped")
    expect(first.get_by_text("Another explorer")).to_have_count(0)
    assert lab.python("dora.explorers() == [ex, other]")
    assert lab.python("ex._shared is other._shared, ex._packed") == (True, b"")


def test_a_replaced_cleared_or_closed_explorer_ends_its_threads(lab):
    goes_on(lab.explore(ENDLESS.format("")))
    lab.python(first="old = ex")
    root = lab.explore(ENDLESS.format(", start=False"))
    assert lab.python("old.state, old.comm is None") == ("stopped", True)
    until(lambda: lab.python(THREADS) == [])

    press(root, "Run")
    shows(root, "Running")
    lab.command("notebook:clear-all-cell-outputs")
    until(lambda: lab.python(f"ex.state, {THREADS}") == ("stopped", []))

    root = lab.explore("ex", cell=1)
    shows(root, "Stopped")
    press(root, "Run")
    goes_on(root)
    lab.python(first="ex.close()")
    expect(root).to_have_count(0)
    until(lambda: lab.python(THREADS) == [])


def test_cheap_facts_do_not_wait_for_the_finding_and_a_checkpoint_is_handed_over(lab):
    options = ", checkpoint='long.dora', checkpoint_seconds=1e6"
    root = lab.explore(ENDLESS.format(options + ", max_expansions=1"))
    shows(root, "Paused")
    proof = root.locator(".dora-proof")
    before = proof.text_content()
    lab.python(first="ex._wrapped.session.finding_job.follow = lambda *_, **__: None; ex.resume()")
    expect(proof).not_to_have_text(before)

    second = lab.explore(f"dora.explore(endless(), 'y', start=False{options})", cell=1)
    shows(root, "Stopped")
    until(lambda: evaluated(second) == evaluated(root), "the first explorer's count")


def test_frames_come_while_another_cell_is_busy(lab, server, no_finding):
    root = lab.explore(ENDLESS.format(""))
    shows(root, "Running")
    busy, release = server.folder / "busy", server.folder / "release"
    lab.run(BUSY_UNTIL_RELEASED, cell=1, wait=False)
    try:
        until(busy.exists)
        goes_on(root)
        press(root, "Pause")
        assert root.get_by_role("status").inner_text() in ("Pausing…", "Paused")
    finally:
        release.touch()
    shows(root, "Paused")


def test_the_page_polls_where_updates_from_threads_are_dropped(lab):
    root = lab.explore(ENDLESS.format(", start=False"))
    shows(root, "Paused")
    lab.python(
        first="def lossy(*message, send=ex._send, **buffers):\n"
        "    if not threading.current_thread().name.startswith('dora'):\n"
        "        send(*message, **buffers)\n"
        "ex._send = lossy"
    )
    press(root, "Run")
    goes_on(root)
    open_view(root, "Answer")
    expect(root.locator(".dora-driver-table")).to_be_visible()
    press(root, "Pause")
    shows(root, "Paused")


def test_compiling_and_an_engine_error_are_clear_states(lab, no_finding):
    lab.python(
        first="from dora_nb._widget import runner\n"
        "compiled = threading.Event(); runner.engine.warm_up()\n"
        "engine = runner.engine\n"
        "slow = mock.patch.multiple(engine, warm_up=compiled.wait, is_warm=compiled.is_set)\n"
        "slow.start()"
    )
    try:
        root = lab.explore(BOARDS.format(""))
        shows(root, "Compiling")
        expect(root.get_by_role("alert")).to_contain_text("the first time")
        lab.python(
            first="ex.search._wrapped.run = mock.Mock(side_effect=MemoryError('<b>full</b>'))"
        )
    finally:
        lab.python(first="compiled.set(); slow.stop()")
    shows(root, "Error")
    expect(root.get_by_role("alert")).to_contain_text("MemoryError: <b>full</b>")
    open_view(root, "Search")
    press(root, "Restart")
    shows(root, "Finished")


def test_a_loaded_search_opens_with_its_columns_fixed(lab):
    root = lab.explore(
        "search = dora.Search(boards, 'x_wins'); search.run(max_expansions=2)\n"
        "search.save('boards.dora')\n"
        "ex = dora.explore(dora.Search.load('boards.dora')); ex"
    )
    shows(root, "Finished")
    expect(chart(root, "drivers")).to_contain_text("centre")
    expect(root.get_by_label("Target", exact=True)).to_be_disabled()
    root.get_by_role("button", name="Columns:").click()
    expect(root.get_by_role("checkbox", name="centre", exact=True)).to_be_disabled()
    unfold(root, "Options")
    root.get_by_label("Strategy").select_option("paper")
    until(lambda: lab.python("ex.search._wrapped.options.strategy, ex.state") == ("paper", "done"))
