"""The drivers, their effects and their segments, on tables whose truth is known."""

import pickle

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._base.abandoning import Abandoned, abandoned_when
from dora_nb.sklearn import ReliableSelector
from tests.finding.tables import admissions, drivers, explain, noise, normals
from tests.support import RUNS_FOR_A_RATE, assert_rate_is_at_most_5_percent


@pytest.fixture(scope="module")
def eight():
    frame = normals(2500, 11)
    frame["y"] = frame.iloc[:, :8].sum(axis=1) + noise(2500)
    return frame, explain(frame)


def test_eight_equal_causes_are_all_named_with_their_size(eight):
    _, finding = eight
    table = finding.drivers()
    assert sorted(table["column"]) == [f"x{i}" for i in range(8)] and len(finding.columns) < 8
    assert table["share"].is_monotonic_decreasing and table["share"].sum() == pytest.approx(1)
    assert table["share"].tolist() == pytest.approx([1 / 8] * 8, abs=0.02)
    assert table["alone"].tolist() == pytest.approx([1 / 9] * 8, abs=0.04)
    assert table["effect"].str.startswith("rises").all() and set(table["together_with"]) == {()}
    assert finding.performance["r2"] == pytest.approx(8 / 9, abs=0.015)
    assert finding.performance["typical_error"] == pytest.approx(np.sqrt(2 / np.pi), abs=0.04)


def test_the_finding_can_be_pickled_and_its_search_can_go_on(eight):
    _, finding = eight
    assert pickle.loads(pickle.dumps(finding)).summary == finding.summary
    assert finding.result.search.run(max_expansions=5)[0].score >= finding.result[0].score


def test_the_selector_keeps_the_drivers(eight):
    frame, _ = eight
    selector = ReliableSelector(keep="drivers").fit(frame.drop(columns="y")[:600], frame.y[:600])
    assert selector.support_.tolist() == [True] * 8 + [False] * 3


def test_adjusted_effects_take_out_a_confounder_and_their_intervals_hold_the_truth():
    covered = []
    for seed in range(30):
        random = np.random.default_rng(seed)
        age, plan = random.normal(size=500), random.normal(size=500)
        frame = pd.DataFrame({"age": age, "plan": np.digitize(plan + age, [-1, 1])})
        frame["y"] = 3 * age + frame.plan + random.normal(size=500)
        effects = explain(frame).effects("plan")
        assert effects["observed"].tolist() == pytest.approx(
            frame.groupby("plan").y.mean().tolist()
        )
        assert effects["rows"].tolist() == frame.plan.value_counts().sort_index().tolist()
        truth = 3 * age.mean() + np.arange(3)
        covered += list((effects["low"] <= truth) & (truth <= effects["high"]))
        assert (effects["high"] - effects["low"]).max() < 0.6
    assert np.mean(covered) >= 0.85


@pytest.mark.parametrize("outcome", ["number", "skewed", "two classes", "three classes"])
def test_a_curve_a_rule_and_a_hidden_pair_are_found_beside_a_proxy(outcome):
    x = normals(2000, 8)
    x["proxy"] = x.x0 + 0.5 * noise(2000, 1)
    signal = np.abs(x.x0) + 1.5 * ((x.x1 > 0.3) & (x.x2 < 0)) + ((x.x3 > 0) ^ (x.x4 > 0))
    signal += 0.5 * noise(2000)
    x["y"] = {
        "number": signal,
        "skewed": np.exp(signal),
        "two classes": signal > 1.6,
        "three classes": np.array([*"abc"])[np.digitize(signal, [1.2, 2.2])],
    }[outcome]
    table = explain(x).drivers().set_index("column")
    assert set(table.index) == {"x0", "x1", "x2", "x3", "x4"}
    assert "x4" in table.loc["x3", "together_with"] and "x2" in table.loc["x1", "together_with"]


def test_the_search_finds_three_columns_that_the_core_has_no_room_for():
    x = normals(3000, 7).join(pd.DataFrame(normals(3000, 4, 1) > 0).add_prefix("flag_"))
    parity = x.flag_x0 ^ x.flag_x1 ^ x.flag_x2
    finding = explain(x.assign(y=x.iloc[:, :6].sum(axis=1) + 0.6 * parity + 0.5 * noise(3000)))
    assert not {"flag_x0", "flag_x1", "flag_x2"} & set(finding.columns)
    assert drivers(finding) == {*x.columns[:6], "flag_x0", "flag_x1", "flag_x2"}


