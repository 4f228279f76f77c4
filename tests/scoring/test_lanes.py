import numba
import numpy as np

from dora_nb._search.fast.kernels.lanes import (
    LANES,
    PERMUTE_LIMIT,
    add_where,
    gather,
    has_bit,
    hold,
    less_than,
    load,
    low_bits,
    permute,
    popcount,
    splat,
    store,
    total,
)


def every_operation(data, table, out):
    words, small, index = load(data, 0), load(data, 1), load(data, 2)
    store(out, 0, (words & small) + splat(-3) - (words ^ index))
    store(out, 1, popcount(words))
    store(out, 2, has_bit(words, 5))
    store(out, 3, add_where(small, 0x7A5C3, 11))
    store(out, 4, gather(table, index))
    store(out, 6, low_bits(small) ^ low_bits(index - splat(100)))
    if PERMUTE_LIMIT:
        store(out, 5, permute(hold(table), index & splat(PERMUTE_LIMIT - 1)))
    return less_than(small, 4), total(small)


def test_compiled_operations_equal_their_numpy_twins():
    compiled, random = numba.njit(every_operation), np.random.default_rng(0)
    for _ in range(20):
        limits = [(-(2**31), 2**31), (-9, 9), (0, 200)]
        data = np.array([random.integers(*span, LANES) for span in limits], np.int32)
        table = random.integers(-1000, 1000, 200, np.int32)
        plain, fast = np.zeros((2, 7, LANES), np.int32)
        assert compiled(data, table, fast) == every_operation(data, table, plain)
        assert (fast == plain).all()
        assert plain[1].tolist() == [(word % 2**32).bit_count() for word in data[0].tolist()]
