"""Tell a rating from the codes of classes. Both are a few whole numbers, such as 1 to 6."""

import numpy as np

from dora_nb._stats.additive.model import AdditiveModel

# The nearness of two values, and how often they are predicted together, are correlated this much.
_ORDERED = 0.4


def predicts_neighbours_together(model: AdditiveModel) -> bool:
    """Tell whether a model of classes treats them as if their order had a meaning.

    Whatever makes a rating of 5 likelier does so for 6 too, and makes 1 rarer. The digits 5 and 6
    are no more alike than 5 and 1. How the answers are spread says nothing about that.
    """
    rows, chances = model.sample.rows, model.fit.outcome.predictions_at(model.places)
    relative = chances / rows.mean(chances).clip(1e-300)
    together = rows.weighted(relative) @ relative.T / rows.total_mass
    one, other = np.triu_indices(len(chances), 1)
    pairs = together[one, other]
    return bool(
        len(pairs) and np.ptp(pairs) > 0 and np.corrcoef(pairs, one - other)[0, 1] > _ORDERED
    )
