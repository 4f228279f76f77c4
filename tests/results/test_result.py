import csv
import io
import re
from itertools import combinations

import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._base.output import spreadsheet_csv
from tests.results.tables import CORNERS_AND_CENTRE, MARKUP, awkward, noise

AWKWARD_TARGET = awkward().columns[-1]


def test_a_result_is_a_sequence_of_dependencies_best_first():
    frame = dora.datasets.tic_tac_toe()
    result = dora.discover(frame, "x_wins", k=4)
    assert result[0] == dora.score(frame, "x_wins", CORNERS_AND_CENTRE)
    assert list(result[-2:]) == [result[2], result[3]] and result.index(result[1]) == 1
    table = result.to_frame()
    assert list(table["rank"]) == [1, 2, 3, 4]
    assert list(table["columns"]) == [found.columns for found in result]
    assert list(table["score"]) == sorted((found.score for found in result), reverse=True)


def test_the_text_is_free_of_timings_and_marks_padding():
    frame = awkward().set_axis(["a", "b", "c", "y"], axis=1)
    frame.loc[:2, "y"] = None
    result = dora.discover(frame, "y", k=2)
    best, padded = result
    assert repr(result).splitlines() == [
        "What determines y? (197 rows, 3 candidate columns)",
        result.finding().summary.splitlines()[0],
        "The core, which tells most as a single table, is a and b: it explains "
        f"{best.score:.1%} of the uncertainty about",
        "y after allowing for chance.",
        "",
        "#   score     raw  chance  columns",
        f"1  {best.score:.4f}  1.0000  {best.chance:.4f}  a, b",
        f"2  {padded.score:.4f}  1.0000  {padded.chance:.4f}  a, b, c  (pads #1)",
        result.summary,
        "A set that pads a better one adds columns to it and gains nothing.",
        "3 rows were left out because the target is missing.",
    ]
    assert result.summary == "Proved exact: no other set scores higher than those listed."
    assert result.to_frame()["pads"].tolist() == [pd.NA, 1]
    assert result._repr_html_() == dora.discover(frame, "y", k=2, threads=1)._repr_html_()


@pytest.mark.parametrize(
    "options", [{"strategy": "paper"}, {"alpha": 0.3}, {"strategy": "beam", "beam_width": 1}]
)
def test_the_stated_ceiling_holds_at_every_step(options):
    frame = noise(3, columns=5)
    sets = [s for size in range(1, 6) for s in combinations(frame.columns[:-1], size)]
    scores = {columns: dora.score(frame, "y", columns).score for columns in sets}
    search = dora.Search(frame, "y", k=2, redundant=True, **options)
    for result in [search.result, *(search.result for _ in search.steps())]:
        stated = re.search(r"above (\d\.\d+)", result.summary)
        listed = {found.columns for found in result}
        ceiling = float(stated[1]) if stated else result[-1].score
        assert max(s for columns, s in scores.items() if columns not in listed) <= ceiling
        assert ("Proved exact" in result.summary) == (result.certified_alpha == 1)


def test_a_result_stays_as_it_was_when_the_search_goes_on():
    search = dora.Search(dora.datasets.tic_tac_toe(), "x_wins", strategy="paper", max_size=5)
    early = search.run(max_expansions=1)
    text = repr(early)
    assert "Proved to α" in text and "of at most 5 columns" in text and "can go on" in text
    assert search.run().certified_alpha == 1
    assert repr(early) == text


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        ({"x": list("aabb"), "y": list("pqpq")}, "no set does better than chance"),
        ({"x": list("abcd"), "y": list("ppqq")}, "every input column was set aside"),
        ({"x": list("aabb"), "y": list("pqrs")}, "a value of its own in every row"),
    ],
)
def test_an_empty_result_says_why(columns, reason):
    result = dora.discover(pd.DataFrame(columns), "y")
    assert not result and result.to_frame().shape == (0, 8)
    for text in repr(result), result._repr_html_():
        assert "Nothing found" in text and reason in text
    with pytest.raises(IndexError, match="Nothing found"):
        result[0]


def test_html_shows_names_as_text_and_gives_the_column_report():
    page = dora.discover(awkward().assign(same=1), AWKWARD_TARGET)._repr_html_()
    assert "<img" not in page and "<script" not in page
    report = page.partition("Column report")[2]
    assert "&lt;img src=x" in report and "constant" in report


def test_csv_keeps_formulas_as_text_and_numbers_as_numbers(tmp_path):
    frame = awkward().rename(columns={MARKUP: "=SUM(A1)"})
    result = dora.discover(frame, AWKWARD_TARGET, k=1)
    result.to_csv(tmp_path / "sets.csv")
    with open(tmp_path / "sets.csv", encoding="utf-8", newline="") as file:
        (row,) = csv.DictReader(file)
    assert (row["columns"], float(row["score"])) == ("'=SUM(A1), a.b[0]", result[0].score)

    risky = ["=1", "+1", "-1", "@a", " =1", "\tx", "\r=1"]
    text = spreadsheet_csv(pd.DataFrame({"=head": [*risky, "a=b", -1.5]}))
    cells = [row[0] for row in csv.reader(io.StringIO(text, newline=""))]
    assert cells == ["'=head", *("'" + value for value in risky), "a=b", "-1.5"]

    with pytest.raises(dora.DoraError, match="Cannot write"):
        result.to_csv(tmp_path / "no such folder" / "sets.csv")
