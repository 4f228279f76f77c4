"""Every chart of the explorer and the report, as a function that returns an Altair chart.

The charts show with no network, take Altair's methods for restyling, and save as PNG or SVG.
"""

from dora_nb.charts._contingency import contingency, rule
from dora_nb.charts._neighbours import additions, contributions
from dora_nb.charts._null import null, significance

__all__ = ["additions", "contingency", "contributions", "null", "rule", "significance"]
