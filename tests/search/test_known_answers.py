import pandas as pd
import pytest

import dora_nb as dora
from tests.support import ROOT, shared_data

CORNERS_AND_CENTRE = ("top_left", "top_right", "centre", "bottom_left", "bottom_right")


@pytest.mark.parametrize("strategy", ["fast", "paper", "beam"])
def test_tic_tac_toe(strategy):
    best = dora.discover(dora.datasets.tic_tac_toe(), "x_wins", strategy=strategy)[0]
    assert best.columns == CORNERS_AND_CENTRE
    assert (best.score, best.raw) == pytest.approx((0.4447970033, 0.6148658348), abs=1e-10)


def test_algorithm_1_creates_the_papers_502_sets():
    boards = dora.datasets.tic_tac_toe()
    stats = dora.discover(boards, "x_wins", k=1, strategy="paper", redundant=True).stats
    assert (stats.evaluated, stats.max_depth) == (502, 7)


OPTIMA = pd.read_csv(ROOT / "benchmarks/results/optima.csv", index_col="name").score
SLOW = ["coil2000", "movement-libras", "optdigits", "spambase", "splice"]


@pytest.mark.parametrize("name", OPTIMA.index.drop(SLOW))
def test_proved_optima_from_the_raw_keel_files(name):
    try:
        table = dora.datasets.keel(name, download=False)
    except dora.DoraError:
        table = dora.datasets.keel(name, folder=shared_data(), download=False)
    result = dora.Search(table, table.attrs["target"], k=1, binning="mdl").run()
    assert result[0].score == pytest.approx(OPTIMA[name], abs=1e-8)
    assert result.certified_alpha == 1.0
