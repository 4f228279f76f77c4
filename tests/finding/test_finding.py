"""Findings on tables whose truth is known."""

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from tests.support import RUNS_FOR_A_RATE, assert_rate_is_at_most_5_percent, shared_data


def dice(rows, columns=10, values=3, seed=0):
    random = np.random.default_rng(seed)
    return pd.DataFrame(random.integers(values, size=(rows, columns))).add_prefix("x")


def noisy(rule, share=0.3, seed=1):
    random = np.random.default_rng(seed)
    return np.where(random.random(len(rule)) < share, random.random(len(rule)) < 0.5, rule)


def threshold_xor(rows=2000):
    frame = pd.DataFrame(np.random.default_rng(0).uniform(0, 100, (rows, 5)), columns=[*"abcde"])
    return frame.assign(y=noisy((frame.a > 37) ^ (frame.b > 62), 0.1))


def printed(result):
    return " ".join(repr(result).split())


def verdicts(finding):
    return dict(finding.to_frame()[["column", "verdict"]].to_numpy())


@pytest.fixture(scope="module")
def sums():
    frame = dice(5000)
    return frame.assign(y=noisy(frame.x1 + frame.x4 + frame.x7 > 3))


def test_passengers_are_removed(sums):
    result = dora.discover(sums, "y")
    finding = result.finding()
    assert len(result[0].columns) > 3
    assert sorted(finding.columns) == sorted(finding.related) == ["x1", "x4", "x7"]
    assert finding.dependency == dora.score(sums, "y", finding.columns)
    table = finding.to_frame()
    assert list(table.verdict) == ["in the core"] * 3 + ["no evidence"] * 7
    assert table.p_value[:3].max() < 1e-9 < 0.05 < table.p_value[3:].min()
    for shown in repr(result), result._repr_html_(), result.to_html(details=0):
        assert " ".join(shown.split()).index(finding.summary.split(". ")[0]) < shown.index("Proved")


def test_the_summarys_figures_are_those_of_the_table(sums):
    finding = dora.discover(sums, "y").finding()
    segment = finding.segments(k=1).iloc[0]
    assert f"({segment.rate:.0%} of {segment.rows:,} rows)" in finding.summary
    assert finding.summary.startswith(f"y is True in {sums.y.mean():.0%} of 5,000 rows.")
    assert f"AUC {finding.performance['auc']:.2f}" in finding.summary
    assert f"explains {finding.dependency.score:.0%} of the uncertainty" in printed(finding.result)
    assert "leak" not in finding.summary


def test_a_short_search_does_not_miss_a_pair_behind_a_strong_column():
    frame = dice(20_000, 25)
    frame["y"] = noisy(np.where(frame.x0, frame.x0 == 1, (frame.x13 + frame.x17) % 3 == 0))
    result = dora.Search(frame, "y", strategy="paper").run(max_expansions=1)
    finding = result.finding()
    assert (finding.columns[0], sorted(finding.columns[1:])) == ("x0", ["x13", "x17"])
    assert "exact among all sets of up to 1 column" in printed(result)


@pytest.mark.parametrize("kind", ["categories", "numbers"])
def test_noise_seldom_gives_a_finding(kind):
    findings = []
    for seed in range(RUNS_FOR_A_RATE):
        frame = dice(60, 6, 3 if kind == "categories" else 10**6, seed) / 1
        frame["y"] = np.arange(60) < (6 if seed % 2 else 30)
        findings.append(dora.discover(frame, "y").finding())
    assert_rate_is_at_most_5_percent(findings)
    empty = next(each for each in findings if not each)
    assert (empty.columns, empty.related, empty.dependency) == ((), (), None)
    assert "Nothing was found" in empty.summary
    assert set(empty.to_frame().verdict) == {"no evidence"}


def test_cuts_are_joint_few_and_round():
    core = dora.discover(threshold_xor(), "y").finding().dependency
    assert list(core.table().index) == [(a, b) for a in ("≤ 37", "> 37") for b in ("≤ 62", "> 62")]


