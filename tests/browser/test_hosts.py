"""The explorer outside JupyterLab."""

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import (
    CORNERS_AND_CENTRE,
    best_is,
    best_rows,
    chart,
    goes_on,
    press,
    shows,
)
from tests.browser.hosts import KERNEL_READY, Tab, serve, until

SOURCE = "import dora_nb as dora; dora.explore(dora.datasets.tic_tac_toe(), 'x_wins', start=False)"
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
    from tests.widget.tables import endless

    again.value
    explorer = dora.explore(endless(), "y", threads=1, start=False)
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
    expect(root.locator(".dora-headline")).to_contain_text("x_wins depends on centre")
    expect(chart(root, "rates")).to_contain_text("centre is o")
    expect(chart(root, "sizes").locator(".sized_marks path")).to_have_count(5)


def test_notebook_7(tab, server):
    server.write("seven.ipynb", SOURCE)
    tab.page.goto(server.url("notebooks/seven.ipynb"))
    tab.page.wait_for_function(KERNEL_READY)
    tab.page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    works(tab.page.locator(".dora"))
    assert tab.refused == []


def test_voila(tab, server):
    server.write("app.ipynb", SOURCE)
    tab.page.goto(server.url("voila/render/app.ipynb"))
    works(tab.page.locator(".dora"))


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
