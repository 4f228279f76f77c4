"""The regret: the code length for a group's class shares, on top of the entropy of its rows.

See "The core" in docs/heuristics.md.
"""

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner


@inner
def regret(sizes: int | Ints, classes: int | Ints) -> Floats:
    """Return log C(classes, size) in nats: the multinomial's normalised-maximum-likelihood sum.

    This is Szpankowski and Weinberger's closed form, which holds for any ratio of the two.
    """
    rows = sizes + (sizes == 0)
    ratio = classes / rows
    c = 0.5 + 0.5 * np.sqrt(1 + 4 / ratio)
    logs = rows * (np.log(ratio) + (ratio + 2) * np.log(c) - 1 / c) - np.log(c + 2 / ratio) / 2
    regrets: Floats = logs * (sizes > 0)
    return regrets
