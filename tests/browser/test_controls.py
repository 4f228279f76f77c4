from playwright.sync_api import expect

from dora_nb._base.wording import at_least
from dora_nb._widget.status import count
from tests.browser.gestures import (
    BOARDS,
    CORNERS_AND_CENTRE,
    ENDLESS,
    best_is,
    best_rows,
    chart,
    chips,
    evaluated,
    goes_on,
    is_ready,
    open_view,
    press,
    says_the_finding,
    shows,
    unfold,
)
from tests.browser.hosts import until


def agrees_with_python(lab, root):
    scores, sets = lab.python("[d.score for d in ex.result], ex.result.stats.evaluated")
    expect(root.locator(".dora-set-score")).to_have_text([f"{score:.2%}" for score in scores])
    until(lambda: evaluated(root) == count(sets), "the count of sets")
    ceiling = lab.python(
        "max(ex.result._wrapped.snapshot.highest_bound, ex.result._wrapped.snapshot.kth_score)"
    )
    said = root.locator(".dora-proof").inner_text().split("over ")[1].split("%")[0]
    assert ceiling <= float(said) / 100 + 1e-9 < ceiling + 1.1e-4


def test_run_pause_step_raise_alpha_resume(lab):
    root = lab.explore(ENDLESS.format(", alpha=0.9, start=False"))
    shows(root, "Paused")
    assert lab.python("ex.result.stats.expanded") == 0

    press(root, "Run")
    shows(root, "Running")
    goes_on(root)
    for name, label in ("gap", "α line"), ("queue_size", "parked"), ("queue", "k-th best"):
        expect(chart(root, name)).to_contain_text(label)
    press(root, "Pause")
    shows(root, "Paused")
    agrees_with_python(lab, root)

    before = lab.python("ex.result.stats.expanded")
    press(root, "Step")
    expect(chart(root, "tree")).to_contain_text("start")
    shows(root, "Paused")
    assert lab.python("ex.result.stats.expanded") == before + 1
    agrees_with_python(lab, root)

    root.get_by_role("slider", name="alpha").fill("0.95")
    until(lambda: lab.python("ex.alpha, ex.search.alpha") == (0.95, 0.95))
    press(root, "Run")
    goes_on(root)
    expect(chart(root, "tree")).to_be_hidden()
    assert lab.python("ex.result.stats.expanded") > before + 1


def test_a_guarantee_that_is_met_before_any_expansion_is_told_with_its_count(lab, no_finding):
    root = lab.explore(BOARDS.format(", start=False, alpha=0.2, k=1"))
    offer = "ex.search._wrapped.offer(Scored((0, 2, 4, 6, 8), 0.4447))"
    lab.python(first=f"from dora_nb._search.records import Scored; {offer}; ex.resume()")
    shows(root, "Finished")
    proved = lab.python("ex.result.certified_alpha")
    expect(root.locator(".dora-proof")).to_contain_text(f"α = {at_least(proved)} proved")
    expect(root.locator(".dora-work")).to_contain_text("sets evaluated")
    assert lab.python("ex.result.stats.expanded") == 0


def test_alpha_goes_down_to_finish_and_up_again_to_a_proof(lab, no_finding):
    root = lab.explore(BOARDS.format(", start=False, strategy='paper', k=1"))
    alpha = root.get_by_role("slider", name="alpha")
    lab.python(first="ex.resume(max_expansions=40); ex.wait()")
    shows(root, "Paused")
    charts = chart(root, "gap"), chart(root, "queue_size")
    for each in charts:
        expect(each.locator(".role-mark path").first).to_be_attached()
    before = [each.inner_html() for each in charts]
    alpha.fill("0.1")
    shows(root, "Finished")
    expect(root.get_by_role("alert")).to_contain_text("α = 0.1 is met")
    proved = lab.python("ex.result.certified_alpha")
    assert 0.1 <= proved < 1
    expect(root.locator(".dora-proof")).to_contain_text(f"α = {at_least(proved)} proved")
    expect(root.locator(".dora-work")).to_contain_text("sets evaluated")
    last = lab.python("ex._frame['rows']['history'][-1]")
    assert (last["stop"], last["open"]) == (1, 0) and last["parked"] > 0
    for each, drawn in zip(charts, before, strict=True):
        until(lambda each=each, drawn=drawn: each.inner_html() != drawn, "the new α")
    lab.python(first="first = ex.search")

    alpha.fill("1")
    shows(root, "Paused")
    press(root, "Run")
    expect(root.locator(".dora-proof")).to_contain_text("Proved exact")
    best_is(root, CORNERS_AND_CENTRE)
    assert lab.python("ex.search is first, ex.result.certified_alpha") == (True, 1)
    agrees_with_python(lab, root)


