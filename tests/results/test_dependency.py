import numpy as np
import pandas as pd
import pytest
from scipy.stats import entropy, hypergeom
from sklearn.metrics import mutual_info_score
from sklearn.metrics.cluster import expected_mutual_information

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._data import CodedTable
from dora_nb._sets.scored_set import ScoredSet
from tests.results.tables import CORNERS_AND_CENTRE, MARKUP, awkward, noise


def crosstab(frame, columns):
    return pd.crosstab([frame[column] for column in columns], frame["y"])


def test_tic_tac_toe_has_the_known_scores_and_columns_in_table_order():
    found = dora.score(dora.datasets.tic_tac_toe(), "x_wins", reversed(CORNERS_AND_CENTRE))
    assert found.columns == CORNERS_AND_CENTRE
    assert found.raw == pytest.approx(0.6148658348, abs=1e-10)
    assert found.score == pytest.approx(0.4447970033, abs=1e-10)


@pytest.mark.parametrize("seed", range(6))
def test_table_and_scores_agree_with_pandas_and_scikit_learn(seed):
    frame = noise(seed)
    columns = list(frame.columns[: 1 + seed % 3])
    found, expected = dora.score(frame, "y", columns), crosstab(frame, columns)
    pd.testing.assert_frame_equal(found.table(), expected, check_index_type=False)

    counts = expected.to_numpy()
    total = entropy(counts.sum(axis=0))
    raw = mutual_info_score(None, None, contingency=counts) / total
    chance = expected_mutual_information(counts, len(frame)) / total
    assert [found.raw, found.chance, found.score, found.adjusted] == pytest.approx(
        [raw, chance, raw - chance, (raw - chance) / (1 - chance)], abs=1e-12
    )


def test_a_groups_share_is_the_entropy_chance_would_leave_less_its_own():
    frame = noise(0, classes=2)
    found = dora.score(frame, "y", ["c0", "c1"])
    counts = found.table().to_numpy()
    n, first = counts.sum(), counts[:, 0].sum()

    def earned(row):
        size = row.sum()
        drawn = np.arange(size + 1)
        by_chance = hypergeom.pmf(drawn, n, first, size) @ entropy([drawn, size - drawn])
        return size * (by_chance - entropy(row)) / (n * entropy([first, n - first]))

    shares = found.rule(sort="value")["share"]
    assert list(shares) == pytest.approx([earned(row) for row in counts], abs=1e-12)
    assert shares.sum() == pytest.approx(found.score, abs=1e-12)
    assert found.rule(sort="share")["share"].is_monotonic_decreasing


@pytest.mark.parametrize("sort", [None, "value", "rows", "share"])
def test_pages_cover_every_group_once_and_each_states_the_remainder(sort):
    found = dora.score(noise(1, rows=400, classes=6), "y", ["c0", "c1", "c2"])
    whole, seen = found.table(), []
    for page in range(3):
        table = found.table(margins=True, sort=sort, max_groups=10, max_classes=4, page=page)
        shown = table.iloc[:-2, :4]
        pd.testing.assert_frame_equal(shown, whole.loc[shown.index, shown.columns])
        assert table.index[-2][0] == f"({27 - len(shown)} other groups)"
        assert list(table.columns[4:]) == ["(2 other values)", "(all)", "(share)"]
        counts = table.iloc[:-1, :-2]
        assert counts.to_numpy().sum() == 400
        assert list(counts.sum(axis=1)) == list(table["(all)"].iloc[:-1])
        assert list(counts.sum()) == list(table.iloc[-1, :-2])
        assert table["(share)"].iloc[-1] == pytest.approx(found.score)
        seen += list(shown.index)
    assert sorted(seen) == list(whole.index)


def test_thousands_of_groups_and_classes_make_no_dense_table():
    rows = np.arange(20_000)
    frame = pd.DataFrame({"x": rows % 8000, "y": rows % 7000})
    found = dora.score(frame, "y", "x", categorical=["x", "y"])
    table = found.table()
    assert table.shape == (8000, 7000)
    assert table.memory_usage().sum() < 2_000_000
    column = table["1000"].sparse.to_dense()
    assert column[column > 0].to_dict() == {"0": 1, "1000": 1, "7000": 1}
    assert found.table(margins=True)["(all)"].iloc[-1] == 20_000
    assert len(found.exceptions()) == 12_000


