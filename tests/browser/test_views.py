"""The bar and the two views, on a laptop's screen and with a real pointer."""

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import (
    ENDLESS,
    best_rows,
    chart,
    click_mark,
    drag_alpha,
    is_ready,
    laid_out,
    open_view,
    overflowing,
    point_at_alpha,
    press,
    shows,
    texts,
)
from tests.browser.hosts import until

# From now on, notes each place that a control or a panel takes within the explorer.
NOTE_PLACES = """(root, parts) => {
    const places = (root.places = {});
    const look = () => {
        const origin = root.getBoundingClientRect();
        root.querySelectorAll(parts).forEach((part, index) => {
            const { x, y, width } = part.getBoundingClientRect();
            const name = `${index} ${part.className || part.tagName}`;
            if (width) (places[name] ??= new Set()).add(`${x - origin.x}, ${y - origin.y}`);
        });
        if (root.isConnected) requestAnimationFrame(look);
    };
    look();
}"""
MOVED = "root => Object.entries(root.places).filter(([, at]) => at.size > 1).map(([name]) => name)"
BAR = ".dora-head :is(.dora-buttons button, [role=tab], input, progress, .dora-menu button)"
SCROLLS = """root => [...root.querySelectorAll(".dora-best, .dora-search .dora-chart")]
    .filter((box) => box.scrollHeight > box.clientHeight + 1)
    .map((box) => box.dataset.chart ?? box.className)"""
HOLD_THE_PREDICTION = """
from dora_nb._finding import finding
go_on, cross_validate = threading.Event(), finding.Validation
held = mock.patch.object(finding, "Validation", lambda *a: go_on.wait() and cross_validate(*a))
held.start()
"""


def to_the_top(root):
    root.evaluate("root => root.scrollIntoView({ block: 'start' })")


def fits(root, *names):
    """Check that the whole explorer is on the screen, and no chart is cut off in its box."""
    for name in names:
        expect(chart(root, name).locator(".role-mark path").first).to_be_attached()
    box = root.bounding_box()
    assert box["width"] <= 934 and box["height"] <= 650
    expect(root).to_be_in_viewport(ratio=1)
    until(lambda: overflowing(root) + root.evaluate(SCROLLS) == [], "the charts to fit")


def test_the_search_fits_the_screen_and_nothing_in_it_moves(laptop):
    root = laptop.explore(ENDLESS.format(", start=False"))
    to_the_top(root)
    root.evaluate(NOTE_PLACES, f"{BAR}, .dora-watch > *, .dora-tabs :is(button, input), .dora-side")
    press(root, "Run")
    laid_out(root)
    fits(root, "top_k", "gap", "queue_size", "queue", "contingency")
    expect(root.get_by_role("button", name="Finding's core")).to_be_visible()
    expect(root.get_by_role("tab", name="Search")).to_have_attribute("aria-selected", "true")
    click_mark(best_rows(root), 2)
    expect(root.get_by_text("Your set")).to_be_in_viewport()
    press(root, "Is it real?", role="tab")
    fits(root, "null")
    shows(root, "Running")

    press(root, "Step")
    fits(root, "tree", "expansion")
    drag_alpha(root, 1, 0.05)
    shows(root, "Finished")
    expect(root.get_by_role("alert")).to_contain_text("is met")
    press(root, "Restart")
    expect(root.get_by_role("button", name="Undo")).to_be_visible()
    open_view(root, "Answer")
    assert root.evaluate(MOVED) == []


def test_the_pictures_stay_in_place_while_the_finding_is_completed(laptop):
    laptop.python(first=HOLD_THE_PREDICTION)
    try:
        root = laptop.explore(ENDLESS.format(", view='answer', max_expansions=50"))
        expect(chart(root, "effects")).to_contain_text("adjusted")
        is_ready(root)
        root.evaluate(NOTE_PLACES, f"{BAR}, .dora-pictures > *")
    finally:
        laptop.python(first="go_on.set(); held.stop()")
    expect(root.locator(".dora-sureness")).to_contain_text("left out")
    is_ready(root)
    to_the_top(root)
    for name in "drivers", "effects":
        expect(chart(root, name)).to_be_in_viewport(ratio=0.98)
    assert root.evaluate(MOVED) == []


