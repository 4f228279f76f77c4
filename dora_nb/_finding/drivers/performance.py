"""The figures of how well a model predicts rows that it was not fitted to."""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._finding.drivers.drivers import Drivers
from dora_nb._sets.target import Target, TargetClasses
from dora_nb._stats.skill import ranking_skill
from dora_nb._stats.survival import concordance

# No probability is taken to be lower, so that one surprise cannot outweigh all other rows.
_LEAST_PROBABILITY = 1e-6


class Predicted(NamedTuple):
    """Rows left out, what each counts for, its prediction, the fitted rows' mean, and its fold."""

    rows: Ints
    masses: Floats
    predicted: Floats
    guessed: Floats
    folds: Ints


def performance(drivers: Drivers, predicted: Predicted) -> dict[str, float]:
    """Return each figure beside that of always guessing the average."""
    target = drivers.data.target
    if (durations := drivers.data.table.measures.numbers("duration")) is not None:
        rows, masses, (risks,), *_ = predicted
        share = concordance(durations[rows], target.y[0, rows], risks * bool(drivers), masses)
        return {"concordance": share, "baseline_concordance": 0.5}
    if target.classes is None:
        return _for_numbers(target, predicted)
    if target.classes.output_of.max() == len(predicted.predicted):  # Of two, it has the second.
        own, guessed = (
            np.concatenate([1 - x, x]) for x in (predicted.predicted, predicted.guessed)
        )
        predicted = predicted._replace(predicted=own, guessed=guessed)
    figures = _for_classes(target, target.classes, predicted, ranks=bool(drivers))
    if (rating := drivers.told.data.target) is not target:
        outputs = target.classes.output_of[target.classes.codes]
        masses = drivers.data.inputs.rows.masses()
        of_output = np.bincount(outputs, masses * rating.y[0]) / np.bincount(outputs, masses)
        means, guesses = (of_output[None] @ x for x in (predicted.predicted, predicted.guessed))
        figures |= _for_numbers(rating, predicted._replace(predicted=means, guessed=guesses))
    return figures


def _for_numbers(target: Target, left_out: Predicted) -> dict[str, float]:
    y = target.y[0, left_out.rows]
    errors, guess_errors = y - left_out.predicted[0], y - left_out.guessed[0]
    mean = functools.partial(np.average, weights=left_out.masses)
    squared, baseline = mean(np.square(errors)), mean(np.square(guess_errors))
    return {
        "r2": float(1 - squared / baseline) if baseline else 0.0,
        "baseline_r2": 0.0,
        "typical_error": float(mean(np.abs(errors)) * target.unit),
        "baseline_typical_error": float(mean(np.abs(guess_errors)) * target.unit),
    }


def _for_classes(
    target: Target, classes: TargetClasses, left_out: Predicted, *, ranks: bool
) -> dict[str, float]:
    codes, shares, output_of = classes.codes[left_out.rows], classes.shares, classes.output_of
    mean = functools.partial(np.average, weights=left_out.masses)
    predicted, guessed = left_out.predicted, left_out.guessed

    def log_loss(probabilities: Floats) -> float:
        own = probabilities[output_of[codes], np.arange(len(codes))] * shares[codes]
        return -float(mean(np.log(own.clip(_LEAST_PROBABILITY))))

    # Of two classes the rarer is ranked against the other; of more, each against all the others.
    skills, rates = [], [float(mean(codes == code)) for code in target.followed]
    for code, rate in zip(target.followed, rates, strict=True):
        if 0 < rate < 1:
            scores = predicted[output_of[code]] if ranks else np.zeros(len(codes))
            skills.append((*_ranking(codes == code, scores, left_out), rate))
    # If no class can be ranked, nothing beats a guess.
    rate = sum(rates) / len(rates)
    auc, precision, rate = np.mean(skills or [(0.5, rate, rate)], axis=0).tolist()
    # The likeliest class is the commonest one of some output.
    by_output = np.lexsort((-shares, output_of))
    leaders = by_output[np.unique(output_of[by_output], return_index=True)[1]]
    likeliest = leaders[(predicted * shares[leaders, None]).argmax(axis=0)]
    baseline, guess = log_loss(guessed), np.bincount(codes, left_out.masses).argmax()
    return {
        "explained_uncertainty": 1 - log_loss(predicted) / baseline if baseline else 0.0,
        "baseline_explained_uncertainty": 0.0,
        "auc": auc,
        "baseline_auc": 0.5,
        "average_precision": precision,
        "baseline_average_precision": rate,
        "accuracy": float(mean(likeliest == codes)),
        "baseline_accuracy": float(mean(codes == guess)),
    }


def _ranking(is_own: NDArray[np.bool_], scores: Floats, left_out: Predicted) -> tuple[float, float]:
    """Return the AUC among pairs of rows from the same fold, and the average precision.

    A fold with many of a class was fitted to few, so pairs from two folds would lower the AUC.
    """
    masses = left_out.masses
    auc, precision = ranking_skill(is_own, scores, masses)
    aucs, pairs = [], []
    for fold in range(left_out.folds.max() + 1):
        inside = left_out.folds == fold
        if count := masses[inside & is_own].sum() * masses[inside & ~is_own].sum():
            aucs.append(ranking_skill(is_own[inside], scores[inside], masses[inside])[0])
            pairs.append(count)
    return float(np.average(aucs, weights=pairs)) if pairs else auc, precision
