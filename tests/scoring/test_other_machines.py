"""The exactness tests again, interpreted or compiled for a CPU with no vector look-ups."""

import os
import subprocess
import sys

import pytest

from tests.support import ROOT

MACHINES = {
    "no JIT": {"NUMBA_DISABLE_JIT": "1"},
    "no vector look-ups": {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""},
}


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.slow
def test_kernels(machine):
    tests = [
        "tests/scoring/test_simd.py",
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
