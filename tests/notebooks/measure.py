"""Run notebooks on one core and fail past Binder's 2 GB: `python -m tests.notebooks.measure`.

Linux only. It needs nothing beyond the `lab` extra, so that it can run where Binder would.
"""

import os
import sys
import time
from pathlib import Path

from tests.notebooks.refresh import NOTEBOOKS, executed

ALLOWED_MB = 1700  # The rest is for the Jupyter server.
# The kernel's peak in kB, and that of its child that draws charts.
PEAK = r"""
import pathlib, psutil, re
family = [psutil.Process(), *psutil.Process().children()]
status = "".join(pathlib.Path(f"/proc/{each.pid}/status").read_text() for each in family)
print(sum(map(int, re.findall(r"VmHWM:\s*(\d+)", status))))
"""

if __name__ == "__main__":
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    for path in map(Path, sys.argv[1:] or NOTEBOOKS):
        start = time.perf_counter()
        peak = int(executed(path, last_cell=PEAK).cells[-1].outputs[0].text) * 1024 / 1e6
        print(f"{path.name}: {time.perf_counter() - start:.0f} s, {peak:.0f} MB", flush=True)
        if peak > ALLOWED_MB:
            sys.exit(f"That is more than the {ALLOWED_MB} MB that Binder leaves a kernel.")
