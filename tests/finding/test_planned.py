"""Planned comparisons of given columns, effects by another column, and ratings."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from sklearn.metrics import roc_auc_score

import dora_nb as dora
from tests.finding.tables import drivers, explain, noise, normals
from tests.support import RUNS_FOR_A_RATE, assert_rate_is_at_most_5_percent

DIFFERENCE = ["difference", "difference_low", "difference_high"]


def trial(effect, rows=400, seed=0, arms=2):
    frame = normals(rows, 8, seed).assign(arm=np.random.default_rng(seed).integers(arms, size=rows))
    return frame.assign(y=effect * frame.arm + noise(rows, seed + 1000))


def p_value(finding, column="arm"):
    return finding.to_frame().set_index("column").p_value[column]


@pytest.mark.parametrize("effect", [0, 0.15, 0.5])
def test_the_summary_leads_with_the_t_test_whether_or_not_it_is_significant(effect):
    frame = trial(effect)
    finding, peer = explain(frame, given=["arm"]), smf.ols("y ~ arm", frame).fit()
    expected = [peer.params["arm"], *peer.conf_int().loc["arm"]]
    assert finding.effects("arm").loc[1, DIFFERENCE].tolist() == pytest.approx(expected, abs=3e-3)
    assert np.log(p_value(finding)) == pytest.approx(np.log(peer.pvalues["arm"]), rel=0.03)
    pattern = r"Average y is .* a difference of (\S+) \(95% interval (\S+) to (\S+); p [<=] (\S+)\)"
    *said, p_said = map(float, re.match(pattern, finding.summary).groups())
    assert said == pytest.approx(expected, abs=0.01)
    assert p_said == pytest.approx(max(p_value(finding), 0.001), abs=0.005)
    assert bool(finding) == (peer.pvalues["arm"] < 0.025)


def test_several_arms_get_one_f_test():
    frame = trial(0.12, 600, arms=3)
    finding, peer = explain(frame, given=["arm"]), smf.ols("y ~ C(arm)", frame).fit()
    assert np.log(p_value(finding)) == pytest.approx(np.log(peer.f_pvalue), rel=0.1)
    assert finding.effects("arm").difference[1:].tolist() == pytest.approx(
        list(peer.params[1:]), abs=1e-3
    )
    assert finding.summary.count("a difference of") == 2


@pytest.mark.parametrize(
    ("names", "ordered", "expected"),
    [
        (["drug", "placebo"], False, "is drug, against .* placebo: a difference of -"),
        (["A", "B (Control)"], False, r"is A, against .* B \(Control\): a difference of -"),
        (["drug", "placebo"], True, r"is placebo, against .* drug: a difference of \+"),
        (["a", "contract"], False, r"is contract, against .* a: a difference of \+"),
        (["control 1", "control 2"], False, r"is control 2, against .* a difference of \+"),
        (["a", "b", "usual care"], False, r"is usual care; .* a, a difference of -.* b, a diff"),
    ],
)
def test_the_summary_compares_with_the_control(names, ordered, expected):
    frame = trial(1, arms=len(names))
    frame["arm"] = pd.Categorical.from_codes(frame.arm, names, ordered=ordered)
    finding = explain(frame, given=["arm"])
    assert re.search(expected, " ".join(finding.summary.split()))
    assert finding.effects("arm").difference[0] == 0


def test_two_rates_have_the_decimal_of_their_difference():
    rows = [(0, 1)] * 64 + [(0, 0)] * 936 + [(1, 1)] * 97 + [(1, 0)] * 903
    frame = pd.DataFrame(rows, columns=["arm", "y"]).sample(frac=1, random_state=0)
    said = " ".join(explain(frame.assign(x=noise(2000)), given=["arm"]).summary.split())
    assert "9.7% where arm is 1, against 6.4% where it is 0: a difference of +3.3 points" in said


def test_a_skewed_outcome_is_compared_in_its_own_units():
    frame = trial(0.3).assign(y=lambda rows: np.exp(rows.y))
    peer = smf.ols("y ~ arm", frame).fit(cov_type="HC1")
    found = explain(frame, given=["arm"]).effects("arm").loc[1, DIFFERENCE].tolist()
    assert found == pytest.approx([peer.params["arm"], *peer.conf_int().loc["arm"]], abs=0.04)


def test_a_risk_ratio_is_that_of_the_two_by_two_table():
    frame = trial(-0.4, 600).assign(y=lambda rows: rows.y > 0.8)
    table = sm.stats.Table2x2(pd.crosstab(1 - frame.arm, ~frame.y).to_numpy())
    for finding in explain(frame, given=["arm"]), explain(frame, include=["arm"]):
        effects = finding.effects("arm")
        assert effects.adjusted.tolist() == pytest.approx(effects.observed.tolist(), abs=2e-4)
        found = effects.loc[1, ["ratio", "ratio_low", "ratio_high"]].tolist()
        assert found == pytest.approx([table.riskratio, *table.riskratio_confint()], rel=3e-3)


def test_each_person_is_their_own_control_in_a_crossover_trial():
    frame = trial(0, 120)[["y"]].assign(person=np.arange(120) // 2, arm=np.arange(120) % 2)
    frame["y"] += 0.6 * frame.arm + 5 * noise(60, 1)[frame.person]
    changes = sm.stats.DescrStatsW(frame.groupby("person").y.diff().dropna())
    found = explain(frame, given=["arm"], unit="person").effects("arm").loc[1, DIFFERENCE].tolist()
    assert found == pytest.approx([changes.mean, *changes.tconfint_mean()], abs=0.05)


def test_a_planned_test_keeps_its_level_and_so_does_the_finding():
    tables = (trial(0, 150, seed).assign(y=lambda t: t.y > 0.5) for seed in range(RUNS_FOR_A_RATE))
    findings = [explain(frame.iloc[:, 5:], given=["arm"]) for frame in tables]
    p_values = np.array([p_value(each) for each in findings])
    assert_rate_is_at_most_5_percent(p_values <= 0.05)
    assert_rate_is_at_most_5_percent(findings)
    assert 0.35 < np.mean(p_values < 0.5) < 0.65


def test_a_given_number_is_compared_between_its_ends_and_a_hump_in_it_is_a_driver():
    frame = trial(0)
    rising = explain(frame.assign(y=frame.y + 0.2 * frame.x0), given=["x0"])
    assert p_value(rising, "x0") < 0.01 and "where x0 is over" in rising.summary.split(":")[0]
    assert drivers(explain(frame.assign(y=frame.y + frame.x0**2), given=["x0"])) == {"x0"}


def shop(rows=12_000):
    """B gains five points on phones, and loses five on desktops."""
    random = np.random.default_rng(0)
    frame = normals(rows, 3).assign(
        variant=random.choice(["A", "B"], rows), device=random.choice(["desktop", "phone"], rows)
    )
    lift = (frame.variant == "B") * np.where(frame.device == "phone", 0.05, -0.05)
    return frame.assign(
        y=random.random(rows) < 0.2 + 0.05 * np.tanh(frame.iloc[:, :3]).sum(axis=1) + lift
    )


@pytest.mark.parametrize("given", [["variant"], None])
def test_an_effect_that_changes_its_sign_is_told_and_shown(given):
    frame = shop()
    finding = explain(frame, given=given)
    assert "variant" in drivers(finding)
    told = r"variant depends on device: B against A is \+\d\S* points for .*phone, and -\d.*desktop"
    assert re.search(told, finding.summary)
    effects = finding.effects("variant", by="device").set_index(["by", "level"])
    cells = frame.groupby(["device", "variant"]).y
    assert effects.rows.tolist() == cells.size().tolist()
    assert effects.observed.tolist() == pytest.approx(cells.mean().tolist())
    for device, truth in ("desktop", -0.05), ("phone", 0.05):
        low, high = effects.loc[(device, "B"), DIFFERENCE[1:]]
        assert low < truth < high and 0.03 < high - low < 0.05
    drawn = dora.charts.effects(finding, "variant", by="device").datasets["effect_levels"]
    assert sorted(each["adjusted"] for each in drawn) == pytest.approx(sorted(effects.adjusted))


def test_effects_by_a_column_that_the_model_lacks_are_those_of_each_groups_own_rows():
    frame = trial(0.5, 900).assign(site=np.array(list("abc"))[np.arange(900) % 3])
    frame.loc[:1, "site"] = "rare"
    effects = (
        explain(frame, include=["arm", "site"]).effects("arm", by="site").set_index(["by", "level"])
    )
    for site in "abc":
        peer = smf.ols("y ~ arm", frame[frame.site == site]).fit()
        expected = [peer.params["arm"], *peer.conf_int().loc["arm"]]
        assert effects.loc[(site, "1"), DIFFERENCE].tolist() == pytest.approx(expected, abs=0.02)
    assert effects.loc["rare"].rows.sum() == 2 and effects.loc["rare"].adjusted.isna().all()


def test_by_must_be_another_input_with_few_values():
    finding = explain(trial(0.5).assign(site=[f"s{row // 2}" for row in range(400)]))
    for by, message in ("arm", "another column"), ("y", "is the target"), ("site", "200 values"):
        with pytest.raises(dora.DoraError, match=message):
            finding.effects("arm", by=by)


@pytest.mark.parametrize(
    "cuts", [[-1, -0.5, 0, 0.5, 1], [-0.4, -0.2, 0, 0.2, 0.4], [0, 0.5, 1, 2, 3]]
)
def test_a_rating_is_spoken_of_by_its_average_however_it_is_spread(cuts):
    frame = trial(0.8, 1500)
    frame["y"] = 1 + np.digitize(frame.y + frame.x0 / 2, cuts)
    finding = explain(frame, given=["arm"])
    said = re.search(r"average y is (\S+) where arm is 1, against (\S+) ", finding.summary)
    assert list(map(float, said.groups())) == pytest.approx(
        list(frame.groupby("arm").y.mean()[::-1]), abs=0.1
    )
    assert "y = " not in finding.summary and 0.1 < finding.performance["r2"] < 0.4
    assert finding.drivers().effect.str.startswith("rises from").all()


def test_a_rating_that_had_probabilities_keeps_them_and_codes_of_classes_are_no_rating():
    frame = trial(0, 1500)
    rating = 1 + np.digitize(frame.y + frame.x0, [-1.2, -0.6, 0, 0.6, 1.2])
    assert explain(frame.assign(y=rating)).model.predict_proba(frame).shape == (1500, 6)
    codes = explain(frame.assign(y=np.array([0, 3, 6, 1, 4, 2, 5])[rating]))
    assert "y is most often" in codes.summary and "r2" not in codes.performance


def test_the_auc_of_a_lone_two_valued_driver_is_that_of_its_table():
    arm = np.arange(600) % 2
    frame = pd.DataFrame({"arm": arm, "y": (np.arange(600) // 2) < np.where(arm, 25, 55)})
    expected = roc_auc_score(frame.y, -frame.arm)
    for given in None, ["arm"]:
        assert explain(frame, given=given).performance["auc"] == pytest.approx(expected, abs=0.01)


def confounded(seed, rows=120):
    """c0 goes with the arm, and its own effect is mostly too weak to make it a driver."""
    frame = normals(rows, 3, seed).set_axis(["c0", "c1", "c2"], axis=1)
    frame["arm"] = (frame.c0 + noise(rows, seed + 500) > 0).astype(int)
    return frame.assign(y=0.2 * frame.c0 + noise(rows, seed + 1000))


def test_a_confounder_too_weak_to_be_a_driver_is_held_equal_and_named():
    frame = confounded(2)
    finding = explain(frame, given=["arm"])
    plain, held = (smf.ols(f"y ~ {x}", frame).fit().params["arm"] for x in ("arm", "arm + c0"))
    assert "c0" not in drivers(finding)
    assert abs(finding.effects("arm").difference[1] - held) < abs(plain - held) / 2
    assert finding.summary.startswith("Others held equal")
    assert "The comparison also holds c0" in finding.summary


def test_a_planned_test_keeps_its_level_beside_a_weak_confounder():
    findings = (explain(confounded(seed), given=["arm"]) for seed in range(RUNS_FOR_A_RATE))
    assert_rate_is_at_most_5_percent([p_value(each) < 0.05 for each in findings])


def test_neither_noise_nor_a_near_copy_of_the_arm_is_held_equal():
    frame = trial(0.3, 1000)
    frame["dose"] = frame.arm + 0.1 * noise(1000, 7)
    frame["y"] += 0.6 * (frame.dose - frame.arm)
    finding, peer = explain(frame, given=["arm"]), smf.ols("y ~ arm", frame).fit()
    expected = [peer.params["arm"], *peer.conf_int().loc["arm"]]
    assert finding.effects("arm").loc[1, DIFFERENCE].tolist() == pytest.approx(expected, abs=3e-3)
    assert "holds" not in finding.summary


@pytest.mark.parametrize("seed", range(3))
def test_a_label_that_decides_the_arm_is_not_said_to_be_held_equal(seed):
    frame = trial(0.3, 1000, seed)
    frame["name"] = [f"n{arm}{row % 10}" for row, arm in enumerate(frame.arm)]
    frame["y"] += 0.08 * noise(20, seed)[frame.name.factorize()[0]]
    finding = explain(frame, given=["arm"])
    assert "name" not in drivers(finding) and "name" not in finding.summary


def test_nor_is_a_column_that_only_the_treated_can_have():
    frame = trial(0, 1000)
    frame["attended"] = frame.arm * (noise(1000, 7) > -0.55)
    frame["y"] += 0.12 * frame.attended
    finding, peer = explain(frame, given=["arm"]), smf.ols("y ~ arm", frame).fit()
    assert finding.effects("arm").difference[1] == pytest.approx(peer.params["arm"], abs=3e-3)


def with_second_outcome(kind):
    """The arm acts through `marker`, which was measured after it."""
    frame = trial(0, 800).drop(columns="y")
    frame["marker"] = frame.arm + noise(800, 3)
    y = frame.marker + noise(800, 4) / 2
    if kind == "duration":
        days = np.random.default_rng(5).exponential(np.exp(-y))
        return frame.assign(days=days.clip(max=1), y=days < 1), {"duration": "days"}
    return frame.assign(y=y > 1 if kind == "two classes" else y), {}


@pytest.mark.parametrize("kind", ["number", "two classes", "duration"])
def test_an_outcome_that_is_held_equal_gets_a_caution_with_the_plain_comparison(kind):
    frame, options = with_second_outcome(kind)
    (caution,) = explain(frame, given=["arm"], **options).cautions
    assert caution.startswith("Caution: holding marker equal changes the comparison.")
    if kind == "duration":
        peer = sm.PHReg(frame.days, frame[["arm"]], frame.y).fit()
        expected = np.exp([peer.params[0], *peer.conf_int()[0]])
    else:
        peer = smf.ols("y ~ arm", frame.astype(float)).fit(cov_type="HC1")
        expected = np.array([peer.params["arm"], *peer.conf_int().loc["arm"]])
        expected *= 100 if kind == "two classes" else 1
    said = re.search(r" of (\S+)(?: points)? \(95% interval (\S+) to (\S+)\)", caution).groups()
    assert list(map(float, said)) == pytest.approx(expected, rel=0.02)
    assert not explain(frame, given=["arm"], exclude=["marker"], **options).cautions


def test_a_strong_column_from_before_the_lots_were_drawn_seldom_gets_that_caution():
    def is_cautioned(seed):
        frame = trial(0.3, 150, seed).assign(before=noise(150, seed + 2000))
        finding = explain(frame.assign(y=frame.y + frame.before), given=["arm"])
        return "changes the comparison" in finding.summary

    assert_rate_is_at_most_5_percent([is_cautioned(seed) for seed in range(RUNS_FOR_A_RATE)])


@pytest.mark.parametrize("seed", range(4))
def test_a_target_of_many_classes_gets_the_p_value_of_its_table(seed):
    frame = trial(0, 600, seed)[["arm"]].assign(
        y=np.random.default_rng(seed + 9).choice([*"abc"], 600)
    )
    peer = sm.stats.Table(pd.crosstab(frame.arm, frame.y)).test_nominal_association()
    assert p_value(explain(frame, given=["arm"])) == pytest.approx(peer.pvalue, abs=0.03)


@pytest.mark.parametrize("kind", ["number", "duration"])
def test_an_interval_from_few_units_allows_for_each_units_leverage(kind):
    """The reference is the jackknife: statsmodels' fit without each unit in turn."""
    random, given = np.random.default_rng(0), ["arm", *"abcde"]
    homes = pd.DataFrame(random.integers(2, size=(60, 6)), columns=given)
    homes["days"] = random.uniform(1, 2.2, 60)

    def effect(rows):
        if kind == "number":
            return sm.OLS(rows.days, sm.add_constant(rows[given])).fit().params["arm"]
        return sm.PHReg(rows.days, rows[given], rows.days < 2).fit().params[0]

    error = np.std([effect(homes.drop(home)) for home in homes.index]) * np.sqrt(59)
    frame = homes.loc[homes.index.repeat(4)].rename_axis("home").reset_index()
    if kind == "number":
        effects = explain(frame.rename(columns={"days": "y"}), given=given, unit="home").effects
        _, low, high = effects("arm").loc[1, DIFFERENCE]
    else:
        frame["y"] = frame.days < 2
        effects = explain(frame, given=given, unit="home", duration="days").effects
        low, high = np.log(effects("arm").loc[1, ["ratio_low", "ratio_high"]].astype(float))
    assert (high - low) / (2 * 2.0) == pytest.approx(error, rel=0.08)


def test_a_rating_with_too_few_rows_for_a_model_of_each_value_is_compared_by_its_average():
    frame = pd.DataFrame({"arm": [0, 1] * 6, "y": [1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 5]})
    assert explain(frame, given=["arm"]).summary.startswith(
        "Average y is 3.33 where arm is 1, against 2.67 where it is 0"
    )
