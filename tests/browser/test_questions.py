"""From the first screen to the next question."""

import itertools
import re
import subprocess
import sys

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.gestures import (
    ENDLESS,
    best_is,
    best_rows,
    chart,
    click_mark,
    laid_out,
    open_tree,
    press,
    says_the_finding,
    shows,
    texts,
)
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
    names = "drivers", "effects", "sizes", "gap", "queue_size"
    for part in [headline(root), *(chart(root, name) for name in names)]:
        expect(part).to_be_in_viewport(ratio=0.95)
    click_mark(best_rows(root), 2)
    expect(root.get_by_text("Your set")).to_be_in_viewport()
    shows(root, "Running")


def test_a_leak_a_class_a_kept_column_padded_sets_undo_and_the_report(lab):
    root = lab.explore(LEAKY)
    expect(root.locator(".dora-notes")).to_contain_text("leak")
    expect(root.locator(".dora-notes")).to_contain_text("1 row in which the target is missing")
    press(root, "Leave it out")
    expect(headline(root)).to_contain_text("bill_length_mm")
    root.get_by_role("button", name="More").click()
    expect(root.locator(".dora-more")).to_be_visible()
    root.get_by_label("Value to show").select_option(label="Chinstrap")
    expect(chart(root, "effects")).to_contain_text("species is Chinstrap")
    open_tree(root)
    expect(chart(root, "rates")).to_contain_text("species is Chinstrap")

    press(root, "bill_length_mm")
    root.get_by_role("dialog").get_by_label("Always keep bill_length_mm").check()
    until(lambda: lab.python("'given=' in ex.code()"))
    says_the_finding(lab, root)
    lab.page.keyboard.press("Escape")
    expect(root.get_by_role("dialog")).to_be_hidden()
    expect(root.get_by_role("button", name="bill_length_mm", exact=True)).to_be_focused()
    expect(root.locator(".dora-padded").first).to_be_attached()
    root.get_by_role("switch").check()
    until(lambda: lab.python("'padded=False' in ex.code() and ex.state == 'done'"))
    expect(root.locator(".dora-padded")).to_have_count(0)
    expect(chart(root, "rates")).to_contain_text("species is Chinstrap")

    says_the_finding(lab, root)
    with lab.page.expect_download() as download:
        press(root, "Report")
    report = download.value.path().read_text("utf-8")
    assert headline(root).text_content() in report and report.rstrip().endswith("</html>")
    assert "Left out by choice: band" in report and "Always kept" in report
    assert "species is Chinstrap" in report and "species is Adelie, by" not in report
    for _ in range(3):
        press(root, "Undo")
    expect(root.locator(".dora-notes")).to_contain_text("leak")
    expect(root.get_by_role("switch")).not_to_be_checked()
    expect(root.get_by_role("button", name="Undo")).to_be_hidden()


LABEL_BOXES = """handles => handles.map((handle) => {
    const { x, y, width } = handle.getBoundingClientRect();
    const half = parseFloat(getComputedStyle(handle, "::before").width) / 2;
    return { left: x + width / 2 - half, right: x + width / 2 + half, top: y };
})"""


def test_the_findings_cuts_are_those_of_its_card_and_of_the_sets_made_from_it(lab):
    root = lab.explore("birds = dora.datasets.penguins(); ex = dora.explore(birds, 'species'); ex")
    says_the_finding(lab, root)
    open_tree(root)
    root.get_by_label("Value to show").select_option(label="Chinstrap")
    press(root, "bill_length_mm")
    card = root.get_by_role("dialog")
    typed = card.get_by_role("textbox")
    expect(card).to_contain_text("the finding's cuts")

    def drawn():
        branches = [text for text in texts(root, "rates") if text.startswith("bill_length_mm")]
        return set(re.findall(r"[\d.]+", " ".join(branches)))

    in_use = typed.input_value()
    until(lambda: drawn() and drawn() <= set(in_use.split(", ")), "the picture's cuts")
    expect(root.locator(".dora-best")).to_contain_text("With the search's cuts")
    picture, box = chart(root, "rates").bounding_box(), card.bounding_box()
    assert picture["x"] + picture["width"] <= box["x"]

    typed.fill("40, 50")
    lab.python(first="ex.restart(k=9)")
    expect(best_rows(root)).to_have_count(9)
    says_the_finding(lab, root)
    expect(card).to_contain_text("the finding's cuts")
    expect(typed).to_have_value("40, 50")
    press(card, "Discard")
    expect(typed).to_have_value(in_use)
    press(card, "Close")

    press(root, "Each column", role="tab")
    bars = chart(root, "contributions").locator(".mark-rect path")
    expect(bars.first).to_be_attached()
    promised = texts(root, "contributions")
    click_mark(bars, -1)
    expect(root.get_by_text("Your set, with the finding's cuts")).to_be_visible()
    score = f"{lab.python('ex.selected.score'):.4f}"
    assert score in promised
    expect(root.locator(".dora-scores")).to_contain_text(f"(F̂₀) {score}")
    listed = lab.python("dora.score(birds, 'species', ex.selected.columns).score")
    expect(root.locator(".dora-scores")).to_contain_text(f"the best sets use: {listed:.4f}")

    press(root, "Back to the finding")
    open_tree(root)
    press(root, "bill_length_mm")
    card.get_by_label("Treat bill_length_mm as").select_option("uniform")
    report = "dora.Search(birds, 'species', binning='uniform').result.column_report()"
    cuts = lab.python(f"list(map(float, {report}.set_index('column').cuts['bill_length_mm']))")

    def is_uniform(text):
        return any(float(text) == pytest.approx(cut, abs=0.1) for cut in cuts)

    until(lambda: drawn() and all(map(is_uniform, drawn())), "the method's cuts in the tree")
    expect(card.get_by_label("Treat bill_length_mm as")).to_have_value("uniform")


