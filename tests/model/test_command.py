"""``--save`` with a target, and ``--apply``."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._cli import main
from tests.model.tables import explained

pytestmark = pytest.mark.xdist_group("model")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_a_saved_model_predicts_a_file_and_the_status_tells_of_unknown_values(run):
    Path("old.csv").write_text("zip;y\n" + "01067;=east\n01069;=east\nX1;west\n" * 20)
    Path("good.csv").write_text("other|zip\n1|01067\n2|01069\n")
    Path("bad.csv").write_text("zip,other\nX1,1\nx1,2\n,3\n")
    status, out, err = run("old.csv --target y --save model.json")
    assert status == 0 and "zip" in out and "Saved the model to model.json" in err

    status, out, err = run("good.csv --apply model.json --format csv")
    assert (status, err) == (0, "")
    header, *lines = out.splitlines()
    assert header == "row,prediction,probability_=east,probability_west,unknown"
    assert [line.split(",")[1] for line in lines] == ["'=east"] * 2

    status, out, err = run("bad.csv --apply model.json --json")
    facts = json.loads(out)
    assert (status, facts["rows"], facts["unknown"]) == (1, 3, 2)
    assert [row["unknown"] for row in facts["predictions"]] == [False, True, True]
    assert facts["predictions"][0]["prediction"] == "west"
    assert "such as 'x1' ('X1' is known)" in err and "has a gap" in facts["notes"][1]

    status, out, _ = run("bad.csv --apply model.json")
    assert status == 1 and out.splitlines()[1].split()[:2] == ["0", "west"]


def test_numbers_are_written_in_full(run):
    frame, finding = explained("times")
    finding.model.to_json("model.json")
    frame.to_parquet("new.parquet")
    assert run("new.parquet --apply model.json -o out.csv") == (0, "", "")
    expected = dora.Model.from_json("model.json").predict(frame)
    np.testing.assert_allclose(pd.read_csv("out.csv")["prediction"], expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("new.csv --apply model.json", "'shop'"),
        ("new.csv --apply absent.json", "Cannot read the model"),
        ("new.csv --apply new.csv", "is no model"),
        ("new.csv --apply model.json --target x", "does not go with --apply"),
        ("new.csv --apply model.json --check a.json", "does not go with --check"),
        ("new.csv --apply model.json -o model.json", "--output would overwrite"),
        ("new.csv --apply model.json -o a.html", "Choose table, json or csv"),
        ("new.csv --target x --save new.csv", "--save would overwrite"),
    ],
)
def test_a_mistake_is_named(run, line, message):
    explained("classes")[1].model.to_json("model.json")
    Path("new.csv").write_text("x,z\n1,2\n")
    status, out, err = run(line)
    assert (status, out) == (2, "") and message in err
