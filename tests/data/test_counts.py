"""With ``counts``, all is as on the table with its rows repeated."""

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._data import prepare
from tests.oracle import found

QUIET = {"threads": 1, "progress": False}


def assert_alike(one, other, rtol=1e-10):
    pd.testing.assert_frame_equal(one, other, rtol=rtol, atol=1e-12)


def tables(seed, most=7):
    """Return a table of counts, and the same with its rows repeated."""
    random = np.random.default_rng(seed)
    a, size = random.integers(3, size=40), random.normal(size=40).round(2)
    y = size + a if seed % 2 else (a + (size > 0) + (random.random(40) < 0.1)) % 3
    columns = {"a": a, "size": size, "word": random.choice([*"pqr"], 40), "y": y}
    short = pd.DataFrame(columns).mask(random.random((40, 4)) < 0.07)
    short["n"] = random.integers(most, size=40)
    short.loc[0, ["word", "n"]] = "vanishes", 0
    return short, short.loc[short.index.repeat(short["n"])].drop(columns="n")


@pytest.mark.parametrize("seed", range(4))
def test_a_finding(seed):
    short, long = tables(seed)
    counted = dora.discover(short, "y", counts="n", strategy="paper", **QUIET).finding()
    repeated = dora.discover(long, "y", strategy="paper", **QUIET).finding()
    for member in "drivers", "segments", "to_frame":
        # The model is fitted by iteration, so fewer digits agree than in a score.
        assert_alike(getattr(counted, member)(), getattr(repeated, member)(), rtol=1e-6)
    # Copies of a row that stand together may earn a caution, but counts say that they are cases.
    assert counted.cautions == ()
    assert f"{long['y'].count():,} rows," in str(counted.result)


@pytest.mark.parametrize(("seed", "most"), [(0, 7), (1, 7), (2, 3), (3, 900), (4, 900)])
def test_a_search_and_a_score(seed, most, tmp_path):
    short, long = tables(seed, most)
    counted = dora.discover(short, "y", counts="n", strategy="paper", **QUIET)
    repeated = dora.discover(long, "y", strategy="paper", **QUIET)
    assert_alike(counted.to_frame(), repeated.to_frame())
    assert unwrap(counted).table.n_rows <= 40
    assert counted.notes[1:] == repeated.notes
    assert unwrap(counted).table.report().equals(unwrap(repeated).table.report())

    one, other = (
        dora.score(short, "y", ["a", "word"], counts="n"),
        dora.score(long, "y", ["a", "word"]),
    )
    for name in ("table", "rule", "segments", "additions"):
        assert_alike(getattr(one, name)(), getattr(other, name)())
    assert one.null(20).samples == pytest.approx(other.null(20).samples, abs=1e-12)
    assert (one.mu, one.g3) == pytest.approx((other.mu, other.g3), abs=1e-12)
    assert one == other and one != dora.score(
        short.assign(n=short.n * 2), "y", one.columns, counts="n"
    )
    known = short[short["n"] > 0].dropna(subset="y")
    assert_alike(one.predict_proba(known), other.predict_proba(known))
    assert one.predict(known).equals(other.predict(known))
    assert list(one.exceptions().index) == list(other.exceptions().index.unique())
    assert one.exceptions()["n"].sum() == len(other.exceptions())

    counted.search.save(tmp_path / "a.dora")
    loaded = dora.Search.load(tmp_path / "a.dora").result
    assert list(loaded) == list(repeated) and loaded.notes == counted.notes
    assert loaded[0].exceptions()["n"].tolist() == counted[0].exceptions()["n"].tolist()
    with pytest.raises(dora.DoraError, match="other data"):
        more = short.assign(n=short["n"] * 2)
        dora.Search(more, "y", counts="n", strategy="paper", checkpoint=tmp_path / "a.dora")


@pytest.mark.parametrize("binning", ["auto", "mdl", "quantile", "uniform"])
def test_bins(binning):
    for seed in range(25):
        random = np.random.default_rng(seed)
        x = random.normal(size=60).round(seed % 3)
        y = (x * random.integers(1, 9) + random.normal(size=60)).round().astype(int).astype(str)
        short = pd.DataFrame({"x": np.where(x > 1.5, np.nan, x), "key": range(60), "y": y})
        short["n"] = random.geometric(0.5 ** (1 + seed % 7), 60)
        long = short.loc[short.index.repeat(short["n"])].drop(columns="n")
        counted = prepare(short, "y", counts="n", binning=binning)
        assert counted.report().equals(prepare(long, "y", binning=binning).report())


@pytest.mark.parametrize("most", [4, 60, 10**10])
@pytest.mark.parametrize("options", [{}, {"given": ["c2"], "padded": False}, {"redundant": True}])
def test_the_dive_and_the_weighted_search_find_what_algorithm_1_does(most, options, monkeypatch):
    for seed in range(4):
        random = np.random.default_rng(seed)
        frame = pd.DataFrame(random.integers(3, size=(90, 8))).add_prefix("c")
        frame["y"] = (frame["c5"] + frame["c1"] + (random.random(90) < 0.2 * seed)) % 3
        frame["n"] = random.integers(1, most, 90)
        asked = {"counts": "n", "k": 5, **options, **QUIET}
        expected = found(dora.discover(frame, "y", strategy="paper", **asked))
        for limit in (0, 10_000):
            monkeypatch.setattr("dora_nb._base.table_sizes.REPEATED_ROWS", limit)
            monkeypatch.setattr("dora_nb._search.engine.SMALL_SEARCH", 0)
            result = dora.discover(frame, "y", **asked)
            assert found(result) == expected and result.certified_alpha == 1


