"""Frames become typed, binned, integer-coded columns, with a report of what was done."""

from dora_nb._data.column import Column
from dora_nb._data.preparation import prepare
from dora_nb._data.table import CodedTable

__all__ = ["CodedTable", "Column", "prepare"]
