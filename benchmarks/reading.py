"""`read_table` against `pandas.read_csv` on clean files of 100 MB, each read in a new process."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

MEGABYTES = 100
REPEATS = 5
READ = """
import sys, time
import pandas, dora_nb
def peak():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
before, wall, cpu = peak(), time.perf_counter(), time.process_time()
if sys.argv[2] == "pandas":
    pandas.read_csv(sys.argv[1])
else:
    dora_nb.read_table(sys.argv[1], progress=False)
print(time.perf_counter() - wall, time.process_time() - cpu, (peak() - before) / 1024)
"""


def tables(rows: int) -> dict[str, pd.DataFrame]:
    """Return four kinds of clean table, by name."""
    rng = np.random.default_rng(0)
    floats = {f"x{i}": rng.normal(0, 50, rows).round(2 + i) for i in range(4)}
    counts = {f"n{i}": rng.integers(0, 10 ** (i + 1), rows) for i in range(4)}
    words = {f"w{i}": rng.choice(["north", "south", "far east", None], rows) for i in range(4)}
    stamps = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 10**8, rows), "s")
    keys = [f"user-{key:x}" for key in rng.integers(0, 2**60, rows)]
    return {
        "mixed": pd.DataFrame({"id": range(rows), **floats, **counts, **words}),
        "floats": pd.DataFrame(rng.normal(size=(rows, 10))).add_prefix("x"),
        "codes": pd.DataFrame(rng.integers(1, 6, (rows, 50))).add_prefix("q"),
        "log": pd.DataFrame({"at": stamps, "user": keys, **floats, "note": "yes, thanks"}),
    }


def measure(path: Path) -> np.ndarray:
    """Return each reader's least seconds, CPU seconds and MiB of peak memory, taken by turns."""
    commands = [[sys.executable, "-c", READ, path, name] for name in ("pandas", "read_table")]
    runs = [[subprocess.check_output(each).split() for each in commands] for _ in range(REPEATS)]
    return np.array(runs, dtype=float).min(axis=0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for name, sample in tables(1000).items():
            rows = int(MEGABYTES * 1e9 / len(sample.to_csv(index=False)))
            tables(rows)[name].to_csv(path, index=False)
            theirs, ours = measure(path)
            print(f"{name}, {rows:,} rows")
            for reader, (wall, cpu, memory) in (("pandas", theirs), ("read_table", ours)):
                print(f"  {reader}: {wall:.2f} s, {cpu:.2f} s of CPU, {memory:.0f} MiB")
            wall, cpu, memory = ours / theirs
            print(f"  ratio: time {wall:.1f}×, CPU {cpu:.1f}×, memory {memory:.1f}×")
