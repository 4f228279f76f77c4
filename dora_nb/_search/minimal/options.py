"""The options that say what counts as a dependency."""

from dataclasses import dataclass
from functools import partial

from dora_nb._base.checks import one_of, share, switch
from dora_nb._base.options import Declared, option

#: The order is that in which `scan` computes their losses.
MEASURES = ("adjusted", "mu", "g3")


@dataclass(frozen=True)
class Threshold(Declared):
    """The score that a set must reach, and by which measure."""

    min_score: float = option(
        0.9,
        "number",
        "in (0, 1]: the score that a dependency must reach",
        partial(share, hint="1 asks for exact dependencies."),
    )
    measure: str = option(
        "adjusted", "word", "adjusted, mu or g3", partial(one_of, choices=MEASURES)
    )


@dataclass(frozen=True)
class GapOptions(Declared):
    """What a gap in a determining column means."""

    missing_equal: bool = option(
        True, "switch", "whether rows with a gap in a determining column agree there", switch
    )
