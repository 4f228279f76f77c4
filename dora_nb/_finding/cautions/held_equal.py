"""Planned comparisons that change when other columns are held equal.

That is wanted if those were settled before the given column. But a trial's table often has further
outcomes, and holding one of them equal takes the treatment's own effect away. The rows cannot tell
the two cases apart. Where arms were drawn by lot, earlier columns seldom move a comparison so far.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dora_nb._finding.drivers.drivers import Drivers
from dora_nb._finding.drivers.effects import Effects
from dora_nb._search.records import ColumnSet, without


class MovedComparison(NamedTuple):
    """Two levels of a given column, whose adjusted difference is outside the plain one's interval.

    Attributes
    ----------
    number, held
        The given column, and the others that were held equal, the strongest first.
    plain, code
        The column's effects without those, and the class that is followed.
    """

    number: int
    held: ColumnSet
    plain: Effects
    code: int | None
    first: int
    other: int


def moved_comparisons(drivers: Drivers) -> Iterator[MovedComparison]:
    """Yield, for each given column that has one, the comparison that is moved furthest."""
    told = drivers.told
    for number, planned in drivers.planned.items():
        columns = told.model_for(number).columns
        ranked = dict.fromkeys([*(n for n in drivers.numbers if n in columns), *columns])
        held, effects = without(tuple(ranked), *told.data.held), told.effects(number)
        levels = planned.levels if len(planned.levels) else effects.solid
        if not held or len(levels) < 2:
            continue
        code, (first, *others) = effects.trend().code, levels.tolist()
        plain = told.plain_effects(number)
        own, adjusted = plain.comparison(code, first), effects.comparison(code, first)
        moves = np.abs(adjusted.difference - own.difference)
        beyond = np.nan_to_num(moves - (own.difference_high - own.difference))[others]
        if beyond.max() > 0:
            yield MovedComparison(number, held, plain, code, first, others[beyond.argmax()])
