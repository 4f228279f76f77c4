"""Changes made in the page, and the code that reproduces them."""

import threading
from unittest import mock

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._data import preparation
from dora_nb._search.options import Options
from dora_nb._widget import preparation_job, settings, significance_job
from dora_nb.charts._null import significance_rows
from tests.widget.page import answer, choose, detail, pictures, send, until
from tests.widget.tables import admissions, birds, hostile, panel


def measurements():
    random = np.random.default_rng(1)
    frame = pd.DataFrame(random.normal(size=(200, 2)), columns=["a", "b"])
    return frame.assign(code=random.integers(0, 15, 200), word=["x", "y"] * 100, y=frame.a > 0)


def column(explorer, name):
    return next(each for each in explorer._setup["columns"] if each["name"] == name)


def reproduced(explorer, frame):
    names = {"df": frame}
    exec(explorer.code(), names)
    return names


@pytest.mark.usefixtures("no_finding")
def test_overriding_one_column_keeps_the_binning_of_the_others():
    explorer = dora.explore(measurements(), "y", binning="uniform")
    send(explorer, "treat", column=1, treatment="quantile")
    send(explorer, "treat", column=2, treatment="category")
    report = explorer.wait().column_report().set_index("column")
    assert report.binning[["a", "b", "code"]].tolist() == ["uniform", "cuts", "none"]
    by_method = dora.Search(measurements(), "y", binning="quantile")._wrapped.table.inputs[1]
    assert (explorer.search._wrapped.table.inputs[1].codes == by_method.codes).all()
    assert [c["treatment"] for c in explorer._setup["columns"][:3]] == [
        "uniform",
        "quantile",
        "category",
    ]
    assert list(reproduced(explorer, measurements())["result"]) == list(explorer.result)


@pytest.mark.parametrize("who", ["page", "Python"])
@pytest.mark.usefixtures("no_finding")
def test_pause_ends_a_long_preparation(who, monkeypatch):
    explorer = dora.explore(measurements(), "y")
    search, code, coded, go_on = (
        explorer.wait().search,
        preparation.code_input,
        [],
        threading.Event(),
    )

    def slowly(*arguments):
        assert not coded or go_on.wait(120)
        coded.append(arguments[0])
        return code(*arguments)

    monkeypatch.setattr(preparation, "code_input", slowly)
    monkeypatch.setattr(preparation, "_QUICK_CELLS", 0)
    monkeypatch.setattr(preparation_job, "_QUICK_SECONDS", 0)
    explorer._handle_custom_msg(
        {"type": "treat", "id": 1, "column": 2, "treatment": "category"}, []
    )
    until(lambda: explorer._frame["message"].startswith("Preparing the table: 20%"))
    if who == "page":
        explorer._handle_custom_msg({"type": "pause", "id": 2}, [])
    else:
        explorer.pause()
    go_on.set()
    until(lambda: explorer._receipt["handled"] == 1 + (who == "page"))
    assert (coded, explorer.search) == (["a", "b"], search)
    assert "Pause ended the preparing" in explorer._receipt["refusal"]
    assert not send(explorer, "treat", column=2, treatment="category")["refusal"]
    assert column(explorer, "code")["treatment"] == "category"


@pytest.mark.usefixtures("no_finding")
def test_a_refused_change_keeps_the_search():
    explorer = dora.explore(measurements(), "y")
    search = explorer.wait().search
    assert "not a number" in send(explorer, "treat", column=3, treatment="mdl")["refusal"]
    assert (
        "At least one" in send(explorer, "candidates", columns=[0, 1, 2, 3], use=False)["refusal"]
    )
    assert explorer.search is search
    assert send(explorer, "run")["refusal"] == ""


@pytest.mark.usefixtures("no_finding")
def test_columns_can_be_left_out_taken_back_and_made_the_target():
    explorer = dora.explore(measurements(), "y", include=["b"])
    assert column(explorer, "a")["role"] == "left out"
    send(explorer, "candidates", columns=[0, 2], use=True)
    assert "a" in explorer.wait()[0].columns
    send(explorer, "target", column=0)
    assert [column(explorer, name)["role"] for name in ("a", "word", "y")] == [
        "target",
        "left out",
        "input",
    ]


