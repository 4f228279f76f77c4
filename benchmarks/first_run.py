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
DISCOVER = "print(dora.discover(table, 'Churn', progress=False).finding(), flush=True)"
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
    parser.add_argument("--release", default="2b3049b", help="a git revision")
    release = checked_out(parser.parse_args().release)
    with tempfile.TemporaryDirectory() as cache:
        old, warm = (seconds_to_print(DISCOVER, release, cache) for _ in range(2))
        print(f"The release: {old:.1f} s, and {warm:.1f} s once compiled", flush=True)
    for name, program in {"explain": EXPLAIN, "The explorer": EXPLORE}.items():
        with tempfile.TemporaryDirectory() as cache:
            start = time.perf_counter()
            cold = seconds_to_print(program, ROOT, cache)
            seconds_to_print(COMPILED, ROOT, cache)
            compiled = time.perf_counter() - start
            warm = seconds_to_print(program, ROOT, cache)
        print(
            f"{name}: {cold:.1f} s ({old / cold:.1f}× sooner), and {warm:.1f} s once compiled, "
            f"which took {compiled:.0f} s in all",
            flush=True,
        )


if __name__ == "__main__":
    main()
