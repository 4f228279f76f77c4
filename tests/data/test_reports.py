"""What laboratories, web analytics and repeated forms export."""

import warnings

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._data import prepare

pytestmark = pytest.mark.filterwarnings("error")

DECIMALS = [f"{n / 8:.3f}".rstrip("0") + "1" for n in range(1, 41)]
WHOLE = [str(n) for n in range(20, 60)]
CLOCKS = [f"00:{n:02}:07" for n in range(40)]
DAYS = [f"2024-03-{n:02}" for n in range(1, 31)]


def heard(function, *arguments, **options):
    """Return a function's result, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments, **options)
    return result, "\n".join(str(each.message) for each in caught)


@pytest.fixture
def read(tmp_path):
    def read(lines, **options):
        (tmp_path / "t.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return heard(dora.read_table, tmp_path / "t.csv", **options)

    return read


def column(cells):
    return ["x;y", *(f"{cell};a" for cell in cells)]


@pytest.mark.parametrize(
    ("usual", "stray", "times", "value"),
    [
        (DECIMALS, "<0.3", 90, 0.3),
        (DECIMALS[:4], ">= 120", 3, 120),
        ([cell.replace(".", ",") for cell in DECIMALS], "≤0,05", 9, 0.05),
        ([f"{cell} mg" for cell in DECIMALS], "<0.1 mg", 9, 0.1),
        ([f"{cell}%" for cell in WHOLE], "< 10%", 9, 10),
        (WHOLE, "90+", 9, 90),
        (CLOCKS, "<00:00:01", 9, pd.Timedelta(seconds=1)),
        (DECIMALS, "not detected", 90, None),
        (WHOLE, "unknown", 9, None),
        (list("12345") * 20, "tbd", 1, None),
        (DAYS, "open", 9, None),
        ([f"{n / 7:.5f}" for n in range(30_000)], "<0.3", 1, 0.3),
    ],
)
@pytest.mark.parametrize("is_first", [True, False])
def test_measurements_with_strays_stay_measurements(read, usual, stray, times, value, is_first):
    clean = read(column(usual))[0]["x"]
    table, told = read(column([stray] * times + usual if is_first else usual + [stray] * times))
    found = table["x"].tolist()
    strays, others = (
        (found[:times], found[times:]) if is_first else (found[-times:], found[:-times])
    )
    assert others == clean.tolist()
    assert all(pd.isna(each) if value is None else each == value for each in strays)
    assert repr(stray) in told and f"rows in all: {times})" in told
    assert ("as missing" if value is None else "as its limit") in told
    assert stray in read(column([*usual, stray]), types={"x": "text"})[0]["x"].tolist()


@pytest.mark.parametrize(
    "labels",
    [
        [*map(str, range(1, 23)), "X", "Y"],
        [*"12345", "don't know"],
        ["<1", *"123456789", "10+"],
        ["<18", "18-39", "40-64", "65+"],
        ["<=50K", ">50K"],
        [*DECIMALS, "V57", "E909"],
        [*(f"0{cell}" for cell in WHOLE), "none given"],
        [*WHOLE, *"abcdefghijklm"],
    ],
)
def test_labels_that_are_partly_numbers_stay_labels(read, labels):
    assert read(column(labels * 5))[0]["x"].tolist() == labels * 5


def test_nan_is_no_label_among_numbers_that_stay_text(read):
    assert read(column([*"123", "NaN", "many"] * 9))[0]["x"].isna().sum() == 9
    assert read(column(["Nan", "nan", "Phrae", "1"]))[0]["x"].notna().all()


def test_bounds_are_numbers_on_request_and_are_no_units(read):
    table, told = read(column(["<5", "7", ">9"]), types={"x": "number"})
    assert table["x"].tolist() == [5, 7, 9] and "'<5' as '5'" in told
    table, _ = read(["lead,zinc", "<0.3,<0.1", *(f"{cell},{cell}" for cell in DECIMALS)])
    assert table.iloc[0].tolist() == [0.3, 0.1]


def test_strays_in_a_workbook(tmp_path):
    cells = [*map(float, DECIMALS), "<0.3", "lost"]
    pd.DataFrame({"x": cells, "y": "a"}).to_excel(tmp_path / "t.xlsx", index=False)
    table, told = heard(dora.read_table, tmp_path / "t.xlsx")
    np.testing.assert_array_equal(table["x"], [*cells[:-2], 0.3, np.nan])
    assert "\n" not in told


def test_new_rows_have_their_strays_read_as_the_first_table_had(read, tmp_path):
    rows = [f"{cell};{3 * float(cell):.2f}" for cell in DECIMALS * 5]
    first, _ = read(["x;y", *rows, "<0.3;0.9", "lost;7"])
    model = dora.Model.from_json(dora.explain(first, "y", progress=False).model.to_json())
    expected = model.predict(pd.DataFrame({"x": [0.5, np.nan, 2]}))
    read(column(["<0.5", "spilt", "2"]))
    for new in (tmp_path / "t.csv", pd.DataFrame({"x": ["<0.5", "spilt", "2"]})):
        predicted, told = heard(model.predict, new)
        pd.testing.assert_series_equal(predicted, expected)
        assert "'<0.5' as '0.5'" in told and "'spilt' was read as missing" in told


@pytest.mark.parametrize(
    ("usual", "strays"),
    [
        (DECIMALS, ["tbd", "NaN", " "]),
        (DECIMALS, ["1.2.3", "4 (est.)"]),
        (DECIMALS, ["2,5"]),
        (DAYS, ["0000-00-00", "2024-02-30"]),
        (DAYS, ["soon"]),
    ],
)
def test_the_way_out_that_a_note_gives_works(usual, strays):
    frame = pd.DataFrame({"x": [*usual, *strays] * 3})
    frame["y"] = frame["x"] < usual[20]
    assert "give it a rule in binning" in " ".join(prepare(frame, "y").notes)
    result, told = heard(dora.discover, frame, "y", binning={"x": "quantile"}, progress=False)
    row = result.column_report().iloc[0]
    assert (row["distinct"], row["missing"]) == (len(usual), 3 * len(strays))
    assert repr(strays[0]) in told
    assert (heard(result[0].predict, frame)[0] == frame["y"]).mean() > 0.8


def test_a_frames_bounds_are_noted_and_binned_at_their_limits():
    frame = pd.DataFrame({"x": [*DECIMALS, *(f"<0.0{n}" for n in range(1, 9))], "y": [0, 1] * 24})
    assert "Numbers held as text" in " ".join(prepare(frame, "y").notes)
    (binned,) = heard(prepare, frame, "y", binning={"x": [0.1]})[0].inputs
    assert binned.codes.tolist() == [1] * 40 + [0] * 8


BANNER = ["# " + "-" * 40, "# Shop, all views", "# Pages", "# 20240101-20240131", "# " + "-" * 40]
HEAD = "Page,Views,Users,Bounce Rate"
PAGES = [f"/p{n},{900 - 7 * n},{500 - 3 * n},4{n}.1%" for n in range(8)]
BY_DAY = ["", "Day Index,Views", *(f"1/{day}/24,{300 + day}" for day in range(1, 32)), ",9796"]
BY_LAND = ["Land,Town,Users,New,Old", *(f"L{n},T{n},{n},1,2" for n in range(30))]


@pytest.mark.parametrize(
    "lines",
    [
        [*BANNER, "", HEAD, *PAGES, ",7004,3916,43.6%"],
        [*BANNER, "", HEAD, *PAGES, ',"57,004","13,916",43.6%', *BY_DAY],
        [*BANNER, "", HEAD, *PAGES, ",2000,800,43.6%"],
        [HEAD, *PAGES, *BY_DAY],
        [*BANNER, "", HEAD, ",7004,900,43.6%,Grand total", *PAGES],
        [*BANNER, HEAD, *PAGES, ",7004,900,43.6%,Grand total"],
        [*BANNER, "", HEAD, ",7004,900,43.6%,総計", *PAGES],
        [HEAD, ",7004,3916,43.6%", *PAGES],
        [HEAD, "Total,7004,3916,43.6%", *PAGES],
        [HEAD, *PAGES, "Total: Search,7004,3916,--", "Total: Account,9000,5000,--"],
        [*BANNER, HEAD, *PAGES, "", *BANNER, "# Start date: 20240101", *BY_LAND],
    ],
)
def test_a_report_gives_its_first_table_without_the_total(read, lines):
    table, told = read(lines)
    pd.testing.assert_frame_equal(table, read([HEAD, *PAGES])[0])
    assert "left out" in told


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("mark", ["", "# "])
def test_comments_may_hold_anything_and_outnumber_the_rows(read, separator, mark):
    comments = ["# Jan 1, 2024 - Jan 31, 2024", "# a, b, c, d", "#", "# Shop; all", "# ----"]
    table, told = read([*comments, *(x.replace(",", separator) for x in [mark + HEAD, *PAGES[:2]])])
    assert table["Views"].tolist() == [900, 893] and not told


@pytest.mark.parametrize("name", ["#", "# of visit"])
@pytest.mark.parametrize("gap", [[], [""]])
def test_a_header_may_start_with_a_number_sign(read, name, gap):
    assert read([f"{name},town", *gap, "1,Oslo", "2,Rome"])[0].columns.tolist() == [name, "town"]


def test_a_total_may_lack_its_name_in_any_column(read):
    table, _ = read([",".join(line.split(",")[::-1]) for line in [HEAD, *PAGES, ",7004,3916,4%"]])
    assert len(table) == len(PAGES)


def test_the_warning_names_the_cell_that_keeps_a_column_text(read):
    table, told = read(column(["<0.3", "lost", *DECIMALS, "1.2.3"]))
    assert table["x"].iloc[0] == "<0.3" and "since '1.2.3' on line 44" in told


def test_a_long_report_loses_both_totals(read):
    pages = [f"/p{n},{9000 - n},{n % 50},4.1%" for n in range(8000)]
    total = ",40004000,196000,4.1%"
    table, _ = read([*BANNER, "", HEAD, f"{total},Grand total", *pages, total, *BY_DAY])
    assert table.shape == (8000, 4) and table["Views"].sum() == 40_004_000


@pytest.mark.parametrize(
    "rows",
    [
        [",990,600,40.1%", *PAGES],
        [*PAGES[::-1], ",990,600,44.1%"],
        [",1,1,40.1%", *PAGES, ",7004,3916,43.6%"],
        ["/a,1,1,1%", "/b,2,2,1%", ",3,3,1%"],
        ["/a,1,5,1%", "/b,2,7,1%", "/c,3,6,1%", ",6,4,1%"],
        ["Total,5,4,1.1%", *PAGES],
    ],
)
def test_a_row_that_merely_lacks_a_name_is_data(read, rows):
    table, told = read([HEAD, *rows])
    assert len(table) == len(rows) and not told


def test_warnings_of_one_kind_are_gathered_and_all_are_kept(read):
    names = [f"rate {n}" for n in range(30)] + ["it's", "day"]
    rows = [[cell] * 31 + ["01/02/2024"] for cell in DECIMALS]
    for place in range(31):
        rows[place][place], rows[-1][place] = "lost", "spilt" if place % 2 else "1.5"
    table, told = read([";".join(row) for row in [names, *rows]])
    gathered, dates = told.split("\n")
    assert "'rate 0'" in gathered and "30 more columns: 'rate 1'" in gathered and "'day'" in dates
    assert len(table.attrs["reading"]["warnings"]) == 32


@pytest.mark.parametrize("options", [{"unit": "record"}, {}])
def test_the_note_on_repeated_forms_carries_a_patients_columns(options, tmp_path):
    rows = [
        [n, "fm"[n % 2], None, None, None] if visit == 0 else [n, None, visit, None, 5 * (n % 2)]
        for n in range(30)
        for visit in range(3)
    ]
    table = pd.DataFrame(rows, columns=["record", "sex", "visit", "unused", "score"])
    dora.Search(table, "score", **options).save(tmp_path / "saved.dora")
    notes = dora.Search.load(tmp_path / "saved.dora").run().notes
    assert "Set aside (filled only where the target is missing): 'sex'." in notes
    assert "Set aside (all values missing): 'unused'." in notes
    exec(notes[-1].partition(": ")[2], {"table": table, "unit": "record"})
    assert dora.discover(table, "score", progress=False, **options)[0].columns == ("sex",)
    assert table["score"].isna().sum() == 30


@pytest.mark.parametrize("values", [range(86), range(0, 430, 5), range(1935, 2021)])
def test_evenly_spaced_numbers_are_an_identifier_only_by_their_name(values):
    measures = ["Age", "age_years", "year", "Week", "dose (mg)", "Alter", "day_of_study", "hour"]
    keys = ["", 0, "Unnamed: 0", "column 1", "X", "...1", "_c0", "#", "row", "rownames", "Obs"]
    keys += ["userid", "S.No", "SEQN", "Patient", "record_id", "level_0", "row_num", "idx"]
    frame = pd.DataFrame(dict.fromkeys([*measures, *keys], values))
    table = prepare(frame.assign(target=np.arange(86) > 40), "target")
    assert list(table.labels(table.candidates)) == measures
