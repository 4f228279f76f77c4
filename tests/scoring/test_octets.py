import numba
import numpy as np

from dora_nb._search.fast.kernels import octets
from dora_nb._search.fast.kernels.octets import filled, read, write


def every_operation(data, table, out, widened, looked_up):
    one, other = read(data, 1), read(data, 40)
    write(out, 0, octets.popcount(one))
    write(out, 32, one + one - octets.equal(one & filled(3), other & filled(3)))
    write(out, 64, octets.least(one, other))
    write(out, 96, octets.spread(0x8007A5C3, 0x0B0B0B0B))
    write(out, 128, octets.halfway(one, other))
    write(out, 160, octets.low_bits(octets.least(one & filled(15), filled(8))))
    write(
        out, 192, octets.read_twice(widened, 3) ^ (octets.read_twice(data, 5) | octets.first_half())
    )
    octets.add_widened(widened, one, 1000)
    sums, found = octets.no_sums(), octets.no_lanes()
    if octets.LOOK_UP_LIMIT:
        sums = sums + octets.look_up(table, 1, one & filled(15))
        for _ in range(256):
            found = found + octets.look_up_each(read(table[0], 0), other & filled(15))
    octets.add_looked_up(looked_up, found, 3 << 40)
    flags = octets.flags(one)
    bits = flags, octets.lowest_bit(flags | 1 << 31), octets.count_bits(-flags)
    return octets.total(sums), octets.is_zero(one), octets.is_zero(one ^ one), bits


def test_compiled_octets_equal_their_numpy_twins():
    compiled, random = numba.njit(every_operation), np.random.default_rng(0)
    for _ in range(20):
        data = random.integers(256, size=72, dtype=np.uint8)
        table = random.integers(256, size=(4, 16), dtype=np.uint8).repeat(2, 0).reshape(2, 64)
        plain, fast = (
            [np.zeros(224, np.uint8), np.ones(32, np.uint32), np.ones(32, np.int64)] for _ in "ab"
        )
        assert compiled(data, table, *fast) == every_operation(data, table, *plain)
        assert all(map(np.array_equal, fast, plain))
        assert plain[0][:32].tolist() == [byte.bit_count() for byte in data[1:33].tolist()]
