"""The fine bins, the cuts, the short searches and the related columns."""

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._data import prepare
from dora_nb._finding.core.evidence import Evidence
from dora_nb._finding.core.related import related_columns
from dora_nb._finding.core.selection import core_p_value, find_core, with_new_cuts
from dora_nb._finding.fine_bins import FineBins
from dora_nb._finding.short_search import run_for
from dora_nb._search.engine import warm_up
from dora_nb._search.options import Options
from tests.oracle import found


def uniform(rows, columns, seed=0):
    return pd.DataFrame(np.random.default_rng(seed).uniform(0, 100, (rows, columns))).add_prefix(
        "x"
    )


@pytest.mark.parametrize("binning", ["auto", 100, 240, 400])
def test_the_searchs_bins_and_the_quartiles_are_look_ups_on_the_fine_bins(binning):
    frame = uniform(3000, 2).assign(y=lambda x: np.sin(x.x0 / 3) > x.x1 / 100)
    frame["x1"] = frame.x1.round(1).mask(frame.index % 11 == 0)
    table = prepare(frame, "y", binning=binning)
    fine, quartiles = FineBins(table), prepare(frame, "y", binning=4)
    for number, axis in fine.axes.items():
        column = fine.columns[number]
        assert (column.codes.dtype == np.uint8) == (binning != 400)
        assert len(np.unique(column.codes)) == column.arity > 190
        assert (axis.codes() == table.inputs[number].codes).all()
        blind = axis._replace(splits=fine.blind_splits[number][1])
        assert (blind.codes() == quartiles.inputs[number].codes).all()
    assert len(fine.axes) == 2


@pytest.mark.parametrize("rows", [400, 40_000])
def test_a_sharp_threshold_between_two_fine_edges_is_found_exactly(rows):
    frame = uniform(rows, 2)
    frame["y"] = (frame.x0 > 37.2345) ^ (frame.x1 > 62.1789)
    columns = with_new_cuts(Evidence(prepare(frame, "y"), 0), (0, 1)).columns
    assert (columns[0].codes == (frame.x0 > 37.2345)).all()
    assert (columns[1].codes == (frame.x1 > 62.1789)).all()


def core_of(frame, **options):
    engine = unwrap(dora.Search(frame, "y", **options))
    engine.run()
    evidence = Evidence(engine.table, 0)
    scored = find_core(evidence, Options(), engine.snapshot(), 0.05)
    core = scored.strongest_first
    related = related_columns(evidence, core, (), {}, 0.05)
    cuts = [column.cuts for column in (*scored.columns, *evidence.fine.columns)]
    figures = [scored.scores.score, np.log(core_p_value(evidence, core, ()) + 1e-300)]
    for number in range(len(engine.table.inputs)):
        figures += evidence.shuffled((number,), tuple({*core[:1]} - {number}))
    return (core, related, cuts), figures


def counted(most, seed):
    random = np.random.default_rng(seed)
    frame = uniform(300, 2, seed).assign(a=random.integers(3, size=300), b=np.arange(300) % 2)
    frame["y"] = frame.x0 + 25 * frame.a + random.normal(0, 25, 300) > 75
    frame["effect"] = (frame.y | (frame.b == 1)) ^ (random.random(300) < 0.1)
    frame["x1"] = frame.x1.mask(frame.index % 9 == 0)
    return frame.assign(n=random.integers(1, most, size=300))


@pytest.mark.parametrize(("most", "seed"), [(3, 0), (5, 1), (100, 2), (1000, 3)])
def test_rows_with_counts_have_the_core_of_the_repeated_rows(most, seed):
    frame = counted(most, seed)
    answer, figures = core_of(frame, counts="n")
    expected, expected_figures = core_of(frame.loc[frame.index.repeat(frame.pop("n"))])
    assert answer == expected and answer[0]
    assert figures == pytest.approx(expected_figures, rel=1e-6, abs=1e-9)


def test_a_trillion_cases_have_the_planted_core():
    cells = pd.MultiIndex.from_product([range(40), range(3), range(2), [False, True]])
    frame = cells.to_frame(index=False, name=["x", "a", "noise", "y"])
    shares = 1 + 0.001 * frame.y * (frame.x > 23) * frame.a
    frame["n"] = np.random.default_rng(0).multinomial(10**12 - 1, shares / shares.sum())
    (core, related, cuts), _ = core_of(frame, counts="n")
    assert {*core} == {*related} == {0, 1} and cuts[0] == (23,)


@pytest.mark.parametrize(
    "options", [{}, {"given": ["x0"]}, {"max_size": 2}, {"alpha": 0.5}, {"counts": "n"}]
)
def test_a_short_search_tries_every_pair(options, monkeypatch):
    warm_up()
    monkeypatch.setattr("dora_nb._finding.short_search.SMALL_SEARCH", 0)
    monkeypatch.setattr("dora_nb._finding.short_search._LEAST_EXPANSIONS", 1)
    frame = (uniform(300, 60) // 25).assign(y=lambda x: (x.x17 > 1) ^ (x.x41 > 1), n=10**6)
    size = 2 + len(options.get("given", []))
    exact = dora.Search(frame, "y", **options | {"max_size": size, "alpha": 1}).run()

    def briefly():
        search = dora.Search(frame, "y", threads=1, **options)
        run_for(unwrap(search), 1)
        return search.result

    result = briefly()
    assert result.certified_size == size
    small = [each for each in found(result) if len(each) <= size]
    assert small == found(exact)[: len(small)] and {"x17", "x41"} <= {*result[0].columns}
    monkeypatch.setattr("dora_nb._finding.short_search._PAIRS_WORK", 1000)
    assert briefly().certified_size < size


@pytest.mark.parametrize("seed", range(3))
def test_a_given_column_is_related_if_it_is_a_driver(seed):
    """Its slope is too slight for a table of these few rows."""
    frame = uniform(150, 3, seed)
    frame["y"] = frame.x0 + frame.x1 / 8 + np.random.default_rng(seed + 9).normal(0, 8, 150)
    finding = dora.explain(frame, "y", given=["x1"])
    assert "x1" in {*finding.drivers().column} and {*finding.columns} <= {*finding.related}