def test_rule_and_exceptions_refer_to_the_callers_rows():
    frame = pd.DataFrame(
        {
            "plan": ["a", "a", "a", "a", "b", "b", None, None],
            "note": list("stuvwxyz"),
            "y": [None, "stay", "stay", "go", "go", "stay", "stay", "stay"],
        },
        index=[7, 7, 5, 3, 2, 2, 1, 0],
    )
    found = dora.score(frame, "y", "plan")
    rule = found.rule()
    assert rule.drop(columns="share").to_dict("split")["data"] == [
        ["stay", 3, 2 / 3, 1],
        ["stay", 2, 0.5, 1],  # A tie goes to the value that is commoner overall.
        ["stay", 2, 1.0, 0],
    ]
    assert list(rule.index) == ["a", "b", "missing"]
    pd.testing.assert_frame_equal(found.exceptions(), frame.iloc[[3, 4]])

    loaded = dora.Dependency(
        ScoredSet(CodedTable.from_arrays(*unwrap(found).table.to_arrays()), unwrap(found).numbers)
    )
    assert loaded.exceptions().to_dict("index") == {
        3: {"plan": "a", "y": "go"},
        4: {"plan": "b", "y": "go"},
    }


def test_bins_come_in_order_with_their_cuts():
    frame = pd.DataFrame({"x": np.arange(200.0), "y": np.arange(200) >= 100})
    table = dora.score(frame, "y", "x", binning={"x": [19.5, 99.5]}).table()
    assert list(table.index) == ["≤ 19.5", "(19.5, 99.5]", "> 99.5"]
    assert table.to_numpy().tolist() == [[20, 0], [80, 0], [0, 100]]


def test_contributions_and_additions_equal_scoring_each_neighbour():
    frame = noise(2, columns=6).assign(constant=1)
    own = ["c1", "c3", "c4"]
    found = dora.score(frame, "y", own)
    for column, without, loss in found.contributions().itertuples(index=False):
        rest = dora.score(frame, "y", [c for c in own if c != column]).score
        assert (without, loss) == pytest.approx((rest, found.score - rest), abs=1e-12)
    assert sorted(found.contributions()["column"]) == own

    added = found.additions()
    assert sorted(added["column"]) == ["c0", "c2", "c5"]
    assert added["gain"].is_monotonic_decreasing
    for column, with_it, gain in added.itertuples(index=False):
        more = dora.score(frame, "y", [*own, column]).score
        assert (with_it, gain) == pytest.approx((more, more - found.score), abs=1e-12)
    pd.testing.assert_frame_equal(found.additions(1), added.head(1))


def test_the_empty_set_can_be_drilled_into():
    found = dora.score(noise(0), "y", [])
    assert (found.columns, found.score, found.null(20).p_value) == ((), 0, 1)
    assert found.table(margins=True)["(all)"].to_dict() == {"all rows": 120, "(all)": 120}
    assert (len(found.contributions()), len(found.additions())) == (0, 4)


def test_labels_come_back_as_given_and_a_joint_target_works():
    frame = noise(0).set_axis(pd.Index([("a", 1), 7, "c", "d", "y"], tupleize_cols=False), axis=1)
    found = dora.score(frame, ["y", "d"], [7, ("a", 1)])
    assert (found.columns, found.target) == ((("a", 1), 7), ("y", "d"))
    assert found.table().shape == (9, 9)
    assert list(found.rule().index.names) == [("a", 1), 7]
    assert set(found.contributions()["column"]) == {("a", 1), 7}
    assert dora.score(frame, "y", ("a", 1)).table().index.name == ("a", 1)


def test_score_does_not_read_columns_outside_the_set():
    frame = noise(0)
    with_lists = frame.assign(tags=[[1]] * len(frame))
    assert dora.score(with_lists, "y", "c0") == dora.score(frame, "y", "c0")


def test_equality_looks_at_the_columns_and_the_data():
    first = dora.score(noise(0), "y", "c0")
    assert len({first, dora.score(noise(0), "y", ["c0"])}) == 1
    assert first != dora.score(noise(0), "y", "c1")
    assert first != dora.score(noise(1), "y", "c0")


def test_names_stay_text_in_html():
    frame = awkward()
    page = dora.score(frame, frame.columns[-1], MARKUP)._repr_html_()
    assert "&lt;img src=x" in page and "<img" not in page and "<script" not in page


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda f: dora.score(f, "y", ["c00"]), "Did you mean 'c0'"),
        (lambda f: dora.score(f, "y", ["y"]), "is the target"),
        (lambda f: dora.score(f, "y", ["c0", "y"]), "is the target"),
        (lambda f: dora.score(f, "y", "c0").table(sort="row"), "Did you mean 'rows'"),
        (lambda f: dora.score(f, "y", "c0").table(max_groups=2, page=2), "from 0 to 1"),
        (lambda f: dora.score(f, "y", "c0").table(max_groups=0), "max_groups"),
        (lambda f: dora.score(f, "y", "c0").additions(0), "k must"),
        (lambda f: dora.score(f, "y", "c0").null(0), "permutations"),
        (lambda f: dora.score(f, "y", "c0").null(seed=-1), "seed"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(dora.DoraError, match=message):
        call(noise(0))