def test_the_users_cuts_stay_and_a_loaded_search_keeps_those_it_cannot_make_again(tmp_path):
    binning = {"a": [30, 40], "b": "quantile"}
    result = dora.discover(threshold_xor(), "y", binning=binning, checkpoint=tmp_path / "c")
    loaded = dora.Search.load(tmp_path / "c").result
    for each, bins_of_b in (result, 2), (loaded, 5):
        groups = each.finding().dependency.table().index
        assert list(groups.unique("a")) == ["≤ 30", "(30, 40]", "> 40"]
        assert len(groups.unique("b")) == bins_of_b


def test_dates_are_cut_at_a_day_and_gaps_keep_their_bin():
    hours = pd.Series(pd.date_range("2024-01-01 05:00", periods=600, freq="7h"))
    frame = pd.DataFrame({"when": hours.mask(hours.index % 9 == 0), "y": hours > "2024-03-10"})
    core = dora.discover(frame, "y").finding().dependency
    assert list(core.table().index) == ["≤ 2024-03-10", "> 2024-03-10", "missing"]
    assert core.segments(True, 1).condition[0] == "when is after 2024-03-10"


def test_a_copy_can_stand_in_and_a_near_copy_of_the_target_is_a_leak(sums):
    finding = dora.discover(sums.assign(twin=2 - sums.x4), "y", max_size=4).finding()
    assert verdicts(finding)["twin"] == "can stand in for x4"
    assert "twin can stand in for x4" in printed(finding.result)
    leaky = sums.assign(refund=sums.y ^ (sums.index % 100 == 0))
    assert "refund alone all but equals y" in dora.discover(leaky, "y").finding().summary


def test_the_other_cause_of_an_effect_is_related():
    frame = dice(3000, 20, 2)
    frame["y"] = noisy(frame.x0 == 1)
    frame["effect"] = noisy(frame.y | (frame.x5 == 1), seed=2)
    frame["echo"] = noisy(frame.effect, seed=3)
    finding = dora.discover(frame, "y", max_size=1).finding()
    assert (finding.columns, set(finding.related)) == (("x0",), {"x0", "effect", "x5"})
    assert verdicts(finding)["effect"] == "adds more"


def test_given_columns_are_held_and_the_rest_is_tested_beside_them(sums):
    def finding(frame=sums, **options):
        return dora.discover(frame, "y", **options).finding()

    beside = finding(given="x2", include=["x1", "x4", "x7", "x9"])
    assert sorted(beside.columns) == ["x1", "x2", "x4", "x7"]
    assert "Beside x2, it depends on" in beside.summary
    assert "Nothing else was found" in finding(given=["x1", "x4", "x7"]).summary
    assert not finding(sums.drop(columns=["x1", "x4", "x7"]), given=["x2"])


@pytest.mark.parametrize("mistake", [{"level": 0}, {"level": 5}, {"seed": -1}])
def test_mistakes_are_named(mistake):
    with pytest.raises(dora.DoraError, match=next(iter(mistake))):
        dora.discover(dice(30, 3), "x0").finding(**mistake)


def test_names_stay_text(sums):
    result = dora.discover(sums.rename(columns={"x1": "<img src=x>"}), "y", max_size=3)
    for page in result.finding()._repr_html_(), result._repr_html_(), result.to_html(details=0):
        assert "<img" not in page and "&lt;img" in page


def test_the_titanic_is_about_sex_class_and_age():
    finding = dora.discover(shared_data() / "tables/titanic.csv.gz", "survived").finding()
    assert finding.columns[:3] == finding.related[:3] == ("sex", "pclass", "age")


def test_numbers_held_as_text_are_cut_anew_and_predicted():
    frame = pd.DataFrame({"pay": [f"{37 * i:,}.50" for i in range(300)], "y": np.arange(300) > 135})
    frame.loc[0, "pay"] = " "
    core = dora.discover(frame, "y", binning={"pay": "quantile"}).finding().dependency
    assert list(core.table().index) == ["≤ 5000", "> 5000", "missing"]
    assert core.predict(frame).equals(frame.y)
