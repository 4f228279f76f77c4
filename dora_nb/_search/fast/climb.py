"""Hill climbing for good sets. It proves nothing, but a higher k-th score prunes more."""

import random
from collections.abc import Callable, Iterator, Sequence

from dora_nb._search.sets import positions
from dora_nb._search.top import Found

# A move must raise the score by more than this, which is above the rounding of a screen.
_LEAST_GAIN = 1e-6


def climb(
    best_child: Callable[[int], Found],
    best_parent: Callable[[int], Found],
    best: Sequence[Found],
    n_columns: int,
    given: int,
    seed: int,
    spent: Callable[[], bool],
) -> None:
    """Make the first move that gains, until none does: add a column, drop one, or swap one.

    Nothing is returned, since `best_child` offers every set that it sees to the top-k.

    Parameters
    ----------
    best_child, best_parent
        For a set as a mask, give the best set with one column more, and with one less.
    best
        The top-k so far.
    n_columns, given
        The number of columns, and the mask of those that are never dropped.
    seed
        With 0, climb once, from the first of `best`. Otherwise climb again and again, each time
        from a good set that has been changed at random.
    spent
        Tells whether to stop.
    """
    generator = random.Random(seed)

    def perturbed(members: int) -> Found:
        """Drop two to four columns, and half of the time add one. The score is not yet known."""
        columns = positions(members ^ given)
        for column in generator.sample(columns, min(len(columns), generator.randint(2, 4))):
            members ^= 1 << column
        adds, column = generator.getrandbits(1), generator.randrange(n_columns)
        if adds:
            members |= 1 << column
        return Found(members, -1.0)

    def moves(members: int) -> Iterator[Found]:
        yield best_child(members)
        columns = list(positions(members ^ given))
        if len(columns) > 1:
            yield best_parent(members)
        generator.shuffle(columns)
        for column in columns:
            yield best_child(members ^ (1 << column))

    starts = best or [Found(given, -1.0)]
    here = perturbed(generator.choice(starts).members) if seed else starts[0]
    while True:
        for move in moves(here.members):
            if spent():
                return
            if move.score > here.score + _LEAST_GAIN:
                here = move
                break
        else:  # No move gains.
            if not seed:
                return
            here = perturbed(generator.choice([here, generator.choice(starts)]).members)
