"""Give a column of text its type. No conversion merges two spellings unsaid."""

import re
import unicodedata
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.errors import DoraError
from dora_nb._io.cells import Cells, warn_of_lookalikes
from dora_nb._io.dates import is_date, parse_dates, parse_pattern, resembles_date
from dora_nb._io.limits import FEW_VALUES
from dora_nb._io.numerals import NO_VALUE, Numerals, by_value, is_number
from dora_nb._io.reading import Reading

_MARK_NAMES = {".": "point", ",": "comma"}


class Typed(NamedTuple):
    """A column, how it was written, and any decimal mark that it shows other columns."""

    values: "pd.Series[Any]"
    format: str
    mark: str = ""


class Typist:
    """Types one column: as the ``kind`` that the user gave, or else as its cells suggest."""

    def __init__(self, cells: Cells, reading: Reading, kind: str | None = None) -> None:
        self.cells, self.reading, self.kind = cells, reading, kind
        self.as_typed = kind in ("category", "label")
        self.is_forced = kind is not None and not self.as_typed
        self.codes = by_value(reading.missing)
        absent = NO_VALUE | {cell.lower() for cell in reading.missing}
        self.present = [cell.lower() not in absent for cell in cells.distinct]
        self.values = [c for c, kept in zip(cells.distinct, self.present, strict=True) if kept]

    def convert(self, shown: set[str] | None = None) -> Typed | None:
        """Return the column, or None if it waits for the decimal marks ``shown`` by others."""
        values, name, kind = self.values, self.cells.name, self.kind
        if not values or kind == "text":
            return self._text()
        if kind and "%" in kind:
            return self._typed(parse_pattern(values, kind, name, self.reading), f"date, {kind}")
        numeric = is_number(Numerals(values[:2]).text.partition("\n")[0]) or values[0][0] == "("
        if numeric and kind != "date" and (marks := self._marks(numerals := Numerals(values))):
            return self._numbers(numerals, marks, shown)
        if kind == "number":
            stray = next((value for value in values if not Numerals([value]).marks()), None)
            raise self._misfit(
                stray or values[-1], "a number" if stray else "like its other numbers"
            )
        if kind != "date" and all(value.casefold() in ("true", "false") for value in values):
            return self._typed([value.casefold() == "true" for value in values], "boolean")
        if dates := parse_dates(values, name, self.reading):
            return self._typed(*dates)
        if kind == "date":
            mixed = pd.to_datetime(
                values,
                format="mixed",
                errors="coerce",
                utc=True,
                dayfirst=bool(self.reading.dayfirst),
            )
            return self._typed(mixed.tz_localize(None), "date")
        if not self.as_typed:
            self._warn_of_strays()
        return self._text()

    def settle(self, shown: set[str]) -> Typed:
        """Return the column, now that the other columns have shown their decimal marks."""
        typed = self.convert(shown)
        assert typed is not None
        return typed

    def warn_of_gaps(self) -> None:
        """Warn if different cells became missing, and the user has not named them all."""
        absent = {c for c, kept in zip(self.cells.distinct, self.present, strict=True) if not kept}
        words = sorted(cell for cell in absent - self.reading.missing if not is_number(cell))
        if words and len(absent) > 1:
            self._warn(
                f"{self.cells.locate(words[0])} was read as missing, like "
                f"{', '.join(map(repr, sorted(absent - {words[0]})))}. If it is a category of its "
                "own, give it another name; if not, list it under missing."
            )

    def _marks(self, numerals: Numerals) -> str:
        """Return the decimal marks that fit. A number that is stored as one has a point."""
        given = self.reading.decimal or ".,"
        if self.reading.format not in ("text", "ARFF", ""):
            stored = (cell for cell in self.values if cell not in self.cells.stored_text)
            given = "." if any("." in cell for cell in stored) else given
        return "".join(mark for mark in numerals.marks() if mark in given)

    def _numbers(self, numerals: Numerals, marks: str, shown: set[str] | None) -> Typed | None:
        cells, reading, many = self.cells, self.reading, len(self.values) > FEW_VALUES
        if not self.is_forced:
            if reading.format == "JSON" and cells.stored_text.issuperset(self.values):
                return self._text()
            if (code := numerals.code) and not (many and numerals.is_fixed_width):
                if many and not code.isdecimal():
                    self._doubt(f"{code!r} looks like a code, so all stay text.", "number")
                return self._text()
            if code:
                self._doubt(f"codes such as {code!r} were read as numbers.", "text")
        is_usual = reading.separator == ";" or reading.decimal or self.is_forced
        choices = numerals.choices if marks == "," and not is_usual else ""
        mark, ambiguous = marks[0], len(marks) == 2 and numerals.has_mark
        if ambiguous or choices:
            if shown is None:
                return None
            example = cells.locate(next(v for v in self.values if "." in v or "," in v))
            if choices and "," not in shown:
                if choices == "likely" or self.as_typed:
                    self._doubt(f"{example} looks like a list, so all stay text.", "number")
                    return self._text()
                self._doubt(f"{example} was read as a number, not as a list.", "text")
            mark = "," if choices or reading.separator == ";" else "."
            if ambiguous and shown in ({"."}, {","}):
                (mark,) = shown
            elif ambiguous and (mark == "," or "," in numerals.text or shown - {"."}):
                self._warn(
                    f"{example} is ambiguous; it was read with the {_MARK_NAMES[mark]} as the "
                    "decimal mark. Set decimal to say which is right."
                )
        if (numbers := numerals.parse(mark)) is None:
            if not self.is_forced:
                return self._text()
            numbers = np.array(numerals.text.translate(dict.fromkeys(b".,' ")).split(), np.float64)
        stored = next((v for v in self.values if v in cells.stored_text and is_number(v)), None)
        if stored:
            self._doubt(
                f"{cells.locate(stored)} is stored as text, but was read as a number.", "text"
            )
        said, format = len(reading.warnings), numerals.format(mark)
        odd = "" if "thousands" in format else numerals.uneven
        is_code = odd and _may_be_codes(numbers, self.values, cells.rows)
        typed = self._typed(numbers, format)
        if is_code and len(reading.warnings) == said:
            self._doubt(f"{odd!r} was read as a number, though written like a code.", "text")
        if ambiguous or choices or not numerals.has_mark or typed.format == "text":
            return typed
        # Between commas, only a cell such as 1.234,5 shows that the whole file has decimal commas.
        is_weak = mark == reading.separator and "." not in numerals.text
        return typed._replace(mark="perhaps ," if is_weak else mark)

    def _typed(self, converted: Any, format: str) -> Typed:
        values, cells = pd.Series(converted), self.cells
        if values.hasnans:
            raise self._misfit(
                self.values[values.isna().argmax()], f"a {format}".replace(",", " like")
            )
        if self.codes and values.dtype.kind in "if":
            gone = set(np.array(self.values, object)[values.isin(self.codes)])
            self.present = [
                k and c not in gone for c, k in zip(cells.distinct, self.present, strict=True)
            ]
            self.values = [cell for cell in self.values if cell not in gone]
            values = values[~values.isin(self.codes)].reset_index(drop=True)
        if not self.is_forced and not values.is_unique and self._stays_text(values, format):
            return self._text()
        self.warn_of_gaps()
        if self.as_typed:
            plain = values.dtype.kind != "M" and list(map(str, values)) == self.values
            labels = values if plain else pd.Series(self.values)
            if self.kind == "category" or not plain:
                values = pd.Series(pd.Categorical(labels, labels.take(values.argsort().to_numpy())))
                format = "category"
        return Typed(cells.spread(values, self.present), format)

    def _stays_text(self, values: "pd.Series[Any]", format: str) -> bool:
        """Say that two spellings have one value, and whether they seem to mean two things."""
        if self.as_typed:
            return True
        first: dict[Any, str] = {}
        merged = []
        for value, cell in compress(
            zip(values, self.values, strict=True), values.duplicated(keep=False)
        ):
            other = first.setdefault(value, cell)
            if other.lstrip("-") != cell.lstrip("-"):  # Rounding leaves -0.0.
                merged.append((value, other, cell))
        if not merged or "UTC" in format:
            return False
        # 2.0 is mostly 2, but 250.10 is not 250.1; and a float holds only so many digits.
        codes = []
        if format.startswith("number"):
            are_codes = _may_be_codes(values.to_numpy(), self.values, self.cells.rows)
            codes = [
                own
                for own in merged
                if abs(own[0]) >= 2**53
                or (are_codes and own[0] % 1 and _digits(own[1]) != _digits(own[2]))
            ]
        _, a, b = (codes or merged)[0]
        both = f"{self.cells.locate(a)} and {self.cells.locate(b)}"
        if codes:
            self._doubt(f"{both} would be one number, so all stay text.", "number")
        else:
            self._doubt(f"{both} were read as one value.", "text")
        return bool(codes)

    def _text(self) -> Typed:
        cells, missing = self.cells, self.reading.missing
        if self.codes:
            missing |= {cell for cell in cells.distinct if set(by_value([cell])) & set(self.codes)}
        labels = [cell for cell in cells.distinct if cell not in missing]
        warn_of_lookalikes(cells, labels, self.reading)
        values = pd.Categorical(labels) if self.kind == "category" else labels or np.empty(0)
        column = cells.spread(values, [cell not in missing for cell in cells.distinct])
        return Typed(column, "category" if self.as_typed else "text")

    def _misfit(self, cell: str, what: str) -> DoraError:
        return self.reading.error(
            f"column {self.cells.name!r} has {self.cells.locate(cell)}, which is not {what}. "
            "Correct it, or list it under missing."
        )

    def _warn(self, message: str) -> None:
        self.reading.warn(f"in column {self.cells.name!r}, {message}")

    def _doubt(self, message: str, other: str) -> None:
        """Warn of a guess at the type, unless the user gave one."""
        if not self.kind:
            self._warn(f"{message} If that is wrong, give it the type {other!r} in types.")

    def _warn_of_strays(self) -> None:
        """One stray word turns measurements into thousands of labels; a few labels do no harm."""
        cells, values, sample = self.cells, self.values, self.values[:1000]
        if len(values) <= FEW_VALUES and not any("." in cell or "," in cell for cell in sample):
            return
        fits = {"number": is_number, "date": is_date}
        what = next((w for w in fits if sum(map(fits[w], sample)) >= 0.7 * len(sample)), "")
        said = f"column {cells.name!r} was read as text, since"
        if what and (stray := next((value for value in values if not fits[what](value)), None)):
            self.reading.warn(
                f"{said} {cells.locate(stray)} is not a {what}. "
                "Correct it, or list it under missing."
            )
        elif what == "number":
            which = "that" if self.reading.decimal else "the same"
            self.reading.warn(f"{said} its numbers do not all have {which} decimal mark.")
        elif not what and len(values) > FEW_VALUES and all(map(resembles_date, sample[:5])):
            self.reading.warn(
                f"{said} {cells.locate(values[0])} has no known format. If it is a date, give its "
                "pattern in types."
            )


def _digits(cell: str) -> str:
    return re.sub(r"\D", "", unicodedata.normalize("NFKC", cell)).lstrip("0")


def _may_be_codes(values: NDArray[Any], cells: list[str], rows: int) -> bool:
    """Measurements are many, and seldom repeat, or fill their range, or are padded with zeros."""
    distinct = np.unique(values)
    if len(distinct) <= FEW_VALUES:
        return True
    fractions = [re.sub(r"^[^.,]*[.,]?", "", cell) for cell in cells]
    places = max(map(len, fractions))
    padded = all(fraction.endswith("0") for fraction in fractions if len(fraction) == places)
    dense = np.median(np.diff(distinct)) < 1.5 * 10.0**-places and np.ptp(distinct) < 100
    return 2 * len(distinct) <= rows and not padded and not dense
