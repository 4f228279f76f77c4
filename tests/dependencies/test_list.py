"""What a user does with the list: read it, export it, drill down, and cut it short."""

import contextlib
import copy
import io
import itertools
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import dora_nb as dora
from dora_nb._dependencies.families import Arrow, families
from dora_nb._search.minimal import levels
from dora_nb.charts._dependencies import dependencies_rows
from tests.dependencies.brute import messy_table, pairs
from tests.results.tables import MARKUP
from tests.results.test_on_a_cluster import client, tasks_run  # noqa: F401


def orders():
    """A ZIP code, its city and the city's code are one family. Two values are mistyped."""
    place = np.arange(240) % 8
    frame = pd.DataFrame(
        {
            "id": range(240),
            "zip": 10_000 + place,
            "city": [f"city {each}" for each in place],
            "code": place * 1.5,
            "region": np.where(place < 3, np.nan, place // 6),
            "receipt": np.arange(240) % 232,
            "country": "UK",
        }
    ).set_axis([f"r{row}" for row in range(240)])
    frame.loc["r100", "city"], frame.loc["r201", "region"] = "ctiy 4", 1.0
    return frame


def test_families_keys_and_constants_are_a_matter_of_presentation():
    found = dora.dependencies(orders())
    family, text = ["zip", "city", "code"], str(found)
    assert set(pairs(found)) == {
        ((x,), y) for x in [*family, "receipt"] for y in [*family, "region"] if x != y
    }
    assert found.key_sets == (("id",),)
    main, apart = text.split("Likely by accident")
    assert "[zip…] = zip, city, code" in main and "[zip…] -> region" in main
    assert "receipt" not in main and "receipt -> [zip…], region" in apart
    assert [note.rpartition(": ")[2] for note in found.notes] == ["id.", "receipt.", "country."]
    table = found.to_frame()
    assert list(table["near_key"]) == [columns == ("receipt",) for columns in table["columns"]]


def test_a_family_is_not_a_chain():
    arrows = [Arrow((x,), y, 0.9 + min(x, y) / 100, 5) for x, y in [(0, 1), (1, 0), (1, 2), (2, 1)]]
    assert families(arrows) == [(1, 2)]


def test_a_line_says_when_not_every_member_stands_for_its_family():
    place = np.arange(400) % 8
    frame = pd.DataFrame({"a": place, "b": place, "x": place // 2, "y": place // 2})
    frame.loc[[0, 1], "b"], frame.loc[[2, 3], "y"] = 7, 3
    frame.loc[[8, 9, 10, 11], ["x", "y"]] = 2  # The families' own links stay the stronger.
    weakest = dora.score(frame, "y", "b", binning="none").adjusted
    found = dora.dependencies(frame, max_size=1, min_score=weakest + 1e-6)
    assert len(found) == 7
    assert "[a…] -> [x…]  (3 of these 4)" in str(found)
    cells = dependencies_rows(found)["dependency_cells"]
    assert [(c["set"], c["target"]) for c in cells if c["partly"]] == [("[a…]", "y")]


def test_a_nearly_constant_target_is_listed_apart_under_g3():
    frame = pd.DataFrame({"x": np.arange(100) % 3, "rare": np.arange(100) < 2})
    found = dora.dependencies(frame, measure="g3")
    assert pairs(found) == [(("x",), "rare")] and not dora.dependencies(frame)
    assert "x -> rare" in str(found).split("Likely by accident")[1]
    assert found.violations().empty and len(found[0].violations()) == 2


def test_violations_name_each_value_once_with_its_suggestion():
    found = dora.dependencies(orders().drop(columns="receipt"))
    table = found.violations()
    assert table[["row", "column", "value"]].to_numpy().tolist() == [
        ["r100", "city", "ctiy 4"],
        ["r201", "region", 1.0],
    ]
    assert table["suggested"][0] == "city 4" and np.isnan(table["suggested"][1])
    assert table[["support", "broken", "upheld"]].to_numpy().tolist() == [[30, 2, 0], [30, 3, 0]]
    assert list(table["confidence"]) == [29 / 30] * 2
    clean = dora.dependencies(orders(), min_score=1).violations()
    assert clean.empty and clean.dtypes.equals(table.dtypes)


def test_a_value_that_other_dependencies_uphold_comes_last():
    frame = orders()[["zip", "city", "code"]]
    frame.loc["r0", "zip"] = 10_001  # By its ZIP code, this row's city and code now look wrong.
    table = dora.dependencies(frame).violations()
    assert set(zip(table["row"][:2], table["column"][:2], strict=True)) == {
        ("r0", "zip"),
        ("r100", "city"),
    }
    assert list(table["upheld"]) == [0, 0, 1, 1]


def test_violations_of_any_dependency_are_its_exceptions():
    frame = messy_table(4, least_rows=100).assign(size=lambda f: np.sqrt(np.arange(len(f))))
    frame.loc[:3, "size"] = np.nan
    for target in ("y", "size", ["y", "x1"]):
        each = dora.score(frame, target, "x0")
        table = each.violations()
        assert sorted(table["row"]) == list(each.exceptions().index) != []
        assert list(table["suggested"]) == list(each.predict(frame.loc[table["row"]]))


def test_the_drill_down_works_where_the_target_is_missing():
    frame = orders()
    found = dora.dependencies(frame, targets="region", include=["zip", "code"])
    for each in (found[0], pickle.loads(pickle.dumps(found))[0], copy.deepcopy(found)[-2]):
        assert each == found[0] and each.table().to_numpy().sum() == 240
        assert list(each.table().columns) == ["0", "1", "missing"]
        assert list(each.exceptions().index) == ["r201"]
    assert each.predict(frame[:4]).isna().tolist() == [True, True, True, False]
    assert each.predict_proba(frame).shape == (240, 3)
    assert each.segments("missing")["rate"].max() > 0.95 and each.null(19).p_value == 0.05
    assert list(each.additions()["column"]) == ["code"] and len(each.contributions()) == 1
    assert dora.charts.rule(each).to_dict()


def test_it_is_a_sequence_whatever_the_source_and_the_order_of_rows():
    frame = orders().drop(columns="receipt")
    found = dora.dependencies(frame)
    assert found[-1] == list(found)[-1] and found[1:3] == (found[1], found[2]) and found[2] in found
    with pytest.raises(IndexError, match="holds 9"):
        found[9]
    for same in (frame[::-1], pl.from_pandas(frame)):
        assert pairs(dora.dependencies(same)) == pairs(found)


@pytest.mark.parametrize("data", [{"a": [1], "b": [2]}, {"a": [1, 2], "b": [3, 3]}])
def test_an_empty_list_still_prints_exports_and_draws(data):
    found = dora.dependencies(pd.DataFrame(data))
    assert not found and found.done and "No dependency reaches" in str(found)
    assert found.to_csv().count("\n") == 1 and found.violations().empty
    assert "No dependency" in found._repr_html_() and "No dependency" in found.chart().to_json()


def test_names_stay_text():
    names = [MARKUP, "=1+1", ("名", 2), 7]
    found = dora.dependencies(orders()[["zip", "city", "code", "region"]].set_axis(names, axis=1))
    assert found[0].columns == (MARKUP,) and found[0].target == (("名", 2),)
    assert "<img" not in found._repr_html_() and "&lt;img" in found._repr_html_()
    assert "\n'=1+1," in found.to_csv() and ",'=1+1," in found.to_csv()
    assert set(found.violations()["column"]) == {"=1+1", 7}
    spec = found.chart(theme="dark").to_dict()
    assert "<img" in str(spec.pop("datasets")) and "<img" not in str(spec)
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "cp1252")):
        print(found)


def test_the_chart_accounts_for_every_dependency():
    found = dora.dependencies(orders().drop(columns="receipt"))
    cells = dependencies_rows(found)["dependency_cells"]
    assert [(c["set"], c["target"], c["count"]) for c in cells] == [
        ("[zip…]", target, count)
        for target, count in {"zip": 2, "city": 2, "code": 2, "region": 3}.items()
    ]
    assert "Not drawn: 5 of 9" in str(dependencies_rows(found, max_sets=2))


def test_a_list_cut_short_holds_only_true_entries_and_says_how_far_it_is_complete(monkeypatch):
    frame = messy_table(7, least_columns=5, least_rows=100)
    options = {"min_score": 0.1, "max_size": 3, "threads": 1}
    whole, sizes = pairs(dora.dependencies(frame, **options)), set()
    monkeypatch.setattr(levels, "_TASK_WORK", 20_000)
    for limit in range(5):
        steps = []

        def note(done, total, steps=steps):
            steps.append(done)

        monkeypatch.setattr(levels, "monotonic", lambda steps=steps: len(steps))
        with pytest.warns(dora.DoraWarning, match="did not finish"):
            found = dora.dependencies(frame, time_limit=3 * limit, progress=note, **options)
        complete = {pair for pair in whole if len(pair[0]) <= found.certified_size}
        assert not found.done and complete <= set(pairs(found)) <= set(whole)
        sizes.add(found.certified_size)
    assert {0, 1} <= sizes and found


def test_ctrl_c_keeps_what_was_found():
    def interrupt(done, total):
        if total > 6:
            raise KeyboardInterrupt

    with pytest.warns(dora.DoraWarning, match="only for sets of up to 1 column"):
        found = dora.dependencies(orders(), progress=interrupt)
    assert (("zip",), "city") in pairs(found)


def test_progress_rises_to_its_total():
    calls = []
    dora.dependencies(orders(), progress=lambda *call: calls.append(call))
    assert calls[-1] == (6 + 15, 6 + 15) and all(a <= b for a, b in itertools.pairwise(calls))


def test_a_cluster_gives_the_same(client, monkeypatch):  # noqa: F811
    monkeypatch.setattr(levels, "_TASK_WORK", 40_000)
    frame, before = messy_table(7, least_columns=5, least_rows=100), tasks_run(client)
    local, remote = (
        dora.dependencies(frame, min_score=0.1, max_size=3, client=each) for each in (None, client)
    )
    assert len(local) and tasks_run(client) - before > 4
    pd.testing.assert_frame_equal(remote.to_frame(), local.to_frame())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_score": 90}, r"min_score must be a number in \(0, 1\]"),
        ({"min_score": 0}, "min_score"),
        ({"measure": "mu+"}, "Did you mean 'mu'"),
        ({"max_size": 0}, "max_size"),
        ({"threads": 0}, "threads"),
        ({"time_limit": -1}, "time_limit"),
        ({"targets": "cty"}, "Did you mean 'city'"),
        ({"targets": []}, "takes two columns"),
        ({"include": "zip"}, "takes two columns"),
        ({"client": "localhost"}, "dask.distributed.Client"),
        ({"data": orders()[:0]}, "no rows"),
        ({"data": orders().assign(tags=[[1]] * 240)}, "'tags' holds lists"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(dora.DoraError, match=message):
        dora.dependencies(**{"data": orders()} | options)