def test_columns_that_act_only_together_are_given_no_direction():
    finding = explain(dora.datasets.planted(rows=3000, columns=3, size=2, noise=0.5))
    assert finding.drivers()["effect"].str.startswith("depends on").tolist() == [True, True]
    assert finding.summary.count("The effect of") == 1 and "ranges" not in finding.summary


def test_a_near_copy_of_a_driver_is_none():
    x = normals(2000, 4).assign(copy=lambda frame: frame.x0.round(2))
    y = x.x0 * x.x1 + (x.x0 > 1) * x.x2 + x.x0 + 0.5 * noise(2000)
    assert drivers(explain(x.assign(y=y))) in ({"x0", "x1", "x2"}, {"copy", "x1", "x2"})


def test_gaps_dates_ordered_labels_and_many_values():
    random, n = np.random.default_rng(0), 2400
    grades = ["poor", "fair", "good", "fine", "best"]
    shop, grade, day = (
        random.integers(120, size=n),
        random.integers(5, size=n),
        random.integers(700, size=n),
    )
    frame = pd.DataFrame(
        {
            "shop": [f"s{each}" for each in shop],
            "grade": pd.Categorical.from_codes(grade, grades, ordered=True),
            "sold": pd.Timestamp("2024-01-01") + pd.to_timedelta(day, "D"),
            "size": pd.Series(noise(n, 1)).mask(random.random(n) < 0.3),
            "other": noise(n, 2),
        }
    )
    frame["y"] = noise(120)[shop] + grade - day / 300 + 2 * frame["size"].isna() + noise(n, 3)
    finding = explain(frame)
    effect = finding.drivers().set_index("column")["effect"]
    assert set(effect.index) == {"shop", "grade", "sold", "size"}
    assert effect["grade"].startswith("rises") and effect["sold"].startswith("falls")
    assert effect["size"].startswith("highest for missing")
    assert finding.effects("grade")["level"].tolist() == grades
    assert (
        np.corrcoef(
            finding.effects("shop").set_index("level")["adjusted"][[f"s{i}" for i in range(120)]],
            noise(120),
        )[0, 1]
        > 0.95
    )
    assert finding.segments(k=1)["condition"].str.contains("grade is at least").any()


@pytest.mark.parametrize(
    ("values", "shares", "is_number"),
    [
        ([0, 1], None, False),
        (range(4), None, False),
        (range(1, 7), [1, 4, 9, 8, 3, 1], True),
        (range(14), None, True),
        (range(12, 19), None, True),
    ],
)
def test_few_whole_numbers_are_classes_unless_they_heap_like_a_rating(values, shares, is_number):
    y = np.random.default_rng(0).choice(values, 500, p=shares and np.divide(shares, sum(shares)))
    finding = explain(pd.DataFrame({"x": y + noise(500), "y": y}))
    assert ("auc" in finding.performance) == (not is_number)
    assert ("value" in finding.effects("x")) == (not is_number and len(values) > 2)


def test_a_given_column_is_allowed_for_and_is_a_driver_only_if_it_adds():
    x = normals(800, 3).assign(proxy=lambda frame: frame.x0 + noise(800, 1))
    x["y"] = x.x0 + x.x1 + noise(800)
    assert drivers(explain(x, given=["x0", "x2"])) == {"x0", "x1"}


