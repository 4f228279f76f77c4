"""How well the drivers predict rows that the model was not fitted to."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dora_nb._base import table_sizes
from dora_nb._base.arrays import Floats, Ints
from dora_nb._finding.drivers.drivers import Drivers, select_drivers
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._io.limits import FEW_VALUES
from dora_nb._sets.target import Target, TargetClasses
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.sample import steering_sample
from dora_nb._stats.additive.terms import TableTerm
from dora_nb._stats.resampling import FOLDS, folds
from dora_nb._stats.skill import ranking_skill
from dora_nb._stats.survival import concordance

# A long table's folds keep its drivers if luck in choosing them can explain at most this share.
_NEGLIGIBLE_LUCK = 0.02
# No probability is taken to be lower, so that one surprise cannot outweigh all other rows.
_LEAST_PROBABILITY = 1e-6


class _Fold(NamedTuple):
    """How many of each row's cases are fitted to; the rows left out, and their numbers of cases."""

    fitted: Floats
    left_out: Ints
    frequency: Floats | None


class _Predicted(NamedTuple):
    """Rows left out, what each counts for, its prediction, and the mean of the rows fitted to."""

    rows: Ints
    masses: Floats
    predicted: Floats
    guessed: Floats


def performance(drivers: Drivers, level: float, seed: int) -> dict[str, float]:
    """Cross-validate, and return each figure beside that of always guessing the average."""
    target = drivers.data.target
    each_fold = list(_predictions(drivers, level, seed))
    if not each_fold:  # A single unit, or a single time, leaves no rows out.
        return {}
    predicted = _Predicted(
        *(np.concatenate(each, axis=-1) for each in zip(*each_fold, strict=True))
    )
    if (durations := drivers.data.table.measures.numbers("duration")) is not None:
        rows, masses, (risks,), _ = predicted
        share = concordance(durations[rows], target.y[0, rows], risks * bool(drivers), masses)
        return {"concordance": share, "baseline_concordance": 0.5}
    if target.classes is None:
        return _for_numbers(target, predicted)
    figures = _for_classes(target, target.classes, predicted, ranks=bool(drivers))
    if (rating := drivers.told.data.target) is not target:
        outputs = target.classes.output_of[target.classes.codes]
        masses = drivers.data.inputs.rows.masses()
        of_output = np.bincount(outputs, masses * rating.y[0]) / np.bincount(outputs, masses)
        means = (of_output[None] @ each for each in (predicted.predicted, predicted.guessed))
        figures |= _for_numbers(rating, _Predicted(predicted.rows, predicted.masses, *means))
    return figures


def _predictions(drivers: Drivers, level: float, seed: int) -> Iterator[_Predicted]:
    data, reselects = drivers.data, must_reselect(drivers)
    telling_share, left_out = np.count_nonzero(data.y[0]) / data.y.shape[1], 0.0
    if (classes := data.target.classes) is not None:
        telling_share = 1 - classes.sizes.max() / classes.sizes.sum()
    for fold in _folds(data, seed):
        rows = data.inputs.rows.part(fold.left_out).with_frequency(fold.frequency)
        tested, _ = steering_sample(
            data.inputs.part(fold.left_out, rows), data.y[:, fold.left_out], seed
        )
        guess = data.inputs.rows.with_frequency(fold.fitted).mean(data.y)
        predicted = guessed = guess.repeat(tested.rows.count, axis=1)
        if drivers and np.ptp(data.y[:, fold.fitted > 0], axis=1).any():
            if reselects:
                predicted = _reselected(drivers, fold.fitted, level).predict(tested)
            else:
                predicted = drivers.model.on_frequencies(fold.fitted).predict(tested)
        yield _Predicted(tested.table_rows(), tested.rows.masses(), predicted, guessed)
        left_out += telling_share * rows.n_cases
        if left_out >= table_sizes.LEFT_OUT_CASES and _has_independent_cases(data):
            return


