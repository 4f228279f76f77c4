"""One table, saved in every format and in the ways that spreadsheets save it."""

import bz2
import gzip
import lzma
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from dora_nb import DoraError, DoraWarning, read_table
from dora_nb._data import prepare
from dora_nb._io import limits
from tests.support import shared_data

pytestmark = pytest.mark.filterwarnings("error")

RNG = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {
        "Größe": RNG.choice(["groß", "None", "NA", None], 60),
        "code": RNG.choice(["007", "7"], 60),
        "amount": np.where(np.arange(60) % 9, RNG.normal(0, 5000, 60).round(2), np.nan),
        "count": RNG.integers(0, 9000, 60),
        "day": pd.to_datetime("2024-01-01") + pd.to_timedelta(RNG.integers(0, 300, 60), "D"),
        "y": RNG.choice(["no", "yes"], 60),
    }
)
CSV = TABLE.to_csv(index=False, lineterminator="\n")
DECLARED = """@relation test
@attribute Größe {NA, None, groß}
@attribute code {007, 7}
@attribute amount real%s
@attribute count integer%s
@attribute day date "yyyy-MM-dd"
@attribute y {no, yes}
%s@data
"""


def written(separator, marks=",.", day="%Y-%m-%d"):
    """The table with thousands separators: ``marks`` are that and the decimal mark."""
    swap = str.maketrans(",.", marks)
    numbers = {
        name: TABLE[name].map(lambda x: f"{x:,}".translate(swap), na_action="ignore")
        for name in ("amount", "count")
    }
    return TABLE.assign(**numbers).to_csv(index=False, sep=separator, date_format=day)


def rows(missing):
    return TABLE.to_csv(index=False, header=False, na_rep=missing)


