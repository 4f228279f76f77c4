import subprocess
import sys

import pandas as pd
import pytest
from sklearn.metrics import mutual_info_score

from dora_nb import DoraError, datasets
from tests.support import shared_data


def rows(frame):
    return sorted(map(tuple, frame.to_numpy().tolist()))


def test_tic_tac_toe_has_every_final_board_once():
    boards = datasets.tic_tac_toe()
    assert boards.shape == (958, 10)
    assert not boards.duplicated().any()
    assert boards["x_wins"].sum() == 626
    full = (boards.iloc[:, :9] != "b").all(axis=1)
    assert (full & ~boards["x_wins"]).sum() == 16


def test_tic_tac_toe_equals_the_published_table():
    published = datasets.keel("tic-tac-toe", folder=shared_data(), download=False)
    published["Class"] = published["Class"] == "positive"
    assert rows(datasets.tic_tac_toe()) == rows(published)


@pytest.mark.parametrize(("problem", "positives"), [(1, 216), (2, 142), (3, 228)])
def test_monk(problem, positives):
    robots = datasets.monk(problem)
    assert len(robots.drop_duplicates()) == 432
    assert robots["holds"].sum() == positives


def test_keels_monk_2_follows_the_third_rule():
    published = datasets.keel("monk-2", folder=shared_data(), download=False)
    assert rows(datasets.monk(3)) == rows(published)


def test_only_the_whole_planted_set_determines_the_target():
    table = datasets.planted(rows=5000, noise=0, seed=3)
    a, b, c = table.attrs["planted"]
    assert table.groupby([a, b, c], observed=True)["y"].nunique().max() == 1
    assert mutual_info_score(table.groupby([a, b], observed=True).ngroup(), table["y"]) < 0.01


def test_noise_is_the_share_of_targets_drawn_at_random():
    table = datasets.planted(rows=20_000, values=4, noise=0.4)
    rule = table[list(table.attrs["planted"])].astype(int).sum(axis=1) % 4
    assert (rule != table["y"].astype(int)).mean() == pytest.approx(0.4 * 3 / 4, abs=0.015)


def test_nothing_planted_gives_a_random_target():
    table = datasets.planted(size=0, noise=0)
    assert table.attrs["planted"] == ()
    assert table["y"].value_counts().min() > 280


def test_the_seed_decides_the_table():
    pd.testing.assert_frame_equal(datasets.planted(seed=1), datasets.planted(seed=1))
    assert not datasets.planted(seed=1).equals(datasets.planted(seed=2))


@pytest.mark.parametrize(
    ("make", "options"),
    [
        (datasets.monk, {"problem": 4}),
        (datasets.planted, {"rows": 0}),
        (datasets.planted, {"values": 2.5}),
        (datasets.planted, {"size": 11}),
        (datasets.planted, {"noise": float("nan")}),
        (datasets.planted, {"noise": "high"}),
    ],
)
def test_a_bad_option_is_named(make, options):
    with pytest.raises(DoraError, match=next(iter(options))):
        make(**options)


@pytest.mark.parametrize("name", ["tic_tac_toe", "monk", "planted", "digits", "penguins"])
def test_a_table_names_its_target_and_its_makers(name):
    table = getattr(datasets, name)()
    assert table.attrs["target"] == table.columns[-1]
    assert table.attrs["credit"]
    assert table.attrs["citation"] or name == "planted"


def test_subpackages_load_on_first_use():
    script = """
import sys, dora_nb
assert not {"dora_nb.datasets", "dora_nb.charts"} & set(sys.modules)
assert len(dora_nb.datasets.monk()) == 432
assert not {"pooch", "sklearn", "altair"} & set(sys.modules)
assert dora_nb.charts.__name__ == "dora_nb.charts"
assert not hasattr(dora_nb, "dataset")
"""
    subprocess.run([sys.executable, "-c", script], check=True)
