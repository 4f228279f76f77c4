from playwright.sync_api import expect

from tests.browser.gestures import (
    BOARDS,
    ENDLESS,
    best_is,
    best_rows,
    chart,
    chips,
    click_mark,
    in_view,
    laid_out,
    open_view,
    press,
    says_the_finding,
    shows,
    texts,
)
from tests.browser.hosts import until
from tests.widget.tables import MARKUP, ODD_NAMES


def shows_the_selection(lab, root):
    columns, score = lab.python("ex.selected.columns, ex.selected.score")
    until(lambda: sorted(chips(root).all_inner_texts()) == sorted(columns), "the chips")
    expect(root.locator(".dora-scores")).to_contain_text(f"(F̂₀) {score:.4f}")


def test_slow_clicks_arrive_while_the_search_runs(lab, full_rate):
    root = lab.explore(ENDLESS.format(""))
    shows(root, "Running")
    laid_out(root)
    expect(best_rows(root)).to_have_count(10)
    press(root, "Sizes", role="tab")
    highest = chart(root, "queue").locator(".highest_marks path")

    def check_and_go_back():
        shows_the_selection(lab, root)
        press(root, "Back to the best")
        until(lambda: not arrived())

    def arrived():
        return lab.python("ex._frame['is_chosen']")

    targets = [(best_rows(root), row) for row in (1, 9)]
    targets.append((chart(root, "sizes").locator(".sized_marks path"), 0))
    for marks, index in [*targets, (root.locator(".dora-next button"), 0)]:
        click_mark(marks, index)
        until(arrived, "the click")
        check_and_go_back()
    # A node in the queue may move between aiming and pressing, so this one may take several tries.
    until(lambda: click_mark(highest, -1) or arrived(), "a click on the queue")
    check_and_go_back()
    shows(root, "Running")


def test_a_set_from_the_picker_in_every_tab_while_the_search_runs(lab):
    root = lab.explore(ENDLESS.format(""))
    laid_out(root)
    press(root, "Each column", role="tab")
    press(root, "Clear")
    for name in "c1", "c5":
        root.get_by_label("Column to add").select_option(label=name)
        press(root, "Add")
    until(lambda: lab.python("ex.selected.columns") == ("c1", "c5"))
    shows_the_selection(lab, root)
    press(root, "Table", role="tab")
    root.get_by_label("Order of the groups").select_option("value")
    counts = [str(n) for n in lab.python("ex.selected.table().to_numpy().ravel().tolist()") if n]
    until(lambda: list(filter(None, texts(root, "contingency")))[: len(counts)] == counts)

    press(root, "Rule", role="tab")
    exceptions = lab.python("len(ex.selected.exceptions())")
    expect(chart(root, "rule")).to_contain_text("confidence")
    expect(root.locator(".dora-about")).to_contain_text(f"{exceptions:,} exceptions")

    press(root, "Is it real?", role="tab")
    raw, chance = lab.python("ex.selected.raw, ex.selected.chance")
    expect(chart(root, "null")).to_contain_text(f"observed {raw:.4f}")
    expect(chart(root, "null")).to_contain_text(f"{chance:.4f}")
    expect(root.locator(".dora-about")).to_contain_text("p = 0.0005")

    press(root, "Each column", role="tab")
    loss = lab.python("float(ex.selected.contributions().loss[0])")
    expect(chart(root, "contributions")).to_contain_text(f"{loss:+.4f}")
    click_mark(chart(root, "additions").locator(".mark-rect path"))
    until(lambda: lab.python("ex.selected.columns") == ("c0", "c1", "c5"))
    shows(root, "Running")


