"""Many rows: the time to a printed finding, its growth, memory, time limits and Ctrl-C.

Each job runs in a process of its own, after its kernels are loaded. The memory that it adds is the
process's peak resident memory, less the frame and less what the process held before it had that.
telco and adult are read from tables/ in DORA_NB_DATA.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.checkouts import ROOT
from benchmarks.row_jobs import REAL_TARGETS

MILLION = 1_000_000


def measured(job: str, kind: str, size: int, *flags: str, tree: Path = ROOT) -> dict[str, float]:
    command = [sys.executable, "-P", ROOT / "benchmarks" / "row_jobs.py", job, kind, str(size)]
    environment = os.environ | {"PYTHONPATH": str(tree)}
    with tempfile.TemporaryDirectory() as empty:
        if job == "install":
            environment["NUMBA_CACHE_DIR"] = empty
        return json.loads(subprocess.check_output([*command, *flags], env=environment))


def times(figures: dict[str, float]) -> str:
    return f"{figures['seconds']:.1f} s ({figures['cpu']:.1f} s of CPU)"


def ratios(slow: dict[str, float], fast: dict[str, float]) -> str:
    return f"{slow['seconds'] / fast['seconds']:.1f}× ({slow['cpu'] / fast['cpu']:.1f}× in CPU)"


def memory(figures: dict[str, float]) -> str:
    added, frame, peak = (figures[name] / 1e9 for name in ("added", "frame", "peak"))
    against = f", {added / frame:.1f}× its frame of {frame:.2f} GB" if frame > 0.01 else ""
    return f"adds {added:.2f} GB{against}; the process peaks at {peak:.2f} GB"


def kinds() -> None:
    for kind in ("number", "text", "noise"):
        print(f"explain, {kind}, {MILLION:,}: {times(measured('explain', kind, MILLION))}")
    for name in REAL_TARGETS if "DORA_NB_DATA" in os.environ else ():
        print(f"explain, {name}: {times(measured('explain', name, 0))}")


def growth(kind: str, sizes: list[int], job: str = "explain") -> None:
    last = None
    for size in sizes:
        now = measured(job, kind, size)
        more = f", {ratios(now, last)} the last" if last else ""
        print(f"{job}, {kind}, {size:,}: {times(now)}{more}; {memory(now)}")
        last = now


def time_limits() -> None:
    for job in ("run", "by_size"):
        for kind, size in (("two classes", 10 * MILLION), ("fine", MILLION)):
            now = measured(job, kind, size)
            print(f"{job}(time_limit=2), {kind}, {size:,}: {times(now)}; {memory(now)}")


def ctrl_c() -> None:
    for job, kind, size in (
        ("explain", "fine", MILLION),
        ("explain", "two classes", 10 * MILLION),
        ("long run", "two classes", 10 * MILLION),
        ("by_size", "two classes", 10 * MILLION),
        ("violations", "copies", 100_000),
    ):
        wait = measured(job, kind, size, "--interrupted")["wait"]
        print(f"{job}, {kind}, {size:,}: Ctrl-C waits at most {wait:.2f} s")


def main() -> None:
    parts = {
        "kinds": kinds,
        "long": lambda: growth("two classes", [MILLION, 10 * MILLION]),
        "counts": lambda: growth("counts", [50 * MILLION]),
        "classes": lambda: [growth(k, [10_000, 100_000, MILLION]) for k in ("fine", "fine noise")],
        "violations": lambda: growth("copies", [10_000, 100_000], "violations"),
        "limits": time_limits,
        "ctrl-c": ctrl_c,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    args = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    for name in args.parts:
        parts[name]()


if __name__ == "__main__":
    main()
