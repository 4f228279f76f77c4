"""Effects, their intervals and predictions: against statsmodels, and where the truth is known."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import dora_nb as dora
from tests.finding.tables import drivers, explain, noise, normals
from tests.support import RUNS_FOR_A_RATE, assert_rate_is_at_most_5_percent


def labels(codes):
    return np.char.add("v", codes.astype(str))


def margins(peer, frame, column, inverse_link, slope):
    """Each level's mean prediction with all rows set to it, and the half width of its interval."""
    means, half_widths = [], []
    for level in sorted(frame[column].unique()):
        matrix = peer.model.exog.copy()
        for place, name in enumerate(peer.model.exog_names):
            if name.startswith(f"{column}["):
                matrix[:, place] = name == f"{column}[T.{level}]"
        predicted = inverse_link(matrix @ peer.params.to_numpy())
        gradient = slope(predicted) @ matrix / len(frame)
        means.append(predicted.mean())
        half_widths.append(1.96 * np.sqrt(gradient @ peer.cov_params().to_numpy() @ gradient))
    return np.array(means), np.array(half_widths)


@pytest.mark.parametrize("clustered", [False, True])
@pytest.mark.parametrize("kind", ["number", "uneven noise", "amount", "two classes"])
def test_adjusted_effects_and_intervals_are_those_of_statsmodels(kind, clustered):
    random, person = np.random.default_rng(0), np.arange(6000) // 10
    plan = random.integers(3, size=600)[person]
    area = (plan + random.integers(3, size=6000)) % 4
    scores = 0.8 * plan + 0.7 * area - 2 + clustered * 0.5 * random.normal(size=600)[person]
    frame = pd.DataFrame({"plan": labels(plan), "area": labels(area), "person": person})
    frame["y"] = {
        "number": scores + random.normal(size=6000),
        "uneven noise": scores + (1 + plan) * random.normal(size=6000) / 2,
        "amount": np.exp(scores) * random.gamma(4, 0.25, 6000),
        "two classes": (scores - 0.5 + random.logistic(size=6000) > 0).astype(int),
    }[kind]
    errors = {"cov_type": "cluster", "cov_kwds": {"groups": person}} if clustered else {}
    if kind == "two classes":
        peer = smf.logit("y ~ plan + area", frame).fit(disp=False, **errors)
        link = (lambda s: 1 / (1 + np.exp(-s)), lambda p: p * (1 - p))
    elif kind == "amount":
        peer = smf.poisson("y ~ plan + area", frame).fit(
            disp=False, **errors or {"cov_type": "HC0"}
        )
        link = (np.exp, lambda p: p)
    else:
        peer = smf.ols("y ~ plan + area", frame).fit(**errors or {"cov_type": "HC1"})
        link = (lambda s: s, np.ones_like)
    finding = explain(frame, **{"unit": "person"} if clustered else {"exclude": ["person"]})
    effects = finding.effects("plan")
    means, half_widths = margins(peer, frame, "plan", *link)
    assert (abs(effects.adjusted - means) < 0.35 * half_widths).all()
    ratios = (effects.high - effects.low) / 2 / half_widths
    # Where noise is uneven, an interval is never narrower than even noise would make it.
    is_uneven = kind in ("uneven noise", "amount") and not clustered
    assert ratios.min() > 0.97 and (ratios.iloc[-1] if is_uneven else ratios.max()) < 1.03


@pytest.mark.parametrize("spread", [5, 2000])
def test_a_rare_large_effect_keeps_its_size(spread):
    frame = normals(5000, 1).assign(large=np.arange(5000) % 167 == 0)
    frame["y"] = (
        100 + 10 * frame.x0 + 5 * noise(5000) + frame.large * (5000 + spread * noise(5000, 1))
    )
    finding = explain(frame)
    effect, own = finding.effects("large").iloc[1], frame.y[frame.large]
    assert effect.adjusted == pytest.approx(own.mean(), rel=0.02)
    if spread > 5:
        assert effect.high - effect.low == pytest.approx(4 * own.sem(), rel=0.2)
    assert finding.model.predict(frame).sum() == pytest.approx(frame.y.sum(), rel=0.002)


@pytest.mark.parametrize("kind", ["claims", "counts", "cut off at 0", "one wild value"])
def test_what_cannot_be_negative_is_never_predicted_so_and_predictions_add_up(kind):
    random, frame = np.random.default_rng(0), normals(8000, 2, seed=1)
    frame["y"] = {
        "claims": (random.random(8000) < 0.02 * np.exp(frame.x0)) * random.lognormal(7, 1, 8000),
        "counts": random.poisson(np.exp(frame.x0 + frame.x1)),
        "cut off at 0": (5 + 4 * frame.x0 + 4 * frame.x1 + noise(8000)).clip(lower=0),
        "one wild value": np.exp(frame.x0 + noise(8000)) + 1e4 * (frame.index == 7),
    }[kind]
    finding = explain(frame)
    assert finding.model.predict(frame).sum() == pytest.approx(frame.y.sum(), rel=0.005)
    assert finding.model.predict(3 * frame).min() >= 0 and finding.effects("x0").low.min() >= 0


def stores(seed, count, rows):
    random = np.random.default_rng(seed)
    store, effect = random.integers(count, size=rows), random.normal(size=count)
    frame = normals(rows, 2, seed + 1000).assign(store=labels(store))
    truth = pd.Series(effect, labels(np.arange(count)))
    return frame.assign(y=effect[store] + random.normal(size=rows)), truth


