import numba
import numpy as np

from dora_nb._search.fast.kernels import octets
from dora_nb._search.fast.kernels.lanes import (
    LANES,
    PERMUTE_LIMIT,
    add_where,
    gather,
    hold,
    load,
    permute,
    splat,
    store,
)


def on_lanes(data, table, out):
    words, small, index = load(data, 0), load(data, 1), load(data, 2)
    store(out, 0, (words & small) + splat(-3) - (words ^ index))
    store(out, 1, add_where(small, 0x7A5C3, 11))
    store(out, 2, gather(table, index))
    if PERMUTE_LIMIT:
        store(out, 3, permute(hold(table), index & splat(PERMUTE_LIMIT - 1)))


def on_octets(data, table, out):
    one, other = octets.read(data, 1), octets.read(data, 40)
    octets.write(out, 0, octets.popcount(one))
    octets.write(
        out, 32, one + one - octets.equal(one & octets.filled(3), other & octets.filled(3))
    )
    sums = octets.no_sums()
    if octets.LOOK_UP_LIMIT:
        sums = sums + octets.look_up(table, 1, one & octets.filled(15))
    return octets.total(sums), octets.is_zero(one), octets.is_zero(one ^ one)


def test_compiled_lanes_equal_their_numpy_twins():
    compiled, random = numba.njit(on_lanes), np.random.default_rng(0)
    for _ in range(20):
        limits = [(-(2**31), 2**31), (-9, 9), (0, 200)]
        data = np.array([random.integers(*span, LANES) for span in limits], np.int32)
        table = random.integers(-1000, 1000, 200, np.int32)
        plain, fast = np.zeros((2, 4, LANES), np.int32)
        compiled(data, table, fast)
        on_lanes(data, table, plain)
        assert (fast == plain).all()
        assert (plain[2] == table[data[2]]).all()


def test_compiled_octets_equal_their_numpy_twins():
    compiled, random = numba.njit(on_octets), np.random.default_rng(0)
    for _ in range(20):
        data, table = (
            random.integers(256, size=72, dtype=np.uint8),
            random.integers(256, size=(4, 16), dtype=np.uint8).repeat(2, 0).reshape(2, 64),
        )
        plain, fast = np.zeros((2, 64), np.uint8)
        assert compiled(data, table, fast) == on_octets(data, table, plain)
        assert (fast == plain).all()
        assert plain[:32].tolist() == [byte.bit_count() for byte in data[1:33].tolist()]
