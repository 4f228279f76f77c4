"""SPSS, Stata and SAS: scales, measurements with gaps, dates and encodings."""

from datetime import datetime, timedelta

import pandas as pd
import pyreadstat
import pytest

from dora_nb import DoraError, DoraWarning, read_table

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def write(tmp_path):
    def write(kind, values, **by_option):
        """Write a file of one column, x, and return its path."""
        options = {option: {"x": value} for option, value in by_option.items() if value}
        frame, path = pd.DataFrame({"x": values}), tmp_path / "t"
        getattr(pyreadstat, f"write_{kind}")(frame, str(path), **options)
        return path

    return write


@pytest.mark.parametrize("dtype", ["Int8", "Int16", "Int32", "float32"])
def test_a_gap_leaves_a_measurement_numeric(tmp_path, dtype):
    ages = pd.array([None, 99, *range(20, 40)], dtype=dtype)
    frame, path = pd.DataFrame({"age": ages, "bare": ages}), tmp_path / "t"
    frame.to_stata(path, write_index=False, value_labels={"age": {99: "refused"}})
    with pytest.warns(DoraWarning, match=r"'age'.*99 \(refused\)"):
        table = read_table(path)
    assert table.equals(frame.astype(float))
    for code in (99, "refused"):
        assert read_table(path, missing=code)["age"].max() == 39


ENDS, ALL = {0: "never", 10: "always"}, {code: f"answer {10 - code}" for code in range(11)}


@pytest.mark.parametrize(
    ("kind", "labels", "measure", "is_ordered"),
    [
        ("sav", ALL, "ordinal", True),
        ("sav", ALL, "scale", True),
        ("sav", ALL, "nominal", False),
        ("sav", ALL, None, False),
        ("sav", ENDS, None, True),
        ("sav", ENDS, "nominal", True),
        ("sav", {10: "other"}, "nominal", False),
        ("dta", ENDS, None, True),
        ("dta", ALL, None, False),
        ("dta", {code: ALL[code] for code in range(11) if code != 4}, None, False),
    ],
)
def test_a_scale_is_ordered_by_its_codes(write, kind, labels, measure, is_ordered):
    codes = [*range(10, -1, -1), None]
    path = write(kind, codes, variable_value_labels=labels, variable_measure=measure)
    for missing, kept in (((), range(11)), ([5], [*range(5), *range(6, 11)])):
        column = read_table(path, missing=missing)["x"]
        assert column.cat.ordered == is_ordered
        assert column.cat.categories.tolist() == [labels.get(code, str(code)) for code in kept]


DAY, FAR = datetime(2020, 7, 1), datetime(9999, 12, 31)
SPSS_ZERO, ZERO = datetime(1582, 10, 14), datetime(1960, 1, 1)


@pytest.mark.parametrize(
    ("kind", "formats", "zero", "unit"),
    [
        ("sav", "DATE11 EDATE10 QYR8 MOYR8 WKYR10 DATETIME20 YMDHMS19", SPSS_ZERO, "seconds"),
        ("dta", "%td %d %-td %tdDD/NN/CCYY %dM_d,_CY", ZERO, "days"),
        ("dta", "%tc %tC %tcCCYY-NN-DD_HH:MM %tcHH:MM", ZERO, "milliseconds"),
        ("xport", "DATE9. MONYY7. YYQ6. WORDDATE18. DDMMYYP10. YEAR4. E8601DA10.", ZERO, "days"),
        ("xport", "DATETIME20. DTDATE9. E8601DZ25. NLDATM30. TOD8.", ZERO, "seconds"),
    ],
)
def test_every_display_format_of_dates(write, kind, formats, zero, unit):
    numbers = [(day - zero) / timedelta(**{unit: 1}) for day in (DAY, FAR)]
    for format in formats.split():
        column = read_table(write(kind, [*numbers, None, 0], variable_format=format))["x"]
        assert column.tolist() == [DAY, FAR, pd.NaT, zero], format


@pytest.mark.parametrize(
    ("format", "numbers", "days"),
    [
        ("%tw", [53, -1], ["1961-01-08", "1959-12-24"]),
        ("%tmCCYY-NN", [601, -1], ["2010-02-01", "1959-12-01"]),
        ("%tq", [201, -1], ["2010-04-01", "1959-10-01"]),
        ("%th", [101, -1], ["2010-07-01", "1959-07-01"]),
        ("%ty", [2010, 1959], ["2010-01-01", "1959-01-01"]),
    ],
)
def test_a_period_of_stata_is_its_first_day(write, format, numbers, days):
    path = write("dta", numbers, variable_format=format)
    assert read_table(path)["x"].tolist() == list(map(pd.Timestamp, days))
    assert read_table(path, types={"x": "number"})["x"].tolist() == numbers


@pytest.mark.parametrize(
    ("kind", "formats", "per_second"),
    [
        ("sav", "TIME8 DTIME11 MTIME8", 1),
        ("xport", "TIME8. HHMM5. MMSS8. HOUR4.", 1),
        ("dta", "%tcHH:MM:SS", 1000),
    ],
)
def test_durations_keep_their_days_and_their_sign(write, kind, formats, per_second):
    seconds = [6 * 3600, 30 * 3600, -5400, 0.25]
    for format in formats.split():
        path = write(kind, [size * per_second for size in seconds], variable_format=format)
        assert read_table(path)["x"].tolist() == [timedelta(seconds=size) for size in seconds]


@pytest.mark.parametrize(
    ("kind", "format"), [("sav", "DATE11"), ("dta", "%td"), ("dta", "%tm"), ("xport", "DATE9.")]
)
@pytest.mark.parametrize("impossible", [6e12, -1e30])
def test_an_impossible_date_costs_only_its_cell(write, kind, format, impossible):
    with pytest.warns(DoraWarning, match="'x' has .* in row 2, which is no possible date"):
        column = read_table(write(kind, [1, impossible, 2], variable_format=format))["x"]
    assert column.dtype.kind == "M" and column.isna().tolist() == [False, True, False]
    with pytest.warns(DoraWarning, match="all stay numbers"):
        assert read_table(write(kind, [impossible], variable_format=format))["x"][0] == impossible


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        *[(name, "é") for name in ("latin-1", "latin_1", "iso8859_15", "mac_roman", "utf_8", "u8")],
        *[("cp1251", "ж"), ("koi8_r", "ж"), ("euc_jp", "男"), ("sjis", "男"), ("gbk", "男")],
    ],
)
def test_encodings_go_by_their_names_in_python(write, encoding, text):
    path = write("sav", ["abcdefgh"])
    path.write_bytes(path.read_bytes().replace(b"abcdefgh", text.encode(encoding).ljust(8)))
    assert read_table(path, encoding=encoding)["x"].tolist() == [text]


def test_an_unknown_encoding_is_named(write):
    with pytest.raises(DoraError, match="encoding 'martian' is not known"):
        read_table(write("sav", ["a"]), encoding="martian")
