"""The drivers on the first screen, the cautions beside them, and the options that settle those."""

from playwright.sync_api import expect

from dora_nb._base.wording import percent
from tests.browser.gestures import (
    chart,
    click_mark,
    in_view,
    open_view,
    press,
    says_the_finding,
    texts,
    unfold,
)
from tests.browser.hosts import until


def test_counts_are_named_and_the_drivers_chosen_by_pointer_and_keyboard(lab):
    root = lab.explore("df = admissions(); ex = dora.explore(df, 'admitted'); ex")
    press(root, "Count the rows by Freq")
    expect(root.locator(".dora-question")).to_contain_text("2,000 rows")
    says_the_finding(lab, root)
    expect(root.locator(".dora-cautions")).to_be_hidden()
    expect(root.locator(".dora-sentences")).to_contain_text("beside department that turns round")
    lab.python(first="finding = ex.result.finding(); drivers = finding.drivers()")
    names, shares = lab.python("list(drivers.column), drivers.share.tolist()")
    assert names == ["department", "sex"]
    listed = [text for pair in zip(names, map(percent, shares), strict=True) for text in pair]
    until(lambda: texts(root, "drivers")[:4] == listed, "the ranked drivers")

    click_mark(chart(root, "drivers").locator(".driver_lines_marks path"), 1)
    expect(chart(root, "effects")).to_contain_text("by sex")
    effects = "finding.effects('sex')[['level', 'observed', 'adjusted']].to_numpy().tolist()"
    drawn = texts(root, "effects")
    for level, observed, adjusted in lab.python(effects):
        start = drawn.index(level)
        assert drawn[start + 1 : start + 3] == [percent(observed), percent(adjusted)]
    root.get_by_label("Draw it by").select_option(label="department")
    expect(chart(root, "effects")).to_contain_text("sex, where department is")
    press(root, "Edit sex")
    press(root.get_by_role("dialog"), "Close")
    root.get_by_role("listbox", name="Drivers").press("ArrowUp")
    expect(chart(root, "effects")).to_contain_text("by department")
    expect(root.get_by_role("option", name="department:")).to_have_attribute(
        "aria-selected", "true"
    )

    with lab.page.expect_download() as download:
        press(root, "Download the model")
    assert download.value.suggested_filename == "model.json"
    assert download.value.path().read_text("utf-8") == lab.python("finding.model.to_json()")

    expect(chart(root, "rates")).to_contain_text("All rows")
    conditions = lab.python("list(finding.segments().condition)")
    expect(in_view(root).locator(".dora-segments td:first-child")).to_have_text(conditions)


def test_a_caution_is_settled_by_one_click_or_in_the_options(lab):
    root = lab.explore("ex = dora.explore(panel(), 'wage'); ex")
    cautions = root.locator(".dora-cautions")
    cautions.get_by_role("button", name="Make person the unit").dblclick()
    expect(root.locator(".dora-question")).to_contain_text("60 units")
    says_the_finding(lab, root)
    expect(cautions).to_be_hidden()
    unfold(root, "Options")
    expect(root.get_by_label("Unit", exact=True).locator(":checked")).to_have_text("person")
    root.get_by_label("Counts", exact=True).select_option(label="job")
    expect(root.get_by_role("alert")).to_contain_text("job")
    expect(root.get_by_label("Counts", exact=True)).to_have_value("")

    press(root, "Undo")
    expect(root.get_by_role("button", name="Undo")).to_be_hidden()

    root = lab.explore("ex = dora.explore(walks(), 'y'); ex")
    press(cautions, "Make day the time order")
    expect(root.locator(".dora-question")).to_contain_text("in time")

    root = lab.explore("ex = dora.explore(walks(), 'y', exclude='day'); ex")
    press(cautions, "Name the time order or the unit")
    order = root.get_by_label("Time order", exact=True)
    expect(order).to_be_focused()
    order.select_option(label="day")
    expect(root.locator(".dora-question")).to_contain_text("in time")
    says_the_finding(lab, root)
    expect(cautions).to_be_hidden()
    expect(root.locator(".dora-caveat")).to_contain_text("tested by its changes in time")
    open_view(root, "Search")
    press(root, "Is it real?", role="tab")
    expect(chart(root, "null")).to_contain_text("No p-value")


def test_a_duration_is_named_with_its_event_and_its_horizon(lab):
    root = lab.explore("ex = dora.explore(patients(), 'status'); ex")
    press(root, "Make followup_days the duration")
    headline = root.locator(".dora-words .dora-headline")
    expect(headline).to_contain_text("It depends on stage")
    unfold(root, "Options")
    root.get_by_label("Event", exact=True).select_option(label="alive")
    expect(headline).to_contain_text("alive")
    root.get_by_label("Horizon", exact=True).fill("200")
    root.get_by_label("Horizon", exact=True).press("Enter")
    expect(headline).to_contain_text("200")
