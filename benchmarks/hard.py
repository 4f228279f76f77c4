"""Prove the five hardest sets on all cores, with k=1.

The search is paused every ten seconds, to time the pause, and its memory is read then.
"""

import argparse
import time
from pathlib import Path
from typing import Any

import pandas as pd
import psutil

import dora_nb as dora
from benchmarks.common import RESULTS, as_coded, at_hand, binned, check, warm_up

HARDEST = ["splice", "movement-libras", "optdigits", "coil2000", "spambase"]


def measure(name: str, limit: float, checkpoint: Path | None) -> dict[str, Any]:
    process, frame = psutil.Process(), binned(name)
    at_start, start, cpu_start = process.memory_info().rss, time.perf_counter(), time.process_time()
    search = dora.Search(**as_coded(frame), k=1, checkpoint=checkpoint)
    pause = memory = 0.0
    while not search.done:
        stretch = min(10, start + limit - time.perf_counter())
        if stretch <= 0:
            break
        due = time.perf_counter() + stretch
        search.run(time_limit=stretch)
        pause = max(pause, time.perf_counter() - due)
        memory = max(memory, process.memory_info().rss - at_start)
    result = search.result
    check(name, result[0].score, search.done)
    return {
        "name": name,
        "score": round(result[0].score, 9),
        "size": len(result[0].columns),
        "certified_alpha": int(result.certified_alpha * 1000) / 1000,
        "seconds": round(time.perf_counter() - start, 1),
        "cpu_seconds": round(time.process_time() - cpu_start, 1),
        "evaluated": result.stats.evaluated,
        "expanded": result.stats.expanded,
        "max_depth": result.stats.max_depth,
        "memory_mib": round(memory / 2**20),
        "longest_pause_ms": round(1000 * pause),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    sets_help = "by default all, which also writes hard.csv"
    parser.add_argument("--sets", nargs="+", choices=HARDEST, default=HARDEST, help=sets_help)
    parser.add_argument("--limit", type=float, default=1200, help="seconds for one set")
    parser.add_argument(
        "--checkpoints", type=Path, help="a folder to save in; a run that resumes times the rest"
    )
    args = parser.parse_args()
    warm_up()
    rows = []
    for name in at_hand(args.sets):
        rows.append(
            measure(name, args.limit, args.checkpoints and args.checkpoints / f"{name}.dora")
        )
        print(rows[-1], flush=True)
    if len(rows) == len(HARDEST):
        pd.DataFrame(rows).to_csv(RESULTS / "hard.csv", index=False)


if __name__ == "__main__":
    main()
