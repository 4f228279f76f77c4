"""Compare ways to bin numeric inputs: the experiment behind ``binning="auto"``.

    python -m benchmarks binning [--seeds 10] [--splits 2] [--sets wine glass ...]

Each policy bins the training rows, and an exact search finds the best set of at most three columns.
The figure is the share of the target's entropy that this set's groups explain in other rows.
Planted rules use two or three of eight standard normal columns, with 5 % of the labels flipped.
The real data are the KEEL sets that have a column to bin, with a third held out.
The last row is the finding of the "auto" search, with the cuts that it makes anew.
"""

import argparse
from collections import defaultdict

import numpy as np
import pandas as pd

import dora_nb as dora
from benchmarks.common import at_hand
from dora_nb import datasets
from dora_nb._api.facade import unwrap
from dora_nb._data import prepare

MAX_SIZE = 3

RULES = {
    "and": lambda x: (x[0] > 0.3) & (x[1] > -0.9),
    "rare": lambda x: (x[0] > 1.4) | (x[1] < -1.4),
    "linear": lambda x: x[0] + x[1] + x[2] > 0,
    "ring": lambda x: x[0] ** 2 + x[1] ** 2 < 1.4,
    "xor": lambda x: (x[0] > 0) ^ (x[1] > 0),
    "xor of 3": lambda x: (x[0] > 0) ^ (x[1] > 0) ^ (x[2] > 0),
    "xor off centre": lambda x: (x[0] > 0) ^ (x[1] > 0.5),
    "xor of bands": lambda x: (abs(x[0]) > 0.67) ^ (abs(x[1]) > 0.67),
    "xor or tail": lambda x: ((x[0] > 0) ^ (x[1] > 0)) | (x[0] > 1.3),
}
POLICIES = [
    "mdl",
    "uniform 5",
    *(f"quantile {bins}" for bins in (2, 4, 5)),
    *(f"mdl, else quantile {bins}" for bins in (3, 4)),
    "mdl and median",
    "auto",
]


def policy_cuts(frame, target):
    """Return each policy's cuts for the columns that "auto" bins; small codes stay apart in all."""

    def cuts(binning):
        table = prepare(frame, target, binning=binning)
        return {c.label: list(c.cuts) for c in table.inputs if c.method != "none"}

    found = {"auto": cuts("auto"), "mdl": cuts("mdl"), "uniform 5": cuts(("uniform", 5))}
    for bins in (2, 3, 4, 5):
        found[f"quantile {bins}"] = quantiles = cuts(bins)
        found[f"mdl, else quantile {bins}"] = {
            c: found["mdl"][c] or quantiles[c] for c in quantiles
        }
    found["mdl and median"] = {
        c: sorted({*own, *found["quantile 2"][c]}) for c, own in found["mdl"].items()
    }
    return {name: {c: found[name][c] for c in found["auto"]} for name in POLICIES}


def search(frame, target, binning, k=1):
    return dora.discover(
        frame,
        target,
        k=k,
        max_size=MAX_SIZE,
        binning=binning,
        threads=1,
        time_limit=None,
        progress=False,
    )


def answers(frame, target):
    """Yield each policy with the columns that it ends in and their cuts, and last the finding."""
    policies = policy_cuts(frame, target)
    if not policies["auto"]:
        return
    for policy, cuts in policies.items():
        result = search(frame, target, cuts)
        yield policy, result[0].columns if result else (), cuts
    core = search(frame, target, "auto", k=10).finding().dependency
    columns = unwrap(core).columns if core else []
    cuts = {c.label: list(c.cuts) for c in columns if c.method != "none"}
    yield "finding", [c.label for c in columns], cuts


def held_out(frame, target, is_train, columns, cuts):
    """Return 1 − cross-entropy / entropy on unseen rows; a group starts from two average rows."""
    y = pd.factorize(frame[target])[0]
    keys = [np.searchsorted(cuts[c], frame[c]) if c in cuts else frame[c] for c in columns]
    groups = frame.groupby(keys, observed=True).ngroup().to_numpy() if keys else np.zeros_like(y)
    counts = np.zeros((groups.max() + 1, y.max() + 1))
    np.add.at(counts, (groups[is_train], y[is_train]), 1)
    prior = (counts.sum(axis=0) + 1) / (counts.sum() + counts.shape[1])
    chances = (counts + 2 * prior) / (counts.sum(axis=1, keepdims=True) + 2)
    test = ~is_train
    return 1 - np.log(chances[groups[test], y[test]]).sum() / np.log(prior[y[test]]).sum()


def compare(cases):
    """Return the mean share explained, by policy and name, of (name, frame, is_train) cases."""
    shares, cut_counts = defaultdict(list), defaultdict(list)
    for name, frame, is_train in cases:
        train, target = frame[is_train], frame.columns[-1]
        for policy, columns, cuts in answers(train, target):
            shares[policy, name].append(held_out(frame, target, is_train, columns, cuts))
            cut_counts[policy].append(sum(len(cuts.get(c, ())) for c in columns))
    table = pd.Series({key: np.mean(runs) for key, runs in shares.items()}).unstack(sort=False)
    return table.assign(
        **{"mean": table.mean(axis=1), "worst loss": (table.max() - table).max(axis=1)},
        cuts=pd.Series({policy: np.mean(counts) for policy, counts in cut_counts.items()}),
    )


def planted(rows, seeds):
    for number, (name, rule) in enumerate(RULES.items()):
        for seed in range(seeds):
            rng = np.random.default_rng([number, seed, rows])
            x = rng.normal(size=(8, rows + 2000))
            frame = pd.DataFrame(x.T).assign(y=rule(x) ^ (rng.random(x.shape[1]) < 0.05))
            yield name, frame, np.arange(len(frame)) < rows


def real(names, splits):
    for name in at_hand(names):
        frame = datasets.keel(name)
        for seed in range(splits):
            yield name, frame, np.random.default_rng(seed).permutation(len(frame)) % 3 > 0


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seeds", type=int, default=10, help="tables per planted rule and size")
    parser.add_argument("--splits", type=int, default=2, help="splits per real data set")
    parser.add_argument("--sets", nargs="*", default=datasets.keel_names())
    args = parser.parse_args()
    for rows in (200, 2000) if args.seeds else ():
        print(f"\nPlanted rules, {rows} rows")
        print(compare(planted(rows, args.seeds)).round(3).to_string())
    if args.sets:
        table = compare(real(args.sets, args.splits))
        print(f"\n{table.shape[1] - 3} real data sets")
        print(table[["mean", "worst loss", "cuts"]].round(3).to_string())


if __name__ == "__main__":
    main()
