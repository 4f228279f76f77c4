"""How often the 95 % intervals of `effects` hold the true adjusted mean.

The truth for a level is the mean of the true expectations, with every row given that level. For a
range, every row is given each of the values in that range in turn.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from scipy.special import expit

import dora_nb as dora
from benchmarks.explaining import explained, wait_for_kernels

Vector = np.ndarray
ROWS_OF_A_UNIT = 10
LOG_SPREAD = 0.7
LABEL_EFFECTS = {"a": -0.7, "b": -0.3, "c": 0.0, "d": 0.3, "e": 0.7}
#: By kind of data: the target's expectation at a score.
MEANS: dict[str, Callable[[Vector], Vector]] = {
    "gaussian": lambda score: score,
    "logistic": lambda score: expit(score - 0.7),
    "lognormal": lambda score: np.exp(score + LOG_SPREAD**2 / 2),
    "clustered": lambda score: score,
}


def drawn(kind: str, rows: int, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a table, and what each of its three causes adds to each row's score.

    `steps` goes with `label`, so adjusted and observed figures differ. In clustered data a unit
    keeps one label, and its rows share half of their noise.
    """
    random = np.random.default_rng([seed, rows, list(MEANS).index(kind)])
    unit = np.arange(rows) // (ROWS_OF_A_UNIT if kind == "clustered" else 1)
    label = pd.Series(random.choice(list(LABEL_EFFECTS), rows)[unit])
    steps = random.binomial(3, 0.5 + 0.2 * label.map(LABEL_EFFECTS))
    x, unrelated, noise, luck = random.normal(size=(4, rows))
    parts = pd.DataFrame(
        {"label": label.map(LABEL_EFFECTS), "steps": 0.4 * (steps - 1.5), "x": 0.8 * np.tanh(x)}
    )
    score = parts.sum(axis=1)
    y = {
        "gaussian": score + noise,
        "logistic": random.random(rows) < MEANS["logistic"](score),
        "lognormal": np.exp(score + LOG_SPREAD * noise),
        "clustered": score + (noise + luck[unit]) / np.sqrt(2),
    }[kind]
    frame = pd.DataFrame({"label": label, "steps": steps, "x": x, "unrelated": unrelated, "y": y})
    return frame.assign(unit=unit) if kind == "clustered" else frame, parts


def rows_by_level(values: pd.Series, effects: pd.DataFrame) -> list[Vector]:
    """Return the rows of each level. The levels of a number come in order, with their sizes."""
    if values.dtype.kind not in "if":
        return [np.flatnonzero(values == level) for level in effects["level"]]
    return np.split(np.argsort(values.to_numpy()), effects["rows"].cumsum().to_numpy()[:-1])


def intervals(kind: str, rows: int, seed: int) -> Iterator[dict[str, object]]:
    """Yield each interval of one table. A cause that was not found as a driver has none."""
    frame, parts = drawn(kind, rows, seed)
    finding = explained(frame, "y", **({"unit": "unit"} if "unit" in frame else {}))
    for column in parts.columns.intersection(finding.drivers()["column"]):
        effects = finding.effects(column)
        others = parts.drop(columns=column).sum(axis=1).to_numpy()
        levels = zip(effects.itertuples(), rows_by_level(frame[column], effects), strict=True)
        for level, inside in levels:
            own = np.quantile(parts[column].to_numpy()[inside], (np.arange(50) + 0.5) / 50)
            truth = MEANS[kind](own[:, None] + others).mean()
            yield {
                "kind": kind,
                "rows": rows,
                "seed": seed,
                "column": column,
                "covers": level.low <= truth <= level.high,
                "width": level.high - level.low,
                "error": abs(level.adjusted - truth),
            }


def report(table: pd.DataFrame, runs: int) -> None:
    groups = table.groupby(["kind", "rows"], sort=False)
    figures = 100 * table.pivot_table("covers", ["kind", "rows"], "column", sort=False)
    figures["all"] = 100 * groups["covers"].mean()
    figures = figures.round(1).join(groups[["width", "error"]].mean().round(3))
    found = table.drop_duplicates(["kind", "rows", "seed", "column"]).groupby(["kind", "rows"])
    figures["causes missed"] = table["column"].nunique() * runs - found.size()
    print(f"Per cent of the intervals that hold the truth, in {runs} tables each")
    print(figures.to_string())
    # The intervals of one table miss together, so the standard error is taken between tables.
    error = table.groupby(["kind", "rows", "seed"])["covers"].mean().sem()
    covers = table["covers"]
    print(f"In all: {covers.sum()} of {len(covers)}, or {covers.mean():.1%} ± {error:.1%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kinds", nargs="+", choices=MEANS, default=list(MEANS))
    parser.add_argument("--rows", type=int, nargs="+", default=[1000, 10_000])
    parser.add_argument("--runs", type=int, default=200, help="tables of each kind and size")
    parser.add_argument("--quick", dest="runs", action="store_const", const=25, help="--runs 25")
    args = parser.parse_args()
    warnings.simplefilter("ignore", dora.DoraWarning)
    wait_for_kernels()
    table = pd.DataFrame(
        interval
        for kind in args.kinds
        for rows in args.rows
        for seed in range(args.runs)
        for interval in intervals(kind, rows, seed)
    )
    report(table, args.runs)


if __name__ == "__main__":
    main()
