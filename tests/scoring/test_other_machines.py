"""The exactness tests again, with the kernels interpreted or compiled for lesser CPUs."""

import os
import platform
import subprocess
import sys

import pytest
from llvmlite import binding

from tests.support import ROOT

AVX2 = "+avx,+avx2,+bmi,+bmi2,+fma,+popcnt,+sse4.2"
MACHINES = {
    "no JIT": {"NUMBA_DISABLE_JIT": "1"},
    "no vector look-ups": {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""},
    "AVX2": {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": AVX2},
}


@pytest.mark.parametrize("machine", MACHINES)
def test_kernels(machine):
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    if machine == "AVX2" and not (is_x86 and binding.get_host_cpu_features()["avx512f"]):
        pytest.skip("AVX2 is no lesser CPU than this one")
    tests = [
        "tests/scoring/test_octets.py",
        "tests/scoring/test_scores.py",
        "tests/search/test_exact.py::test_each_kernel_path",
        "tests/search/test_exact.py::test_a_search_by_size_on_planes[1]",
    ]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", *tests],
        cwd=ROOT,
        env={**os.environ, **MACHINES[machine]},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
