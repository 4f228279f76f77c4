"""Which compiled kernels binder/start chooses."""

import os
import subprocess
import sys

import pytest

from tests.support import ROOT

HASWELL = "flags : fpu sse4_2 fma movbe popcnt xsave avx f16c abm bmi1 avx2 bmi2"


@pytest.mark.skipif(sys.platform == "win32", reason="Binder runs Linux")
@pytest.mark.parametrize(
    ("flags", "is_compiled", "expected"),
    [
        (HASWELL, True, "x86-64-v3 +avx2"),
        (HASWELL, False, "generic"),
        (HASWELL.replace("avx2", ""), True, "generic"),
        (HASWELL.replace("bmi2", ""), True, "generic"),
        ("Features : fp asimd", True, "generic"),
    ],
)
def test_avx2_needs_both_the_host_and_the_build(flags, is_compiled, expected, tmp_path):
    (tmp_path / "cpuinfo").write_text(flags)
    if is_compiled:
        (tmp_path / "dora_nb-avx2").touch()
    env = os.environ | {"CPUINFO": str(tmp_path / "cpuinfo"), "XDG_CACHE_HOME": str(tmp_path)}
    command = [ROOT / "binder/start", "bash", "-c", "echo $NUMBA_CPU_NAME $NUMBA_CPU_FEATURES"]
    assert subprocess.check_output(command, env=env, text=True).strip() == expected
