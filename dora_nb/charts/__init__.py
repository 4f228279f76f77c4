"""Every chart of the explorer and the report, as a function that returns an Altair chart.

The charts show with no network, take Altair's methods for restyling, and save as PNG or SVG.
"""

from dora_nb.charts._contingency import contingency, rule
from dora_nb.charts._dependencies import dependencies
from dora_nb.charts._display import offline
from dora_nb.charts._drivers import drivers
from dora_nb.charts._effects import effects
from dora_nb.charts._forecast import forecast
from dora_nb.charts._neighbours import additions, contributions
from dora_nb.charts._null import null, significance
from dora_nb.charts._profile import profile
from dora_nb.charts._progress import gap, queue_size
from dora_nb.charts._queue import queue
from dora_nb.charts._rates import rates
from dora_nb.charts._top_k import top_k
from dora_nb.charts._tree import expansion, search_tree

__all__ = [
    "additions",
    "contingency",
    "contributions",
    "dependencies",
    "drivers",
    "effects",
    "expansion",
    "forecast",
    "gap",
    "null",
    "offline",
    "profile",
    "queue",
    "queue_size",
    "rates",
    "rule",
    "search_tree",
    "significance",
    "top_k",
]
