"""Headers of survey exports, workbooks as people lay them out, and statistics packages' files."""

import warnings
import zipfile

import openpyxl
import pandas as pd
import pyreadstat
import pytest

from dora_nb import DoraError, DoraWarning, read_table

pytestmark = pytest.mark.filterwarnings("error")

ANSWERS = "".join(
    f"{70 + n},{'Tea' * (n % 2)},{'Milk' * (n < 3)},{'yn'[n % 2]}\n" for n in range(8)
)


@pytest.fixture
def read(tmp_path):
    def read(content, merged=(), **options):
        path = tmp_path / "t"
        if isinstance(content, str):
            path.write_text(content, "utf-8")
        else:
            book = openpyxl.Workbook()
            for place, value in content.items() if isinstance(content, dict) else ():
                book.active[place] = value
            for row in content if isinstance(content, list) else ():
                book.active.append(row)
            for cells in merged:
                book.active.merge_cells(cells)
            book.save(path)
        return read_table(path, **options)

    return read


def test_qualtrics_keeps_its_names_and_its_questions(read):
    ids = ",".join(['"{""ImportId"":""x""}"'] * 4)
    text = f'Id,Q1_1,Q1_2,Q2\nResponse ID,"Drink?\nTea",Drink? Milk,Again?\n{ids}\n' + ANSWERS
    table = read(text)
    assert list(table) == ["Id", "Q1_1", "Q1_2", "Q2"] and table["Id"].tolist() == [*range(70, 78)]
    assert table.attrs["reading"]["questions"]["Q2"] == "Again?"
    assert table.attrs["reading"]["header"] == [1, 2, 4]
    assert read(text, header=2)["Again?"].equals(table["Q2"])


def test_qualtrics_workbook_has_two_header_rows(read):
    rows = [["StartDate", "EndDate", "Q1"], ["Start Date", "End Date", "Why?"], [1, 2, "a"]]
    assert read(rows).to_dict("list") == {"StartDate": [1], "EndDate": [2], "Q1": ["a"]}


def test_a_question_over_several_columns(read):
    names = ["Id", "Drink? - Tea", "Drink? - Milk", "Again?"]
    table = read("Id,Drink?,,Again?\n,Tea,Milk,Response\n" + ANSWERS)
    assert list(table) == names and len(table) == 8
    unmarked = "Id,Drink?,,Again?\n,Tea,Milk,\n" + ANSWERS
    with pytest.warns(DoraWarning, match="lines 1 and 2 were both read as names"):
        assert read(unmarked).equals(table)
    assert read(unmarked, header=[1, 2]).equals(table)


def test_a_second_header_in_another_language(read):
    with pytest.warns(DoraWarning, match="both read as names"):
        assert len(read("Id,A?,B?\n,Antwort,Antwort\n1,ja,x\n2,nein,y\n")) == 2


def test_a_first_row_with_a_gap_is_no_second_header(read):
    assert len(read("name,a,,c\nAl,,x,y\nBo,u,x,y\nCy,v,z,y\n")) == 3


def test_lines_can_be_skipped(read):
    table = read("a;b;c;d;e\nId,A,B,C\nnot, data\n" + ANSWERS, skip=[1, 3, 11])
    assert table["Id"].tolist() == [*range(70, 77)]


def test_header_0_warns_of_a_line_of_names(read):
    with pytest.warns(DoraWarning, match="header=0 means that there is no header"):
        table = read("Id,A,B,C\n" + ANSWERS, header=0)
    assert len(table) == 9 and table.equals(read("Id,A,B,C\n" + ANSWERS, header="none"))