@pytest.mark.parametrize(
    ("text", "cuts"),
    [
        ("5,000, 10,000", [5000, 10000]),
        ("7,5; 20,5", [7.5, 20.5]),
        ("7,5, 20", [7.5, 20]),
        ("7,5", [7.5]),
        ("12,000.5", [12000.5]),
        ("10,20,30", [10, 20, 30]),
        ("7.5,20", [7.5, 20]),
        ("1e3; 6", [1000, 6]),
        ("10,20", "could mean 10.2, or 10 and 20"),
        ("6,500", "could mean 6500, or 6 and 500"),
        ("1.000,5; 2", "could not be read"),
    ],
)
def test_a_comma_in_typed_cuts_is_read_as_meant_or_refused(text, cuts):
    frame = measurements().assign(b=np.geomspace(0.5, 50_000, 200))
    table = dora.Search(frame, "y")._wrapped.table
    if isinstance(cuts, str):
        with pytest.raises(dora.DoraError, match=cuts):
            settings.with_cuts(table, 1, text)
    else:
        assert settings.with_cuts(table, 1, text)["binning"] == {"b": cuts}


def test_refusals_name_the_labels_of_the_page():
    explorer = dora.explore(measurements(), "y", given=["a", "b"], start=False)
    for name, value, words in [
        ("k", None, "“Sets to list” must be a whole number from 1 to 100,000. It cannot be empty."),
        ("beam_width", 0, "“Beam width” must be"),
        ("max_size", 1, "always kept count toward “Largest set”, which is 1."),
    ]:
        assert words in send(explorer, "option", name=name, value=value)["refusal"]


@pytest.mark.usefixtures("no_finding")
def test_code_reads_a_file_with_the_types_that_the_explorer_did(tmp_path):
    lines = [f"{code},{int(code == '007')}" for code in ["007", "7", "07", "8"] * 25]
    (path := tmp_path / "codes.csv").write_text("\n".join(["code,y", *lines]))
    explorer = dora.explore(path, "y", categorical="code")
    assert explorer.wait()[0].raw == pytest.approx(1)
    assert list(reproduced(explorer, None)["result"]) == list(explorer.result)


def test_the_core_and_its_neighbours_score_as_in_the_search_in_the_page_and_in_the_code():
    frame = birds()
    explorer = dora.explore(frame, "species")
    send(explorer, "select", set=(core := answer(explorer)["core"]))
    choose(explorer, tab="columns")
    rows = detail(explorer)["rows"]
    assert reproduced(explorer, frame)["selected"] == explorer.result[0]
    assert len(rows["contributions_bars"]) == 3
    for bar in rows["contributions_bars"]:
        send(explorer, "select", set=list({*core} - {bar["number"]}))
        assert explorer.selected.score == pytest.approx(bar["score"])
        assert explorer.selected in list(explorer.result)


@pytest.mark.usefixtures("no_finding")
def test_a_chosen_method_cuts_anew_for_another_target_and_for_each_shuffle():
    frame = measurements().assign(y=lambda f: f.a > 0.5, z=lambda f: f.a > -1)
    explorer = dora.explore(frame, "y", include=["a", "b"], start=False)

    def is_cut_by_mdl_for(target):
        ours = explorer.search._wrapped.table.inputs[0]
        by_method = dora.Search(frame, target, binning="mdl")._wrapped.table.inputs[0]
        said = column(explorer, "a")["treatment"], ours.method, "'mdl' gave" in explorer.code()
        return (ours.codes == by_method.codes).all() and said == ("mdl", "cuts", True)

    send(explorer, "treat", column=0, treatment="mdl")
    assert is_cut_by_mdl_for("y") and not is_cut_by_mdl_for("z")
    send(explorer, "target", column=5)
    assert is_cut_by_mdl_for("z")
    assert send(explorer, "target", column=0)["refusal"] == ""
    assert column(explorer, "a")["treatment"] == "default"
    assert "cannot be binned by" in send(explorer, "treat", column=0, treatment="mdl")["refusal"]
    send(explorer, "undo")
    explorer.restart(target="y", include=["a", "b"])
    assert is_cut_by_mdl_for("y")

    explorer.resume()
    assert list(explorer.wait()) == list(reproduced(explorer, frame)["result"])
    with mock.patch.object(significance_job, "PERMUTATIONS", 19):
        send(explorer, "test")
        drawn = until(lambda: explorer._significance["rows"])
    by_method = dora.discover(frame, "y", include=["a", "b"], binning={"a": "mdl"})
    assert drawn == significance_rows(by_method.significance(19), compact=True)
    assert drawn != significance_rows(explorer.result.significance(19), compact=True)


