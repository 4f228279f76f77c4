"""Workbooks give the values that a spreadsheet shows, or say why they cannot."""

import datetime
import struct
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from dora_nb import DoraError, DoraWarning, read_table

pytestmark = pytest.mark.filterwarnings("error")


def workbook(values, number_format="General"):
    book = openpyxl.Workbook()
    book.active.append(["x", "y"])
    for row, value in enumerate(values, 2):
        book.active.append([value, 1])
        book.active.cell(row, 1).number_format = number_format
    return book


@pytest.fixture
def read(tmp_path):
    def read(book, edit=lambda xml: xml, **options):
        book.save(tmp_path / "saved")
        with (
            zipfile.ZipFile(tmp_path / "saved") as old,
            zipfile.ZipFile(tmp_path / "t", "w") as new,
        ):
            for name in old.namelist():
                new.writestr(name, edit(old.read(name)))
        return read_table(tmp_path / "t", **options)

    return read


def write_ods(path, sheets, manifest=""):
    """Write an OpenDocument file, given each sheet's rows as XML."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "manifest")
    )
    tables = "".join(f'<table:table table:name="{n}">{x}</table:table>' for n, x in sheets.items())
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "META-INF/manifest.xml", f"<manifest:manifest {spaces}>{manifest}</manifest:manifest>"
        )
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def ods_rows(*rows):
    cells = ("".join(f"<table:table-cell {cell}/>" for cell in row) for row in rows)
    return "".join(f"<table:table-row>{row}</table:table-row>" for row in cells)


ODS_NAMES = [f'office:value-type="string" office:string-value="{name}"' for name in "xy"]
ODS_ONE = 'office:value-type="float" office:value="1"'


@pytest.mark.parametrize("calendar", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm:ss", "mm:ss"])
def test_durations_keep_their_sign_and_their_days(read, calendar, number_format):
    hours = [8, 24, 0, 30.5, -1.5, -0.25, -49, 2400]
    if number_format.startswith("["):
        hours.append(1_200_000)
    book = workbook([size / 24 for size in hours], number_format)
    book.epoch = calendar
    assert read(book)["x"].tolist() == [datetime.timedelta(hours=size) for size in hours]


def test_dates_of_1900_stay_dates(read):
    days = [datetime.datetime(1900, 1, 1, 8), datetime.datetime(1900, 5, 2)]
    assert read(workbook(days, "yyyy-mm-dd h:mm"))["x"].tolist() == days


def test_durations_in_opendocument(tmp_path):
    times = {"PT08H00M00S": 8, "PT24H00M00S": 24, "-PT01H30M00S": -1.5, "PT100H15M00S": 100.25}
    rows = [[f'office:value-type="time" office:time-value="{time}"', ODS_ONE] for time in times]
    table = read_table(write_ods(tmp_path / "t", {"a": ods_rows(ODS_NAMES, *rows)}))
    assert table["x"].tolist() == [datetime.timedelta(hours=size) for size in times.values()]


def test_fractions_have_the_digits_that_excel_shows_and_keys_have_all(read):
    sums = [0.1 + 0.7, 0.8, 4.35 * 100, 435, 1.1e-20 * 3, 1.23456789012345]
    assert read(workbook(sums))["x"].tolist() == [0.8, 0.8, 435, 435, 3.3e-20, 1.23456789012345]
    keys = [1234567890123456, 1234567890123457]
    assert read(workbook(keys))["x"].tolist() == keys


def test_formulas_that_were_never_computed_warn(read, tmp_path):
    book = workbook([5, "=B3*2", "=B4*2"])

    def stored(value):
        return lambda xml: xml.replace(b"<v />", value).replace(b"<v></v>", value)

    with pytest.warns(DoraWarning, match="formulas in A3, A4 have no stored value"):
        assert read(book)["x"].isna().tolist() == [False, True, True]
    with pytest.warns(DoraWarning, match="every formula .* has the stored value 0"):
        read(book, stored(b"<v>0</v>"))
    assert read(book, stored(b"<v>2</v>"))["x"].tolist() == [5, 2, 2]
    assert read(book, lambda xml: xml.replace(b"><f>", b' t="str"><f>'))["x"].count() == 1
    rows = ods_rows(ODS_NAMES, [ODS_ONE, 'table:formula="of:=1+1"'])
    with pytest.warns(DoraWarning, match="no stored value"):
        read_table(write_ods(tmp_path / "t.ods", {"a": rows}))


@pytest.mark.parametrize(
    "cells", [{"XFD1048576": 1}, {"A1": 1, "A2": 1, "XFD1048576": 1}, {"A1": "=1+1"}]
)
def test_a_sheet_that_is_not_read_does_no_harm(read, cells):
    book = workbook([1, 2])
    hidden = book.create_sheet("Lists", 0)
    hidden.sheet_state, book.active = "hidden", 1
    for place, value in cells.items():
        hidden[place] = value
    assert read(book)["x"].tolist() == [1, 2]


def test_only_the_sheet_with_a_far_cell_is_refused(read, tmp_path):
    book = workbook([1, 2])
    book.create_sheet("Far")["XFD1048576"] = 1
    assert len(read(book, sheet=0)) == 2
    with pytest.raises(DoraError, match="'Far' reaches to row 1,048,576"):
        read(book, sheet="Far")
    far = '<table:table-row table:number-rows-repeated="999999"/>' + ods_rows(
        ['table:number-columns-repeated="999"', ODS_ONE]
    )
    path = write_ods(tmp_path / "t.ods", {"Far": far, "Data": ods_rows(ODS_NAMES, [ODS_ONE] * 2)})
    with pytest.warns(DoraWarning, match="read the sheet 'Data'"):
        assert read_table(path).to_dict("list") == {"x": [1], "y": [1]}
    with pytest.raises(DoraError, match="'Far' reaches to row 1,000,000"):
        read_table(path, sheet="Far")


def test_a_password_is_named_as_the_cause(tmp_path):
    container = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504)
    (tmp_path / "t.xlsx").write_bytes(container + "EncryptedPackage\0".encode("utf-16-le"))
    opening_record = struct.pack("<4H12x", 0x0809, 16, 0x0600, 5)
    (tmp_path / "t.xls").write_bytes(container + opening_record + struct.pack("<2H", 0x2F, 54))
    write_ods(tmp_path / "t.ods", {}, "<manifest:encryption-data/>")
    for name in ("t.xlsx", "t.xls", "t.ods"):
        with pytest.raises(DoraError, match="protected by a password"):
            read_table(tmp_path / name)


def test_a_second_table_on_a_sheet_is_left_out(read):
    book = workbook([1, 2, 3])
    for row in ([], ["Totals by site"], ["site", "am", "pm"], ["N", 1, 2]):
        book.active.append(row)
    with pytest.warns(DoraWarning, match="another table seems to start on line 6"):
        assert read(book).to_dict("list") == {"x": [1, 2, 3], "y": [1, 1, 1]}
