import pytest
from playwright.sync_api import expect

from tests.browser.gestures import chart, press
from tests.browser.hosts import until

LONG_NAMES = """
wordy = boards.rename(columns=lambda name: f"{name}: the mark in this cell at the end of the game")
ex = dora.explore(wordy, wordy.columns[-1], start=False); ex
"""
# The drill-down's tables are left out: they scroll sideways when they must.
OVERFLOWING = """root => {
    const edge = root.getBoundingClientRect().right + 1;
    const parts = root.querySelectorAll("button, select, input, .dora-line, .dora-pair svg");
    const out = [...parts].filter((part) => part.getBoundingClientRect().right > edge);
    const scrolling = [root, ...root.querySelectorAll(".dora-pair .dora-chart")]
        .filter((box) => box.scrollWidth > box.clientWidth + 1);
    return [...out, ...scrolling].map((part) => part.outerHTML.slice(0, 80));
}"""


@pytest.fixture
def restored(lab):
    size = lab.page.viewport_size
    yield
    lab.page.set_viewport_size(size)
    lab.theme("light")


def test_long_names_fit_at_both_widths_and_charts_follow_the_theme(lab, restored):
    root = lab.explore(LONG_NAMES)
    for _ in range(3):
        press(root, "Step")
    score = chart(root, "top_k").get_by_text("0.4448")
    for width, theme, ink in (700, "dark", "#e6edf3"), (1400, "light", "#1f2328"):
        lab.page.set_viewport_size({"width": width, "height": 1500})
        lab.theme(theme)
        expect(root).to_have_attribute("data-theme", theme)
        expect(score).to_have_attribute("fill", ink)
        until(lambda: root.evaluate(OVERFLOWING) == [], "the page to fit")
        until(lambda: chart(root, "gap").evaluate(FILLED), "the chart to fill its box")


FILLED = "box => box.querySelector('svg')?.clientWidth > box.clientWidth - 10"
