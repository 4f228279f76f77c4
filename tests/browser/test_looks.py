import re

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import chart, chips, open_view, overflowing, press, texts
from tests.browser.hosts import until

LONG_NAMES = """
wordy = boards.rename(columns=lambda name: f"Which mark was, at the end of the game, in {name}?")
ex = dora.explore(wordy, wordy.columns[-1], start=False); ex
"""


@pytest.fixture
def restored(lab):
    size = lab.page.viewport_size
    yield
    lab.page.set_viewport_size(size)
    lab.theme("light")


def test_long_names_fit_at_both_widths_and_charts_follow_the_theme(lab, restored):
    root = lab.explore(LONG_NAMES)
    lab.run("dora.profile(boards, max_size=1, progress=False).chart()", cell=1)
    plain = lab.page.locator(".jp-Cell").nth(1).locator(".jp-OutputArea")
    for _ in range(3):
        press(root, "Step")
    line = chart(root, "expansion").get_by_text("k-th score", exact=True)
    expect(line).to_be_visible()
    for width, theme, ink in (700, "dark", "#a5aeb8"), (1400, "light", "#59636e"):
        lab.page.set_viewport_size({"width": width, "height": 2600})
        lab.theme(theme)
        expect(root).to_have_attribute("data-theme", theme)
        expect(line).to_have_attribute("fill", ink)
        until(lambda: overflowing(root) == [], "the page to fit")
        until(lambda: chart(root, "gap").evaluate(FILLED), "the chart to fill its box")
        paper = plain.locator("svg.marks").evaluate("svg => svg.style.backgroundColor")
        drawn = plain.get_by_text("centre").first.evaluate("text => getComputedStyle(text).fill")
        assert (paper, int(re.findall(r"\d+", drawn)[0]) > 128) == ("transparent", theme == "dark")
    # The names give way to the conditions, and keep the part in which they differ.
    headings = [text for text in texts(root, "top_k") if "…" in text]
    open_view(root, "Answer")
    expect(chart(root, "rates")).to_contain_text("All rows")
    drivers = [text for text in texts(root, "drivers") if "…" in text]
    assert overflowing(root) == []
    branches = [text for text in texts(root, "rates") if text.startswith("Which")][1:]
    assert branches and all(re.search(r"….+\? is [xob]( or [xob])?$", text) for text in branches)
    for names in drivers, headings, chips(root).all_inner_texts():
        assert len(set(names)) == len(names) > 1


def test_a_branch_names_its_commonest_value_and_counts_the_rest(lab):
    root = lab.explore(
        "status = ['Married-civ-spouse'] * 60 + ['Married-AF-spouse'] * 9 + ['Single'] * 60\n"
        "rich = [each != 'Single' for each in status]\n"
        "import pandas as pd\n"
        "ex = dora.explore(pd.DataFrame({'marital_status': status, 'rich': rich}), 'rich'); ex"
    )
    expect(chart(root, "rates")).to_contain_text("is Married-civ-spouse or 1 other")


FILLED = "box => box.querySelector('svg')?.clientWidth > box.clientWidth - 10"
