"""Text that can be read two ways: digits, signs, the order of dates, separators, several tables."""

import datetime

import pandas as pd
import pytest

from dora_nb import DoraError, DoraWarning, read_table
from dora_nb._data import prepare
from dora_nb._io import delimited

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "t.csv").write_bytes(text.encode())
        frame = read_table(tmp_path / "t.csv", **options).astype(object)
        return frame.where(frame.notna(), None).to_dict("list")

    return read


@pytest.fixture
def read_column(read):
    def read_column(cells, **options):
        return read("x\ty\n" + "".join(f"{cell}\ta\n" for cell in cells), **options)["x"]

    return read_column


@pytest.mark.parametrize(
    "cells",
    [
        ["10²", "10³"],
        ["5", "7¹"],
        ["①", "②"],
        ["1₂", "3₂"],
        ["5 ½", "6 ½"],
        ["٣", "٤"],
        ["١:٣٠", "٢:٣٠"],
        ["1_000", "2_000"],
    ],
)
def test_only_plain_digits_are_digits(read_column, cells):
    assert read_column(cells) == cells


def test_other_spaces_signs_and_units_are_still_read(read_column):
    assert read_column(["−1\u202f200,5", "3\xa0000"]) == [-1200.5, 3000]
    assert read_column(["5 m²", "7 m²"]) == read_column(["5℃", "7℃"]) == [5, 7]
    assert read_column(["１２．５", "3"]) == [12.5, 3]


@pytest.mark.parametrize("cell", ["٣", "1_000"])
def test_arff_numbers_have_plain_digits(read, cell):
    with pytest.raises(DoraError, match="declared numeric"):
        read(f"@relation r\n@attribute a real\n@data\n1\n{cell}\n")


def test_a_trailing_minus_is_a_guess(read_column):
    for grades in (["1", "2-", "3"], ["65-", "18", "40"], ["1−", "2"]):
        with pytest.warns(DoraWarning, match="looks like a grade"):
            assert read_column(grades) == grades
    with pytest.warns(DoraWarning, match="'12.50-' on line 3 was read as a negative number"):
        assert read_column(["3.25", "12.50-"]) == [3.25, -12.5]
    with pytest.warns(DoraWarning, match=r"'\(2\)' on line 3 was read as a negative number"):
        assert read_column(["1", "(2)"]) == [1, -2]
    assert read_column(["1", "2-"], types={"x": "number"}) == [1, -2]


@pytest.mark.parametrize("gap", ["#NULL!", "#SPILL!", "#VALEUR!", ".a"])
def test_what_programs_write_for_no_value_is_missing(read_column, gap):
    assert read_column(["1.5", gap, "3"]) == [1.5, None, 3]


def test_the_null_of_spss_is_missing_among_labels_too(read_column):
    assert read_column(["yes", "#NULL!", ""]) == ["yes", None, None]


@pytest.mark.parametrize(
    ("start", "step", "count", "pattern", "message"),
    [
        ("2021-01-01", "MS", 12, "%y-%m-%d", "year may be first or last"),
        ("2015-01-01", "QS", 30, "%y-%m-%d", "year may be first or last"),
        ("2024-03-01", "D", 28, "%y-%m-%d", "year may be first or last"),
        ("2009-03-02", "7D", 80, "%y-%m-%d 00:00", "year may be first or last"),
        ("2010-12-31", pd.DateOffset(years=1), 14, "%y-%m-%d", "year may be first or last"),
        ("1998-11-20", "9D", 20, "%y/%m/%d", ""),
        ("1999-11-20", "9D", 20, "%y-%m-%d", ""),
        ("2024-03-01", "D", 28, "%d-%m-%y", ""),
        ("2005-01-01", "MS", 200, "%d-%m-%y", "day and month are ambiguous"),
        ("1980-01-01", "MS", 36, "%d/%m/%Y", "day and month are ambiguous"),
        ("1980-01-01", "MS", 36, "%m.%d.%Y", "day and month are ambiguous"),
        ("1980-01-01", "MS", 12, "%d/%m/%Y", "day and month are ambiguous"),
        ("1980-01-01", "QS", 4, "%d/%m/%Y", "day and month are ambiguous"),
        ("1980-01-01", "6MS", 9, "%d/%m/%y", "day and month are ambiguous"),
        ("1980-01-05", pd.DateOffset(months=1), 30, "%d/%m/%Y", "day and month are ambiguous"),
        ("1980-01-01", "D", 9, "%m/%d/%Y", "day and month are ambiguous"),
        ("1980-01-01", "12h", 24, "%m/%d/%Y %H:%M", "day and month are ambiguous"),
    ],
)
def test_the_order_of_a_dates_fields(read_column, start, step, count, pattern, message):
    days = pd.date_range(start, periods=count, freq=step)
    if message:
        with pytest.warns(DoraWarning, match=message):
            assert read_column(days.strftime(pattern)) == list(days)
    else:
        assert read_column(days.strftime(pattern)) == list(days)


