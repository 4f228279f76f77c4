"""The ``dora-nb`` command."""

import csv
import inspect
import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command line in a folder that holds ttt.csv; return the status and both streams."""
    monkeypatch.chdir(tmp_path)
    dora.datasets.tic_tac_toe().to_csv("ttt.csv", index=False)

    def run(line, *more):
        return (main([*line.split(), *more]), *capsys.readouterr())

    return run


@pytest.fixture
def customers():
    rng = np.random.default_rng(0)
    n = 800
    table = pd.DataFrame(
        {
            "Beginn": pd.Timestamp("2022-01-01") + pd.to_timedelta(rng.integers(0, 900, n), "D"),
            "Tarif": rng.choice(["Basis", "Groß", "Büro"], n),
            "Umsatz €": rng.uniform(100, 5000, n).round(2),
            "PLZ": rng.choice(["01067", "10115", "80331"], n),
            "Alter": rng.integers(18, 80, n),
        }
    )
    leaves = (table["Tarif"] == "Büro") ^ (table["Umsatz €"] > 3000)
    return table.assign(Kündigung=np.where(leaves, "ja", "nein"))


def test_a_file_from_a_german_excel_gives_the_set_of_the_clean_table(run, customers):
    messy = customers.copy()
    messy.insert(0, "Kundennr.", range(10_001, 10_801))
    german = str.maketrans(",.", ".,")
    messy["Umsatz €"] = [f"{amount:,.2f}".translate(german) for amount in messy["Umsatz €"]]
    for gap, label in enumerate(["Beginn", "Umsatz €", "PLZ", "Kündigung"]):
        messy[label] = messy[label].mask(messy.index % 40 == gap)
    body = messy.to_csv(sep=";", index=False, date_format="%d.%m.%Y", lineterminator="\r\n")
    text = "Kundenübersicht, Stand 31.12.2024;;;;;;\r\n;;;;;;\r\n" + body + ";;;;;;\r\n"
    Path("Kunden.csv").write_bytes(text.encode("cp1252"))

    clean = dora.discover(customers, "Kündigung", progress=False)[0].columns
    assert clean == ("Tarif", "Umsatz €")
    result = dora.discover("Kunden.csv", "Kündigung", progress=False)
    assert result[0].columns == clean
    types = ["number", "date", "category", "number", "category", "number", "category"]
    assert result.column_report()["type"].tolist() == types
    status, out, err = run("Kunden.csv --target Kündigung --no-progress")
    assert (status, err) == (0, "")
    assert out.partition("chance  columns\n")[2].splitlines()[0].endswith("Tarif, Umsatz €")
    assert "20 rows were left out" in out and "(identifier): 'Kundennr.'" in out


def test_the_installed_command_prints_json_in_an_ascii_terminal(run):
    command = [Path(sys.executable).with_name("dora-nb"), "ttt.csv", "--target", "x_wins", "--json"]
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    answer = json.loads(subprocess.check_output([*command, "--k", "2"], env=environment))
    assert answer["certified_alpha"] == 1 and len(answer["results"]) == 2
    best = answer["results"][0]
    assert best["columns"] == dora.datasets.tic_tac_toe().columns[:9:2].tolist()
    assert (best["score"], best["raw"]) == pytest.approx((0.4447970033, 0.6148658348))
    assert best["chance"] == pytest.approx(best["raw"] - best["score"])


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--k 3 --max-size 1 --threads 1 --memory 64MB", {"k": 3, "max_size": 1}),
        ("--strategy beam --beam-width 1", {"strategy": "beam", "beam_width": 1}),
        ("--alpha 0.5 --strategy paper --time-limit none", {"alpha": 0.5, "strategy": "paper"}),
        ("--include Tarif,PLZ Alter --exclude PLZ", {"include": ["Tarif", "Alter"]}),
        ("--categorical Alter --redundant", {"categorical": "Alter", "redundant": True}),
        (
            "--target PLZ --binning uniform:3",
            {"target": ["Kündigung", "PLZ"], "binning": ("uniform", 3)},
        ),
        (
            "--binning quantile --binning Alter=30,65 --binning Beginn=2023-01-01",
            {"binning": {"Umsatz €": "quantile", "Alter": [30, 65], "Beginn": ["2023-01-01"]}},
        ),
    ],
)
def test_flags_are_the_options_of_discover(run, customers, flags, options):
    customers.to_parquet("c.parquet")
    expected = dora.discover(customers, **{"target": "Kündigung", **options})
    status, out, _ = run(f"c.parquet --target Kündigung --json {flags}")
    found = [(tuple(row["columns"]), row["score"]) for row in json.loads(out)["results"]]
    assert status == 0 and found == [(best.columns, best.score) for best in expected]


def test_help_has_a_flag_for_every_option(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--help"])
    flags = set(re.findall(r"--([\w-]+)", capsys.readouterr().out))
    names = {
        *inspect.signature(dora.Search).parameters,
        *inspect.signature(dora.read_table).parameters,
    }
    assert {name.replace("_", "-") for name in names} - flags == {"data", "path", "unknown"}


def test_reading_flags(run):
    text = "x|x\na, b|y\n" + "1,000|p\n-|p\n2,000|q\n" * 9
    Path("t.txt").write_bytes(text.encode("cp037"))
    flags = "--encoding cp037 --header 2 --separator | --decimal , --missing - --dayfirst"
    _, out, err = run(f"t.txt -t y --json --column-report --no-progress {flags} --include", "a, b")
    row = json.loads(out)["column_report"][0]
    assert (row["column"], row["type"], row["missing"], err) == ("a, b", "number", 9, "")


def test_names_stay_text_in_every_format(run):
    names = ["=1+1", "<img src=x onerror=alert(1)>", "@x\x1b[31m"]
    pd.DataFrame(dict.fromkeys([*names, "y"], [0, 1] * 20)).to_csv("t.csv", index=False)
    _, out, err = run("t.csv --target y --format csv")
    cells = [row["columns"] for row in csv.DictReader(io.StringIO(out))]
    assert cells[:2] == ["'=1+1", names[1]] and cells[2].startswith("'@x") and "Proved" in err
    assert run("t.csv --target y -o report.html")[:2] == (0, "")
    page = Path("report.html").read_text(encoding="utf-8")
    assert "&lt;img src=x" in page and names[1] not in page
    out = run("t.csv --target y --column-report")[1]
    assert "@x" in out and "\x1b" not in out


def test_significance_and_the_column_report(run):
    line = "ttt.csv --target x_wins --max-size 2 --significance 19 --column-report"
    assert run(f"{line} -o out.json")[0] == 0
    answer = json.loads(Path("out.json").read_text())
    assert answer["significance"]["p_value"] == 1 / 20 and len(answer["column_report"]) == 10
    out = run(line)[1]
    assert answer["significance"]["summary"] in out and "distinct  missing  binning" in out


def test_a_search_cut_short_warns_and_resumes_from_its_checkpoint(run):
    line = "ttt.csv --target x_wins --json --checkpoint run.dora --checkpoint-seconds 5"
    status, out, err = run(f"{line} --time-limit 0")
    assert status == 0 and json.loads(out)["certified_alpha"] < 1
    assert "warning: The time limit" in err and "run()" not in err
    finished = json.loads(run(line)[1])
    assert finished["certified_alpha"] == 1
    assert json.loads(run(f"{line} --time-limit 0")[1])["results"] == finished["results"]
    assert run(f"{line} --max-size 2")[0] == 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required: FILE"),
        ("ttt.csv --alpha 0.5", "--alpha needs --target"),
        ("ttt.csv --significance", "--significance needs --target"),
        ("ttt.csv -o report.html", "needs --target"),
        ("ttt.csv -t x_wins --min-score 0.5", "leave out --target"),
        ("ttt.csv --measure g", "Did you mean 'g3'"),
        ("ttt.csv --categorical center", "Did you mean 'centre'"),
        ("tt.csv --target x_wins", "Did you mean 'ttt.csv'"),
        ("ttt.csv --target xwins", "Did you mean 'x_wins'"),
        ("ttt.csv --traget x_wins", "Did you mean '--target'"),
        ("ttt.csv -t x_wins --alpha 1.5", "(0, 1]"),
        ("ttt.csv -t x_wins --k many", "--k"),
        ("ttt.csv -t x_wins --time-limit -1", "time_limit"),
        ("ttt.csv -t x_wins --memory lots", "such as 500MB"),
        ("ttt.csv -t x_wins --binning mld", "Did you mean 'mdl'"),
        ("ttt.csv -t x_wins --significance 0", "1 or more"),
        ("ttt.csv -t x_wins -o ./ttt.csv", "would overwrite"),
        ("ttt.csv -t x_wins -o nowhere/out.csv", "Cannot write"),
        ("ttt.csv -t x_wins --checkpoint ttt.csv", "ttt.csv"),
        ("ttt.csv -t x_wins --checkpoint nowhere/run.dora", "run.dora"),
    ],
)
def test_a_mistake_is_one_message_and_status_2(run, line, message):
    before = Path("ttt.csv").read_bytes()
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert err.startswith("dora-nb: error: ") and err.count("\n") == 1 and message in err
    assert Path("ttt.csv").read_bytes() == before


def test_a_missing_cluster_package_names_its_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = run("ttt.csv -t x_wins --client unused")
    assert status == 2 and "[cluster]" in err


def test_the_search_runs_on_a_cluster(run):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options) as cluster:
        remote = run(f"ttt.csv -t x_wins --json --client {cluster.scheduler_address}")[1]
    assert (
        json.loads(remote)["results"] == json.loads(run("ttt.csv -t x_wins --json")[1])["results"]
    )


def test_without_a_target_every_dependency_is_listed(run):
    place = np.arange(200) % 4
    orders = pd.DataFrame({"id": range(200), "zip": place, "town": np.array(["=A", *"BCD"])[place]})
    orders.loc[[4, 5], "town"] = "typo", None
    orders.assign(other=place).to_csv("orders.csv", index=False)
    line, found = "orders.csv --exclude other", dora.dependencies(orders)
    assert run(line) == (0, f"{found}\n", "") and len(found) == 2

    facts = json.loads(run(f"{line} --json --violations", "--time-limit", "none")[1])
    assert [(x["columns"], x["target"]) for x in facts["dependencies"]] == [
        (["town"], "zip"),
        (["zip"], "town"),
    ]
    assert facts["done"] and facts["key_sets"] == [["id"]]
    assert [(x["row"], x["value"]) for x in facts["violations"]] == [(4, "typo"), (5, None)]

    _, out, err = run(f"{line} --format csv")
    assert out == found.to_csv() and "Keys" in err
    assert "\n4,town,typo,'=A,zip,50," in run(f"{line} --format csv --violations")[1]
    assert re.search(r"\n4 +town +typo +=A +zip", run(f"{line} --violations")[1])
    exact = run(f"{line} --min-score 1 --measure g3 --max-size 1 --violations")[1]
    assert "1 minimal dependency reaches a g3' of 1" in exact and "No value breaks" in exact
