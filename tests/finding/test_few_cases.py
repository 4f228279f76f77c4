"""Short tables of totals, and arms without an event, against statsmodels and exact tests."""

import itertools

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy import stats

import dora_nb as dora
from tests.finding.tables import drivers, explain, noise
from tests.support import RUNS_FOR_A_RATE, assert_rate_is_at_most_5_percent

RATIO = ["ratio", "ratio_low", "ratio_high"]
DIFFERENCE = ["difference", "difference_low", "difference_high"]


def totals(seed, effect=1.0, spread=0.0):
    """Deaths in 15 of 16 groups of very unequal size. Each group has a hidden risk of its own."""
    random = np.random.default_rng(seed)
    cells = list(itertools.product("abcd", ["rest", "test"], ["early", "late"]))[:-1]
    frame = pd.DataFrame(cells, columns=["stage", "arm", "period"])
    stage, is_late = frame.stage.factorize()[0], frame.period == "late"
    years = 6000 * 0.3**stage * np.where(is_late, 0.05, 1)
    rate = 0.02 * np.exp(effect * (0.8 * stage + 0.6 * (frame.arm == "test")))
    hidden = random.gamma(1 / spread, spread, len(frame)) if spread else 1
    return frame.assign(years=years, y=random.poisson(years * rate * hidden))


def test_a_table_of_totals_gets_the_ratios_of_a_quasi_poisson_model():
    frame = totals(3, spread=0.02)
    finding = explain(frame, exposure="years", given=["stage", "arm", "period"])
    model = smf.glm(
        "y ~ stage + arm + period", frame, family=sm.families.Poisson(), exposure=frame.years
    )
    peer = model.fit(scale="X2")
    assert peer.scale > 1.2
    for column, place, name in ("stage", 3, "stage[T.d]"), ("arm", 1, "arm[T.test]"):
        expected = np.exp([peer.params[name], *peer.conf_int().loc[name]])
        assert finding.effects(column).loc[place, RATIO].tolist() == pytest.approx(expected, 0.01)
    p_value = finding.to_frame().set_index("column").p_value["arm"]
    assert p_value == pytest.approx(peer.pvalues["arm[T.test]"], rel=0.05)
    assert "intervals take the events in them as independent" in finding.summary
    again = dora.Model.from_json(finding.model.to_json())
    assert again.predict(frame).to_numpy() == pytest.approx(peer.mu, rel=0.01)


def test_the_totals_of_an_ab_test():
    frame = pd.DataFrame({"arm": ["A", "B"] * 2, "device": ["pc", "pc", "phone", "phone"]})
    frame = frame.assign(visitors=[5000, 5100, 9000, 8900], y=[200, 262, 180, 231])
    model = smf.glm(
        "y ~ arm + device", frame, family=sm.families.Poisson(), exposure=frame.visitors
    )
    expected = np.exp([(peer := model.fit()).params.iloc[1], *peer.conf_int().iloc[1]])
    finding = explain(frame, exposure="visitors", given=["arm"])
    assert finding.effects("arm").loc[1, RATIO].tolist() == pytest.approx(expected, rel=0.005)
    with pytest.raises(dora.DoraError, match="name their sizes in counts"):
        explain(frame.head(2), exposure="visitors", given=["arm"])


def test_a_strong_effect_is_found_in_a_few_rows_of_totals():
    found = [drivers(explain(totals(seed), exposure="years")) for seed in range(20)]
    assert sum("stage" in each for each in found) >= 17
    assert sum("period" in each for each in found) <= 1


@pytest.mark.parametrize("spread", [0, 0.03, 0.5])
def test_totals_of_noise_seldom_give_a_finding(spread):
    assert_rate_is_at_most_5_percent(
        explain(totals(seed, 0, spread), exposure="years") for seed in range(RUNS_FOR_A_RATE)
    )


def arms(events, sizes):
    y = np.concatenate([np.arange(size) < count for count, size in zip(events, sizes, strict=True)])
    frame = pd.DataFrame({"arm": np.arange(len(sizes)).repeat(sizes), "y": y.astype(int), "t": 1.0})
    return frame.assign(x=noise(len(frame))).sample(frac=1, random_state=0)


def p_value(finding):
    return finding.to_frame().set_index("column").p_value["arm"]


@pytest.mark.parametrize("empty", [0, 1])
@pytest.mark.parametrize("option", ["exposure", "duration"])
def test_an_arm_without_events_gets_the_exact_bound_on_its_ratio(option, empty):
    frame = arms(np.roll([0, 20], empty), [1000, 1000])
    finding = explain(frame, given=["arm"], **{option: "t"})
    most = 0.025 ** (-1 / 20) - 1  # At this ratio, all 20 fall in one arm with a chance of 2.5 %.
    expected = [0, 0, most] if empty else [np.inf, 1 / most, np.inf]
    effects = finding.effects("arm")
    assert effects.loc[1, RATIO].tolist() == pytest.approx(expected, rel=0.05)
    assert effects.loc[empty, ["adjusted", "low", "high"]].tolist() == pytest.approx(
        [0, 0, 1 - 0.025 ** (1 / 1000)], rel=0.05
    )
    assert p_value(finding) < 0.001 and drivers(finding) == {"arm"}
    said = "0 (95% interval 0 to 0.2" if empty else "infinity (95% interval 4."
    assert f"ratio of {said}" in " ".join(finding.summary.split())


@pytest.mark.parametrize(
    ("events", "sizes"),
    [((0, 4), (20, 80)), ((0, 9), (6, 14)), ((0, 8), (100, 100)), ((30, 60), (30, 80))],
)
def test_an_arm_that_is_all_alike_gets_about_the_p_value_of_fishers_test(events, sizes):
    finding = explain(arms(events, sizes).drop(columns="t"), given=["arm"])
    exact = stats.fisher_exact([events, np.subtract(sizes, events)]).pvalue
    assert exact / 1.5 < p_value(finding) < 2.5 * exact
    effects = finding.effects("arm")
    assert effects.adjusted.tolist() == pytest.approx(effects.observed.tolist())
    _, low, high = effects.loc[1, DIFFERENCE]
    assert -1 < low < high < 1 and (low * high > 0) == (exact < 0.05)


def test_small_arms_are_quoted_at_their_own_rates():
    summary = " ".join(explain(arms([7, 7], [14, 28]), given=["arm"]).summary.split())
    assert "25.0% where arm is 1, against 50.0% where it is 0" in summary


def test_two_arms_without_events_have_no_ratio():
    finding = explain(arms([0, 0, 20], [100] * 3), given=["arm"], exposure="t")
    assert np.isnan(finding.effects("arm").ratio[1])
    assert "0.000 where it is 1, no rate ratio;" in " ".join(finding.summary.split())


def test_a_rare_event_in_unequal_arms_is_seldom_significant():
    def is_significant(seed):
        events = np.random.default_rng(seed).binomial([20, 80], 0.08)
        frame = arms(events, [20, 80]).drop(columns="t")
        return events.any() and p_value(explain(frame, given=["arm"])) < 0.05

    assert_rate_is_at_most_5_percent(map(is_significant, range(RUNS_FOR_A_RATE)))
