"""A generalised linear model with a ridge penalty, to which features can be added cheaply."""

import copy
from typing import Self

import numpy as np

from dora_nb._base.abandoning import check_wanted
from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.progress import still_working
from dora_nb._stats.additive.design import Design, Marks
from dora_nb._stats.additive.likelihoods import Likelihood

# The least penalty keeps coefficients finite where a feature separates the classes perfectly.
_LEAST_PENALTY = 0.02
# The greatest leaves a group of features about a thirtieth of its free effect, so it can recover.
_MOST_SHRINKAGE = 30.0
_INTERCEPT_PENALTY = 1e-8
_MOST_STEPS, _STEPS_PER_REFRESH = 40, 8
# A fit has converged once the next step promises less than this gain in log-likelihood.
_TOLERANCE = 0.05
# Noise is taken to be at least this share of the target's variance; the rest is rounding.
_LEAST_NOISE = 1e-6


class Fit:
    """Coefficients that minimise loss + Σ penalty × coefficient² / 2. Feature 0 is the intercept.

    The costly part of a fit is the weighted sum of products of all features. It is kept, and
    extended when features are added, even though the weights drift as the predictions change:
    it only steers the steps, and `refresh` computes it anew when they become slow.

    Attributes
    ----------
    y, scores, weights : (outputs, rows)
    offsets : (outputs, rows) or None
        A part of the scores that is known, and that other rows do not have.
    coefficients : (outputs, features)
    penalties, groups : (features,)
        Features of one group share a penalty, which `tune` sets.
    doubts : (features,)
        How strongly `tune` shrinks each: 1 as a rule, more for a feature that was picked from
        many and so looks stronger than it is, and 0 for one that is to be left free.
    products : (outputs, features, features)
        The weighted sums of products of the features.
    inverse : (outputs, features, features)
        The inverse of the objective's curvature, for each output on its own. Times `dispersion`,
        it is the covariance of the coefficients.
    """

    def __init__(self, y: Floats, likelihood: Likelihood, offsets: Floats | None = None) -> None:
        self.y, self.likelihood, self.offsets = y, likelihood, offsets
        self.design = Design(np.ones((1, y.shape[1])))
        self.coefficients = likelihood.scores(y.mean(axis=1, keepdims=True))
        if offsets is not None:
            self.coefficients = self.coefficients - offsets.mean(axis=1, keepdims=True)
        self.penalties, self.groups = np.array([_INTERCEPT_PENALTY]), np.zeros(1, np.int64)
        self.doubts = np.ones(1)
        self.scores = self.scores_for(self.coefficients)
        self.refresh()
        if offsets is not None:
            self.optimise()
        self.null_loss = self.loss

    @property
    def scores(self) -> Floats:
        return self._scores

    @scores.setter
    def scores(self, scores: Floats) -> None:
        self._scores = scores
        self._predictions: Floats | None = None
        self._loss: float | None = None

    @property
    def plain_scores(self) -> Floats:
        """The scores without the offsets: those that the rows would have as new ones."""
        return self.scores if self.offsets is None else self.scores - self.offsets

    @property
    def predictions(self) -> Floats:
        if self._predictions is None:
            self._predictions = self.likelihood.predictions(self.scores)
        return self._predictions

    @property
    def residuals(self) -> Floats:
        return self.y - self.predictions

    @property
    def variances(self) -> Floats:
        """The variance that the model gives each residual."""
        return self.weights * self.dispersion

    @property
    def loss(self) -> float:
        if self._loss is None:
            self._loss = self.likelihood.loss(self.y, self.scores)
        return self._loss

    @property
    def objective(self) -> float:
        return self.loss + self._penalty(self.coefficients)

    @property
    def freedom(self) -> Floats:
        """The effective number of parameters of each feature, averaged over the outputs."""
        return np.asarray(1 - self.penalties * self.inverse.diagonal(0, 1, 2).mean(axis=0))

    @property
    def spare_rows(self) -> float:
        """The degrees of freedom of the residuals."""
        return max(self.y.shape[1] - float(self.freedom.sum()), 1.0)

    @property
    def dispersion(self) -> float:
        """The variance of the noise, for a row of weight 1."""
        if not self.likelihood.has_dispersion:
            return 1.0
        loss = self.loss + _LEAST_NOISE * self.null_loss
        return max(2 * loss / (self.spare_rows * len(self.y)), 1e-300)

    def predict(self, scores: Floats) -> Floats:
        """Return the predictions for other rows' scores. A number stays within `score_range`."""
        return self.likelihood.predictions(scores.clip(*self.score_range))

    @property
    def score_range(self) -> tuple[float, float]:
        """For a number, the range of its own scores: rare extremes together could far exceed it."""
        if not self.likelihood.has_dispersion:
            return -np.inf, np.inf
        own = self.likelihood.scores(self.y) if self.likelihood.link == "identity" else self.scores
        return float(min(own.min(), self.scores.min())), float(max(own.max(), self.scores.max()))

    def with_features(self, features: Design, groups: Ints, doubts: Floats) -> Self:
        """Return the fit with more features, in groups that are numbered from 0."""
        new, old_width = copy.copy(self), self.design.width
        new.design = Design.stacked([self.design, features])
        border = new.design.cross(features, self.weights)
        upper = np.concatenate([self.products, border[:, :, :old_width].swapaxes(1, 2)], axis=2)
        new.products = np.concatenate([upper, border], axis=1)
        new.coefficients = np.pad(self.coefficients, ((0, 0), (0, features.width)))
        new.groups = np.append(self.groups, groups + self.groups.max() + 1)
        new.doubts = np.append(self.doubts, doubts)
        new.penalties = np.append(self.penalties, np.full(features.width, self.weights.mean()))
        new.invert()
        new.tune(new.groups > self.groups.max())
        return new

    def without_features(self, gone: Marks) -> Self:
        """Return the fit without the features that a boolean array marks."""
        new, kept = copy.copy(self), ~gone
        new.design = self.design.only(kept)
        new.products = self.products[:, kept][:, :, kept]
        new.penalties, new.groups = self.penalties[kept], self.groups[kept]
        new.coefficients, new.doubts = self.coefficients[:, kept], self.doubts[kept]
        new.scores = new.scores_for(new.coefficients)
        new.invert()
        # The other features take over what they can mimic of the lost ones, which saves steps.
        lost = self._times(self.products[:, kept][:, :, gone], self.coefficients[:, gone])
        mimicking = copy.copy(new)
        mimicking.coefficients = new.coefficients + new.solved(lost)
        mimicking.scores = new.scores_for(mimicking.coefficients)
        new = min(new, mimicking, key=lambda each: each.objective)
        new.optimise()
        return new

    def predict_left_out(self, train: Ints, test: Ints, *, plain: bool = False) -> Floats:
        """Fit the same features and penalties to some of the rows, and predict others.

        `plain` predictions leave out the offsets.
        """
        part, left_out = copy.copy(self), self.design.in_rows(test)
        part.y, part.design = self.y[:, train], self.design.in_rows(train)
        part.scores = self.scores[:, train]
        if len(train) + len(test) == self.y.shape[1]:  # It is quicker to take the few rows out.
            part.weights = self.weights[:, train]
            part.products = self.products - left_out.cross(left_out, self.weights[:, test])
            part.invert()
        else:
            part.refresh()
        part.optimise()
        scores = left_out.combined(part.coefficients)
        if self.offsets is not None and not plain:
            scores += self.offsets[:, test]
        return part.predict(scores)

    def refresh(self) -> None:
        """Compute the curvature anew, with the weights of the present predictions."""
        self.weights = self.likelihood.weights(self.predictions)
        self.products = self.design.cross(self.design, self.weights)
        self.invert()

    def optimise(self) -> None:
        """Find the best coefficients, by conjugate gradients that `inverse` preconditions."""
        tolerance = _TOLERANCE * self.dispersion
        direction, last_gradient, last_promise = np.zeros_like(self.coefficients), None, 1.0
        for count in range(1, _MOST_STEPS):
            if count % _STEPS_PER_REFRESH == 0:
                self.refresh()
                last_gradient = None
            check_wanted()
            still_working()
            gradient = self._gradient()
            step = self.solved(gradient)
            promise = float(np.vdot(gradient, step))
            if promise < 2 * tolerance:
                break
            carried = 0.0
            if last_gradient is not None:
                carried = max(0.0, float(np.vdot(gradient - last_gradient, step)) / last_promise)
            direction, last_gradient, last_promise = step + carried * direction, gradient, promise
            change = self.design.combined(direction)
            length, _ = self.line_search(change, direction)
            self.coefficients = self.coefficients + length * direction
            self.scores = self.scores + length * change
            tolerance = _TOLERANCE * self.dispersion

    def line_search(self, change: Floats, direction: Floats, steps: int = 1) -> tuple[float, float]:
        """Move the scores by a multiple of `change`, and the coefficients by that of `direction`.

        Returns the multiple that Newton's method reaches, and by how much the objective falls.
        """
        length, start = 0.0, self.objective
        best, pull = start, self.penalties * direction
        for _ in range(steps):
            predictions = self.predictions
            if length:
                predictions = self.likelihood.predictions(self.scores + length * change)
            slope = np.vdot(self.y - predictions, change)
            slope -= np.vdot(pull, self.coefficients + length * direction)
            curvature = self.likelihood.curvature(predictions, change) + np.vdot(pull, direction)
            step = float(slope / max(float(curvature), 1e-300))
            for _ in range(12):  # Newton's step may overshoot where the curvature changes fast.
                tried = length + step
                value = self._objective(
                    self.scores + tried * change, self.coefficients + tried * direction
                )
                if value <= best:
                    length, best = tried, value
                    break
                step /= 3
        return length, start - best

    def tune(self, which: Marks | None = None, rounds: int = 3) -> None:
        """Set the penalty of each group, or of the marked features, to that which the data suggest.

        This is MacKay's rule for the prior under which the data are likeliest: a group's penalty
        is the noise, times its effective number of parameters, over its squared coefficients.
        """
        tuned = self.groups > 0 if which is None else which
        sizes = np.bincount(self.groups).clip(1)
        information = np.bincount(self.groups, self.products.diagonal(0, 1, 2).mean(axis=0))
        most = np.maximum(_MOST_SHRINKAGE * information / sizes, _LEAST_PENALTY)
        self.optimise()
        dispersion = self.dispersion
        # Near its minimum the objective is a parabola, on which penalties can be tried quickly.
        coefficients = self.coefficients
        pull = self.penalties * coefficients + self._times(self.products, coefficients)
        for _ in range(rounds):
            freedom = np.bincount(self.groups, self.freedom.clip(1e-9) * self.doubts) * len(self.y)
            squares = np.bincount(self.groups, np.square(coefficients).sum(axis=0))
            suggested = (dispersion * freedom / squares.clip(1e-300)).clip(_LEAST_PENALTY, most)
            self.penalties = np.where(tuned, suggested[self.groups], self.penalties)
            self.invert()
            coefficients = self._times(self.inverse, pull)
        self.optimise()

    def _gradient(self) -> Floats:
        return np.asarray(self.design.sums(self.residuals) - self.penalties * self.coefficients)

    def solved(self, gradient: Floats) -> Floats:
        """Return Newton's step for a gradient."""
        if self.likelihood.link != "softmax":
            return self._times(self.inverse, gradient)
        # Adding the same to every class changes nothing, so the steps keep clear of that.
        step = self._times(self.inverse, gradient - gradient.mean(axis=0))
        return np.asarray(step - step.mean(axis=0))

    def scores_for(self, coefficients: Floats) -> Floats:
        """Return the scores that some coefficients give its own rows."""
        scores = self.design.combined(coefficients)
        return scores if self.offsets is None else scores + self.offsets

    def _objective(self, scores: Floats, coefficients: Floats) -> float:
        return self.likelihood.loss(self.y, scores) + self._penalty(coefficients)

    def _penalty(self, coefficients: Floats) -> float:
        return float(np.vdot(self.penalties * coefficients, coefficients)) / 2

    def invert(self) -> None:
        """Bring `inverse` up to date with `products` and `penalties`."""
        self.inverse = np.linalg.inv(self.products + np.diag(self.penalties))

    @staticmethod
    def _times(matrices: Floats, vectors: Floats) -> Floats:
        return np.asarray((matrices @ vectors[:, :, None])[:, :, 0])
