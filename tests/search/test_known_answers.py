import pandas as pd
import pytest

import dora_nb as dora
from tests.support import shared_data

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


def test_proven_optima_from_the_raw_keel_files():
    folder = shared_data() / "keel"
    index = pd.read_csv(folder / "index.csv", index_col="name", keep_default_na=False)
    expected = pd.read_csv(folder / "expected.csv", index_col="name").query("proven == 1")
    assert len(expected) == 37
    for name, score in expected.best_score.items():
        target = index.target[name]
        result = dora.discover(
            folder / f"{name}.csv.gz",
            target,
            k=1,
            binning="mdl",
            categorical=[*index.categorical[name].split(), target],
            time_limit=None,
            progress=False,
        )
        assert result[0].score == pytest.approx(score, abs=1e-8), name
        assert result.certified_alpha == 1.0, name
