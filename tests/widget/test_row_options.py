"""Exposures, durations, weights and derived drivers in the explorer."""

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from tests.widget.page import answer, choose, pictures, send
from tests.widget.tables import birds, patients


def run_copied_code(explorer, frame):
    *lines, last = explorer.code().splitlines()
    exec("\n".join(lines), names := {"df": frame})
    assert eval(last, names).to_dict()
    return names


def test_a_duration_is_named_by_its_caution_and_goes_with_its_target():
    frame = patients()
    explorer = dora.explore(frame, "status")
    (caution,) = answer(explorer)["cautions"]
    assert (caution["option"], frame.columns[caution["column"]]) == ("duration", "followup_days")
    for _ in range(2):  # A double click.
        send(explorer, "name", option="duration", column=caution["column"])
    expected = dora.explain(frame, "status", duration="followup_days", event="dead").summary
    assert expected.startswith(answer(explorer)["headline"])
    assert pictures(explorer)["rows"]["effect_levels"]
    assert run_copied_code(explorer, frame)["finding"].summary == expected

    send(explorer, "other_event")
    assert explorer._setup["event"]["value"] == "alive"
    assert not send(explorer, "target", column=0)["refusal"] and explorer._setup["event"] is None
    assert [send(explorer, "undo")["can_undo"] for _ in range(3)] == [True, True, False]


@pytest.mark.parametrize("option", ["exposure", "weights"])
def test_copied_code_scores_a_set_as_the_page_does(option):
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"a": random.integers(3, size=500), "size": random.integers(0, 9, 500)})
    frame["y"] = random.poisson(frame["size"] * (1 + frame.a))
    explorer = dora.explore(frame, "y", view="search")
    assert not send(explorer, "name", option=option, column=1)["refusal"]
    answer(explorer)
    assert run_copied_code(explorer, frame)["selected"].score == explorer.selected.score


def test_a_part_of_the_order_is_drawn_and_copied():
    day = pd.date_range("2020-01-01", periods=400)
    y = 5 * (day.day_of_week == 6) + np.random.default_rng(0).normal(size=400)
    frame = pd.DataFrame({"day": day, "other": np.arange(400) % 2, "y": y})
    explorer = dora.explore(frame, "y", order="day", view="answer")
    assert "weekday of day" in answer(explorer)["headline"]
    drawn = pictures(explorer)
    assert not drawn["error"] and drawn["rows"]["effect_levels"][6]["level"] == "Sunday"
    run_copied_code(explorer, frame)


def test_the_chosen_drivers_outlast_new_cuts():
    frame = birds()
    explorer = dora.explore(frame, "species", view="answer")
    answer(explorer)
    first, second = (bar["number"] for bar in pictures(explorer)["rows"]["driver_bars"][:2])
    choose(explorer, driver=second, by=first)
    send(explorer, "cut", column=frame.columns.get_loc("bill_length_mm"), text="40, 45, 50")
    answer(explorer)
    assert (pictures(explorer)["driver"], pictures(explorer)["by"]) == (second, first)
    assert ", by=" in explorer.code() and run_copied_code(explorer, frame)
