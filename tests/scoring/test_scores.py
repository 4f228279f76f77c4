import numpy as np
import pytest
from sklearn.metrics import mutual_info_score
from sklearn.metrics.cluster import contingency_matrix, expected_mutual_information

import dora_nb as dora
from dora_nb._scoring.groups import label_groups
from dora_nb._scoring.score import Scorer
from tests.oracle import AS_CODED, expected_entropy, random_table


def joined(frame, columns):
    return frame.groupby(list(columns)).ngroup().to_numpy()


@pytest.mark.parametrize("seed", range(40))
def test_scores_equal_scikit_learn(seed):
    frame = random_table(seed)
    target = ["y", "x0"] if seed % 4 == 0 else ["y"]
    columns = list(frame.columns[1:-1][: 1 + seed % 3])
    x, y = joined(frame, columns), joined(frame, target)
    entropy, information = mutual_info_score(y, y), mutual_info_score(x, y)
    chance = expected_mutual_information(contingency_matrix(x, y, sparse=True), len(y))

    got = dora.score(frame, target, columns, **{**AS_CODED, "categorical": target})

    assert got.raw == pytest.approx(information / entropy, abs=1e-10)
    assert got.chance == pytest.approx(chance / entropy, abs=1e-10)
    assert got.score == pytest.approx((information - chance) / entropy, abs=1e-10)
    if entropy - chance > 1e-6:
        assert got.adjusted == pytest.approx((information - chance) / (entropy - chance), abs=1e-8)


def test_two_rows_of_a_balanced_target():
    # Of the six pairs from four rows, four are mixed and have entropy log 2 a row.
    assert Scorer(np.array([0, 0, 1, 1])).expected([2]) == pytest.approx(2 * np.log(2) * 4 / 6)


@pytest.mark.parametrize("classes", [(1, 1999), (700, 1300), (3, 3, 50, 144)])
def test_expected_entropy_equals_exact_fractions(classes):
    n = sum(classes)
    sizes = [0, 1, 2, 7, n // 2, n - 1, n]
    got = Scorer(np.repeat(np.arange(len(classes)), classes)).expected(sizes)
    assert got == pytest.approx([expected_entropy(size, classes) for size in sizes], rel=1e-12)


def test_order_of_rows_and_columns_does_not_change_a_bit():
    random = np.random.default_rng(0)
    *inputs, target = random.integers(5, size=(4, 700))
    order = random.permutation(700)
    shuffled = Scorer(target[order]).scores([column[order] for column in reversed(inputs)])
    assert shuffled == Scorer(target).scores(inputs)


@pytest.mark.parametrize(("arity", "n_columns"), [(2, 3), (2, 130), (50, 4), (70_000, 9)])
def test_groups_equal_numpy(arity, n_columns):
    random = np.random.default_rng(arity)
    rows = random.integers(arity, size=(60, n_columns))[random.integers(60, size=200)]
    rows[::7, 0] = 0  # Some rows then differ in the first column alone.
    labels, count = label_groups(list(rows.T), 200)
    _, expected = np.unique(rows, axis=0, return_inverse=True)
    assert count == expected.max() + 1 == labels.max() + 1
    assert len(set(zip(labels, expected, strict=True))) == count
