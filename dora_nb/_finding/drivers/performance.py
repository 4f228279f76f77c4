"""How well the drivers predict rows that the model was not fitted to."""

import functools

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._finding.drivers.drivers import Drivers, select_drivers
from dora_nb._sets.target import ClassTarget, NumberTarget
from dora_nb._stats.additive.terms import Table
from dora_nb._stats.resampling import folds
from dora_nb._stats.skill import ranking_skill

# Up to so many rows, each fold selects its own drivers. On more, the choice owes little to any one
# fold, and only the coefficients are fitted again. So too where selecting would take long: with
# more candidates, or more coefficients, than these.
_RESELECTED_ROWS, _RESELECTED_COLUMNS, _RESELECTED_COEFFICIENTS = 2_000, 100, 400
# No probability is taken to be lower, so that one surprise cannot outweigh all other rows.
_LEAST_PROBABILITY = 1e-6


def performance(drivers: Drivers, level: float, seed: int) -> dict[str, float]:
    """Cross-validate, and return each figure beside that of always guessing the average."""
    data, tested, predictions, guesses = drivers.data, [], [], []
    for train, test in folds(data.cases, len(data.rows), seed):
        guess = data.sample.mean(data.y[:, train], train).repeat(len(test), axis=1)
        can_fit = drivers and data.y[:, train].std(axis=1).any()
        predictions.append(_predicted(drivers, train, test, level) if can_fit else guess)
        tested.append(test)
        guesses.append(guess)
    if not tested:  # A single unit, or a single time, leaves no rows out.
        return {}
    places, weights = np.concatenate(tested), data.sample.weights
    rows, weights = data.rows[places], np.ones(len(places)) if weights is None else weights[places]
    predicted, guessed = np.concatenate(predictions, axis=1), np.concatenate(guesses, axis=1)
    if isinstance(data.target, NumberTarget):
        return _for_numbers(data.target, rows, weights, predicted[0], guessed[0])
    return _for_classes(data.target, rows, weights, predicted, guessed, ranks=bool(drivers))


def _predicted(drivers: Drivers, train: Ints, test: Ints, level: float) -> Floats:
    data, model = drivers.data, drivers.model
    if (
        len(data.rows) > _RESELECTED_ROWS
        or len(data.candidates) > _RESELECTED_COLUMNS
        or model.fit.coefficients.size > _RESELECTED_COEFFICIENTS
    ):
        return model.fit.predict_left_out(train, test, plain=True)
    part = data.in_rows(train)
    # The sets that searches found are offered again, but must pass their tests in these rows.
    sets = [term for term in drivers.tested.interactions if len(term.columns) > 1]
    tables = [
        Table.of(term.columns, term.bins, part.inputs)
        if isinstance(term, Table)
        else part.as_table(data.table, term.columns)
        for term in sets
    ]
    model = part.model_for_predictions(select_drivers(part, tables, level, search=False).model)
    return model.fit.predict(model.scores([each.in_rows(test) for each in data.inputs]))


def _for_numbers(
    target: NumberTarget, rows: Ints, weights: Floats, predicted: Floats, guessed: Floats
) -> dict[str, float]:
    y = target.in_model_units(rows)
    mean = functools.partial(np.average, weights=weights)
    squared, baseline = mean(np.square(y - predicted)), mean(np.square(y - guessed))
    return {
        "r2": float(1 - squared / baseline) if baseline else 0.0,
        "baseline_r2": 0.0,
        "typical_error": float(mean(np.abs(y - predicted)) * target.unit),
        "baseline_typical_error": float(mean(np.abs(y - guessed)) * target.unit),
    }


def _for_classes(
    target: ClassTarget,
    rows: Ints,
    weights: Floats,
    predicted: Floats,
    guessed: Floats,
    *,
    ranks: bool,
) -> dict[str, float]:
    codes, shares = target.codes[rows], target.class_shares
    outputs, sizes = target.output_of[codes], target.sizes
    mean = functools.partial(np.average, weights=weights)
    predicted, guessed = target.for_each_output(predicted), target.for_each_output(guessed)

    def log_loss(probabilities: Floats) -> float:
        own = probabilities[outputs, np.arange(len(rows))] * shares[codes]
        return -float(mean(np.log(own.clip(_LEAST_PROBABILITY))))

    # Of two classes the rarer is ranked against the other; of more, each against all the others.
    ranked = [int(sizes.argmin())] if len(sizes) == 2 else np.flatnonzero(shares == 1).tolist()
    skills = []
    for code in ranked:
        if 0 < (rate := float(mean(codes == code))) < 1:
            scores = predicted[target.output_of[code]] if ranks else np.zeros(len(rows))
            skills.append((*ranking_skill(codes == code, scores, weights), rate))
    auc, precision, rate = np.mean(skills, axis=0).tolist() if skills else (0.5, np.nan, np.nan)
    baseline = log_loss(guessed)
    return {
        "explained_uncertainty": 1 - log_loss(predicted) / baseline if baseline else 0.0,
        "baseline_explained_uncertainty": 0.0,
        "auc": auc,
        "baseline_auc": 0.5,
        "average_precision": precision,
        "baseline_average_precision": rate,
        "accuracy": float(mean(target.likeliest(predicted) == codes)),
        "baseline_accuracy": float(mean(codes == sizes.argmax())),
    }
