"""Slow, plain versions of the score and the search, and random tables to compare them on."""

import functools
import itertools
import math
from collections import Counter

import numpy as np
import pandas as pd
from scipy.special import gammaln, softmax


def xlogx(size):
    return size * math.log(size) if size else 0.0


@functools.cache
def expected_entropy(size, class_sizes):
    """E(size), from exact hypergeometric probabilities or, for many rows, their logarithms."""
    n = sum(class_sizes)
    if n > 50_000:
        return sum(_expected_in_floats(size, b, n) for b in class_sizes)
    return sum(times * _expected_exactly(size, b, n) for b, times in Counter(class_sizes).items())


@functools.lru_cache(64)
def binomials(n):
    """The number of ways to choose 0, 1, … n of n things."""
    return list(
        itertools.accumulate(range(n), lambda ways, k: ways * (n - k) // (k + 1), initial=1)
    )


def _expected_exactly(size, b, n):
    own, others, ways = binomials(b), binomials(n - b), math.comb(n, size)
    return sum(
        own[k] * others[size - k] / ways * k * math.log(size / k)
        for k in range(max(1, size + b - n), min(b, size) + 1)
    )


@functools.lru_cache(2)
def _log_factorials(n):
    return gammaln(np.arange(n + 1) + 1)


def _expected_in_floats(size, b, n):
    k, logs = np.arange(max(0, size + b - n), min(b, size) + 1), _log_factorials(n)
    weights = softmax(-(logs[k] + logs[b - k] + logs[size - k] + logs[n - b - size + k]))
    return weights @ (k * np.log(size / k.clip(1)))


class Oracle:
    """Brute force on a frame whose last column is the target. Sets are tuples of labels."""

    def __init__(self, frame):
        self.codes = {label: pd.factorize(frame[label])[0] for label in frame}
        self.groups = functools.cache(self.groups)
        *inputs, self.target = frame.columns
        self.inputs = [label for label in inputs if 1 < frame[label].nunique() < len(frame)]
        self.n = len(frame)
        self.classes = tuple(sorted(self.sizes((self.target,))))
        self.total = expected_entropy(self.n, self.classes)
        for name in ("sizes", "monotone", "entropy", "score"):
            setattr(self, name, functools.cache(getattr(self, name)))

    def groups(self, columns):
        if not columns:
            return np.zeros(self.n, int)
        pairs = self.groups(columns[:-1]) * self.n + self.codes[columns[-1]]
        return pd.factorize(pairs)[0]

    def sizes(self, columns):
        return np.bincount(self.groups(tuple(columns))).tolist()

    def monotone(self, columns):
        return self._sum(lambda size: expected_entropy(size, self.classes), columns) / self.total

    def specialised(self, columns):
        return self.monotone((*columns, self.target))

    def entropy(self, columns):
        return (self._sum(xlogx, columns) - self._sum(xlogx, (*columns, self.target))) / self.total

    def _sum(self, term, columns):
        """Add up a function of each group's size."""
        return sum(times * term(size) for size, times in Counter(self.sizes(columns)).items())

    def score(self, columns):
        return self.monotone(columns) - self.entropy(columns)

    def overlap(self, columns):
        return self.specialised(columns) - self.score(columns)

    def parents(self, columns, given=()):
        return [tuple(c for c in columns if c != gone) for gone in columns if gone not in given]

    def is_redundant(self, columns, given=()):
        groups = len(self.sizes(columns))
        return any(len(self.sizes(part)) == groups for part in self.parents(columns, given))

    def is_padded(self, columns, given=()):
        own = round(self.score(columns), 10)
        return any(round(self.score(part), 10) >= own for part in self.parents(columns, given))

    def ranking(self, max_size=None, redundant=False, given=(), padded=True, **_):
        """All sets with a positive score, best first. It takes the options of a search."""
        sets = [
            columns
            for columns in subsets(self.inputs, max_size)
            if set(given) <= set(columns)
            and round(self.score(columns), 10) > 0
            and (redundant or not self.is_redundant(columns, given))
            and (padded or not self.is_padded(columns, given))
        ]
        return sorted(sets, key=lambda columns: -round(self.score(columns), 10))


def subsets(columns, max_size=None):
    """The sets that are not empty, by size and then in column order."""
    sizes = range(1, min(max_size or len(columns), len(columns)) + 1)
    return [part for size in sizes for part in itertools.combinations(columns, size)]


def random_table(seed, most_columns=8, most_rows=400, least_columns=2, least_rows=6):
    """A table with skewed, wide, copied, derived and constant columns, and repeated rows."""
    random = np.random.default_rng(seed)
    n = int(np.exp(random.uniform(np.log(least_rows), np.log(most_rows))))
    columns = []
    for _ in range(random.integers(least_columns, most_columns + 1)):
        kind = random.random()
        if columns and kind < 0.2:
            other = columns[random.integers(len(columns))]
            columns.append(other // random.choice([1, 1, 2, 99]))
        else:
            arity = random.choice([2, 2, 2, 3, 3, 4, 7, 17, 32, 33, 90])
            shares = random.dirichlet(np.full(arity, random.choice([0.4, 5.0])))
            columns.append(random.choice(arity, n, p=shares))
    n_classes = random.choice([2, 2, 3, 5, 40])
    causes = random.choice(len(columns), min(len(columns), random.integers(1, 4)), replace=False)
    target = sum(columns[index] for index in causes) % n_classes
    noisy = random.random(n) < random.choice([0.0, 0.1, 0.5, 1.0])
    target = np.where(noisy, random.integers(n_classes, size=n), target)
    target[:2] = 0, 1
    frame = pd.DataFrame({f"x{index}": column for index, column in enumerate(columns)})
    return frame.assign(y=target)


#: Options that take a table of integers as it is.
AS_CODED = {"binning": "none", "categorical": ["y"]}


def found(result):
    return [dependency.columns for dependency in result]


def hard_table(rows=400, columns=26, seed=0):
    """Weak signal in many columns, so that a search takes many tasks."""
    random = np.random.default_rng(seed)
    inputs = random.integers(2, size=(rows, columns))
    target = inputs @ random.normal(size=columns) + random.normal(size=rows)
    frame = pd.DataFrame(inputs, columns=[f"x{index}" for index in range(columns)])
    return frame.assign(y=(target > np.median(target)).astype(int))


def flag_table(seed, rows=300, columns=9, classes=2, most_values=2):
    """Mostly 0 in every column, so that near rows differ in few columns, and many rows repeat."""
    random = np.random.default_rng(seed)
    is_set = random.random((rows, columns)) < random.uniform(0.04, 0.4, columns)
    inputs = is_set * random.integers(1, random.integers(2, most_values + 1, columns), is_set.shape)
    signal = inputs @ random.normal(size=columns) + random.normal(size=rows) / 2
    cuts = np.quantile(signal, np.linspace(random.uniform(0.2, 0.8), 1, classes)[:-1])
    return pd.DataFrame(inputs).add_prefix("x").assign(y=np.searchsorted(cuts, signal))
