"""From the first screen to the next question."""

import datetime
import html
import itertools
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.gestures import (
    best_is,
    best_rows,
    chart,
    click_mark,
    is_ready,
    open_view,
    press,
    says_the_finding,
    show,
    texts,
)
from tests.browser.hosts import until

LEAKY = """
leaky = birds().assign(band=lambda frame: frame.species.str[0], odd=[0, 1] * 172)
leaky.loc[0, "species"] = None
ex = dora.explore(leaky, "species"); ex
"""


def headline(root):
    return root.locator(".dora-words .dora-headline")


def test_a_leak_a_class_a_kept_column_padded_sets_undo_and_the_report(lab):
    root = lab.explore(LEAKY)
    expect(root.locator(".dora-cautions")).to_contain_text("leak")
    expect(root.locator(".dora-notes")).to_contain_text("1 row in which the target is missing")
    press(root, "Leave it out")
    expect(headline(root)).to_contain_text("bill_length_mm")
    show(root, "Chinstrap")
    expect(headline(root)).to_contain_text("species is Chinstrap")
    expect(chart(root, "effects")).to_contain_text("species is Chinstrap")
    expect(chart(root, "rates")).to_contain_text("species is Chinstrap")

    press(root, "bill_length_mm")
    root.get_by_role("dialog").get_by_label("Always keep bill_length_mm").check()
    until(lambda: lab.python("'given=' in ex.code()"))
    expect(headline(root)).to_contain_text("where bill_length_mm is")
    # The focus can only go back once the new finding has drawn the button again.
    until(lambda: lab.python("ex.state == 'done' and not ex._answer['pending']"))
    expect(root.get_by_role("button", name="bill_length_mm", exact=True)).to_be_visible()
    is_ready(root)
    lab.page.keyboard.press("Escape")
    expect(root.get_by_role("dialog")).to_be_hidden()
    expect(root.get_by_role("button", name="bill_length_mm", exact=True)).to_be_focused()
    open_view(root, "Search")
    expect(root.locator(".dora-padded").first).to_be_attached()
    root.get_by_role("switch").check()
    until(lambda: lab.python("'padded=False' in ex.code() and ex.state == 'done'"))
    expect(root.locator(".dora-padded")).to_have_count(0)
    open_view(root, "Answer")
    expect(chart(root, "rates")).to_contain_text("species is Chinstrap")

    until(lambda: not lab.python("ex._answer['pending']"))
    with lab.page.expect_download() as download:
        press(root, "Report")
    report = download.value.path().read_text("utf-8")
    assert headline(root).text_content() in html.unescape(report)
    assert report.rstrip().endswith("</html>")
    assert "Set 1" not in report and not re.search(r"dora\.|\w\(\)", report.partition("<body>")[2])
    assert "Left out by choice: band" in report and "Always kept" in report
    assert "species is Chinstrap" in report and "species is Adelie, by" not in report
    for _ in range(3):
        press(root, "Undo")
    expect(root.locator(".dora-cautions")).to_contain_text("leak")
    open_view(root, "Search")
    expect(root.get_by_role("switch")).not_to_be_checked()
    expect(root.get_by_role("button", name="Undo")).to_be_hidden()


LABEL_BOXES = """handles => handles.map((handle) => {
    const { x, y, width } = handle.getBoundingClientRect();
    const half = parseFloat(getComputedStyle(handle, "::before").width) / 2;
    return { left: x + width / 2 - half, right: x + width / 2 + half, top: y };
})"""


def test_one_set_shows_one_score(lab):
    root = lab.explore("ex = dora.explore(birds(), 'species'); ex")
    says_the_finding(lab, root)
    own, listed = lab.python("ex.result.finding().dependency.score, ex.result[0].score")
    assert lab.python("set(ex.result.finding().columns) == set(ex.result[0].columns)")
    assert f"{own:.0%}" != f"{listed:.0%}"  # With the finding's cuts it would score otherwise.
    expect(root.locator(".dora-answer")).not_to_contain_text("it explains")
    open_view(root, "Search")
    press(root, "Finding's core")
    scores = root.locator(".dora-scores")
    for tab in "Rule", "Is it real?", "Each column":
        press(root, tab, role="tab")
        is_ready(root)
        expect(scores).to_contain_text(f"(F̂₀) {listed:.4f}")

    without = chart(root, "contributions").locator(".mark-rect path")
    expect(without).to_have_count(3)
    promised = [text for text in texts(root, "contributions") if re.fullmatch(r"0\.\d{4}", text)]
    click_mark(without, -1)
    expect(scores).to_contain_text(f"(F̂₀) {promised[-1]}")
    in_list = root.locator(".dora-set[aria-selected=true] .dora-set-score")
    expect(in_list).to_have_text(f"{float(promised[-1]):.2%}")
    expect(without).to_have_count(2)
    expect(chart(root, "additions")).to_contain_text(f"{listed:.4f}")
    click_mark(chart(root, "additions").locator(".mark-rect path"))
    expect(in_list).to_have_text(f"{listed:.2%}")
    expect(scores).to_contain_text(f"(F̂₀) {listed:.4f}")


