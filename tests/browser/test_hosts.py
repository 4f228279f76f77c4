"""The explorer outside JupyterLab."""

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import (
    CORNERS_AND_CENTRE,
    best_is,
    best_rows,
    chart,
    goes_on,
    overflowing,
    press,
    shows,
)
from tests.browser.hosts import KERNEL_READY, Tab, serve, until

SOURCE = "import dora_nb as dora; dora.explore(dora.datasets.tic_tac_toe(), 'x_wins', start=False)"
LONG = """
from tests.widget.tables import endless
long = dora.explore(endless(2100, 50), "y", threads=1, pace=1, start=False)
print(f"is an app: {long._receipt['is_app']}")
long
"""
SKIP_SIX_SECONDS = """() => {
    const now = performance.now.bind(performance);
    performance.now = () => now() + 6000;
}"""
MARIMO = """
import marimo

app = marimo.App()


@app.cell
def _():
    import dora_nb as dora

    boards = dora.datasets.tic_tac_toe()
    dora.explore(boards, "x_wins", start=False)
    return (dora,)


@app.cell
def _():
    import marimo as mo

    again = mo.ui.button(label="Again")
    again
    return (again,)


@app.cell
def _(again, dora):
    from dora_nb._widget import presence
    from tests.widget.tables import endless

    presence._SILENCE_SECONDS = 3
    again.value
    explorer = dora.explore(endless(2100, 50), "y", threads=1, start=False)
    explorer.observe(lambda change: open(change.new, "w").close(), "state")
    explorer
    return
"""


@pytest.fixture
def tab(browser):
    tab = Tab(browser)
    yield tab
    tab.context.close()
    assert tab.errors == []


def works(root):
    press(root, "Step")
    expect(chart(root, "tree")).to_contain_text("+ centre")
    press(root, "Run")
    shows(root, "Finished")
    best_is(root, CORNERS_AND_CENTRE)
    expect(root.locator(".dora-headline")).to_contain_text("x_wins")
    expect(root.get_by_role("button", name="More")).to_be_visible()
    expect(chart(root, "effects")).to_contain_text("adjusted")
    expect(chart(root, "sizes").locator(".sized_marks path")).to_have_count(5)


@pytest.mark.slow
def test_notebook_7_until_its_kernel_is_shut_down(tab, server):
    server.write("seven.ipynb", SOURCE, LONG)
    tab.page.goto(server.url("notebooks/seven.ipynb"))
    tab.page.wait_for_function(KERNEL_READY)
    tab.page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    roots = tab.page.locator(".dora")
    expect(tab.page.get_by_text("is an app: False")).to_be_visible()
    press(roots.nth(1), "Run")
    works(roots.first)
    assert tab.refused == []
    shows(roots.last, "Running")
    tab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    tab.page.evaluate(SKIP_SIX_SECONDS)
    shows(roots.last, "No answer")


@pytest.mark.slow
def test_voila(tab, server):
    server.write("app.ipynb", SOURCE, LONG)
    tab.page.goto(server.url("voila/render/app.ipynb"))
    roots = tab.page.locator(".dora")
    expect(tab.page.get_by_text("is an app: True")).to_be_visible()
    works(roots.first)
    press(roots.nth(1), "Step")
    expect(chart(roots.last, "queue")).to_contain_text("parked")
    for width in 1366, 760:  # At the second, the three charts of the search are at their narrowest.
        tab.page.set_viewport_size({"width": width, "height": 1500})
        until(lambda: overflowing(roots.last) == [], "the legends to fit")


@pytest.mark.slow
def test_marimo(tab, tmp_path):
    (tmp_path / "app.py").write_text(MARIMO)
    with serve(tmp_path, "marimo", "run", "app.py", "--headless", "--host=127.0.0.1") as address:
        tab.page.goto(address)
        roots = tab.page.locator(".dora")
        expect(roots).to_have_count(2)
        works(roots.first)
        shows(roots.last, "Paused")
        expect(best_rows(roots.last)).to_have_count(0)

        press(roots.last, "Run")
        goes_on(roots.last)
        press(tab.page, "Again")
        until((tmp_path / "stopped").exists, "the replaced explorer to stop")
        shows(roots.last, "Paused")

        press(roots.last, "Run")
        shows(roots.last, "Running")
        expect(roots.first.get_by_text("Another explorer")).to_have_count(0)
        (tmp_path / "paused").unlink(missing_ok=True)
        tab.page.close()
        until((tmp_path / "paused").exists, "the search to pause without its page")