def test_a_click_opens_that_very_set_and_its_groups_are_paged(lab):
    root = lab.explore(BOARDS.format(", view='search'"))
    shows(root, "Finished")
    expect(best_rows(root)).to_have_count(10)
    dots = chart(root, "top_k").locator(".mark-symbol path")
    expect(dots).to_have_count(lab.python("sum(len(found.columns) for found in ex.result)"))
    assert texts(root, "top_k")[:10] == lab.python("[f'{d.score:.2%}' for d in ex.result]")
    click_mark(best_rows(root), 9)
    until(lambda: lab.python("ex.selected == ex.result[9]"))
    shows_the_selection(lab, root)
    press(root, "Table", role="tab")
    groups = lab.python("len(ex.selected.table())")
    expect(chart(root, "contingency")).to_contain_text(f"({groups - 10} other groups)")
    press(root, "Previous")
    pages = -(-groups // 10)
    place = root.locator(".dora-paging .dora-place")
    expect(place).to_have_text(f"{pages} of {pages}")
    root.get_by_label("Order of the groups").select_option("share")
    expect(place).to_have_text(f"1 of {pages}")
    share = lab.python("float(ex.selected.rule().share.max())")
    expect(chart(root, "contingency")).to_contain_text(f"{share:+.4f}")
    for sort in "rows", "rate", "lift":
        root.get_by_label("Order of the groups").select_option(sort)
        table = f"ex.selected.table(sort='{sort}').to_numpy()[:10].ravel().tolist()"
        counts = [str(n) for n in lab.python(table) if n]
        until(lambda c=counts: list(filter(None, texts(root, "contingency")))[: len(c)] == c, sort)
    press(root, "Tree", role="tab")
    segment = lab.python("ex.selected.segments(k=1).condition[0]")
    expect(in_view(root).locator(".dora-segments")).to_contain_text(segment)


def test_significance_has_progress_a_sentence_and_cancel(lab, no_finding):
    root = lab.explore(BOARDS.format(", max_size=2, view='search'"))
    shows(root, "Finished")
    press(root, "Is it real?", role="tab")
    press(root, "Test the search")
    sentence = root.locator(".dora-sentence")
    expect(sentence).to_have_text(lab.python("ex.result.significance(progress=False).summary"))
    expect(chart(root, "significance")).to_contain_text("observed")

    root = lab.explore(ENDLESS.format(", max_expansions=5") + "\n" + HOLD_THE_TEST + "ex")
    shows(root, "Paused")
    press(root, "Is it real?", role="tab")
    press(root, "Test the search")
    bar = root.get_by_role("progressbar", name="Shuffles")
    expect(bar).to_have_js_property("value", 3)
    shows(root, "Testing")
    expect(root.locator(".dora-progress")).to_have_text("3 of 199 shuffles")
    press(root, "Cancel")
    expect(sentence).to_contain_text("stopped early")
    expect(bar).to_be_hidden()
    shows(root, "Paused")


# Keeps the test at its third shuffle until it is cancelled, however fast the machine is.
HOLD_THE_TEST = """
job = ex._wrapped.session.significance_job
def hold(changed=job._on_change):
    changed()
    if job.latest.done >= 3:
        job.latest.cancelled.wait()
job._on_change = hold
"""


def test_names_and_values_that_hold_html_stay_text(lab):
    root = lab.explore("ex = dora.explore(hostile(), '<i>y</i>', start=False); ex")
    press(root, "Step")
    expect(chart(root, "tree")).to_contain_text("a.b[0]")
    best_is(root, [MARKUP, ODD_NAMES[3]])
    open_view(root, "Answer")
    says_the_finding(lab, root)
    expect(root.locator(".dora-headline")).to_contain_text("<i>y</i>")
    expect(chart(root, "drivers")).to_contain_text(MARKUP)
    expect(chart(root, "effects")).to_contain_text("<b>bold</b>")
    expect(chart(root, "rates")).to_contain_text("<b>")
    expect(in_view(root).locator(".dora-segments")).to_contain_text(MARKUP)
    root.get_by_role("button", name="Columns:").click()
    for name in ODD_NAMES:
        expect(root.get_by_role("checkbox", name=name, exact=True)).to_be_checked()
    press(root, "Copy as code")
    expect(root.locator("pre")).to_contain_text("'<i>y</i>'")
    open_view(root, "Search")
    press(root, "Sizes", role="tab")
    chart(root, "sizes").locator(".sized_marks path").last.hover()
    tooltip = lab.page.locator("#vg-tooltip-element")
    expect(tooltip).to_contain_text(MARKUP)
    for tab, name in ("Table", "contingency"), ("Rule", "rule"), ("Each column", "contributions"):
        press(root, tab, role="tab")
        expect(chart(root, name)).to_contain_text("<")
    for place in root, tooltip:
        assert place.locator("img, script, i, mjx-container, :text-is('bold')").count() == 0
