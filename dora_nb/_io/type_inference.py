"""The rules that give a column of text its type: number, boolean, date, duration or text.

They look at each distinct cell once. Where two spellings would become one value, the column
either stays text or gets a warning.
"""

import re
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.errors import DoraError
from dora_nb._io.cells import DistinctCells, warn_of_lookalikes
from dora_nb._io.dates import is_date, parse_dates, parse_pattern, resembles_date
from dora_nb._io.limits import FEW_VALUES
from dora_nb._io.numerals import NumberTexts, is_number, plain_values
from dora_nb._io.reading import Reading
from dora_nb._io.strays import WITH_WORDS, few_strays, is_plain_word, what_became_of, without_bound

_MARK_NAMES = {".": "point", ",": "comma"}
_NOT_A_NUMBER = frozenset({"NaN", "nan", "NAN"})


class TypedColumn(NamedTuple):
    """A column's values, how they were written, and any decimal mark that they prove.

    The mark is ".", "," or "". It is "perhaps ," for a comma that proves nothing about the file.
    """

    values: "pd.Series[Any]"
    format: str
    mark: str = ""


class DecimalMarkNeeded(Exception):
    """A column such as 1.234 can be read two ways, so the other columns must be typed first."""


class ColumnTyper:
    """Types one column.

    Parameters
    ----------
    kind : str, optional
        The column's entry in ``types``, or "label" if the caller will use it as a category.
        By default the cells decide.
    file_marks : set of str, optional
        The decimal marks that the other columns prove. Without them, a column that depends on
        them raises `DecimalMarkNeeded`.
    """

    def __init__(
        self,
        cells: DistinctCells,
        reading: Reading,
        kind: str | None = None,
        file_marks: set[str] | None = None,
    ) -> None:
        self.cells, self.reading, self.kind, self.file_marks = cells, reading, kind, file_marks
        self.keeps_spelling = kind in ("category", "label")
        self.is_forced = kind is not None and not self.keeps_spelling
        # Which distinct cells would have a value as numbers or dates, and those cells.
        self.present = list(map(reading.has_value, cells.distinct))
        self.texts = list(compress(cells.distinct, self.present))

    def convert(self) -> TypedColumn:
        """Return the column as the first type that fits all of its cells, or all but a few."""
        texts, name, kind = self.texts, self.cells.name, self.kind
        if not texts or kind == "text":
            return self._as_text()
        if kind and "%" in kind:
            return self._finish(parse_pattern(texts, kind, name, self.reading), f"date, {kind}")
        if typed := self.fit_all():
            return typed
        if kind == "date":
            return self._finish(parse_pattern(texts, "mixed", name, self.reading), "date")
        if kind == "number":
            limits = {text: limit for text in texts if (limit := without_bound(text)) != text}
            if typed := self.fit_without(limits):
                return typed
            plain = (text for text in texts if text not in limits)
            stray = next((text for text in plain if not NumberTexts([text]).decimal_marks()), None)
            raise self._misfit(
                stray or texts[-1], "a number" if stray else "like its other numbers"
            )
        if self.keeps_spelling:
            return self._as_text()
        if not self._are_json_strings() and (
            typed := self.fit_without(few_strays(self.cells, texts))
        ):
            return typed
        self._warn_of_strays()
        # Among words, Nan may be a name. Among numbers, it is no label even if they are.
        is_numeric = 2 * sum(map(is_number, texts[:1000])) > len(texts[:1000])
        return self._as_text(_NOT_A_NUMBER if is_numeric else frozenset())

    def fit_without(self, strays: dict[str, str]) -> TypedColumn | None:
        """Return the measurements that the column holds, if each stray is read as given."""
        if not strays:
            return None
        cells, trial = self.cells, self.reading.with_own_warnings()
        gap = next((cell for cell in cells.distinct if not trial.has_value(cell)), "")
        others = cells.respelt({cell: limit or gap for cell, limit in strays.items()})
        typed = ColumnTyper(others, trial, self.kind, self.file_marks).fit_all()
        if typed is None or typed.values.dtype.kind not in "ifmM":
            return None
        self.reading.warnings += trial.warnings
        advice = "" if self.kind else " If they are labels, give it the type 'text' in types."
        self._warn(
            f"{what_became_of(strays.items())} (rows in all: {cells.count(strays):,}).{advice}"
        )
        return typed._replace(format=typed.format + ("" if all(strays.values()) else WITH_WORDS))

    def fit_all(self) -> TypedColumn | None:
        """Return the column if all cells are numbers, booleans or times, and else None."""
        texts, kind = self.texts, self.kind
        if not texts:
            return None
        # A look at the first cell saves joining a million labels into one text.
        first = NumberTexts(texts[:2]).text.partition("\n")[0]
        if kind != "date" and (is_number(first) or first.startswith("(")):
            numbers = NumberTexts(texts)
            if marks := self._possible_marks(numbers):
                return self._as_numbers(numbers, marks)
        if kind == "number":
            return None
        if kind != "date" and all(text.casefold() in ("true", "false") for text in texts):
            return self._finish([text.casefold() == "true" for text in texts], "boolean")
        dates = parse_dates(texts, self.cells.name, self.reading)
        return self._finish(*dates) if dates else None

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

    def _possible_marks(self, numbers: NumberTexts) -> str:
        """Return the decimal marks that fit both the cells and the option ``decimal``."""
        allowed = self.reading.decimal or ".,"
        if self.reading.format not in ("text", "ARFF", ""):
            # What a workbook or JSON stores as a number was written here, with a point.
            stored = (text for text in self.texts if text not in self.cells.stored_text)
            allowed = "." if any("." in text for text in stored) else allowed
        return "".join(mark for mark in numbers.decimal_marks() if mark in allowed)

    def _as_numbers(self, numbers: NumberTexts, marks: str) -> TypedColumn:
        """Convert cells that can all be numbers, unless they are likelier to be labels."""
        cells, reading = self.cells, self.reading
        if not self.is_forced and self._are_labels(numbers):
            return self._as_text()
        expects_commas = reading.separator == ";" or reading.decimal or self.is_forced
        lists = numbers.lists_answers if marks == "," and not expects_commas else ""
        is_ambiguous = len(marks) == 2 and numbers.has_mark
        if (is_ambiguous or lists) and self.file_marks is None:
            raise DecimalMarkNeeded
        if lists and "," not in (self.file_marks or ()):
            if lists == "likely" or self.keeps_spelling:
                self._doubt(
                    f"{self._example('[,，]')} looks like a list, so all stay text.", "number"
                )
                return self._as_text()
            self._doubt(f"{self._example('[,，]')} was read as a number, not as a list.", "text")
        mark = self._choose_mark(numbers) if is_ambiguous else marks[0]
        if (values := numbers.parse(mark)) is None:
            if not self.is_forced:
                return self._as_text()
            values = np.array(re.sub("[.,' ]", "", numbers.text).split(), np.float64)
        if stored := next((t for t in self.texts if t in cells.stored_text and is_number(t)), None):
            self._doubt(
                f"{cells.locate(stored)} is stored as text, but was read as a number.", "text"
            )
        earlier_warnings, format = len(reading.warnings), numbers.format(mark)
        padded = "" if "thousands" in format else numbers.needless_zero
        is_like_code = padded and _may_be_codes(values, self.texts, cells.rows)
        typed = self._finish(values, format)
        if is_like_code and len(reading.warnings) == earlier_warnings:
            self._doubt(f"{padded!r} was read as a number, though written like a code.", "text")
        if is_ambiguous or lists or not numbers.has_mark or typed.format == "text":
            return typed
        # Between commas, only a cell such as 1.234,5 shows that the whole file has decimal commas.
        is_weak = mark == reading.separator and "." not in numbers.text
        return typed._replace(mark="perhaps ," if is_weak else mark)

    def _are_labels(self, numbers: NumberTexts) -> bool:
        """Whether the cells are codes such as 007, grades such as 2-, or strings in JSON."""
        if self._are_json_strings():
            return True
        if code := numbers.code:
            are_many = len(self.texts) > FEW_VALUES
            if not (are_many and numbers.is_fixed_width):
                if are_many and not code.isdecimal():
                    self._doubt(f"{code!r} looks like a code, so all stay text.", "number")
                return True
            self._doubt(f"codes such as {code!r} were read as numbers.", "text")
        if numbers.has_trailing_minus:
            example = self._example(r"\d.*[-−－]")
            if numbers.may_be_grades:
                self._doubt(f"{example} looks like a grade, so all stay text.", "number")
                return True
            self._doubt(f"{example} was read as a negative number.", "text")
        elif numbers.has_brackets and numbers.may_be_grades:
            self._doubt(f"{self._example('[(]')} was read as a negative number.", "text")
        return False

    def _are_json_strings(self) -> bool:
        return self.reading.format == "JSON" and self.cells.stored_text.issuperset(self.texts)

    def _choose_mark(self, numbers: NumberTexts) -> str:
        """Choose the decimal mark for cells such as 1.234: the other columns', else the usual."""
        proved = self.file_marks or set()
        if proved in ({"."}, {","}):
            return next(iter(proved))
        mark = "," if self.reading.separator == ";" else "."
        if mark == "," or "," in numbers.text or proved - {"."}:
            self._warn(
                f"{self._example('[.,．，]')} is ambiguous; it was read with the "
                f"{_MARK_NAMES[mark]} as the decimal mark. Set decimal to say which is right."
            )
        return mark

    def _finish(self, converted: Any, format: str) -> TypedColumn:
        """Build the column from a value for each of ``texts``, unless that would merge labels."""
        values, cells = pd.Index(converted, copy=False), self.cells
        if values.hasnans:
            expected = f"a {format}".replace(",", " like")
            raise self._misfit(self.texts[values.isna().argmax()], expected)
        if self.reading.missing_numbers and values.dtype.kind in "if":
            is_missing = values.isin(self.reading.missing_numbers)
            self.texts = list(compress(self.texts, ~is_missing))
            kept = set(self.texts)
            self.present = [cell in kept for cell in cells.distinct]
            values = values[~is_missing]
        if not self.is_forced and not values.is_unique and self._merges_labels(values, format):
            return self._as_text()
        self.warn_of_gaps()
        if self.keeps_spelling:
            prints_as_typed = values.dtype.kind != "M" and list(map(str, values)) == self.texts
            if self.kind == "category" or not prints_as_typed:
                labels = values if prints_as_typed else pd.Index(self.texts)
                values = pd.CategoricalIndex(labels, labels.take(values.argsort()))
                format = "category"
        return TypedColumn(cells.to_rows(values, self.present), format)

    def _merges_labels(self, values: "pd.Index[Any]", format: str) -> bool:
        """Warn that two spellings have one value. Return whether they seem to mean two things."""
        if self.keeps_spelling:
            return True
        first_spelling: dict[Any, str] = {}
        merged = []
        repeated = compress(zip(values, self.texts, strict=True), values.duplicated(keep=False))
        for value, text in repeated:
            other = first_spelling.setdefault(value, text)
            if other.lstrip("-") != text.lstrip("-"):  # Rounding leaves -0.0 beside 0.0.
                merged.append((value, other, text))
        if not merged or "UTC" in format:  # One instant may be written in two zones.
            return False
        # 2.0 is mostly 2, but the code 250.10 is not 250.1; and a float holds only so many digits.
        different = []
        if format.startswith("number"):
            are_codes = _may_be_codes(values.to_numpy(), self.texts, self.cells.rows)
            different = [
                (value, a, b)
                for value, a, b in merged
                if abs(value) >= 2**53 or (are_codes and value % 1 and _digits(a) != _digits(b))
            ]
        _, a, b = (different or merged)[0]
        both = f"{self.cells.locate(a)} and {self.cells.locate(b)}"
        if different:
            self._doubt(f"{both} would be one number, so all stay text.", "number")
        else:
            self._doubt(f"{both} were read as one value.", "text")
        return bool(different)

    def _as_text(self, more_gaps: frozenset[str] = frozenset()) -> TypedColumn:
        cells, missing = self.cells, self.reading.missing | more_gaps
        if numbers := set(self.reading.missing_numbers):
            missing |= {c for c in cells.distinct if numbers.intersection(plain_values([c]))}
        labels = [cell for cell in cells.distinct if cell not in missing]
        warn_of_lookalikes(cells, labels, self.reading)
        values = pd.Categorical(labels) if self.kind == "category" else labels or np.empty(0)
        column = cells.to_rows(values, [cell not in missing for cell in cells.distinct])
        return TypedColumn(column, "category" if self.keeps_spelling else "text")

    def _example(self, pattern: str) -> str:
        """Quote the first cell in which a pattern occurs, with its line."""
        return self.cells.locate(next(text for text in self.texts if re.search(pattern, text)))

    def _misfit(self, cell: str, expected: str) -> DoraError:
        return self.reading.error(
            f"column {self.cells.name!r} has {self.cells.locate(cell)}, which is not {expected}. "
            "Correct it, or list it under missing."
        )

    def _warn(self, message: str) -> None:
        self.reading.warn(f"in column {self.cells.name!r}, {message}")

    def _doubt(self, message: str, other_type: str) -> None:
        """Warn of a guess at the type, unless the user gave one."""
        if not self.kind:
            self._warn(f"{message} If that is wrong, give it the type {other_type!r} in types.")

    def _warn_of_strays(self) -> None:
        """Warn if a column stays text although most of its cells are numbers or dates.

        One stray word turns measurements into thousands of labels. A few labels do no harm.
        """
        cells, texts, sample = self.cells, self.texts, self.texts[:1000]
        if len(texts) <= FEW_VALUES and not any("." in cell or "," in cell for cell in sample):
            return
        tests = {"number": is_number, "date": is_date}
        usual = next((t for t in tests if sum(map(tests[t], sample)) >= 0.7 * len(sample)), "")
        start = f"column {cells.name!r} was read as text, since"
        misfits = [text for text in texts if not tests[usual](text)] if usual else []
        if misfits:  # Name one that would stand in the way even if it were rare.
            stray = min(
                misfits, key=lambda text: is_plain_word(text) or without_bound(text) != text
            )
            self.reading.warn(
                f"{start} {cells.locate(stray)} is not a {usual}. "
                "Correct it, or list it under missing."
            )
        elif usual == "number":
            which = "that" if self.reading.decimal else "the same"
            self.reading.warn(f"{start} its numbers do not all have {which} decimal mark.")
        elif not usual and len(texts) > FEW_VALUES and all(map(resembles_date, sample[:5])):
            self.reading.warn(
                f"{start} {cells.locate(texts[0])} has no known format. If it is a date, give its "
                "pattern in types."
            )


def _digits(cell: str) -> str:
    return re.sub(r"[^0-9]", "", NumberTexts([cell]).text).lstrip("0")


def _may_be_codes(values: NDArray[Any], cells: list[str], rows: int) -> bool:
    """Whether decimal numbers could be codes, such as those of diagnoses.

    Measurements are many, and they seldom repeat, or fill their range, or are padded with zeros.
    """
    distinct = np.unique(values)
    if len(distinct) <= FEW_VALUES:
        return True
    fractions = [re.sub(r"^[^.,]*[.,]?", "", cell) for cell in cells]
    places = max(map(len, fractions))
    padded = all(fraction.endswith("0") for fraction in fractions if len(fraction) == places)
    dense = np.median(np.diff(distinct)) < 1.5 * 10.0**-places and np.ptp(distinct) < 100
    return 2 * len(distinct) <= rows and not padded and not dense
