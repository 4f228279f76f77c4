"""The kernels as other CPUs get them."""

import os
import platform
import subprocess
import sys

import pytest

from tests.support import ROOT

AVX512 = {
    "NUMBA_CPU_NAME": "icelake-server",
    "NUMBA_CPU_FEATURES": "+avx2,+avx512bw,+avx512vbmi,+avx512bitalg",
}
GENERIC = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
NO_JIT = {"NUMBA_DISABLE_JIT": "1"}
ALL_PATHS = [
    "tests/scoring/test_simd.py",
    "tests/scoring/test_scores.py",
    "tests/search/test_exact.py::test_each_kernel_path",
    "tests/search/test_exact.py::test_a_search_by_size_on_planes[1]",
]
# It is only compiled, since this machine may not be able to run it.
ASSEMBLY = """
import numba
from tests.scoring.test_simd import bitset_operations, outputs
arrays = outputs(64)[0][0], outputs(64)[0][0], *outputs(64)
signature = tuple(map(numba.typeof, arrays))
print(numba.njit(signature)(bitset_operations).inspect_asm(signature))
"""


def output_of(arguments, machine):
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=ROOT,
        env=os.environ | machine,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def assert_pass(tests, machine):
    assert " passed" in output_of(
        ["-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", *tests], machine
    )


def test_bitsets_of_64_lanes_without_the_jit():
    searches = [
        f"tests/search/test_exact.py::test_each_kernel_path[{1010 + n}-bitsets]" for n in range(4)
    ]
    screens = "tests/scoring/test_screens.py::test_children_are_screened_from_above[0-bits]"
    assert_pass([*searches, screens], AVX512 | NO_JIT)


@pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="needs x86")
def test_bitsets_compile_to_avx512():
    wide = [line for line in output_of(["-c", ASSEMBLY], AVX512).splitlines() if "%zmm" in line]
    assert {"vpermb", "vpsadbw", "vpopcntb", "vpaddusb"} <= {line.split()[0] for line in wide}


@pytest.mark.parametrize("machine", [NO_JIT, AVX512 | NO_JIT, GENERIC], ids=str)
def test_every_path(machine):
    assert_pass(ALL_PATHS, machine)
