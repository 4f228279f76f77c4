"""Targets with known causes, planted on the inputs of real tables."""

from collections.abc import Callable, Hashable

import numpy as np
import pandas as pd
from scipy import stats

Vector = np.ndarray
SHAPES: list[Callable[[Vector], Vector]] = [
    lambda z: z,
    lambda z: -z,
    lambda z: np.tanh(1.5 * z),
    lambda z: z**2,
    lambda z: np.abs(z),
    lambda z: np.sin(1.5 * z),
    lambda z: np.maximum(z, 0),
    lambda z: np.exp(z / 2),
]
KINDS = ("smooth", "rules", "mixed")
OUTCOMES = ("number", "two classes", "skewed", "three classes")


class Planter:
    """Draws effects of columns that no earlier effect has used."""

    def __init__(self, inputs: pd.DataFrame, random: np.random.Generator) -> None:
        self._inputs, self._random = inputs, random
        self._free = [label for label in random.permutation(inputs.columns) if self._is_fit(label)]
        self._by_ranks = bool(random.integers(2))
        self.truth: set[Hashable] = set()

    def _is_fit(self, label: Hashable) -> bool:
        """A cause must vary, and have no copy: between two copies the truth is not defined."""
        column = self._inputs[label]
        if column.value_counts(dropna=False, normalize=True).iloc[0] > 0.8:
            return False
        if column.dtype == "category" and column.nunique() > 60:
            return False
        codes = self._inputs.apply(lambda each: each.factorize()[0])
        for other in self._inputs.columns.drop(label):
            is_coarse = codes[other].nunique() < len(codes) / 10
            if is_coarse and (codes.groupby(other)[label].nunique() == 1).mean() > 0.95:
                return False
        numbers = self._inputs.loc[:, self._inputs.nunique() > 1].select_dtypes("number")
        return (
            label not in numbers
            or (numbers.corrwith(column, method="spearman").abs() > 0.97).sum() < 2
        )

    def __len__(self) -> int:
        return len(self._free)

    def _next(self) -> tuple[Vector, bool]:
        """Return the next column, standardised, and whether it has a scale."""
        label = self._free.pop()
        self.truth.add(label)
        column = self._inputs[label]
        if column.dtype == "category":
            effects = self._random.permutation(np.linspace(-1, 1, len(column.cat.categories) + 1))
            return _standard(effects[column.cat.codes]), False
        values = column.fillna(column.median()).to_numpy(float)
        if self._by_ranks:
            values = stats.norm.ppf(stats.rankdata(values) / (len(values) + 1))
        return _standard(values).clip(-3, 3), column.nunique() > 4

    def smooth(self) -> Vector:
        z, has_scale = self._next()
        return _standard(SHAPES[self._random.integers(len(SHAPES))](z) if has_scale else z)

    def product(self) -> Vector:
        return _standard(self._next()[0] * self._next()[0])

    def _side(self, share: float) -> Vector:
        z = self._next()[0] * self._random.choice([-1, 1])
        sides = [z > np.quantile(z, share), z >= np.quantile(z, share)]
        return min(sides, key=lambda side: abs(side.mean() - 1 + share) + (side.std() == 0))

    def rule(self, size: int) -> Vector:
        shares = self._random.uniform(0.25, 0.55 if size > 1 else 0.85, size)
        return _standard(np.all([self._side(share) for share in shares], axis=0))

    def xor(self) -> Vector:
        return _standard(self._side(0.5) ^ self._side(0.5))


def _standard(values: Vector) -> Vector:
    values = values.astype(float)
    return (values - values.mean()) / (values.std() or 1)


def planted(
    inputs: pd.DataFrame, kind: str, outcome: str, seed: int
) -> tuple[pd.Series, set[Hashable]]:
    """Return a target and its causes, which are at most two thirds of the columns."""
    random = np.random.default_rng([seed, KINDS.index(kind), *inputs.shape])
    planter = Planter(inputs, random)
    recipes: dict[str, list[tuple[int, Callable[[], Vector]]]] = {
        "smooth": [(2, planter.product), *[(1, planter.smooth)] * 6],
        "rules": [(3, lambda: planter.rule(3)), (2, planter.xor), (1, lambda: planter.rule(1))],
        "mixed": [(2, lambda: planter.rule(2)), *[(1, planter.smooth)] * 3, (2, planter.product)],
    }
    effects = []
    for size, draw in recipes[kind]:
        if size <= len(planter) and len(planter.truth) + size <= 2 / 3 * inputs.shape[1]:
            effects.append(draw() * random.uniform(0.6, 1.2))
    signal, noise = _standard(np.sum(effects, axis=0)), random.normal(size=len(inputs))
    if outcome == "number":
        y = signal + random.uniform(0.4, 1.0) * noise
    elif outcome == "skewed":
        y = np.exp(0.8 * signal + 0.5 * noise)
    elif outcome == "two classes":
        y = 2.5 * signal + random.logistic(size=len(inputs)) > random.uniform(0, 2)
    else:
        scores = np.outer(2 * signal, [1, 0, -1]) + np.outer(effects[0], [0, 1, 0])
        y = np.array(["a", "b", "c"])[(scores + random.gumbel(size=scores.shape)).argmax(axis=1)]
    return pd.Series(y, inputs.index, name="planted"), planter.truth
