"""What the two permutation tests found, in words."""

from collections.abc import Hashable, Sequence

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._base.wording import counted, names
from dora_nb._sets.shuffling import Shuffling
from dora_nb._stats.null import permutation_p_value

_LEVEL = 0.05
_SHUFFLED = {
    "rows": "the target shuffled",
    "units": "the target shuffled between whole units",
    "series": "the target shifted in time",
}
_OBSTACLES = {
    "wanders": "the target wanders in time, so no shuffle of it is like the real series",
    "unlike units": "too few units have as many rows, at the same times, to swap their targets",
    "given": "units or series cannot be shuffled within the groups of given columns",
    "exposure": "rows with unequal exposures cannot swap their targets",
    "duration": "rows that were watched for unequal times cannot swap their targets",
    "weights": "shuffles would test the sample, and not the population that the weights stand for",
}


def describe_p(p_value: float, permutations: int) -> str:
    """Return "p = 0.005", saying so if no smaller value was possible."""
    text = "p = " + np.format_float_positional(p_value, 3, fractional=False, trim="-")
    if round(p_value * (permutations + 1)) > 1:
        return text
    return f"{text}, the least that {counted(permutations, 'shuffle')} can give"


def null_summary(samples: Floats, observed: float, chance: float, shuffling: Shuffling) -> str:
    """Return `Null.summary`."""
    if shuffling in _OBSTACLES:
        return _no_p_value(shuffling)
    source = "chance"
    if shuffling != "rows":
        source, chance = _SHUFFLED[shuffling], float(samples.mean())
    p_value = describe_p(permutation_p_value(samples, observed), len(samples))
    return (
        f"Raw score {observed:.4f}, where {source} gives {chance:.4f} on average ({p_value}). "
        "This p-value is valid for a set chosen in advance, not for one that a search picked."
    )


def significance_summary(
    samples: Floats,
    observed: float,
    best: float,
    max_expansions: int,
    cancelled: bool,
    given: Sequence[Hashable],
    shuffling: Shuffling,
) -> str:
    """Return `Significance.summary`, given the fields of that class."""
    if shuffling in _OBSTACLES:
        return _no_p_value(shuffling)
    runs, p_value = len(samples), permutation_p_value(samples, observed)
    if not runs:
        why = "Cancelled before the first shuffle" if cancelled else "No set was found"
        return f"{why}, so there is no evidence of a dependency (p = 1)."
    as_good = round(p_value * (runs + 1)) - 1
    if p_value <= _LEVEL:
        verdict = "Unlikely to be chance"
    elif as_good and best > 1.5 * samples.max():
        verdict = "Inconclusive"
    elif as_good:
        verdict = "Could be chance"
    else:
        verdict = "Too few shuffles to tell"
    shuffled = _SHUFFLED[shuffling]
    tested = "is related to the target, not whether each column of the set is"
    if given:
        shuffled += f" within the groups of {names(given)}"
        tested = "adds to the given columns, not whether each column of the set does"
    sentences = [
        f"{verdict} ({describe_p(p_value, runs)}): with {shuffled}, a short search scored "
        f"{observed:.4f} or more in {as_good or 'none'} of {counted(runs, 'run')}.",
        "This allows for the search having picked the best of many sets.",
        f"It tests whether anything {tested}.",
    ]
    if observed < best - 1e-9:
        sentences.append(
            f"The test's shorter search did not reach the result's {best:.4f}; the "
            f"p-value holds, and max_expansions above {max_expansions:,} may sharpen it."
        )
    elif observed > best + 1e-9:
        sentences.append(
            f"On the real target that search finds {observed:.4f}, which the result has not "
            f"reached: its best set scores {best:.4f}."
        )
    if cancelled:
        sentences.append("The test was stopped early.")
    return " ".join(sentences)


def _no_p_value(shuffling: Shuffling) -> str:
    return f"No p-value: {_OBSTACLES[shuffling]}. The finding's own tests allow for that."
