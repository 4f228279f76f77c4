import base64
import json
import pickle
import re
from xml.etree import ElementTree

import altair as alt
import numpy as np
import pandas as pd
import pytest
import vl_convert

import dora_nb as dora
from dora_nb import charts
from dora_nb.charts import _disk_cache, _runtime
from tests.results.tables import CORNERS_AND_CENTRE, MARKUP, awkward, noise

VEGA_LITE = "application/vnd.vegalite.v5+json"


def drawn_text(chart, version=None):
    svg = ElementTree.fromstring(vl_convert.vegalite_to_svg(chart.to_dict(), vl_version=version))
    return [element.text for element in svg.iter("{http://www.w3.org/2000/svg}text")]


def rows(chart, name):
    return chart.to_dict()["datasets"][name]


@pytest.fixture(scope="module")
def board():
    return dora.score(dora.datasets.tic_tac_toe(), "x_wins", CORNERS_AND_CENTRE)


@pytest.mark.parametrize(
    ("draw", "texts"),
    [
        (charts.contingency, [MARKUP, "a.b[0]", "<b>bold</b>", "x:Q", "constructor", "a & b"]),
        (charts.rates, [f"{MARKUP} is <b>bold</b>"]),
        (charts.rule, [MARKUP, '"it\'s" 🎲', "<i>no</i>"]),
        (charts.contributions, [MARKUP, "a.b[0]"]),
        (charts.additions, ["=1+1"]),
    ],
)
def test_users_text_is_drawn_as_typed_and_is_no_part_of_the_spec(draw, texts):
    frame = awkward()
    chart = draw(dora.score(frame, frame.columns[-1], frame.columns[:2]))
    drawn = drawn_text(chart)
    for text in texts:
        assert text in drawn or any(t and t[-1] == "…" and text.startswith(t[:-1]) for t in drawn)
    plain = draw(dora.score(noise(0), "y", "c0"))
    assert chart.to_dict() | {"datasets": None} == plain.to_dict() | {"datasets": None}


def test_the_heat_map_shows_the_table(board):
    options = {"sort": "share", "max_groups": 7, "page": 2}
    chart, table = charts.contingency(board, **options), board.table(margins=True, **options)
    counts = [cell["count"] for cell in rows(chart, "table_cells")]
    assert counts == table.iloc[:-1, :2].to_numpy().ravel().tolist()
    assert [row["share"] for row in rows(chart, "table_shares")] == list(table["(share)"])[:-1]
    assert {"(169 other groups)", "332", "626", "958", "+0.4448"} <= set(drawn_text(chart))


def test_large_counts_fit_their_cells():
    frame = pd.DataFrame({"x": [*"aabb"], "y": [0, 1] * 2})
    frame["n"] = 12_345, 999_600, 2_500_000_000, 997_400_000_000
    drawn = drawn_text(charts.contingency(dora.score(frame, "y", "x", counts="n")))
    assert {"12.3k", "1M", "2.5B", "997B", "1T"} <= set(drawn)


def test_groups_sort_by_rate_and_by_lift_that_allows_for_size():
    counts = {"lucky": (1, 1), "worst": (275, 365), "usual": (200, 1000)}
    cells = [(x, i < hits) for x, (hits, size) in counts.items() for i in range(size)]
    found = dora.score(pd.DataFrame(cells, columns=["x", "y"]), "y", "x")
    assert list(found.table(sort="rate").index) == ["lucky", "worst", "usual"]
    assert list(found.rule(sort="lift").index) == ["worst", "lucky", "usual"]
    assert {"75%", "2.2×"} <= set(drawn_text(charts.contingency(found)))  # 275/365 over 476/1366.
    other = charts.contingency(found, value=False, sort="rate")
    assert rows(other, "table_cells")[0]["group"] == "x: usual"


def test_the_names_of_bins_are_never_cut_short():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(300, 6)) / 1000).add_prefix("c")
    found = dora.score(frame, "c5", list(frame)[:5], binning="quantile")
    for chart in charts.contingency(found), charts.rule(found):
        assert "…" not in "".join(filter(None, drawn_text(chart)))


def holds(frame, condition):
    """Read a branch's words as a stranger would, and return the rows that they mean."""
    name, words = condition.split(" is ", 1)
    column = frame[name]
    if bounds := re.findall(r"(above|at most) ([-\d.]+)", words):
        sides = [column > float(x) if op == "above" else column <= float(x) for op, x in bounds]
        return np.all(sides, axis=0) | (column.isna() & words.endswith("or missing"))
    return column.astype(object).fillna("missing").isin(words.split(" or "))


