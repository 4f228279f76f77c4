"""Every exact strategy against brute force."""

import random

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._search.fast import schedule, tasks
from tests.oracle import AS_CODED, Oracle, found, hard_table, random_table
from tests.search.guarantee import assert_guarantee

# The kernels hash with products that wrap, which numpy reports when the JIT is off.
pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered")


def random_options(chance, oracle):
    given = chance.sample(oracle.inputs, min(len(oracle.inputs), chance.choice([0, 0, 0, 1, 2])))
    return {
        "given": given,
        "padded": chance.random() < 0.7,
        "k": chance.choice([1, 1, 2, 3, 10, 300]),
        "redundant": chance.random() < 0.4,
        "max_size": chance.choice([None, None, None, max(1, len(given)), 2, 3]),
        "threads": chance.choice([1, 2, 3]),
        "memory": chance.choice([2**30, 2**30, 20_000, 1_000, 1]),
    }


@pytest.mark.parametrize("strategy", ["fast", "paper"])
@pytest.mark.parametrize("seed", range(120))
def test_top_k_equals_brute_force(seed, strategy):
    frame = random_table(seed)
    oracle = Oracle(frame)
    options = random_options(random.Random(seed), oracle)
    result = dora.discover(frame, "y", strategy=strategy, **options, **AS_CODED)
    expected = oracle.ranking(**options)[: options["k"]]
    assert found(result) == expected
    assert [each.score for each in result] == pytest.approx(list(map(oracle.score, expected)))
    assert result.certified_alpha == 1.0


@pytest.mark.parametrize("path", ["items", "bitsets"])
@pytest.mark.parametrize("seed", range(1010, 1030))
def test_each_kernel_path(seed, path, monkeypatch):
    monkeypatch.setattr(tasks, "_BITSET_BIAS", 1e9 if path == "bitsets" else 0.0)
    # With no first climb, the dive must find the sets itself.
    monkeypatch.setattr(schedule.Schedule, "has_climbed", True)
    dive, taken = tasks.dive, {"items"}

    def watched(*arguments):
        count = dive(*arguments)
        if (arguments[-1].path.nodes["bits_depth"] > 0).any():
            taken.add("bitsets")
        return count

    monkeypatch.setattr(tasks, "dive", watched)
    frame, k = random_table(seed, 8, 250, least_columns=8, least_rows=60), 6 + seed % 4
    result = dora.discover(frame, "y", k=k, threads=1, time_limit=None, progress=False, **AS_CODED)
    assert found(result) == Oracle(frame).ranking()[:k]
    assert taken == {"items", path}


@pytest.mark.parametrize("seed", range(6))
def test_the_sieve_loses_no_set(seed, monkeypatch):
    monkeypatch.setattr(tasks, "_BITSET_BIAS", 0.0)
    dive, sifted = tasks.dive, []

    def watched(*arguments):
        arguments[-1].path.pass_rates[:] = arguments[-1].sieve.digits[:] = 0
        count = dive(*arguments)
        sifted.append(arguments[-1].sieve.digits.any())
        return count

    monkeypatch.setattr(tasks, "dive", watched)
    random = np.random.default_rng(seed)
    inputs = random.integers([2, 3, 4, 5, 30, 30, 30, 30, 30], size=(1500, 9))
    target = (inputs[:, : 1 + seed % 4].sum(1) + (random.random(1500) < 0.3)) % (2 + seed)
    frame = pd.DataFrame(inputs).add_prefix("x").assign(y=target)
    result = dora.discover(frame, "y", threads=1, time_limit=None, progress=False, **AS_CODED)
    assert found(result) == Oracle(frame).ranking()[:10]
    assert any(sifted)


@pytest.mark.parametrize(("columns", "rows"), [(13, 150), (13, 600), (6, 100_000), (5, 100_000)])
def test_wide_and_long_tables_equal_brute_force(columns, rows):
    frame = random_table(columns + rows, columns, rows + 1, columns, rows)
    result = dora.discover(frame, "y", time_limit=None, **AS_CODED)
    oracle = Oracle(frame)
    assert found(result) == oracle.ranking()[:10] != []
    assert [each.score for each in result] == pytest.approx(list(map(oracle.score, found(result))))


@pytest.mark.parametrize("strategy", ["fast", "fast", "paper"])
@pytest.mark.parametrize("seed", range(2000, 2060))
def test_any_sequence_of_controls(seed, strategy, tiny_tasks, tmp_path, request):
    chance = random.Random(request.node.name)
    frame = random_table(seed)
    oracle = Oracle(frame)
    options = random_options(chance, oracle)
    ranking = oracle.ranking(**options)
    search = dora.Search(frame, "y", strategy=strategy, alpha=0.5, **options, **AS_CODED)
    steps = search.steps()
    for _ in range(14):
        before, action = search.result.stats.expanded, chance.random()
        if action < 0.3:
            stepped = next(steps, None) is not None
            assert search.result.stats.expanded == before + stepped
            steps = steps if stepped else search.steps()
        elif action < 0.55:
            budget = chance.randint(0, 6)
            made = search.run(max_expansions=budget).stats.expanded - before
            assert made == budget or (made < budget and search.done)
        elif action < 0.8:
            search.alpha = chance.choice([0.05, 0.3, 0.6, 0.8, 0.95, 1.0])
        elif action < 0.9:
            search.save(tmp_path / "search.dora")
            search = dora.Search.load(tmp_path / "search.dora", threads=chance.randint(1, 2))
            steps = search.steps()
        elif search.alpha < 1:
            search.run()
            assert search.done
        assert_guarantee(search, oracle, ranking)
    search.alpha = 1.0
    assert found(search.run()) == ranking[: options["k"]]
    assert search.result.certified_alpha == 1.0