def test_one_impossible_day_does_not_silently_put_the_year_first(read_column):
    cells = [f"{day}/03/24" for day in range(10, 20)]
    with pytest.warns(DoraWarning, match="'31/02/24' is not a valid date"):
        assert read_column([*cells, "31/02/24"])[0] == cells[0]
    with pytest.warns(DoraWarning) as caught:
        read_column([*cells, "32/03/24"])
    assert "year may be first or last" in str(caught[0].message)


def test_with_slashes_a_short_year_stays_last_but_the_doubt_is_named(read_column):
    cells = [f"24/03/{day:02}" for day in range(1, 20)]
    with pytest.warns(DoraWarning, match="'24/03/01' was read with the day first"):
        assert read_column(cells)[0] == pd.Timestamp("2001-03-24")
    assert read_column(cells, types={"x": "%y/%m/%d"})[0] == pd.Timestamp("2024-03-01")
    assert read_column(cells, dayfirst=True)[0] == pd.Timestamp("2001-03-24")


@pytest.mark.parametrize("pattern", ["%Y-%m-%d", "%d.%m.%Y", "%d %b %Y", "%Y-%m-%d %H:%M+00:00"])
def test_dates_beyond_the_range_of_nanoseconds(read_column, pattern):
    days = [datetime.datetime(year, 12, 31) for year in (2020, 9999, 1500)]
    cells = [day.strftime(pattern) for day in days]
    for types in ({}, {"x": pattern}):
        assert [day.replace(tzinfo=None) for day in read_column(cells, types=types)] == days


def test_durations_keep_their_sign_their_length_and_their_nanoseconds(read_column):
    hours = [datetime.timedelta(hours=size) for size in (-1.5, -0.25, 24, 3_000_000)]
    assert read_column(["-1:30", "-0:15", "24:00", "3000000:00"]) == hours
    assert read_column(["0:00:00.000000001"]) == [pd.Timedelta(1, "ns")]


@pytest.mark.parametrize(("outer", "inner"), [",;", ",|", ",\t", ";,", "\t,", " ,", " ;"])
def test_a_separator_inside_quotes_separates_nothing(read, outer, inner):
    note = f"a{inner}b{inner}c"
    rows = [outer.join([f'"T{n}"', f'"{note}"', str(n)]) for n in range(9)]
    text = "\n".join([outer.join(['"task"', '"note"', '"n"']), *rows])
    assert read(text)["note"] == [note] * 9
    if outer != " ":
        with pytest.raises(DoraError, match="line 2 has 3 cells"):
            read(text.replace('"n"', f'"n"{outer}"more"'))


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_pointer_to_a_large_file_is_refused(read, line_end):
    lines = ["version https://git-lfs.github.com/spec/v1", f"oid sha256:{'0' * 64}", "size 9"]
    with pytest.raises(DoraError, match=r"Git LFS pointer.*git lfs pull"):
        read("\ufeff" + line_end.join(lines))
    with pytest.raises(DoraError, match="git-annex pointer"):
        read("/annex/objects/MD5E-s9--00.csv" + line_end)


@pytest.mark.parametrize(
    ("lines", "values"),
    [
        (["1", "", "absent", "3"], ["1", "absent", "3"]),
        (["yes", "", "maybe", "no", "no"], ["yes", "maybe", "no", "no"]),
        (["1,25", "0,5", "3,75"], [1.25, 0.5, 3.75]),
        (["5 kg", "7 kg"] * 6, [5, 7] * 6),
        (["Jan 5, 2024", "Feb 6, 2024"], [pd.Timestamp("2024-01-05"), pd.Timestamp("2024-02-06")]),
        (["2024-01-05 10:00"] * 12, [pd.Timestamp("2024-01-05 10:00")] * 12),
        (['"a;b"', '"c,d"'], ["a;b", "c,d"]),
    ],
)
def test_one_column_keeps_its_name_and_its_rows(read, lines, values):
    assert read("\n".join(["x", *lines])) == {"x": values}


@pytest.mark.parametrize(
    "cells",
    [
        ["Doe, Jane", "Roe, Rick", "Poe, Edgar"],
        ["good", "slow, but fine", "bad", "fine"],
        ["fine; thanks", "bad", "good", "so so"],
        ["red", "red|blue", "green", "blue"],
        [f"{first} {last}" for first in ("Al", "Bo", "Cy") for last in ("Wu", "Ng", "Li", "Ho")],
    ],
)
def test_one_column_of_prose_is_not_split(read, cells):
    with pytest.warns(DoraWarning, match="was read as one column"):
        assert read("\n".join(["x", *cells])) == {"x": cells}


def test_the_name_of_one_column_may_hold_a_comma_or_a_space(read):
    assert read("Price, EUR\n12\n15\n") == {"Price, EUR": [12, 15]}
    start = pd.Timestamp("2024-01-05 10:00")
    assert read(f"start date\n{start}\n{start}\n") == {"start date": [start, start]}
    with pytest.warns(DoraWarning, match="was split at its spaces"):
        assert list(read("full name\nAnn Lee\nBo Wu\n")) == ["full", "name"]


