"""Cox's model: a row's hazard is a baseline hazard times the exponential of its score.

Given the scores, the best baseline is Breslow's. Each row then expects some number of events, and
the gradient is that of a Poisson count with this mean. Only the curvature is smaller than that
count's, since the baseline takes up whatever moves all rows at risk alike.

Events that share a time did not really occur at once, so their rows were at risk for only a part of
that period. Without allowing for that, durations in whole months give chances that are too low.
"""

import math

import numpy as np
from scipy import special

from dora_nb._base.arrays import Floats
from dora_nb._stats.additive.rows import ModelRows

# No row's risk is taken to be a smaller share of the highest than e to this power.
_LOWEST_EXPONENT = -200.0
# Ties among a smaller share of the rows at risk count as this share, or rounding would swamp them.
_RARE = 1e-4


class Hazards:
    """The baseline that fits some scores. All its arrays are by row or by period.

    A *line* is a change of each row's score, such as a step of the coefficients makes.

    Attributes
    ----------
    expected : (rows,)
        The events that each row expects in the time for which it was watched.
    loss
        The negative logarithm of the partial likelihood, which is 0 for a perfect order.
    """

    def __init__(self, rows: ModelRows, events: Floats, scores: Floats) -> None:
        assert rows.period is not None
        self._rows, self._period, self._events = rows, rows.period, events
        self._top = float(scores.max())
        below_top = (scores - self._top).clip(_LOWEST_EXPONENT)
        self._risks = np.exp(below_top)
        self._period_events = np.bincount(self._period, rows.weighted(events)).astype(float)
        missed = _missed_shares(rows, events, self._period_events)
        self._missed = events * missed[self._period] if missed.any() else None
        self._at_risk = self._total_at_risk(1.0).clip(1e-150)
        self._steps = self._period_events / self._at_risk
        self._is_before_horizon = np.arange(len(self._steps)) <= rows.horizon_period
        self._at_horizon = max(float(self._steps @ self._is_before_horizon), 1e-150)
        self.expected = self._accumulated(1.0)
        with_events = self._period_events > 0
        own_steps = (self._steps * (1 - missed))[with_events]
        of_baseline = self._period_events[with_events] @ np.log(own_steps)
        self.loss = max(-float(of_baseline) - rows.total(events * below_top), 0.0)

    @property
    def log_at_horizon(self) -> float:
        """The logarithm of the events that a row with the score 0 expects by the horizon."""
        return math.log(self._at_horizon) - self._top

    def by_horizon(self) -> tuple[Floats, Floats]:
        """Return the events that each row had up to the horizon, and those that it expected."""
        is_early = self._is_before_horizon
        return self._events * is_early[self._period], self._accumulated(is_early.astype(float))

    def curvature_taken_up(self, line: Floats) -> float:
        """Return by how much the curvature along a line is below that of the Poisson count."""
        return float(self._period_events @ np.square(self._mean_at_risk(line)))

    def change_of_expected(self, line: Floats) -> Floats:
        """Return how fast each row's expected events change along a line."""
        return self.expected * line - self._accumulated(self._mean_at_risk(line))

    def horizon_shares(self) -> Floats:
        """Return how fast `log_at_horizon` falls with each row's score. They add up to 1."""
        return self._rows.weighted(self._accumulated(self._worth_of_an_event()))

    def influences(self, lines: Floats, horizon_slopes: Floats) -> Floats:
        """Return what each row adds to some estimates, for each unit of its mass.

        An estimate is given by its line, which is the inverse curvature times its slopes, and by
        its slope in `log_at_horizon`.
        """
        centres = self._centres(lines, horizon_slopes)
        return np.array(
            [
                (self._events - self.expected) * line
                - self._events * centre[self._period]
                + self._accumulated(centre)
                for line, centre in zip(lines, centres, strict=True)
            ]
        )

    def expected_covariance(self, lines: Floats, horizon_slopes: Floats) -> Floats:
        """Return the covariance that the model gives to the sums of `influences`."""
        weight = 1.0 if self._rows.weight is None else self._rows.weight
        centres = self._centres(lines, horizon_slopes)
        own = self._rows.weighted(weight * self.expected * lines) @ lines.T
        at_risk = np.array([self._total_at_risk(weight * line) for line in lines])
        mixed = (at_risk * self._steps) @ centres.T
        of_centres = (centres * self._total_at_risk(weight) * self._steps) @ centres.T
        return np.asarray(own - mixed - mixed.T + of_centres)

    def _centres(self, lines: Floats, horizon_slopes: Floats) -> Floats:
        """An event in a period adds its row's value on the line, less this, to an estimate."""
        means = np.array([self._mean_at_risk(line) for line in lines])
        return means - np.outer(horizon_slopes, self._worth_of_an_event())

    def _worth_of_an_event(self) -> Floats:
        """Return how much one more event in each period would add to `log_at_horizon`."""
        return np.asarray(self._is_before_horizon / self._at_risk / self._at_horizon)

    def _total_at_risk(self, values: Floats | float) -> Floats:
        """Add up, for each period, values times risks over the rows that are still watched."""
        parts = self._rows.weighted(self._risks * values)
        totals = np.bincount(self._period, parts)[::-1].cumsum()[::-1]
        if self._missed is not None:
            totals -= np.bincount(self._period, parts * self._missed)
        return totals

    def _mean_at_risk(self, line: Floats) -> Floats:
        return np.asarray(self._total_at_risk(line) / self._at_risk)

    def _accumulated(self, by_period: Floats | float) -> Floats:
        """Add up, for each row, its hazard times a value over the periods that it was watched."""
        steps = self._steps * by_period
        totals = steps.cumsum()[self._period]
        if self._missed is not None:
            totals -= self._missed * steps[self._period]
        return np.asarray(self._risks * totals)


def _missed_shares(rows: ModelRows, events: Floats, period_events: Floats) -> Floats:
    """Return the share of each period for which the rows of its events were no longer at risk.

    It is 0 for a lone event, and about a half for many. With equal risks, it gives the baseline of
    Efron's method for ties: the sum of 1 / n, 1 / (n − 1) and so on, as the events occur in turn.
    """
    assert rows.period is not None
    cases = np.bincount(rows.period, events if rows.frequency is None else events * rows.frequency)
    missed, is_tied = np.zeros(len(cases)), cases > 1
    if is_tied.any():
        at_risk = np.bincount(rows.period, rows.mass)[::-1].cumsum()[::-1]
        tied, share = cases[is_tied], (period_events[is_tied] / at_risk[is_tied]).clip(_RARE, 1)
        efrons_step = special.digamma(tied / share + 1) - special.digamma(tied / share + 1 - tied)
        missed[is_tied] = (1 - share / efrons_step) / share
    return missed