def test_bins_are_edited_by_pointer_and_by_keyboard(lab):
    root = lab.explore(
        "ex = dora.explore(dora.datasets.penguins(), 'body_mass_g',"
        " binning={'body_mass_g': [3500, 5000]}); ex"
    )
    expect(chart(root, "effects")).to_contain_text("average body_mass_g")
    expect(root.get_by_label("Value to show")).to_be_hidden()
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
    typed.fill("4,000, 5,000, 9,000")
    typed.press("Enter")
    until(lambda: lab.python(binning) == [4000, 5000, 9000])
    expect(root.locator(".dora-notes")).to_contain_text("1 cut that would leave a bin empty")
    expect(typed).to_have_value("4000, 5000")
    typed.fill("4000,5; 4100,5; 4200,5")
    typed.press("Enter")
    until(lambda: lab.python(binning) == [4000.5, 4100.5, 4200.5])
    expect(cuts).to_have_count(3)
    for one, other in itertools.combinations(cuts.evaluate_all(LABEL_BOXES), 2):
        assert one["right"] <= other["left"] or one["top"] != other["top"]
    typed.fill("heavy")
    typed.press("Enter")
    expect(card).to_contain_text("'heavy' does not suit")
    assert "heavy" in lab.python("ex._receipt['refusal']") and typed.input_value() == "heavy"


def test_with_no_data_it_offers_examples_and_an_upload(lab, tmp_path):
    root = lab.explore("ex = dora.explore(); ex")
    root.get_by_role("button", name="penguin").click()
    expect(root.get_by_label("Target", exact=True)).to_have_attribute("title", "species")
    root.get_by_role("button", name="Table").click()
    chooser, search = (
        root.get_by_label("Your own file"),
        root.get_by_role("button", name="Search", exact=True),
    )
    nested = pd.DataFrame({"tags": [[1], [2, 3]] * 20, "a": [0, 1] * 20, "y": [1, 0] * 20})
    nested.to_parquet(path := tmp_path / "nested.parquet")
    chooser.set_input_files(path)
    expect(root.get_by_text("cannot be searched: tags")).to_be_visible()
    press(root, "Search")
    best_is(root, ["a"])
    root.get_by_role("button", name="Table").click()
    expect(search).to_be_visible()
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(25_000_001)
    chooser.set_input_files(path)
    expect(root.get_by_text("huge.csv is larger than 25 MB")).to_be_visible()
    expect(search).to_be_hidden()
    (path := tmp_path / "head.csv").write_text("a,b,c\n")
    chooser.set_input_files(path)
    expect(root.get_by_role("alert")).to_contain_text("head.csv")
    expect(search).to_be_hidden()

    lines = (f"{i % 2};{'ab'[i % 2]};{'pqr'[i % 3] * 600}" for i in range(2000))  # In five parts.
    (path := tmp_path / "mine.csv").write_text("\n".join(["won;<b>side;note", *lines]))
    chooser.set_input_files(path)
    expect(root.get_by_text("mine.csv: 2,000 rows")).to_be_visible()
    root.get_by_label("Column to explain").select_option(label="won")
    press(root, "Search")
    expect(headline(root)).to_contain_text("<b>side")
    expect(chooser).to_be_hidden()

    says_the_finding(lab, root)
    press(root, "Copy as code")
    expect(root.locator("pre")).to_contain_text("only in the kernel's memory")
    press(root, "Save the file")
    expect(root.locator("pre")).not_to_contain_text("memory")
    command = [sys.executable, "-X", "utf8", "-c", root.locator("pre").text_content()]
    fresh = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)
    assert fresh.stdout.startswith(lab.python("ex.result.finding().summary")), fresh.stderr