def test_the_setup_holds_every_declared_option():
    options = dora.explore(measurements(), "y", given="b", k=3, start=False)._setup["options"]
    assert options.keys() == Options.declared().keys()
    assert (options["given"]["value"], options["k"]["value"]) == ([1], 3)


@pytest.mark.usefixtures("no_finding")
def test_a_kept_column_is_taken_in_and_let_go_and_each_change_is_undone_in_turn():
    explorer = dora.explore(measurements(), "y", exclude=["b"])
    assert not explorer._receipt["can_undo"]
    codes = []
    for kind, fields, given in [
        ("keep", {"column": 1, "keep": True}, ["b"]),
        ("keep", {"column": 3, "keep": True}, ["b", "word"]),
        ("candidates", {"columns": [1], "use": False}, ["word"]),
        ("target", {"column": 3}, None),
    ]:
        explorer.wait()
        codes.append(explorer.code().split("finding =")[0])
        assert send(explorer, kind, **fields)["refusal"] == ""
        assert explorer.search._wrapped.options.given == given
    for code in reversed(codes):
        assert explorer._receipt["can_undo"]
        send(explorer, "undo")
        explorer.wait()
        assert explorer.code().startswith(code)
    assert not explorer._receipt["can_undo"]


@pytest.mark.parametrize(
    "values",
    [
        np.arange(200) % 70,
        np.r_[np.linspace(-1e-7, 3e-7, 198), np.nan, np.inf],
        np.r_[np.zeros(199), 1e9 + 0.5],
        pd.date_range("2024-03-01", periods=200, freq="7h", tz="Europe/Oslo"),
        pd.to_timedelta(np.arange(200) * 95, "s"),
    ],
    ids=["whole", "tiny", "outlier", "dates", "durations"],
)
def test_a_cut_at_a_stop_of_the_histogram_parts_the_rows_as_drawn(values):
    frame = measurements().assign(b=values)
    explorer = dora.explore(frame, "y", start=False)
    choose(explorer, code=1)
    assert send(explorer, "inspect", column=1)["refusal"] == ""
    drawn, present = explorer._histogram, frame.dropna()
    assert (sum(drawn["rows"]), sum(drawn["hits"])) == (len(present), present.y.sum())
    assert 10 < len(drawn["rows"]) < 70
    assert send(explorer, "cut", column=1, text=drawn["stops"][7]["text"])["refusal"] == ""
    codes = explorer.search._wrapped.table.inputs[1].codes
    assert (codes == 0).sum() == sum(drawn["rows"][:7])
    send(explorer, "inspect", column=1)
    assert [cut["text"] for cut in explorer._histogram["cuts"]] == [drawn["stops"][7]["text"]]
    assert "'soon' does not suit" in send(explorer, "cut", column=1, text="soon")["refusal"]
    assert "at least one cut" in send(explorer, "cut", column=1, text=" ")["refusal"]
    send(explorer, "inspect", column=3)
    assert explorer._histogram is None


def test_a_named_column_is_no_candidate_until_it_is_let_go_or_made_the_target():
    explorer = dora.explore(panel(), "wage", given="job", start=False)
    for option, place, named in [
        ("unit", 2, {"unit": ["job"]}),
        ("unit", 0, {"unit": ["person"]}),
        ("counts", 3, {"unit": ["person"], "counts": "hours"}),
        ("order", 3, {"unit": ["person"], "order": "hours"}),
        ("order", None, {"unit": ["person"]}),
    ]:
        assert send(explorer, "name", option=option, column=place)["refusal"] == ""
        assert explorer.search._wrapped.table.row_options == named
        assert explorer._setup["named"][option] == ([] if place is None else [place])
    assert [column(explorer, name)["role"] for name in ("person", "job")] == ["named", "input"]
    send(explorer, "candidates", columns=[1], use=False)
    assert send(explorer, "target", column=0)["refusal"] == ""
    assert explorer.search._wrapped.table.row_options == {}
    send(explorer, "undo")
    send(explorer, "name", option="unit", column=None)
    assert column(explorer, "person")["role"] == "input"


@pytest.mark.parametrize(
    ("frame", "target", "options"),
    [
        (admissions(), "admitted", {"counts": "Freq"}),
        (panel(), "wage", {"unit": "person"}),
        (panel().assign(year=list(range(10)) * 60), "wage", {"unit": "person", "order": "year"}),
    ],
)
def test_code_keeps_the_unit_the_order_and_the_counts(frame, target, options):
    explorer = dora.explore(frame, target, **options)
    answer(explorer)
    shown, names = pictures(explorer)["rows"], reproduced(explorer, frame)
    assert names["finding"].summary == explorer.result.finding().summary
    drawn = eval(explorer.code().splitlines()[-1], names).to_dict()["datasets"]
    assert shown["effect_labels"] in drawn.values() and shown["rate_labels"] in drawn.values()
    send(explorer, "select", set=[1])
    again = reproduced(explorer, frame)["selected"]
    assert again.score == explorer.selected.score
    assert again.null(20).summary == explorer.selected.null(20).summary


