"""With ``counts``, all is as on the table with its rows repeated."""

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._data import prepare

QUIET = {"threads": 1, "progress": False}


def tables(seed):
    """Return a table of counts, and the same with its rows repeated."""
    random = np.random.default_rng(seed)
    a, size = random.integers(3, size=40), random.normal(size=40).round(2)
    y = size + a if seed % 2 else (a + (size > 0) + (random.random(40) < 0.1)) % 3
    columns = {"a": a, "size": size, "word": random.choice([*"pqr"], 40), "y": y}
    short = pd.DataFrame(columns).mask(random.random((40, 4)) < 0.07)
    short["n"] = random.integers(7, size=40)
    short.loc[0, ["word", "n"]] = "vanishes", 0
    return short, short.loc[short.index.repeat(short["n"])].drop(columns="n")


@pytest.mark.parametrize("seed", range(4))
def test_a_search_its_finding_and_a_score(seed, tmp_path):
    short, long = tables(seed)
    counted = dora.discover(short, "y", counts="n", strategy="paper", **QUIET)
    repeated = dora.discover(long, "y", strategy="paper", **QUIET)
    assert counted.to_frame().equals(repeated.to_frame())
    assert counted.notes[1:] == repeated.notes
    assert unwrap(counted).table.report().equals(unwrap(repeated).table.report())
    for member in "drivers", "segments":
        assert getattr(counted.finding(), member)().equals(getattr(repeated.finding(), member)())
    assert counted.finding().performance == repeated.finding().performance
    # Copies of a row that stand together may earn a caution, but counts say that they are cases.
    assert counted.finding().cautions == ()
    assert counted.finding().to_frame().equals(repeated.finding().to_frame())

    one, other = (
        dora.score(short, "y", ["a", "word"], counts="n"),
        dora.score(long, "y", ["a", "word"]),
    )
    for name in ("table", "rule", "segments", "additions"):
        assert getattr(one, name)().equals(getattr(other, name)())
    assert list(one.null(20).samples) == list(other.null(20).samples)
    assert list(one.exceptions().index) == list(other.exceptions().index.unique())
    assert one.exceptions()["n"].sum() == len(other.exceptions())

    counted.search.save(tmp_path / "a.dora")
    loaded = dora.Search.load(tmp_path / "a.dora").result
    assert list(loaded) == list(repeated) and loaded.notes == counted.notes
    assert loaded[0].exceptions()["n"].tolist() == counted[0].exceptions()["n"].tolist()


@pytest.mark.parametrize("seed", range(4))
def test_a_profile_and_the_dependencies(seed):
    short, long = tables(seed)
    counted, repeated = dora.profile(short, counts="n", **QUIET), dora.profile(long, **QUIET)
    assert counted.to_frame().equals(repeated.to_frame())
    assert str(counted).splitlines()[-3:] == str(repeated).splitlines()[-3:]
    options = {"min_score": 0.3, "missing_equal": seed < 2, **QUIET}
    counted = dora.dependencies(short, counts="n", **options)
    repeated = dora.dependencies(long, **options)
    assert len(counted) and counted.to_frame().equals(repeated.to_frame())
    once = repeated.violations().drop_duplicates(["row", "column"], ignore_index=True)
    assert counted.violations().equals(once)


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ([1, 2.5], "2.5. Survey weights are not counts"),
        ([1, -1], "negative"),
        ([1, None], "missing in 1 row"),
        (["1", "many"], "holds text"),
        ([True, False], "holds booleans"),
        ([0, 0], "every count in 'n' is 0"),
        ([1, 50_000_000], "50,000,001 rows; the limit is 50,000,000"),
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
