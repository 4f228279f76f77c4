"""Time the paper's 42 data sets on one thread, and check each score.

A time is that of a whole `discover` call with a warm JIT, or of a whole Smoothie process. Runs of
under a second are made five times and the median kept. A run that is cut off has no time.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import dora_nb as dora
from benchmarks.common import RESULTS, at_hand, binned, check, optima, timed, warm_up

FIVE = ["chess", "ring", "satimage", "texture", "twonorm"]


def median_time(first: float | None, again: Callable[[], float | None]) -> float | None:
    if first is None or first >= 1:
        return first
    return statistics.median([first, *(again() or first for _ in range(4))])


def ours(name: str, frame: pd.DataFrame, **options: Any) -> tuple[dora.Result, float | None]:
    result, seconds = timed(frame, threads=1, **options)
    check(name, result[0].score, result.search.done)
    first = seconds if result.search.done else None
    return result, median_time(first, lambda: timed(frame, threads=1, **options)[1])


def smoothie(program: Path, name: str, frame: pd.DataFrame, limit: float) -> float | None:
    rows = frame.loc[:, frame.nunique() > 1].to_numpy().tolist()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rows.json")
        path.write_text(json.dumps([list(enumerate(row)) for row in rows]))
        command = [program, "--K", "1", "--target", "-1", "--threads", "1", "--input", path]

        def run() -> float | None:
            start = time.perf_counter()
            try:
                output = subprocess.check_output(command, timeout=limit)
            except subprocess.TimeoutExpired:
                return None
            seconds = time.perf_counter() - start
            if abs(json.loads(output)[0][1] - optima().score[name]) > 1e-5:
                raise SystemExit(f"{name}: Smoothie found {output.decode()}")
            return seconds

        return median_time(run(), run)


def measure(name: str, args: argparse.Namespace) -> dict[str, Any]:
    frame = binned(name)
    result, seconds = ours(name, frame, k=1, time_limit=args.limit)
    paper, paper_seconds = ours(name, frame, k=1, strategy="paper", time_limit=args.paper_limit)
    return {
        "name": name,
        "rows": len(frame),
        "inputs": frame.shape[1] - 1,
        "score": round(result[0].score, 9),
        "size": len(result[0].columns),
        "certified_alpha": int(result.certified_alpha * 1000) / 1000,
        "seconds": seconds,
        "evaluated": result.stats.evaluated,
        "max_depth": result.stats.max_depth,
        "seconds_k10": seconds and ours(name, frame, k=10, time_limit=args.limit)[1],
        "paper_strategy_seconds": paper_seconds,
        "paper_strategy_evaluated": paper_seconds and paper.stats.evaluated,
        "smoothie_seconds": args.smoothie and smoothie(args.smoothie, name, frame, args.limit),
    }


def summarise(table: pd.DataFrame) -> None:
    def mean_ratio(column: str, rows: pd.DataFrame) -> str:
        ratios = (rows[column] / rows.seconds).dropna()
        return f"{np.exp(np.log(ratios).mean()):.3g}× over {len(ratios)} sets"

    print(
        f"\nProved: {table.seconds.count()} of {len(table)}. Geometric means of time against k=1:"
    )
    print("  k=10:", mean_ratio("seconds_k10", table))
    print('  strategy="paper":', mean_ratio("paper_strategy_seconds", table))
    slow = table[table.smoothie_seconds >= 3]
    if len(slow):
        print("  Smoothie, where it takes 3 s or more:", mean_ratio("smoothie_seconds", slow))
        print("  Smoothie, wherever it finishes:", mean_ratio("smoothie_seconds", table))
    if {*FIVE, "penbased"} <= set(table.index):
        together = table.seconds[FIVE].sum(skipna=False)
        ratio = table.smoothie_seconds["penbased"] / together
        print(f"{', '.join(FIVE)}: {together:.2f} s; Smoothie on penbased takes {ratio:.1f}× that")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", nargs="+", help="by default all, which also writes keel.csv")
    parser.add_argument("--smoothie", type=Path, help="the path of Smoothie's mine-rfi")
    parser.add_argument("--limit", type=float, default=40, help="seconds for one run")
    parser.add_argument("--paper-limit", type=float, default=5, help='the same for "paper"')
    args = parser.parse_args()
    warm_up()
    rows = []
    for name in at_hand(args.sets or optima().index):
        rows.append(measure(name, args))
        print(*(f"{v:.4g}" if isinstance(v, float) else v for v in rows[-1].values()), flush=True)
    table = pd.DataFrame(rows).set_index("name")
    times = table.filter(like="seconds").astype(float).round(5)
    table = table.assign(**times).astype({"paper_strategy_evaluated": "Int64"})
    summarise(table)
    if len(table) == len(optima()):
        RESULTS.mkdir(exist_ok=True)
        table.to_csv(RESULTS / "keel.csv")


if __name__ == "__main__":
    main()
