"""Exposures, durations and survey weights, against statsmodels and against known truths."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import dora_nb as dora
from dora_nb._stats.survival import chances_by, concordance
from dora_nb._text import figures
from tests.finding.tables import drivers, explain, noise
from tests.support import RUNS_FOR_A_RATE, assert_rate_is_at_most_5_percent

ENDS = ["ratio", "ratio_low", "ratio_high"]


def people(rows, seed):
    """An arm, a group that goes with it, a number that matters to nothing, and a household."""
    random = np.random.default_rng(seed)
    group = random.integers(3, size=rows)
    arm = (random.random(rows) < 0.3 + 0.2 * group).astype(int)
    frame = pd.DataFrame({"arm": arm, "group": np.array(list("abc"))[group]})
    return frame.assign(x=random.normal(size=rows), home=np.arange(rows) // 4), random


def policies(rows=3000, seed=0, effect=0.5):
    """Overdispersed claims. The years insured go with x, which does not change the rate."""
    frame, random = people(rows, seed)
    years = np.exp(0.7 * frame.x + 0.5 * random.normal(size=rows))
    rate = 0.4 * np.exp(effect * (frame.arm + 1.5 * (frame.group == "b")))
    return frame.assign(years=years, y=random.poisson(years * rate * random.gamma(2, 0.5, rows)))


def patients(rows=1500, seed=0, effect=0.7):
    """Staggered entry: x is the date of entry, so later patients were watched for less long."""
    frame, random = people(rows, seed)
    hazard = np.exp(effect * (2 * (frame.group == "b") - frame.arm))
    time, end = 300 * random.weibull(1.5, rows) / hazard ** (1 / 1.5), 700 / (1 + np.exp(frame.x))
    return frame.assign(days=np.ceil(np.minimum(time, end) / 10) * 10, y=time < end)


def survey(rows=3000, seed=0, effect=0.7):
    """Those with y and a high x were oversampled, so x matters in the sample and not otherwise."""
    frame, random = people(8 * rows, seed)
    y = effect * (frame.arm + 1.5 * (frame.group == "b") - 1) + random.logistic(size=8 * rows) > 0
    chance = np.where(y & (frame.x > 0), 0.4, 0.04)
    frame = frame.assign(y=y, w=1 / chance)[random.random(8 * rows) < chance]
    return frame.assign(home=np.arange(len(frame)) // 4).reset_index(drop=True)


def matrix(frame):
    return pd.get_dummies(frame[["arm", "group"]], drop_first=True, dtype=float).astype(float)


def cox(frame):
    return sm.PHReg(frame.days, matrix(frame), frame.y.astype(int), ties="efron").fit()


def efrons_baseline(frame, risks, horizon):
    total, (days, y, risks) = 0, map(np.asarray, (frame.days, frame.y, risks))
    for day in np.unique(days[y & (days <= horizon)]):
        ending = risks[y & (days == day)]
        total += sum(1 / (risks[days >= day].sum() - np.arange(len(ending)) * ending.mean()))
    return total


def ratios(peer, place):
    return np.exp([np.asarray(peer.params)[place], *np.asarray(peer.conf_int())[place]])


def arm(finding, columns=ENDS):
    return finding.effects("arm").loc[1, columns].to_numpy(float)


def planned(frame, **options):
    """Both causes are given, so that the model is the peer's, with no effect drawn toward 0."""
    return explain(
        frame.drop(columns=[] if "unit" in options else "home"), given=["arm", "group"], **options
    )


@pytest.mark.parametrize("unit", [None, "home"])
def test_a_rate_ratio_and_its_interval_are_those_of_statsmodels(unit):
    frame = policies()
    finding = planned(frame, exposure="years", **({"unit": unit} if unit else {}))
    poisson = sm.GLM(
        frame.y, sm.add_constant(matrix(frame)), sm.families.Poisson(), exposure=frame.years
    )
    peer = poisson.fit(cov_type="cluster", cov_kwds={"groups": frame[unit or "x"].factorize()[0]})
    assert drivers(finding) == {"arm", "group"}
    assert arm(finding) == pytest.approx(ratios(peer, 1), rel=3e-3)
    totals = frame.groupby("arm")[["y", "years"]].sum()
    assert finding.effects("arm").observed.tolist() == pytest.approx(list(totals.y / totals.years))
    assert finding.model.predict(frame).to_numpy() == pytest.approx(peer.mu, rel=2e-3)