@pytest.mark.parametrize("target", ["rare", "price", "parity"])
def test_each_branch_of_the_rates_holds_the_rows_that_its_words_say(target):
    random = np.random.default_rng(0)
    n = 4000
    frame = pd.DataFrame({"x": random.uniform(0, 9, n), "kind": random.choice([*"abcd"], n)})
    high, early = frame.x > 6, frame.kind < "c"
    frame = frame.assign(
        rare=random.random(n) < np.where(high & (frame.kind == "a"), 0.2, 0.003),
        price=frame.x * 10 - 60 * early + random.normal(size=n),
        parity=high ^ early,
        x=frame.x.mask(random.random(n) < 0.05),
    )
    found = dora.score(frame, target, ["x", "kind"], binning={"x": [3, 6]})
    _, *bars = rows(charts.rates(found, None if target == "price" else True), "rate_bars")
    for bar in bars:
        inside = np.all([holds(frame, part) for part in bar["where"].split(" and ")], axis=0)
        assert (bar["rows"], bar["mean"]) == (
            inside.sum(),
            pytest.approx(frame[target][inside].mean()),
        )
    leaves = [bar for bar in bars if bar["leaf"]]
    assert sum(bar["rows"] for bar in leaves) == n and len(leaves) <= 7
    assert max(bar["mean"] for bar in leaves) > {"rare": 0.15, "price": 70, "parity": 0.99}[target]
    assert max(bar["x2"] for bar in leaves) == 150  # However rare the class, it fills the scale.


def test_the_rule_chart_shows_the_rule(board):
    chart = charts.rule(board)
    broken = [bar["rows"] for bar in rows(chart, "rule_bars") if bar["part"] == "exceptions"]
    assert broken == list(board.rule()["exceptions"][:20])
    captions = " ".join(label["text"] for label in rows(chart, "rule_labels"))
    assert f"{len(board.exceptions())} exceptions" in captions and "page 1 of 9" in captions


def test_rows_stay_small_for_huge_tables_and_long_values():
    numbers = np.arange(20_000)
    frame = pd.DataFrame({"x": numbers % 8000, "y": numbers % 7000}).astype(str)
    frame.loc[frame["x"] == "0", "x"] = "0" * 100_000
    found = dora.score(frame, "y", "x")
    for chart in charts.contingency(found), charts.rule(found):
        text = json.dumps(chart.to_dict()["datasets"], allow_nan=False)
        assert len(text) < 100_000 and "(7,980 other groups)" in text


def test_the_null_shows_an_observed_value_that_is_far_off(board):
    chart = charts.null(board.null(300))
    assert sum(row["count"] for row in rows(chart, "null_bins")) == 300
    drawn = drawn_text(chart)
    assert "observed 0.6149, far off →" in drawn
    assert "expected by chance 0.1701 (exact mean)" in drawn
    assert "chosen in advance" in " ".join(drawn)


@pytest.mark.parametrize("columns", [[], ["key"], ["same"], ["c0"]])
def test_degenerate_nulls_keep_every_sample(columns):
    frame = noise(0).assign(key=lambda f: "k" + f.index.astype(str), same=1)
    bins = rows(charts.null(dora.score(frame, "y", columns).null(50)), "null_bins")
    assert sum(row["count"] for row in bins) == 50


def test_the_profile_map_fills_the_columns_of_each_best_set():
    frame = noise(0, columns=3).assign(both=lambda f: f["c0"] + f["c1"], same=1)
    found = dora.profile(frame)
    cells = pd.DataFrame(rows(found.chart(), "profile_cells"))
    filled = cells[cells["member"]].groupby("target").size().to_dict()
    sets = found.to_frame().set_index("target")["columns"]
    assert filled == {target: len(columns) for target, columns in sets.items() if columns}
    assert "4 weaker targets" in " ".join(drawn_text(charts.profile(found, max_columns=2)))
    folded = charts.profile(dora.profile(frame, targets="both"), max_columns=1)
    assert [cell["member"] for cell in rows(folded, "profile_cells")] == [True, True]
    assert "(1 other)" in drawn_text(folded)


def test_every_chart_draws_the_same_in_the_vega_lite_of_jupyterlab(board):
    test = dora.discover(noise(0), "y").significance(9)
    drill_down = (
        charts.contingency,
        charts.rates,
        charts.rule,
        charts.contributions,
        charts.additions,
        charts.null,
    )
    others = charts.significance(test), dora.profile(noise(0)).chart()
    for chart in [*(draw(board) for draw in drill_down), *others]:
        assert sorted(filter(None, drawn_text(chart, "5.8"))) == sorted(
            filter(None, drawn_text(chart))
        )


