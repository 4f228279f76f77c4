"""What the reader decided is kept and shown, and frames get the same care as files."""

import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import dora_nb as dora
from dora_nb._cli import main
from dora_nb._data import CodedTable, prepare
from dora_nb._widget import settings
from dora_nb._widget.method_cuts import MethodCuts

pytestmark = pytest.mark.filterwarnings("error::dora_nb.DoraWarning")

FILE = "text, cp1252, separator ';', header on line 2"


@pytest.fixture
def path(tmp_path):
    rows = [f"{('2', '2,0', '3')[n % 3]};{n},5 €;{n + 13}.01.2024;{8 + n % 3}" for n in range(18)]
    (tmp_path / "t.csv").write_text("\n".join(["Käufe", "code;price;day;y", *rows]), "cp1252")
    return tmp_path / "t.csv"


def test_decisions_reach_the_report_the_explorer_and_a_checkpoint(path):
    search = dora.Search(path, "y", categorical="code")
    report = search.result.column_report()
    formats = ["category", "number, decimal comma, in €", "date, day first", "number"]
    assert report["format"].tolist() == formats and set(report["file"]) == {FILE}
    page = settings.setup(settings.restarted(search, {"binning": "quantile"}), 0, MethodCuts())
    assert FILE in page["notes"][0] and "decimal comma" in page["columns"][1]["note"]
    meta, arrays = prepare(path, "y", categorical="code").to_arrays()
    assert CodedTable.from_arrays(meta, arrays).report().equals(report)


def test_a_frame_carries_them_without_needing_this_package(path, tmp_path):
    frame = dora.read_table(path, types={"code": "text"})
    assert set(prepare(frame[["price", "y"]].copy(), "y").report()["file"]) == {FILE}
    assert b"dora_nb" not in pickle.dumps(frame)
    frame.to_parquet(tmp_path / "t.parquet")


def test_categorical_columns_of_a_path_stay_as_typed_and_in_order(path, capsys):
    table = prepare(path, "y", categorical=["code", "price", "y"])
    assert table.inputs[0].levels == ("2", "2,0", "3")
    assert table.inputs[1].levels[1:3] == ("1,5 €", "2,5 €")
    assert table.frame["y"].dtype == np.int64 and table.target.levels == ("8", "9", "10")
    flags = (
        "-t y --categorical code,y --header 2 --skip 3-5 --types day=text --json --column-report"
    )
    assert main([str(path), *flags.split()]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert [row["distinct"] for row in answer["column_report"]] == [3, 15, 15, 3]
    assert answer["column_report"][2]["format"] == "text"


@pytest.mark.parametrize(
    ("what", "kind", "cells"),
    [
        ("numbers", "number", [f"{n / 3:.2f}" for n in range(60)]),
        ("numbers", "number", [f"${n * 99:,}.50" for n in range(60)]),
        ("dates", "date", pd.date_range("2024-01-01", periods=60).strftime("%d.%m.%Y").tolist()),
    ],
)
def test_text_in_a_frame_gets_a_note_and_can_be_binned(what, kind, cells):
    frame = pd.DataFrame({"x": [*cells, " ", "", "NA", None], "y": np.arange(64) // 30})
    table = prepare(frame, "y")
    assert f"{what} held as text" in table.report()["note"][0] and "binning" in table.notes[0]
    binned = prepare(frame, "y", **settings.with_treatment(table, 0, "mdl"))
    assert (binned.inputs[0].kind, binned.inputs[0].missing, binned.notes) == (kind, 4, ())
    assert binned.inputs[0].codes.tolist() == frame["y"].tolist()
    assert prepare(frame, "x", binning={"x": 3}).n_rows == 60
    assert "text" not in "".join(prepare(frame, "y", categorical="x").notes)


def test_codes_with_leading_zeros_get_no_such_note():
    frame = pd.DataFrame({"x": [f"{n:03}" for n in range(30)] * 2, "y": [0, 1] * 30})
    assert prepare(frame, "y").notes == ()


def test_polars_integers_of_128_bits():
    wide = {"small": [1, 2, None, 1], "large": [2**100, 2**100 + 1, None, 2**100]}
    frame = pl.DataFrame(wide, dict.fromkeys(wide, pl.Int128)).with_columns(
        y=pl.Series([0, 1, 1, 0])
    )
    small, large = prepare(frame, "y").inputs
    assert small.kind == "number" and small.codes.tolist() == large.codes.tolist() == [0, 1, 2, 0]
    with pytest.raises(dora.DoraError, match="Cast such columns"):
        prepare(frame.with_columns(pl.concat_list("large")), "y")