@pytest.mark.parametrize("unit", [None, "home"])
def test_a_hazard_ratio_and_its_interval_are_those_of_statsmodels(unit):
    frame = patients()
    finding = planned(frame, duration="days", horizon=200, **({"unit": unit} if unit else {}))
    peer = cox(frame)
    assert drivers(finding) == {"arm", "group"}
    # These households share nothing, so counting them changes the interval only by chance.
    assert arm(finding) == pytest.approx(ratios(peer, 0), rel=0.02 if unit else 1e-3)
    observed = [
        1 - np.interp(200, (km := sm.SurvfuncRight(own.days, own.y)).surv_times, km.surv_prob)
        for _, own in frame.groupby("arm")
    ]
    assert finding.effects("arm").observed.tolist() == pytest.approx(observed)

    risks = np.exp(matrix(frame) @ peer.params)
    baseline = efrons_baseline(frame, risks, 200)
    chances = finding.model.predict_proba(frame)[True]
    assert chances.to_numpy() == pytest.approx(1 - np.exp(-baseline * risks.to_numpy()), abs=1e-3)


@pytest.mark.parametrize("mean", [3, 10])
def test_durations_in_whole_months_give_the_chances_that_the_rows_have(mean):
    frame, random = people(20_000, 0)
    months = np.ceil(random.exponential(mean * np.exp(-0.7 * frame.arm)))
    frame = frame.assign(days=np.minimum(months, 2 * mean), y=months <= 2 * mean)
    effects = planned(frame, duration="days").effects("arm")
    assert effects.adjusted.tolist() == pytest.approx(effects.observed.tolist(), abs=0.01)
    assert effects.loc[1, ENDS].tolist() == pytest.approx(ratios(cox(frame), 0), rel=0.01)


def test_a_ratio_that_changes_over_time_gets_a_caution():
    frame, random = people(2000, 0)
    time, end = random.weibull(np.where(frame.arm, 3, 0.7)), random.uniform(0, 2, 2000)
    finding = planned(frame.assign(days=np.minimum(time, end), y=time < end), duration="days")
    (caution,) = finding.cautions
    assert caution.startswith("Caution: the hazard ratio of arm changes over time")
    assert any(f"is {each:.0%} in the rows" in caution for each in finding.effects("arm").observed)


def test_a_steady_ratio_seldom_gets_one():
    findings = (planned(patients(400, seed), duration="days") for seed in range(RUNS_FOR_A_RATE))
    assert_rate_is_at_most_5_percent("over time" in each.summary for each in findings)


