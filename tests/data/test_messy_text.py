"""Text files: what is read silently, what gets a warning, and what is refused."""

import pandas as pd
import pytest

from dora_nb import DoraError, DoraWarning, read_table

pytestmark = pytest.mark.filterwarnings("error")

DAY = pd.Timestamp


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "t.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        frame = read_table(path, **options).astype(object)
        return frame.where(frame.notna(), None).to_dict("list")

    return read


def column(cells, separator=";"):
    return f"x{separator}y\n" + "".join(f"{cell}{separator}a\n" for cell in cells)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["None", "NA", "", "?", "null", "pill"], ["None", "NA", None, None, "null", "pill"]),
        (["NA", "", "NA"], ["NA", None, "NA"]),
        (["1.5", "NA", "2e3", "-inf"], [1.5, None, 2000, float("-inf")]),
        (["007", "7", ""], ["007", "7", None]),
        (["9007199254740993", "9007199254740992", ""], [2**53 + 1, 2**53, None]),
        (["1" * 25, "1" * 24 + "2"], ["1" * 25, "1" * 24 + "2"]),
        (["1.234,5", "−2", "(3,5)"], [1234.5, -2, -3.5]),
        (["12,34,567.5", "1"], [1234567.5, 1]),
        (["$1,200.50", "-$3.00"], [1200.5, -3]),
        (["1,5 €", "20 €"], [1.5, 20]),
        (["5%", "12.5%"], [5, 12.5]),
        (["5 kg", "7 kg"], [5, 7]),
        (["5 kg", "5 g"], ["5 kg", "5 g"]),
        (["$5", "€5"], ["$5", "€5"]),
        (["2", "3", "4", "5more"], ["2", "3", "4", "5more"]),
        (["10-19", "20-29"], ["10-19", "20-29"]),
        (["1.2.10", "1.3.11"], ["1.2.10", "1.3.11"]),
        (["10.0.0.1", "10.0.0.2"], ["10.0.0.1", "10.0.0.2"]),
        (["TRUE", "false", ""], [True, False, None]),
        (["01/02/2024", "13/02/2024"], [DAY("2024-02-01"), DAY("2024-02-13")]),
        (["1/2/24 1:30 PM", "1/13/99"], [DAY("2024-01-02 13:30"), DAY("1999-01-13")]),
        (["2024-03-31T03:00+02:00", ""], [DAY("2024-03-31 01:00", tz="UTC"), None]),
        (["8:30", "25:00:01"], [pd.Timedelta("8.5h"), pd.Timedelta("25h1s")]),
        (["008.45", "401.9"], ["008.45", "401.9"]),
        (["12E3", "14E2"], ["12E3", "14E2"]),
        (["-0.0", "0.0", "1.5"], [0, 0, 1.5]),
        (["3-Feb-45", "3 Sept. 1999"], [DAY("1945-02-03"), DAY("1999-09-03")]),
        (["03feb2020", "04FEB2020:10:30:00"], [DAY("2020-02-03"), DAY("2020-02-04 10:30")]),
        (["2020m1", "2020m11"], [DAY("2020-01-01"), DAY("2020-11-01")]),
        (["Monday, March 4th, 2024 12:05 a.m."], [DAY("2024-03-04 00:05")]),
        (["2024/03/01 1:15:07 PM GMT+2"], [DAY("2024-03-01 11:15:07", tz="UTC")]),
        (["2024/03/01 1:15:07 PM EST"], [DAY("2024-03-01 13:15:07")]),
        (["Mon Jan 15 10:00:00 2024"], [DAY("2024-01-15 10:00")]),
        (["1:15 PM", "12:30 AM"], [pd.Timedelta("13h15min"), pd.Timedelta("30min")]),
        (["58:01", "1:00:09"], [pd.Timedelta("58min1s"), pd.Timedelta("1h9s")]),
        (['"say \\"a;b\\""', "C:\\x"], ['say "a;b"', "C:\\x"]),
        (['"C:\\"', '"D:\\"'], ["C:\\", "D:\\"]),
        (['"a;""b""\nc"', '5" disk'], ['a;"b"\nc', '5" disk']),
        (["long " * 40_000 + "text", "b"], ["long " * 40_000 + "text", "b"]),
    ],
)
def test_cells_read_silently(read, cells, values):
    assert read(column(cells))["x"] == values


