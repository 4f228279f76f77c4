"""New values are matched as the first table was read, and what is unknown gets a warning."""

import datetime
import decimal
import json
import warnings

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._data.description import ColumnDescription

V = np.arange(80) % 4
DAYS = pd.date_range("2024-01-01", periods=4)[V]
TENTHS = (V + 1) / 10
SAME_VALUES = {
    "float32 for float64": (TENTHS, TENTHS.astype("f4")),
    "float64 for float32": (TENTHS.astype("f4"), TENTHS.astype("f4").astype("f8")),
    "float32 for thirds": ((V + 1) / 3, ((V + 1) / 3).astype("f4")),
    "decimals": (TENTHS, [decimal.Decimal(str(x)) for x in TENTHS]),
    "numbers as text": (TENTHS, [f" {x:.2f}" for x in TENTHS]),
    "dates as text": (DAYS, DAYS.strftime("%Y-%m-%d")),
    "dates in words": (DAYS, DAYS.strftime("%d %b %Y")),
    "dates for text": (DAYS.strftime("%Y-%m-%d"), DAYS),
    "plain dates": (DAYS, DAYS.date),
    "a category of dates": (pd.Categorical(DAYS), DAYS),
    "dates as a category": (DAYS, pd.Categorical(DAYS)),
    "another zone": (DAYS.tz_localize("UTC"), DAYS.tz_localize("UTC").tz_convert("Asia/Tokyo")),
    "a category of floats": (pd.Categorical(V * 1.0), V),
    "booleans as text": (V % 2 == 1, np.where(V % 2, "TRUE", "false")),
    "periods": (pd.period_range("2020Q1", periods=4, freq="Q")[V],) * 2,
    "quarters as text": (
        pd.period_range("2020Q1", periods=4, freq="Q")[V],
        [f"2020Q{v + 1}" for v in V],
    ),
    "durations as text": (pd.to_timedelta(V - 1, "h"), pd.to_timedelta(V - 1, "h").astype(str)),
    "times": ([datetime.time(hour) for hour in V],) * 2,
    "mixed": (np.array([1, "1", "missing", None], object)[V],) * 2,
    "surrogates": (pd.Series(np.array(["a\udce9", "b\udce9"], object)[V % 2], dtype=object),) * 2,
}


def fitted(x, y=V % 2, **options):
    return dora.score(pd.DataFrame({"x": x, "y": y}), "y", "x", **options)


def silently(call, *arguments):
    with warnings.catch_warnings(action="error"):
        return call(*arguments).tolist()


@pytest.mark.parametrize("case", SAME_VALUES)
def test_a_value_is_known_in_any_type_before_and_after_saving(case, tmp_path):
    old, new = SAME_VALUES[case]
    frame = pd.DataFrame({"x": old, "y": pd.Categorical(V % 2)})
    search = dora.Search(frame, "y", strategy="paper")
    best = search.run()[0]
    search.save(tmp_path / "a.dora")
    for each in (best, dora.Search.load(tmp_path / "a.dora").result[0]):
        assert silently(each.predict, pd.DataFrame({"x": new})) == list(V % 2)
    table = unwrap(best).table
    description = table.description(table.inputs[0])
    assert ColumnDescription.from_json(json.loads(json.dumps(description.to_json()))) == description


def test_an_unknown_label_is_counted_and_shown_beside_its_lookalike():
    found = fitted(np.array(["North", "South"])[V % 2])
    with pytest.warns(dora.DoraWarning, match=r"2 of 3 rows.*'x'.*'NORTH' \(it had 'North'\)"):
        found.predict(pd.DataFrame({"x": ["South", "NORTH", "NORTH"]}))


def test_an_unseen_number_counts_as_the_nearest_unless_it_is_a_label():
    new = pd.DataFrame({"x": [7, -1, 1.9]})
    with pytest.warns(dora.DoraWarning, match="3 of 3 rows.*nearest"):
        assert list(fitted(V, V >= 2).predict(new)) == [True, False, True]
    with pytest.warns(dora.DoraWarning, match="not used"):
        assert not fitted(V, V >= 3, categorical="x").predict(new).any()


@pytest.mark.parametrize("binning", ["none", "mdl"])
def test_times_without_their_zone_go_by_the_clock(binning):
    plain = pd.date_range("2024-01-01", periods=4, freq="h")[V]
    zoned = plain.tz_localize("Asia/Tokyo")
    for old, new in ((zoned, plain), (plain, zoned)):
        with pytest.warns(dora.DoraWarning, match="time zone.*Asia/Tokyo"):
            guess = fitted(old, V >= 2, binning=binning).predict(pd.DataFrame({"x": new}))
        assert list(guess) == list(V >= 2)


@pytest.mark.parametrize("pattern", ["%d/%m/%Y", "%m.%d.%Y", "%y-%m-%d"])
@pytest.mark.filterwarnings("ignore:.*year may be first")
def test_new_dates_are_read_as_the_first_were(pattern, tmp_path):
    days = pd.date_range("2024-01-01", periods=360)
    frame = pd.DataFrame({"x": days.strftime(pattern), "y": days.month > 6})
    new = frame[days.day == 3]
    frame.to_csv(tmp_path / "old.csv", index=False)
    new.to_csv(tmp_path / "new.csv", index=False)
    for old in (tmp_path / "old.csv", frame):
        found = dora.score(old, "y", "x", binning={"x": "mdl"})
        for data in (tmp_path / "new.csv", new):
            assert silently(found.predict, data) == list(new["y"])


def test_a_new_file_keeps_the_first_files_codes_and_decimal_mark(tmp_path):
    (tmp_path / "old.csv").write_text("code\tx\ty\n" + "7\t1,5\tp\nA\t1.200,0\tq\n" * 9)
    (tmp_path / "new.csv").write_text("code\tx\n7\t1.200\n7\t1.200\n")
    for column, expected in (("code", "p"), ("x", "q")):
        found = dora.score(tmp_path / "old.csv", "y", column)
        assert silently(found.predict, tmp_path / "new.csv") == [expected] * 2
    with pytest.raises(dora.DoraError, match=r"no column 'y' \(in the new rows\)"):
        dora.score(tmp_path / "old.csv", "x", "y").predict(tmp_path / "new.csv")


def test_a_saved_search_and_dependencies_keep_the_first_files_missing_cells(tmp_path):
    rows = pd.DataFrame({"x": [1, 2, -9] * 20, "y": [*"abc"] * 20})
    rows.to_csv(tmp_path / "rows.csv", index=False)
    first = dora.read_table(tmp_path / "rows.csv", missing=-9)
    search = dora.Search(first, "y")
    search.run()
    search.save(tmp_path / "search.dora")
    best = dora.Search.load(tmp_path / "search.dora").run()[0]
    for new in (rows, tmp_path / "rows.csv"):
        assert best.predict(new).tolist() == rows["y"].tolist()
        assert dora.dependencies(first, progress=False).check(new)["unseen"].sum() == 0
