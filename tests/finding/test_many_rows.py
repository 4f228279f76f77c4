"""The paths for long tables, switched on for short ones and held against the plain paths."""

import functools
import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics
from tqdm import tqdm

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._data import prepare
from dora_nb._finding.core.evidence import Evidence
from dora_nb._finding.short_search import run_for
from dora_nb._scoring.sorting import stable_order
from dora_nb._stats.round_numbers import roundest_cuts
from tests.finding.tables import drivers, explain, noise, normals
from tests.oracle import AS_CODED, Oracle, found, random_table


@functools.cache
def mixed():
    """Two numbers, of which one has ties and one gaps, two categories, and three classes."""
    random, x = np.random.default_rng(0), normals(4000, 2)
    x["x0"], x["a"], x["b"] = (
        x.x0.round(1),
        random.integers(3, size=4000),
        random.random(4000) < 0.3,
    )
    y = np.digitize(x.x0 + x.x1 * (x.a > 0) + noise(4000) / 2, [-0.5, 1])
    return x.assign(x1=x.x1.mask(random.random(4000) < 0.1), y=y)


@pytest.fixture
def short_blocks(monkeypatch):
    monkeypatch.setattr("dora_nb._base.blocks._BLOCK_LENGTH", 100)


@pytest.mark.parametrize("n_keys", [3, 1 << 16, 1 << 20, 1 << 62])
def test_stable_order(n_keys, short_blocks):
    keys = np.random.default_rng(0).choice([0, 1, n_keys // 2, n_keys - 1], 1000)
    assert (stable_order(keys, n_keys) == keys.argsort(kind="stable")).all()


def test_tests_from_counts_equal_those_from_rows(monkeypatch, short_blocks):
    table = prepare(mixed(), "y")
    cases = [((0,), ()), ((1,), (2,)), ((0, 1), ()), ((2, 3), (0,)), ((1, 2), (3,))]
    from_rows = [Evidence(table, 0).test(*case) for case in cases]
    monkeypatch.setattr("dora_nb._finding.core.evidence._LEAST_COUNTED_ROWS", 0)
    monkeypatch.setattr(Evidence, "_stratify", lambda *_: pytest.fail("It took the rows."))
    np.testing.assert_allclose([Evidence(table, 0).test(*case) for case in cases], from_rows, 1e-9)


def test_round_cuts_ignore_infinite_points():
    points = np.array([-np.inf, 0.26, 0.34, 7.2, np.inf])
    assert roundest_cuts(points, np.array([1, 2]), np.array([2, 3]), False)[0].tolist() == [0.3, 1]


def test_a_table_that_lets_go_of_its_scales_gives_the_same(monkeypatch, tmp_path):
    frame = mixed().head(600).assign(n=np.arange(600) % 3)
    frame["x0"] = pd.to_timedelta((frame.x0 * 10).astype(int), "ms")
    kept = explain(frame, counts="n")
    monkeypatch.setattr("dora_nb._base.table_sizes.KEPT_VALUES_ROWS", 0)
    search = dora.Search(frame, "y", counts="n")
    pd.testing.assert_frame_equal(search.run().column_report(), kept.result.column_report())
    assert "ranks" not in vars(unwrap(search).table.inputs[0].scale)
    assert found(pickle.loads(pickle.dumps(search)).result) == found(kept.result)
    assert search.result.finding().summary == kept.summary
    search.save(tmp_path / "c")
    assert dora.Search.load(tmp_path / "c").result.finding().columns == kept.columns


def test_a_long_table_that_was_changed_in_place_gets_no_finding_until_restored(monkeypatch):
    monkeypatch.setattr("dora_nb._base.table_sizes.KEPT_VALUES_ROWS", 0)
    x = np.random.default_rng(0).normal(size=300)
    result = dora.discover(pd.DataFrame({"x": x, "y": x > 0}, copy=False), "y")
    x *= -1
    with pytest.raises(dora.DoraError, match="'x' was changed in place"):
        result.finding()
    assert result[0].columns == ("x",)
    x *= -1
    assert result.finding().columns == ("x",)


@pytest.mark.parametrize("seed", range(12))
def test_the_search_of_a_long_table_keeps_its_promises(seed, monkeypatch, short_blocks):
    monkeypatch.setattr("dora_nb._base.table_sizes.LONG_ROWS", 20)
    monkeypatch.setattr("dora_nb._finding.short_search.SMALL_SEARCH", 0)
    monkeypatch.setattr("dora_nb._finding.short_search._LEAST_EXPANSIONS", 12)
    monkeypatch.setattr("dora_nb._base.table_sizes.MANY_ROWS", 20)
    monkeypatch.setattr("dora_nb._base.table_sizes.SAMPLE_ROWS", 12)
    monkeypatch.setattr("dora_nb._finding.search_sample._ROWS_PER_CLASS", 1)
    frame = random_table(seed)
    oracle = Oracle(frame)
    options = {"k": 5, "given": oracle.inputs[: seed % 2], "padded": seed % 3 > 0, **AS_CODED}
    search = dora.Search(frame, "y", threads=1, **options)
    run_for(unwrap(search), 10**6)
    early, exact = search.result, dora.Search(frame, "y", **options).run()
    assert [each.score for each in early] == pytest.approx(list(map(oracle.score, found(early))))
    assert {s for s in found(exact) if len(s) <= early.certified_size} <= set(found(early))
    unwrap(search).state.problem.release()
    assert found(search.run()) == found(exact)


def test_by_size_proves_nothing_that_it_had_no_time_for(monkeypatch):
    result = dora.Search(dora.datasets.tic_tac_toe(), "x_wins", k=1).run()
    assert list(result.by_size(0).proved) == [True, False, False, False, True]
    monkeypatch.setattr("dora_nb._sets.sizes._FREE_ROWS", 0)
    assert list(result.by_size(0).proved) == [False, False, False, False, True]


@pytest.fixture
def small_sample(monkeypatch):
    monkeypatch.setattr("dora_nb._base.table_sizes.MODEL_SAMPLE_ROWS", 1500)


def test_a_rare_class_is_kept_and_the_figures_are_those_of_all_rows(small_sample):
    x = normals(60_000, 3)
    chance = 1 / (1 + np.exp(6.5 - x.x0 - 0.6 * x.x1))
    y = np.random.default_rng(1).random(len(x)) < chance
    finding = explain(x.assign(y=y))
    assert drivers(finding) == {"x0", "x1"}
    predicted, skill = finding.model.predict_proba(x)[True], finding.performance
    assert predicted.mean() == pytest.approx(y.mean(), rel=0.005)
    assert skill["baseline_average_precision"] == pytest.approx(y.mean(), rel=0.1)
    assert skill["auc"] == pytest.approx(metrics.roc_auc_score(y, chance), abs=0.03)
    effects = finding.effects("x0")
    assert effects.adjusted.iloc[-1] == pytest.approx(effects.observed.iloc[-1], rel=0.25)


@pytest.mark.parametrize("is_number", [False, True])
def test_a_rare_cause_is_kept_and_counts_for_no_more_than_it_is(is_number, small_sample):
    """The plain sample would have two of its 80 rows."""
    x = normals(60_000, 2).assign(shop=np.arange(60_000) % 7)
    x.loc[::750, "shop"] = 7
    signal = x.x0 + noise(len(x)) + 6 * (x.shop == 7)
    finding = explain(x.assign(y=signal if is_number else signal > 1), categorical=["shop"])
    table = finding.drivers().set_index("column")
    assert list(table.index) == ["x0", "shop"] and table.share["shop"] < 0.08
    assert table.alone["shop"] < 0.04
    if is_number:
        assert finding.performance["r2"] == pytest.approx(1 - 1 / signal.var(), abs=0.06)
        adjusted = finding.effects("shop").adjusted
        assert adjusted.to_numpy() == pytest.approx([0] * 7 + [6], abs=0.4)


@pytest.mark.parametrize("option", [{}, {"unit": "person"}, {"order": "day"}])
@pytest.mark.parametrize("is_number", [False, True])
def test_a_sample_only_steers_and_the_figures_are_those_of_all_rows(is_number, option, monkeypatch):
    """x1 is too weak to be seen in the sample."""
    x = normals(30_000, 3).assign(person=np.arange(30_000) // 3, day=np.arange(30_000) // 10)
    signal = x.x0 + 0.05 * x.x1 + noise(len(x))
    frame = x[["x0", "x1", "x2", *option.values()]].assign(y=signal if is_number else signal > 0)
    plain = explain(frame, **option)
    monkeypatch.setattr("dora_nb._base.table_sizes.MODEL_SAMPLE_ROWS", 1500)
    steered = explain(frame, **option)
    assert unwrap(steered).drivers.model.sample.rows.count < 15_000
    assert drivers(steered) == drivers(plain) == {"x0", "x1"}
    logs = [np.log(each.drivers().p_value[1]) for each in (steered, plain)]
    assert logs[0] == pytest.approx(logs[1], rel=0.1)
    one, other = steered.effects("x1"), plain.effects("x1")
    width = (other.high - other.low).to_numpy()
    assert (abs(one.adjusted - other.adjusted) < 0.1 * width).all()
    assert (one.high - one.low).mean() == pytest.approx(width.mean(), rel=0.25)
    pd.testing.assert_frame_equal(steered.to_frame(), plain.to_frame(), rtol=0.15, atol=1e-4)


def test_a_long_finding_shows_its_progress_unless_told_not_to(monkeypatch, capsys):
    monkeypatch.setattr("dora_nb._base.table_sizes.PROGRESS_ROWS", 0)
    monkeypatch.setattr(
        "tqdm.tqdm", lambda **options: tqdm(**options | {"delay": 0, "mininterval": 0})
    )
    frame = mixed()[["a", "x0", "y"]].head(200)
    str(explain(frame))
    assert not capsys.readouterr().err
    str(dora.explain(frame, "y"))
    shown = capsys.readouterr().err
    assert all(f"{step} the" in shown for step in ("Testing", "Choosing", "Measuring"))
