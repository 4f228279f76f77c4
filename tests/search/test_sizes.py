"""`by_size`, `certified_size`, and what `given` and `padded` need beside exactness."""

import random
import struct

import pytest

import dora_nb as dora
from tests.oracle import AS_CODED, Oracle, found, hard_table, random_table


@pytest.mark.parametrize("seed", range(40))
def test_by_size_equals_brute_force(seed):
    frame = random_table(seed)
    oracle, chance = Oracle(frame), random.Random(seed)
    given = oracle.inputs[: chance.choice([0, 0, 1, 2])]
    options = {
        "k": chance.choice([1, 5, 300]),
        "strategy": chance.choice(["fast", "paper", "beam"]),
    }
    search = dora.Search(frame, "y", given=given, padded=seed % 3 > 0, **options, **AS_CODED)
    result = search.run(max_expansions=chance.choice([2, None]))
    sizes = range(max(1, len(given)), len(result[0].columns) + 1) if result else []
    best = [next(iter(oracle.ranking(size, given=given)), ()) for size in sizes]
    table = result.by_size(None)
    assert (list(table["size"]), list(table["columns"])) == (list(sizes), best)
    assert list(table.score) == pytest.approx(list(map(oracle.score, best)))
    assert table.proved.all()
    hurried = result.by_size(0)
    assert list(hurried["columns"][hurried.proved]) == list(table["columns"][hurried.proved])


def test_a_search_that_lasts_keeps_certifying_and_a_checkpoint_remembers(tmp_path, monkeypatch):
    monkeypatch.setattr("dora_nb._search.fast.schedule._LONG_SEARCH_WORK", 0)
    frame = hard_table(rows=600, columns=45)
    search = dora.Search(frame, "y", threads=1, checkpoint=tmp_path / "c", **AS_CODED)
    early, late = (search.run(max_expansions=budget) for budget in (1, 150_000))
    assert early.certified_size == 1 < 3 <= late.certified_size
    assert f"exact among all sets of up to {late.certified_size} columns" in late.summary
    assert dora.Search.load(tmp_path / "c").result.certified_size == late.certified_size


@pytest.mark.parametrize("option", [{"given": [("a", 1)]}, {"padded": False}])
def test_a_new_option_needs_format_2_and_the_same_option_to_resume(option, tmp_path):
    frame, path = hard_table(columns=8).rename(columns={"x2": ("a", 1)}), tmp_path / "c"
    dora.Search(frame, "y", checkpoint=path, **option).run(max_expansions=2)
    assert path.read_bytes()[8:12] == struct.pack("<I", 2)
    with pytest.raises(dora.DoraError, match=next(iter(option))):
        dora.Search(frame, "y", checkpoint=path)
    expected = found(dora.discover(frame, "y", **option))
    assert found(dora.Search.load(path).run()) == expected
    assert found(dora.discover(frame, "y", checkpoint=path, **option)) == expected


def test_a_given_column_may_be_constant_or_left_out_of_include():
    frame = hard_table(columns=4).assign(same=1)
    result = dora.discover(frame, "y", include=["x0"], given=["same", "x3"])
    assert set(found(result)) == {("x3", "same"), ("x0", "x3", "same")}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"given": "y"}, "is the target"),
        ({"given": ["x9"]}, "no column 'x9'"),
        ({"given": "id"}, "value of its own"),
        ({"given": "x0", "exclude": "x0"}, "both given and exclude"),
        ({"given": ["x0", "x1"], "max_size": 1}, "max_size=1"),
        ({"padded": "no"}, "True or False"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(dora.DoraError, match=message):
        dora.discover(hard_table(columns=3).assign(id=range(400)), "y", **options)


def test_significance_asks_what_adds_to_the_given_columns():
    frame = dora.datasets.planted(rows=300, columns=5, size=2)
    one, other = frame.attrs["planted"]
    partly, wholly = (
        dora.discover(frame, "y", given=g).significance(19) for g in ([one], [one, other])
    )
    assert partly.p_value == 0.05 < wholly.p_value
    assert wholly.samples.min() >= dora.score(frame, "y", [one, other]).score - 1e-12
    assert f"within the groups of {one}" in partly.summary
