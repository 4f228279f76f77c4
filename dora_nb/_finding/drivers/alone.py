"""What each candidate tells about the target with no other column."""

import math

import numpy as np

from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.term_test import TermTester


def share_alone(model: AdditiveModel, empty: AdditiveModel, number: int) -> float:
    """Return the share of the variance, or of the uncertainty, that a column explains alone.

    It has the terms that it has on its own in `model`, or else its main term. `empty` has none.
    """
    terms = [term for term in model.terms if term.columns == (number,)]
    fit = empty.with_terms(terms or [empty.main_terms[number]]).tuned().fit
    # Akaike's correction: each parameter gains this much on the rows that it was fitted to.
    parameters = float(fit.degrees_of_freedom[1:].sum()) * max(1, len(fit.y) - 1)
    gain = max(fit.null_loss - fit.outcome.loss - parameters * fit.dispersion / 2, 0.0)
    if fit.outcome.hazards:  # Nearly all of Cox's loss is the order of like rows (O'Quigley).
        return -math.expm1(-2 * gain / fit.rows.total(fit.y))
    return min(gain / fit.null_loss, 1.0)


def q_values(data: ModelData) -> dict[int, float]:
    """Return the false discovery rate at which each candidate is significant with no other.

    The tests allow for units and time, and the rates are Benjamini and Hochberg's.
    """
    numbers, empty = data.table.candidates, data.model_for_tests(data.dependence, with_given=False)
    p_values = np.exp([TermTester(1).column(number, empty).log_p for number in numbers])
    highest_first = np.argsort(-p_values, kind="stable")
    rates = p_values[highest_first] * len(numbers) / np.arange(len(numbers), 0, -1)
    rates = np.minimum.accumulate(rates)
    return {numbers[place]: float(rate) for place, rate in zip(highest_first, rates, strict=True)}
