"""How a column acts, in words."""

from collections.abc import Iterable
from typing import NamedTuple

from dora_nb._base.wording import named, one_line, quoted
from dora_nb._finding.drivers.effects import Shape
from dora_nb._finding.drivers.reversals import Reversal
from dora_nb._finding.finding import FindingData
from dora_nb._text.brief import brief_level
from dora_nb._text.quantity import Quantity


class Ends(NamedTuple):
    """The two levels between which a column's effect runs, each as its figure and its name.

    Where there are none to give, `instead` says why. `code` is the class that the figures follow.
    """

    shape: Shape
    code: int | None
    start: tuple[str, str] = ("", "")
    end: tuple[str, str] = ("", "")
    instead: str = ""


def ends_of(found: FindingData, number: int, code: int | None = None) -> Ends:
    """Return how a column acts on a class; by default, on the one that it moves most."""
    effects = found.effects(number, by_class=code is not None)
    code, values, shape, *levels = effects.trend(code)
    if shape == "flat":
        # Not every column of a large table need matter to this one.
        partners = found.names(found.drivers.together_with(number))
        others = "other drivers" if partners[2:] else named(partners)
        instead = f"depends on {others}" if partners else "differs between rare values"
        return Ends(shape, code, instead=instead)
    quantity = Quantity(found.table, code)
    write = quantity.estimated if effects.tie is None else quantity.observed
    names = [brief_level(effects.levels[level]) for level in levels]
    start, end = zip(write(values[levels].tolist()), names, strict=True)
    return Ends(shape, code, start, end)


def brief_effect(found: FindingData, number: int) -> str:
    """Return a few words for a frame, such as "Churn = Yes: falls from 52% to 11%"."""
    shape, code, (first, start), (last, end), instead = ends_of(found, number)
    if instead:
        return instead
    words = f"{shape} from {first} to {last}"
    if shape == "varies":
        words = f"highest for {start} ({first}), lowest for {end} ({last})"
    if found.effects(number).tie is not None:
        words += ", as observed"
    if code is None:
        return words
    return (
        f"{named(found.table.target_labels)} = {one_line(found.table.target.levels[code])}: {words}"
    )


def tie_sentence(found: FindingData, numbers: Iterable[int]) -> str:
    """Name the columns from which some drivers cannot be told apart, or return ""."""
    ties = ((number, found.effects(number).tie) for number in numbers)
    pairs = [[*map(quoted, found.names([number, tie.number]))] for number, tie in ties if tie]
    if not pairs:
        return ""
    (name, other), *more = pairs
    also = "".join(f", nor {one} from {another}" for one, another in more)
    whose = "their" if more else "its"
    return f"{name} cannot be told apart from {other}{also}, so {whose} figures are as observed."


def reversal_sentence(found: FindingData, reversal: Reversal) -> str:
    """Say that a difference in the rows turns round, or is gone, beside the drivers."""
    effects, profile, higher, lower, kind, cause = reversal
    turns_round = kind == "turns round"
    name = named(found.names([effects.number]))
    others = [number for number in found.drivers.model.columns if number != effects.number]
    if len(others) == 1 or cause is not None:
        beside = named(found.names(others if cause is None else [cause]))
        beside += " and the other drivers" if turns_round and others[1:] else ""
    else:
        beside = "the other drivers" if effects.number in found.drivers.supports else "the drivers"
    if not turns_round:
        verb = "that vanishes" if kind == "vanishes" else "adds little"
        return f"{name} looks strong alone, but {verb} beside {beside}."
    quantity, levels = Quantity(found.table, profile.code), [higher, lower]
    values = [*profile.observed[levels].tolist(), *profile.adjusted[levels].tolist()]
    high, low, *adjusted = quantity.estimated(values)
    if quantity.is_share:
        high, low = quantity.observed(values[:2])
    one, other = (brief_level(effects.levels[level]) for level in levels)
    return (
        f"Taken alone, {quantity.name} is {high} where {name} is {one} and {low} where it is "
        f"{other}, but beside {beside} that turns round: {' against '.join(adjusted)}."
    )