@pytest.mark.parametrize(
    ("cells", "values", "message", "option", "settled"),
    [
        (["1.234", "2"], [1234, 2], "'1.234' on line 2 is ambiguous", {"decimal": "."}, [1.234, 2]),
        (
            ["01/02/2024"],
            [DAY("2024-02-01")],
            "day and month are ambiguous",
            {"dayfirst": False},
            [DAY("2024-01-02")],
        ),
        (
            ["1", "None", ""],
            [1, None, None],
            "'None' on line 3",
            {"missing": "None"},
            [1, None, None],
        ),
        (["2.1", "2.10"], ["2.1", "2.10"], "would be one", {"types": {"x": "number"}}, [2.1, 2.1]),
        (["2", "2.0"], [2, 2], "read as one value", {"types": {"x": "text"}}, ["2", "2.0"]),
        (
            ["1.5", "2", "3", "tbd"],
            ["1.5", "2", "3", "tbd"],
            "'tbd' on line 5 is not a number",
            {"missing": ["tbd", 3]},
            [1.5, 2, None, None],
        ),
    ],
)
def test_an_ambiguity_warns_and_an_option_settles_it(read, cells, values, message, option, settled):
    with pytest.warns(DoraWarning, match=f"column 'x'.*{message}"):
        assert read(column(cells))["x"] == values
    assert read(column(cells), **option)["x"] == settled


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["Yes", "yes", "no"], "'Yes' / 'yes'"),
        (["New York", "New  York"], "'New  York' / 'New York'"),
        (["O'Neil", "O’Neil"], "case or spacing"),
        (["1,1", "1,10", "2"], "'1,1' on line 2 and '1,10' on line 3"),
        (["0.5", "9007199254740993", "9007199254740992"], "would be one number"),
        ([f"{2000 + n}q{n % 4 + 1}" for n in range(20)], "If it is a date"),
        (["1,5", "2.5"], "the same decimal mark"),
        (["13/01/2024", "01/13/2024"], "day first in '13/01/2024'"),
        (["2024-01-30", "2024-02-01", "2024-02-30"], "'2024-02-30' is not a valid date"),
        (["2024-01-30", "2024-02-01", "2024-13-02"], "'2024-13-02' is not a valid date"),
    ],
)
def test_doubtful_cells_stay_text_with_a_warning(read, cells, message):
    with pytest.warns(DoraWarning, match=f"column 'x'.*{message}"):
        assert read(column(cells))["x"] == cells


@pytest.mark.parametrize(
    ("cells", "first", "message"),
    [
        (["1-Jan-28", "1-Jan-31"], DAY("2028-01-01"), "wrong century"),
        (["2024-01-20", "21/01/2024"], DAY("2024-01-20"), "several formats"),
        (["2024-01-20 10:00 EST", "2024-01-20 09:00 PST"], DAY("2024-01-20 10:00"), "zones"),
        (["250.10", "401.9"], 250.1, "written like a code"),
        (["12:30", "1:02:03"], pd.Timedelta("12min30s"), "read as minutes"),
        ([f"{n / 10:.2f}" for n in range(361, 390)] * 3 + ["36.1"], 36.1, "read as one value"),
    ],
)
def test_a_likely_reading_is_taken_with_a_warning(read, cells, first, message):
    with pytest.warns(DoraWarning, match=message):
        assert read(column(cells))["x"][0] == first


def test_many_codes_that_would_merge_stay_text(read):
    codes = [f"{n}.{end}" for n in range(140, 900, 37) for end in ("1", "10", "13")] * 2
    with pytest.warns(DoraWarning, match="would be one number"):
        assert read(column(codes))["x"] == codes


@pytest.mark.parametrize("separator", [",", "\t"])
def test_ticked_answers_are_no_decimals_and_sway_no_other_column(read, separator):
    with pytest.warns(DoraWarning, match="'1,3' on line 2 looks like a list"):
        table = read('q|kg\n"1,3"|1.500\n"2,4"|2.750\n'.replace("|", separator))
    assert table == {"q": ["1,3", "2,4"], "kg": [1.5, 2.75]}


def test_between_commas_only_both_marks_speak_for_the_file(read):
    assert read('a,b\n"1.200,5",1.234\n')["b"] == [1234]
    with pytest.warns(DoraWarning, match="'b'.*ambiguous"):
        assert read('a,b\n"0,5",1.234\n') == {"a": [0.5], "b": [1.234]}


def test_missing_codes_match_by_value(read):
    assert read(column(["-99,0", "-99", "1,5"]), missing=-99)["x"] == [None, None, 1.5]
    assert read(column(["-99.00", "low"]), missing=[-99])["x"] == [None, "low"]
    assert read(column(["1", "0", "5.5"]), missing=["1,000", "00"])["x"] == [1, 0, 5.5]


def test_types_are_taken_as_given_or_refused(read):
    text = "a,b,c\n007,20240131,1.50\n8,20240201,1.25\n"
    table = read(text, types={"a": "number", "b": "%Y%m%d", "c": "category"})
    days = [DAY("2024-01-31"), DAY("2024-02-01")]
    assert table == {"a": [7, 8], "b": days, "c": ["1.50", "1.25"]}
    assert read(text, types={"b": "date"})["b"] == days
    with pytest.raises(DoraError, match="'tbd' on line 4, which is not a number"):
        read(text + "tbd,1,1\n", types={"a": "number"})
    with pytest.raises(DoraError, match=r"no column 'aa'.*Did you mean 'a'"):
        read(text, types={"aa": "text"})


@pytest.mark.parametrize(
    ("labels", "encoding"),
    [("是否", "gbk"), ("男女", "cp932"), ("МЖ", "cp1251"), (["była"], "cp1250")],
)
def test_a_few_letters_in_another_code_page_warn(read, labels, encoding):
    with pytest.warns(DoraWarning, match="set the encoding"):
        read(column(labels).encode(encoding))


