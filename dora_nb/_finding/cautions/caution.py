"""A sign that an option should have been named."""

from typing import Literal, NamedTuple

from dora_nb._search.records import ColumnSet


class RowCaution(NamedTuple):
    """The rows seem to need an option, which would name the input with this number if it is known.

    For a unit or an order, `drivers` are those that could be chance once it is named.
    """

    option: Literal["unit", "order", "exposure", "duration", "weights"]
    number: int | None
    drivers: ColumnSet = ()
