"""Search the five hardest sets on all cores, with k=1, for up to five minutes each.

The search is paused every ten seconds, to time the pause, and its memory is read then.
"""

import argparse
import time

import psutil

import dora_nb as dora
from benchmarks.common import as_coded, at_hand, binned, check, warm_up

#: The α asked for first. Once that is proved, it is raised to 1 for the time that remains.
GOALS = {"splice": 1.0, "movement-libras": 1.0, "optdigits": 1.0, "spambase": 0.85, "coil2000": 1.0}


def measure(name: str, limit: float) -> None:
    process, frame = psutil.Process(), binned(name)
    at_start, start = process.memory_info().rss, time.perf_counter()
    search = dora.Search(**as_coded(frame), k=1, alpha=GOALS[name])
    pause = memory = 0.0
    while not search.done:
        stretch = min(10, start + limit - time.perf_counter())
        if stretch <= 0:
            break
        due = time.perf_counter() + stretch
        search.run(time_limit=stretch)
        pause = max(pause, time.perf_counter() - due)
        memory = max(memory, process.memory_info().rss - at_start)
        if search.done and search.alpha < 1:
            print(f"{name}: α = {search.alpha} proved in {time.perf_counter() - start:.1f} s")
            search.alpha = 1.0
    result, seconds = search.result, time.perf_counter() - start
    check(name, result[0].score, search.done)
    print(
        f"{name}: score {result[0].score:.9f} with {len(result[0].columns)} columns, "
        f"α = {result.certified_alpha:.4f} in {seconds:.1f} s, {result.stats.evaluated:,} sets, "
        f"{memory / 2**20:.0f} MiB more memory, longest pause {1000 * pause:.0f} ms",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", nargs="+", choices=GOALS, default=list(GOALS))
    parser.add_argument("--limit", type=float, default=300, help="seconds for one set")
    args = parser.parse_args()
    warm_up()
    for name in at_hand(args.sets):
        measure(name, args.limit)


if __name__ == "__main__":
    main()
