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


def chart(root, name):
    return root.locator(f"[data-chart={name}]")


def texts(root, name):
    return chart(root, name).locator("svg text").all_text_contents()


def laid_out(root):
    """Wait for the charts of a running search: each moves what is below it when it first comes."""
    for name in "gap", "queue_size", "queue", "drivers", "effects", "sizes":
        expect(chart(root, name).locator(".role-mark path").first).to_be_attached()
    expect(root.locator(".dora-lead")).to_contain_text("left out")
    goes_on(root)


def open_tree(root):
    """Go to the tab that has the tree, the segments and the core's columns."""
    press(root, "Tree and segments", role="tab")


# Returns where a mark is, and keeps the next click from the page if the mark's chart has moved.
_AIM = """(marks, index) => {
    const mark = marks.at(index);
    mark?.scrollIntoView({ block: "nearest" });
    const box = mark?.getBoundingClientRect();
    if (!box?.width) return null;
    const holder = mark.closest("[data-chart], .dora-next");
    const top = holder.getBoundingClientRect().top;
    const aim = (window.aim = { guard: new AbortController() });
    const holdBack = (event) => {
        aim.missed ??= holder.getBoundingClientRect().top !== top;
        if (!aim.missed) return;
        event.preventDefault();
        event.stopImmediatePropagation();
    };
    for (const kind of ["pointerdown", "click"])
        addEventListener(kind, holdBack, { capture: true, signal: aim.guard.signal });
    return [box.x + box.width / 2, box.y + box.height / 2];
}"""
_HAS_HIT = "() => (window.aim.guard.abort(), !window.aim.missed)"


def click_mark(marks, index=0):
    """Click slowly where a mark is.

    The element itself may be replaced at any moment. And a finding or a chart that arrives above
    it pushes it down, so that it must be aimed at again.
    """

    def hits():
        centre = until(lambda: marks.evaluate_all(_AIM, index), "a mark")
        marks.page.mouse.click(*centre, delay=SLOW)
        return marks.page.evaluate(_HAS_HIT)

    until(hits, "a mark that stays in place")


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
        const kinds = "button, select, input, .dora-line, .dora-headline, svg";
        const parts = root.querySelectorAll(kinds);
        const out = [...parts].filter((part) => part.getBoundingClientRect().right > edge);
        const scrolling = [root, ...root.querySelectorAll(".dora-chart")]
            .filter((box) => box.scrollWidth > box.clientWidth + 1);
        return [...out, ...scrolling].map((part) => part.outerHTML.slice(0, 80));
    }""")


def chips(root):
    return root.locator(".dora-chip")
