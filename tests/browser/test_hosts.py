"""The explorer outside JupyterLab."""

import contextlib
import textwrap

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import (
    CORNERS_AND_CENTRE,
    best_is,
    best_rows,
    chart,
    goes_on,
    open_view,
    overflowing,
    press,
    shows,
)
from tests.browser.hosts import Lab, Tab, serve, until
from tests.widget.tables import birds

SOURCE = "import dora_nb as dora; dora.explore(dora.datasets.tic_tac_toe(), 'x_wins', start=False)"
# A long search that leaves a file named after each state, and misses its page after 3 s.
LONG = """
from dora_nb._widget import presence
from tests.widget import thrift
from tests.widget.tables import endless

thrift.start(for_a_page=True)
presence._SILENCE_SECONDS = 3
long = dora.explore(endless(), "y", threads=1, start=False)
long.observe(lambda change: open(change.new, "w").close(), "state")
long
"""
SKIP_SIX_SECONDS = """() => {
    const now = performance.now.bind(performance);
    performance.now = () => now() + 6000;
}"""
MARIMO = f"""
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
    again.value
{textwrap.indent(LONG, "    ")}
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
    press(root, "Sizes", role="tab")
    expect(chart(root, "sizes").locator(".sized_marks path")).to_have_count(5)
    open_view(root, "Answer")
    expect(root.locator(".dora-headline")).to_contain_text("x_wins")
    expect(root.locator(".dora-driver-table")).to_be_visible()
    expect(chart(root, "effects")).to_contain_text("adjusted")


def pauses_when_closed(root, folder):
    """Close the page of a running search, with no chance for it to say so."""
    press(root, "Run")
    goes_on(root)
    (folder / "paused").unlink(missing_ok=True)
    root.page.close()
    until((folder / "paused").exists, "the search to pause without its page")


def copied_code(root):
    press(root, "Copy as code")
    return root.locator("pre")


def test_notebook_7_runs_copied_code_in_a_fresh_kernel_until_that_is_shut_down(
    lab, browser, server, tmp_path
):
    """The code is of an upload, and of a file in which 007 and 7 are two labels."""
    lines = (f"{code},{int(code == '007')}" for code in ["007", "7", "07", "8"] * 25)
    (path := tmp_path / "codes.csv").write_text("\n".join(["code,y", *lines]))
    root = lab.explore(f"ex = dora.explore({str(path)!r}, 'y', categorical='code'); ex")
    expect(root.locator(".dora-headline")).to_contain_text("It depends on code.")
    copies = [(copied_code(root).text_content(), lab.python("ex.result.finding().summary"))]

    birds().to_csv(path := tmp_path / "birds.csv", index=False)
    root = lab.explore("ex = dora.explore(); ex")
    root.get_by_label("Your own file").set_input_files(path)
    root.get_by_label("Column to explain").select_option(label="species")
    press(root, "Search")
    press(root, "Edit bill_length_mm")
    root.get_by_role("dialog").get_by_label("Treat bill_length_mm as").select_option("uniform")
    code = copied_code(root)
    expect(code).to_contain_text("'uniform' gave the cuts of bill_length_mm")
    expect(code).to_contain_text("only in the kernel's memory")
    press(root, "Save the file")
    expect(code).not_to_contain_text("memory")
    expect(code).to_contain_text("dora.charts.effects")
    copies.insert(0, (code.text_content(), lab.python("ex.result.finding().summary")))

    with contextlib.closing(Lab(browser, server, "seven.ipynb", "notebooks")) as seven:
        assert seven.python("'dora_nb' in sys.modules", first="import sys") is False
        output = seven.page.locator(".jp-OutputArea").first
        for code, summary in copies:
            seven.run(code)
            expect(output).to_contain_text(summary)
            expect(output.locator("svg.marks")).to_contain_text("adjusted")

        works(seven.explore(SOURCE))
        root = seven.explore(LONG, cell=1)
        assert seven.python("long._receipt['is_app']") is False
        press(root, "Run")
        shows(root, "Running")
        seven.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        seven.page.evaluate(SKIP_SIX_SECONDS)
        shows(root, "No answer")
        assert (seven.errors, seven.refused) == ([], [])


def test_voila(tab, server):
    server.write("app.ipynb", SOURCE, LONG)
    tab.page.goto(server.url("voila/render/app.ipynb"))
    roots = tab.page.locator(".dora")
    works(roots.first)
    press(roots.nth(1), "Step")
    expect(chart(roots.last, "queue_size")).to_contain_text("parked")
    for width in 1366, 760:
        tab.page.set_viewport_size({"width": width, "height": 1500})
        until(lambda: overflowing(roots.last) == [], "the legends to fit")
    pauses_when_closed(roots.last, server.folder)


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
        expect(roots.first.get_by_text("Another explorer")).to_have_count(0)
        press(tab.page, "Again")
        until((tmp_path / "stopped").exists, "the replaced explorer to stop")
        shows(roots.last, "Paused")

        pauses_when_closed(roots.last, tmp_path)