def test_a_restyled_chart_still_shows_offline_and_saves(board, tmp_path):
    chart = charts.contributions(board).properties(title="Mine").configure_title(color="red")
    assert isinstance(chart, alt.LayerChart)
    bundle = pickle.loads(pickle.dumps(chart))._repr_mimebundle_()
    assert set(bundle) == {VEGA_LITE, "image/png", "text/plain"}
    assert bundle[VEGA_LITE]["config"]["title"]["color"] == "red"
    assert bundle["text/plain"] == "<Altair chart: The reliable score lost without each column>"
    for suffix in "png", "svg":
        chart.save(tmp_path / f"chart.{suffix}")
    assert base64.b64decode(bundle["image/png"]) == (tmp_path / "chart.png").read_bytes()
    assert ">Mine<" in (tmp_path / "chart.svg").read_text(encoding="utf-8")


def test_combined_charts_keep_their_own_rows():
    first, second = (charts.contributions(dora.score(noise(0), "y", c)) for c in ("c0", "c1"))
    own = charts.offline(alt.Chart(pd.DataFrame({"x": ["mine"]})).mark_text().encode(text="x"))
    combined = (first | second) & own
    assert {"c0", "c1", "mine"} <= set(drawn_text(combined))
    assert VEGA_LITE in combined._repr_mimebundle_()


def test_the_dark_theme_changes_paper_and_ink(board):
    light, dark = (charts.rule(board, theme=t).to_dict()["config"] for t in ("light", "dark"))
    assert (light["background"], dark["background"]) == ("#ffffff", "#111111")
    assert light["text"]["color"] != dark["text"]["color"]
    with pytest.raises(dora.DoraError, match="Did you mean 'dark'"):
        charts.rule(board, theme="Dark")


def test_the_runtime_is_bundled_once_and_needs_no_writable_home(tmp_path, monkeypatch):
    bundles = iter(["first", "second"])
    monkeypatch.setattr(_runtime, "render", lambda name: next(bundles))
    monkeypatch.setattr(
        _disk_cache.platformdirs, "user_cache_path", lambda name: tmp_path / "cache"
    )
    uncached = _runtime.vega_runtime.__wrapped__
    assert [uncached(), uncached()] == ["first", "first"]
    (blocked,) = (tmp_path / "cache").iterdir()
    monkeypatch.setattr(_disk_cache.platformdirs, "user_cache_path", lambda name: blocked / "below")
    assert uncached() == "second"


def test_characters_that_svg_cannot_hold_get_stand_ins(tmp_path):
    frame = pd.DataFrame({"a\x1b": ["\x00", "\uffff"] * 20, "y\x07": ["\x1b[1m", "\ufffe"] * 20})
    result = dora.discover(frame, "y\x07")
    own = charts.offline(alt.Chart(frame).mark_text().encode(text="a\x1b:N"))
    for chart in charts.top_k(result), charts.contingency(result[0]), own:
        # Checked first, since drawing such a character would end the whole test run.
        assert not re.search(r"\\u(00[01].|fff[ef])", json.dumps(chart.to_dict()))
        chart.save(tmp_path / "chart.png")
    assert {"␀", "\ufffd"} <= set(drawn_text(own))


@pytest.fixture(scope="module")
def shops():
    """A price that rises with size and differs between 30 towns, of which one has two rows."""
    random = np.random.default_rng(0)
    town = np.r_[random.integers(29, size=898), 29, 29]
    frame = pd.DataFrame({"size": random.uniform(0, 9, 900), "town": [f"t{n}" for n in town]})
    frame["price"] = 10 * frame["size"] + 2 * town + random.normal(size=900)
    return frame


def test_the_drivers_and_effects_are_those_of_the_finding(shops):
    finding = dora.explain(shops, "price", max_size=2)
    bars, listed = pd.DataFrame(rows(charts.drivers(finding), "driver_bars")), finding.drivers()
    assert list(bars["name"]) == list(listed["column"]) == ["size", "town"]
    assert list(bars["end"] / bars["end"][0]) == pytest.approx(
        list(listed["share"] / listed["share"][0]), abs=0.001
    )
    chart, frame = charts.effects(finding, "size", theme="dark"), finding.effects("size")
    drawn = pd.DataFrame(rows(chart, "effect_levels"))
    fields = ["level", "rows", "observed", "adjusted"]
    assert drawn[fields].to_numpy().tolist() == frame[fields].to_numpy().tolist()
    places = drawn[["ring", "dot", "start", "end"]].to_numpy().ravel()
    values = frame[["observed", "adjusted", "low", "high"]].to_numpy().ravel()
    assert places / 190 == pytest.approx((values - values.min()) / np.ptp(values), abs=0.001)
    for each in chart, charts.drivers(finding):
        assert drawn_text(each, "5.8") == drawn_text(each)

    towns = charts.effects(finding, "town")
    shown = pd.DataFrame(rows(towns, "effect_levels"))
    assert sorted(shown["rows"]) == sorted(shops["town"].value_counts()[:13])
    assert shown["adjusted"].is_monotonic_decreasing
    assert "17 other values" in " ".join(drawn_text(towns))
    with pytest.raises(dora.DoraError, match="on its mean"):
        charts.effects(finding, "size", 3)
    with pytest.raises(dora.DoraError, match="Did you mean 'size'"):
        charts.effects(finding, "sise")
    with pytest.raises(dora.DoraError, match="not a Result"):
        charts.drivers(finding.result)


