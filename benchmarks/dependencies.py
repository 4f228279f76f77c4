"""`dependencies` against Desbordante's Tane: python -m benchmarks dependencies FILE...

One thread, sets of up to three columns, a score of 0.9. Tane needs `pip install desbordante`. It
gets the table as integer codes, and its time leaves out loading them; ours includes the coding.
"""

import argparse
import itertools
import time
from collections import Counter
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any

import pandas as pd

import dora_nb as dora

MIN_SCORE, MAX_SIZE = 0.9, 3
Pair = tuple[frozenset[Hashable], Hashable]


def fastest(run: Callable[[], Any], repeats: int) -> tuple[Any, float]:
    """Return an outcome, and the least CPU time that it took."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        outcome = run()
        seconds.append(time.process_time() - start)
    return outcome, min(seconds)


def tane(codes: pd.DataFrame, repeats: int) -> tuple[set[Pair], float]:
    """Return Tane's dependencies under μ⁺, and its time."""
    import desbordante

    loaded = [desbordante.afd.algorithms.Tane() for _ in range(repeats)]
    for miner in loaded:
        miner.load_data(table=codes.astype(str))

    def run() -> Any:
        miner = loaded.pop()
        miner.execute(error=round(1 - MIN_SCORE, 10), max_lhs=MAX_SIZE, afd_error_measure="mu_plus")
        return miner.get_fds()

    found, seconds = fastest(run, repeats)
    labels = codes.columns
    return {(frozenset(labels[fd.lhs_indices]), labels[fd.rhs_index]) for fd in found}, seconds


def reaches(codes: pd.DataFrame, columns: list[Hashable], target: Hashable) -> bool:
    """Tell whether μ⁺, by pandas alone, is high enough."""
    n, cells = len(codes), codes.groupby([*columns, target]).size()
    groups = cells.groupby(columns).sum()
    if len(groups) == n:
        return False
    pdep = ((cells**2).groupby(columns).sum() / groups).sum() / n
    alike = (codes[target].value_counts(normalize=True) ** 2).sum()
    return round(1 - (1 - pdep) / (1 - alike) * (n - 1) / (n - len(groups)), 10) >= MIN_SCORE


def verdict(codes: pd.DataFrame, pair: Pair) -> str:
    """Say what a dependency that only one side lists is, by the definition."""
    columns, target = list(pair[0]), pair[1]
    if codes[target].nunique() == 1:
        return "the target is constant"
    if not codes.duplicated(columns).any():
        return "the set is a key"
    if not reaches(codes, columns, target):
        return "below the score"
    parts = (p for size in range(1, len(columns)) for p in itertools.combinations(columns, size))
    return "not minimal" if any(reaches(codes, list(p), target) for p in parts) else "minimal"


def compare(path: Path, repeats: int) -> None:
    frame = dora.read_table(path)
    codes = frame.apply(lambda column: column.factorize()[0])
    theirs, their_seconds = tane(codes, repeats)
    print(f"\n{path.name}: {len(frame):,} rows, {frame.shape[1]} columns")
    print(f"  {'Tane, mu_plus':14}{len(theirs):6} found {their_seconds:7.3f} s")
    options = {"min_score": MIN_SCORE, "max_size": MAX_SIZE, "threads": 1, "time_limit": None}
    for measure in ("adjusted", "g3", "mu"):
        found, seconds = fastest(
            lambda m=measure: dora.dependencies(frame, measure=m, progress=False, **options),
            repeats,
        )
        ratio = seconds / their_seconds
        print(f"  {measure:14}{len(found):6} found {seconds:7.3f} s, {ratio:.2f} of Tane's time")

    ours = {(frozenset(each.columns), *each.target) for each in found}
    print(f"  Under mu, both list {len(ours & theirs)}.")
    for side, only in (("Tane", theirs - ours), ("dora_nb", ours - theirs)):
        for reason, count in Counter(verdict(codes, pair) for pair in only).most_common():
            print(f"  Only {side} lists {count}: {reason}.")
            if (reason == "minimal") != (side == "dora_nb"):
                raise SystemExit("That is a fault of dora_nb.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+")
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    dora.dependencies(dora.datasets.tic_tac_toe())  # Compiles.
    for file in args.files:
        compare(file, args.repeats)
