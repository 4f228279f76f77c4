"""Many rows, many columns, and the time from a new process to a first result."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc

import dora_nb as dora
from benchmarks.common import as_coded, timed, warm_up

FIRST_RESULT = "import dora_nb as d; print(d.discover(d.datasets.tic_tac_toe(), 'x_wins')[0])"


def many_rows() -> None:
    figures = []
    for rows in (100_000, 1_000_000):
        frame = dora.datasets.planted(rows=rows, columns=20, size=3, values=4, noise=0.2)
        seconds = statistics.median(timed(frame, max_size=3)[1] for _ in range(3))
        tracemalloc.start()
        best = timed(frame, max_size=3)[0][0]
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        figures.append((seconds, peak))
        print(f"{rows:,} rows: {best.columns} in {seconds:.2f} s, {peak / 2**20:.0f} MiB allocated")
    (seconds, peak), (more_seconds, higher_peak) = figures
    print(f"Ten times the rows: {more_seconds / seconds:.1f}× the time, {higher_peak / peak:.1f}×")


def many_columns() -> None:
    frame = dora.datasets.planted(rows=1000, columns=2000, size=2, values=4, noise=0.2)
    start = time.perf_counter()
    search = dora.Search(**as_coded(frame))
    for due in (0.25, 1, 4, 16):
        result = search.run(time_limit=max(0.05, start + due - time.perf_counter()))
        print(
            f"2,000 columns after {time.perf_counter() - start:.2f} s: {result[0].columns}, "
            f"score {result[0].score:.4f}, tenth {result[-1].score:.4f}"
        )


def new_process() -> None:
    with tempfile.TemporaryDirectory() as cache:
        for state in ("without", "with"):
            start = time.perf_counter()
            environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
            command = [sys.executable, "-c", FIRST_RESULT]
            subprocess.run(command, env=environment, check=True, capture_output=True)
            print(f"A new process {state} numba's cache: {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    warm_up()
    many_rows()
    many_columns()
    new_process()
