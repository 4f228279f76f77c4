"""A forecast as it stands at one moment: the cost of a proof against α."""

import math
from dataclasses import dataclass

import numpy as np

#: The values of α for which a forecast is made unless others are asked for.
ALPHAS = tuple(step / 20 for step in range(1, 21))
# No curve is drawn across a wider gap between two values of α.
_WIDEST_GAP = 0.051
# Costs grow about exponentially with α. Near 0 they are interpolated linearly, in these units.
_SECONDS_UNIT, _EXPANSIONS_UNIT = 0.01, 10.0


@dataclass(frozen=True)
class Forecast:
    """What is still needed to prove each α. A value that is not known is NaN.

    Attributes
    ----------
    alpha, certified_alpha, elapsed
        The search's own α, the α that it has proved, and the seconds that it has spent.
    points
        The α, expansions and seconds of each estimate, by rising α and all above `certified_alpha`.
    """

    alpha: float
    certified_alpha: float
    elapsed: float
    points: tuple[tuple[float, float, float], ...] = ()

    def expansions(self, alpha: float) -> float:
        """Return the expansions still needed to prove an α."""
        return self._interpolated(alpha, 1, _EXPANSIONS_UNIT)

    def seconds(self, alpha: float) -> float:
        """Return the seconds still needed to prove an α."""
        return self._interpolated(alpha, 2, _SECONDS_UNIT)

    @property
    def seconds_left(self) -> float:
        """The seconds still needed for the search's own α."""
        return self.seconds(self.alpha)

    @property
    def share_done(self) -> float:
        """The share of the work for the search's own α that is done, from 0 to 1."""
        left = self.seconds_left
        return self.elapsed / (self.elapsed + left) if left else 1.0

    def highest_within(self, seconds: float) -> float | None:
        """Return the highest α of two decimals that is not yet proved, and would be in time."""
        alphas = (hundredths / 100 for hundredths in range(100, 0, -1))
        return next((alpha for alpha in alphas if 0 < self.seconds(alpha) <= seconds), None)

    def _interpolated(self, alpha: float, field: int, unit: float) -> float:
        if alpha <= self.certified_alpha:
            return 0.0
        points = [(self.certified_alpha, 0.0, 0.0), *self.points]
        alphas = [point[0] for point in points]
        above = int(np.searchsorted(alphas, alpha))
        if above == len(points):
            return math.nan
        if alphas[above] == alpha:
            return points[above][field]
        if alphas[above] - alphas[above - 1] > _WIDEST_GAP:
            return math.nan
        logs = [math.log1p(point[field] / unit) for point in points]
        return unit * math.expm1(np.interp(alpha, alphas, logs))