def test_each_of_thousands_of_labels_gets_an_effect_that_is_drawn_toward_the_average():
    frame, truth = stores(0, 3000, 33_000)
    finding = explain(frame)
    assert drivers(finding) == {"store"} and "differs between rare values" in finding.summary
    effects = finding.effects("store").set_index("level")
    assert effects.adjusted.notna().equals(effects.rows >= 4)
    effects = effects.dropna(subset="adjusted")
    # Signal and noise have the same variance, so the best estimate keeps n / (n + 1).
    best = effects.observed * effects.rows / (effects.rows + 1)
    assert effects.adjusted.to_numpy() == pytest.approx(best.to_numpy(), abs=0.04)
    covered = truth[effects.index].between(effects.low, effects.high)
    assert covered.mean() == pytest.approx(0.95, abs=0.015)
    predicted = finding.model.predict(pd.DataFrame({"store": effects.index}))
    assert predicted.to_numpy() == pytest.approx(effects.adjusted.to_numpy(), abs=1e-3)
    new = frame.assign(y=truth[frame.store].to_numpy() + noise(len(frame)))
    errors = new.y - finding.model.predict(new)
    assert finding.performance["r2"] == pytest.approx(1 - errors.var() / new.y.var(), abs=0.05)


def test_noise_is_seldom_a_driver_beside_many_labels():
    found = (drivers(explain(stores(seed, 150, 900)[0])) for seed in range(RUNS_FOR_A_RATE))
    assert_rate_is_at_most_5_percent(each != {"store"} for each in found)


def test_labels_past_the_limit_are_said_to_count_as_average(monkeypatch):
    monkeypatch.setattr("dora_nb._finding.drivers.model_data.MOST_LABELS", 100)
    with pytest.warns(dora.DoraWarning, match="Only the 100 commonest labels of store"):
        finding = explain(stores(0, 150, 1500)[0])
    assert "The others count as average" in finding.summary


@pytest.mark.parametrize("seed", [33, 34, 35])
def test_a_near_copy_may_stand_in_within_a_table_of_cells(seed):
    random, frame = np.random.default_rng(seed), normals(800, 3, seed)
    kind = random.integers(4, size=800)
    frame = frame.assign(copy=frame.x0 + 0.08 * noise(800), kind=labels(kind))
    cells = 2 * random.normal(size=(3, 4))
    frame["y"] = cells[np.digitize(frame.x0, [-0.5, 0.5]), kind] + 0.5 * noise(800, 1) > 0
    assert (explain(frame).model.predict(frame) == frame.y).mean() > 0.8


def test_a_column_has_one_p_value():
    frame = normals(600, 4).assign(treated=np.arange(600) % 2)
    frame["y"] = frame.x0 + frame.x1 + 0.9 * frame.treated + 1.5 * noise(600) > 1
    finding = explain(frame, given=["treated"])
    in_drivers, in_all = (
        each.set_index("column").p_value for each in (finding.drivers(), finding.to_frame())
    )
    assert set(in_drivers.index) == {"x0", "x1", "treated"}
    assert in_drivers.equals(in_all[in_drivers.index])


def test_a_lone_marker_is_found_among_thousands_of_columns():
    frame = normals(64, 3000).assign(y=np.arange(64) % 8 == 0)
    # The marker is a rank, by which the classes overlap a little.
    frame["x7"] = np.argsort(np.argsort(frame.y + np.random.default_rng(0).random(64) * 1.1)) / 7
    assert drivers(explain(frame)) == {"x7"}


def test_performance_on_a_wide_table_is_that_on_new_rows():
    def draw(rows, seed):
        frame = normals(rows, 150, seed)
        return frame.assign(y=0.5 * frame.iloc[:, :8].sum(axis=1) + noise(rows, seed + 500))

    new, excess = draw(3000, 99), []
    for finding in filter(None, (explain(draw(100, seed)) for seed in range(12))):
        true = 1 - np.square(new.y - finding.model.predict(new)).mean() / new.y.var()
        excess.append(finding.performance["r2"] - true)
    assert len(excess) > 5 and -0.15 < np.mean(excess) < 0.04


def test_copies_of_one_measurement_are_no_rows_left_out():
    frame = normals(60, 1).assign(n=50, y=noise(60))
    finding = explain(frame, counts="n")
    assert finding and finding.performance["r2"] < 0.05


def test_performance_is_known_even_if_a_class_has_a_single_row():
    frame = normals(600, 2).assign(person=np.arange(600) // 4, y=np.arange(600) == 77)
    for option in {"unit": "person"}, {"order": "person"}:
        assert np.isfinite(list(explain(frame, **option).performance.values())).all()


def test_a_ring_is_found_beside_a_stronger_cause_among_many_columns():
    frame = pd.DataFrame(np.random.default_rng(0).uniform(-1, 1, (1000, 100))).add_prefix("x")
    frame["y"] = (abs(np.hypot(frame.x0, frame.x1) - 0.7) < 0.1) | (frame.x2 + frame.x3 > 0.5)
    assert drivers(explain(frame)) == {"x0", "x1", "x2", "x3"}


@pytest.mark.parametrize("total", [10**6, 10**12])
def test_huge_counts_with_cells_of_one_class_give_their_rates(total):
    cells = pd.MultiIndex.from_product([range(6), [*"abc"], [0, 1]], names=["x", "kind", "y"])
    frame = cells.to_frame(index=False)
    rate = ((frame.x + 2 * frame.kind.map("abc".index) - 2) / 5).clip(0, 1)
    frame["n"] = (total // 18 * rate.where(frame.y == 1, 1 - rate)).astype(int)
    finding = explain(frame, counts="n")
    assert finding.model.predict_proba(frame)[1].to_numpy() == pytest.approx(rate, abs=0.03)
    effects = finding.effects("kind")  # The two columns are independent.
    assert effects.adjusted.to_numpy() == pytest.approx(effects.observed.to_numpy(), abs=1e-3)
    assert (effects.low <= effects.adjusted).all() and (effects.high - effects.low < 0.01).all()
