"""What the CPU offers, and the two vector operations for which LLVM has no portable instruction.

==========  =====================  ==========================  ===========================
CPU         lanes for bitsets      `look_up`                   `sum_by_eights`
==========  =====================  ==========================  ===========================
AVX-512     64                     ``vpermb``, 64 entries      ``vpsadbw``
AVX2        32                     ``vpshufb``, 16 entries     ``vpsadbw``
NEON        32, in two registers   ``tbl``, 16 entries         ``uaddlp``, three times
any other   32                     none                        none
==========  =====================  ==========================  ===========================

Tallies have 32 lanes and 16 entries on all of them. AVX-512 counts only with its instructions for
bytes, which came with Ice Lake and Zen 4.
"""

from typing import Any

from llvmlite import binding, ir
from numba import config

from dora_nb._search.fast.kernels.lowering import call, pick

_NEON_LANES = 16


def _features() -> set[str]:
    """Return the features of the CPU that numba compiles for, which need not be this machine's."""
    features = config.CPU_FEATURES
    if features is None:
        try:
            features = binding.get_host_cpu_features().flatten()
        except RuntimeError:
            features = ""
    return set(features.split(",")) if config.ENABLE_AVX else set()


HAS_AVX2 = "+avx2" in _features()
HAS_AVX512 = {"+avx2", "+avx512bw", "+avx512vbmi", "+avx512bitalg"} <= _features()
# Every 64-bit ARM has it, and on a Mac LLVM lists no features.
HAS_NEON = binding.get_process_triple().startswith(("aarch64", "arm64"))


def look_up(builder: Any, table: Any, index: Any) -> Any:
    """Replace each byte of `index` by that entry of `table`. Without an instruction, give zeros."""
    if index.type.count == 64:
        return call(builder, "llvm.x86.avx512.permvar.qi.512", index.type, table, index)
    if HAS_AVX2:
        return call(builder, "llvm.x86.avx2.pshuf.b", index.type, table, index)
    if HAS_NEON:
        entries = _halves(builder, table)[0]
        halves = [
            call(builder, "llvm.aarch64.neon.tbl1.v16i8", half.type, entries, half)
            for half in _halves(builder, index)
        ]
        return pick(builder, halves[0], halves[1], range(index.type.count))
    return index.type(None)


def sum_by_eights(builder: Any, vector: Any) -> Any:
    """Sum each eight bytes of a vector into 64 bits. Without an instruction, give zeros."""
    sums = ir.VectorType(ir.IntType(64), vector.type.count // 8)
    if vector.type.count == 64:
        return call(builder, "llvm.x86.avx512.psad.bw.512", sums, vector, vector.type(None))
    if HAS_AVX2:
        return call(builder, "llvm.x86.avx2.psad.bw", sums, vector, vector.type(None))
    if HAS_NEON:
        halves = _halves(builder, vector)
        for _ in range(3):
            halves = [_add_neighbours(builder, half) for half in halves]
        return pick(builder, halves[0], halves[1], range(sums.count))
    return sums(None)


def _halves(builder: Any, vector: Any) -> list[Any]:
    """Cut 32 bytes into two of NEON's registers."""
    starts = 0, _NEON_LANES
    return [pick(builder, vector, vector, range(start, start + _NEON_LANES)) for start in starts]


def _add_neighbours(builder: Any, vector: Any) -> Any:
    """On NEON, add each two lanes into one that is twice as wide."""
    count, bits = vector.type.count, vector.type.element.width
    name = f"llvm.aarch64.neon.uaddlp.v{count // 2}i{2 * bits}.v{count}i{bits}"
    return call(builder, name, ir.VectorType(ir.IntType(2 * bits), count // 2), vector)
