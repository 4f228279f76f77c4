"""Measure `Result.finding` where the truth is known: planted rules, noise, and Bayesian networks.

Searches have one thread and a budget of expansions, so only the times depend on the machine.
The networks and the real tables are read from networks/ and tables/ in DORA_NB_DATA. A network is
JSON: `nodes`, parents first, each with `name`, `parents` and a `cpt` indexed by their states.
"""

import argparse
import itertools
import json
import os
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import dora_nb as dora

COLUMNS = 20
Table = np.ndarray
# The values of each column, the planted columns, and the rule.
RULES: dict[str, tuple[int, list[int], Callable[[Table], Table]]] = {
    "sum of three": (3, [1, 4, 7], lambda x: x.sum(axis=1) > 3),
    "xor of two": (2, [3, 11], lambda x: x.sum(axis=1) % 2),
    "xor of three": (2, [2, 9, 16], lambda x: x.sum(axis=1) % 2),
    "xor of four": (2, [0, 5, 12, 19], lambda x: x.sum(axis=1) % 2),
    "pair behind a strong column": (
        3,
        [6, 13, 17],
        lambda x: np.where(x[:, 0], x[:, 0] == 1, x[:, 1] == x[:, 2]),
    ),
}
TARGETS = {"telco": "Churn", "adult": "income"}


def searched(frame: pd.DataFrame, target: str, cells: int = 300_000_000) -> dora.Result:
    return dora.Search(frame, target, threads=1).run(max_expansions=min(3000, cells // frame.size))


def planted(seeds: int) -> None:
    """Count the runs that give exactly the planted columns, with 30 % of the labels random."""
    runs = []
    for (name, rule), rows, seed in itertools.product(
        RULES.items(), (300, 1000, 10_000, 100_000), range(seeds)
    ):
        (values, truth, decide), random = rule, np.random.default_rng([seed, rows, *rule[1]])
        x = random.integers(values, size=(rows, COLUMNS))
        y = np.where(random.random(rows) < 0.3, random.integers(2, size=rows), decide(x[:, truth]))
        result = searched(pd.DataFrame(x).assign(y=y), "y")
        right = [sorted(each) == truth for each in (result[0].columns, result.finding().columns)]
        runs.append((name, rows, *right))
    table = pd.DataFrame(runs, columns=["rule", "rows", "best set", "core"])
    print(f"\nExactly right, of {seeds} runs each")
    print(table.pivot_table(["best set", "core"], "rule", "rows", "sum", sort=False).to_string())
    print(f"In all, of {len(table)}:", table[["best set", "core"]].sum().to_dict(), flush=True)


def noise(runs: int) -> None:
    """Count the findings on ten columns that have nothing to do with the target."""
    counts = {}
    for kind, share, rows in itertools.product(
        ("categories", "numbers"), (0.5, 0.1), (60, 200, 2000)
    ):
        found = 0
        for seed in range(runs):
            random = np.random.default_rng([seed, rows])
            x = (
                random.normal(size=(rows, 10))
                if kind == "numbers"
                else random.integers(3, size=(rows, 10))
            )
            y = random.permutation(rows) < share * rows
            found += bool(searched(pd.DataFrame(x).assign(y=y), "y").finding(seed=seed))
        counts[kind, f"{share:.0%} positive", rows] = 100 * found / runs
    print(f"\nPer cent of {runs} runs on noise with a finding")
    print(pd.Series(counts).unstack().round(1).to_string(), flush=True)


def sample(nodes: list[dict[str, Any]], rows: int, seed: int) -> pd.DataFrame:
    random, drawn = np.random.default_rng([seed, rows]), dict[str, Table]()
    for node in nodes:
        chances = np.array(node["cpt"])[tuple(drawn[parent] for parent in node["parents"])]
        drawn[node["name"]] = (random.random((rows, 1)) > chances.cumsum(-1)[..., :-1]).sum(-1)
    return pd.DataFrame(drawn).astype("category")


def networks(folder: Path, sizes: list[int], samples: int) -> None:
    """Compare with each node's Markov blanket: its parents, children and their other parents."""
    print("\nMean F1 against the blanket")
    for rows in sizes:
        scores = []
        for path, seed in itertools.product(sorted(folder.glob("*.json")), range(samples)):
            nodes = json.loads(path.read_text())["nodes"]
            families = [{node["name"], *node["parents"]} for node in nodes]
            frame = sample(nodes, rows, 100 + seed)
            for target in frame.columns[frame.nunique() > 1]:
                truth = set().union(*(each for each in families if target in each)) - {target}
                result = searched(frame, target, 100_000_000)
                finding = result.finding()
                best = result[0].columns if result else ()
                answers = best, list(finding.drivers()["column"]), finding.related
                scores.append(
                    [2 * len(truth & {*a}) / max(1, len(truth) + len(a)) for a in answers]
                )
        best, drivers, related = np.mean(scores, axis=0)
        print(
            f"{rows:,} rows, {len(scores)} runs: best set {best:.3f}, drivers {drivers:.3f}, "
            f"related {related:.3f}",
            flush=True,
        )


def times(folder: Path) -> None:
    print("\nSeconds for finding()")
    dora.discover(dora.datasets.planted().astype(float), "y", binning="mdl").finding()
    for name, target in TARGETS.items():
        result = dora.discover(folder / f"{name}.csv.gz", target, progress=False)
        start = time.perf_counter()
        result.finding()
        print(f"{name}: {time.perf_counter() - start:.2f}", flush=True)


def main() -> None:
    parts = ["planted", "noise", "networks", "times"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--seeds", type=int, default=6, help="tables per planted rule and size")
    parser.add_argument("--runs", type=int, default=200, help="tables per kind of noise")
    parser.add_argument("--rows", type=int, nargs="+", default=[500, 5000, 50_000])
    parser.add_argument("--samples", type=int, default=1, help="per network and size")
    parser.add_argument("--quick", action="store_true", help="--seeds 1 --runs 30 --rows 500 5000")
    args, folder = parser.parse_args(), Path(os.environ.get("DORA_NB_DATA", "."))
    if args.quick:
        args.seeds, args.runs, args.rows = 1, 30, [500, 5000]
    warnings.simplefilter("ignore", dora.DoraWarning)
    if "planted" in args.parts:
        planted(args.seeds)
    if "noise" in args.parts:
        noise(args.runs)
    if "networks" in args.parts and (folder / "networks").is_dir():
        networks(folder / "networks", args.rows, args.samples)
    if "times" in args.parts and (folder / "tables").is_dir():
        times(folder / "tables")


if __name__ == "__main__":
    main()
