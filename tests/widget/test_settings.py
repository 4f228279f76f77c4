"""Changes made in the page, and the code that reproduces them."""

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from tests.widget.page import send
from tests.widget.tables import hostile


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


def test_overriding_one_column_keeps_the_binning_of_the_others():
    explorer = dora.explore(measurements(), "y", binning="uniform")
    send(explorer, "treat", column=1, treatment="quantile")
    send(explorer, "treat", column=2, treatment="category")
    report = explorer.wait().column_report().set_index("column")
    assert report.binning[["a", "b", "code"]].tolist() == ["uniform", "quantile", "none"]
    assert [c["treatment"] for c in explorer._setup["columns"][:3]] == [
        "uniform",
        "quantile",
        "category",
    ]
    assert list(reproduced(explorer, measurements())["result"]) == list(explorer.result)


def test_a_refused_change_keeps_the_search():
    explorer = dora.explore(measurements(), "y")
    search = explorer.wait().search
    assert "not a number" in send(explorer, "treat", column=3, treatment="mdl")["refusal"]
    assert (
        "At least one" in send(explorer, "candidates", columns=[0, 1, 2, 3], use=False)["refusal"]
    )
    assert explorer.search is search
    assert send(explorer, "run")["refusal"] == ""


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


ODD_LABELS = [7, ("a", 1), pd.Timestamp("2024-01-31"), 2.5, None, "y"]


@pytest.mark.parametrize("labels", [None, ODD_LABELS])
@pytest.mark.parametrize("joint", [False, True])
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


def test_code_for_a_file_and_an_unfinished_search(boards, tmp_path):
    boards.to_csv(path := tmp_path / "it's.csv", index=False)
    explorer = dora.explore(path, "x_wins", start=False)
    explorer.restart(strategy="paper", exclude="centre", alpha=0.9)
    for _ in range(5):
        explorer.step()
    result = reproduced(explorer, None)["result"]
    assert list(result) == list(explorer.result)
    assert (result.stats.expanded, result.search.alpha) == (5, 0.9)
