"""The options that say which columns to code, and how."""

from dataclasses import dataclass
from typing import Any

from dora_nb._base.options import Declared, option


@dataclass(frozen=True)
class CodingOptions(Declared):
    """`prepare` checks these against the table's labels."""

    include: Any = option(None, "columns", "search only these")
    exclude: Any = option(None, "columns", "leave these out")
    binning: Any = option(
        "auto",
        "binning",
        "for numeric columns: auto, mdl, quantile, uniform, none, quantile:BINS, uniform:BINS or, "
        "for one column, cut points as in age=18,65; may be repeated",
    )
    categorical: Any = option(None, "columns", "columns whose numbers are labels, the target too")