def _has_independent_cases(data: ModelData) -> bool:
    """Tell whether each case may be left out on its own, even if others share its row.

    A row with a count is as a rule a cell of a table of frequencies. But many cases with exactly
    the same measurement are copies, which a model could learn by heart.
    """
    is_measured = data.target.classes is None and data.table.target.distinct > FEW_VALUES
    return data.cases.are_rows and not (is_measured and data.table.counts is not None)


def _folds(data: ModelData, seed: int) -> Iterator[_Fold]:
    counts = data.table.counts
    if counts is not None and _has_independent_cases(data):
        for dealt in np.random.default_rng(seed).multinomial(counts, [1 / FOLDS] * FOLDS).T:
            if dealt.any() and (dealt < counts).any():
                yield _Fold(1.0 * (counts - dealt), np.flatnonzero(dealt), 1.0 * dealt[dealt > 0])
        return
    frequency = data.inputs.rows.frequency
    for is_fitted, left_out in folds(data.cases, data.inputs.rows.count, seed):
        if frequency is None:
            yield _Fold(is_fitted.view(np.uint8), left_out, None)
        else:
            yield _Fold(frequency * is_fitted, left_out, frequency[left_out])


def must_reselect(drivers: Drivers) -> bool:
    """Tell whether each fold must choose its own drivers, or may fit the same terms again.

    The best of m useless terms gains about log m nats by luck, and no term owes much more than
    that to having been chosen. Where cases share a cluster, each may count as that many.
    """
    data, model = drivers.data, drivers.tested
    fit, rows = model.fit, model.fit.rows
    if data.inputs.rows.count <= table_sizes.RESELECTED_ROWS:
        return True
    inside, nats = set(data.held), 0.0
    for term in drivers.chosen:
        new = [column for column in term.columns if column not in inside]
        nats += data.tester.log_choices(term, model, new)
        inside.update(new)
    if rows.cluster is not None:
        nats *= rows.n_cases / rows.n_independent
    elif not _has_independent_cases(data):
        nats *= rows.n_cases / rows.count
    return nats * fit.dispersion > _NEGLIGIBLE_LUCK * fit.null_loss


def _reselected(drivers: Drivers, frequency: Floats, level: float) -> AdditiveModel:
    """Return the model that some cases give on their own."""
    data, (places,) = drivers.data, np.nonzero(frequency)
    part = data.in_rows(places, None if data.table.counts is None else frequency[places])
    # The sets that searches found are offered again, but must pass their tests in these rows.
    # The order is in no search, so an interaction with it must be proposed anew.
    interactions = drivers.tested.interactions
    sets = [term for term in interactions if term.columns[1:] and data.time not in term.columns]
    tables = [
        term if isinstance(term, TableTerm) else part.as_table(data.table, term.columns)
        for term in part.own_terms(drivers.tested, sets)
    ]
    model, supports, *_ = select_drivers(part, tables, level, final=False)
    if not supports:
        from_core = part.own_terms(drivers.tested, drivers.from_core)
        model = model.with_terms([term for term in from_core if term not in model.terms])
    return part.model_for_predictions(model)


def _for_numbers(target: Target, left_out: _Predicted) -> dict[str, float]:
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
    target: Target, classes: TargetClasses, left_out: _Predicted, *, ranks: bool
) -> dict[str, float]:
    codes, shares, output_of = classes.codes[left_out.rows], classes.shares, classes.output_of
    mean = functools.partial(np.average, weights=left_out.masses)
    predicted, guessed = (
        np.concatenate([1 - each, each]) if output_of.max() == len(each) else each
        for each in (left_out.predicted, left_out.guessed)
    )

    def log_loss(probabilities: Floats) -> float:
        own = probabilities[output_of[codes], np.arange(len(codes))] * shares[codes]
        return -float(mean(np.log(own.clip(_LEAST_PROBABILITY))))

    # Of two classes the rarer is ranked against the other; of more, each against all the others.
    skills, rates = [], [float(mean(codes == code)) for code in target.followed]
    for code, rate in zip(target.followed, rates, strict=True):
        if 0 < rate < 1:
            scores = predicted[output_of[code]] if ranks else np.zeros(len(codes))
            skills.append((*ranking_skill(codes == code, scores, left_out.masses), rate))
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
