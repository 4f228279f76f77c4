"""Reads the cuts that a user types, in which a comma can mean three things."""

import itertools
import math
import re

from dora_nb._base.errors import DoraError
from dora_nb._data import CodedTable, Column
from dora_nb._data.decoding import scale_of

Cut = int | float | str

_WITH_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_WITH_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")
_WITH_YEAR = re.compile(r"\d{4}|\d+[-/.]\w+[-/.]\d+")
_TIME_ALONE = re.compile(r"\d{1,2}:\d.*")
_HOW_TO_WRITE = "Write them like 1500, 2500.5: a comma and a space between cuts, and none in a cut."


def parse_cuts(text: str, table: CodedTable, column: Column) -> list[Cut]:
    """Return the cuts in a text, as the option `binning` takes them.

    A comma may separate cuts, separate thousands or mark decimals. Where more than one reading
    is possible, the range of the column's values decides. If it does not, the text is refused.
    """
    text = text.replace("−", "-").strip(" ,;")
    if not text:
        raise DoraError("A column needs at least one cut. Add one, or leave the column out.")
    if column.kind == "date" and ";" not in text:
        return _dates(text)
    if column.kind != "number":
        parts = text.split(";" if ";" in text else ",")
        return [part.strip() for part in parts if part.strip()]
    readings = _readings(text)
    if not readings:
        raise DoraError(f"The cuts {text!r} could not be read. {_HOW_TO_WRITE}")
    possible = list(readings.values())
    if len(possible) > 1:
        possible = _likely(readings, table, column)
    if len(possible) > 1:
        meanings = ", or ".join(" and ".join(map(str, cuts)) for cuts in possible)
        raise DoraError(f"The cuts {text!r} could mean {meanings}. {_HOW_TO_WRITE}")
    if endless := [cut for cut in possible[0] if isinstance(cut, float) and not math.isfinite(cut)]:
        raise DoraError(f"A cut must be a finite number, and {endless[0]} is none.")
    return possible[0]


def _dates(text: str) -> list[Cut]:
    """Split dates at the commas between them, and not at that of "Sep 15, 2008"."""
    dates: list[str] = []
    for part in filter(None, map(str.strip, text.split(","))):
        if dates and (not _WITH_YEAR.search(dates[-1]) or _TIME_ALONE.fullmatch(part)):
            dates[-1] += f" {part}"
        else:
            dates.append(part)
    if not _WITH_YEAR.search(dates[-1]):
        raise DoraError(
            f"The cut {dates[-1]!r} does not suit dates: it has no year. Write it like 2024-01-31."
        )
    return [*dates]


def as_cut(text: str) -> Cut:
    """Return a number if the text is one. Other text is left for the binning to read or refuse."""
    try:
        return int(text)
    except ValueError:
        pass
    try:
        return float(text)
    except ValueError:
        return text


def _readings(text: str) -> dict[str, list[Cut]]:
    """Return the cuts under each meaning that a comma with no space after it can have."""
    parts = [part.strip() for part in re.split(r";|,\s", text) if part.strip()]
    with_comma = [part for part in parts if "," in part]
    if not with_comma:
        return {"none": list(map(as_cut, parts))}
    readings = {}
    if all(map(_WITH_THOUSANDS.fullmatch, with_comma)):
        readings["thousands"] = [as_cut(part.replace(",", "")) for part in parts]
    if all(map(_WITH_DECIMAL_COMMA.fullmatch, with_comma)):
        readings["decimals"] = [as_cut(part.replace(",", ".")) for part in parts]
    if len(parts) == 1 and _is_rising_list(items := text.split(",")):
        readings["separator"] = list(map(as_cut, items))
    return readings


def _is_rising_list(items: list[str]) -> bool:
    if any(isinstance(as_cut(item), str) or re.match(r"0\d", item) for item in items):
        return False
    return all(float(a) < float(b) for a, b in itertools.pairwise(items))


def _likely(readings: dict[str, list[Cut]], table: CodedTable, column: Column) -> list[list[Cut]]:
    """Return the readings with a cut among the column's values or, if none has one, all of them."""
    scale = scale_of(table, column)
    if scale is None or not len(scale.points):
        return list(readings.values())
    low, high = scale.points[0], scale.points[-1]
    fitting = {
        meaning: cuts
        for meaning, cuts in readings.items()
        if any(not isinstance(cut, str) and low <= cut < high for cut in cuts)
    }
    if "thousands" in fitting:  # Few write "5,000" for 5 beside values in the thousands.
        fitting.pop("decimals", None)
    return list((fitting or readings).values())