def test_the_errors_of_a_weighted_cox_model_are_those_of_leaving_out_each_unit():
    frame = patients(400).assign(w=lambda rows: 1 + rows.home % 5, home=lambda rows: rows.home // 2)

    def figures(rows):
        repeated = rows.loc[rows.index.repeat(rows.w)]
        peer = cox(repeated)
        baseline = efrons_baseline(repeated, np.exp(matrix(repeated) @ peer.params), 200)
        treated = np.exp(matrix(frame).assign(arm=1) @ peer.params)
        return peer.params[0], np.average(1 - np.exp(-baseline * treated), weights=frame.w)

    left_out = np.array([figures(frame[frame.home != home]) for home in range(50)])
    finding = planned(frame, duration="days", horizon=200, weights="w", unit="home")
    (ratio, low, high), (chance, least, most) = (
        arm(finding),
        arm(finding, ["adjusted", "low", "high"]),
    )
    assert [np.log(ratio), chance] == pytest.approx(figures(frame), abs=3e-3)
    errors = np.array([np.log(high / low), most - least]) / (2 * 2.01)
    assert errors == pytest.approx(left_out.std(axis=0) * np.sqrt(49), rel=0.1)


@pytest.mark.parametrize("unit", [None, "home"])
def test_a_weighted_difference_and_its_interval_are_those_of_statsmodels(unit):
    frame = survey()
    frame["y"] = frame.y + np.random.default_rng(0).normal(size=len(frame)) * frame.w / 20
    finding = planned(frame.drop(columns="x"), weights="w", **({"unit": unit} if unit else {}))
    groups = frame[unit or "x"].factorize()[0]
    peer = sm.WLS(frame.y, sm.add_constant(matrix(frame)), frame.w)
    peer = peer.fit(cov_type="cluster", cov_kwds={"groups": groups})
    found = arm(finding, ["difference", "difference_low", "difference_high"])
    assert found == pytest.approx([peer.params["arm"], *peer.conf_int().loc["arm"]], abs=1e-3)
    assert np.isnan(arm(finding)).all()


def test_weights_give_the_population_whatever_their_scale():
    frame = survey().drop(columns="home")
    finding = explain(frame, weights="w")
    assert "x" in drivers(explain(frame.drop(columns="w")))
    assert drivers(finding) == {"arm", "group"} >= set(finding.columns)
    effects = finding.effects("arm")
    (value,) = set(finding.segments()["value"])
    shares = [np.average(own.y == value, weights=own.w) for _, own in frame.groupby("arm")]
    assert effects.observed.tolist() == pytest.approx(shares)
    assert effects.rows.tolist() == frame.groupby("arm").size().tolist()
    scaled = explain(frame.assign(w=frame.w * 1e6), weights="w")
    pd.testing.assert_frame_equal(scaled.effects("arm"), effects, rtol=1e-6)
    assert scaled.performance == pytest.approx(finding.performance)
    commonest = max(np.average(frame.y == each, weights=frame.w) for each in (True, False))
    assert finding.performance["baseline_accuracy"] == pytest.approx(commonest)


def test_the_errors_of_a_group_with_small_weights_are_its_own():
    frame, random = people(2000, 0)
    frame = frame.assign(w=np.where(frame.arm, 1.0, 50.0), y=random.random(2000) < 0.3)
    effects = explain(frame[["arm", "w", "y"]], weights="w", given=["arm"]).effects("arm")
    errors = np.sqrt(effects.observed * (1 - effects.observed) / effects.rows)
    assert (effects.high - effects.low).tolist() == pytest.approx(list(2 * 1.96 * errors), rel=0.03)


KINDS = {
    "exposure": (policies, {"exposure": "years"}),
    "duration": (patients, {"duration": "days"}),
    "weights": (survey, {"weights": "w"}),
}


@pytest.mark.parametrize("kind", KINDS)
def test_noise_gives_no_finding(kind):
    make, options = KINDS[kind]
    tables = (make(300, seed, effect=0).drop(columns="home") for seed in range(RUNS_FOR_A_RATE))
    assert_rate_is_at_most_5_percent(explain(each, **options) for each in tables)


@pytest.mark.parametrize("kind", KINDS)
def test_segments_count_as_the_option_says(kind):
    make, options = KINDS[kind]
    frame = make().drop(columns="home")
    finding = explain(frame, **options)
    first, inside = finding.segments().iloc[0], finding.in_segments(frame)[0]
    assert "group is" in first.condition and "x is" not in first.condition

    def figures(rows):
        if kind == "exposure":
            return rows.y.sum() / rows.years.sum(), rows.y.sum()
        if kind == "weights":
            hits = rows.w[rows.y == first.value].sum()
            return hits / rows.w.sum(), hits
        curve = sm.SurvfuncRight(rows.days, rows.y)
        return 1 - curve.surv_prob[curve.surv_times <= frame.days.median()][-1], rows.y.sum()

    (rate, hits), (overall, all_hits) = figures(frame[inside]), figures(frame)
    expected = [inside.sum(), rate, rate / overall, hits / all_hits]
    assert first[["rows", "rate", "lift", "covered"]].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("kind", KINDS)
def test_the_result_says_what_was_searched_and_gives_no_invalid_p_value(kind, tmp_path):
    make, options = KINDS[kind]
    frame = make(1000).drop(columns="home")
    result = dora.discover(frame, "y", checkpoint=tmp_path / "run.dora", **options)
    said = "counts each row once" if kind == "weights" else "about as expected"
    assert any(said in note for note in result.notes)
    assert set(result.column_report().role) == {"input", "target", kind}
    for test in result.significance(9), result[0].null():
        assert np.isnan(test.p_value) and test.summary.startswith("No p-value: ")
    loaded = dora.Search.load(tmp_path / "run.dora").result
    assert loaded.notes == result.notes
    pd.testing.assert_frame_equal(loaded.finding().effects("arm"), result.finding().effects("arm"))
    assert loaded.finding().model.to_json() == result.finding().model.to_json()
    (label,) = options.values()
    with pytest.raises(dora.DoraError, match="other data"):
        dora.Search(
            frame.assign(**{label: frame[label] * 2}),
            "y",
            checkpoint=tmp_path / "run.dora",
            **options,
        )
    assert "Traceback" not in (page := result.to_html()) and said in page


def test_a_table_of_counts_gives_the_hazard_ratio_of_its_repeated_rows():
    frame = patients()[["arm", "group", "days", "y"]]
    counted = explain(frame.value_counts().reset_index(), duration="days", counts="count")
    pd.testing.assert_frame_equal(
        counted.effects("arm"), explain(frame, duration="days").effects("arm"), rtol=2e-3, atol=1e-4
    )


def test_concordance_is_that_of_all_pairs():
    random = np.random.default_rng(0)
    days, risks, masses = random.integers(1, 30, (3, 200)).astype(float)
    events = 1.0 * (random.random(200) < 0.6)
    outlived = (days[:, None] < days) | ((days[:, None] == days) & (events == 0))
    pairs = (masses * events)[:, None] * masses * outlived
    expected = (pairs * (np.sign(risks[:, None] - risks) + 1) / 2).sum() / pairs.sum()
    assert concordance(days, events, risks, masses) == pytest.approx(expected)


def test_concordance_on_rows_left_out_is_near_that_of_the_true_hazards():
    frame = patients().drop(columns="home")
    true = (2 * (frame.group == "b") - frame.arm).to_numpy(float)
    best = concordance(frame.days.to_numpy(), frame.y.to_numpy(float), true, np.ones(len(frame)))
    expected = {"concordance": best, "baseline_concordance": 0.5}
    assert explain(frame, duration="days").performance == pytest.approx(expected, abs=0.015)


def test_a_group_that_nobody_watched_up_to_the_horizon_has_no_observed_chance():
    days, events = np.array([1.0, 2, 1, 2, 1, 5]), np.array([1.0, 0, 1, 1, 1, 1])
    found = chances_by(4, days, events, np.ones(6), np.array([0, 0, 1, 1, 2, 2]), 4)
    assert found == pytest.approx([np.nan, 1, 0.5, np.nan], nan_ok=True)


def test_time_spans_are_days():
    frame = patients(600).drop(columns="home")
    spans = frame.assign(days=pd.to_timedelta(frame.days, "D"))
    finding = explain(spans, duration="days", horizon=pd.Timedelta(weeks=20))
    expected = explain(frame, duration="days", horizon=140).effects("group")
    pd.testing.assert_frame_equal(finding.effects("group"), expected)
    assert "by days = 140 days" in finding.summary


def test_rows_that_count_for_nothing_are_left_out_with_a_note():
    frame = policies(500).drop(columns="home")
    idle = frame.head(7).assign(years=0.0, y=0)
    finding = explain(pd.concat([idle, frame]), exposure="years")
    assert "7 rows were left out because 'years' is 0." in finding.result.notes
    assert not any("missing" in note for note in finding.result.notes)
    pd.testing.assert_frame_equal(
        finding.effects("arm"), explain(frame, exposure="years").effects("arm")
    )


def test_a_new_rows_exposure_must_be_known_and_not_negative():
    frame = policies(500).drop(columns="home")
    model = explain(frame, exposure="years").model
    with pytest.warns(dora.DoraWarning, match="'years' has a gap"):
        found = model.predict(frame.head(2).assign(years=[np.nan, 0]))
    assert found.tolist() == pytest.approx([np.nan, 0], nan_ok=True)
    with pytest.raises(dora.DoraError, match="'years' is below 0 in 1 row"):
        model.predict(frame.head(2).assign(years=[-1, 1]))


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"t": [0, 1, 2, 3]}, {"exposure": "t"}, "In 1 row, the exposure 't' is 0 but 'y' is not"),
        ({"t": [-1, 1, 2, 3]}, {"exposure": "t"}, "holds -1.*not its logarithm"),
        ({"t": [-1, 1, 2, 3]}, {"duration": "t"}, "The duration 't' holds -1"),
        ({"t": [np.inf, 1, 2, 3]}, {"weights": "t"}, "The weight 't' holds inf"),
        ({"t": [None, 1, 2, 3]}, {"weights": "t"}, "The weight 't' is missing in 1 row"),
        ({"t": list("abcd")}, {"duration": "t"}, "'t' holds text"),
        ({"t": pd.date_range("2024", periods=4)}, {"duration": "t"}, "Subtract each row's start"),
        ({"t": 0}, {"weights": "t"}, "is 0 in every row"),
        ({"y": [-1, 0, 1, 2]}, {"exposure": "t"}, "'y' holds -1"),
        ({"y": list("abab")}, {"exposure": "t"}, "a count or an amount"),
        ({"y": 0}, {"exposure": "t"}, "no value above 0"),
        ({"y": [2, 4, 6, 8]}, {"exposure": "t"}, "in proportion to 't' in every row"),
        ({"y": [0, 1, 2, 0]}, {"duration": "t"}, "must have two values.*'y' has 3"),
        ({"y": list("abab")}, {"duration": "t"}, "event='a' or event='b'"),
        ({}, {"duration": "t", "event": 2}, "has no value 2"),
        ({}, {"duration": "t", "horizon": 5}, "beyond the longest 't'. Give a horizon from 1 to 4"),
        ({"y": [0, 0, 0, 1]}, {"duration": "t"}, "The median of 't', 2.5, is before the first"),
        ({}, {"duration": "t", "horizon": "1y"}, "horizon must be a duration above 0"),
        ({}, {"horizon": 2}, "horizon needs duration"),
        ({}, {"event": 1}, "event needs duration"),
        ({}, {"duration": "t", "exposure": "n"}, "exposure and duration cannot be used together"),
        ({}, {"duration": "t", "order": "n"}, "duration and order cannot"),
        ({}, {"weights": "t", "counts": "n"}, "weights and counts cannot"),
        ({}, {"exposure": "t", "counts": "n"}, "exposure and counts cannot"),
        ({}, {"exposure": "t", "weights": "t"}, "cannot be named in weights too"),
        ({}, {"exposure": "t", "given": "t"}, "named in exposure, so it cannot be an input"),
        ({}, {"exposure": "t", "target": ["y", "n"]}, "the target must be one column"),
        ({}, {"offset": "t"}, "exposures in exposure="),
        ({}, {"sample_weight": "t"}, "survey weights, name their column in weights="),
        ({}, {"treatment": "x"}, "name it in given="),
    ],
)
def test_mistakes_are_named(changes, options, message):
    frame = pd.DataFrame(
        {"x": list("aabb"), "t": [1, 2, 3, 4], "n": [2, 1, 2, 3], "y": [1, 0, 1, 0]}
    )
    with pytest.raises(dora.DoraError, match=message):
        explain(frame.assign(**changes), **options)