def test_short_dates_without_leading_zeros_are_not_passed_over(read_column):
    cells = [f"23-1-{day}" for day in range(1, 15)]
    with pytest.warns(DoraWarning, match="'23-1-1' on line 2 has no known format"):
        assert read_column(cells) == cells


def test_a_title_is_told_from_the_name_of_one_column(read):
    with pytest.warns(DoraWarning, match="start on line 3"):
        assert read("Results\n\nx\n1\n2\n") == {"x": [1, 2]}
    with pytest.warns(DoraWarning, match="start on line 3"):
        assert read("# Exported: 2024-01-01\n# By: Al\nx\n1\n2\n") == {"x": [1, 2]}
    assert read("Results\nx, y\n1, 2\n") == {"x": [1], "y": [2]}
    assert read("Results\nx,y\np,q\n") == {"x": ["p"], "y": ["q"]}


VISITS = ["site,guests,cost", *(f"s{n % 3},{n},{n}.5" for n in range(12))]
OTHER_TABLES = {
    "wider": ["host,day,place,mode,staff", "Al,Mon,Oslo,air,2", "Bo,Fri,Rome,rail,1"],
    "as wide": ["host,day,place", "Al,Mon,Oslo", "Bo,Fri,Rome"],
    "narrower": ["host,staff", "Al,2", "Bo,1"],
    "years": ["host,2020,2021,2022", "Al,2,3,4", "Bo,1,1,1"],
}


@pytest.mark.parametrize("other", OTHER_TABLES.values(), ids=OTHER_TABLES)
@pytest.mark.parametrize("title", [[], ["Trips"]])
@pytest.mark.parametrize("width", [0, 6])
def test_of_stacked_tables_the_longest_is_read(read, other, title, width):
    def padded(lines):
        return "\n".join(line + "," * (width - line.count(",")) for line in lines)

    visits, text = read("\n".join(VISITS)), padded([*VISITS, "", *title, *other])
    with pytest.warns(DoraWarning, match="another table seems to start on line 15"):
        assert read(text) == visits
    assert read(text, header=15 + len(title)) == read("\n".join(other))
    with pytest.warns(DoraWarning, match=f"taken to start on line {5 + len(title)}"):
        assert read(padded([*other, "", *title, *VISITS])) == visits


def test_a_title_parts_tables_of_one_header_and_a_wider_one_without_a_gap(read):
    visits = read("\n".join(VISITS))
    for rest in (["", "South", *VISITS[:4]], ["Trips", *OTHER_TABLES["wider"]]):
        with pytest.warns(DoraWarning, match="another table"):
            assert read("\n".join([*VISITS, *rest])) == visits
    with pytest.warns(DoraWarning, match="repeats the header"):
        assert len(read("\n".join([*VISITS, "", *VISITS]))["site"]) == 24


def test_a_second_table_is_found_far_down_a_long_file(read, monkeypatch):
    monkeypatch.setattr(delimited, "_MIN_BLOCK_BYTES", 500)
    for rows in range(700, 760, 7):
        lines = [VISITS[0], *[VISITS[1]] * rows, "", "host,day,place", *["Al,Mon,Oslo"] * 300]
        with pytest.warns(DoraWarning, match=f"start on line {rows + 3}"):
            assert read("\n".join(lines))["guests"] == [0] * rows


def test_an_odd_row_after_an_empty_one_starts_no_table(read):
    scores = "name,score\n" + "Al,1\nBo,2\n" * 6 + "\nCy,absent\nDi,4\n"
    with pytest.warns(DoraWarning, match="'absent' was read as missing"):
        assert len(read(scores)["name"]) == 14
    assert len(read("a,b,c\np,q,r\ns,t,u\n\nv,w,\nx,y,z\n")["a"]) == 4
    text = "name,a,b\nAl,1,2\nBo,2,3\n\nCy,ill,away\nDi,4,5\n"
    assert len(read(text, skip=[4])["name"]) == 4


def test_many_comments_do_not_stall_the_detection_of_a_format(read):
    comments = "# " * 200 + "\n" + "#" * 200 + "\n"
    assert read(comments + '{"a": 1}\n{"a": 2}') == read(comments + "a\n1\n2", header=3)
    head = "% " * 200 + "\n" + "%" * 200 + "\n@relation r\n@attribute a {" + "'x', " * 200
    assert read(head + "y} % {z}\n@data\n'x' % it's\ny%\n") == {"a": ["x", "y"]}
    with pytest.raises(DoraError, match="the type"):
        read(head + "y\n@data\n")


def test_text_in_a_frame_is_binned_without_changing_a_value():
    keys = [str(2**53 + n) for n in range(4)]
    for gap in ([None], ["NA"]):
        frame = pd.DataFrame({"x": [*keys * 2, *gap], "y": [0, 1, 2] * 3})
        assert prepare(frame, "y", binning={"x": 4}).report()["distinct"][0] == 4
    frame = pd.DataFrame({"x": pd.Series(["1", "2", "\ud83d"], dtype=object), "y": [0, 1, 1]})
    with pytest.raises(DoraError, match="cannot be binned"):
        prepare(frame, "y", binning={"x": 2})
