"""The three measures and the minimal dependencies, straight from their definitions."""

import functools
from collections import Counter
from fractions import Fraction

import numpy as np

from tests.oracle import expected_entropy, random_table, subsets, xlogx

MEASURES = ("adjusted", "mu", "g3")


class Brute:
    def __init__(self, frame):
        self.values = {c: frame[c].astype(object).fillna("(missing)").tolist() for c in frame}
        self.n = len(frame)
        self.varying = [label for label, values in self.values.items() if len(set(values)) > 1]
        self.counts, self.scores = functools.cache(self.counts), functools.cache(self.scores)

    def counts(self, columns):
        return Counter(zip(*(self.values[label] for label in columns), strict=True))

    def scores(self, columns, target):
        n, groups, cells = self.n, self.counts(columns), self.counts((*columns, target))
        if len(groups) == n:
            return dict.fromkeys(MEASURES, 0.0)
        classes = tuple(sorted(self.counts((target,)).values()))
        expected = sum(expected_entropy(size, classes) for size in groups.values())
        entropy = sum(map(xlogx, groups.values())) - sum(map(xlogx, cells.values()))
        pdep = sum(size**2 / (n * groups[cell[:-1]]) for cell, size in cells.items())
        alike = sum(Fraction(size, n) ** 2 for size in classes)
        largest = {cell[:-1]: size for cell, size in reversed(cells.most_common())}
        return {
            "adjusted": 1 - entropy / expected,
            "mu": max(0, 1 - (1 - pdep) / (1 - alike) * (n - 1) / (n - len(groups))),
            "g3": 1 - (n - sum(largest.values())) / (n - len(groups)),
        }

    def minimal(self, holds, inputs, max_size):
        sets = subsets([label for label in self.varying if label in inputs], max_size)
        holding = set(filter(holds, sets))
        return [s for s in sets if s in holding and holding.isdisjoint(subsets(s)[:-1])]

    def dependencies(self, measure, min_score, max_size, inputs, targets):
        def reaches(target, columns):
            return round(self.scores(columns, target)[measure], 10) >= min_score

        return {
            (columns, target)
            for target in set(targets) & set(self.varying)
            for holds in [functools.partial(reaches, target)]
            for columns in self.minimal(holds, set(inputs) - {target}, max_size)
        }

    def keys(self, max_size, inputs):
        return self.minimal(lambda columns: len(self.counts(columns)) == self.n, inputs, max_size)


def messy_table(seed, **limits):
    """`random_table`, at times with a key, a near-key, gaps and a noisy copy."""
    frame = random_table(seed, **{"most_columns": 5, "most_rows": 150} | limits)
    random, n = np.random.default_rng([seed, 1]), len(frame)
    extras = {
        "key": random.permutation(n),
        "near": np.arange(n).clip(2),
        "gaps": frame["x0"].where(frame["y"] > 0),
        "noisy": frame["x1"].mask(random.random(n) < 0.05, -1).astype(str),
    }
    frame = frame.assign(**{name: v for name, v in extras.items() if random.random() < 0.35})
    return frame[random.permutation(frame.columns).tolist()]


def pairs(found):
    return [(each.columns, *each.target) for each in found]
