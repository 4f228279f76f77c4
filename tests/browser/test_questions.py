"""From the first screen to the next question."""

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import ENDLESS, best_rows, chart, click_mark, laid_out, press, shows
from tests.browser.hosts import until

LEAKY = """
birds = dora.datasets.penguins()
birds["band"] = birds.species.str[0]
birds.loc[0, "species"] = None
ex = dora.explore(birds, "species"); ex
"""


@pytest.fixture
def laptop(lab):
    size = lab.page.viewport_size
    lab.page.set_viewport_size({"width": 1366, "height": 768})
    yield lab
    lab.page.set_viewport_size(size)


def headline(root):
    return root.locator(".dora-words .dora-headline")


def test_the_first_screen_holds_the_answer_and_the_running_search(laptop):
    root = laptop.explore(ENDLESS.format(""))
    laid_out(root)
    expect(headline(root)).to_contain_text("y depends on c")
    parts = [headline(root), *(chart(root, n) for n in ("rates", "sizes", "gap", "queue_size"))]
    for part in parts:
        expect(part).to_be_in_viewport(ratio=0.95)
    click_mark(best_rows(root), 2)
    expect(root.get_by_text("Your set")).to_be_in_viewport()
    shows(root, "Running")


def test_a_leak_a_class_a_kept_column_padded_sets_undo_and_the_report(lab):
    root = lab.explore(LEAKY)
    expect(root.locator(".dora-notes")).to_contain_text("band alone all but equals species")
    expect(root.locator(".dora-notes")).to_contain_text("1 row in which the target is missing")
    press(root, "Leave it out")
    expect(headline(root)).to_contain_text("bill_length_mm")
    root.get_by_role("button", name="More").click()
    expect(root.get_by_text("unlikely to be chance")).to_be_visible()
    root.get_by_label("Value to show").select_option(label="Chinstrap")
    expect(chart(root, "rates")).to_contain_text("species is Chinstrap")

    press(root, "bill_length_mm")
    root.get_by_role("dialog").get_by_label("Always keep bill_length_mm").check()
    expect(headline(root)).to_contain_text("Beside bill_length_mm, species depends on")
    lab.page.keyboard.press("Escape")
    expect(root.get_by_role("dialog")).to_be_hidden()
    expect(root.locator(".dora-padded").first).to_be_attached()
    root.get_by_role("switch").check()
    until(lambda: lab.python("'padded=False' in ex.code() and ex.state == 'done'"))
    expect(root.locator(".dora-padded")).to_have_count(0)
    expect(chart(root, "rates")).to_contain_text("species is Chinstrap")

    with lab.page.expect_download() as download:
        press(root, "Report")
    assert "Beside bill_length_mm" in download.value.path().read_text("utf-8")
    for _ in range(3):
        press(root, "Undo")
    expect(headline(root)).to_have_text("species depends on band.")
    expect(root.get_by_role("switch")).not_to_be_checked()
    expect(root.get_by_role("button", name="Undo")).to_be_hidden()


def test_bins_are_edited_by_pointer_and_by_keyboard(lab):
    root = lab.explore(
        "ex = dora.explore(dora.datasets.penguins(), 'body_mass_g',"
        " binning={'body_mass_g': [3500, 5000]}); ex"
    )
    expect(chart(root, "rates")).to_contain_text("average body_mass_g")
    press(root, "Edit the classes")
    card, mouse, keys = root.get_by_role("dialog"), lab.page.mouse, lab.page.keyboard
    cuts, typed = card.get_by_role("slider"), card.get_by_role("textbox")
    expect(typed).to_have_value("3500, 5000")

    def point(grams):
        low, high = (cuts.nth(i).bounding_box() for i in (0, 1))
        return low["x"] + 7 + (high["x"] - low["x"]) * (grams - 3500) / 1500, low["y"] + 104

    start, end, new = point(3500), point(4000), point(5500)
    mouse.move(*start)
    mouse.down()
    mouse.move(*end, steps=3)
    mouse.up()
    mouse.click(*new)
    expect(typed).to_have_value("4000, 5000, 5500")
    cuts.nth(1).dblclick()
    press(card, "Use these cuts")
    binning = "ex.search._wrapped.table.arguments['binning']['body_mass_g']"
    until(lambda: lab.python(binning) == [4000, 5500])
    expect(card).to_contain_text("(4000, 5500]")

    cuts.first.press("Delete")
    for key in "Enter", "ArrowRight":  # The focus went to "Add a cut", and then to the new cut.
        keys.press(key)
    wanted = [int(text) for text in typed.input_value().split(", ")]
    assert wanted == [4300, 5500]
    keys.press("Enter")
    until(lambda: lab.python(binning) == wanted)
    expect(card).to_contain_text("(4300, 5500]")
    typed.fill("heavy")
    typed.press("Enter")
    expect(card).to_contain_text("'heavy' does not suit")
    assert "heavy" in lab.python("ex._receipt['refusal']") and typed.input_value() == "heavy"


def test_with_no_data_it_offers_examples_and_an_upload(lab, tmp_path):
    root = lab.explore("ex = dora.explore(); ex")
    root.get_by_role("button", name="penguin").click()
    expect(headline(root)).to_contain_text("species depends on")
    root.get_by_role("button", name="Table").click()
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(25_000_001)
    root.get_by_label("Your own file").set_input_files(path)
    expect(root.get_by_text("huge.csv is larger than 25 MB")).to_be_visible()

    lines = (f"{i % 2};{'ab'[i % 2]};{'pqr'[i % 3] * 600}" for i in range(2000))  # In two parts.
    (path := tmp_path / "mine.csv").write_text("\n".join(["won;<b>side;note", *lines]))
    root.get_by_label("Your own file").set_input_files(path)
    expect(root.get_by_text("mine.csv: 2,000 rows")).to_be_visible()
    root.get_by_label("Column to explain").select_option(label="won")
    press(root, "Search")
    expect(headline(root)).to_have_text("won depends on <b>side.")
    expect(root.get_by_label("Your own file")).to_be_hidden()
