"""How sure a finding is: its p-value, and how well it predicts rows that were left out."""

from collections.abc import Mapping

import numpy as np

from dora_nb._base.wording import counted, joined, named, quoted
from dora_nb._finding.drivers.observed import spreads
from dora_nb._finding.finding import FindingData
from dora_nb._text import figures
from dora_nb._text.brief import brief_level

# A model that explains less than this share predicts no better than the average.
_NOTHING = 0.0005
# Two standard deviations differ if one is this many times the other.
_WIDER = 1.2


def chance_sentence(found: FindingData) -> str:
    """Give the p-value of all but the given columns, or "" if a caution puts it in doubt."""
    cases = found.drivers.data.cases
    is_in_doubt = found.copied_share or any(each.option != "weights" for each in found.row_cautions)
    if is_in_doubt or not found.drivers or found.p_value > found.level:
        return ""
    allowed = [] if cases.units is None else [counted(cases.n_units, "unit")]
    allowed += [] if cases.times is None else ["time"]
    allowing = f", allowing for {joined(allowed)}" if allowed else ""
    subject = "Unlikely"
    if found.given:
        subject = f"What was found beside {named(found.names(found.given), 3)} is unlikely"
    return f"{subject} to be chance ({figures.p_value(found.p_value)}{allowing})."


def predicts_nothing(skill: Mapping[str, float]) -> bool:
    """Tell whether a cross-validation found the model no better than the average."""
    if "concordance" in skill:
        return skill["concordance"] < 0.5 + 10 * _NOTHING
    is_closer = skill.get("typical_error", 1) < 0.9 * skill.get("baseline_typical_error", 0)
    explained = skill.get("r2", skill.get("explained_uncertainty", 1.0))
    return explained < _NOTHING and not is_closer


def prediction_sentence(found: FindingData, skill: Mapping[str, float]) -> str:
    """Give the figure by which such a model is usually judged."""
    data = found.drivers.data
    if not skill or not found.drivers or data.target.is_too_fine:
        return ""
    where = "On rows left out"
    if data.cases.is_series:
        where = "On later rows"
    elif data.cases.units is not None:
        where = "On units left out"
    if predicts_nothing(skill):
        return (
            f"{where}, it predicts no better than the average, so the effect is slight or unsteady."
        )
    if "concordance" in skill:
        return f"{where}, concordance {_share(skill['concordance'])}."
    if "r2" in skill and skill["r2"] < _NOTHING:
        return f"{where}, it predicts most better than the average, but a few are far off."
    if "r2" in skill:
        return f"{where}, R² {_share(skill['r2'])}."
    if data.table.target.arity == 2 or skill["accuracy"] < skill["baseline_accuracy"] + 0.01:
        return f"{where}, AUC {_share(skill['auc'])}."
    right, guessed = figures.percents([skill["accuracy"], skill["baseline_accuracy"]])
    return f"{where}, {right} are predicted rightly, against {guessed} by guessing."


def spread_sentence(found: FindingData, number: int) -> str:
    """Say how a number's spread differs between a column's levels, or return "" if it does not."""
    data, effects = found.drivers.data, found.effects(number)
    if data.target.classes is not None or data.table.measures.outcomes is not None:
        return ""
    deviations = spreads(data, effects.number, effects.level_of_code)[effects.solid]
    if not deviations.max() > _WIDER * deviations.min():
        return ""
    places = [int(np.argmin(deviations)), int(np.argmax(deviations))]
    low, high = figures.numbers(deviations[places].tolist())
    narrow, wide = (brief_level(effects.levels[effects.solid[place]]) for place in places)
    return (
        f"What differs is the spread of {named(data.table.target_labels)}: its standard deviation "
        f"is {low} where {quoted(data.columns[number].label)} is {narrow}, and {high} where it "
        f"is {wide}."
    )


def _share(value: float) -> str:
    """Write a figure from 0 to 1, so that it does not read as either end unless it is."""
    if 0.995 <= value < 1:
        return "above 0.99"
    return f"{value:.3f}" if value < 0.01 else f"{value:.2f}"
