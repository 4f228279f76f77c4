"""The families of model: how scores become predictions, and what a wrong prediction costs.

A *score* is the sum of a model's terms. Scores, predictions and targets all have the shape
(outputs, rows). There is one output, or with more than two classes one for each class.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats

Link = Literal["identity", "log", "logit", "softmax", "cloglog"]

# Variances stay above this, so that rows which are predicted with certainty leave sums invertible.
_TINY = 1e-9
_LARGEST_EXPONENT = 50.0


class Family(NamedTuple):
    """All that one kind of generalised linear model does.

    Attributes
    ----------
    predictions, scores
        From scores to the expected target, and back.
    losses
        Given the target, the scores and the predictions: each row's negative log-likelihood,
        which is 0 for a perfect prediction. None for Cox's model, whose loss is no sum over rows.
    variances
        Given a fit's predictions: the variance of the target, up to the dispersion.
    slopes
        Given `predictions`: how fast each changes with its own score.
    has_dispersion
        Whether the noise has a size of its own, which is estimated from the residuals.
    outputs_add_to_one
        Whether the outputs are the probabilities of all classes, so that one of them is not free.
    least
        No prediction is lower than this.
    """

    link: Link
    predictions: Callable[[Floats], Floats]
    scores: Callable[[Floats], Floats]
    losses: Callable[[Floats, Floats, Floats], Floats] | None
    variances: Callable[[Floats], Floats]
    slopes: Callable[[Floats], Floats]
    has_dispersion: bool = False
    outputs_add_to_one: bool = False
    least: float = 0.0

    def curvatures(self, predictions: Floats, change: Floats) -> Floats:
        """Return the second derivative of each row's loss as its scores move by `change`."""
        if not self.outputs_add_to_one:
            return np.ravel(self.variances(predictions) * change * change)
        moved = predictions * change
        return np.asarray((moved * change).sum(axis=0) - np.square(moved.sum(axis=0)))


def _unchanged(values: Floats) -> Floats:
    return values


def _squared_losses(y: Floats, scores: Floats, _: Floats) -> Floats:
    return np.ravel(np.square(y - scores) / 2)


def _exp(scores: Floats) -> Floats:
    return np.asarray(np.exp(scores.clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT)))


def _log(values: Floats) -> Floats:
    return np.log(np.maximum(values, np.exp(-_LARGEST_EXPONENT)))


def _poisson_losses(y: Floats, scores: Floats, predictions: Floats) -> Floats:
    return np.ravel(y * (_log(y) - scores) - y + predictions)


def _logistic(scores: Floats) -> Floats:
    odds = _exp(-scores)
    odds += 1
    return np.reciprocal(odds, odds)


def _log_odds(shares: Floats) -> Floats:
    inside = shares.clip(_TINY**1.5, 1 - _TINY**1.5)
    return np.asarray(np.log(inside / (1 - inside)))


def _logistic_losses(y: Floats, scores: Floats, predictions: Floats) -> Floats:
    # −log(1 − p) is the score minus log(p), so one logarithm serves both classes.
    return np.ravel(np.maximum(scores, -_LARGEST_EXPONENT) - y * scores - np.log(predictions))


def _binomial_variances(predictions: Floats) -> Floats:
    return np.maximum(predictions * (1 - predictions), _TINY)


def _softmax(scores: Floats) -> Floats:
    odds = _exp(scores - scores.max(axis=0))
    return np.asarray(odds / odds.sum(axis=0))


def _softmax_losses(y: Floats, scores: Floats, predictions: Floats) -> Floats:
    own_score = (y * scores).sum(axis=0)
    return np.asarray(scores.max(axis=0) - own_score - np.log(predictions.max(axis=0)))


def _chance_of_event(scores: Floats) -> Floats:
    return np.asarray(-np.expm1(-_exp(scores)))


def _log_hazard(chances: Floats) -> Floats:
    return _log(-np.log1p(-np.minimum(chances, 1 - _TINY**1.5)))


def _chance_slopes(chances: Floats) -> Floats:
    return np.maximum((1 - chances) * _exp(_log_hazard(chances)), _TINY)


#: Least squares, for numbers to which the columns add.
NUMBER = Family(
    "identity",
    _unchanged,
    _unchanged,
    _squared_losses,
    np.ones_like,
    np.ones_like,
    has_dispersion=True,
    least=-np.inf,
)
#: Quasi-Poisson, for amounts that the columns multiply. It fits their mean, not their log's.
AMOUNT = Family("log", _exp, _log, _poisson_losses, _unchanged, _unchanged, has_dispersion=True)
#: The same where the noise is known, and the target is in units that make it Poisson's.
TOTALS = AMOUNT._replace(has_dispersion=False)
#: Logistic regression. The target is 1 for the second class.
TWO_CLASSES = Family(
    "logit", _logistic, _log_odds, _logistic_losses, _binomial_variances, _binomial_variances
)
#: Multinomial regression. Each output of the target is 1 for its own class.
MANY_CLASSES = Family(
    "softmax",
    _softmax,
    _log,
    _softmax_losses,
    _binomial_variances,
    _binomial_variances,
    outputs_add_to_one=True,
)
#: Cox's model. The target is 1 for an event, and `predictions` are its chances by the horizon.
#: Those of a fit are the events that each row expects while it is watched: see `Hazards`.
EVENTS = Family("cloglog", _chance_of_event, _log_hazard, None, _unchanged, _chance_slopes)

FAMILIES: dict[Link, Family] = {
    family.link: family for family in (NUMBER, AMOUNT, TWO_CLASSES, MANY_CLASSES, EVENTS)
}
