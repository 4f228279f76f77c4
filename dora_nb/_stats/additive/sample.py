"""The rows of a long table that steer its model: they give the curvature, and propose terms.

No estimate and no test is confined to them, since the loss and its gradient come from all rows.
"""

import numpy as np

from dora_nb._base import table_sizes
from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.histograms import histograms, multiply_looked_up
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.rows import LEAST_ROWS

# Each value of a column keeps about this number of rows, unless the column has very many values.
_ROWS_PER_VALUE, _MOST_VALUES = 30, 256
# Each class of the target, or each band of its distance from the mean, keeps this share of them.
_SHARE_PER_BAND = 0.1


def steering_sample(inputs: Inputs, y: Floats, seed: int) -> tuple[Inputs, Ints | slice]:
    """Return a weighted sample that keeps rare values, and its places; of a short table, all."""
    rows = inputs.rows
    size = table_sizes.model_sample_rows(len(y))
    if rows.count <= 2 * size:
        return inputs, slice(None)
    plain_chance = size / rows.n_cases
    missed = np.full((1, rows.count), 1 - plain_chance)  # The chance that a case is not drawn.

    def keep(codes: Ints, sizes: Floats, wanted: float) -> None:
        chances = (wanted / sizes.clip(1) - plain_chance).clip(0, 1)
        if chances.any():
            multiply_looked_up(missed, 1 - chances[None], codes)

    if len(y) > 1:
        bands = y.argmax(axis=0).astype(np.uint8)
    else:
        distances = np.abs(y[0] - y.mean()) / max(float(y.std()), 1e-300)
        bands = np.frexp(distances)[1].clip(0).astype(np.uint8)
    band_sizes = histograms(bands, 256, inputs.frequencies())[0]
    keep(bands, band_sizes, _SHARE_PER_BAND * size / max(1, len(y) / 3))
    for column in range(len(inputs.columns)):
        sizes = inputs.sizes(column)
        if np.count_nonzero(sizes >= LEAST_ROWS) <= _MOST_VALUES:
            keep(inputs.codes(column), np.where(sizes < LEAST_ROWS, np.inf, sizes), _ROWS_PER_VALUE)
    chances = 1 - (missed[0] if rows.frequency is None else missed[0] ** rows.frequency)
    places = np.flatnonzero(np.random.default_rng(seed).random(rows.count) < chances)
    return inputs.part(places, rows.part(places).drawn_with(chances[places])), places