SAVED = {
    "plain": CSV.encode(),
    "tabs": CSV.replace(",", "\t").encode(),
    "bars": CSV.replace(",", "|").encode(),
    "gzip": gzip.compress(CSV.encode()),
    "bzip2": bz2.compress(CSV.encode()),
    "xz": lzma.compress(CSV.encode()),
    **{name: CSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "decomposed accents": CSV.replace("ö", "o\u0308").encode(),
    "CRLF": CSV.replace("\n", "\r\n").encode(),
    "CR": CSV.replace("\n", "\r").encode(),
    "thousands": written(",").encode(),
    "German": written(";", ".,", "%d.%m.%Y").encode("cp1252"),
    "French": written(";", "\u202f,", "%d/%m/%Y").encode(),
    "Swiss": written(";", "'.", "%d.%m.%y").encode(),
    "American": written("\t", day="%m/%d/%Y").encode(),
    "month names": written(",", day="%d %b %Y").encode(),
    "title": ("Survey of 2024\n\n" + CSV).encode(),
    "padded title": ("Survey,,,,,\n,,,,,\n" + CSV).encode(),
    "sep line": ("sep=;\n" + CSV.replace(",", ";")).encode(),
    "empty rows": (CSV.replace("\n", "\n\n,,,,,\n  \n", 5) + ",,,,,\n").encode(),
    "empty columns": CSV.replace("\n", ",,\n").encode(),
    "empty first column": ("," + CSV.replace("\n", "\n,")).encode(),
    "spaces": CSV.replace(",", " , ").replace("\n", " \n ").encode(),
    "quotes": TABLE.to_csv(index=False, quoting=1).replace('","', '" , "').encode(),
    "question marks": TABLE.to_csv(index=False, na_rep="?").encode(),
    "ARFF": ("% note\n" + DECLARED % ("", "", "") + rows("?")).encode(),
    "JSON": TABLE.to_json(orient="records", date_format="iso", indent=1).encode(),
    "fenced JSON": f"```json\n{TABLE.to_json(orient='records', date_format='iso')}\n```".encode(),
    "JSON Lines": TABLE.to_json(orient="records", date_format="iso", lines=True).encode(),
    "KEEL": (DECLARED % ("[-1.0,1.0]", " [0, 9]", "@outputs y\n") + rows("<null>")).encode(),
}


def assert_is_the_table(path):
    frame = read_table(path)
    assert frame.columns.tolist() == TABLE.columns.tolist()
    for name in TABLE:
        assert frame[name].isna().equals(TABLE[name].isna())
        assert frame[name].dropna().tolist() == TABLE[name].dropna().tolist()
    assert prepare(path, "y").fingerprint() == prepare(TABLE, "y").fingerprint()


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_the_same_table_however_it_was_saved(tmp_path, content):
    (tmp_path / "table").write_bytes(content)
    assert_is_the_table(tmp_path / "table")


@pytest.mark.parametrize("name", ["t.xlsx", "t.parquet", "t.feather", "t.csv.zip", "t.csv.tar.gz"])
def test_the_same_table_in_binary_formats(tmp_path, name):
    write = {"t.xlsx": TABLE.to_excel, "t.parquet": TABLE.to_parquet}.get(name, TABLE.to_csv)
    TABLE.to_feather(tmp_path / name) if "feather" in name else write(tmp_path / name, index=False)
    assert_is_the_table(tmp_path / name)


def test_a_workbook_with_a_cover_a_title_and_two_tables(tmp_path):
    path = tmp_path / "book.xlsx"
    with pd.ExcelWriter(path, engine="openpyxl") as writer:
        writer.book.create_sheet("Cover")["A1"] = "Read me"
        TABLE.to_excel(writer, sheet_name="Data", index=False, startrow=3, startcol=1)
        writer.sheets["Data"]["A1"] = "Survey"
        pd.DataFrame({"a": [1.234, 2.345], "b": [True, False]}).to_excel(writer, index=False)
    with pytest.warns(DoraWarning, match="read the sheet 'Data'"):
        assert_is_the_table(path)
    for sheet in ("Sheet1", 2):
        frame = read_table(path, sheet=sheet)
        assert frame.to_dict("list") == {"a": [1.234, 2.345], "b": [True, False]}
    with pytest.raises(DoraError, match="Did you mean 'Data'"):
        read_table(path, sheet="date")


def test_a_named_parquet_index_is_a_column(tmp_path):
    TABLE.set_index("Größe").to_parquet(tmp_path / "t.parquet")
    assert_is_the_table(tmp_path / "t.parquet")


@pytest.mark.parametrize(
    ("name", "shape", "column", "first", "nominal"),
    [
        ("saheart.dat", (462, 10), "Tobacco", 12.0, 2),
        ("monk-2-class-first.dat", (432, 7), "class", "0", 1),
        ("labor.arff", (57, 17), "vacation", "average", 9),
        ("abalone-discretised.arff", (4174, 9), "Length", "'B4of6'", 9),
        ("octet_binaries_2.1.1.xarf", (82, 57), "components", "LiF", 2),
    ],
)
def test_published_files_with_their_declared_types(name, shape, column, first, nominal):
    frame = read_table(shared_data() / "formats" / name)
    assert frame.shape == shape and frame[column][0] == first
    assert (frame.dtypes == "category").sum() == nominal


def test_arff_quoting_sparse_rows_and_mistakes(tmp_path):
    path = tmp_path / "t.arff"
    head = "@RELATION r\n@ATTRIBUTE 'a b' NUMERIC\n@attribute c{'x, y}','?',z}\n@DATA\n"
    path.write_text(head + "1,'?' % remark\n{1 z}\n{0 5}\n?,?\n2\t'x, y}'\n")
    frame = read_table(path).astype(object).fillna("gap")
    assert frame["a b"].tolist() == [1, 0, 5, "gap", 2]
    assert frame["c"].tolist() == ["?", "z", "x, y}", "gap", "x, y}"]
    path.write_text(head + "1,w\n")
    with pytest.warns(DoraWarning, match="'w' on line 5 is not declared"):
        assert read_table(path)["c"].tolist() == ["w"]
    for text, message in [
        (head + "1,z\nten,z\n", "'a b' is declared numeric, but has 'ten' on line 6"),
        (head + "1,z,3\n", "line 5 has 3 values"),
        (head + "{7 z}\n", "line 5 names column 7"),
        (head.replace("@DATA", ""), "no '@data' line"),
        (head.replace("NUMERIC", "relational"), "line 2 gives 'a b' the type"),
    ]:
        path.write_text(text)
        with pytest.raises(DoraError, match=message):
            read_table(path)


def test_arff_weights_comments_spaced_labels_and_date_patterns(tmp_path):
    (tmp_path / "t.arff").write_text(
        "@relation r\n@attribute n real%unit\n@attribute c {'a ', a, 'b % c'}\n"
        "@attribute d date \"d/M/yyyy 'at' h:mm a\" % when\n@data\n"
        "1,'a ','1/2/2024 at 3:04 PM', {0.5} % dense\n"
        "{0 -9.0, 1 a, 2 ?}, {2} % it's sparse\n"
        "3 'b % c' ? % spaced\n"
    )
    with pytest.warns(DoraWarning, match="weights, which were left out|'a' / 'a '") as said:
        frame = read_table(tmp_path / "t.arff", missing=-9)
    assert len(said) == 2 and frame["n"].fillna(0).tolist() == [1, 0, 3]
    assert frame["c"].tolist() == ["a ", "a", "b % c"]
    assert frame["d"].dropna().tolist() == [pd.Timestamp("2024-02-01 15:04")]


def test_json_keeps_its_text_and_spreads_its_objects(tmp_path):
    (tmp_path / "t.json").write_text(
        '{"count": 2, "data": [{"zip": "10115", "at": {"x": 1.234}, "tags": [1, "é"]},'
        '{"zip": "20095", "at": null, "ok": true}]}',
        "utf-8",
    )
    assert read_table(tmp_path / "t.json").astype(object).fillna("gap").to_dict("list") == {
        "zip": ["10115", "20095"],
        "at.x": [1.234, "gap"],
        "tags": ['[1, "é"]', "gap"],
        "ok": ["gap", True],
    }


def test_options_apply_to_stored_types(tmp_path):
    stored = {"n": [1.234, -99.0, 2.0], "code": [7, 8, 7], "day": ["3.1.2024", "4.1.2024", "x"]}
    pd.DataFrame(stored).to_parquet(path := tmp_path / "t.parquet")
    frame = read_table(path, missing=[-99, "x"], types={"code": "text", "day": "%d.%m.%Y"})
    assert frame["n"].dropna().tolist() == [1.234, 2] and frame["code"].tolist() == ["7", "8", "7"]
    assert frame["day"].dt.day.fillna(0).tolist() == [3, 4, 0]


@pytest.mark.parametrize("kind", ["text", "lists", "delta", "numbers", "feather"])
def test_a_small_file_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch, kind):
    long = ["a" * 1000] * 3000
    cells = {"lists": [[cell] for cell in long], "numbers": np.zeros(400_000)}.get(kind, long)
    delta = (
        {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"} if kind == "delta" else {}
    )
    frame, path = pd.DataFrame({"x": cells}), tmp_path / "t"
    frame.to_feather(path) if kind == "feather" else frame.to_parquet(path, **delta)
    assert path.stat().st_size < 10**5 and len(read_table(path)) == len(frame)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10**6)
    with pytest.raises(DoraError, match="limit of 1,000,000 bytes"):
        read_table(path)


