"""Read a coded column back, as the model and the report do."""

from dora_nb._data import exact
from dora_nb._data.matching import match


def cut_values(column):
    return [exact.parse_value(text, column.kind, column.zone) for text in column.cut_texts]


def code_new(table, column, series):
    return match(table.description(column), series).codes