def test_a_slow_pace_shows_each_child_with_its_fate_and_reason(lab, no_finding):
    root = lab.explore(BOARDS.format(", start=False"))
    root.get_by_role("slider", name="Pace").fill("0")
    expect(root.get_by_text("1 a second", exact=True)).to_be_visible()
    press(root, "Run")
    expect(chart(root, "tree")).to_contain_text("+ centre")
    press(root, "Pause")
    shows(root, "Paused")
    reasons = lab.python("[child['reason'] for child in ex._frame['rows']['children']]")
    assert reasons
    for reason in reasons:
        expect(chart(root, "expansion")).to_contain_text(reason)
    for bound in "specialisation bound", "reach bound":
        expect(root.locator(".dora-term", has_text=bound)).to_be_visible()

    lab.python(first="first = ex.search; expanded = ex.result.stats.expanded")
    press(root, "Restart")
    expect(chart(root, "tree")).to_be_hidden()
    assert lab.python("ex.result.stats.expanded, ex.pace, ex.state") == (0, 1, "paused")
    press(root, "Undo")
    expect(best_rows(root).first).to_be_attached()
    assert lab.python("ex.search is first, ex.result.stats.expanded == expanded") == (True, True)


def test_each_setting_starts_a_new_search(lab, no_finding):
    root = lab.explore(BOARDS.format(""))
    shows(root, "Finished")
    unfold(root, "Options")
    k = root.get_by_label("Sets to list")
    k.fill("3")
    k.press("Enter")
    until(lambda: lab.python("len(ex.wait())") == 3)
    root.get_by_label("Largest set").fill("2")
    root.get_by_label("Largest set").press("Enter")
    until(lambda: lab.python("max(len(d.columns) for d in ex.wait())") == 2)
    root.get_by_label("Strategy").select_option("beam")
    expect(root.get_by_role("spinbutton", name="Beam width")).to_have_value("5")
    root.get_by_label("Target", exact=True).select_option(label="centre")
    until(lambda: lab.python("ex.wait()[0].target") == ("centre",))
    best_is(root, lab.python("ex.result[0].columns"))

    k.fill("0")
    k.press("Enter")
    expect(root.get_by_role("alert")).to_contain_text("“Sets to list” must be a whole number")
    expect(k).to_have_value("3")
    assert lab.python("len(ex.result)") == 3
    root.get_by_label("Largest set").fill("0")
    root.get_by_label("Largest set").press("Enter")
    expect(root.get_by_role("alert")).to_contain_text("“Largest set” must be")

    lab.python(first="ex.restart(include=['top_left', 'top_right'])")
    expect(root.get_by_role("button", name="Columns: 2 of 9")).to_be_visible()
    root.get_by_label("Target", exact=True).select_option(label="x_wins")
    expect(root.get_by_role("button", name="Columns: 3 of 9")).to_be_visible()
    assert "centre" in lab.python("ex.result.column_report().column.tolist()")


def test_the_column_report_sets_candidates_and_types(lab):
    root = lab.explore(
        "df = noise().assign(code=list(range(20)) * 5, same=1, y=[0, 1] * 50)\n"
        "ex = dora.explore(df, 'y'); ex"
    )
    root.get_by_role("button", name="Columns: 2 of 3").click()
    expect(root.get_by_role("row", name="same")).to_contain_text("constant")
    expect(root.get_by_role("checkbox", name="same", exact=True)).not_to_be_checked()
    expect(root.get_by_label("Column to add").locator("option", has_text="same")).to_have_count(0)
    code = root.locator(".dora-columns").get_by_role("row", name="code")
    expect(code).to_contain_text("bins (")

    root.get_by_label("Treat code as").select_option("category")
    expect(code).to_contain_text("20 values")
    best_is(root, ["code"])
    assert lab.python("ex.wait()[0].raw") > 0.999

    code.get_by_role("checkbox").first.press("Space")
    expect(code).to_contain_text("left out")
    expect(code.get_by_role("checkbox").first).to_be_focused()
    shows(root, "Nothing found")
    expect(root.get_by_role("alert")).to_contain_text("better than chance")