def test_the_guarantee_is_dragged_after_a_step_and_a_pause_lasts(laptop, no_finding, full_rate):
    root = laptop.explore(ENDLESS.format(", alpha=0.5, start=False"))
    to_the_top(root)
    press(root, "Step")
    expect(chart(root, "tree")).to_contain_text("start")

    def alpha_becomes(alpha):
        until(lambda: laptop.python("ex.alpha") == pytest.approx(alpha, abs=0.011), f"α = {alpha}")

    drag_alpha(root, 0.5, 0.7, 0.9)
    alpha_becomes(0.9)
    drag_alpha(root, 0.9, 0.05, 0.8)
    alpha_becomes(0.8)
    drag_alpha(root, 0.8, 0.05)
    shows(root, "Finished")
    drag_alpha(root, 0.05, 1)
    alpha_becomes(1)
    shows(root, "Paused")
    assert laptop.python("ex.wait().stats.expanded") == 1

    press(root, "Run")
    shows(root, "Running")
    drag_alpha(root, 1, 0.6, 0.05)  # Frames come while the thumb is held.
    shows(root, "Finished")
    drag_alpha(root, 0.05, 0.95)
    shows(root, "Running")
    alpha_becomes(0.95)


def test_the_slider_tells_the_cost_of_the_alpha_under_the_pointer(laptop, no_finding):
    root = laptop.explore(ENDLESS.format(", max_expansions=200"))
    to_the_top(root)
    until(lambda: laptop.python("all(ex._forecast['costs']) and not ex._forecast['pending']"))
    costs, cost = laptop.python("ex._forecast['costs']"), root.locator(".dora-cost")
    assert costs[9] == "proved" != costs[-1]
    for alpha, words in (0.1, "α = 0.1"), (0.9, "α = 0.9"), (1, "exact"):
        point_at_alpha(root, alpha)
        expect(cost).to_have_text(f"{words}: {costs[round(100 * alpha) - 1]}")
        expect(cost).to_be_in_viewport(ratio=1)
    assert laptop.python("ex.alpha") == 1
    expect(root.locator(".dora-progress")).to_contain_text(f"% done, {costs[-1]} left")
    press(root, "Forecast", role="tab")
    expect(cost).to_be_hidden()
    fits(root, "forecast")


# The rightmost edge of each text, less that of the chart's box.
OVERHANGS = """box => [...box.querySelectorAll("svg text")]
    .map((text) => text.getBoundingClientRect().right - box.getBoundingClientRect().right)"""


def test_scores_and_reasons_are_whole_and_every_child_can_be_reached(laptop, no_finding):
    root = laptop.explore(ENDLESS.format(", k=10, strategy='paper', alpha=0.654, start=False"))
    expect(root.locator(".dora-next")).to_contain_text("Most hopeful: (no columns)")
    laptop.python(first="step = ex.step()")
    children = laptop.python("{c.columns[0]: f'{c.fate}: {c.reason}' for c in step.children}")
    seen = {}
    for first in range(1, 41, 10):
        expect(root.locator(".dora-steps .dora-place")).to_have_text(f"{first}–{first + 9} of 40")
        rows = laptop.python("ex._frame['rows']['children']")
        wanted = {text for row in rows for text in (row["label"], row["reason"])}
        until(lambda wanted=wanted: wanted <= set(texts(root, "expansion")), "a page of children")
        assert max(chart(root, "expansion").evaluate(OVERHANGS)) <= 0
        seen |= {row["name"]: row["reason"] for row in rows}
        press(root, "Next")
    assert seen == children

    laptop.python(first="ex.restart(max_size=4, given=['c0', 'c1'], k=20); ex.resume(); ex.wait()")
    scores = laptop.python("[f'{each.score:.2%}' for each in ex.result]")
    until(lambda: texts(root, "top_k")[:20] == scores, "the scores")
    assert laptop.python("len(ex._frame['rows']['top_columns'])") == 14
    assert max(chart(root, "top_k").evaluate(OVERHANGS)) <= 0
