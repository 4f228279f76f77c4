"""The parts of a date, and series whose rows are far from independent."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.tsa.ar_model import ar_select_order

import dora_nb as dora
from dora_nb._stats.additive.whitening import whitening_filter
from tests.finding.tables import drivers, explain, noise, normals
from tests.support import RUNS_FOR_A_RATE, assert_rate_is_at_most_5_percent


def tickets(zone=None):
    random = np.random.default_rng(0)
    at = pd.Timestamp("2022-01-01", tz=zone) + pd.to_timedelta(
        random.integers(1_500_000, size=4000), "min"
    )
    return normals(4000, 2).assign(at=at), random.random(4000)


@pytest.mark.parametrize("zone", [None, "Asia/Kolkata"])
@pytest.mark.parametrize(
    ("part", "field", "high"),
    [("weekday", "day_of_week", [5, 6]), ("month", "month", [12, 1]), ("hour", "hour", [8, 9])],
)
def test_a_part_of_a_date_is_a_driver(part, field, high, zone):
    frame, draws = tickets(zone)
    values = getattr(frame["at"].dt, field)
    frame["y"] = draws < np.where(values.isin(high), 0.7, 0.1)
    finding = explain(frame)
    assert drivers(finding) == {"at"} and f"It depends on {part} of at." in finding.summary
    effects = finding.effects("at", part=part)
    assert effects.observed.tolist() == pytest.approx(frame.groupby(values).y.mean().tolist())
    assert len(dora.charts.effects(finding, "at", part=part).datasets["effect_levels"]) == len(
        effects
    )
    chances = dora.Model.from_json(finding.model.to_json()).predict_proba(frame)[True]
    assert chances.groupby(values.isin(high)).mean().tolist() == pytest.approx([0.1, 0.7], abs=0.05)
    assert (finding.in_segments(frame)[0] == values.isin(high)).mean() > 0.98


def test_only_a_date_has_parts():
    frame, draws = tickets()
    finding = explain(frame.assign(y=draws))
    assert finding.effects("at", part="weekday").level.tolist()[::6] == ["Monday", "Sunday"]
    for column, part, message in (
        ("x0", "month", "holds no dates"),
        ("at", "year", "no part 'year'"),
    ):
        with pytest.raises(dora.DoraError, match=message):
            finding.effects(column, part=part)


def test_games_on_sundays_do_not_lower_the_ridership():
    day = pd.date_range("2020-01-01", periods=900)
    game = (day.day_of_week == 6) & (noise(900, 1) > 0)
    y = 0.1 * noise(900, 2).cumsum() - 9 * (day.day_of_week == 6) + noise(900)
    finding = explain(pd.DataFrame({"day": day, "game": game, "y": y}), order="day")
    assert drivers(finding) == {"day"} and "weekday of day" in finding.summary
    adjusted = finding.effects("day", part="weekday").set_index("level").adjusted
    assert adjusted["Sunday"] - adjusted["Monday"] == pytest.approx(-9, abs=0.4)
    assert finding.columns == () and finding.dependency is None
    assert "weekday of day" in finding.result.to_html(details=0)


def test_the_filter_is_the_autoregression_of_statsmodels():
    y = sm.tsa.ArmaProcess([1, -0.5, 0, -0.3]).generate_sample(
        2000, distrvs=np.random.default_rng(0).normal
    )
    order = np.random.default_rng(1).permutation(2000)
    residuals = np.empty((1, 2000))
    residuals[0, order] = y
    filter, kept = whitening_filter(residuals, order[:-1], order[1:], of_changes=False)
    lags = ar_select_order(y, 40, "aic").ar_lags
    expected = sm.tsa.AutoReg(y, lags, hold_back=40).fit().params[1:]
    assert -filter[[0]].data[1:] == pytest.approx(expected) and kept[0] == len(lags) - 1
    assert abs(np.corrcoef((left := filter @ residuals[0])[1:], left[:-1])[0, 1]) < 0.02


SERIES = {
    "moving averages": lambda values: values.cumsum().rolling(30).mean().dropna(),
    "running totals": lambda values: np.exp(values.ewm(alpha=0.1).mean()).cumsum(),
}


@pytest.mark.parametrize("kind", SERIES)
def test_unrelated_smooth_series_give_no_finding(kind):
    tables = (SERIES[kind](normals(250, 3, seed)).reset_index() for seed in range(RUNS_FOR_A_RATE))
    assert_rate_is_at_most_5_percent(explain(each, "x2", order="index") for each in tables)


def test_a_step_in_a_seasonal_series_is_found():
    month = pd.date_range("2000-01-01", periods=200, freq="MS")
    frame = normals(200, 2).cumsum().assign(month=month, law=np.arange(200) >= 150)
    y = 4 * np.cos(month.month) + 0.3 * noise(200, 1).cumsum() + noise(200) - 5 * frame.law
    assert drivers(explain(frame.assign(y=y), order="month")) == {"month", "law"}


def stores(seed, effect=0.0):
    """20 stores share each day's luck, and a column has one value a day."""
    day, store = np.divmod(np.arange(20 * 120), 20)
    weather, luck = noise((2, 120), seed)[:, day]
    y = effect * weather + 0.5 * luck + noise(len(day), seed + 500)
    return pd.DataFrame({"store": store, "day": day, "weather": weather, "y": y})


def test_a_daily_column_of_a_long_panel_must_pass_by_its_days():
    findings = (explain(stores(seed), unit="store", order="day") for seed in range(RUNS_FOR_A_RATE))
    assert_rate_is_at_most_5_percent(findings)
    assert drivers(explain(stores(0, 0.4), unit="store", order="day")) == {"weather"}


def test_the_interval_of_a_level_that_two_units_hold_covers_it():
    unit = np.arange(200) // 5
    level = np.array(list("a" * 18 + "b" * 19 + "ccd"))[unit]

    def effects(seed):
        y = 4 * (level == "b") + noise(40, seed)[unit] + 0.3 * noise(200, seed + 500)
        frame = pd.DataFrame({"unit": unit, "level": level, "y": y})
        return explain(frame, unit="unit").effects("level").set_index("level")

    found = [effects(seed) for seed in range(RUNS_FOR_A_RATE)]
    assert_rate_is_at_most_5_percent(not each.low["c"] < 0 < each.high["c"] for each in found)
    assert np.isnan(found[0].low["d"]) and found[0].high["a"] - found[0].low["a"] < 1.3
