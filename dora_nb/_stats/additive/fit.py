"""A generalised linear model with a ridge penalty, to which terms can be added cheaply."""

import copy
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from dora_nb._base.abandoning import check_wanted
from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.blocks import blocks
from dora_nb._base.caching import computed_once
from dora_nb._base.progress import still_working
from dora_nb._stats.additive.curvature import Curvature
from dora_nb._stats.additive.design import Design, Marks
from dora_nb._stats.additive.families import Family
from dora_nb._stats.additive.hazards import Hazards
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.rows import ModelRows
from dora_nb._stats.additive.terms import INTERCEPT, Term, design_of

# The least penalty keeps coefficients finite where a feature separates the classes perfectly. On
# very many cases that takes a share of the loss.
_LEAST_PENALTY, _LEAST_PENALTY_SHARE = 0.02, 1e-7
# It is also at least a share of the information, so that rounding cannot swamp it. Wide terms need
# more, or their equations would take very many steps.
_LEAST_SHRINKAGE, _LEAST_WIDE_SHRINKAGE = 1e-9, 1e-4
# The greatest leaves a group of features about a thirtieth of its free effect, so it can recover.
_MOST_SHRINKAGE = 30.0
_MOST_STEPS, _STEPS_PER_REFRESH = 40, 8
# The curvature counts as fresh until the loss has changed by this share.
_MOST_DRIFT = 0.005
# A fit without some terms ends once it could make up only this share of what it lost.
_SHARE_OF_LOST = 0.005
# A line search ends once its next step promises about half this share of what it has gained.
_SLIGHT_STEP = 0.03
# Noise is taken to be at least this share of the target's variance; the rest is rounding.
_LEAST_NOISE = 1e-6


class Tolerance(NamedTuple):
    """A fit ends once its next step promises less than some nats, or than a share of the loss."""

    nats: float
    share: float


#: While terms are chosen, and for a model whose figures are shown.
ROUGH, PRECISE = Tolerance(0.05, 3e-5), Tolerance(1e-4, 1e-11)


class FittedRows(NamedTuple):
    """What a model is fitted to.

    Attributes
    ----------
    inputs, filter
        The table's rows, and the filter that a `Design` applies to them.
    y, rows
        The target of the rows that come out of that, and what each stands for.
    sample, places
        Of a long table, the rows that give the curvature, and their places. Otherwise all rows.
    """

    inputs: Inputs
    filter: Any
    y: Floats
    rows: ModelRows
    sample: Inputs
    places: Ints | slice

    def design(self, terms: Sequence[Term], *, sampled: bool = False) -> Design:
        return design_of(terms, self.sample if sampled else self.inputs, self.filter)


class Outcome:
    """Scores, and the predictions and the loss that they give.

    They are `start` + `step` × `change`. A long table's are stored as float32, to save memory.
    Cox's model also has `hazards`, the baseline that fits them.
    """

    def __init__(
        self, data: FittedRows, family: Family, start: Floats, change: Floats, step: float = 1.0
    ) -> None:
        dtype: Any = np.float64 if data.sample is data.inputs else np.float32
        self.scores: Floats = np.empty(change.shape, dtype)
        self.predictions = self.scores if family.link == "identity" else np.empty_like(self.scores)
        self.loss, self.hazards = 0.0, None
        if family.losses is None:
            self.scores[:] = start + step * change
            self.hazards = Hazards(data.rows, data.y[0], self.scores_at(slice(None))[0])
            self.predictions[0], self.loss = self.hazards.expected.clip(max=1e30), self.hazards.loss
            return
        for block in blocks(data.rows.count):
            self.scores[:, block] = start[:, block] + step * change[:, block]
            scores = self.scores_at(block)
            self.predictions[:, block] = predictions = family.predictions(scores)
            self.loss += data.rows.total(
                family.losses(data.y[:, block], scores, predictions), block
            )

    def scores_at(self, places: Ints | slice) -> Floats:
        return self.scores[:, places].astype(np.float64, copy=False)

    def predictions_at(self, places: Ints | slice = slice(None)) -> Floats:
        return self.predictions[:, places].astype(np.float64, copy=False)


