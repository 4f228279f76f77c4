"""``--save`` and ``--check``, and the flags that describe the rows."""

import json
from pathlib import Path

import pytest

from dora_nb._cli import main

# Written by `dora-nb old.csv --save`, from the fixture's table, when version 1 was new.
PROMISED = Path(__file__).parents[1] / "promises" / "dependencies-version-1.json"
HEADER = "zip;town;opened;n\n"
OLD = "01067;=Dresden;31/01/2024;1\n01069;=Dresden;31/01/2024;2\nX1;Bonn;02/03/2024;3\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("old.csv").write_text(HEADER + OLD * 10)
    Path("good.csv").write_text("town,zip,opened\nBonn,X1,02/03/2024\nUlm,89073,01/01/2024\n")
    Path("bad.csv").write_text(HEADER + "01067;Bonn;02/03/2024;1\n01069;=Dresden;31/01/2024;1\n")
    return lambda line, *more: (main([*line.split(), *more]), *capsys.readouterr())


@pytest.mark.parametrize("saved", ["rules.json", str(PROMISED)], ids=["new", "promised"])
def test_the_exit_status_tells_whether_a_dependency_is_broken(run, saved):
    status, _, err = run("old.csv --exclude n --save rules.json")
    assert status == 0 and "Saved 4 dependencies" in err
    status, out, err = run("good.csv --json --check", saved)
    assert (status, err) == (0, "")
    assert {(x["held"], x["broken"], x["unseen"]) for x in json.loads(out)["dependencies"]} == {
        (1, 0, 1)
    }
    status, out, _ = run("bad.csv --violations --check", saved)
    assert status == 1 and out.startswith("Checked 4 dependencies on 2 rows: 2 broken.")
    status, out, _ = run("bad.csv --violations --format csv --check", saved)
    assert status == 1 and "0,town,Bonn,'=Dresden,zip,10,1.0,1,1" in out


def test_targets_gaps_counts_and_units_are_flags(run):
    listed = json.loads(run("old.csv --targets town --counts n --no-missing-equal --json")[1])
    assert {each["target"] for each in listed["dependencies"]} == {"town"}
    assert listed["rows"] == 60 and "agrees with no other row" in listed["notes"][-1]
    found = json.loads(
        run("old.csv --target town --unit zip --order opened --json --strategy paper")[1]
    )
    assert "3 units" in found["notes"][0] and "'opened'" in found["notes"][1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("old.csv --save old.csv", "--save would overwrite"),
        ("old.csv --save a.json -o a.json", "--save would overwrite"),
        ("old.csv --save nowhere/a.json", "Cannot write"),
        ("old.csv --check a.json -o a.json", "--output would overwrite"),
        ("old.csv --check a.json --min-score 1", "does not go with --check"),
        ("old.csv --check a.json", "Cannot read"),
        ("old.csv --check old.csv", "cannot be read as JSON"),
        ("old.csv --unit zip", "needs --target"),
        ("old.csv --target town --targets zip", "leave out --target"),
        ("old.csv --target town --sample-weight n", "--counts"),
    ],
)
def test_mistakes(run, line, message):
    status, out, err = run(line)
    assert (status, out) == (2, "") and message in err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 3', "Upgrade"),
        ('"version": 1', '"version": true', "its version is wrong"),
        ('"target": 1', '"target": 0, "target": 1', "'target' is listed twice"),
        ("dora-nb dependencies", "other", "no file of dependencies"),
        ("\n ]\n}", "", "cannot be read as JSON"),
        ('"target": 1', '"target": 9', "damaged"),
        ("[0, 0, 10, 10]", "[0, 7, 10, 10]", "damaged"),
        ("[0, 0, 10, 10]", "[0, 0, 10]", "damaged"),
        ("[0, 0, 10, 10]", "[1, 0, 10, 10]", "damaged"),
        ('"kind": "date"', '"kind": "number"', "damaged"),
        ('"groups"', '"other"', "'groups' is missing"),
        ('"label": "zip"', '"label": "plz"', "no column 'plz'"),
    ],
)
def test_a_damaged_file_is_refused(run, old, new, message):
    Path("rules.json").write_text(PROMISED.read_text("utf-8").replace(old, new), "utf-8")
    status, out, err = run("good.csv --check rules.json")
    assert (status, out) == (2, "") and message in err
