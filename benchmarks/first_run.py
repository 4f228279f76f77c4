"""From a new process with an empty cache to the finding on telco, against a release.

telco is read from tables/ in DORA_NB_DATA. Each time ends when the finding has been printed.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.checkouts import ROOT, checked_out

READ = """
import os, time, pandas as pd, dora_nb as dora
table = pd.read_csv(os.environ["DORA_NB_DATA"] + "/tables/telco.csv.gz", na_values=" ")
"""
EXPLAIN = "print(dora.explain(table, 'Churn', progress=False), flush=True)"
EXPLORE = """
from dora_nb._api.facade import unwrap
explorer = dora.explore(table, "Churn")
while not (headline := unwrap(explorer).session.finding_job.message["headline"]):
    time.sleep(0.05)
print(headline, flush=True)
explorer.close()
"""
COMPILED = "from dora_nb._search.engine import warm_up; warm_up(); print()"


def seconds_to_print(program: str, tree: Path, cache: str) -> float:
    env = os.environ | {"PYTHONPATH": str(tree), "NUMBA_CACHE_DIR": cache}
    start = time.perf_counter()
    command = [sys.executable, "-P", "-c", READ + program]
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        seconds = time.perf_counter() - start
        process.stdout.read()
    if process.returncode:
        raise SystemExit(process.returncode)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", default="5d7a30b", help="a git revision")
    release = checked_out(parser.parse_args().release)
    programs = {"explain": EXPLAIN, "the explorer": EXPLORE}
    with tempfile.TemporaryDirectory() as folder:
        for name, program in programs.items():
            cache, start = f"{folder}/{name}", time.perf_counter()
            cold = seconds_to_print(program, ROOT, cache)
            seconds_to_print(COMPILED, ROOT, cache)
            compiled = time.perf_counter() - start
            print(f"{name}: {cold:.1f} s, and all is compiled after {compiled:.0f} s", flush=True)
        seconds_to_print(COMPILED, release, cache)
        for name, program in programs.items():
            turns = [
                [seconds_to_print(program, t, cache) for t in (release, ROOT)] for _ in range(8)
            ]
            old, new = map(min, zip(*turns, strict=True))
            print(
                f"{name}, once compiled: {new:.1f} s against {old:.1f} s, {old / new:.1f}× sooner"
            )


if __name__ == "__main__":
    main()