def test_python_moves_the_page(lab, no_finding):
    root = lab.explore(ENDLESS.format(", view='answer'"))
    shows(root, "Running")
    lab.python(first="ex.pause(); ex.alpha = 0.7; ex.pace = 5; ex.selected = ['c7', 'c3']")
    lab.python(first="ex.view = 'search'")
    shows(root, "Paused")
    expect(root.get_by_role("slider", name="alpha")).to_have_value("0.7")
    expect(root.get_by_role("slider", name="Pace")).to_have_attribute(
        "aria-valuetext", "5 a second"
    )
    until(lambda: sorted(chips(root).all_inner_texts()) == ["c3", "c7"])
    lab.python(first="ex.restart(k=4)")
    expect(root.get_by_label("Sets to list")).to_have_value("4")

    lab.run("ex.search.alpha = 0.6; ex.search.run(max_expansions=5);", cell=1)
    expect(root.get_by_role("slider", name="alpha")).to_have_value("0.6")
    agrees_with_python(lab, root)


def test_copied_code_reproduces_what_is_shown(lab):
    root = lab.explore("ex = dora.explore(birds(), 'species', k=3, exclude=['island']); ex")
    shows(root, "Finished")
    says_the_finding(lab, root)
    open_view(root, "Search")
    press(root, "Drop bill_length_mm")
    expect(root.get_by_role("button", name="Back to the best")).to_be_visible()
    is_ready(root)
    press(root, "Copy as code")
    expect(root.get_by_text("Copied.")).to_be_visible()
    code = lab.page.evaluate("navigator.clipboard.readText()")
    same = "list(result) == list(ex.result), selected == ex.selected"
    assert lab.python(same, first=f"df = birds()\n{code}") == (True, True)
    root.get_by_label("Target", exact=True).select_option(label="island")
    expect(root.locator("pre")).to_contain_text("discover(df, 'island'")
    expect(root.get_by_text("Copied.", exact=True)).to_be_hidden()


def test_the_keyboard_reaches_everything(lab):
    root = lab.explore(BOARDS.format(", start=False"))
    keys, cells = lab.page.keyboard, lab.page.locator(".jp-Cell").count()
    shows(root, "Paused")
    root.get_by_role("button", name="Run").focus()
    keys.press("Enter")
    shows(root, "Finished")
    for _ in range(3):
        keys.press("Tab")
    meaning = "term => getComputedStyle(term, '::after').content"
    assert "1 proves the list exact" in root.locator(":focus").evaluate(meaning)
    keys.press("Tab")
    keys.press("ArrowLeft")
    until(lambda: lab.python("ex.alpha") == 0.99)
    keys.press("b")  # In the notebook, this would add a cell.
    root.get_by_role("listbox", name="Best sets").focus()
    for _ in range(3):
        keys.press("ArrowDown")
    until(lambda: lab.python("ex.selected == ex.result[2]"))
    expect(root.locator(".dora-set").nth(2)).to_have_attribute("aria-selected", "true")
    root.get_by_role("tab", name="Table").focus()
    keys.press("ArrowRight")
    expect(chart(root, "rule")).to_contain_text("confidence")
    for _ in range(4):
        keys.press("ArrowRight")
    expect(chart(root, "sizes").locator(".sized_marks path")).to_have_count(5)
    chart(root, "sizes").press("ArrowRight")
    until(lambda: lab.python("ex.selected.columns") == ("centre",))
    root.get_by_role("tab", name="Search").press("ArrowLeft")
    expect(chart(root, "effects")).to_contain_text("adjusted")
    assert lab.page.locator(".jp-Cell").count() == cells


def test_a_button_that_moves_while_pressed_is_clicked_but_not_if_the_pointer_leaves(
    lab, no_finding
):
    root, mouse = lab.explore(BOARDS.format(", start=False")), lab.page.mouse
    shows(root, "Paused")
    root.get_by_role("button", name="Run", exact=True).hover()
    mouse.down()
    mouse.move(5, 5, steps=4)
    mouse.up()
    root.get_by_role("button", name="Step", exact=True).hover()
    mouse.down()
    root.evaluate("root => { root.style.paddingTop = '90px'; }")
    mouse.up()
    expect(chart(root, "tree")).to_contain_text("+ centre")
    assert lab.python("ex.result.stats.expanded") == 1
