import math

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._data import preparation, prepare
from dora_nb._data.sharing import SharedCoding
from dora_nb._search.options import Options
from dora_nb._sets import profile_scheduler
from tests.results.tables import MARKUP, awkward, noise


def people():
    frame = noise(0, rows=200, columns=3).drop(columns="y")
    return frame.assign(
        private=frame["c0"] + frame["c1"], same=1, key="k" + frame.index.astype(str)
    )


def test_each_target_gets_what_discover_finds_and_the_rest_say_why():
    frame = people()
    found = dora.profile(frame)
    table = found.to_frame().set_index("target")
    for target in "c0", "c1", "c2", "private":
        best = dora.discover(frame, target, k=1)
        assert table.loc[target, "columns"] == (best[0].columns if best else ())
        assert table.loc[target, "score"] == pytest.approx(best[0].score if best else 0)
    assert table.loc["private", "columns"] == ("c0", "c1")
    assert table["score"].dropna().is_monotonic_decreasing
    assert "identifier" in table.loc["key", "note"] and "constant" in table.loc["same", "note"]
    assert "private ← c0, c1" in repr(found) and "Every set is proved" in repr(found)
    assert repr(found) == repr(dora.profile(frame, threads=1, time_limit=None))


def test_targets_and_inputs_can_be_chosen():
    frame = people()
    (row,) = dora.profile(frame, targets="private", exclude="c1").to_frame().to_dict("records")
    assert (row["target"], row["columns"]) == ("private", ("c0",))
    table = dora.profile(frame, include=["c0", "c1", "private"], exclude="c1").to_frame()
    assert dict(zip(table["target"], table["columns"], strict=True)) == {
        "c0": ("private",),
        "private": ("c0",),
    }


def test_running_out_of_time_warns_and_keeps_what_was_found():
    frame = noise(0, rows=1500, columns=80).assign(copy=lambda f: f["c0"])
    with pytest.warns(dora.DoraWarning, match="did not finish"):
        table = dora.profile(frame, targets=["copy", "y"], time_limit=0.5, threads=2).to_frame()
    assert table["columns"][0] == ("c0",) and table["certified_alpha"][1] < 1
    with pytest.warns(dora.DoraWarning, match="For 6 of 6 targets"):
        table = dora.profile(people(), time_limit=0).to_frame()
    assert table["score"].isna().all() and table["note"].str.startswith("not searched").all()


def test_time_that_easy_targets_leave_goes_to_hard_ones(monkeypatch):
    needs, turns, now = {"hard": 40.0, "easy": 1.0, "endless": math.inf, "trivial": 1.0}, [], [0.0]

    def search(coding, turn, stop, **settings):
        turns.append((turn.target, turn.seconds))
        now[0] += min(turn.seconds, needs[turn.target])
        proved = min(1.0, turn.seconds / needs[turn.target])
        return profile_scheduler.BestSet(turn.target, score=0.5, certified_alpha=proved)

    monkeypatch.setattr(profile_scheduler, "search_target", search)
    monkeypatch.setattr(profile_scheduler, "monotonic", lambda: now[0])
    run = profile_scheduler.ProfileScheduler(["hard", "easy", "trivial"])
    run.run(None, Options(threads=1), seconds=90, client=None, progress=lambda *_: None)
    assert turns == [("hard", 30), ("easy", 30), ("trivial", 59), ("hard", 58)]
    assert all(finding.settled for finding in run.best_sets)

    now[0] = 0.0
    run = profile_scheduler.ProfileScheduler(["endless", "hard", "easy"])
    run.run(None, Options(threads=1), seconds=90, client=None, progress=lambda *_: None)
    assert now[0] <= 90 and [finding.settled for finding in run.best_sets] == [False, False, True]


def test_names_stay_text():
    found = dora.profile(awkward())
    assert "<img" not in found._repr_html_() and "&lt;img" in found._repr_html_()
    assert MARKUP in repr(found) and "\n'=1+1," in found.to_csv()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"targets": "privat"}, "Did you mean 'private'"),
        ({"targets": []}, "no column to profile"),
        ({"binning": "quantil"}, "Did you mean 'quantile'"),
        ({"time_limit": -1}, "time_limit"),
        ({"max_size": 0}, "max_size"),
        ({"client": "localhost"}, "dask.distributed.Client"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(dora.DoraError, match=message):
        dora.profile(people(), **options)


def test_a_table_that_cannot_be_read_is_an_error_and_not_a_note():
    with pytest.raises(dora.DoraError, match="tags"):
        dora.profile(people().assign(tags=pd.Series([[1]] * 200)))


def mixed():
    random, n = np.random.default_rng(0), 120
    size, gaps = random.normal(size=n), random.random((2, n)) < 0.4
    words = pd.Series(random.choice([*"abcdefgh", None], n, p=[0.01] * 4 + [0.192] * 5))
    return pd.DataFrame(
        {
            "size": size,
            "large": size + random.normal(size=n) > 0,
            "weight": np.where(gaps[0], np.nan, size + random.normal(size=n)),
            "few": np.where(gaps[0], random.integers(60, size=n), random.integers(3, size=n)),
            "text": words,
            "only": pd.Series("x", range(n)).where(gaps[0]),
            "digits": random.integers(40, size=n).astype(str),
            "either": pd.Series(size, dtype=object).mask(gaps[1], "n/a"),
            "day": pd.to_datetime(random.integers(999, size=n), unit="D").where(~gaps[1]),
        }
    )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"binning": "mdl", "exclude": ["large"]},
        {"binning": {"digits": 3, "either": 2}, "categorical": ["few"]},
    ],
)
def test_the_shared_coding_is_what_each_target_would_get_alone(options):
    options = {"include": None, "exclude": None} | options
    frame = mixed()
    shared = SharedCoding(frame, options)
    for target in [label for label in frame if label != "only"] + ["size", "text"]:
        ours, alone = shared.table(target), prepare(frame, [target], **options)
        assert ours.fingerprint() == alone.fingerprint() and ours.arguments == alone.arguments
        pd.testing.assert_frame_equal(ours.report(), alone.report())
        assert [c.levels for c in ours.inputs] == [c.levels for c in alone.inputs]


def test_a_profile_does_not_rank_every_column_for_every_target(monkeypatch):
    ranked, rank = [], preparation.rank_values
    profile_scheduler.warm_up()
    monkeypatch.setattr(preparation, "rank_values", lambda *a: ranked.append(a) or rank(*a))
    frame = noise(0, rows=50, columns=11)
    dora.profile(frame, max_size=1)
    assert 12 <= len(ranked) <= 3 * 12