UNREADABLE = {
    "empty": (b"", "is empty"),
    "truncated gzip": (SAVED["gzip"][:-30], "cannot be unpacked"),
    "truncated zip": (b"PK\x03\x04 and no more", "cannot be unpacked"),
    "truncated Parquet": (b"PAR1\x15\x04 and no more", "cannot be read as Parquet"),
    "damaged xls": (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be opened as a workbook"),
    "binary": (RNG.bytes(3000), "not a table"),
    "JSON": (b'{"a": {"0": 1, "1": 2}}', "holds JSON, but no list"),
    "truncated JSON": (b'{"a": 1}\n{"a": ', "not valid JSON .*line 2"),
    "truncated Feather": (b"ARROW1\0\0 and no more", "cannot be read as Feather"),
    "truncated SPSS": (b"$FL2@(#) and no more", "cannot be read as a file of SPSS"),
    "encrypted Parquet": (b"PARE and secrets, then PARE", "holds encrypted Parquet"),
    "web page": (b"<!DOCTYPE html><p>Not found", "holds HTML"),
}


@pytest.mark.parametrize(("content", "message"), UNREADABLE.values(), ids=UNREADABLE)
def test_an_unreadable_file_is_named_with_the_cause(tmp_path, content, message):
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(DoraError, match=f"t.csv: .*{message}"):
        read_table(tmp_path / "t.csv")


def test_a_wrong_path(tmp_path):
    with zipfile.ZipFile(tmp_path / "survey.zip", "w") as archive:
        archive.writestr("a.csv", CSV)
        archive.writestr("b.csv", CSV)
    for name, message in [
        ("survey.zip", r"2 files \(a.csv, b.csv\)"),
        ("servey.zip", "Did you mean 'survey.zip'"),
        ("", "cannot be read"),
    ]:
        with pytest.raises(DoraError, match=message):
            read_table(tmp_path / name)


def test_a_missing_file_names_the_folder_that_was_looked_in(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(DoraError) as refusal:
        read_table("survey.csv")
    assert str(refusal.value).endswith(f"the folder is {tmp_path}.")


def test_files_past_the_limits_are_refused(tmp_path, monkeypatch):
    with open(tmp_path / "sparse.csv", "wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    (tmp_path / "long.csv.gz").write_bytes(gzip.compress(b"1\n" * (limits.MAX_ROWS + 999), 1))
    (tmp_path / "wide.csv").write_text("a," * 30_000)
    (tmp_path / "line.csv").write_text("a,b\n" + "1," * limits.MAX_LINE)
    book = openpyxl.Workbook()
    for step in range(1, 200):
        book.active.cell(step * 900, step * 80, 1)
    book.save(tmp_path / "far.xlsx")
    units = {
        "sparse.csv": "bytes",
        "long.csv.gz": "rows",
        "wide.csv": "columns",
        "line.csv": "bytes",
        "far.xlsx": "cells",
    }
    for name, unit in units.items():
        with pytest.raises(DoraError, match=rf"{unit}; the limit|limit of [\d,]+ {unit}"):
            read_table(tmp_path / name)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10**6)
    with pytest.raises(DoraError, match="limit of 1,000,000 bytes"):
        read_table(tmp_path / "long.csv.gz")


@pytest.mark.parametrize(
    ("write", "module", "extra"),
    [
        (TABLE.to_excel, "python_calamine", "excel"),
        (TABLE[["count"]].to_stata, "pyreadstat", "stats"),
    ],
)
def test_a_missing_package_names_its_extra(tmp_path, monkeypatch, write, module, extra):
    write(tmp_path / "t.xlsx")
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(DoraError, match=rf"\[{extra}\]"):
        read_table(tmp_path / "t.xlsx")