@pytest.mark.parametrize(
    "keys", [[f"S-{n}" for n in range(8)], ["Al", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal"]]
)
def test_a_first_row_with_a_key_is_data(read, keys):
    text = "".join(f"{key},{'ab'[n % 2]},{'xyz'[n % 3]}\n" for n, key in enumerate(keys))
    with pytest.warns(DoraWarning, match="line 1 looks like data"):
        assert read(text)["column 1"].tolist() == keys


@pytest.mark.parametrize("separator", [" ", "\t", ","])
def test_r_gives_the_rows_names_no_name(read, separator):
    text = '"mpg" "kind"\n"Fiat" 21.5 "a"\n"Opel" 30 "b"\n"Saab" 19 "a"\n'
    with pytest.warns(DoraWarning, match="a name too few"):
        table = read(text.replace(" ", separator))
    assert list(table) == ["column 1", "mpg", "kind"] and table["mpg"].tolist() == [21.5, 30, 19]


def test_repeated_names_are_numbered(read):
    with pytest.warns(DoraWarning, match="same name"):
        assert list(read("a,a,a (2),a\n1,2,3,4\n")) == ["a", "a (3)", "a (2)", "a (4)"]


def test_merged_cells_fill_the_table_but_not_its_title(read):
    rows = [["Sales"], ["site", "am", "pm"], ["N", 1, 2], [None, 3], ["S", 4, 5], [None, 6, 7]]
    table = read(rows, ["A1:C1", "A3:A4", "A5:A6", "B4:C4"])
    assert table.to_dict("list") == {"site": [*"NNSS"], "am": [1, 3, 4, 6], "pm": [2, 3, 5, 7]}


def test_merged_headings_are_joined(read):
    rows = [["site", "sales"], [None, 2023, 2024], ["N", 1, 2], ["S", 3, 4]]
    with pytest.warns(DoraWarning, match="both read as names"):
        assert list(read(rows, ["A1:A2", "B1:C1"])) == ["site", "sales - 2023", "sales - 2024"]


def test_numbers_that_a_workbook_stores_as_text_warn(read):
    rows = [["code", "kg"], ["401.9", 1.234], ["250.1", 2.345]]
    with pytest.warns(DoraWarning, match="'code'.*stored as text"):
        assert read(rows)["code"].tolist() == [401.9, 250.1]
    table = read(rows, types={"code": "text"}, decimal=",")
    assert table.to_dict("list") == {"code": ["401.9", "250.1"], "kg": [1.234, 2.345]}


@pytest.mark.parametrize("far", ["A1048576", "XFD1048576", "DA9000"])
def test_a_stray_cell_is_left_out(read, far):
    with pytest.warns(DoraWarning, match=f"left out: {far}"):
        table = read({"A1": "a", "B1": "b", "A2": 1, "B2": 2, far: "oops"})
    assert table.to_dict("list") == {"a": [1], "b": [2]}


def test_a_far_cell_in_opendocument_is_refused(tmp_path):
    cell = '<table:table-cell office:value-type="float" office:value="1"/>'
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            f"<table:table><table:table-row>{cell}</table:table-row><table:table-row table:number-"
            'rows-repeated="999998"/><table:table-row><table:table-cell table:number-columns-'
            f'repeated="99"/>{cell}</table:table-row></table:table>',
        )
    with pytest.raises(DoraError, match="row 1,000,000 and column 100"):
        read_table(tmp_path / "t.ods")


def test_spss_labels_and_missing_codes(tmp_path):
    codes = pd.DataFrame(
        {"mood": [1, 2, 3, 9] * 5, "age": [*range(20, 39), 98], "same": [1, 2] * 10}
    )
    labels = {
        "mood": {1: "sad", 3: "glad", 9: "refused"},
        "age": {98: "unknown"},
        "same": {1: "other", 2: "other"},
    }
    pyreadstat.write_sav(
        codes,
        path := str(tmp_path / "t"),
        column_labels={"mood": "How are you?"},
        variable_value_labels=labels,
        missing_ranges={"mood": [9]},
    )
    with pytest.warns(DoraWarning, match=r"'age'.*98 \(unknown\)"):
        table = read_table(path)
    assert table["mood"].cat.categories.tolist() == ["sad", "2", "glad"]
    assert table["mood"].isna().sum() == 5 and table["age"].max() == 98
    assert table["same"][:2].tolist() == ["other (1)", "other (2)"]
    assert table.attrs["reading"]["questions"] == {"mood": "How are you?"}
    table = read_table(path, missing=[98], types={"mood": "number"})
    assert (table["age"].max(), table["mood"].max()) == (38, 3)


def test_stata_and_sas(tmp_path):
    days = pd.to_datetime(["2020-01-31", "2021-02-01"])
    frame = pd.DataFrame({"size": pd.Categorical(["small", "big"], ["small", "big"]), "day": days})
    for version in (114, 118):
        frame.to_stata(tmp_path / "t", write_index=False, version=version)
        table = read_table(tmp_path / "t")
        assert table["size"].equals(frame["size"]) and table["day"].tolist() == days.tolist()
    pyreadstat.write_xport(pd.DataFrame({"x": [1.5, None], "w": ["a", ""]}), str(tmp_path / "t"))
    table = read_table(tmp_path / "t")
    assert table.iloc[0].tolist() == [1.5, "a"] and table.iloc[1].isna().all()


@pytest.mark.parametrize("kind", ["sav", "por", "dta", "xport"])
def test_a_file_cut_short_does_not_pass_for_whole(tmp_path, kind):
    frame, path = pd.DataFrame({"X": [1.5, 2.0] * 15, "Y": [3.0, 4.0] * 15}), tmp_path / "t"
    getattr(pyreadstat, f"write_{kind}")(frame, str(path))
    content = path.read_bytes()
    assert read_table(path).equals(frame)
    for size in range(len(content) - 130, len(content) - 90):
        if kind == "xport" and size % 80 == 0:
            continue  # This is a valid file of fewer rows.
        path.write_bytes(content[:size])
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            with pytest.raises((DoraError, DoraWarning), match="complete copy"):
                read_table(path)