def test_a_card_has_the_cuts_of_the_picture_beside_it_and_keeps_a_draft(lab):
    root = lab.explore("ex = dora.explore(birds(), 'species'); ex")
    press(root, "Edit bill_length_mm")
    card = root.get_by_role("dialog")
    expect(chart(root, "effects")).to_contain_text("species is Adelie")
    expect(card).to_contain_text("Blue: species is Adelie")
    show(root, "Chinstrap")
    typed = card.get_by_role("textbox")

    def in_effects():
        ranges = [text for text in texts(root, "effects") if text[:1] in ("≤", "(")]
        return [re.findall(r"[\d.]+", text)[-1] for text in ranges]

    def in_tree():
        branches = [text for text in texts(root, "rates") if text.startswith("bill_length_mm")]
        return set(re.findall(r"\d[\d.]*(?![\d.]*…)", " ".join(branches)))

    def in_card():
        return typed.input_value().split(", ")

    def agree_with_the_tree():
        until(lambda: in_tree() and in_tree() <= set(in_card()), "the tree's cuts")
        return in_card()

    expect(card).to_contain_text("the cuts of the finding's picture")
    until(lambda: in_card() == in_effects(), "the cuts of the effects")
    of_effects = in_card()
    root.get_by_role("listbox", name="Drivers").press("ArrowDown")
    until(lambda: in_card() != of_effects, "other cuts")
    of_finding = agree_with_the_tree()
    picture, box = chart(root, "rates").bounding_box(), card.bounding_box()
    assert box["x"] + box["width"] <= picture["x"]
    open_view(root, "Search")
    press(root, "Tree", role="tab")
    expect(card).not_to_contain_text("finding")
    assert agree_with_the_tree() != of_finding

    typed.fill("40, 50")
    lab.python(first="ex.restart(k=3)")
    expect(best_rows(root)).to_have_count(3)
    open_view(root, "Answer")
    expect(card).to_contain_text("the cuts of the finding's picture")
    expect(typed).to_have_value("40, 50")
    press(card, "Discard")
    expect(typed).to_have_value(", ".join(of_finding))  # The second driver is still the chosen one.
    root.get_by_role("listbox", name="Drivers").press("ArrowUp")
    expect(typed).to_have_value(", ".join(of_effects))

    treatment = card.get_by_label("Treat bill_length_mm as")
    treatment.select_option("uniform")
    report = "dora.Search(birds(), 'species', binning='uniform').result.column_report()"
    cuts = lab.python(f"list(map(float, {report}.set_index('column').cuts['bill_length_mm']))")
    until(lambda: list(map(float, in_card())) == pytest.approx(cuts, abs=0.1), "the method's cuts")
    of_method = agree_with_the_tree()
    expect(root.get_by_role("button", name="Edit bill_length_mm")).to_be_visible()
    until(lambda: in_effects() == of_method, "the method's cuts in the effects")
    expect(treatment).to_have_value("uniform")


def test_bins_are_edited_by_pointer_and_by_keyboard(lab):
    root = lab.explore(
        "df = dora.datasets.penguins()[['species', 'sex', 'body_mass_g']]\n"
        "ex = dora.explore(df, 'body_mass_g',"
        " binning={'body_mass_g': [3500, 5000]}); ex"
    )
    expect(chart(root, "effects")).to_contain_text("average body_mass_g")
    expect(root.locator(".dora-answer")).not_to_contain_text("classes")  # The means are not binned.
    root.get_by_role("button", name="Columns").click()
    press(root, "Edit the bins of body_mass_g")
    card, mouse, keys = root.get_by_role("dialog"), lab.page.mouse, lab.page.keyboard
    cuts, typed = card.get_by_role("slider"), card.get_by_role("textbox")
    expect(typed).to_have_value("3500, 5000")
    lightest = card.locator(".dora-bars div").first.get_attribute("title")
    end, rows = re.fullmatch(r"≤ (\d+): \d+ of (\d+) rows", lightest).groups()
    assert lab.python(f"int((df.body_mass_g <= {end}).sum())") == int(rows)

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
    typed.fill("3333, 3500, 5000")
    mouse.click(*point(5500))
    expect(typed).to_have_value("3500, 5000, 5500, 3333")
    typed.fill("heavy")
    typed.press("Enter")
    expect(card).to_contain_text("'heavy' does not suit")
    assert "heavy" in lab.python("ex._receipt['refusal']") and typed.input_value() == "heavy"


NOTE_THE_PARTS = """
chooser = ex._wrapped.chooser
received = chooser.receive = mock.Mock(wraps=chooser.receive)
"""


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

    lines = (f"{i % 2};{'ab'[i % 2]};{'pqr'[i % 3] * 600}" for i in range(2000))
    lab.python(first=NOTE_THE_PARTS)
    (path := tmp_path / "mine.csv").write_text("\n".join(["won;<b>side;note", *lines]))
    chooser.set_input_files(path)
    expect(root.get_by_text("mine.csv: 2,000 rows")).to_be_visible()
    parts = lab.python("[len(call.args[-1]) for call in received.call_args_list]")
    assert sum(parts) == path.stat().st_size > 1_000_000 and max(parts) < 500_000
    root.get_by_label("Column to explain").select_option(label="won")
    press(root, "Search")
    expect(headline(root)).to_contain_text("<b>side")
    expect(chooser).to_be_hidden()

    days = [datetime.date.today()]
    with lab.page.expect_download() as download:
        press(root, "Report")
    report = download.value.path().read_text("utf-8")
    assert "From mine.csv: 2,000 rows" in report
    assert any(f"Written on {day}" in report for day in [*days, datetime.date.today()])