@pytest.mark.parametrize(
    ("kind", "names", "advice"),
    [
        ("exposure", {"years": "Population"}, "exposure='Population'"),
        ("exposure", {"years": "size"}, "exposure='size'"),
        ("duration", {"days": "followUp"}, "duration='followUp'"),
        ("duration", {"y": "died"}, "duration='days'"),
        ("weights", {"w": "perweight"}, "weights='perweight'"),
    ],
)
def test_a_column_that_should_have_been_named_gets_a_caution(kind, names, advice):
    make, options = KINDS[kind]
    frame, target = make().drop(columns="home").rename(columns=names), names.get("y", "y")
    (caution,) = explain(frame, target).cautions
    assert caution.endswith(f"pass {advice}.")
    assert not explain(frame, target, **{kind: names.get(options[kind], options[kind])}).cautions


def test_a_follow_up_time_is_not_also_taken_for_an_order():
    """Both eyes of a patient are watched until the same time."""
    random = np.random.default_rng(3)
    time, end = random.exponential(70, 400), random.uniform(0, 75, 200).repeat(2)
    frame = pd.DataFrame({"time": np.minimum(time, end), "status": time < end, "x": noise(400)})
    (caution,) = explain(frame, "status").cautions
    assert caution.endswith("pass duration='time'.")