@pytest.mark.parametrize("seed", range(3000, 3030))
def test_beam_claims_only_what_is_true(seed):
    chance = random.Random(seed)
    frame = random_table(seed)
    oracle = Oracle(frame)
    options = random_options(chance, oracle)
    ranking = oracle.ranking(**options)
    width = chance.choice([1, 3, 100])
    search = dora.Search(frame, "y", strategy="beam", beam_width=width, **options, **AS_CODED)
    for _ in search.steps():
        if chance.random() < 0.2:
            assert_guarantee(search, oracle, ranking)
    assert search.done
    assert_guarantee(search, oracle, ranking)
    if width == 100:  # No level of eight columns is wider.
        assert found(search.result) == ranking[: options["k"]]


def test_beam_of_one_is_greedy():
    frame = hard_table(columns=7)
    oracle, greedy = Oracle(frame), [()]
    while len(greedy[-1]) < 7:
        grown = [tuple(sorted({*greedy[-1], c})) for c in oracle.inputs if c not in greedy[-1]]
        greedy.append(max(grown, key=oracle.score))
    search = dora.Search(frame, "y", k=1, strategy="beam", beam_width=1, **AS_CODED)
    expanded = [step.node for step in search.steps()]
    assert expanded == greedy[: len(expanded)]
    assert found(search.result) == [max(greedy, key=oracle.score)]


@pytest.mark.parametrize(
    "options",
    [{"threads": 2}, {"threads": 3, "memory": 50_000}, {"strategy": "paper", "memory": 5_000}],
)
def test_a_longer_search_ends_alike_by_every_route(options, tiny_tasks):
    frame = hard_table(columns=13)
    expected = dora.discover(frame, "y", strategy="paper", **AS_CODED)
    search = dora.Search(frame.sample(frac=1, random_state=1), "y", **options, **AS_CODED)
    for search.alpha in (0.5, 0.8, 1.0):
        assert search.run().certified_alpha >= search.alpha
    assert [(d.columns, d.score) for d in search.result] == [(d.columns, d.score) for d in expected]


def test_many_rows_with_few_equal_ones():
    frame = dora.datasets.planted(rows=150_000, columns=5, size=2, values=40, noise=0.5)
    ours, paper = (dora.discover(frame, "y", strategy=s, **AS_CODED) for s in ("fast", "paper"))
    assert len(ours) > 1
    assert [(d.columns, d.score) for d in ours] == [(d.columns, d.score) for d in paper]


@pytest.mark.parametrize("seed", range(12))
def test_a_search_by_size_on_planes(seed, monkeypatch):
    dive, used = tasks.dive, []

    def watched(*arguments):
        count = dive(*arguments)
        used.append(arguments[-1].planes.sums.any())
        return count

    monkeypatch.setattr(tasks, "dive", watched)
    monkeypatch.setattr(tasks, "_BITSET_BIAS", 0.3)  # Else wide vectors leave the planes no node.
    frame = hard_table(rows=700, columns=12, seed=seed)
    frame["x3"] += frame["x4"] + 3 * frame["x5"]
    frame["x6"] *= frame.index % 50 == 0
    if seed % 3:
        frame.insert(0, "wide", frame.index * 7 % 45)
    given = ["x1"] if seed % 3 == 2 else []
    options = {"max_size": 2 + seed % 3, "given": given, "padded": seed % 2 > 0}
    result = dora.Search(frame, "y", k=30, **options, **AS_CODED).run(max_expansions=10**6)
    assert found(result) == Oracle(frame).ranking(**options)[:30]
    assert any(used)


def test_a_small_table_does_not_wait_for_the_compiler(monkeypatch):
    frame = hard_table(columns=8)
    with monkeypatch.context() as patch:
        patch.setattr("dora_nb._search.compiling.is_compiled", lambda: False)
        patch.setattr("dora_nb._search.engine.warm_up", lambda: 1 / 0)
        search = dora.Search(frame, "y", alpha=0.7, **AS_CODED)
        assert search.run().certified_alpha >= 0.7
        with pytest.raises(ZeroDivisionError):
            dora.Search(hard_table(columns=40), "y").run()
    search.alpha = 1.0
    assert found(search.run()) == Oracle(frame).ranking()[:10]
