"""How a column acts, in words."""

from dora_nb._base.wording import joined, one_line
from dora_nb._finding.drivers.effects import Effects, Profile
from dora_nb._finding.drivers.reversals import Reversal
from dora_nb._finding.finding import FindingData
from dora_nb._search.records import without
from dora_nb._sets.conditions import Condition
from dora_nb._text.conditions import value_words
from dora_nb._text.quantity import Quantity


def brief_effect(found: FindingData, number: int) -> str:
    """Return a few words for a table, such as "Yes: falls from 52% to 11%"."""
    effects = found.effects(number)
    profile, shape, start, end = effects.trend()
    if shape == "flat":
        partners = joined(found.table.labels(found.drivers.together_with(number)), most=3)
        return f"depends on {partners}" if partners else "differs between rare values"
    first, last = _adjusted(found, profile, start, end)
    name = "" if profile.code is None else one_line(found.table.target.levels[profile.code]) + ": "
    if shape != "varies":
        return f"{name}{shape} from {first} to {last}"
    high, low = level_words(effects.levels[start]), level_words(effects.levels[end])
    return f"{name}highest for {high} ({first}), lowest for {low} ({last})"


def effect_sentences(found: FindingData, numbers: tuple[int, ...]) -> list[str]:
    """Say how each of some drivers acts, with the other drivers held equal."""
    sentences: list[str] = []
    measured: list[int | None] = []
    for number in numbers:
        effects, name = found.effects(number), joined(found.table.labels([number]))
        profile, shape, start, end = effects.trend()
        if shape == "flat":
            if partners := found.table.labels(found.drivers.together_with(number)):
                sentences.append(f"Which way {name} acts depends on {joined(partners, most=3)}.")
            else:
                sentences.append(f"{name} matters through values that have few rows each.")
            continue
        quantity = Quantity(found.table, profile.code)
        subject = quantity.name
        if measured[-1:] == [profile.code]:
            subject = f"That {quantity.noun}"
        elif measured:
            subject = f"Likewise, {subject}"
        elif held := held_equal(found, number):
            subject = f"{held}, {subject}"
        measured.append(profile.code)
        first, last = _adjusted(found, profile, start, end)
        where, elsewhere = _two_levels(effects, start, end)
        if shape != "varies":
            course = f"{shape} from {first}, where {where}, to {last} where {elsewhere}"
        elif len(effects.levels) == 2:
            course = f"is {first} where {where}, and {last} where {elsewhere}"
        else:
            course = f"ranges from {first}, where {where}, down to {last} where {elsewhere}"
        sentences.append(f"{capitalised(subject)} {course}.")
    return sentences


def reversal_sentence(found: FindingData, reversal: Reversal) -> str:
    """Say that a difference in the rows turns round, or vanishes, beside the drivers."""
    effects, profile, higher, lower, turns_round, cause = reversal
    values = [
        float(each[level])
        for each in (profile.observed, profile.adjusted)
        for level in (higher, lower)
    ]
    quantity = Quantity(found.table, profile.code)
    high, low, *adjusted = quantity.estimated(values)
    if quantity.is_share:
        high, low = quantity.observed(values[:2])
    where, elsewhere = _two_levels(effects, higher, lower)
    others = [number for number in found.drivers.model.columns if number != effects.number]
    if len(others) == 1:
        beside = joined([found.drivers.data.columns[others[0]].label])
    elif cause is None:
        beside = "the other drivers" if effects.number in found.drivers.supports else "the drivers"
    else:
        beside = f"{joined(found.table.labels([cause]))} and the other drivers"
    change = "turns round" if turns_round else "all but vanishes"
    return (
        f"Taken alone, {quantity.name} is {high} where {where} and {low} where "
        f"{elsewhere}, but beside {beside} that difference {change}: "
        f"{' against '.join(adjusted)}."
    )


def held_equal(found: FindingData, number: int) -> str:
    """Return "with the other drivers held equal", or "" if a column's figures allow for nothing."""
    drivers = found.drivers
    others = without(tuple(drivers.readout.model.columns), number)
    names = [drivers.data.columns[n].label for n in others if n not in drivers.supports]
    if len(others) > len(names):
        names.append("the other drivers" if number in drivers.supports else "the drivers")
    return f"with {joined(names)} held equal" if names else ""


def capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


def _adjusted(found: FindingData, profile: Profile, one: int, other: int) -> list[str]:
    return Quantity(found.table, profile.code).estimated(profile.adjusted[[one, other]].tolist())


def _two_levels(effects: Effects, one: int, other: int) -> tuple[str, str]:
    name = one_line(effects.levels[one].column.label)
    return (
        f"{name} is {level_words(effects.levels[one])}",
        f"it is {level_words(effects.levels[other])}",
    )


def level_words(level: Condition) -> str:
    """Word a range as `value_words` does, but "0" for "at most 0" if it holds no other number."""
    column = level.column
    if column.kind != "number" or column.scale is None or level.codes != (0,) or not column.cuts:
        return value_words(level)
    return column.cut_texts[0] if column.scale.points[0] == column.cuts[0] else value_words(level)