@pytest.mark.parametrize("option", ["exposure", "duration"])
def test_code_draws_the_answer_on_a_rate_or_a_duration(option):
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"a": random.integers(3, size=400), "years": random.uniform(1, 3, 400)})
    frame["y"] = (random.random(400) < 0.1 + 0.35 * frame.a).astype(int)
    explorer = dora.explore(frame, "y", **{option: "years"})
    answer(explorer)
    shown, names = pictures(explorer)["rows"], reproduced(explorer, frame)
    drawn = eval(explorer.code().splitlines()[-1], names).to_dict()["datasets"]
    assert shown["effect_labels"] in drawn.values()


@pytest.mark.parametrize(("tab", "labels"), [("picture", "rate_labels"), ("table", "table_cells")])
def test_the_codes_last_line_draws_what_the_drill_down_shows(tab, labels):
    frame = measurements().assign(y=lambda f: f.a * 10 + f.b)
    explorer = dora.explore(frame, "y", view="search")
    send(explorer, "cut", column=0, text="-1, 0.25")
    send(explorer, "option", name="padded", value=False)
    headline = answer(explorer)["headline"]
    for code in None, 1:
        choose(explorer, tab=tab, sort="rate", code=code)
        shown, names = detail(explorer)["rows"][labels], reproduced(explorer, frame)
        assert names["finding"].summary.startswith(headline)
        chart = eval(explorer.code().splitlines()[-1], names)
        assert chart.to_dict()["datasets"][labels] == shown


ODD_LABELS = [7, ("a", 1), pd.Timestamp("2024-01-31"), 2.5, None, "y"]


@pytest.mark.parametrize("labels", [None, ODD_LABELS])
@pytest.mark.parametrize("joint", [False, True])
@pytest.mark.usefixtures("no_finding")
def test_code_is_valid_for_any_labels(labels, joint):
    frame = hostile()
    if labels:
        frame.columns = pd.Index(labels, dtype=object, tupleize_cols=False)
    names = list(frame.columns)
    target = [names[-1], names[1]] if joint else names[-1]
    explorer = dora.explore(frame, target, k=2, exclude=[names[4]], categorical=[names[2]])
    explorer.selected = [names[0], names[2]]
    assert explorer.wait()
    again = reproduced(explorer, frame)
    assert (list(again["result"]), again["selected"]) == (list(explorer.result), explorer.selected)


@pytest.mark.usefixtures("no_finding")
def test_code_for_a_file_and_an_unfinished_search(boards, tmp_path):
    boards.to_csv(path := tmp_path / "it's.csv", index=False)
    explorer = dora.explore(path, "x_wins", start=False)
    explorer.restart(strategy="paper", exclude=list(boards)[:3], alpha=0.9)
    for _ in range(5):
        explorer.step()
    result = reproduced(explorer, None)["result"]
    assert list(result) == list(explorer.result)
    assert (result.stats.expanded, result.search.alpha) == (5, 0.9)


@pytest.mark.parametrize(
    ("column", "text", "cuts"),
    [
        ("day", "Sep 15, 2008", ["2008-09-15"]),
        (
            "day",
            "Monday, Sep 15, 2008, 2008-10-01, 2 Nov, 2008",
            ["2008-09-15", "2008-10-01", "2008-11-02"],
        ),
        ("day", "2008-10-01, Nov 2", "has no year"),
        ("a", "inf", "must be a finite number"),
    ],
)
def test_typed_dates_keep_their_commas_and_an_endless_cut_is_refused(column, text, cuts):
    frame = pd.DataFrame({"day": pd.date_range("2008-01-01", periods=400), "a": np.arange(400) / 7})
    explorer = dora.explore(frame.assign(y=frame.a > 9), "y", start=False)
    refusal = send(explorer, "cut", column=frame.columns.get_loc(column), text=text)["refusal"]
    if isinstance(cuts, str):
        assert cuts in refusal
    else:
        assert list(explorer.search._wrapped.table.inputs[0].cut_texts) == cuts
