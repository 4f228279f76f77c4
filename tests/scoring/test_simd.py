"""Each vector operation's compiled form against its numpy form."""

import numba
import numpy as np

from dora_nb._search.fast.kernels import simd
from dora_nb._search.fast.kernels.simd import filled, read, write


def every_operation(data, tables, out, widened, lane_totals):
    one, other = read(data, 1), read(data, 40)
    write(out, 0, simd.popcount(one))
    write(out, 32, one + one - simd.equal(one & filled(3), other & filled(3)))
    write(out, 64, simd.minimum(one, other))
    write(out, 96, simd.spread(0x8007A5C3, 0x0B0B0B0B))
    write(out, 128, simd.average(one, other))
    write(out, 160, simd.low_bits(simd.minimum(one & filled(15), filled(8))))
    write(out, 192, simd.read_twice(widened, 3) ^ (simd.read_twice(data, 5) | simd.first_half()))
    simd.add_widened(widened, one, 1000)
    sums, lane_sums = simd.zero_sums(), simd.zero_lane_sums()
    if simd.LOOK_UP_LIMIT:
        low = simd.look_up(read(tables, 0), one & filled(15))
        high = simd.look_up(read(tables, 32), one & filled(15))
        sums = sums + simd.sum_by_eights(low, high)
        write(out, 224, low)
    for _ in range(256):
        lane_sums = lane_sums + simd.as_lane_sums(other)
    simd.add_lane_sums(lane_totals, lane_sums, 3 << 40)
    top = simd.top_bits(one)
    bits = top, simd.lowest_bit(top | 1 << 31), simd.count_bits(-top)
    return simd.total(sums), simd.is_zero(one), simd.is_zero(one ^ one), bits


def test_compiled_operations_equal_their_numpy_forms():
    compiled, random = numba.njit(every_operation), np.random.default_rng(0)
    for _ in range(20):
        data = random.integers(256, size=72, dtype=np.uint8)
        tables = random.integers(256, size=(2, 16), dtype=np.uint8).repeat(2, 0).ravel()
        plain, fast = (
            [np.zeros(256, np.uint8), np.ones(32, np.uint32), np.ones(32, np.int64)] for _ in "ab"
        )
        assert compiled(data, tables, *fast) == every_operation(data, tables, *plain)
        assert all(map(np.array_equal, fast, plain))
        assert plain[0][:32].tolist() == [byte.bit_count() for byte in data[1:33].tolist()]
