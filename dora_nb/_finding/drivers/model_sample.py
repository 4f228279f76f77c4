"""The rows that the model of a long table is fitted to: a random sample, topped up with the rare.

A plain sample would hold too few rows of a rare class, or of a rare cause. So those of a rare
class, and of a rare cell that stands out, are drawn with a higher chance. docs/method.md, "Many
rows", says why the model stays right.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.blocks import blocks
from dora_nb._data import Column
from dora_nb._finding.drivers.rare_cells import RareCell, rare_cells
from dora_nb._scoring.counting import count_table
from dora_nb._search.records import ColumnSet
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._sets.target import ClassTarget, Target
from dora_nb._stats.resampling import Sample, sample_rows

# The rare classes together are topped up to this share of the plain sample's rows.
_RARE_CLASSES_SHARE = 0.1
# A cell is topped up to so many rows, and all cells together add about this share at most.
_ROWS_PER_CELL, _RARE_CELLS_SHARE = 100, 0.2
# In looking for cells that stand out, a numeric target has at most so many classes.
_TARGET_RANGES = 10


def topped_up_sample(
    target: Target, narrow: Mapping[int, Column], core: ScoredSet, most: int, seed: int
) -> tuple[Sample, list[ColumnSet]]:
    """Return a random `most` rows and more of the rare, and the columns of the cells topped up.

    `narrow` has the candidates in narrow bins, by number.
    """
    classes, n_rows = _classes(target, core.table.target), core.table.n_rows
    plain, base, n_classes = sample_rows(n_rows, most, seed), most / n_rows, int(classes.max()) + 1
    class_chances = np.full(n_classes, base)
    if isinstance(target, ClassTarget):  # A model of numbers could not allow for that.
        wanted = _RARE_CLASSES_SHARE * most / (n_classes - 1)
        class_chances = (wanted / count_table([classes], [n_classes])).clip(base, 1)
    has_rare_class = bool((class_chances > base).any())
    cells = rare_cells(classes, narrow, core, _ROWS_PER_CELL / 2 / base, tails=has_rare_class)
    cells = cells[: int(_RARE_CELLS_SHARE * most / _ROWS_PER_CELL)]
    if not cells and not has_rare_class:
        return Sample(plain), []

    # A row that the plain sample left gets a number from `base` to 1, and is drawn if its chance
    # is higher. So every row is drawn with just its chance.
    random, for_class, for_cell = np.random.default_rng([seed, 1]), [plain], []
    for block in blocks(n_rows):
        numbers = random.uniform(base, 1, block.stop - block.start)
        for_class.append(block.start + np.flatnonzero(numbers < class_chances[classes[block]]))
        for_cell.append(block.start + np.flatnonzero(numbers < _chances(cells, classes, block)))
    rows = np.unique(np.concatenate(for_class + for_cell))
    chances = np.maximum(class_chances[:, None], _chances(cells, classes, rows))
    offsets = None
    if has_rare_class:
        offsets = np.log(chances[1:] / chances[0] if n_classes == 2 else chances / base)
    weights = 1 / chances[classes[rows], np.arange(len(rows))]
    sample = Sample(rows, weights, offsets, ~np.isin(rows, np.concatenate(for_class)))
    return sample, list(dict.fromkeys(cell.numbers for cell in cells))


def _classes(target: Target, column: Column) -> Ints:
    """Return each row's output of the model or, for a number, its range."""
    if isinstance(target, ClassTarget):
        class_of_code = target.output_of
    else:
        class_of_code = np.arange(column.arity) * min(column.arity, _TARGET_RANGES) // column.arity
    if (class_of_code == np.arange(column.arity)).all():
        return column.codes
    return class_of_code.astype(np.int32)[column.codes]


def _chances(cells: Sequence[RareCell], classes: Ints, rows: Ints | slice) -> Floats:
    """Return the chance with which the cells want each of some rows; 0 if it is in none."""
    chances = np.zeros(len(classes[rows]))
    for cell in cells:
        inside = np.flatnonzero(cell.columns[0].codes[rows] == cell.codes[0])
        for column, code in zip(cell.columns[1:], cell.codes[1:], strict=True):
            inside = inside[column.codes[rows][inside] == code]
        chances[inside] = chances[inside].clip(min(1.0, _ROWS_PER_CELL / cell.size))
    return chances