def test_other_columns_settle_the_decimal_mark(read):
    assert read("a;b\n1.234;0,5\n") == {"a": [1234], "b": [0.5]}
    assert read("a;b\n1.234;0.5\n") == {"a": [1.234], "b": [0.5]}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("name\nNew York\nOslo\n", ["name"]),
        (",a,b\nx,p,q\ny,r,s\n", ["column 1", "a", "b"]),
        ("a,,,d\nx,1,2,q\ny,3,4,s\n", ["a", "column 2", "column 3", "d"]),
        ("0,1,2\n5,3,1\n2,2,0\n", ["0", "1", "2"]),
        ("land,2019,2020\nx,5,3\ny,2,2\n", ["land", "2019", "2020"]),
        ("A,B\nA,B2\nC,B\n", ["A", "B"]),
        ("Preis, netto;Maß, cm\n1,5;2,5\n3,5;4,5\n", ["Preis, netto", "Maß, cm"]),
        ("a  b\n 1  2\n 3  4\n", ["a", "b"]),
        ('a\tb\n"open\t1\nx\t2\n', ["a", "b"]),
        ("a,b\nTotal,1\nx,2\n", ["a", "b"]),
        ("a,b,c\nx,1,2,\ny,3,4,\n", ["a", "b", "c"]),
        ("a,b,c\nx,1,2\ny,,\n", ["a", "b", "c"]),
    ],
)
def test_layouts_read_silently(read, text, names):
    table = read(text)
    assert list(table) == names
    assert len(table[names[0]]) == 2


BODY = "x,1,2\ny,3,4\nx,5,6\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Exported,2024-01-01\nBy,admin\na,b,c\n" + BODY, "start on line 3"),
        ("Sales, north, 2024\n\na,b,c\n" + BODY, "start on line 3"),
        ("a,b,c\n,kg,m\n" + BODY, "line 2 looks like units"),
        ("a,b,c\n" + BODY + "Total,9,12\n", "line 5 .'Total'."),
        ("a,b,c\n" + BODY + "\nFigures are rounded,,\n", "line 6 .'Figures"),
        ("a,b,c\nx,1,2\na,b,c\ny,3,4\nx,5,6\n", "line 3 repeats the header"),
    ],
)
def test_lines_left_out_are_named(read, text, message):
    with pytest.warns(DoraWarning, match=message):
        assert read(text) == {"a": ["x", "y", "x"], "b": [1, 3, 5], "c": [2, 4, 6]}


def test_a_file_without_names_loses_no_row(read):
    with pytest.warns(DoraWarning, match="line 1 looks like data"):
        guessed = read(BODY)
    assert guessed == read(BODY, header=0) == read(BODY, header="none") and guessed["column 2"] == [
        1,
        3,
        5,
    ]
    assert read(BODY, header=2) == {"y": ["x"], "3": [5], "4": [6]}


def test_types_hold_across_a_long_file(read):
    table = read("a,b\n" + "7,1\n" * 120_000 + "007,1.5\n")
    assert len(table["a"]) == 120_001
    assert table["a"][-2:] == ["7", "007"] and table["b"][-2:] == [1, 1.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b,c\n" + BODY + "z,7\n", "line 5 has 2 cells"),
        ("a,b,c\nz,7,8,9\n" + BODY, "line 2 has 4 cells"),
        ("a,b\n1,2\n3,4,5\n", "line 3 has 3 cells"),
        ("a,b,c\n" + BODY * 200 + "z\n" + BODY, "line 602 has 1 cell"),
        ('a,b,c\nx,1,"2\n' + BODY, "quote opened on line 2"),
        ('a,b,c\n"x,1,2\ny,3,4\n"z,5,6\n', "quote opened on line 2"),
    ],
)
def test_a_broken_line_is_named(read, text, message):
    with pytest.raises(DoraError, match=message):
        read(text)


def test_other_code_pages_warn_and_can_be_named(read):
    cities = ["Москва", "Нижний Новгород", "Екатеринбург"]
    content = column(cities).encode("cp1251")
    with pytest.warns(DoraWarning, match="set the encoding"):
        assert len(set(read(content)["x"])) == 3
    assert read(content, encoding="cp1251")["x"] == cities
    with pytest.warns(DoraWarning, match="line 4 has bytes that are not UTF-8"):
        assert read(column(["é", "ö"]).encode() + b"\xe9;a\n")["x"] == ["é", "ö", "é"]


@pytest.mark.parametrize(
    "option",
    [
        *({"separator": ";;"}, {"decimal": "x"}, {"dayfirst": "no"}, {"encoding": "x"}),
        *({"header": -1}, {"header": [0, 1]}, {"skip": 2}, {"types": "text"}, {"progress": "no"}),
    ],
)
def test_a_wrong_option_is_named(read, option):
    with pytest.raises(DoraError, match=next(iter(option))):
        read(column([1]), **option)
