"""How a column acts, in words."""

from dora_nb._base.wording import joined, one_line
from dora_nb._finding.drivers.effects import Effects, Profile
from dora_nb._finding.drivers.reversals import Reversal
from dora_nb._finding.finding import FindingData
from dora_nb._sets.conditions import Condition
from dora_nb._text import figures
from dora_nb._text.conditions import value_words


def measure(found: FindingData, code: int | None) -> str:
    """Return "average price", or "the rate of churn = Yes"."""
    target = joined(found.table.target_labels)
    if code is None:
        return f"average {target}"
    return f"the rate of {target} = {one_line(found.table.target.levels[code])}"


def brief_effect(found: FindingData, number: int) -> str:
    """Return a few words for a table, such as "Yes: falls from 52% to 11%"."""
    effects = found.effects(number)
    profile, shape, start, end = effects.trend()
    if shape == "flat":
        partners = joined(found.table.labels(found.drivers.together_with(number)), most=3)
        return f"depends on {partners}" if partners else "differs between rare values"
    first, last = _adjusted(profile, start, end)
    name = "" if profile.code is None else one_line(found.table.target.levels[profile.code]) + ": "
    if shape != "varies":
        return f"{name}{shape} from {first} to {last}"
    high, low = _level_words(effects.levels[start]), _level_words(effects.levels[end])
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
        subject = measure(found, profile.code)
        if measured[-1:] == [profile.code]:
            subject = "That average" if profile.code is None else "That rate"
        elif measured:
            subject = f"Likewise, {subject}"
        elif len(found.drivers.model.columns) > 1:
            subject = f"{_held_equal(found)} held equal, {subject}"
        measured.append(profile.code)
        first, last = _adjusted(profile, start, end)
        where, elsewhere = _two_levels(effects, start, end)
        if shape != "varies":
            course = f"{shape} from {first}, where {where}, to {last} where {elsewhere}"
        elif len(effects.levels) == 2:
            course = f"is {first} where {where}, and {last} where {elsewhere}"
        else:
            course = f"ranges from {first}, where {where}, down to {last} where {elsewhere}"
        sentences.append(f"{subject[0].upper()}{subject[1:]} {course}.")
    return sentences


def reversal_sentence(found: FindingData, reversal: Reversal) -> str:
    """Say that a difference in the rows turns round, or vanishes, beside the drivers."""
    effects, profile, higher, lower, turns_round, cause = reversal
    values = [
        float(each[level])
        for each in (profile.observed, profile.adjusted)
        for level in (higher, lower)
    ]
    if profile.code is None:
        high, low, *adjusted = figures.numbers(values)
    else:
        high, low = figures.percents(values[:2])
        adjusted = figures.estimated_percents(values)[2:]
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
        f"Taken alone, {measure(found, profile.code)} is {high} where {where} and {low} where "
        f"{elsewhere}, but beside {beside} that difference {change}: "
        f"{' against '.join(adjusted)}."
    )


def _held_equal(found: FindingData) -> str:
    """Name what the adjusted figures allow for."""
    drivers = found.drivers
    held = [
        drivers.data.columns[n].label for n in drivers.model.columns if n not in drivers.supports
    ]
    return f"With {joined([*held, 'the other drivers'] if drivers.numbers[1:] else held)}"


def _adjusted(profile: Profile, one: int, other: int) -> list[str]:
    values = [float(profile.adjusted[one]), float(profile.adjusted[other])]
    return figures.numbers(values) if profile.code is None else figures.estimated_percents(values)


def _two_levels(effects: Effects, one: int, other: int) -> tuple[str, str]:
    name = one_line(effects.levels[one].column.label)
    return (
        f"{name} is {_level_words(effects.levels[one])}",
        f"it is {_level_words(effects.levels[other])}",
    )


def _level_words(level: Condition) -> str:
    """Word a range as `value_words` does, but "0" for "at most 0" if it holds no other number."""
    column = level.column
    if column.kind != "number" or column.scale is None or level.codes != (0,) or not column.cuts:
        return value_words(level)
    return column.cut_texts[0] if column.scale.points[0] == column.cuts[0] else value_words(level)