class Fit:
    """Coefficients that minimise loss + Σ penalty × coefficient² / 2. Term 0 is the intercept.

    The loss and its gradient always come from all rows. The curvature only steers the steps. So it
    is kept, and extended when terms are added, even though it drifts as the predictions change.

    Attributes
    ----------
    coefficients : (outputs, features)
    groups : (features,)
        Features of one group share a penalty, which `tuned` sets.
    penalty_multipliers : (features,)
        How strongly `tuned` shrinks each: 1 as a rule, more for a feature that was picked from
        many and so looks stronger than it is, and 0 for one that is to be left free.
    """

    def __init__(self, data: FittedRows, family: Family) -> None:
        self.data, self.family, self.y = data, family, data.y
        self.terms: tuple[Term, ...] = (INTERCEPT,)
        self.design = data.design(self.terms)
        self.groups, self.penalty_multipliers = np.zeros(1, np.int64), np.ones(1)
        self._start_at_mean()
        self.null_loss = max(self.outcome.loss, 1e-300)
        self._refresh(np.full(1, 1e-8))

    @property
    def rows(self) -> ModelRows:
        return self.data.rows

    @property
    def residuals(self) -> Floats:
        return np.subtract(self.y, self.outcome.predictions, dtype=np.float64)

    @property
    def penalties(self) -> Floats:
        return self.curvature.penalties

    @property
    def objective(self) -> float:
        return self.outcome.loss + self._penalty(self.coefficients)

    @property
    def is_sampled(self) -> bool:
        """Whether the curvature comes from some of the rows."""
        return len(self.curvature.weights[0]) < self.rows.count

    @computed_once
    def gradient(self) -> Floats:
        """How fast the loss, without the penalty, falls with each coefficient."""
        return self.design.sums(self.rows.weighted(self.residuals))

    @property
    def degrees_of_freedom(self) -> Floats:
        """The effective number of parameters of each feature, averaged over the outputs."""
        return np.asarray(1 - self.penalties * self.curvature.variances().mean(axis=0))

    @computed_once
    def spare_cases(self) -> float:
        """The degrees of freedom of the residuals."""
        return max(self.rows.n_cases - float(self.degrees_of_freedom.sum()), 1.0)

    @computed_once
    def dispersion(self) -> float:
        """The variance of the noise, over that which the family gives. It is Pearson's estimate."""
        if not self.family.has_dispersion:
            return 1.0
        squares = 2 * self.outcome.loss
        if self.family.link != "identity":
            variances = self.family.variances(self.outcome.predictions_at())
            squares = self.rows.total(np.square(self.residuals) / variances)
        squares += 2 * _LEAST_NOISE * self.null_loss
        return max(squares / (self.spare_cases * len(self.y)), 1e-300)

    def with_terms(self, terms: Sequence[Term], penalty_multipliers: Sequence[Floats]) -> Self:
        """Return the fit with more terms, whose penalties are set as by `tuned`.

        Each term has a multiplier for each of its features.
        """
        new: Self = copy.copy(self)
        more = self.data.design(terms)
        new.terms, new.design = (*self.terms, *terms), self.design + more
        for term in terms:
            new.groups = np.append(new.groups, term.groups + new.groups[-1] + 1)
        new.penalty_multipliers = np.concatenate([self.penalty_multipliers, *penalty_multipliers])
        new.coefficients = np.hstack([self.coefficients, np.zeros((len(self.y), more.width))])
        own_gradient = more.sums(self.rows.weighted(self.residuals))
        vars(new)["gradient"] = np.hstack([self.gradient, own_gradient])
        one_case = self.curvature.weights.sum() / (self.rows.n_cases * len(self.y))
        penalty = one_case * max(1.0, _LEAST_SHRINKAGE * self.rows.n_cases)
        penalties = np.append(self.penalties, np.full(more.width, penalty))
        if more.has_wide:
            new._refresh(penalties)
        else:
            sampled = self.data.design(terms, sampled=True) if self.is_sampled else more
            new.curvature = self.curvature.with_narrow(sampled, penalties)
        new._tune(new.groups > self.groups[-1], ROUGH)
        return new

    def without_terms(self, terms: Sequence[Term], *, optimise: bool = True) -> Self:
        """Return the fit without some terms. If others are added next, that will optimise it."""
        new: Self = copy.copy(self)
        kept = ~self.marks(terms)
        new.terms = tuple(term for term in self.terms if term not in terms)
        new.design, new.curvature = self.design.only(kept), self.curvature.only(kept)
        new.groups, new.penalty_multipliers = self.groups[kept], self.penalty_multipliers[kept]
        lost, starts = 0.0, [self.coefficients[:, kept]]
        if not self.design.is_wide[~kept].any():
            # The other features take over what they can mimic of the lost ones, which saves steps.
            pull = np.zeros_like(self.coefficients)
            pull[:, ~kept] = self.pull_of(~kept)
            lost = float(np.vdot(pull, self.coefficients)) / 2
            mimicking = self.coefficients - self.curvature.solve(pull[:, None])[:, 0]
            starts.insert(0, mimicking[:, kept])
        # Where classes are separated, large coefficients offset each other, and both may fail.
        for start in starts:
            new._move_to(start)
            if new.outcome.loss <= min(self.objective + 3 * lost + 1, self.null_loss):
                break
        if new.outcome.loss > 1.1 * self.null_loss:  # Clearly worse than no term at all.
            new._start_at_mean()
            new._refresh(new.penalties)
        if optimise:
            nats = max(ROUGH.nats, _SHARE_OF_LOST * lost / self.dispersion)
            new._optimise(ROUGH._replace(nats=nats))
        return new

    def pull_of(self, marks: Marks) -> Floats:
        """Return about the gradient that some narrow features would have in a fit without them."""
        covariances = self.curvature.covariances(marks)
        return np.asarray(np.linalg.solve(covariances, self.coefficients[:, marks, None])[:, :, 0])

    def tuned(self, tolerance: Tolerance = ROUGH) -> Self:
        """Return the fit with every penalty set anew, and a fresh curvature if that has drifted."""
        new: Self = copy.copy(self)
        drift = abs(self.outcome.loss / self._loss_at_refresh - 1)
        if self.family.link != "identity" and drift > _MOST_DRIFT:
            new._refresh(self.penalties)
        new._tune(self.groups > 0, tolerance)
        if tolerance is PRECISE and self.family.link != "identity":  # Intervals rest on it.
            new._refresh(new.penalties)
        return new

    def with_rows(self, rows: ModelRows) -> Self:
        """Return the same fit, whose rows stand for something else. It is not fitted again."""
        new: Self = copy.copy(self)
        new.data = self.data._replace(rows=rows)
        return new

    def on_frequencies(self, frequency: Floats) -> Self:
        """Fit the same terms and penalties with other frequencies. 0 leaves a row out."""
        new: Self = self.with_rows(self.rows.with_frequency(frequency))
        new._move_to(self.coefficients)
        new._optimise(ROUGH._replace(share=PRECISE.share))
        return new

    def marks(self, terms: Sequence[Term]) -> Marks:
        """Return for each feature whether it belongs to one of these terms."""
        return np.array([term in terms for term in self.terms]).repeat(self.design.widths)

    def newton_step(self, gradient: Floats) -> Floats:
        """Return the change of the coefficients that a gradient calls for."""
        if not self.family.outputs_add_to_one:
            return self.curvature.solve(gradient[:, None])[:, 0]
        # Adding the same to every class changes nothing, so the steps keep clear of that.
        step = self.curvature.solve((gradient - gradient.mean(axis=0))[:, None])[:, 0]
        return np.asarray(step - step.mean(axis=0))

    def line_search(
        self, change: Floats, direction: Floats, steps: int = 1
    ) -> tuple[float, Outcome, float]:
        """Move the scores by a multiple of `change`, and the coefficients by that of `direction`.

        Returns the multiple that Newton's method reaches, the outcome there, and by how much the
        objective falls.
        """
        length, outcome, pull = 0.0, self.outcome, self.penalties * direction
        best = start = self.objective
        for _ in range(steps):
            slope = -float(np.vdot(pull, self.coefficients + length * direction))
            curvature = float(np.vdot(pull, direction))
            for block in blocks(self.rows.count):
                predictions = outcome.predictions_at(block)
                own = change[:, block]
                slope += self.rows.total((self.y[:, block] - predictions) * own, block)
                curvature += self.rows.total(self.family.curvatures(predictions, own), block)
            if outcome.hazards:
                curvature -= outcome.hazards.curvature_taken_up(change[0])
            step = slope / max(curvature, 1e-300)
            if length and step * slope < _SLIGHT_STEP * (start - best):
                break
            for _ in range(12):  # Newton's step may overshoot where the curvature changes fast.
                tried = Outcome(self.data, self.family, self.outcome.scores, change, length + step)
                value = tried.loss + self._penalty(self.coefficients + (length + step) * direction)
                if value <= best:
                    length, outcome, best = length + step, tried, value
                    break
                step /= 3
        return length, outcome, start - best

    def _start_at_mean(self) -> None:
        coefficients = np.zeros((len(self.y), self.design.width))
        coefficients[:, :1] = self.family.scores(self.rows.mean(self.y))
        self._move_to(coefficients)

    def _move_to(self, coefficients: Floats) -> None:
        scores = self.design.scores(coefficients)
        self.coefficients = coefficients
        self.outcome = Outcome(self.data, self.family, np.broadcast_to(0.0, scores.shape), scores)
        self._forget("gradient", "spare_cases", "dispersion")

    def _forget(self, *names: str) -> None:
        for name in names:
            vars(self).pop(name, None)

    def _refresh(self, penalties: Floats) -> None:
        """Compute the curvature anew. A sample would have too few rows for a wide term's."""
        data, design, rows = self.data, self.design, self.rows
        places: Ints | slice = slice(None)
        if data.sample is not data.inputs and not design.has_wide:
            design, rows = data.design(self.terms, sampled=True), data.sample.rows
            places = data.places
        weights = rows.weighted(self.family.variances(self.outcome.predictions_at(places)))
        self.curvature = Curvature(design, weights, penalties)
        self._loss_at_refresh = max(self.outcome.loss, 1e-300)
        self._forget("spare_cases", "dispersion")

    def _optimise(self, tolerance: Tolerance) -> None:
        """Find the best coefficients, by conjugate gradients that the curvature preconditions."""
        direction, last_gradient, last_promise = np.zeros_like(self.coefficients), None, 1.0
        for count in range(1, _MOST_STEPS):
            if count % _STEPS_PER_REFRESH == 0:
                self._refresh(self.penalties)
                last_gradient = None
            check_wanted()
            still_working()
            gradient = self.gradient - self.penalties * self.coefficients
            step = self.newton_step(gradient)
            promise = float(np.vdot(gradient, step))
            if promise / 2 < max(
                tolerance.nats * self.dispersion, tolerance.share * self.outcome.loss
            ):
                break
            carried = 0.0
            if last_gradient is not None:
                carried = max(0.0, float(np.vdot(gradient - last_gradient, step)) / last_promise)
            direction, last_gradient, last_promise = step + carried * direction, gradient, promise
            length, outcome, _ = self.line_search(self.design.scores(direction), direction)
            if not length:
                break
            self.coefficients, self.outcome = self.coefficients + length * direction, outcome
            self._forget("gradient", "dispersion")

    def _tune(self, tuned: Marks, tolerance: Tolerance) -> None:
        """Set the penalties of the marked features to those that the data suggest, and fit again.

        This is MacKay's rule for the prior under which the data are likeliest: a group's penalty
        is the noise, times its effective number of parameters, over its squared coefficients.
        Near its minimum the objective is a parabola, on which penalties are tried without any rows.
        """
        groups = self.groups
        of_each = self.curvature.information().mean(axis=0)
        information = np.bincount(groups, of_each) / np.bincount(groups).clip(1)
        gradient = self.gradient - self.penalties * self.coefficients
        coefficients = self.coefficients + (step := self.newton_step(gradient))
        self._forget("spare_cases", "dispersion")
        dispersion = self.dispersion
        if self.family.link == "identity":  # The noise as it will be after that step.
            promised = float(np.vdot(gradient, step)) / 2 / max(self.outcome.loss, 1e-300)
            dispersion *= max(1 - promised, _LEAST_NOISE)
        is_wide = np.bincount(groups, self.design.is_wide) > 0
        shrinkage = np.where(is_wide, _LEAST_WIDE_SHRINKAGE, _LEAST_SHRINKAGE)
        least = np.maximum(_LEAST_PENALTY * min(dispersion, 1.0), shrinkage * information)
        if self.family.link != "identity":
            least = np.maximum(least, _LEAST_PENALTY_SHARE * self.null_loss)
        most = np.maximum(_MOST_SHRINKAGE * information, least)
        for _ in range(3):
            degrees_of_freedom = (
                self.degrees_of_freedom.clip(1e-9) * self.penalty_multipliers * len(self.y)
            )
            squares = np.bincount(groups, np.square(coefficients).sum(axis=0))
            with np.errstate(over="ignore"):
                suggested = (
                    dispersion * np.bincount(groups, degrees_of_freedom) / squares.clip(1e-300)
                )
            old = self.penalties
            new = np.where(tuned, suggested.clip(least, most)[groups], old)
            self.curvature = self.curvature.with_penalties(new)
            coefficients = coefficients + self.newton_step((old - new) * coefficients)
        self._forget("spare_cases", "dispersion")
        self._optimise(tolerance)

    def _penalty(self, coefficients: Floats) -> float:
        return float(np.vdot(self.penalties * coefficients, coefficients)) / 2