def test_effects_on_many_classes_with_a_rare_level_and_on_nothing(shops):
    frame = shops[shops["town"] >= "t25"].assign(grade=lambda f: "g" + (f["size"] // 1.5).map(str))
    finding = dora.explain(frame.drop(columns="price"), "grade")
    drawn = drawn_text(charts.effects(finding, "size"))
    assert sum(text.startswith("grade is") for text in drawn) == 4
    assert "2 more values of the target" in " ".join(drawn)
    one = charts.effects(finding, "town", "g1.0")
    json.dumps(one.to_dict(), allow_nan=False)
    levels = {each["level"]: each for each in rows(one, "effect_levels")}
    rates = (frame["grade"] == "g1.0").groupby(frame["town"]).mean().to_dict()
    assert {name: each["observed"] for name, each in levels.items()} == pytest.approx(rates)
    assert (levels["t29"]["dot"], levels["t29"]["interval"]) == (None, "none")

    nothing = dora.explain(noise(0), "y")
    assert "No driver" in " ".join(drawn_text(charts.drivers(nothing)))
    assert "not a driver" in " ".join(drawn_text(charts.effects(nothing, "c0")))


def test_users_text_stays_text_in_the_drivers_and_effects():
    frame = awkward()
    finding = dora.explain(frame, frame.columns[-1])
    assert {MARKUP, "a.b[0]"} <= set(drawn_text(charts.drivers(finding)))
    chart = charts.effects(finding, MARKUP)
    assert {"<b>bold</b>", "constructor"} <= set(drawn_text(chart))
    assert "bold<" not in json.dumps(chart.to_dict() | {"datasets": None})


def test_charts_of_chance_are_true_for_units_and_for_a_series_that_wanders():
    random = np.random.default_rng(0)
    people = noise(0, rows=40, columns=1).assign(who=range(40))
    result = dora.discover(people.loc[people.index.repeat(5)], "y", unit="who")
    sampled = result[0].null(200)
    mean, _ = rows(charts.null(sampled), "null_marks")
    assert mean["value"] == pytest.approx(sampled.samples.mean()) and "exact" not in mean["text"]
    assert "whole units" in " ".join(drawn_text(charts.significance(result.significance(9))))

    walk = random.normal(size=400).cumsum()
    series = pd.DataFrame({"t": range(400), "x": walk + random.normal(size=400) / 9, "y": walk})
    result = dora.discover(series, "y", order="t")
    for draw, test in (
        (charts.null, result[0].null(9)),
        (charts.significance, result.significance(9)),
    ):
        assert np.isnan(test.p_value)
        assert test.summary in " ".join(filter(None, drawn_text(draw(test))))
    chart = charts.effects(result.finding(), "x")
    assert {each["start"] for each in rows(chart, "effect_levels")} == {None}
    assert "no interval" in " ".join(drawn_text(chart))


def survey(rows=2000):
    ask = "Thinking about the last twelve months as a whole, how satisfied were you with {}?"
    random = np.random.default_rng(0)
    frame = pd.DataFrame(
        {ask.format(each): random.uniform(0, 18, rows) for each in ("the price", "the staff")}
    )
    liked = frame.iloc[:, 0] - frame.iloc[:, 1] + random.normal(0, 5, rows) > 0
    return frame.assign(**{ask.format("us"): np.where(liked, "Satisfied", "Not satisfied")})


def test_effects_name_their_driver_in_full_and_draw_every_bin():
    frame = survey()
    price, staff, target = frame.columns
    finding = dora.explain(frame, target, binning={price: list(range(1, 18))})
    for name in price, staff:
        labels = charts.effects(finding, name).datasets["effect_labels"]
        assert f"by {name}" in " ".join(each["text"] for each in labels if each["bold"])
    assert len(charts.effects(finding, price).datasets["effect_levels"]) == 18


def test_no_leaf_of_the_tree_has_one_row():
    frame = pd.DataFrame({"shop": ["lone"] + ["north", "south"] * 200})
    frame["y"] = np.append(40, np.tile([0, 1], 200)) + np.random.default_rng(0).normal(size=401)
    bars = charts.rates(dora.score(frame, "y", ["shop"])).datasets["rate_bars"]
    assert len(bars) > 1 and min(each["rows"] for each in bars) >= 10