def test_cases_without_a_unit_are_units_of_their_own(tmp_path):
    short, _ = tables(0)
    short["shop"] = np.where(short.index % 5, short.index // 4, np.nan)
    long = short.loc[short.index.repeat(short["n"])].drop(columns="n")
    counted = dora.discover(short, "y", counts="n", unit="shop", **QUIET)
    repeated = dora.discover(long, "y", unit="shop", **QUIET)
    assert counted.notes[1:] == repeated.notes and found(counted) == found(repeated)
    counted.search.save(tmp_path / "a.dora")
    assert dora.Search(short, "y", counts="n", unit="shop", checkpoint=tmp_path / "a.dora").done
    with pytest.raises(dora.DoraError, match="Fill in or drop their units"):
        dora.Search(short.assign(n=10**9), "y", counts="n", unit="shop")


@pytest.mark.parametrize("seed", range(6))
def test_a_profile_and_the_dependencies(seed):
    short, long = tables(seed, most=(4, 300)[seed % 2])
    counted, repeated = dora.profile(short, counts="n", **QUIET), dora.profile(long, **QUIET)
    assert_alike(counted.to_frame(), repeated.to_frame())
    assert str(counted).splitlines()[-3:] == str(repeated).splitlines()[-3:]
    options = {"min_score": 0.3, "missing_equal": seed < 3, **QUIET}
    options["measure"] = ("adjusted", "mu", "g3")[seed % 3]
    counted = dora.dependencies(short, counts="n", **options)
    repeated = dora.dependencies(long, **options)
    assert len(counted) and counted.notes[1:] == repeated.notes
    assert_alike(counted.to_frame(), repeated.to_frame())
    once = repeated.violations().drop_duplicates(["row", "column"], ignore_index=True)
    assert_alike(counted.violations(), once)


@pytest.mark.parametrize("scale", [1, 10**9])
def test_a_dependency_that_gaps_hide_is_pointed_out(scale):
    frame = pd.DataFrame({"zip": [1, 2, 3, None, None, None], "town": [*"abcabc"], "n": 40 * scale})
    hint = "missing_equal=False"
    assert hint in " ".join(dora.dependencies(frame, counts="n", targets="town", **QUIET).notes)
    frame.loc[6] = 1, "b", 20 * scale  # Large groups of gaps must not make up for these exceptions.
    frame.loc[3:5, "n"] *= 7
    assert hint not in " ".join(dora.dependencies(frame, counts="n", targets="town", **QUIET).notes)


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ([1, 2.5], "2.5. Survey weights are not counts"),
        ([1, -1], "negative"),
        ([1, None], "missing in 1 row"),
        (["1", "many"], "holds text"),
        ([True, False], "holds booleans"),
        ([0, 0], "every count in 'n' is 0"),
        ([1, 10**12], "1,000,000,000,001 rows; the limit is 1,000,000,000,000"),
        ([2**62, 2**62], "the limit is"),
        ([1, np.inf], "the limit is"),
    ],
)
def test_what_is_no_count_is_refused(counts, message):
    frame = pd.DataFrame({"x": [0, 1], "y": [0, 1], "n": counts})
    for function, arguments in ((dora.Search, ["y"]), (dora.profile, []), (dora.dependencies, [])):
        with pytest.raises(dora.DoraError, match=message):
            function(frame, *arguments, counts="n")


def test_weights_are_pointed_to_counts():
    for function, arguments in ((dora.score, "ya"), (dora.profile, ""), (dora.dependencies, "")):
        with pytest.raises(dora.DoraError, match=r"counts=.*Survey weights"):
            function(tables(0)[0], *arguments, weights="n")


def test_a_column_that_looks_like_a_count_or_a_weight_gets_a_note():
    grid = pd.MultiIndex.from_product([[*"ab"], [*"pqr"], [0, 1]], names=["u", "v", "y"])
    frame = grid.to_frame(index=False).assign(Freq=np.arange(12) ** 2)
    assert prepare(frame, "y").likely_counts == "Freq"
    assert "pass counts='Freq'" in dora.dependencies(frame, **QUIET).notes[0]
    for innocent in (
        prepare(frame, "Freq"),
        prepare(frame, "y", counts="Freq"),
        prepare(frame.drop(columns="v"), "y"),
        prepare(frame.assign(height=np.sqrt(range(12))), "y"),
        prepare(frame.rename(columns={"Freq": "weight"}), "y"),
    ):
        assert not any("looks like" in note for note in innocent.notes)
    weighted = prepare(frame.drop(columns="Freq").assign(weight=[0.5, 1.5] * 6), "y")
    assert weighted.likely_counts is None and "survey weight" in weighted.notes[0]


def test_a_profile_says_how_many_rows_are_unique():
    frame = pd.DataFrame({"age": [1, 1, 2, 2, 3], "sex": [*"ffmfm"], "ill": [0, 1, 0, 1, 0]})
    printed = " ".join(str(dora.profile(frame, targets="ill", **QUIET)).split())
    assert "60% of the rows are unique on the 2 columns used besides the target." in printed
    assert "100% of the rows are unique on the 3 columns used." in dora.profile(frame).summary