def test_a_column_that_is_the_rate_itself_is_a_leak():
    frame = policies().drop(columns="home")
    summary = explain(frame.assign(density=frame.y / frame.years), exposure="years").summary
    assert "density gives the rate of y per years exactly" in summary


def test_a_time_or_a_size_that_is_an_ordinary_cause_gets_none():
    frame = policies().drop(columns="home")
    assert not explain(patients().drop(columns="home")).cautions
    assert not explain(frame.assign(years=frame.years**0.25)).cautions


def test_a_recognised_weight_is_no_driver_unless_it_is_treated_as_a_measurement():
    frame = survey().drop(columns="home").rename(columns={"w": "final_weight"})
    frame["pweight"] = frame.final_weight + 1
    finding = explain(frame)
    assert not {"final_weight", "pweight"} & {*drivers(finding), *finding.columns, *finding.related}
    assert finding.to_frame().verdict.tolist()[-2:] == ["looks like a weight"] * 2
    assert "final_weight" in drivers(explain(frame, binning={"final_weight": "auto"}))


def test_the_time_to_another_event_is_a_leak():
    frame = patients().drop(columns="home")
    assert "leak" not in explain(frame, duration="days").summary
    relapse = np.ceil(np.random.default_rng(1).exponential(600, len(frame)))
    frame["to_relapse"] = np.minimum(frame.days, relapse)
    share = (frame.to_relapse == frame.days).mean()
    said = f"to_relapse equals days in {share:.0%} of the rows, so it is likely a leak"
    assert said in explain(frame, duration="days").summary


def test_a_ratio_against_a_group_without_events_is_no_machine_figure():
    assert figures.ratios([2.9e-9, 0.0123, 0.5, 1234.5, 3e8]) == [
        "under 0.0001",
        "0.012",
        "0.50",
        "1,234",
        "over 10,000",
    ]
