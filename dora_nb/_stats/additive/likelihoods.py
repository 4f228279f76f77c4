"""How a model's scores become predictions, and what a wrong prediction costs.

A *score* is the sum of a model's terms. Scores, predictions and targets all have the shape
(outputs, rows). There is one output, or with more than two classes one for each class.
"""

from typing import Literal

import numpy as np

from dora_nb._base.arrays import Floats

Link = Literal["identity", "log", "logit", "softmax"]

# Weights stay above this, so that rows which are predicted with certainty leave sums invertible.
_LEAST_WEIGHT = 1e-9
_LARGEST_EXPONENT = 50.0


class Likelihood:
    """Least squares. Its subclasses are the other generalised linear models."""

    link: Link = "identity"
    #: Whether the noise has a variance of its own, which is estimated from the residuals.
    has_dispersion = True

    def predictions(self, scores: Floats) -> Floats:
        """Return the expected target."""
        return scores

    def scores(self, predictions: Floats) -> Floats:
        """Undo `predictions`."""
        return predictions

    def loss(self, y: Floats, scores: Floats) -> float:
        """Return the negative log-likelihood; 0 for perfect predictions."""
        return float(np.square(y - scores).sum() / 2)

    def weights(self, predictions: Floats) -> Floats:
        """Return how fast each prediction changes with its own score."""
        return np.ones_like(predictions)

    def curvature(self, predictions: Floats, direction: Floats) -> float:
        """Return the second derivative of `loss` as the scores move in a direction."""
        return float(np.vdot(self.weights(predictions) * direction, direction))


class LogLinear(Likelihood):
    """For amounts that the columns multiply: quasi-Poisson. It fits their mean, not their log's."""

    link = "log"

    def predictions(self, scores: Floats) -> Floats:
        return np.exp(np.minimum(scores, _LARGEST_EXPONENT))

    def scores(self, predictions: Floats) -> Floats:
        return np.log(np.maximum(predictions, _LEAST_WEIGHT))

    def loss(self, y: Floats, scores: Floats) -> float:
        return float((y * (self.scores(y) - scores) - y + self.predictions(scores)).sum())

    def weights(self, predictions: Floats) -> Floats:
        return np.maximum(predictions, _LEAST_WEIGHT)


class Logistic(Likelihood):
    """For two classes: the target is 1 for the second."""

    link: Link = "logit"
    has_dispersion = False

    def predictions(self, scores: Floats) -> Floats:
        return np.asarray(1 / (1 + np.exp(np.minimum(-scores, _LARGEST_EXPONENT))))

    def scores(self, predictions: Floats) -> Floats:
        shares = predictions.clip(_LEAST_WEIGHT, 1 - _LEAST_WEIGHT)
        return np.asarray(np.log(shares / (1 - shares)))

    def loss(self, y: Floats, scores: Floats) -> float:
        softplus = np.maximum(scores, 0) + np.log1p(np.exp(-np.abs(scores)))
        return float(softplus.sum() - np.vdot(y, scores))

    def weights(self, predictions: Floats) -> Floats:
        return np.maximum(predictions * (1 - predictions), _LEAST_WEIGHT)


class Softmax(Logistic):
    """For more classes: each output of the target is 1 for its own class."""

    link = "softmax"

    def predictions(self, scores: Floats) -> Floats:
        odds = np.exp(scores - scores.max(axis=0))
        return np.asarray(odds / odds.sum(axis=0))

    def scores(self, predictions: Floats) -> Floats:
        return np.log(np.maximum(predictions, _LEAST_WEIGHT))

    def loss(self, y: Floats, scores: Floats) -> float:
        shifted = scores - scores.max(axis=0)
        return float(np.log(np.exp(shifted).sum(axis=0)).sum() - np.vdot(y, shifted))

    def curvature(self, predictions: Floats, direction: Floats) -> float:
        moved = predictions * direction
        return float(np.vdot(moved, direction) - np.square(moved.sum(axis=0)).sum())


LIKELIHOODS: dict[Link, Likelihood] = {
    each.link: each for each in (Likelihood(), LogLinear(), Logistic(), Softmax())
}
