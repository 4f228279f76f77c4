"""The finding says only what the rows support: ties, columns that are alike, and damaged tables."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._text.summary import Summary
from dora_nb.sklearn import ReliableSelector
from tests.finding.tables import admissions, drivers, explain, noise, normals
from tests.support import RUNS_FOR_A_RATE, assert_rate_is_at_most_5_percent, shared_data


def flights(rows=4000):
    """Later flights are more often late. Given when one landed, an earlier start means a delay."""
    random = np.random.default_rng(0)
    start = random.uniform(6, 22, rows).round(1)
    delay = random.exponential(0.1 + start / 40)
    return pd.DataFrame({"start": start, "landed": (start + 2 + delay).round(1), "y": delay > 0.6})


def test_a_figure_that_no_rows_bear_out_gives_way_to_the_observed_one():
    frame = flights()
    finding = explain(frame)
    assert "start cannot be told apart from landed" in finding.summary
    assert "turns round" not in finding.summary
    effects = finding.effects("start")
    assert effects.observed.is_monotonic_increasing and effects.adjusted.isna().all()
    first, last = (f"{100 * each:.0f}%" for each in effects.observed.iloc[[0, -1]])
    said = finding.drivers().set_index("column").effect["start"]
    assert said == f"y = True: rises from {first} to {last}, as observed"
    labels = dora.charts.effects(finding, "start").datasets["effect_labels"]
    assert "told apart from landed" in " ".join(each["text"] for each in labels)


def test_the_safest_range_does_not_come_out_as_the_worst_where_no_rows_bear_that_out():
    """Where f is at most 0, so is d in all but four rows."""
    effects = explain(shared_data() / "tables/mammography.csv.gz", "calc").effects("f")
    assert effects.observed.idxmin() == 0 and np.isnan(effects.adjusted[0])
    assert effects.adjusted[1:].is_monotonic_increasing


def test_columns_that_only_act_together_are_not_said_to_be_tied():
    """Age lowers the score only through schooling, and raises it most in newcomers."""
    random = np.random.default_rng(0)
    age, is_new = random.integers(1, 5, 8000), random.random(8000) < 0.5
    schooling = random.normal(size=8000) - 0.5 * age
    y = schooling + 0.2 * age + 0.3 * (age == 4) * is_new + random.normal(size=8000) / 2
    finding = explain(pd.DataFrame({"age": age, "new": is_new, "schooling": schooling, "y": y}))
    assert drivers(finding) == {"age", "new", "schooling"}
    assert "told apart" not in finding.summary and finding.effects("age").adjusted.notna().all()


def test_a_reversal_that_the_rows_bear_out_stays():
    finding = explain(admissions(), counts="n")
    assert "turns round" in finding.summary and "told apart" not in finding.summary
    assert finding.effects("gender").adjusted.notna().all()


@pytest.mark.parametrize("form", ["all", "drop_first", "unnamed"])
def test_a_one_hot_set_is_one_category(form):
    means = pd.Series({"east": 2, "isles": 4, "north": 0, "south": 1, "west": 3})
    region = pd.Series(np.random.default_rng(0).choice(means.index, 2000))
    naming = {} if form == "unnamed" else {"prefix": "region"}
    flags = pd.get_dummies(region, drop_first=form == "drop_first", dtype=int, **naming)
    frame = normals(2000, 2).join(flags)
    frame["y"] = region.map(means) + frame.x0 + noise(2000)
    finding, plain = explain(frame), explain(frame[["x0", "x1", "y"]].assign(region=region))
    assert drivers(finding) == {"x0", *flags}
    assert finding.drivers().share.sum() == pytest.approx(1)
    assert finding.summary.count("isles") == 1 + 2 * (form == "unnamed") + (
        "isles" in finding.summary.split("\n\n")[-1]
    )
    for column in flags:
        own = finding.effects(column).iloc[1]
        assert own.low < means[column.removeprefix("region_")] + 0.05 and own.high - own.low < 0.3
        assert own.adjusted == pytest.approx(means[column.removeprefix("region_")], abs=0.15)
    expected = plain.model.predict(frame.assign(region=region))
    assert finding.model.predict(frame).to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-3)
    selector = ReliableSelector(keep="drivers").fit(frame.drop(columns="y"), frame.y)
    assert set(selector.get_feature_names_out()) == {"x0", *flags}


def test_flags_that_share_a_name_but_overlap_are_drivers_of_their_own():
    frame = (normals(2000, 3) > 0.5).add_prefix("has_")
    assert drivers(explain(frame.assign(y=frame.has_x0 + noise(2000)))) == {"has_x0"}


def ratings(seed):
    """Ten ratings share a mood, and the first six add to the target."""
    frame = (
        (3 + 0.8 * noise((400, 1), seed + 500) + 0.7 * normals(400, 10, seed)).round().clip(1, 5)
    )
    return frame.assign(y=0.3 * frame.iloc[:, :6].sum(axis=1) + noise(400, seed + 900))


def test_a_true_cause_is_not_said_to_vanish():
    findings = (unwrap(explain(ratings(seed))) for seed in range(RUNS_FOR_A_RATE))
    said = (Summary(each, {}).text for each in findings)  # With no cross-validation, to be quick.
    vanishing = [f"x{number} looks strong alone, but that vanishes" for number in range(6)]
    assert_rate_is_at_most_5_percent(any(each in text for each in vanishing) for text in said)


def test_a_difference_that_a_third_column_makes_is_said_to_vanish():
    random = np.random.default_rng(0)
    age = random.integers(18, 85, 6000)
    frame = pd.DataFrame({"age": age, "smoker": random.random(6000) < 0.8 - age / 120})
    finding = explain(frame.assign(y=random.random(6000) < (age / 90) ** 3))
    assert "smoker looks strong alone, but that vanishes beside age." in finding.summary


def test_columns_that_the_rows_cannot_tell_apart_are_named_together():
    def table(rows):
        frame = normals(rows, 4)
        frame[["twin", "cousin"]] = frame[["x0"]].to_numpy() + noise((rows, 2), 1) * [0.1, 1.5]
        return frame.assign(y=frame.x0 + frame.x1 + noise(rows))

    finding = explain(table(200))
    found = finding.drivers().set_index("column")
    (named,) = {"x0", "twin"} & set(found.index)
    (other,) = {"x0", "twin"} - {named}
    assert found.alike.to_dict() == {named: (other,), "x1": ()}
    assert (found.stability == 1).all() and "unstable" not in finding.summary
    assert f"{named} (or {other}, which moves with it)" in finding.summary
    assert explain(table(20_000)).drivers().alike.tolist() == [(), ()]


@pytest.mark.parametrize(("rows", "strength"), [(400, 3.5), (20_000, 3.05)])
def test_a_driver_that_barely_passes_is_unstable(rows, strength):
    frame, errors = normals(rows, 6), noise(rows)
    errors -= frame.x1 * (errors @ frame.x1) / (frame.x1 @ frame.x1)
    finding = explain(frame.assign(y=0.4 * frame.x0 + strength / np.sqrt(rows) * frame.x1 + errors))
    stability = finding.drivers().set_index("column").stability
    assert stability["x0"] == 1 and stability["x1"] < 0.5
    assert "x1 (unstable)" in finding.summary


def test_no_evidence_is_said_only_of_a_column_that_tells_nothing_alone():
    frame = normals(300, 8)
    frame.iloc[:, 1:4] += frame[["x0"]].to_numpy() * [2, 1, 0.5]
    frame["y"] = frame.x0 + 0.5 * noise(300)
    table = explain(frame).to_frame().set_index("column").loc[frame.columns[:-1]]
    assert table.verdict.tolist()[1:] == ["covered by the drivers"] * 3 + ["no evidence"] * 4
    assert table.alone.tolist() == pytest.approx(list(frame.corr().y[:-1] ** 2), abs=0.03)
    expected = stats.false_discovery_control(
        [stats.pearsonr(frame[x], frame.y).pvalue for x in table.index]
    )
    assert ((table.q_value <= 0.05) == (expected <= 0.05)).all() and (
        table.q_value >= expected / 3
    ).all()


def test_copied_rows_get_a_caution():
    frame = normals(400, 4).assign(y=lambda rows: rows.x0 + noise(400))
    finding = explain(pd.concat([frame, frame[:80]]).sample(frac=1).assign(row=np.arange(480)))
    assert "17% of the rows are copies" in finding.cautions[0] and "Unlikely" not in finding.summary


@pytest.mark.parametrize("digits", [0, 1])
def test_rows_that_are_equal_by_chance_get_none(digits):
    frame = normals(3000, 3).assign(y=lambda rows: rows.x0 + noise(3000) > 0).round(digits)
    assert frame.duplicated().sum() > 50 and not explain(frame).cautions


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ([-200] * 40, "y is -200 in 40 rows"),
        ([-1] * 40, "y is -1 in 40 rows"),
        ([999] * 2, "y is 999 in 2 rows"),
        ([998, 999] * 9, "y is 999 or 998 in 18 rows"),
        ([99_999_999_999], "y is 99,999,999,999 in 1 row"),
        ([0] * 200, None),
        ([400, 520, 700], None),
    ],
)
def test_a_code_or_a_wild_value_in_the_target_is_named(values, said):
    frame = normals(600, 2).assign(y=lambda rows: (100 + 20 * rows.x0 + 9 * noise(600)).round())
    frame.loc[: len(values) - 1, "y"] = values
    cautions = explain(frame.sample(frac=1, random_state=0)).cautions
    assert [said in each and "make it a gap" in each for each in cautions] == [True] * bool(said)


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        (lambda t: t.assign(y=t.x0 - t.x1), {"x0", "x1"}),
        (lambda t: t.assign(total=t.x0 + t.x1 + t.y), {"total", "x0", "x1"}),
        (lambda t: t.assign(y=(t.x0 / t.x1**2).round(6)), {"x0", "x1"}),
        (lambda t: t.assign(y=t.x0 - t.x1 + 0.1 * t.y), set()),
    ],
)
def test_a_target_that_a_formula_gives_is_a_leak(formula, said):
    summary = explain(formula((10 + normals(500, 6).assign(y=noise(500))).round(2))).summary
    lines = [line for line in summary.splitlines() if "leak" in line]
    named = (
        lines[0].partition(" give y exactly")[0].replace(" and", ",").split(", ") if lines else []
    )
    assert set(named) == said


def test_rows_that_are_equal_since_one_rounded_number_decides_them_are_no_copies():
    dose = np.random.default_rng(0).uniform(0, 50, 1000).round(2)
    frame = pd.DataFrame({"dose": dose, "y": dose > 20})
    assert frame.duplicated().mean() > 0.05
    assert "copies" not in explain(frame).summary


def test_a_marker_that_parts_few_rows_is_not_called_a_leak():
    frame = normals(64, 5).assign(y=np.arange(64) < 20)
    summary = explain(frame.assign(x0=frame.x0 + 9 * frame.y)).summary
    assert "x0 alone gives y in 100% of the rows" in summary and "leak" not in summary


def test_what_merely_grows_with_time_is_no_leak():
    frame = pd.DataFrame(
        {"people": np.exp(np.arange(300) / 200), "y": np.arange(300) ** 1.5 + 9 * noise(300)}
    )
    assert "leak" not in explain(frame).summary and "beforehand" not in explain(frame).summary


def test_a_difference_in_spread_is_said_to_be_one():
    frame = pd.DataFrame({"line": np.array(["old", "new"])[np.arange(2000) % 2]})
    y = noise(2000) * np.where(frame.line == "old", 3, 1)
    summary = explain(
        frame.assign(y=y - pd.Series(y).groupby(frame.line).transform("mean"))
    ).summary
    low, high = (f"{y[frame.line == each].std():.2f}" for each in ("new", "old"))
    assert f"deviation is {low} where line is new, and {high} where it is old" in summary


def test_free_text_is_no_driver():
    texts = np.array([f"this is review number {n} of many" for n in range(900)])
    posted = np.append(np.arange(900), np.arange(100).repeat(3))
    frame = pd.DataFrame(
        {"review": texts[posted], "x": noise(1200), "y": noise(900, 1)[posted] > 0}
    )
    finding = explain(frame)
    assert not finding and "Free text is not tried as a driver: review." in finding.summary
    assert drivers(explain(frame, categorical=["review"])) == {"review"}


def test_a_hump_is_not_said_to_rise():
    years = np.random.default_rng(0).gamma(3, 6, 20_000).round().clip(max=60)
    y = 800 - 0.5 * (years - 33) ** 2 + 100 * noise(20_000)
    assert (
        explain(pd.DataFrame({"years": years, "y": y}))
        .drivers()
        .effect[0]
        .startswith("highest for")
    )


def test_a_difference_that_all_but_disappears_is_not_said_to_turn_round():
    frame = normals(20_000, 2)
    frame["x1"] = (frame.x0 + 0.6 * frame.x1 > 0).astype(int)
    for effect, is_told in (-0.06, False), (-0.6, True):
        finding = explain(frame.assign(y=frame.x0 + effect * frame.x1 + 0.3 * noise(20_000)))
        assert "x1" in set(finding.drivers().column)
        assert ("turns round" in finding.summary) == is_told


def test_a_follow_up_time_is_noticed_beside_three_kinds_of_ending():
    random = np.random.default_rng(0)
    ends = random.exponential([[900], [2500]], (2, 500))
    ends = np.vstack([ends, random.uniform(800, 1500, 500)])
    frame = normals(500, 2).assign(time=ends.min(axis=0).round(), status=ends.argmin(axis=0))
    (caution,) = dora.explain(frame, "status", progress=False).cautions
    assert "duration='time', with a target that only says" in caution
