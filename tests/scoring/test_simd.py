"""Each vector operation's compiled form against its numpy form."""

import numba
import numpy as np

from dora_nb._search.fast.kernels import simd
from dora_nb._search.fast.kernels.simd import BLOCK, LANES, filled, filled_block, read, read_block


def tally_operations(data, table, out, widened, lane_totals):
    one, other = read(data, 1), read(data, 70)
    simd.write(out[0], 0, one + one - simd.equal(one & filled(3), other & filled(3)))
    simd.write(out[1], 0, simd.minimum(one, other))
    simd.write(out[2], 0, simd.saturating_add(one, other))
    simd.write(out[3], 0, simd.spread(0x8007A5C3, 0x0B0B0B0B))
    twice = simd.read_twice(widened, 3) ^ (simd.read_twice(data, 5) | simd.first_half())
    simd.write(out[4], 0, twice)
    if simd.LOOK_UP_LIMIT:
        simd.write(out[5], 0, simd.look_up(read(table, 0), one & filled(simd.LOOK_UP_LIMIT - 1)))
    simd.add_widened(widened, one, 1000)
    lane_sums = simd.zero_lane_sums()
    for _ in range(256):
        lane_sums = lane_sums + simd.as_lane_sums(other)
    simd.add_lane_sums(lane_totals, lane_sums, 3 << 40)
    top = simd.top_bits(one)
    bits = top, simd.lowest_bit(top | 1 << 31), simd.count_bits(-top)
    return simd.is_zero(one), simd.is_zero(one ^ one), simd.is_saturated(one | filled(15)), bits


def bitset_operations(data, table, out, widened, _):
    one, other = read_block(data, 1), read_block(data, 70)
    simd.write(out[0], 0, simd.popcount(one))
    simd.write(out[1], 0, simd.average(one, other))
    simd.write(out[2], 0, simd.saturating_add(one, other))
    simd.write(out[3], 0, simd.low_bits(simd.minimum(one & filled_block(15), filled_block(8))))
    simd.write(out[4], 0, simd.equal(one & filled_block(3), other & filled_block(3)))
    simd.add_widened(widened, one, 1000)
    sums = simd.zero_sums()
    if simd.BLOCK_LOOK_UP_LIMIT:
        index = one & filled_block(simd.BLOCK_LOOK_UP_LIMIT - 1)
        simd.write(out[5], 0, simd.look_up(read_block(table, 0), index))
        sums = sums + simd.sum_by_eights(one, other) - simd.sum_by_eights(index, index)
    is_saturated = simd.is_saturated(one | filled_block(7))
    return simd.total(sums), simd.is_zero(one), simd.is_zero(one ^ one), is_saturated


def outputs(lanes):
    return [np.zeros((6, lanes), np.uint8), np.ones(lanes, np.uint32), np.ones(lanes, np.int64)]


def assert_compiled_alike(operations, lanes, entries):
    compiled, random = numba.njit(operations), np.random.default_rng(0)
    for _ in range(20):
        data = random.integers(256, size=140, dtype=np.uint8)
        table = np.resize(random.integers(256, size=entries or 1, dtype=np.uint8), lanes)
        plain, fast = outputs(lanes), outputs(lanes)
        assert compiled(data, table, *fast) == operations(data, table, *plain)
        assert all(map(np.array_equal, fast, plain))
    return data, plain[0]


def test_compiled_operations_on_tallies_equal_their_numpy_forms():
    data, out = assert_compiled_alike(tally_operations, LANES, simd.LOOK_UP_LIMIT)
    assert out[2].tolist() == (data[1:33].astype(int) + data[70:102]).clip(max=255).tolist()


def test_compiled_operations_on_bitsets_equal_their_numpy_forms():
    data, out = assert_compiled_alike(bitset_operations, BLOCK, simd.BLOCK_LOOK_UP_LIMIT)
    assert out[0].tolist() == [byte.bit_count() for byte in data[1 : 1 + BLOCK].tolist()]