def test_a_target_of_very_many_classes_is_left_to_the_core():
    code = np.random.default_rng(0).integers(300, size=2400)
    frame = pd.DataFrame({"area": code // 3, "part": code % 3, "y": code}).astype(str)
    finding = explain(frame.assign(other=noise(2400)))
    assert drivers(finding) == set(finding.columns) == {"area", "part"}
    assert "With so many values" in finding.summary and "left out" not in finding.summary


def test_few_rows_give_a_driver_where_no_table_could():
    x = normals(24, 6)
    finding = explain(x.assign(y=x.x2 + 0.7 * noise(24)))
    assert drivers(finding) == set(finding.columns) == {"x2"}


@pytest.mark.parametrize("kind", ["heavy tails", "mostly zero", "rare class", "five classes"])
def test_noise_seldom_gives_a_driver(kind):
    findings = []
    for seed in range(RUNS_FOR_A_RATE):
        random = np.random.default_rng(seed)
        frame = np.exp(2 * normals(300, 4, seed + 100)).assign(
            label=random.zipf(1.5, 300).astype(str)
        )
        frame["y"] = {
            "heavy tails": random.standard_cauchy(300),
            "mostly zero": random.lognormal(0, 2, 300) * (random.random(300) < 0.3),
            "rare class": np.arange(300) % 30 == 0,
            "five classes": random.choice([*"abcde"], 300),
        }[kind]
        findings.append(explain(frame.sample(frac=1, random_state=seed)))
    assert_rate_is_at_most_5_percent(findings)
    empty = next(each for each in findings if not each)
    assert empty.drivers().empty and empty.segments().empty and empty.cautions == ()
    assert empty.performance.get("r2", 0) == 0 and empty.performance.get("auc", 0.5) == 0.5


def test_both_causes_of_a_rare_failure_are_listed():
    random, n = np.random.default_rng(0), 12_000
    frame = pd.DataFrame({"heat": random.uniform(0, 100, n), "load": random.uniform(0, 10, n)})
    frame = frame.assign(line=random.choice([*"abcdefgh"], n), shift=random.integers(3, size=n))
    causes = (
        (frame.heat > 80) & frame.line.isin(["b", "f"]),
        (frame.load <= 0.5) & (frame["shift"] == 2),
    )
    frame["y"] = random.random(n) < np.where(causes[0] | causes[1], 0.6, 0.002)
    finding = explain(frame)
    segments, inside = finding.segments(), finding.in_segments(frame)
    assert len(segments) == 2
    for place, cause in enumerate(causes):
        assert inside.iloc[:, place].equals(cause)
        assert segments["covered"][place] == pytest.approx(cause[frame.y].mean())


def test_a_reversal_is_told_and_counts_give_the_repeated_tables_finding():
    table = admissions()
    repeated = table.loc[table.index.repeat(table.n)].drop(columns="n")
    finding = explain(table, counts="n")
    assert "but beside department that turns round" in finding.summary
    gender = finding.effects("gender").set_index("level")
    assert gender["observed"]["man"] > gender["observed"]["woman"] + 0.2
    assert gender["adjusted"]["woman"] - gender["adjusted"]["man"] == pytest.approx(0.08, abs=0.015)
    plain = explain(repeated)
    assert finding.summary.partition("On rows")[0] == plain.summary.partition("On rows")[0]
    by_counts, by_rows = (each.drivers().drop(columns="stability") for each in (finding, plain))
    pd.testing.assert_frame_equal(by_counts, by_rows, rtol=0.02)
    pd.testing.assert_frame_equal(finding.segments(), plain.segments())
    assert finding.performance == pytest.approx(plain.performance, abs=0.02)
    assert finding.cautions == ()
    assert "pass counts='n'" in explain(table).summary


def test_the_answer_depends_on_neither_k_nor_threads():
    x = normals(600, 6).round(1)
    x["y"] = x.x0 + x.x1 * x.x2 + 0.4 * x.x3 + noise(600) > 0
    summaries = {dora.discover(x, "y", k=k).finding().summary for k in (1, 3, 20)}
    assert summaries == {explain(x, threads=threads).summary for threads in (1, 2)}
    assert len(summaries) == 1


def test_explain_saves_its_checkpoint_and_names_mistakes(tmp_path):
    boards = dora.datasets.tic_tac_toe()
    finding = explain(boards, "x_wins", checkpoint=tmp_path / "c")
    assert dora.Search.load(tmp_path / "c").result.finding().summary == finding.summary
    for mistake in {"level": 2}, {"seed": -1}, {"time_limit": "soon"}, {"exclued": []}:
        with pytest.raises(dora.DoraError, match=next(iter(mistake))):
            explain(boards, "x_wins", **mistake)
    with pytest.raises(dora.DoraError, match="Did you mean 'centre'"):
        finding.effects("center")


def test_a_finding_that_nobody_waits_for_is_abandoned_and_can_be_asked_for_again():
    result = dora.discover(dora.datasets.monk(), "holds")
    with pytest.raises(Abandoned), abandoned_when(lambda: True):
        result.finding()
    assert drivers(result.finding()) == {"A1", "A2", "A5"}
