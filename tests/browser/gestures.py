"""What a user does to an explorer, and reads from it."""

from playwright.sync_api import expect

from tests.browser.hosts import until

SLOW = 120  # Milliseconds from press to release: longer than the time between two frames.
ENDLESS = "ex = dora.explore(endless(), 'y', threads=1{}); ex"
BOARDS = "ex = dora.explore(boards, 'x_wins'{}); ex"
CORNERS_AND_CENTRE = ["top_left", "top_right", "centre", "bottom_left", "bottom_right"]


def press(root, name, role="button"):
    """Click a control: slowly while a search runs, whose frames must not swallow the click."""
    is_running = root.locator(".dora-state[data-state=running]").count()
    root.get_by_role(role, name=name, exact=True).click(delay=SLOW if is_running else 0)


def shows(root, state):
    expect(root.get_by_role("status")).to_have_text(state)


def evaluated(root):
    """Return the status line's count of sets, as it is written."""
    return root.locator(".dora-work").inner_text().partition(" sets")[0]


def goes_on(root):
    """Wait until the search has evaluated more sets, twice."""
    for _ in range(2):
        before = evaluated(root)
        until(lambda before=before: evaluated(root) != before, "more sets")


def in_view(root):
    return root.locator(".dora-view:not([hidden])")


def open_view(root, name):
    press(root, name, role="tab")


def is_ready(root):
    """Wait until the open view has all its charts' rows."""
    expect(in_view(root).locator("[aria-busy=false]")).to_be_visible()


def show(root, value):
    root.get_by_role("combobox", name="Value to show").select_option(label=value)


def chart(root, name):
    return in_view(root).locator(f"[data-chart={name}]")


def texts(root, name):
    return chart(root, name).locator("svg text").all_text_contents()


def laid_out(root):
    """Wait for the charts of a running search."""
    for name in "top_k", "gap", "queue_size", "queue":
        expect(chart(root, name).locator(".role-mark path").first).to_be_attached()
    goes_on(root)


_AIM = """(marks, index) => {
    const mark = marks.at(index);
    mark?.scrollIntoView({ block: "nearest" });
    const box = mark?.getBoundingClientRect();
    return box?.width ? [box.x + box.width / 2, box.y + box.height / 2] : null;
}"""


def click_mark(marks, index=0):
    """Click slowly where a mark is. The element itself may be replaced at any moment."""
    centre = until(lambda: marks.evaluate_all(_AIM, index), "a mark")
    marks.page.mouse.click(*centre, delay=SLOW)


def point_at_alpha(root, alpha):
    """Move the pointer to where the guarantee's thumb has this α."""
    box, thumb = root.get_by_role("slider", name="alpha").bounding_box(), 16
    x = box["x"] + thumb / 2 + (box["width"] - thumb) * (alpha - 0.01) / 0.99
    root.page.mouse.move(x, box["y"] + box["height"] / 2, steps=4)


def drag_alpha(root, start, *stops):
    """Drag the guarantee's thumb, and rest at each stop for longer than a frame takes."""
    point_at_alpha(root, start)
    root.page.mouse.down()
    for alpha in stops:
        point_at_alpha(root, alpha)
        root.page.wait_for_timeout(2 * SLOW)
    root.page.mouse.up()


def best_rows(root):
    return chart(root, "top_k").locator("[class*=listed] path")


def best_is(root, columns):
    """Wait until the first of the best sets names these columns, in any order."""
    names = root.locator(".dora-set-name").first
    until(lambda: set(names.text_content().split(", ")) == set(columns), f"the best set {columns}")


def unfold(root, name):
    """Open a part of the page that may be open already."""
    toggle = root.get_by_role("button", name=name)
    if toggle.get_attribute("aria-expanded") == "false":
        toggle.click()


def says_the_finding(lab, root):
    """Wait until the page's headline begins the summary that Python gives for `ex`."""
    summary = lab.python("ex.wait().finding().summary")
    headline = root.locator(".dora-words .dora-headline")
    until(lambda: summary.startswith(headline.text_content()), f"the headline of {summary!r}")


def overflowing(root):
    """Return the parts of the page that reach past its edge, or are cut off in their box."""
    return root.evaluate("""root => {
        const edge = root.getBoundingClientRect().right + 1;
        const kinds = "button, select, input, .dora-headline, svg";
        const parts = root.querySelectorAll(kinds);
        const out = [...parts].filter((part) => part.getBoundingClientRect().right > edge);
        const scrolling = [root, ...root.querySelectorAll(".dora-chart")]
            .filter((box) => box.scrollWidth > box.clientWidth + 1);
        return [...out, ...scrolling].map((part) => part.outerHTML.slice(0, 80));
    }""")


def chips(root):
    return in_view(root).locator(".dora-chip")
