"""Local search for good sets. It proves nothing, but a higher k-th score prunes more."""

import random
from collections.abc import Callable, Iterator, Sequence

from dora_nb._search.sets import positions
from dora_nb._search.top import Found

_LEAST_GAIN = 1e-6


def climb(
    best_child: Callable[[int], Found],
    best_parent: Callable[[int], Found],
    held: Sequence[Found],
    n_columns: int,
    given: int,
    seed: int,
    spent: Callable[[], bool],
) -> None:
    """Add the best column, or drop the worst, or make the first swap that gains, until none gains.

    With `seed` 0 that is done once, from the best set `held`, if any. Otherwise it is done until
    `spent()`, each time from a good set with a few columns dropped and perhaps one added.
    `best_child` offers all that it sees to the top-k. The columns of the mask `given` stay.
    """
    chance = random.Random(seed)

    def shaken(members: int) -> Found:
        columns = positions(members ^ given)
        for column in chance.sample(columns, min(len(columns), chance.randint(2, 4))):
            members ^= 1 << column
        return Found(members | chance.getrandbits(1) << chance.randrange(n_columns), -1.0)

    def moves(members: int) -> Iterator[Found]:
        yield best_child(members)
        columns = list(positions(members ^ given))
        if len(columns) > 1:
            yield best_parent(members)
        chance.shuffle(columns)
        for column in columns:
            yield best_child(members ^ 1 << column)

    pool = held or [Found(given, -1.0)]
    here = shaken(chance.choice(pool).members) if seed else pool[0]
    while True:
        for move in moves(here.members):
            if spent():
                return
            if move.score > here.score + _LEAST_GAIN:
                here = move
                break
        else:
            if not seed:
                return
            here = shaken(chance.choice([here, chance.choice(pool)]).members)
