"""What must be known of a column to code new values as its own were. It holds no row."""

import dataclasses
import decimal
from collections.abc import Hashable, Iterable
from typing import Any, Self, get_args

from dora_nb._data import exact
from dora_nb._data.column import BINNABLE_KINDS, Column, Kind
from dora_nb._data.labels import from_json, to_json
from dora_nb._io.numerals import plain_values
from dora_nb._io.reading import ALWAYS_MISSING

_LISTS = {"values", "cuts", "missing_cells"}


@dataclasses.dataclass(frozen=True)
class ColumnDescription:
    """A column's type, its known values or its cuts, and how it was written.

    Attributes
    ----------
    label, kind, zone
        As in `Column`.
    values : tuple
        If the column is not binned, what each code stands for, but that for missing. Numbers,
        dates and durations are held as the names of their levels, which lose no digit.
    cuts : tuple of str or None
        If it is binned, the text of each cut. A value equal to a cut is in the bin below it.
    has_gaps : bool
        Whether missing has a code, which is then the last.
    format : str
        How its cells were written, such as "date, day first"; empty if they were no text.
    decimal_mark : str
        The mark by which a cell such as 1.234 is read; empty if the first table did not show it.
    may_be_float32 : bool
        Whether it is binned, and its numbers were not float64.
    missing_cells : tuple of str
        As in `Column`.
    """

    label: Hashable
    kind: Kind
    zone: str | None = None
    values: tuple[Any, ...] = ()
    cuts: tuple[str, ...] | None = None
    has_gaps: bool = False
    format: str = ""
    decimal_mark: str = ""
    may_be_float32: bool = False
    missing_cells: tuple[str, ...] = ()

    @property
    def n_present(self) -> int:
        """The number of codes besides that for missing."""
        return len(self.values) if self.cuts is None else len(self.cuts) + 1

    @property
    def arity(self) -> int:
        """The number of codes."""
        return self.n_present + self.has_gaps

    @property
    def file_version(self) -> int:
        """The first version, of the files of models and of dependencies, that can hold it."""
        return 2 if self.missing_cells else 1

    def gap_texts(self) -> list[str]:
        """Return the texts that stand for a gap in new rows: "", and those of its file."""
        texts = {"", *self.missing_cells, *(ALWAYS_MISSING if self.format else ())}
        return sorted(texts.difference(self.values))

    def gap_numbers(self) -> list[float]:
        """Return the numbers that stand for a gap in new rows, such as -999."""
        return plain_values(self.missing_cells)

    def typed_values(self) -> list[Any]:
        """Return `values` as numbers, Timestamps or Timedeltas, if that is what they are."""
        if self.kind in BINNABLE_KINDS:
            return self._parsed(self.values)
        return list(self.values)

    def typed_cuts(self) -> list[Any]:
        """Return `cuts` as numbers, Timestamps or Timedeltas."""
        return self._parsed(self.cuts or ())

    def to_json(self) -> dict[str, Any]:
        """Return the description in JSON's own types, without the fields at their default."""
        return {
            field.name: to_json(list(value) if field.name in _LISTS else value)
            for field in dataclasses.fields(self)
            if (value := getattr(self, field.name)) != field.default
        }

    @classmethod
    def from_json(cls, facts: Any) -> Self:
        """Undo `to_json`. Anything else raises a `ValueError` that says what is wrong."""
        try:
            fields = {name: from_json(value) for name, value in facts.items()}
            for name in fields.keys() & _LISTS:
                if not isinstance(fields[name], list):
                    raise TypeError(f"{name} must be a list")
                fields[name] = tuple(fields[name])
            description = cls(**fields)
            description._check()
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
            raise ValueError(f"a column's description is wrong ({error})") from error
        return description

    def _parsed(self, texts: Iterable[str]) -> list[Any]:
        # Levels whose names would be alike are numbered, as in "2.5 #3".
        return [exact.parse_value(t.partition(" #")[0], self.kind, self.zone) for t in texts]

    def _check(self) -> None:
        hash((self.label, self.values))
        has_types = (
            self.kind in get_args(Kind)
            and isinstance(self.zone, str | None)
            and isinstance(self.format, str)
            and all(isinstance(cell, str) for cell in self.missing_cells)
            and self.decimal_mark in ("", ".", ",")
            and type(self.has_gaps) is type(self.may_be_float32) is bool
        )
        if not has_types or (self.cuts is not None and self.kind not in BINNABLE_KINDS):
            raise ValueError("a field has the wrong type")
        if self.kind in BINNABLE_KINDS:
            for typed in (self.typed_values(), self.typed_cuts()):
                numbers = [decimal.Decimal(str(exact.as_number(each))) for each in typed]
                if numbers != sorted(numbers):
                    raise ValueError("its values or cuts are out of order")


def describe(column: Column, *, gaps_are_known: bool = True) -> ColumnDescription:
    """Describe a coded column. A search that was saved and loaded gives the same description.

    With ``gaps_are_known=False``, a gap in a new row gets no code, even if the column had gaps.
    """
    column = column.before_gaps_were_recoded or column
    is_binned = column.method != "none"
    return ColumnDescription(
        column.label,
        column.kind,
        column.zone,
        values=() if is_binned else _known_values(column),
        cuts=column.cut_texts if is_binned else None,
        has_gaps=gaps_are_known and column.missing > 0,
        format=column.format.partition("; “")[0],
        decimal_mark=column.decimal_mark,
        may_be_float32=is_binned and column.kind == "number" and column.needs_exact_values,
        missing_cells=column.missing_cells,
    )


def _known_values(column: Column) -> tuple[Any, ...]:
    if column.categories is not None:
        return tuple(column.categories())
    names = column.levels[: column.arity - (column.missing > 0)]
    return tuple(name == "True" for name in names) if column.kind == "boolean" else names
