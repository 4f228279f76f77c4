"""Searches that use the bound by prices, against brute force; and when they use it."""

import random

import pytest

import dora_nb as dora
from dora_nb._search.fast import schedule, tasks
from dora_nb._search.fast import strategy as fast
from tests.oracle import AS_CODED, Oracle, flag_table, found, hard_table
from tests.search.guarantee import assert_guarantee

# The kernels hash with products that wrap, which numpy reports when the JIT is off.
pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered")


def before_each_dive(monkeypatch, change):
    """Call `change(request, account)` before each dive. Returns each dive's pricing memory."""
    dive, seen = tasks.dive, []

    def changed(tables, nodes, jobs, halt, space):
        request = jobs[0].request
        change(request, space.pricing.accounts[request.max_size])
        seen.append(space.pricing)
        return dive(tables, nodes, jobs, halt, space)

    monkeypatch.setattr(tasks, "dive", changed)
    return seen


def always(request, account):
    request.always_price = True


def on_and_off(request, account):
    """Start each dive in credit by so little that audits begin, and pricing stops, on the way."""
    account.balance, account.overdraft = 30_000, 10_000


def never(request, account):
    account.balance = -1e18


def has_priced(seen):
    return any(pricing.prices.by_size.any() for pricing in seen)


@pytest.mark.parametrize("when", [always, on_and_off])
@pytest.mark.parametrize("seed", range(24))
def test_every_claim_holds_at_each_alpha(seed, when, monkeypatch, tiny_tasks):
    chance = random.Random(seed)
    frame = flag_table(seed, chance.choice([60, 300]), 9, chance.choice([2, 2, 3, 4]), 2 + seed % 7)
    if seed % 4 == 0:  # Nodes are priced only once this column has left their tails.
        frame["x8"] = frame.index % 11
    if seed % 5 == 0:
        frame["x7"] = frame["x6"]
    oracle = Oracle(frame)
    options = {
        "k": chance.choice([1, 3, 20]),
        "given": chance.sample(oracle.inputs, chance.choice([0, 0, 1, 2])),
        "padded": chance.random() < 0.7,
        "redundant": chance.random() < 0.4,
        "max_size": chance.choice([None, None, 7]),
        "threads": 1,  # More would be fed by steps, which leave so small a table no deep dive.
        "memory": chance.choice([2**30, 2**30, 100_000]),
    }
    monkeypatch.setattr(fast, "_task_work", lambda n_rows: 200_000)  # Enough for a few bounds.
    monkeypatch.setattr(tasks, "_BITSET_BIAS", chance.choice([0.0, 1.0, 1e9]))
    if seed % 2:  # With no first climb, the dive must find the sets itself.
        monkeypatch.setattr(schedule.Schedule, "has_climbed", True)
    seen, ranking = before_each_dive(monkeypatch, when), oracle.ranking(**options)
    search = dora.Search(frame, "y", **options, **AS_CODED)
    for search.alpha in (0.7, 0.9, 1.0):
        search.run(max_expansions=5)
        assert_guarantee(search, oracle, ranking)
        search.run()
        assert_guarantee(search, oracle, ranking)
    assert found(search.result) == ranking[: options["k"]]
    assert has_priced(seen)


def expansions_and_sets(frame, monkeypatch, when, **options):
    with monkeypatch.context() as patch:
        before_each_dive(patch, when)
        result = dora.Search(frame, "y", threads=1, **options, **AS_CODED).run()
    return result.stats.expanded, [(each.columns, each.score) for each in result]


def test_a_long_dive_on_flags_gives_the_same_sets_with_far_fewer_expansions(monkeypatch):
    frame = flag_table(0, 600, 19)
    priced, plain = (expansions_and_sets(frame, monkeypatch, when) for when in (always, never))
    assert priced[1] == plain[1]
    assert priced[0] < plain[0] / 3


def test_more_columns_than_patterns_hold(monkeypatch):
    frame = flag_table(1, 30, 64)
    priced, plain = (expansions_and_sets(frame, monkeypatch, w, k=3) for w in (always, never))
    assert priced[1] == plain[1]
    assert priced[0] < plain[0]


def test_dives_take_the_bound_up_where_it_pays_and_the_forecast_knows(monkeypatch):
    def new_search():
        return dora.Search(flag_table(0, 1000, 24), "y", k=1, threads=1, **AS_CODED)

    # What bitsets cost depends on the CPU's vectors. With AVX-512 the bound only breaks even here.
    monkeypatch.setattr(tasks, "_BITSET_BIAS", 0.0)
    with monkeypatch.context() as patch:
        before_each_dive(patch, never)
        without = new_search().forecast(1).expansions[0]
    search = new_search()
    assert search.forecast(1).expansions[0] < without / 4
    assert search.run().stats.expanded < without / 2


def test_dives_drop_the_bound_where_it_rules_little_out(monkeypatch):
    def try_at_once(request, account):
        if not has_priced(seen):
            account.balance = 0

    seen = before_each_dive(monkeypatch, try_at_once)
    dora.Search(hard_table(500, 40), "y", k=1, threads=1, **AS_CODED).run(max_expansions=5000)
    assert has_priced(seen)
    assert not seen[-1].accounts[-1].is_on
